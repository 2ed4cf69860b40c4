"""One pass over the pairs: the log likelihood, its slopes and its curvatures.

Nearly every count is 0, and a zero's term is a function of the log mean alone. It is read from a
table of cubics; the few positive counts get their exact sum.
"""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from bankaccess.base.cache import cached
from bankaccess.base.kernels import kernel
from bankaccess.base.sphere import Floats
from bankaccess.topics.estimation.model import privacy
from bankaccess.topics.estimation.model.privacy import published_term
from bankaccess.topics.estimation.model.problem import Problem

Family = Literal["masked", "poisson"]
_LOWEST, _HIGHEST, _CELLS_PER_UNIT = -40.0, 30.0, 32


@cached
def _zero_table(family: Family) -> Floats:
    """For each cell of the log mean, the cubic that matches the term and its slope at both ends."""
    grid = np.linspace(_LOWEST, _HIGHEST, int((_HIGHEST - _LOWEST) * _CELLS_PER_UNIT) + 1)
    value, slope = privacy.log_chance_hidden(grid) if family == "masked" else (-np.exp(grid),) * 2
    rise, left, right = np.diff(value), slope[:-1] / _CELLS_PER_UNIT, slope[1:] / _CELLS_PER_UNIT
    return np.column_stack([value[:-1], left, 3 * rise - 2 * left - right, left + right - 2 * rise])


@dataclass(frozen=True)
class Point:
    """The model's parameters: log mean = origin effect + site effect + slopes · x."""

    origin: Floats
    site: Floats
    slopes: Floats

    def moved(self, step: "Point", size: float) -> "Point":
        return Point(
            *(
                mine + size * its
                for mine, its in zip(vars(self).values(), vars(step).values(), strict=True)
            )
        )


@dataclass(frozen=True)
class Sums:
    """Columns of `by_origin` and `by_site`: score, curvature, then curvature times each regressor.

    `curvature` is for each pair, and never negative, so that Newton steps go uphill.
    """

    value: float
    by_origin: Floats
    by_site: Floats
    slope_score: Floats
    slope_curvature: Floats
    curvature: NDArray[np.float32]
    score: NDArray[np.float32]


def evaluate(problem: Problem, family: Family, point: Point, for_errors: bool = False) -> Sums:
    """With `for_errors`, each pair's score is kept, and its curvature may be negative."""
    pairs, regressors = problem.pairs, len(problem.x)
    by_origin = np.zeros((pairs.origins, 2 + regressors))
    curvature = np.empty(len(pairs.site), np.float32)
    score = np.empty(len(pairs.site) * for_errors, np.float32)

    def part(first: int, stop: int) -> tuple[float, Floats, Floats]:
        by_site, by_slope = (
            np.zeros((pairs.sites, 2 + regressors)),
            np.zeros((regressors, 1 + regressors)),
        )
        value = _evaluate(
            *(problem, first, stop, _zero_table(family), family == "masked"),
            *(
                point.origin,
                point.site,
                point.slopes,
                by_origin,
                by_site,
                by_slope,
                curvature,
                score,
            ),
        )
        return value, by_site, by_slope

    value, by_site, by_slope = (
        np.sum(parts, axis=0) for parts in zip(*pairs.shared(part), strict=True)
    )
    return Sums(float(value), by_origin, by_site, by_slope[:, 0], by_slope[:, 1:], curvature, score)


@kernel
def _evaluate(
    problem: Problem, first: int, stop: int, table: Floats, masked: bool,
    origin_effect: Floats, site_effect: Floats, slopes: Floats,
    by_origin: Floats, by_site: Floats, by_slope: Floats, curvature: Any, kept_score: Any,
) -> float:  # fmt: skip
    starts, at = problem.pairs.starts, problem.at
    widest = max(1, np.diff(starts[first : stop + 1]).max()) if stop > first else 1
    log_mean, term, score, scratch = (
        np.empty(widest),
        np.empty(widest),
        np.empty(widest),
        np.empty(400),
    )
    value, positive = 0.0, np.searchsorted(at, starts[first])
    for origin in range(first, stop):
        low, high = starts[origin], starts[origin + 1]
        site, bend, count = problem.pairs.site[low:high], curvature[low:high], np.uint64(high - low)
        for pair in range(count):
            log_mean[pair] = origin_effect[origin] + site_effect[site[pair]]
        for k in range(len(slopes)):
            x = problem.x[k, low:high]
            for pair in range(count):
                log_mean[pair] += slopes[k] * x[pair]
        for pair in range(count):
            place = (max(log_mean[pair], _LOWEST) - _LOWEST) * _CELLS_PER_UNIT
            cell = np.uint64(min(place, len(table) - 1))
            t, b, c, d = place - cell, table[cell, 1], table[cell, 2], table[cell, 3]
            term[pair] = table[cell, 0] + t * (b + t * (c + t * d))
            score[pair] = (b + t * (2 * c + 3 * t * d)) * _CELLS_PER_UNIT
            bend[pair] = -(2 * c + 6 * t * d) * _CELLS_PER_UNIT**2
        while positive < len(at) and at[positive] < high:
            hit, seen = at[positive] - low, problem.counts[positive]
            if masked:
                term[hit], score[hit], exact = published_term(
                    seen, min(log_mean[hit], _HIGHEST), scratch
                )
                bend[hit] = exact if len(kept_score) else max(exact, 0.0)
            else:
                term[hit] += seen * log_mean[hit]
                score[hit] += seen
            positive += 1
        if len(kept_score):
            kept_score[low:high] = score[:count]

        row_value = row_score = row_bend = 0.0
        for pair in range(count):
            row_value, row_score, row_bend = (
                row_value + term[pair],
                row_score + score[pair],
                row_bend + bend[pair],
            )
        for pair in range(count):
            by_site[site[pair], 0] += score[pair]
            by_site[site[pair], 1] += bend[pair]
        value, by_origin[origin, 0], by_origin[origin, 1] = value + row_value, row_score, row_bend
        for k in range(len(slopes)):
            x = problem.x[k, low:high]
            along = across = 0.0
            for pair in range(count):
                along, across = (
                    along + score[pair] * x[pair],
                    across + np.float64(bend[pair]) * x[pair],
                )
            for pair in range(count):
                by_site[site[pair], 2 + k] += np.float64(bend[pair]) * x[pair]
            by_slope[k, 0] += along
            by_origin[origin, 2 + k] = across
            for m in range(len(slopes)):
                other, both = problem.x[m, low:high], 0.0
                for pair in range(count):
                    both += np.float64(bend[pair]) * x[pair] * other[pair]
                by_slope[k, 1 + m] += both
    return value if math.isfinite(value) else -math.inf
