"""Which files a dataset needs, in the order in which a user misses them."""

import re
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path

from bankaccess.sources.download import addresses, fdic, releases, usgs
from bankaccess.sources.download.addresses import file_name
from bankaccess.sources.download.client import Client
from bankaccess.sources.download.failures import DownloadError
from bankaccess.sources.publishers import acs
from bankaccess.sources.publishers.extract import KIND_LABELS, Extract

PAPER_YEAR = 2019
YEARS_BACK = 5  # a second year of branches, so that there is a change to look at
FIRST_TIER_YEAR, SAIPE_LAG_YEARS = 2010, 2
_BY_YEAR = ("sod", "county_income")
_SPARE_SURVEYS = ("vehicles", "internet")
_OUTLINES = ("places", "districts", "tribal_areas", "tracts")  # the largest last


@dataclass(frozen=True)
class Wanted:
    """One source.

    It is a plain file at one of `editions`, which run from the best down, unless `download`
    saves it. The first map needs those that are `is_first`. No build waits long for one that
    `is_spare`, or fails for lack of it.
    """

    kind: str
    editions: tuple[str, ...]
    download: Callable[[Client, Path], None] | None = None
    saved_as: str = ""
    year: int | None = None
    is_first: bool = False
    may_be_absent: bool = False
    is_spare: bool = False

    @property
    def label(self) -> str:
        label = KIND_LABELS[self.kind]
        return f"{label[0].upper()}{label[1:]} {self.year or ''}".strip()

    @property
    def host(self) -> str:
        return self.editions[0].split("/")[2]

    def held(self, folder: Path) -> str | None:
        """The best edition that has been downloaded already."""
        return next((a for a in self.editions if (folder / file_name(a)).exists()), None)


class Editions:
    """Chooses each source's edition. The ACS tables share one choice, whichever thread asks.

    `notices` says wherever a fault, and not the publisher, decided it.
    """

    def __init__(self, folder: Path) -> None:
        self.notices: list[str] = []
        self._folder = folder
        self._choosing_survey = threading.Lock()
        self._survey: int | DownloadError | None = None

    def choose(self, client: Client, wanted: Wanted) -> str:
        if len(wanted.editions) == 1:
            return wanted.editions[0]
        if wanted.kind not in acs.TABLES:
            return self._newest(client, wanted, wanted.label)
        with self._choosing_survey:
            if self._survey is None:
                income = Wanted("income", tuple(releases.acs_candidates(acs.TABLES["income"][0])))
                try:
                    self._survey = income.editions.index(self._newest(client, income, "ACS"))
                except DownloadError as error:
                    self._survey = error
        if isinstance(self._survey, DownloadError):
            raise self._survey
        return wanted.editions[self._survey]

    def _newest(self, client: Client, wanted: Wanted, name: str) -> str:
        held = wanted.held(self._folder)
        if held == wanted.editions[0]:
            return held
        try:
            address, notice = releases.newest(client, wanted.editions)
        except DownloadError as error:
            if held is None:
                raise
            address, notice = held, _kept(name, error, file_name(held))
        if held and wanted.editions.index(held) < wanted.editions.index(address):
            return held
        if notice:
            self.notices.append(notice)
        return address

    def newest_branches(self, client: Client) -> int:
        try:
            return fdic.newest_year(client)
        except DownloadError as error:
            names = (re.fullmatch(r"sod_(\d{4})\.json", p.name) for p in self._folder.iterdir())
            year = max((int(name[1]) for name in names if name), default=date.today().year - 1)
            self.notices.append(_kept(KIND_LABELS["sod"], error, str(year)))
            return year


def _kept(name: str, error: DownloadError, used: str) -> str:
    return f"{name}: the search for the newest release failed ({error}), so {used} is used."


def _surveys(vintage: int, by_hand: Sequence[Extract]) -> list[Wanted]:
    """A table supplied by hand sets the release of the others."""
    years = [e.year for e in by_hand if e.kind in acs.TABLES and e.year]
    year = max((y for y in years if y >= addresses.FIRST_TABLE_BASED_YEAR), default=None)
    year = PAPER_YEAR if vintage == 2010 else year
    return [
        Wanted(
            kind,
            (addresses.acs(year, table),) if year else tuple(releases.acs_candidates(table)),
            is_spare=kind in _SPARE_SURVEYS,
        )
        for kind, (table, _) in acs.TABLES.items()
    ]


def _download_branches(year: int, client: Client, path: Path) -> None:
    fdic.download(client, year, path)


def _branches(year: int) -> Wanted:
    address = f"{addresses.FDIC}?filters=YEAR:{year} (or the FDIC's Summary of Deposits file)"
    return Wanted("sod", (address,), partial(_download_branches, year), f"sod_{year}.json", year)


def plan(
    vintage: int, years: Sequence[int], by_hand: Sequence[Extract], newest_year: Callable[[], int]
) -> list[Wanted]:
    """Every source that was not supplied `by_hand`."""
    supplied = {(e.kind, e.year if e.kind in _BY_YEAR else None) for e in by_hand}
    branch_years = [e.year for e in by_hand if e.kind == "sod" and e.year]
    branches = [_branches(year) for year in sorted(years, reverse=True)]
    if not years and not any(kind == "sod" for kind, _ in supplied):
        year = PAPER_YEAR if vintage == 2010 else newest_year()
        earlier = replace(_branches(year - YEARS_BACK), may_be_absent=True)
        branches = [_branches(year), *[earlier] * (vintage == 2020)]
    years = [wanted.year for wanted in branches if wanted.year]

    first = [
        Wanted("centres", (addresses.CENTERS[vintage],)),
        Wanted("cbsa", (addresses.CBSA[vintage],)),
        *branches[:1],
    ]
    surveys = _surveys(vintage, by_hand)
    later = [
        Wanted("ruca", (addresses.RUCA[vintage],)),
        Wanted("post_offices", (addresses.USGS,), usgs.download, "post_offices.geojson"),
        *branches[1:],
        *(table for table in surveys if not table.is_spare),
    ]
    latest = date.today().year - SAIPE_LAG_YEARS
    income_years = sorted({min(year, latest) for year in years if year >= FIRST_TIER_YEAR})
    unions_year = max([*years, *branch_years], default=date.today().year)
    spare = [
        Wanted("credit_unions", tuple(releases.ncua_candidates(unions_year))),
        Wanted("principal_cities", (addresses.PRINCIPAL_CITIES[vintage],)),
        *(Wanted("county_income", (addresses.saipe(year),), year=year) for year in income_years),
        *(table for table in surveys if table.is_spare),
        *(Wanted(k, tuple(releases.outline_candidates(k, vintage))) for k in _OUTLINES),
        Wanted("geocoded", (addresses.GEOCODER,)),
        Wanted("broadband", (addresses.FCC,)),
    ]
    everything = [
        *(replace(wanted, is_first=True) for wanted in first),
        *later,
        *(replace(wanted, is_spare=True) for wanted in spare),
    ]
    return [w for w in everything if w.editions and (w.kind, w.year) not in supplied]
