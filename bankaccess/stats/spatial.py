"""Standard errors that allow for neighboring places being alike.

The regressor is taken as the random thing. Its variogram is fitted as a nugget plus Gaussian
kernels, which gives its covariance Σ. With e the weighted residuals and x̃ the regressor net of the
controls, the coefficient's variance is then e′Σe / (x̃′Wx̃)², inflated as in HC3 for what fitting
x̃ took out of e. A place only a few kernels wide holds few independent looks at x̃, and so gets few
degrees of freedom.
"""

import numpy as np

from bankaccess.base.sphere import Floats
from bankaccess.stats.lags import SCALES, LagSums, lag_sums

_ENOUGH_PAIRS = 200  # a lag with more is trusted no more, or the long ones would decide alone
FEWEST_LOOKS = 2


def covariance(sums: LagSums, field: int, variance: float) -> Floats:
    """The variance of the field's nugget and of each kernel, by non-negative least squares."""
    from scipy.optimize import nnls

    seen = sums.semivariance[:, field]
    if not (seen > 0).any():  # no two points are near each other
        return np.array([variance, *0 * SCALES])
    shapes = 1 - np.exp(-0.5 * sums.squared_miles[:, None] / SCALES**2)
    trust = np.sqrt(np.minimum(sums.pairs, _ENOUGH_PAIRS))
    design = np.column_stack([np.ones(len(seen)), shapes]) * trust[:, None]
    return nnls(design, seen * trust, maxiter=1000)[0]


def errors(
    lat: Floats, lon: Floats, weights: Floats, x: Floats, influence: Floats, scores: Floats
) -> tuple[Floats, Floats]:
    """Standard errors by regressor and outcome, and each regressor's degrees of freedom.

    A row is one point. `influence` is Wx̃ / x̃′Wx̃ for each regressor, and `scores` is e for each
    outcome.
    """
    sums, count = lag_sums(lat, lon, weights, np.hstack([influence, scores]), x), x.shape[1]
    inverse_spread = (influence**2).T @ (1 / weights)
    parts = [covariance(sums, at, 1 / (inverse_spread[at] * weights.sum())) for at in range(count)]
    forms = np.array(parts) @ sums.products
    looks = np.maximum(1 / np.maximum(np.diag(forms), 1 / len(lat)), FEWEST_LOOKS)
    variance = forms[:, count:] * ((inverse_spread * looks / (looks - 1)) ** 2)[:, None]
    return np.sqrt(variance), looks - 1
