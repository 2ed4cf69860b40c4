"""The method of simulated moments, as in Appendix B of Sakong and Zentefis (2022)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import polynomial

from bankaccess.base.errors import NotConvergedError
from bankaccess.base.sphere import Floats
from bankaccess.topics.estimation.model import moments
from bankaccess.topics.estimation.model.likelihood import Point, evaluate
from bankaccess.topics.estimation.model.newton import inverse
from bankaccess.topics.estimation.model.problem import Problem

DAMPING = 0.5
MOST_ROUNDS, PATIENCE = 200, 3
STEP, MOST_MOVES = 0.1, 35
BETA_LIMITS = (-0.5, 3.5)


@dataclass(frozen=True)
class MsmFit:
    beta: float
    se: float


def _first_guess(problem: Problem, beta: float, totals: tuple[Floats, Floats]) -> Point:
    """Equal effects, as in the paper, moved by one round of proportional fitting."""
    with np.errstate(divide="ignore"):
        origin, site = (np.log((total > 0).astype(float)).clip(-300) for total in totals)
        point = Point(origin, site, np.array([-beta]))
        site += np.log(totals[1] * inverse(evaluate(problem, "poisson", point).by_site[:, 1])).clip(
            -300
        )
        origin += np.log(
            totals[0] * inverse(evaluate(problem, "poisson", point).by_origin[:, 1])
        ).clip(-300)
    return point


def matched_tallies(problem: Problem, threshold: Any, beta: float) -> Floats:
    """Iterate the effects until simulated totals match the published ones (Eqs. 18 to 27).

    Simulated totals move in jumps and never match exactly, so convergence is the mismatch being
    small and having stopped falling.
    """
    totals = problem.totals()
    point, best, stale = _first_guess(problem, beta, totals), np.inf, 0

    def update(effect: Floats, wanted: Floats, got: Floats) -> float:
        seen = wanted > 0
        effect[seen] += DAMPING * np.log(wanted[seen] / np.maximum(got[seen], wanted[seen] / 4))
        return float(np.abs(wanted - got).sum() / wanted.sum())

    for _ in range(MOST_ROUNDS):
        mismatch = update(
            point.site, totals[1], moments.simulated(problem.pairs, threshold, point)[1]
        )
        tallies = moments.simulated(problem.pairs, threshold, point)[0]
        mismatch = max(mismatch, update(point.origin, totals[0], tallies[:, 0]))
        best, stale = (mismatch, 0) if mismatch < 0.95 * best else (best, stale + 1)
        if stale >= PATIENCE and mismatch < 0.1:
            return tallies
    raise NotConvergedError("The simulated effects did not converge, so there is no estimate.")


def _error_covariance(data: Floats, model: Floats, extent: tuple[int, float]) -> Floats:
    """Of the moments' errors, over block groups. The paper's Eq. 39 has rank one, and no inverse.

    The errors include the simulations' own noise, which is Eq. 40's factor 1 + 1/S.
    """
    totals = data.sum(axis=0)
    nudges = np.diag(1e-6 * np.maximum(np.abs(totals), 1))
    jacobian = np.column_stack(
        [
            (moments.moments(totals + n, extent) - moments.moments(totals - n, extent))
            / (2 * n.sum())
            for n in nudges
        ]
    )
    return jacobian @ (len(data) * np.cov((model - data).T)) @ jacobian.T


def fit_msm(problem: Problem, extent: tuple[int, float]) -> MsmFit:
    """`extent` describes all pairs, including those that `identified` took out of `problem`."""
    threshold = moments.luckiest_draws(len(problem.pairs.site))
    data = moments.observed(problem)
    target = moments.moments(data.sum(axis=0), extent)
    tried: dict[int, tuple[Floats, Floats]] = {}

    def at(step: int) -> tuple[Floats, Floats]:
        if step not in tried:
            tallies = matched_tallies(problem, threshold, step * STEP)
            tried[step] = (
                moments.moments(tallies.sum(axis=0), extent),
                _error_covariance(data, tallies, extent),
            )
        return tried[step]

    usable = np.isfinite(target) & (target != 0) & np.isfinite(np.diag(at(8)[1]))
    if not usable[6:].all():
        raise NotConvergedError("There are too few published visits for simulated moments.")

    def minimize(weight: Floats, center: int) -> tuple[float, Floats]:
        """Simulated moments are jagged in beta, so minimize along a parabola fitted to five."""
        for _ in range(MOST_MOVES):
            offsets = np.arange(-2, 3)
            curve = polynomial.polyfit(offsets * STEP, [at(center + int(k))[0] for k in offsets], 2)
            fine = np.linspace(-2 * STEP, 2 * STEP, 801)
            errors = (polynomial.polyval(fine, curve).T - target)[:, usable]
            best = fine[np.einsum("bi,ij,bj->b", errors, weight, errors).argmin()]
            if abs(best) <= 1.2 * STEP:
                slope = polynomial.polyval(best, polynomial.polyder(curve))
                return center * STEP + best, slope[usable]
            center += int(np.sign(best))
            if not BETA_LIMITS[0] <= center * STEP <= BETA_LIMITS[1]:
                break
        raise NotConvergedError("Simulated moments found no minimum, so there is no estimate.")

    first, _ = minimize(np.diag(target[usable] ** -2.0), 8)  # percent errors, equally weighted
    covariance = at(round(first / STEP))[1][np.ix_(usable, usable)]
    spread = np.sqrt(np.diag(covariance))
    weight = np.linalg.pinv(covariance / np.outer(spread, spread), 1e-8) / np.outer(spread, spread)
    beta, slope = minimize(weight, round(first / STEP))
    return MsmFit(float(beta), float((slope @ weight @ slope) ** -0.5))
