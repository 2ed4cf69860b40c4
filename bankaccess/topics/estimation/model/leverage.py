"""Residuals that the fitted effects have not flattered, and what they say about the model.

An effect that rests on a few visits absorbs much of their noise. A pair's leverage h is how much:
here a + b − ab, where a and b are its shares of its block group's and its branch's curvature.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from bankaccess.base.kernels import kernel
from bankaccess.base.sphere import Floats
from bankaccess.topics.estimation.model.likelihood import Point, Sums
from bankaccess.topics.estimation.model.problem import Problem

MOST_LEVERAGE = 0.9
TOLERATED_DISPERSION = 1.1  # the ratio is approximate, so a right model does not give exactly 1


@dataclass(frozen=True)
class Dispersion:
    """Squared scores over what the model expects of them, which is about 1 if it is right."""

    ratio: float
    se: float

    @property
    def is_excessive(self) -> bool:
        return self.ratio - 2 * self.se > TOLERATED_DISPERSION


def corrected(
    problem: Problem, point: Point, sums: Sums, exact: Sums, regressor: np.ndarray
) -> tuple[Floats, Dispersion]:
    """Each origin's score for a residualized regressor, every pair's divided by √(1 − h)."""
    scores, seen, expected = _by_origin(
        *(problem, point.origin, point.site, point.slopes, sums.by_origin, sums.by_site),
        *(sums.curvature, exact.curvature, exact.score, regressor),
    )
    ratio = seen.sum() / expected.sum()
    se = np.linalg.norm(seen - ratio * expected) / abs(expected.sum())
    return scores, Dispersion(float(ratio), float(se))


@kernel
def _by_origin(
    problem: Problem, origin_effect: Floats, site_effect: Floats, slopes: Floats,
    by_origin: Floats, by_site: Floats, weight: Any, curvature: Any, score: Any, regressor: Any,
) -> Floats:  # fmt: skip
    pairs, totals = problem.pairs, np.zeros((3, len(origin_effect)))
    for origin in range(len(origin_effect)):
        for pair in range(pairs.starts[origin], pairs.starts[origin + 1]):
            site = pairs.site[pair]
            a = weight[pair] / max(by_origin[origin, 1], 1e-300)
            b = weight[pair] / max(by_site[site, 1], 1e-300)
            kept = 1 - min(max(a + b - a * b, 0.0), MOST_LEVERAGE)
            log_mean = origin_effect[origin] + site_effect[site] + slopes[0] * problem.x[0, pair]
            damping = 1 / (1 + math.exp(log_mean))  # or the few busiest pairs would decide
            totals[0, origin] += score[pair] * regressor[pair] / math.sqrt(kept)
            totals[1, origin] += damping * score[pair] ** 2
            totals[2, origin] += damping * curvature[pair] * kept
    return totals
