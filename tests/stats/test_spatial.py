import numpy as np
import pytest

from bankaccess.stats import lags, regression, spatial
from tests import plain


def town(random, count=500, lat=41.8, lon=-87.7):
    spread = random.choice([0.02, 0.08], (count, 1)) * random.normal(size=(count, 2))
    return lat + spread[:, 0], (lon + spread[:, 1] + 180) % 360 - 180


@pytest.mark.parametrize("where", [(41.8, -87.7), (21.3, -157.8), (52, 179.99)])
def test_the_lag_sums_equal_sums_over_every_pair(where):
    random = np.random.default_rng(0)
    lat, lon = np.hstack([town(random, 400, *where), town(random, 100, 30, -80)])
    miles, weights = plain.haversine(lat, lon, lat, lon), random.uniform(1, 3, 500)
    scores = np.column_stack([random.normal(size=500), np.sin(lat * 30)])
    field = np.sin(lat * 20) + 0.2 * random.normal(size=500)
    found = lags.lag_sums(lat, lon, weights, scores, field[:, None])
    for scale, products in zip(lags.SCALES, found.products[1:], strict=True):
        kernel = np.exp(-0.5 * (miles / scale) ** 2)
        np.testing.assert_allclose(products, np.diag(scores.T @ kernel @ scores), 0.06)
    halves, pair_weights = np.subtract.outer(field, field) ** 2 / 2, np.outer(weights, weights)
    compared = (found.pairs > 2000) & (found.squared_miles < 64)
    assert compared.sum() > 5
    for squared, half in zip(
        found.squared_miles[compared], found.semivariance[compared, 0], strict=True
    ):
        near = np.abs(np.log2(np.maximum(miles, 1e-9) / squared**0.5)) < 1 / 6
        assert half == pytest.approx(np.average(halves[near], weights=pair_weights[near]), rel=0.2)


def test_a_smooth_placebo_is_seldom_clear_and_a_planted_slope_is_covered():
    """A hard case: the town is a few scales wide, and its access is one hill of the same width."""
    random = np.random.default_rng(1)
    lat, lon = town(random)
    miles, weights = plain.haversine(lat, lon, lat, lon), random.uniform(1, 3, 500)
    root = np.linalg.cholesky(np.exp(-0.5 * (miles / 2.35) ** 2) + 0.01 * np.eye(500))
    noise, none, each = (
        np.log((np.maximum(miles, 0.1)[:, :40] ** -0.8).sum(1)),
        np.zeros(500, int),
        np.arange(500),
    )
    missed = missed_if_independent = 0
    for x in (root @ random.normal(size=(500, 300))).T[:, :, None]:
        fit = regression.fit(0.3 * x + noise[:, None], x, weights, none, none, each)
        se, freedom = spatial.errors(
            lat, lon, weights, x, fit.influence, weights[:, None] * fit.residuals
        )
        missed += abs(fit.estimate[0, 0] - 0.3) > regression.critical(freedom[0]) * se[0, 0]
        missed_if_independent += abs(fit.estimate[0, 0] - 0.3) > 1.96 * fit.se[0, 0]
    assert 5 <= missed <= 45
    assert missed_if_independent > 150


def test_points_far_apart_get_the_usual_error():
    random = np.random.default_rng(2)
    lat, lon = (axis.ravel() for axis in np.meshgrid(np.arange(30.0, 48), np.arange(-120.0, -80)))
    x, y = random.normal(size=(2, len(lat), 1))
    ones, none = np.ones(len(lat)), np.zeros(len(lat), int)
    fit = regression.fit(y, x, ones, none, none, np.arange(len(lat)))
    se, _ = spatial.errors(lat, lon, ones, x, fit.influence, fit.residuals)
    assert se[0, 0] == pytest.approx(fit.residuals.std() / x.std() / len(lat) ** 0.5, rel=0.01)
