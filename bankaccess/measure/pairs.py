"""Stored pairs of block groups and sites within a radius, for work that passes over them often."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bankaccess.base import kernels
from bankaccess.base.kernels import Result, in_chunks, kernel
from bankaccess.base.sphere import Floats
from bankaccess.measure import gravity
from bankaccess.measure.gravity import SiteIndex, candidate_runs, fast_log, squared_miles

_PAIRS_WORTH_A_THREAD = 100_000


class Pairs(NamedTuple):
    """Compressed rows: origin i's pairs are `starts[i]` to `starts[i + 1]`, in no set order."""

    starts: NDArray[np.int64]
    site: NDArray[np.uint32]
    log_miles: NDArray[np.float32]
    sites: int

    @property
    def origins(self) -> int:
        return len(self.starts) - 1

    def origin_of(self, positions: NDArray[np.int64]) -> NDArray[np.intp]:
        return np.searchsorted(self.starts, positions, side="right") - 1

    def shared(self, work: Callable[[int, int], Result]) -> list[Result]:
        """`work(first, stop)` on each core, for runs of origins with equally many pairs."""
        parts = min(kernels.CORES, 1 + len(self.site) // _PAIRS_WORTH_A_THREAD)
        cuts = [
            *np.searchsorted(self.starts, np.arange(parts) * len(self.site) / parts),
            self.origins,
        ]
        return in_chunks(lambda part: work(int(cuts[part.start]), int(cuts[part.stop])), parts, 1)


def find_pairs(
    origin_lat: ArrayLike,
    origin_lon: ArrayLike,
    site_lat: ArrayLike,
    site_lon: ArrayLike,
    radius: float,
) -> Pairs:
    lat, lon = np.array(origin_lat, float), np.array(origin_lon, float)
    index = gravity.index_sites(site_lat, site_lon, radius)
    starts = np.zeros(len(lat) + 1, np.int64)

    def scan(site: Any, log_miles: Any) -> None:
        in_chunks(
            lambda rows: _scan(lat, lon, rows.start, rows.stop, index, starts, site, log_miles),
            len(lat),
            gravity.ORIGINS_PER_CHUNK,
        )

    scan(np.empty(0, np.uint32), np.empty(0, np.float32))
    np.cumsum(starts, out=starts)
    pairs = Pairs(
        starts, np.empty(starts[-1], np.uint32), np.empty(starts[-1], np.float32), len(index.order)
    )
    if starts[-1]:
        scan(pairs.site, pairs.log_miles)
    return pairs


@kernel
def _scan(
    lat: Floats,
    lon: Floats,
    first: int,
    stop: int,
    index: SiteIndex,
    starts: Any,
    site: Any,
    log_miles: Any,
) -> None:
    """Counts each origin's pairs when `site` is empty, and otherwise writes them."""
    runs, counting = np.empty((gravity.MOST_RUNS, 2), np.int64), len(site) == 0
    for origin in range(first, stop):
        phi, lam = math.radians(lat[origin]), math.radians(lon[origin])
        x, y, z = math.cos(phi) * math.cos(lam), math.cos(phi) * math.sin(lam), math.sin(phi)
        at = 0 if counting else starts[origin]
        for run in range(candidate_runs(lat[origin], lon[origin], index, runs)):
            for other in range(np.uint64(runs[run, 0]), np.uint64(runs[run, 1])):
                chord2 = (
                    (index.x[other] - x) ** 2
                    + (index.y[other] - y) ** 2
                    + (index.z[other] - z) ** 2
                )
                if chord2 <= index.chord_squared:
                    if not counting:
                        site[at], log_miles[at] = index.order[other], squared_miles(chord2)
                    at += 1
        if counting:
            starts[origin + 1] = at
        else:
            for pair in range(np.uint64(starts[origin]), np.uint64(at)):
                log_miles[pair] = 0.5 * fast_log(np.float64(log_miles[pair]))


@kernel
def locate(pairs: Pairs, origin: Any, site: Any) -> Any:
    """The position of each (origin, site) among the pairs, or −1."""
    found = np.full(len(origin), -1, np.int64)
    for row in range(len(origin)):
        for pair in range(pairs.starts[origin[row]], pairs.starts[origin[row] + 1]):
            if pairs.site[pair] == site[row]:
                found[row] = pair
                break
    return found
