"""Which releases may be out by today, and which of them is."""

import re
from collections.abc import Sequence
from datetime import date

from bankaccess.sources.download import addresses
from bankaccess.sources.download.client import Client
from bankaccess.sources.download.failures import (
    BlockedError,
    DownloadError,
    NotPublishedError,
    RateLimitError,
    StoppedError,
    UnreachableError,
    WithheldError,
)

OUTLINE_LAYERS = {"places": "place", "tracts": "tract", "districts": "cd", "tribal_areas": "aiannh"}
FIRST_OUTLINE_YEAR = 2019
NCUA_QUARTERS = 9
# A rate limit or a silence is the whole host's, and each one has cost minutes of waiting.
MOST_SLOW_FAULTS = 2


def today() -> date:
    return date.today()


def acs_candidates(table: str) -> list[str]:
    """Five-year files on the 2020 geography."""
    years = range(today().year - 1, addresses.FIRST_TABLE_BASED_YEAR - 1, -1)
    return [addresses.acs(year, table) for year in years]


def _congress(year: int) -> int:
    """Outlines show the Congress elected in the last even year; the 117th was never drawn."""
    return 116 if year < 2022 else (year - 1786) // 2


def outline_candidates(kind: str, vintage: int) -> list[str]:
    """`kind` is places, tracts, districts or tribal_areas."""
    layer, now = OUTLINE_LAYERS[kind], today().year
    years = list(range(now - 1, FIRST_OUTLINE_YEAR - 1, -1))
    if kind == "districts":
        years = [now] * (now % 2 == 0) + years  # an election year may bring new ones early
        return [addresses.outlines(year, f"{layer}{_congress(year)}") for year in years]
    if kind == "tracts":
        # From 2022 Connecticut's tracts have other IDs than the centers', so those come last.
        years = [2019] if vintage == 2010 else [2021, 2020, *range(2022, min(now, 2030))]
    return [addresses.outlines(year, layer) for year in years]


def ncua_candidates(year: int) -> list[str]:
    """June of `year`, when the FDIC counts branches; then the newest quarters that have ended."""
    now = today()
    current = now.year * 4 + (now.month - 1) // 3
    quarters = [year * 4 + 1, *range(current - 1, current - 1 - NCUA_QUARTERS, -1)]
    ended = (quarter for quarter in dict.fromkeys(quarters) if quarter < current)
    return [addresses.ncua(quarter // 4, quarter % 4 * 3 + 3) for quarter in ended]


def is_due(address: str) -> bool:
    """Whether the file must be out by now, allowing some months more than is usual."""
    name = addresses.file_name(address)
    if found := re.match(r"acsdt5y(\d{4})", name):
        months = int(found[1]) * 12 + 27  # usually the next December
    elif found := re.match(r"cb_(\d{4})", name):
        months = int(found[1]) * 12 + 21  # usually the next spring
    elif found := re.match(r"call-report-data-(\d{4})-(\d\d)", name):
        months = int(found[1]) * 12 + int(found[2]) + 4  # usually eight weeks after the quarter
    elif found := re.search(r"/saipe/datasets/(\d{4})", address):
        months = int(found[1]) * 12 + 27  # usually the next December
    else:
        return True
    return today() >= date(months // 12, months % 12 + 1, 1)


def search(client: Client, candidates: Sequence[str]) -> tuple[str, dict[str, DownloadError]]:
    """The first that is published, and those before it that are not simply yet to come."""
    passed: dict[str, DownloadError] = {}
    for address in candidates:
        try:
            client.peek(address)
        except StoppedError:
            raise
        except DownloadError as error:
            passed[address] = error
            slow = [e for e in passed.values() if isinstance(e, RateLimitError | UnreachableError)]
            if len(slow) >= MOST_SLOW_FAULTS:
                break
        else:
            return address, {
                other: reason
                for other, reason in passed.items()
                if is_due(other) or not isinstance(reason, NotPublishedError)
            }
    raise _why_none(passed)


def newest(client: Client, candidates: Sequence[str]) -> tuple[str, str]:
    """The first of `candidates` that is published, and a sentence for the build's report.

    The sentence is empty only if all that were passed over are plausibly not out yet.
    """
    used, passed = search(client, candidates)
    if not passed:
        return used, ""
    address, error = next(iter(passed.items()))
    state = "should be out by now" if is_due(address) else "may be out"
    return used, (
        f"{addresses.file_name(used)} was used in place of {addresses.file_name(address)}, "
        f"which {state} but could not be had: {error}."
    )


def _why_none(passed: dict[str, DownloadError]) -> DownloadError:
    for error in passed.values():
        if not isinstance(error, NotPublishedError):
            return error
    due = [error for address, error in passed.items() if is_due(address)]
    if due and all(isinstance(error, WithheldError) for error in due):
        return BlockedError(f"{due[0]}, even for releases that must be out by now")
    return NotPublishedError(f"no release was found ({len(passed)} tried)")
