"""Effects shrunk toward a prior, with distance decay held at its unshrunk estimate.

Most places have one published visit or none, so their own best-fitting effects are noise or minus
infinity. Each effect gets a gamma prior, learned from all the others. The prior's mean depends on
neighborhood traits, so that shrinking does not flatten the gradients estimated afterwards.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammaln

from bankaccess.base.errors import NotConvergedError
from bankaccess.base.sphere import Floats
from bankaccess.topics.estimation.model.likelihood import Family, Point, evaluate
from bankaccess.topics.estimation.model.problem import Problem

MOST_SWEEPS, SETTLED = 200, 4e-3
SHAPE_RANGE = (0.2, 200.0)
_SHAPE_SAMPLE = 20_000


@dataclass(frozen=True)
class Shrunk:
    """`reliability` is the weight, 0 to 1, that each origin's own visits have in its effect."""

    point: Point
    reliability: Floats


class _Prior:
    def __init__(self, traits: Floats, offset: Floats) -> None:
        spread = traits.std(axis=0)
        standard = (traits - traits.mean(axis=0))[:, spread > 1e-9] / spread[spread > 1e-9]
        self.design = np.column_stack([np.ones(len(offset)), standard])
        self.log_mean, self.shape = offset.copy(), 1.0
        self._pace, self._last_move = np.ones(len(offset)), np.zeros(len(offset))
        self.coefficients = np.zeros(self.design.shape[1])

    def update(self, effect: Floats, score: Floats, curvature: Floats) -> Floats:
        """Refit the prior, and return each effect's log posterior mean.

        Near its current value an effect's likelihood is that of a Poisson `count` with `exposure`.
        """
        count, exposure = np.maximum(score + curvature, 0), curvature / np.exp(effect)
        expected = exposure * np.exp(self.log_mean)
        own = self.shape / (self.shape + expected)
        # One negative-binomial scoring step. The ridge matters only in small samples.
        ridge = np.r_[1e-9, np.full(len(self.coefficients) - 1, 4.0)]
        information = np.einsum("ij,ik->jk", self.design * (expected * own)[:, None], self.design)
        slope = (
            np.einsum("ij,i->j", self.design, (count - expected) * own) - ridge * self.coefficients
        )
        step = np.linalg.solve(information + np.diag(ridge), slope)
        step /= max(1, np.abs(step).max())
        self.coefficients += step
        self.log_mean += np.einsum("ij,j->i", self.design, step)

        expected = exposure * np.exp(self.log_mean)
        some = slice(None, None, 1 + len(count) // _SHAPE_SAMPLE)
        self.shape = _best_shape(count[some], expected[some])
        move = self.log_mean + np.log((self.shape + count) / (self.shape + expected)) - effect
        # The Poisson picture can overshoot, so an effect that turns back takes shorter steps.
        self._pace = np.where(
            move * self._last_move < 0, self._pace / 2, np.minimum(1.2 * self._pace, 1)
        )
        self._last_move = move
        return effect + self._pace * move


def _best_shape(count: Floats, expected: Floats) -> float:
    def misfit(log_shape: float) -> float:
        shape = np.exp(log_shape)
        terms = gammaln(shape + count) - (shape + count) * np.log(shape + expected)
        return float(-terms.sum() - len(count) * (shape * log_shape - gammaln(shape)))

    best = minimize_scalar(misfit, bounds=np.log(SHAPE_RANGE), options={"xatol": 3e-3})
    return float(np.exp(best.x))


def shrink(
    problem: Problem,
    family: Family,
    beta: float,
    log_size: Floats,
    origin_traits: Floats,
    site_traits: Floats,
) -> Shrunk:
    """Effects for every origin and site, scaled so that exp(origin effect) averages 1."""
    point = Point(log_size - log_size.mean(), np.zeros(problem.pairs.sites), np.array([-beta]))
    point.origin[:] += np.log(
        problem.counts.sum() / evaluate(problem, "poisson", point).by_origin[:, 1].sum()
    )
    origins, sites = _Prior(origin_traits, point.origin), _Prior(site_traits, point.site)
    for _ in range(MOST_SWEEPS):
        sums = evaluate(problem, family, point)
        site = sites.update(point.site, sums.by_site[:, 0], sums.by_site[:, 1])
        sums = evaluate(problem, family, Point(point.origin, site, point.slopes))
        origin = origins.update(point.origin, sums.by_origin[:, 0], sums.by_origin[:, 1])
        moved = max(np.std(site - point.site), np.std(origin - point.origin))
        point = Point(origin, site, point.slopes)
        if moved < SETTLED:
            level = np.log(np.exp(origin).mean())
            own = sums.by_origin[:, 1]
            return Shrunk(
                Point(origin - level, site + level, point.slopes), own / (own + origins.shape)
            )
    raise NotConvergedError("The branch effects did not settle, so there is no estimate of access.")
