"""Many gravity sums over the same sites, sharing each pair's distance and each decay's pull."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from bankaccess.base import sphere
from bankaccess.base.kernels import in_chunks, kernel
from bankaccess.base.sphere import Floats
from bankaccess.measure import gravity
from bankaccess.measure.gravity import SiteIndex, candidate_runs, fast_exp, fast_log, squared_miles


def gravity_table(
    origin_lat: ArrayLike,
    origin_lon: ArrayLike,
    site_lat: ArrayLike,
    site_lon: ArrayLike,
    weights: ArrayLike,
    betas: Sequence[float],
    radii: Sequence[float],
) -> Floats:
    """`gravity_sums` for every decay, radius and row of `weights`, in that order of axes."""
    lat, lon = np.array(origin_lat, float), np.array(origin_lon, float)
    sites = gravity.index_sites(site_lat, site_lon, max(radii))
    ordered = np.ascontiguousarray(np.asarray(weights, float)[:, sites.order])
    limits = np.array([sphere.chord_of_miles(radius) ** 2 for radius in radii])
    decays = np.array(betas, float)
    sums = np.zeros((len(lat), len(betas), len(radii), len(ordered)))
    in_chunks(
        lambda rows: _fill(lat[rows], lon[rows], sites, ordered, decays, limits, sums[rows]),
        len(lat),
        gravity.ORIGINS_PER_CHUNK,
    )
    return np.moveaxis(sums, 0, -1)


@kernel
def _fill(
    lat: Floats,
    lon: Floats,
    sites: SiteIndex,
    weights: Floats,
    betas: Floats,
    limits: Floats,
    sums: Floats,
) -> None:
    runs, size = np.empty((gravity.MOST_RUNS, 2), np.int64), len(sites.x) + 1
    chords, logs, pulls = np.empty(size), np.empty(size), np.empty(size)
    near, theirs, widest = np.empty(size, np.uint64), np.empty((len(weights), size)), limits.max()
    for origin in range(len(lat)):
        phi, lam = math.radians(lat[origin]), math.radians(lon[origin])
        x, y, z = math.cos(phi) * math.cos(lam), math.cos(phi) * math.sin(lam), math.sin(phi)
        # The sites in reach are packed together, so that every later loop is one long one.
        count = np.uint64(0)
        for run in range(candidate_runs(lat[origin], lon[origin], sites, runs)):
            for site in range(np.uint64(runs[run, 0]), np.uint64(runs[run, 1])):
                chord = (sites.x[site] - x) ** 2 + (sites.y[site] - y) ** 2
                chord += (sites.z[site] - z) ** 2
                near[count], chords[count] = site, chord
                count += np.uint64(chord <= widest)
        for at in range(count):
            logs[at] = -0.5 * fast_log(squared_miles(chords[at]))
        for row in range(len(weights)):
            for at in range(count):
                theirs[row, at] = weights[row, near[at]]
        for decay in range(len(betas)):
            beta = betas[decay]
            for at in range(count):
                pulls[at] = fast_exp(beta * logs[at])
            for reach in range(len(limits)):
                limit = limits[reach]
                for row in range(len(weights)):
                    total = 0.0
                    for at in range(count):
                        term = theirs[row, at] * pulls[at]
                        total += term if chords[at] <= limit else 0.0
                    sums[origin, decay, reach, row] = total
