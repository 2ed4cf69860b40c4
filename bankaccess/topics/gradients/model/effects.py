"""A coefficient as a difference in access, over a step that the place really spans."""

import math

import numpy as np

from bankaccess.base.sphere import Floats
from bankaccess.stats.weighted import Ranked

# The usual step first. Income's are in logs: twice, and a half or a quarter more.
INCOME_STEPS = tuple(map(math.log, (2, 1.5, 1.25)))
SHARE_STEPS = (0.10, 0.05, 0.02)
# Beyond this factor, up or down, a straight line in logs is not to be taken at its word.
MOST_FACTOR, MOST_FACTOR_OF_SMALLER_STEP = 4.0, 2.0


def _steps(term: str) -> tuple[float, ...]:
    return INCOME_STEPS if term == "log_income" else SHARE_STEPS


def usual_step(term: str) -> float:
    return _steps(term)[0]


def spread(x: Floats, net: Floats, weights: Floats) -> float:
    """The range of the middle 90% of residents. It is cut to that of the middle 98% once the
    controls are taken out, where a share is nearly fixed by the others."""
    ranges = (
        np.ptp(Ranked(values).quantiles(weights, [tail, 1 - tail]))
        for values, tail in ((x, 0.05), (net, 0.01))
    )
    return float(min(ranges))


def step_within(term: str, spread: float, low: float, high: float) -> float:
    """The largest round step that fits the spread. It is 0 if none does, or if the interval over
    it runs past belief."""
    step = next((step for step in _steps(term) if step <= spread), 0.0)
    most = MOST_FACTOR if step == usual_step(term) else MOST_FACTOR_OF_SMALLER_STEP
    return step if step * max(abs(low), abs(high)) <= math.log(most) else 0.0


def effect_size(term: str, coefficient: float, step: float | None = None) -> float:
    """The relative change in access for a doubling of income, or ten more points of a share.

    It is NaN if the place's `step` is a smaller one.
    """
    usual = usual_step(term)
    return math.expm1(usual * coefficient) if step in (None, usual) else math.nan
