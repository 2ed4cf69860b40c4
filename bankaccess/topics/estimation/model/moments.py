"""The paper's eight moments, of the data and of ten simulations with fixed draws.

A draw is a hash of its pair's position and the simulation's number. It is the same for every
guess at the parameters, and the 350 million draws of a national month take no memory.
"""

import math
from typing import Any

import numpy as np

from bankaccess.base.kernels import kernel
from bankaccess.base.sphere import Floats
from bankaccess.measure.gravity import fast_exp
from bankaccess.measure.pairs import Pairs
from bankaccess.topics.estimation.model.likelihood import Point
from bankaccess.topics.estimation.model.privacy import LEAST_KEPT, LEAST_PUBLISHED, NOISE_SCALE
from bankaccess.topics.estimation.model.problem import Problem

SIMULATIONS = 10
NAMES = (
    "Mean count",
    "Variance of counts",
    "Share of pairs at 0",
    "Share of pairs at 4",
    "Slope on log distance, counts over 0",
    "Slope on log distance, counts over 4",
    "Mean log distance, counts of 0",
    "Mean log distance, counts of 4",
)
# Σv and Σv²; then n, Σx, Σx², Σy and Σxy over counts of 4, and again over larger counts, where
# x is log distance and y log count.
TALLIES = 12
LARGEST_BIN = 15


@kernel
def uniform(pair: int, stream: int) -> float:
    """SplitMix64, in (0, 1)."""
    z = (np.uint64(pair) * np.uint64(64) + np.uint64(stream + 1)) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(12)) + 0.5) / 2.0**52


@kernel
def poisson_quantile(u: float, mean: float, chance_of_none: float) -> float:
    if mean > 500:  # e^−mean is about to underflow, and a logistic curve is close enough
        return math.floor(mean + 0.5 + math.sqrt(3 * mean) / math.pi * math.log(u / (1 - u)))
    count, term, total = 0, chance_of_none, chance_of_none
    while u > total and term > 0:
        count += 1
        term *= mean / count
        total += term
    return count


@kernel
def _tally(row: Floats, count: float, x: float, weight: float) -> None:
    y, at = math.log(count), 2 if count == LEAST_PUBLISHED else 7
    row[0] += weight * count
    row[1] += weight * count * count
    for offset, value in enumerate((1.0, x, x * x, y, x * y)):
        row[at + offset] += weight * value


@kernel
def luckiest_draws(count: int) -> Any:
    """For each pair, the mean below which all its simulated true counts are 0."""
    lowest = np.empty(count, np.float32)
    for pair in range(count):
        highest = 0.0
        for simulation in range(SIMULATIONS):
            highest = max(highest, uniform(pair, 2 * simulation))
        lowest[pair] = -math.log(highest) * (1 - 1e-6)
    return lowest


@kernel
def _simulate(
    pairs: Pairs, first: int, stop: int, threshold: Any,
    origin_effect: Floats, site_effect: Floats, slope: float, tallies: Floats,
) -> tuple[Floats, Floats]:  # fmt: skip
    by_site, histogram = np.zeros(pairs.sites), np.zeros(LARGEST_BIN + 1)
    means = np.empty(np.diff(pairs.starts).max())
    for origin in range(first, stop):
        low, high = pairs.starts[origin], pairs.starts[origin + 1]
        site, x = pairs.site[low:high], pairs.log_miles[low:high]
        for k in range(np.uint64(high - low)):
            means[k] = fast_exp(
                min(max(origin_effect[origin] + site_effect[site[k]] + slope * x[k], -600), 20)
            )
        for k in range(high - low):
            if means[k] <= threshold[low + k]:
                continue
            chance_of_none = math.exp(-means[k])
            for simulation in range(SIMULATIONS):
                u = uniform(low + k, 2 * simulation)
                if u <= chance_of_none:
                    continue
                v = uniform(low + k, 2 * simulation + 1)
                noise = NOISE_SCALE * (math.log(2 * v) if v < 0.5 else -math.log(2 - 2 * v))
                count = float(math.floor(poisson_quantile(u, means[k], chance_of_none) + noise))
                if count >= LEAST_KEPT:
                    count = max(count, LEAST_PUBLISHED)
                    _tally(tallies[origin], count, np.float64(x[k]), 1 / SIMULATIONS)
                    by_site[site[k]] += count / SIMULATIONS
                    histogram[int(min(count, LARGEST_BIN))] += 1 / SIMULATIONS
    return by_site, histogram


def simulated(pairs: Pairs, threshold: Any, point: Point) -> tuple[Floats, Floats, Floats]:
    """Averages over the simulations: each origin's tallies, each site's total, and a histogram."""
    tallies = np.zeros((pairs.origins, TALLIES))
    parts = pairs.shared(
        lambda a, b: _simulate(
            pairs, a, b, threshold, point.origin, point.site, point.slopes[0], tallies
        )
    )
    by_site, histogram = (np.sum(part, axis=0) for part in zip(*parts, strict=True))
    return tallies, by_site, histogram


@kernel
def _observed(origin: Any, counts: Floats, x: Any, tallies: Floats) -> None:
    for row in range(len(origin)):
        _tally(tallies[origin[row]], counts[row], np.float64(x[row]), 1.0)


def observed(problem: Problem) -> Floats:
    pairs, tallies = problem.pairs, np.zeros((problem.pairs.origins, TALLIES))
    _observed(pairs.origin_of(problem.at), problem.counts, pairs.log_miles[problem.at], tallies)
    return tallies


def moments(totals: Floats, sample: tuple[int, float]) -> Floats:
    """Eqs. 28 to 35. `sample` is the `extent` of all the pairs."""
    count, log_miles = sample
    fours, larger = totals[2:7], totals[7:]
    published, mean = fours + larger, totals[0] / count

    def slope(sums: Floats) -> float:
        n, x, xx, y, xy = sums
        return (n * xy - x * y) / (n * xx - x * x)

    with np.errstate(divide="ignore", invalid="ignore"):
        zeros = count - published[0]
        return np.array(
            [
                *(mean, totals[1] / count - mean**2, zeros / count, fours[0] / count),
                *(
                    slope(published),
                    slope(larger),
                    (log_miles - published[1]) / zeros,
                    fours[1] / fours[0],
                ),
            ]
        )


def extent(pairs: Pairs) -> tuple[int, float]:
    """Their number, and the sum of their log miles."""
    return len(pairs.site), float(pairs.log_miles.sum(dtype=np.float64))
