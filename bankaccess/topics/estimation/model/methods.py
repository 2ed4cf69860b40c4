"""The four estimators of distance decay, behind one call."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from bankaccess.base.errors import NotConvergedError
from bankaccess.base.sphere import Floats
from bankaccess.topics.estimation.model import moments, msm, newton
from bankaccess.topics.estimation.model.leverage import Dispersion
from bankaccess.topics.estimation.model.likelihood import Sums
from bankaccess.topics.estimation.model.problem import Problem, identified

Method = Literal["ml", "msm", "ppml", "ols"]
METHODS: tuple[Method, ...] = ("ml", "msm", "ppml", "ols")
ASSUME_THE_RULE = ("ml", "msm")
FEWEST_PUBLISHED = 20
OVERDISPERSED = "The counts are overdispersed"  # opens the note that says so


@dataclass(frozen=True)
class Decay:
    """`influence` is each block group's part in the error, for pooling periods; msm has none."""

    beta: float
    se: float
    influence: Floats
    groups: int
    dispersion: Dispersion | None = None


def _naive_ols(problem: Problem) -> tuple[float, Floats]:
    """Log published count on log distance and both sets of effects, as if nothing were masked."""
    is_published = np.zeros(len(problem.pairs.site), bool)
    is_published[problem.at] = True
    seen = problem.keeping(is_published)
    pairs, origin = seen.pairs, seen.pairs.origin_of(seen.at)
    both = seen._replace(x=np.vstack([seen.x[0], np.log(seen.counts)]).astype(np.float32))
    columns = [np.zeros(len(origin)), np.ones(len(origin)), *both.x]
    by_origin, by_site = (
        np.column_stack([np.bincount(group, column, size) for column in columns]).astype(float)
        for group, size in ((origin, pairs.origins), (pairs.site, pairs.sites))
    )
    ones = np.ones(len(origin), np.float32)
    sums = Sums(0, by_origin, by_site, np.empty(0), np.empty((0, 0)), ones, ones)
    x, y = (
        newton.residualized(both, sums, k, accuracy=1e-8, most=2000).astype(float) for k in (0, 1)
    )
    if x @ x < 1e-6:
        raise NotConvergedError("Too few block groups have two published visits for least squares.")
    slope = x @ y / (x @ x)
    return float(-slope), np.bincount(origin, x * (y - slope * x), pairs.origins) / (x @ x)


def estimate_decay(problem: Problem, method: Method) -> Decay:
    if len(problem.at) < FEWEST_PUBLISHED:
        raise NotConvergedError(
            f"Only {len(problem.at)} pairs within the radius have a published visit, and an "
            f"estimate needs at least {FEWEST_PUBLISHED}."
        )
    usable, groups = identified(problem)
    if method == "msm":
        matched = msm.fit_msm(usable, moments.extent(problem.pairs))
        return Decay(matched.beta, matched.se, np.zeros(problem.pairs.origins), groups)
    if method == "ols":
        beta, influence = _naive_ols(usable)
        return Decay(beta, float(np.linalg.norm(influence)), influence, groups)
    fit = newton.maximize(usable, "masked" if method == "ml" else "poisson")
    # The likelihood's own error is right if the model is, and the clustered one if it is not.
    se = max(fit.clustered_se, fit.model_se[0]) if method == "ml" else fit.clustered_se
    return Decay(float(-fit.point.slopes[0]), float(se), fit.influence, groups, fit.dispersion)


class Pool:
    """The common decay of several periods: their precision-weighted mean, one period at a time.

    To first order it maximizes the joint likelihood. Its error allows for a block group having the
    same quirks in every period.
    """

    def __init__(self, block_groups: int) -> None:
        self._precision = self._weighted = 0.0
        self._influence = np.zeros(block_groups)

    def add(self, beta: float, se: float, rows: np.ndarray, influence: Floats) -> None:
        self._precision += se**-2
        self._weighted += beta * se**-2
        self._influence[rows] += influence * se**-2

    @property
    def beta(self) -> float:
        return self._weighted / self._precision

    @property
    def se(self) -> float:
        return float(max(self._precision**-0.5, np.linalg.norm(self._influence) / self._precision))
