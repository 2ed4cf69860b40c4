"""Weighted and two-stage least squares, with fixed effects and clustered errors.

The largest set of effects is swept out by demeaning and the rest enter as dummies, which is exact
and needs no iteration. It stands in for pyfixest, whose first fit takes five seconds to import.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bankaccess.base.sphere import Floats

Codes = NDArray[np.intp]
WEAK_F = 10.0  # a first stage below this is weak
# A column is collinear when this little of its sum of squares is left to it.
_COLLINEAR = 1e-10


@dataclass(frozen=True)
class Fit:
    """Rows are regressors and columns outcomes. A regressor with no variation of its own is NaN.

    `influence` has a column for each regressor: how far each row's outcome moves its estimate.
    """

    estimate: Floats
    se: Floats
    residuals: Floats
    critical_value: float | Floats
    residual_df: int
    clusters: int
    influence: Floats


def demean(columns: Floats, group: Codes, weights: Floats) -> Floats:
    totals, centered = np.bincount(group, weights), np.array(columns, float, order="F")
    for column in centered.T:
        column -= (np.bincount(group, weights * column) / totals)[group]
    return centered


def independent_columns(gram: Floats, scale: Floats) -> list[int]:
    """The columns, in order, that those before them do not explain."""
    left, kept = gram.copy(), []
    for column in range(len(gram)):
        if left[column, column] > _COLLINEAR * scale[column]:
            kept.append(column)
            left -= np.outer(left[:, column], left[column]) / left[column, column]
    return kept


def _design(
    x: Floats, weights: Floats, absorbed: Codes, dummies: Codes
) -> tuple[Floats, list[int]]:
    raw = np.vstack([dummies == np.arange(dummies.max() + 1)[:, None], x.T]).T
    design = demean(raw, absorbed, weights)
    scale: Floats = np.append(np.bincount(dummies, weights), weights @ x**2)
    kept = independent_columns(design.T @ (design * weights[:, None]), scale)
    return design.T[kept].T, [column - (dummies.max() + 1) for column in kept]


def fit(
    y: Floats, x: Floats, weights: Floats, absorbed: Codes, dummies: Codes, cluster: Codes
) -> Fit:
    """Each column of `y` on `x` and two sets of effects. Codes run from 0 with no gaps.

    Errors have the usual small-sample factor G/(G−1) · (N−1)/(N−K), with every effect in K, and
    the 95% critical value is Student's with G − 1 degrees of freedom.
    """
    design, positions = _design(x, weights, absorbed, dummies)
    outcomes = demean(y, absorbed, weights)
    weighted = design * weights[:, None]
    bread = np.linalg.inv(design.T @ weighted)
    coefficients = bread @ (weighted.T @ outcomes)
    residuals = outcomes - (coefficients.T @ design.T).T

    residual_df = len(y) - len(positions) - (int(absorbed.max()) + 1)
    is_shown = np.array(positions) >= 0
    shown = np.array(positions, int)[is_shown]
    estimate = np.full((x.shape[1], y.shape[1]), np.nan)
    influence = np.full((x.shape[1], len(y)), np.nan)
    estimate[shown], influence[shown] = coefficients[is_shown], bread[is_shown] @ weighted.T
    se, critical_value = clustered_errors(influence.T, residuals, cluster, residual_df)
    return Fit(
        estimate, se, residuals, critical_value, residual_df, int(cluster.max()) + 1, influence.T
    )


def clustered_errors(
    influence: Floats, residuals: Floats, cluster: Codes, residual_df: int
) -> tuple[Floats, float]:
    """By regressor and outcome, with their 95% critical value."""
    clusters = int(cluster.max()) + 1
    factor = clusters / max(clusters - 1, 1) * (len(cluster) - 1) / max(residual_df, 1)
    squares = [
        [np.square(np.bincount(cluster, column * residual)).sum() for residual in residuals.T]
        for column in influence.T
    ]
    return np.sqrt(factor * np.array(squares)), float(critical(max(clusters - 1, 1)))


def critical(degrees_of_freedom: float | Floats) -> Any:
    """Student's t for a 95% interval."""
    from scipy.special import stdtrit

    return stdtrit(degrees_of_freedom, 0.975)


@dataclass(frozen=True)
class TwoStage:
    estimate: Floats
    se: Floats
    first_stage_f: float


def two_stage(
    y: Floats, x: Floats, z: Floats, absorbed: Codes, dummies: Codes, cluster: Codes
) -> TwoStage:
    """Unweighted, with `z` as instruments for the first column of `x`; with none, least squares.

    The absorbed groups must lie within clusters, so K in the small-sample factor leaves them out.
    The first stage's F is clustered too.
    """
    ones, skipped = np.ones(len(y)), int(z.shape[1] > 0)
    known = x.shape[1] - skipped
    instruments, columns = _design(np.column_stack([x[:, skipped:], z]), ones, absorbed, dummies)
    is_excluded = np.array(columns) >= known
    y, first = demean(np.column_stack([y, x[:, 0]]), absorbed, ones).T
    design = fitted = instruments[:, ~is_excluded]
    positions, strength = (
        [column + skipped * (column >= 0) for column in columns if column < known],
        0.0,
    )
    if is_excluded.any() and first @ first > _COLLINEAR:
        slopes, variance = _clustered(instruments, instruments, first, cluster)
        own = slopes[is_excluded]
        strength = own @ np.linalg.pinv(variance[np.ix_(is_excluded, is_excluded)]) @ own / len(own)
        design, fitted = (np.column_stack([design, each]) for each in (first, instruments @ slopes))
        positions.append(0)
    slopes, variance = _clustered(fitted, design, y, cluster)
    estimate, se = np.full((2, x.shape[1]), np.nan)
    is_shown = np.array(positions) >= 0
    shown = np.array(positions, int)[is_shown]
    estimate[shown], se[shown] = slopes[is_shown], np.sqrt(np.diag(variance))[is_shown]
    return TwoStage(estimate, se, float(strength))


def _clustered(fitted: Floats, design: Floats, y: Floats, cluster: Codes) -> tuple[Floats, Floats]:
    bread = np.linalg.pinv(fitted.T @ design)
    slopes = bread @ (fitted.T @ y)
    residuals, (count, width) = y - design @ slopes, design.shape
    scores = np.array([np.bincount(cluster, column * residuals) for column in fitted.T]).T @ bread.T
    factor = len(scores) / max(len(scores) - 1, 1) * (count - 1) / max(count - width, 1)
    return slopes, factor * scores.T @ scores
