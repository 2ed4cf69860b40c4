"""Whole commands, timed from outside: against pandas' import, SciPy, and the released commit.

Each runs once untimed, so that bytecode and kernels are compiled as after any first use. The
commands then take turns, and the median is reported.
"""

import os
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

import bankaccess as ba
from benchmarks.common import arguments, finish, report, timed

HERE = Path(__file__).resolve().parents[1]


def python(words, checkout, scratch):
    """Seconds, and what it printed. Nothing is written into the checkout."""
    environment = os.environ | {
        "PYTHONPATH": str(checkout),
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": str(scratch / "bytecode"),
        "NUMBA_CACHE_DIR": str(scratch / "kernels"),
    }
    command = [sys.executable, *map(str, words)]
    seconds, done = timed(
        lambda: subprocess.run(command, cwd=checkout, env=environment, capture_output=True)
    )
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr.decode()}")
    return seconds, done.stdout


def check_agreement(scratch):
    ours, text = pd.read_parquet(scratch / "a.parquet"), pd.read_csv(scratch / "a.csv")
    peer = pd.read_parquet(scratch / "scipy.parquet")
    for name in ("access", "nearest_miles"):
        np.testing.assert_allclose(ours[name], peer[name], rtol=1e-5, atol=1e-9)
        np.testing.assert_allclose(text[name], ours[name], rtol=1e-9)
    assert (ours["decile"] != peer["decile"]).mean() < 1e-4


def main():
    options = arguments(__doc__, released="", place="16980", repeats=3)
    data, seconds = options.data.resolve(), defaultdict(list)
    year = ba.open_dataset(data).default_year
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        access = ["-m", "bankaccess", "access", "--data", data, "-o"]
        brief = ["-m", "bankaccess", "brief", "--data", data, "--place", options.place, "-o"]
        route = [HERE / "benchmarks" / "scipy_route.py", data, year]
        runs = {
            "import pandas": (["-c", "import pandas"], HERE),
            "import bankaccess": (["-c", "import bankaccess"], HERE),
            "--help": (["-m", "bankaccess", "--help"], HERE),
            "SciPy route": ([*route, scratch / "scipy.parquet"], HERE),
            "access to Parquet": ([*access, scratch / "a.parquet"], HERE),
            "access to CSV": ([*access, scratch / "a.csv"], HERE),
            "brief": ([*brief, scratch / "a.pdf"], HERE),
        }
        if options.released:
            runs["released brief"] = ([*brief, scratch / "b.pdf"], Path(options.released).resolve())
        for _ in range(1 + options.repeats):
            for name, (words, checkout) in runs.items():
                took, printed = python(words, checkout, scratch)
                seconds[name].append(took)
                if name == "SciPy route":
                    seconds["SciPy's arithmetic alone"].append(float(printed))
        check_agreement(scratch)

    median = {name: statistics.median(times[1:]) for name, times in seconds.items()}
    for name, took in median.items():
        report(name, took, "s")

    def ratio(top, bottom, *target):
        report(f"{top} / {bottom}", median[top] / median[bottom], "times", *target)

    ratio("import bankaccess", "import pandas", "<=", 0.5)
    ratio("--help", "import pandas", "<=", 0.5)
    ratio("SciPy route", "access to Parquet", ">=", 3)
    ratio("SciPy's arithmetic alone", "access to Parquet")
    ratio("access to CSV", "access to Parquet", "<=", 1.5)
    if options.released:
        ratio("brief", "released brief", "<=", 0.5)
    finish()


if __name__ == "__main__":
    main()
