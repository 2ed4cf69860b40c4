"""Binned scatter plots that agree with the gradient regression."""

import numpy as np
import pandas as pd

from bankaccess.base.cache import cached
from bankaccess.measure.scenario import POSTAL_LEVELS
from bankaccess.measure.selection import Selection
from bankaccess.stats.weighted import equal_weight_bins
from bankaccess.topics.gradients.model.fit import fitted
from bankaccess.topics.gradients.model.specification import TERMS, Specification

BINS = 20


def binned_scatter(selection: Selection, specification: Specification, term: str) -> pd.DataFrame:
    """Mean log access in bins of equal population, raw and with the regression's controls.

    The controlled view plots partial residuals, so its slope is the coefficient and its bins are
    the raw view's. Columns: `controlled`, `x` (dollars or a share), `access` (a geometric mean)
    and `line` (the fit to all block groups).
    """
    level = POSTAL_LEVELS.index(selection.scenario.postal)
    return _binned(selection.baseline, specification)[term, level].copy()


@cached
def _binned(
    baseline: Selection, specification: Specification
) -> dict[tuple[str, int], pd.DataFrame]:
    sample, fit = fitted(baseline.at_every_level, specification)
    rows, outcomes = sample.rows, sample.outcomes
    weights, frames = rows["weight"].to_numpy(float), {}
    for position, term in enumerate(TERMS):
        x = rows[term].to_numpy(float)
        bins = np.unique(equal_weight_bins(x, weights, BINS), return_inverse=True)[1]
        shares = weights / np.bincount(bins, weights)[bins]
        centered = x - np.average(x, weights=weights)
        binned_x, binned_centered = (np.bincount(bins, shares * c) for c in (x, centered))
        for level, y in enumerate(outcomes.T):
            mean, slope = np.average(y, weights=weights), fit.estimate[position, level]
            raw_slope = weights @ (centered * y) / (weights @ centered**2) if np.ptp(x) else np.nan
            adjusted = mean + slope * centered + fit.residuals[:, level]
            frames[term, level] = pd.concat(
                pd.DataFrame(
                    {
                        "controlled": controlled,
                        "x": np.exp(binned_x) if term == "log_income" else binned_x,
                        "access": np.exp(np.bincount(bins, shares * values)),
                        "line": np.exp(mean + rise * binned_centered),
                    }
                )
                for controlled, values, rise in ((False, y, raw_slope), (True, adjusted, slope))
            ).reset_index(drop=True)
    return frames
