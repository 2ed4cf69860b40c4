"""The whole analysis at ten times the national size, against the nation in the same run.

Each size runs in a process of its own, so that its peak memory is its own.
"""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd

import bankaccess as ba
from bankaccess.measure.gravity import gravity_sums
from benchmarks.common import arguments, finish, peak_gigabytes, report, timed

COPIES = 10
JITTER_DEGREES = 0.01


def _copy(rows, number, layout, random):
    """Apart, copies go round the globe in both hemispheres. Otherwise they lie on each other."""
    rows = rows.copy()
    if layout == "apart":
        rows["lon"] = (rows["lon"] + 180 + 72 * (number // 2)) % 360 - 180
        rows["lat"] *= (-1) ** number
    elif number:
        rows[["lat", "lon"]] += random.normal(0, JITTER_DEGREES, (len(rows), 2))
    for name in rows.columns.intersection(["geoid", "tract"]):
        rows[name] += str(number)
    if "site" in rows:
        rows["site"] = rows["site"] * COPIES + number
    return rows


def enlarged(dataset, copies, layout):
    random, year = np.random.default_rng(0), dataset.years[0]
    tables = {
        "block_groups": dataset.block_groups,
        "branches": dataset.branches[dataset.branches["year"] == year],
        "post_offices": dataset.post_offices,
    }
    for name, rows in tables.items():
        parts = [_copy(rows, number, layout, random) for number in range(copies)]
        tables[name] = pd.concat(parts, ignore_index=True)
    return replace(dataset, id=f"{copies} {layout}", **tables)


def analyze(dataset):
    scenario = ba.Scenario(postal="median")
    ba.access(dataset, scenario)
    ba.postal_gains(dataset, scenario)
    ba.gradients(dataset, scenario)


def measure(folder, copies, layout):
    """Pairs within the radius, seconds, and peak gigabytes."""
    dataset = ba.open_dataset(folder)
    ba.gradients(dataset, place="Chicago")  # load the kernels
    dataset = enlarged(dataset, copies, layout)
    seconds, _ = timed(lambda: analyze(dataset))
    memory, homes = peak_gigabytes(), dataset.block_groups
    sites = dataset.branches[dataset.branches["counted"]]
    where = homes.lat, homes.lon, sites.lat, sites.lon
    return gravity_sums(*where, np.ones(len(sites)), 0, ba.Scenario.radius).sum(), seconds, memory


def median_of_three(*job):
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        return np.median([pool.submit(measure, *job).result() for _ in range(3)], axis=0)


def main():
    folder = arguments(__doc__).data
    nation = median_of_three(folder, 1, "apart")
    report("The nation: pairs", nation[0] / 1e6, "million")
    report("  access table, postal gains and gradients", nation[1], "s")
    report("  peak memory", nation[2], "GB")
    for layout, name in (("apart", "Ten countries"), ("together", "Ten times as dense")):
        found = median_of_three(folder, COPIES, layout)
        pairs, seconds, memory = found / nation
        report(f"{name}: pairs", pairs, "times")
        report(f"  time, {found[1]:.1f} s", seconds, "times", "<=", round(pairs, 1))
        report(f"  peak memory, {found[2]:.2f} GB", memory, "times", "<=", round(pairs, 1))
    finish()


if __name__ == "__main__":
    main()
