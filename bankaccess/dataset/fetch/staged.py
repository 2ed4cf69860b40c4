"""A real map first, and the rest behind it: the download as the dashboard runs it."""

import contextlib
import time
from collections.abc import Callable
from pathlib import Path

from bankaccess.base.errors import InputError
from bankaccess.dataset import store
from bankaccess.dataset.fetch.arrivals import Arrival, Progress
from bankaccess.dataset.fetch.gathering import (
    FetchError,
    Gathering,
    Request,
    UnusableError,
    are_settled,
    failure_of,
    gathering,
)

# A build slows the pages, so the time between two is this many times what the last one took.
REST_BETWEEN_BUILDS = 4


class WouldLoseError(FetchError):
    """The dataset in place has tables that this download could not get."""


def _tables_held(folder: Path) -> dict[str, int]:
    """How many editions of each kind of table the dataset in `folder` has."""
    try:
        held = store.load(folder)
    except InputError:  # none, or a damaged one
        return {}
    if held.manifest.simulated:
        return {}
    return {source.kind: 1 for source in held.manifest.sources} | {"sod": len(held.years)}


def _would_lose(run: Gathering, held: dict[str, int]) -> list[Arrival]:
    found = [run.arrivals.by_hand, *(a.findings for a in run.arrivals.all if a.findings)]
    extracts = [extract for each in found for extract in each.extracts]
    have = {extract.kind: 1 for extract in extracts}
    have["sod"] = len({extract.year for extract in extracts if extract.kind == "sod"})
    return [a for a in run.lacking() if have.get(a.wanted.kind, 0) < held.get(a.wanted.kind, 0)]


def fetch_in_stages(
    request: Request,
    destination: Path,
    progress: Progress,
    on_build: Callable[[], None],
    may_lose: bool = False,
) -> None:
    """Build as soon as there is a map to show, and again as more arrives.

    A dataset already in place stays until the new one has every kind of table that it has. With
    `may_lose`, it also gives way once those still lacking have failed.
    """
    with gathering(request, destination, progress) as run:
        arrivals, held = run.arrivals, _tables_held(destination)
        first = [arrival for arrival in arrivals.all if arrival.wanted.is_first]
        main = [arrival for arrival in arrivals.all if not arrival.wanted.is_spare]
        arrivals.start(first)
        arrivals.wait(lambda: are_settled(first))
        failures = [failure_of(arrival) for arrival in first if arrival.reason]
        if any(failure.is_fatal for failure in failures):
            raise FetchError(failures, request.by_hand)

        seen: list[bool] = []
        had_main, rested_at = False, 0.0

        def build_unless_thinner() -> list[Arrival]:
            """Returns what stood in the way."""
            nonlocal seen, had_main, rested_at
            while True:
                seen, had_main = [a.is_settled for a in arrivals.all], are_settled(main)
                arrivals.read_replies_so_far()
                lost = [a for a in _would_lose(run, held) if not (may_lose and a.is_settled)]
                if lost:
                    return lost
                started = time.monotonic()
                with contextlib.suppress(UnusableError):
                    run.build()
                    ended = time.monotonic()
                    rested_at = ended + REST_BETWEEN_BUILDS * (ended - started)
                    on_build()
                    return []

        def is_due() -> bool:
            if [arrival.is_settled for arrival in arrivals.all] == seen:
                return False
            is_milestone = are_settled(arrivals.all) or (are_settled(main) and not had_main)
            return is_milestone or time.monotonic() > rested_at

        lost = build_unless_thinner()
        arrivals.start(arrival for arrival in arrivals.all if arrival not in first)
        while not all(seen):
            arrivals.wait(is_due)
            lost = build_unless_thinner()
        if lost:
            raise WouldLoseError([failure_of(arrival) for arrival in lost], request.by_hand)
