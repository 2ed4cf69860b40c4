"""Income quartiles within a place, and the spread of incomes within an area."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bankaccess.base.census import INCOME_BIN_EDGES
from bankaccess.base.sphere import Floats
from bankaccess.stats.weighted import equal_weight_bins

QUARTILES = ("Poorest quarter", "Second quarter", "Third quarter", "Richest quarter")
BIN_COLUMNS = [f"income_bin_{edge}k" for edge in INCOME_BIN_EDGES]
ASSUMED_SPREAD = 0.8  # of log household income within an area, where no bins say otherwise


def has_bins(homes: pd.DataFrame) -> bool:
    return BIN_COLUMNS[0] in homes


def lognormal_bins(medians: Floats, cuts: Sequence[int]) -> Floats:
    """The assumed share of households between these cuts, in thousands of dollars."""
    from scipy.special import ndtr

    below = ndtr(np.log(1000 * np.array(cuts) / medians[:, None]) / ASSUMED_SPREAD)
    return np.diff(below, prepend=0, append=1)


def quartiles(homes: pd.DataFrame) -> NDArray[np.intp]:
    """0 to 3 by median income, with equally many residents in each; −1 where it is not known."""
    if "income" not in homes:
        return np.full(len(homes), -1)
    return equal_weight_bins(homes["income"].to_numpy(), homes["population"].to_numpy(float), 4)


def residents(homes: pd.DataFrame, by_household: bool = False) -> Floats:
    """A column for each quartile: how many of each block group's residents are in it.

    `by_household` uses the income bins where there are any, and splits a bin that spans a cut.
    """
    people = homes["population"].to_numpy(float)[:, None]
    if not (by_household and has_bins(homes)):
        return people * (quartiles(homes)[:, None] == np.arange(4))
    in_bin = people * homes[BIN_COLUMNS].fillna(0).to_numpy()
    upper = np.cumsum(in_bin.sum(axis=0))[:, None] / max(in_bin.sum(), 1)
    lower, cuts = np.vstack([0, upper[:-1]]), np.arange(5) / 4
    overlap = (np.minimum(upper, cuts[1:]) - np.maximum(lower, cuts[:-1])).clip(0)
    return in_bin @ (overlap / np.maximum(upper - lower, 1e-12))
