"""The estimators' speed and memory: Chicago against pyfixest, then whole national months."""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import bankaccess as ba
from bankaccess.topics.estimation.model import simulate
from bankaccess.topics.estimation.model.methods import estimate_decay
from bankaccess.topics.estimation.model.period import estimate_period
from benchmarks.common import arguments, finish, report, timed
from benchmarks.recovery import draw, geography, observed


def command(*parts, home):
    """Seconds and peak gigabytes of one bankaccess command."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "bankaccess", *map(str, parts)],
        env=os.environ | {"BANKACCESS_HOME": str(home)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / 1e6


def national(folder, scratch):
    peaks = {}
    for months in (1, 3):
        visits = scratch / f"visits{months}"
        command(
            "simulate",
            "--data",
            folder,
            "--year",
            2018,
            "--months",
            months,
            "-o",
            visits,
            home=scratch,
        )
        seconds, peaks[months] = command(
            "estimate", visits, "--data", folder, home=scratch / str(months)
        )
        report(
            f"National, {months} month(s), ml: the whole command", seconds, "s", "<=", 60 * months
        )
        report("  peak memory", peaks[months], "GB", "<=", 3)
    report("  memory, 3 months over 1", peaks[3] / peaks[1], "times", "<=", 1.2)
    seconds, peak = command(
        "estimate", scratch / "visits1", "--data", folder, "--method", "msm", home=scratch
    )
    report("National, 1 month, msm", seconds, "s", "<=", 900)
    report("  peak memory", peak, "GB")


def chicago(dataset):
    import pyfixest

    homes, sites, pairs = geography(dataset, "16980")
    # Milder effects than the default design's, on which pyfixest does not converge.
    truth, problem = draw(homes, pairs, simulate.Design(demand_spread=0.5, quality_spread=1.0), 0)
    table = pd.DataFrame(
        {"home": pairs.origin_of(np.arange(len(pairs.site))), "site": pairs.site, "count": 0.0}
    )
    table["log_miles"] = pairs.log_miles.astype(float)
    table.loc[problem.at, "count"] = problem.counts
    report("Chicago pairs", len(table) / 1e6, "million")
    warm_up = table[:20_000].assign(count=np.arange(20_000) % 3)
    # Its default demeaner needs minutes on these pairs, so it gets its faster one.
    fepois = partial(
        pyfixest.fepois, "count ~ log_miles | home + site", demeaner=pyfixest.LsmrDemeaner()
    )
    fepois(warm_up)  # imports
    peer, fit = timed(lambda: fepois(table))
    report("pyfixest.fepois", peer, "s")
    for method, target in (("ppml", 30), ("ml", 15)):
        seconds, ours = timed(lambda m=method: estimate_decay(problem, m), 3)
        report(f"{method}: decay and its error", seconds, "s")
        report("  speed-up", peer / seconds, "times", ">=", target)
        assert method == "ml" or abs(ours.beta + fit.coef()["log_miles"]) < 1e-3
    data = observed(homes, sites, truth, problem)
    seconds, _ = timed(lambda: estimate_period(data, "ml", 10), 3)
    report("ml from coordinates, with shrinking and diagnostics", seconds, "s")
    report("  speed-up", peer / seconds, "times")


def main():
    options = arguments(__doc__, national=1)
    if options.national:  # first, because child processes inherit this one's memory peak
        with tempfile.TemporaryDirectory() as scratch:
            national(options.data, Path(scratch))
    chicago(ba.open_dataset(options.data))
    finish()


if __name__ == "__main__":
    main()
