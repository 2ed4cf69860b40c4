"""A logit with one normal random coefficient for each type of alternative.

A draw scales all the alternatives of a type alike, so the simulated probabilities need only each
type's total, and a draw costs the same however many alternatives there are.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bankaccess.base.cache import cached
from bankaccess.base.errors import NotConvergedError, UnavailableError
from bankaccess.base.kernels import kernel
from bankaccess.base.sphere import Floats
from bankaccess.stats.regression import independent_columns

DRAWS = 128
FIXED = -1  # the type of an alternative that has no random coefficient
WIDEST_SPREAD = 4.0  # beyond it a penalty stops a spread that the data barely identify
_PENALTY = 50.0


@cached
def halton_normals(dimensions: int) -> Floats:
    """Standard normal draws from a Halton sequence, with exactly the right mean and variance."""
    from scipy.special import ndtri
    from scipy.stats import qmc  # slow to import

    draws = ndtri(qmc.Halton(max(dimensions, 1), seed=0).random(DRAWS))[:, :dimensions]
    return (draws - draws.mean(axis=0)) / draws.std(axis=0)


def log_sums(utility: Floats, kind: NDArray[np.intp], spreads: Floats) -> Floats:
    """Each chooser's expected log Σ exp(utility + random term). −inf marks an absent option."""
    top = utility.max(axis=1)
    totals = np.exp(utility - top[:, None]) @ _membership(kind, len(spreads))
    return top + np.log(totals @ _scales(spreads).T).mean(axis=1)


def probabilities(utility: Floats, kind: NDArray[np.intp], spreads: Floats) -> Floats:
    pull, scales = np.exp(utility - utility.max(axis=1, keepdims=True)), _scales(spreads)
    inverse = 1 / (pull @ _membership(kind, len(spreads)) @ scales.T)
    return pull * (inverse @ scales / DRAWS)[:, kind]


def _membership(kind: NDArray[np.intp], kinds: int) -> Floats:
    return np.eye(kinds + 1)[kind]  # FIXED picks the last


def _scales(spreads: Floats) -> Floats:
    return np.column_stack([np.exp(spreads * halton_normals(len(spreads))), np.ones(DRAWS)])


@dataclass(frozen=True)
class Choices:
    """Choosers by alternatives (by features). Parameters are a slope a feature, then spreads."""

    counts: Floats
    available: NDArray[np.bool_]
    features: Floats
    kind: NDArray[np.intp]

    @property
    def kinds(self) -> int:
        return int(self.kind.max()) + 1


def log_likelihood(choices: Choices, parameters: Floats) -> tuple[float, Floats]:
    """Eq. 5.9, and its gradient."""
    slopes, spreads = np.split(parameters, [choices.features.shape[2]])
    scales = np.ascontiguousarray(_scales(spreads).T)
    tilts = scales * np.vstack([halton_normals(len(spreads)).T, np.zeros(DRAWS)])
    kind = choices.kind % len(scales)
    return _sum_over_choosers(
        choices.counts, choices.available, choices.features, kind, slopes, scales, tilts
    )


@kernel
def _sum_over_choosers(
    counts: Floats,
    available: Any,
    features: Floats,
    kind: Any,
    slopes: Floats,
    scales: Floats,
    tilts: Floats,
) -> tuple[float, Floats]:
    """`scales` is exp(spread · draw) by type and draw, and `tilts` its derivative in the spread."""
    count, width = np.uint64(len(slopes)), np.uint64(scales.shape[1])  # unsigned loops vectorize
    value, gradient = 0.0, np.zeros(len(slopes) + len(tilts))
    utility, pull = np.empty(len(kind)), np.empty(len(kind))
    totals, weight, crowding = np.zeros((3, len(scales)))
    inverse, squared = np.empty(scales.shape[1]), np.empty(scales.shape[1])
    for i in range(len(counts)):
        top = -1e300
        for j in range(len(kind)):
            own = 0.0
            for feature in range(count):
                own += features[i, j, feature] * slopes[feature]
            utility[j], top = own, max(top, own) if available[i, j] else top
        for k in range(len(scales)):
            totals[k] = weight[k] = 0.0
        for j in range(len(kind)):
            pull[j] = math.exp(utility[j] - top) if available[i, j] else 0.0
            totals[kind[j]] += pull[j]
            weight[kind[j]] += counts[i, j]
            value += counts[i, j] * (utility[j] - top)
        for draw in range(width):
            inverse[draw] = squared[draw] = 0.0
        for k in range(len(scales)):
            total = totals[k]
            for draw in range(width):
                inverse[draw] += total * scales[k, draw]
        for draw in range(width):
            inverse[draw] = 1 / inverse[draw]
        for k in range(len(scales)):
            if weight[k] > 0:
                share = 0.0
                for draw in range(width):
                    share += inverse[draw] * scales[k, draw]
                value += weight[k] * math.log(share / width)
                weight[k] = own = weight[k] / share
                for draw in range(width):
                    squared[draw] += own * scales[k, draw] * inverse[draw] * inverse[draw]
        for k in range(len(scales)):
            crowd, slope, own, total = 0.0, 0.0, weight[k], totals[k]
            for draw in range(width):
                crowd += squared[draw] * scales[k, draw]
                slope += (own * inverse[draw] - total * squared[draw]) * tilts[k, draw]
            crowding[k] = crowd
            gradient[len(slopes) + k] += slope
        for j in range(len(kind)):
            surprise = counts[i, j] - pull[j] * crowding[kind[j]]
            for feature in range(count):
                gradient[feature] += surprise * features[i, j, feature]
    return value, gradient[:-1]


