"""Upper bounds on the benefit of any N sites. Each is valid, so the least is used."""

from typing import Any

import numpy as np

from bankaccess.base.kernels import kernel
from bankaccess.base.sphere import Floats
from bankaccess.measure.gravity import fast_log
from bankaccess.topics.siting.model import objective
from bankaccess.topics.siting.model.objective import Benefit

TANGENT_ROUNDS = 25


def _top(values: Floats, count: int) -> np.ndarray:
    return np.argsort(-values, kind="stable")[:count]


def by_diminishing_returns(
    benefit: Benefit, chosen: np.ndarray, free: np.ndarray, count: int
) -> float:
    """No set beats ours plus the `count` largest gains that remain."""
    left = objective.gains(benefit, np.setdiff1d(free, chosen), benefit.added_by(chosen))
    return benefit.value(chosen) + float(left[_top(left, count)].sum())


@kernel
def _prices(benefit: Benefit, free: Any, level: Floats, intercept: Floats) -> Floats:
    prices = np.empty(len(free))
    for at, candidate in enumerate(free):
        total = 0.0
        for pair in range(
            np.uint64(benefit.starts[candidate]), np.uint64(benefit.starts[candidate + 1])
        ):
            home, pull = benefit.home[pair], benefit.pull[pair]
            along = pull / (benefit.base[home] + level[home])
            beyond = fast_log(1 + pull / benefit.base[home]) - intercept[home]
            total += benefit.weight[home] * (along if pull <= level[home] else beyond)
        prices[at] = total
    return prices


@kernel
def _levels(benefit: Benefit, free: Any, share: Floats, cap: Floats) -> Floats:
    level = np.zeros(len(cap))
    for at in np.flatnonzero(share):
        for pair in range(benefit.starts[free[at]], benefit.starts[free[at] + 1]):
            level[benefit.home[pair]] += share[at] * min(
                benefit.pull[pair], cap[benefit.home[pair]]
            )
    return level


def by_tangents(benefit: Benefit, chosen: np.ndarray, free: np.ndarray, count: int) -> float:
    """For the log objectives: replace each block group's curve with a tangent, which lies above it.

    A site that alone overshoots the tangent's point is priced on the curve. The problem is then
    linear, and any points give a bound; they are moved toward what the relaxed solution adds.
    """
    share, best = np.isin(free, chosen).astype(float), np.inf
    level = benefit.added_by(chosen)
    for number in range(TANGENT_ROUNDS):
        intercept = np.log1p(level / benefit.base) - level / (benefit.base + level)
        prices = _prices(benefit, free, level, intercept)
        top = _top(prices, count)
        best = min(best, float((benefit.weight * intercept).sum() + prices[top].sum()))
        step = 1 / (number + 4)
        share *= 1 - step
        share[top] += step
        # The floor lets a level of 0 grow once the relaxed solution puts more than one site there.
        level = _levels(benefit, free, share, np.maximum(1.5 * level, 0.05 * benefit.base))
    return best
