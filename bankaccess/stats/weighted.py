"""Population-weighted summaries."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bankaccess.base.sphere import Floats


def read_only(array: NDArray[np.generic]) -> np.ndarray:
    """Cached arrays are shared among viewers."""
    array.setflags(write=False)
    return array


class Ranked:
    """Values sorted once, for quantiles under many sets of weights."""

    def __init__(self, values: ArrayLike) -> None:
        values = np.asarray(values, float)
        known = np.flatnonzero(~np.isnan(values))
        self._order = known[np.argsort(values[known])]
        self._values = values[self._order]

    def quantiles(self, weights: ArrayLike, shares: ArrayLike) -> Floats:
        """The least values at or below which these shares of the weight lie."""
        running = np.cumsum(np.asarray(weights, float)[self._order])
        if len(running) == 0 or running[-1] <= 0:
            return np.full(np.shape(shares), np.nan)
        return self._values[np.searchsorted(running, np.asarray(shares) * running[-1])]

    def median(self, weights: ArrayLike) -> float:
        return float(self.quantiles(weights, 0.5))


def weighted_median(values: ArrayLike, weights: ArrayLike) -> float:
    return Ranked(values).median(weights)


def equal_weight_bins(values: Floats, weights: Floats, count: int) -> NDArray[np.intp]:
    """Bins 0 to count − 1 of about equal weight. Equal values share a bin; NaN gets −1."""
    cuts = Ranked(values).quantiles(weights, np.arange(1, count) / count)
    return np.where(np.isnan(values), -1, np.searchsorted(cuts, values))


def ratio(part: float, whole: float) -> float:
    return part / whole if whole else float("nan")


def relative_change(before: Floats, after: Floats) -> Floats:
    """after / before − 1. From nothing it is infinite, or NaN if there is still nothing."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return after / before - 1
