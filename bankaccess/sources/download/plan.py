"""Which files a dataset needs, and which years are the newest."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path

from bankaccess.sources import acs
from bankaccess.sources.download import addresses, fdic, usgs
from bankaccess.sources.download.client import (
    Client,
    DownloadError,
    NotPublishedError,
    WebPageError,
)
from bankaccess.sources.extract import KIND_LABELS

PAPER_YEAR = 2019
YEARS_BACK = 5  # a second year of branches, so that there is a change to look at
FIRST_TIER_YEAR, SAIPE_LAG_YEARS = 2010, 2


@dataclass(frozen=True)
class Wanted:
    """`download` saves the file at a path; without one, `address` is a plain file.

    A dataset is built without a file that `is_spare`, and its report says so.
    """

    kind: str
    address: str
    file: str
    download: Callable[[Path], None] | None = None
    year: int | None = None
    may_be_absent: bool = False
    is_spare: bool = False

    @property
    def label(self) -> str:
        label = KIND_LABELS[self.kind]
        return f"{label[0].upper()}{label[1:]} {self.year or ''}".strip()


def plain_file(kind: str, address: str) -> Wanted:
    return Wanted(kind, address, address.rpartition("/")[2])


def _newest_held(folder: Path, pattern: str) -> int | None:
    matches = (re.fullmatch(pattern, path.name) for path in folder.iterdir())
    return max((int(match[1]) for match in matches if match), default=None)


def _newest_acs_year(client: Client, folder: Path) -> int:
    year = date.today().year - 1
    while year > addresses.FIRST_TABLE_BASED_YEAR:
        try:
            client.peek(addresses.acs(year, "b19013"))
        except (NotPublishedError, WebPageError):
            year -= 1
        except DownloadError:  # offline: what is held, or the newest that must be out by now
            return _newest_held(folder, r"acsdt5y(\d{4})-.*") or min(year, date.today().year - 2)
        else:
            break
    return year


def _newest_sod_year(client: Client, folder: Path) -> int:
    try:
        return fdic.newest_year(client)
    except DownloadError:
        return _newest_held(folder, r"sod_(\d{4})\.json") or date.today().year - 1


def plan(
    client: Client, vintage: int, years: list[int], folder: Path, held: set[str]
) -> list[Wanted]:
    """`held` names the kinds of table that the user has supplied by hand."""
    files = {"centres": addresses.CENTRES, "ruca": addresses.RUCA, "cbsa": addresses.CBSA}
    wanted = [plain_file(kind, by_vintage[vintage]) for kind, by_vintage in files.items()]
    if not held >= set(acs.TABLES):
        survey = PAPER_YEAR if vintage == 2010 else _newest_acs_year(client, folder)
        wanted += [plain_file(k, addresses.acs(survey, t)) for k, (t, _) in acs.TABLES.items()]

    extra = []
    if not years and "sod" not in held:
        years = [PAPER_YEAR if vintage == 2010 else _newest_sod_year(client, folder)]
        extra = [years[0] - YEARS_BACK] * (vintage == 2020)
    for year in [*years, *extra]:
        address = f"{addresses.FDIC}?filters=YEAR:{year} (or the FDIC's Summary of Deposits file)"
        download = partial(fdic.download, client, year)
        wanted.append(Wanted("sod", address, f"sod_{year}.json", download, year, year in extra))
    spare = [plain_file("broadband", addresses.FCC)]
    newest = date.today().year - SAIPE_LAG_YEARS
    for year in sorted({min(year, newest) for year in [*years, *extra] if year >= FIRST_TIER_YEAR}):
        spare.append(replace(plain_file("county_income", addresses.saipe(year)), year=year))
    wanted += [replace(file, is_spare=True) for file in spare]
    offices = partial(usgs.download, client)
    return [*wanted, Wanted("post_offices", addresses.USGS, "post_offices.geojson", offices)]