def _objective(parameters: Floats, choices: Choices) -> tuple[float, Floats]:
    with np.errstate(all="ignore"):
        value, gradient = log_likelihood(choices, parameters)
    if not np.isfinite(value + gradient.sum()):
        return np.inf, np.zeros(len(parameters))
    excess = np.sign(parameters) * (np.abs(parameters) - WIDEST_SPREAD).clip(0)
    excess[: choices.features.shape[2]] = 0
    return _PENALTY * excess @ excess - value, 2 * _PENALTY * excess - gradient


def _axes(parameters: Floats, choices: Choices) -> tuple[Floats, float]:
    """Directions about one standard error long, and the steepest slope along any of them."""
    at, step = _objective(parameters, choices)[1], 1e-6
    moved = [_objective(parameters + shift, choices)[1] for shift in step * np.eye(len(at))]
    hessian = (np.array(moved) - at) / step
    curvatures, directions = np.linalg.eigh((hessian + hessian.T) / 2)
    axes = directions / np.sqrt(np.maximum(np.abs(curvatures), 1.0))
    return axes, float(np.abs(at @ axes).max())


def _climb(choices: Choices, start: Floats, axes: Floats, tolerance: float) -> Floats:
    def objective(steps: Floats) -> tuple[float, Floats]:
        value, gradient = _objective(start + axes @ steps, choices)
        return value, gradient @ axes

    from scipy.optimize import minimize  # slow to import

    found = minimize(objective, np.zeros(len(axes)), jac=True, method="BFGS", tol=tolerance)
    return start + axes @ found.x


@dataclass(frozen=True)
class Optimum:
    """`kept` are the features that vary within choice sets. `axes` are one error long."""

    parameters: Floats
    kept: list[int]
    axes: Floats


def _identified(choices: Choices) -> list[int]:
    there = choices.available[:, :, None]
    values = choices.features * there
    gaps = (values - values.sum(axis=1, keepdims=True) / there.sum(axis=1, keepdims=True)) * there
    flat = gaps.reshape(choices.counts.size, -1)
    return independent_columns(flat.T @ flat, (values**2).sum(axis=(0, 1)) + 1e-3)


def _only(choices: Choices, kept: list[int]) -> Choices:
    return replace(choices, features=np.ascontiguousarray(choices.features[:, :, kept]))


def maximize(choices: Choices) -> Optimum:
    """The first feature is distance, which must be identified."""
    if (kept := _identified(choices))[:1] != [0]:
        raise UnavailableError(
            "These choices do not vary in distance, so they cannot measure its cost."
        )
    choices = _only(choices, kept)
    plain, zeros = replace(choices, kind=np.full(len(choices.kind), FIXED)), np.zeros(len(kept))
    slopes = _climb(plain, zeros, _axes(zeros, plain)[0], 0.1)
    parameters = np.append(slopes, np.full(choices.kinds, 0.5))
    for _ in range(6):
        axes, steepest = _axes(parameters, choices)
        if steepest < 1e-3:
            return Optimum(parameters, kept, axes)
        parameters = _climb(choices, parameters, axes, 1e-4)
    raise NotConvergedError("The choice model did not converge. It needs more trips.")


def refit(choices: Choices, near: Optimum) -> Floats:
    """The parameters for reweighted data, to a twentieth of a standard error."""
    return _climb(_only(choices, near.kept), near.parameters, near.axes, 0.05)
