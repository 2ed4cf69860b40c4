"""Timing and reporting. A benchmark exits 1 when it misses a target."""

import argparse
import operator
import resource
import sys
import time
from pathlib import Path

_COMPARE = {">=": operator.ge, "<=": operator.le}
_missed = []


def arguments(description, **extra):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="a national dataset")
    for name, default in extra.items():
        parser.add_argument(f"--{name}", type=type(default), default=default)
    return parser.parse_args()


def timed(work, repeats=1):
    """The median seconds, and the last result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return sorted(seconds)[repeats // 2], result


def peak_gigabytes():
    unit = 1e9 if sys.platform == "darwin" else 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def report(name, value, unit, sign=None, target=None):
    line = f"{name:<62}{value:>12,.3f} {unit:<8}"
    if sign:
        met = _COMPARE[sign](value, target)
        line += f" target {sign} {target:g}: {'met' if met else 'MISSED'}"
        _missed.extend([name] * (not met))
    print(line, flush=True)


def finish():
    sys.exit(1 if _missed else 0)
