"""The error of a difference between two weighted means, when clusters share shocks."""

import numpy as np

from bankaccess.base.sphere import Floats


def clustered_variance(
    weights: Floats, residuals: Floats, cluster: np.ndarray
) -> tuple[Floats, float]:
    """For each column of `residuals`, and with the degrees of freedom.

    The weights add up to 1 on one side and −1 on the other. A cluster that holds much of a side
    pulls its mean along, so its residuals are scaled up as a jackknife would.
    """
    totals, shares = np.zeros((cluster.max() + 1, residuals.shape[1])), []
    for side in (weights > 0, weights < 0):
        share = np.bincount(cluster, np.abs(weights) * side)
        scaled = weights * side / np.maximum(1 - share, 0.1)[cluster]
        totals += np.column_stack([np.bincount(cluster, scaled * r) for r in residuals.T])
        shares.append(share)
    effective = 1 / (np.mean(shares, axis=0) ** 2).sum()
    return np.square(totals).sum(axis=0), max(effective - 1, 1.0)
