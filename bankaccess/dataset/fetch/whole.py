"""Download the official files, then build a dataset from them."""

import contextlib
import math
import time
from collections.abc import Iterable
from pathlib import Path

from bankaccess.base import paths
from bankaccess.dataset.build.assembly import PathLike
from bankaccess.dataset.fetch.arrivals import Progress
from bankaccess.dataset.fetch.gathering import (
    FetchError,
    Request,
    UnusableError,
    are_settled,
    failure_of,
    gathering,
)
from bankaccess.dataset.schema import Dataset

# Short of a minute, since a file that comes at the last moment has still to be read.
SECONDS_FOR_SPARES = 45.0
LATE = "it had not arrived when the rest was ready"


def fetch_dataset(
    vintage: int = 2020,
    out: PathLike | None = None,
    *,
    years: Iterable[int] = (),
    states: Iterable[str] = (),
    zip_points: bool = False,
    partial: bool = False,
    wait: bool = False,
    progress: Progress = lambda step, words, done: None,
) -> Dataset:
    """Download the official files and build a dataset. Run it again to go on after a failure.

    Credit unions, outlines and other extras never stop a build, or hold it up for more than a
    minute. The dataset's `manifest.missing` names those it lacks.

    Args:
        vintage: 2020 takes the newest releases; 2010 takes the paper's, of 2019.
        out: Where to save the dataset; by default where `open_dataset` looks.
        years: Summary of Deposits years, if not the default ones.
        states: Keep only these states' block groups. Branches everywhere still count.
        zip_points: If post offices cannot be had, use ZIP-code points, labeled as a stand-in.
        partial: Build even if optional tables cannot be had.
        wait: Wait for the extras for as long as they take.
        progress: Called with the step, a few words, and the share of the work done.
    """
    request = Request.of(vintage, years, states, zip_points)
    with gathering(request, Path(out) if out else paths.default_dataset(), progress) as run:
        arrivals = run.arrivals

        def refuse_failures() -> None:
            failures = [failure_of(a) for a in run.lacking() if not a.wanted.is_spare]
            problem = FetchError(failures, request.by_hand)
            if failures and not (partial and problem.only_optional):
                raise problem

        arrivals.start(arrivals.all)
        arrivals.wait(lambda: are_settled(a for a in arrivals.all if not a.wanted.is_spare))
        refuse_failures()
        deadline = math.inf if wait else time.monotonic() + SECONDS_FOR_SPARES
        arrivals.wait(lambda: are_settled(arrivals.all) or time.monotonic() > deadline)
        arrivals.stop()
        for arrival in arrivals.all:
            if not arrival.is_settled:
                arrival.reason, arrival.is_settled = LATE, True
        while True:
            with contextlib.suppress(UnusableError):
                return run.build()
            refuse_failures()
