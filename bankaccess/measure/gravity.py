"""The gravity sum over every site in reach, without ever storing the pairs.

Sites are sorted into bands of latitude and, within a band, by longitude. The candidates for one
origin are then a few contiguous runs, which the inner loop reads with vector instructions.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bankaccess.base import sphere
from bankaccess.base.kernels import in_chunks, kernel
from bankaccess.base.sphere import EARTH_RADIUS_MILES, Floats

FLOOR_MILES = 0.1
BANDS_PER_RADIUS = 2
ORIGINS_PER_CHUNK = 2048
MOST_RUNS = 2 * (2 * BANDS_PER_RADIUS + 2)  # the date line can split each band's run in two
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_LOG2_E, _LN_2 = math.log2(math.e), math.log(2)


class SiteIndex(NamedTuple):
    order: np.ndarray
    band_starts: np.ndarray
    lon: Floats
    x: Floats
    y: Floats
    z: Floats
    reach_degrees: float
    chord_squared: float


def index_sites(lat: ArrayLike, lon: ArrayLike, radius: float) -> SiteIndex:
    lat, lon = np.asarray(lat, float), np.asarray(lon, float)
    reach = radius / sphere.MILES_PER_DEGREE * (1 + 1e-9)
    band = ((lat + 90) * (BANDS_PER_RADIUS / reach)).astype(np.int64)
    order = np.lexsort((lon, band))
    starts = np.searchsorted(band[order], np.arange(int(180 * BANDS_PER_RADIUS / reach) + 2))
    x, y, z = np.ascontiguousarray(sphere.unit_vectors(lat[order], lon[order]).T)
    return SiteIndex(order, starts, lon[order], x, y, z, reach, sphere.chord_of_miles(radius) ** 2)


def gravity_sums(
    origin_lat: ArrayLike,
    origin_lon: ArrayLike,
    site_lat: ArrayLike,
    site_lon: ArrayLike,
    weight: ArrayLike,
    beta: float,
    radius: float,
) -> Floats:
    """For each origin, Σ weight · max(miles, 0.1)^−β over the sites within `radius` miles.

    With β = 1, sites of weight 1 and 3 at 2 and 6 miles give 1/2 + 3/6 = 1.
    """
    lat, lon = np.array(origin_lat, float), np.array(origin_lon, float)
    sites = index_sites(site_lat, site_lon, radius)
    weights = np.asarray(weight, float)[sites.order]
    sums = np.empty(len(lat))
    in_chunks(
        lambda rows: _sum_over_sites(lat[rows], lon[rows], sites, weights, float(beta), sums[rows]),
        len(lat),
        ORIGINS_PER_CHUNK,
    )
    return sums


@kernel
def candidate_runs(lat: float, lon: float, sites: SiteIndex, runs: Any) -> int:
    """Fill `runs` with ranges of sorted sites that include all in reach; return their number."""
    reach = sites.reach_degrees
    widening = math.sin(math.radians(reach)) / max(math.cos(math.radians(lat)), 1e-300)
    half_width = math.degrees(math.asin(widening)) if widening < 1 else 360.0
    first = max(int((lat + 90 - reach) * (BANDS_PER_RADIUS / reach)), 0)
    last = min(int((lat + 90 + reach) * (BANDS_PER_RADIUS / reach)), len(sites.band_starts) - 2)
    count = 0
    for band in range(first, last + 1):
        start, stop = sites.band_starts[band], sites.band_starts[band + 1]
        for turn in (0.0, -360.0, 360.0):
            west, east = lon - half_width + turn, lon + half_width + turn
            if west > 180 or east < -180 or (turn != 0 and half_width > 180):
                continue
            runs[count, 0] = _first_not_below(sites.lon, west, start, stop)
            runs[count, 1] = _first_not_below(sites.lon, east, runs[count, 0], stop)
            count += 1
    return count


@kernel
def _first_not_below(values: Floats, bound: float, start: int, stop: int) -> int:
    while start < stop:
        middle = (start + stop) >> 1
        if values[middle] < bound:
            start = middle + 1
        else:
            stop = middle
    return start


@kernel
def squared_miles(chord_squared: float) -> float:
    """Great-circle miles, floored and squared. The series is exact to 1e-12 up to 100 miles."""
    arc_squared = chord_squared * (1 + chord_squared * (1 / 12 + chord_squared * (1 / 90)))
    return max(arc_squared * EARTH_RADIUS_MILES**2, FLOOR_MILES**2)


# The C library's log and exp stop a loop from being vectorized. These two are good to 1e-10.
@kernel
def fast_log(x: float) -> float:
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    t = (mantissa - 1) / (mantissa + 1)
    s = t * t
    series = 1 + s * (1 / 3 + s * (1 / 5 + s * (1 / 7 + s * (1 / 9 + s * (1 / 11)))))
    return np.int32(exponent) * _LN_2 + 2 * t * series


@kernel
def fast_exp(x: float) -> float:
    """For |x| under 700."""
    twos = np.floor(x * _LOG2_E + 0.5)
    r = x - twos * _LN_2
    tail = 1 / 120 + r * (1 / 720 + r * (1 / 5040 + r * (1 / 40320 + r * (1 / 362880))))
    series = 1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * tail))))
    return series * np.int64((np.int64(np.int32(twos)) + 1023) << 52).view(np.float64)


@kernel
def _sum_over_sites(
    lat: Floats, lon: Floats, sites: SiteIndex, weights: Floats, beta: float, sums: Floats
) -> None:
    runs = np.empty((MOST_RUNS, 2), np.int64)
    site_x, site_y, site_z, limit = sites.x, sites.y, sites.z, sites.chord_squared
    for origin in range(len(lat)):
        phi, lam = math.radians(lat[origin]), math.radians(lon[origin])
        x, y, z = math.cos(phi) * math.cos(lam), math.cos(phi) * math.sin(lam), math.sin(phi)
        total = 0.0
        for run in range(candidate_runs(lat[origin], lon[origin], sites, runs)):
            # Unsigned, so that numba emits no check for negative indices.
            for site in range(np.uint64(runs[run, 0]), np.uint64(runs[run, 1])):
                chord2 = (site_x[site] - x) ** 2 + (site_y[site] - y) ** 2 + (site_z[site] - z) ** 2
                term = weights[site] * fast_exp(-0.5 * beta * fast_log(squared_miles(chord2)))
                total += term if chord2 <= limit else 0.0
        sums[origin] = total
