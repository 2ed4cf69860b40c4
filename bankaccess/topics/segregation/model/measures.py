"""Indices of segregation, for many areas at once.

Each takes a row for each unit (a branch or a tract) and a column for each group. An area's units
are consecutive, and begin at its entry in `starts`. An index that is not defined is NaN.
"""

from math import comb

import numpy as np
from numpy.typing import NDArray

from bankaccess.base.sphere import Floats

POLYNOMIAL_ORDER = 4
Starts = NDArray[np.intp]


def _over(part: Floats, whole: Floats) -> Floats:
    return np.divide(
        part, whole, out=np.full(np.broadcast(part, whole).shape, np.nan), where=whole > 0
    )


def _x_log_x(x: Floats) -> Floats:
    return x * np.log(np.maximum(x, 1e-300))


def _diversity(counts: Floats) -> Floats:
    """People times entropy, over the groups of the last axis."""
    return _x_log_x(counts.sum(axis=-1)) - _x_log_x(counts).sum(axis=-1)


def dissimilarity(counts: Floats, starts: Starts) -> Floats:
    """The share of the first group that would have to move to be spread like the rest."""
    both = np.column_stack([counts[:, 0], counts[:, 1:].sum(axis=1)])
    totals = np.repeat(np.add.reduceat(both, starts), np.diff(starts, append=len(both)), axis=0)
    group, rest = _over(both, totals).T
    return np.add.reduceat(np.abs(group - rest), starts) / 2


def entropy_index(counts: Floats, starts: Starts) -> Floats:
    """Theil's H: the share of the whole's diversity that is lost within units."""
    totals = np.add.reduceat(counts, starts)
    overall = _diversity(totals)
    overall = np.where(overall < 1e-12 * totals.sum(axis=-1), 0, overall)
    return 1 - _over(np.add.reduceat(_diversity(counts), starts), overall)


def polynomial_weight(power: int) -> float:
    """2 ∫ E(p) pᵐ dp, with entropy E in natural logs: 1, 1/2, 11/36, 5/24, 137/900."""
    series = sum(
        (-1) ** (power - n) * comb(power, n) / (power - n + 2) ** 2 for n in range(power + 1)
    )
    return float(2 / (2 + power) ** 2 + 2 * series)


def rank_order_index(bins: Floats, starts: Starts) -> Floats:
    """Reardon's index: H at each income threshold, smoothed and averaged over ranks."""
    below = bins.cumsum(axis=1)
    splits = np.moveaxis(
        np.stack([below[:, :-1], np.maximum(below[:, -1:] - below[:, :-1], 0)]), 0, -1
    )
    index, totals = entropy_index(splits, starts), np.add.reduceat(below, starts)
    known = np.isfinite(index)
    rank = np.where(known, _over(totals[:, :-1], totals[:, -1:]), 0)
    distinct = (known & (np.diff(rank, prepend=0) != 0)).sum(axis=1)
    weight = -_x_log_x(rank) - _x_log_x(1 - rank)
    powers = np.arange(POLYNOMIAL_ORDER + 1)
    fitting = np.linalg.pinv(weight[..., None] * rank[..., None] ** powers)
    curve = np.einsum("apt,at->ap", fitting, np.nan_to_num(index) * weight)
    found = curve @ [polynomial_weight(int(power)) for power in powers]
    return np.where(distinct > POLYNOMIAL_ORDER, found, np.nan)
