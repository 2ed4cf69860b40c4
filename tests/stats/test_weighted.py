import numpy as np
import pytest

from bankaccess.stats.weighted import Ranked


@pytest.mark.parametrize("count", [1, 50, 30_000])
@pytest.mark.parametrize("kind", ["smooth", "tied", "mostly missing", "infinite"])
def test_quantiles_equal_numpys(count, kind):
    random = np.random.default_rng(count)
    values, weights = random.lognormal(size=count), random.integers(0, 4, count).astype(float)
    odd = random.random(count) < 0.9
    values = {
        "smooth": values,
        "tied": np.where(odd, 0, values.round()),
        "mostly missing": np.where(odd, np.nan, values),
        "infinite": np.where(odd, values, np.inf),
    }[kind]
    values[0], weights[0] = 1, 1
    known, shares = ~np.isnan(values), [0.001, 0.25, 0.5, 0.93, 1]
    expected = np.quantile(values[known], shares, weights=weights[known], method="inverted_cdf")
    np.testing.assert_array_equal(Ranked(values).quantiles(weights, shares), expected)
    assert np.isnan(Ranked(values).median(0 * weights))
