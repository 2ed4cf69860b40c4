"""National access as one would script it with pandas and SciPy, and nothing from bankaccess.

Usage: python scipy_route.py DATASET YEAR OUTPUT. Prints the seconds that the arithmetic took.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

EARTH_MILES, RADIUS, BETA = 3956.5, 10, 0.8


def points(table):
    lat, lon = np.radians(table["lat"].to_numpy()), np.radians(table["lon"].to_numpy())
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def miles(chord):
    return 2 * EARTH_MILES * np.arcsin(chord / 2)


def measure(homes, sites):
    deposits = sites["deposits"].to_numpy()
    low, median, high = np.percentile(deposits[deposits > 0], [1, 50, 99])
    quality = np.clip(np.where(deposits > 0, deposits, median), low, high) / median
    origins, tree = points(homes), KDTree(points(sites))
    reach = 2 * np.sin(RADIUS / (2 * EARTH_MILES))
    pairs = KDTree(origins).sparse_distance_matrix(tree, reach, output_type="ndarray")
    terms = quality[pairs["j"]] * np.maximum(miles(pairs["v"]), 0.1) ** -BETA
    access = np.bincount(pairs["i"], terms, len(homes))
    cuts = np.percentile(access[access > 0], np.arange(10, 100, 10))
    return homes.assign(
        access=access,
        decile=np.where(access > 0, np.searchsorted(cuts, access) + 1, 0),
        nearest_miles=miles(tree.query(origins, workers=-1)[0]),
    )


def main(folder, year, output):
    tables = json.loads((folder / "manifest.json").read_bytes())["tables"]
    homes = pd.read_parquet(folder / tables["block_groups"]["file"])
    sites = pd.read_parquet(
        folder / tables["branches"]["file"],
        columns=["lat", "lon", "deposits"],
        filters=[("year", "==", year), ("counted", "==", True)],
    )
    start = time.perf_counter()
    result = measure(homes, sites)
    print(time.perf_counter() - start)
    result.to_parquet(output, index=False, compression="zstd")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), sys.argv[3])
