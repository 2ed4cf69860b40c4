import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bankaccess.measure.pairs import find_pairs, locate
from bankaccess.topics.estimation.model import moments, privacy
from bankaccess.topics.estimation.model.likelihood import evaluate
from tests import plain
from tests.measure.test_gravity import cloud
from tests.topics.estimation.conftest import long_form, town


@given(st.integers(0, 999), st.sampled_from([-87, 180]), st.floats(2, 30))
def test_stored_pairs_equal_brute_force(seed, lon, radius):
    rng = np.random.default_rng(seed)
    points = *cloud(rng, 30, 52, lon, 0.4), *cloud(rng, 20, 52, lon, 0.4)
    pairs, miles = find_pairs(*points, radius), plain.haversine(*points)
    at = locate(pairs, *np.indices(miles.shape).reshape(2, -1)).reshape(miles.shape)
    assert ((at >= 0) == (miles <= radius)).all()
    assert len(pairs.site) == (miles <= radius).sum()
    np.testing.assert_allclose(np.exp(pairs.log_miles[at[at >= 0]]), miles[at >= 0].clip(0.1), 1e-6)


@given(st.sampled_from([0, 4, 5, 9, 60]), st.floats(-8, 4.5))
def test_the_exact_terms_equal_the_long_sum_and_its_differences(value, log_mean):
    low, mid, high = np.log(
        plain.chance_published(np.full(3, value), np.exp(log_mean + np.array([-1e-3, 0, 1e-3])))
    )
    if value:
        found = privacy.published_term(float(value), log_mean, np.empty(400))
        assert found[2] == pytest.approx(-(high - 2 * mid + low) / 1e-6, rel=1e-3, abs=1e-4)
    else:
        found = privacy.log_chance_hidden(np.array(log_mean))
    assert found[0] == pytest.approx(mid, abs=1e-8)
    assert found[1] == pytest.approx((high - low) / 2e-3, rel=1e-4, abs=1e-4)


def test_the_formula_describes_the_masking_rule():
    rng = np.random.default_rng(0)
    published = privacy.mask(rng.poisson(2.5, 400_000), rng).astype(int)
    values = np.array([0, 4, 5, 6, 7])
    shares = np.bincount(published)[values] / len(published)
    np.testing.assert_allclose(shares, plain.chance_published(values, 2.5), atol=0.002)
    assert not np.isin(published, [1, 2, 3]).any()


@pytest.mark.parametrize("family", ["masked", "poisson"])
def test_one_pass_equals_a_plain_sum(family):
    _, truth, problem = town(1)
    origin, site, x, counts = long_form(problem)

    def terms(shift):
        log_mean = truth.origin[origin] + truth.site[site] + truth.slopes[0] * x + shift
        if family == "poisson":
            return counts * log_mean - np.exp(log_mean)
        return np.log(plain.chance_published(counts, np.exp(log_mean)))

    sums, score = (
        evaluate(problem, family, truth, for_errors=True),
        (terms(1e-4) - terms(-1e-4)) / 2e-4,
    )
    assert sums.value == pytest.approx(terms(0).sum())
    np.testing.assert_allclose(sums.by_site[:, 0], np.bincount(site, score), atol=1e-4)
    np.testing.assert_allclose(sums.by_origin[:, 0], np.bincount(origin, score), atol=1e-4)
    assert sums.slope_score[0] == pytest.approx(score @ x, abs=1e-3)
    bend = -(terms(1e-3) - 2 * terms(0) + terms(-1e-3)) / 1e-6
    np.testing.assert_allclose(sums.curvature, bend, rtol=1e-3, atol=1e-4)


def plain_moments(counts, x):
    def slope(rows):
        return np.polyfit(x[rows], np.log(counts[rows]), 1)[0]

    zero, four = counts == 0, counts == 4
    return [
        counts.mean(),
        counts.var(),
        zero.mean(),
        four.mean(),
        slope(~zero),
        slope(counts > 4),
        x[zero].mean(),
        x[four].mean(),
    ]


def test_moments_of_the_data_and_of_the_fixed_draws_equal_plain_ones():
    _, truth, problem = town(2)
    origin, site, x, counts = long_form(problem)
    pairs, extent = problem.pairs, moments.extent(problem.pairs)
    assert moments.moments(moments.observed(problem).sum(axis=0), extent) == pytest.approx(
        plain_moments(counts, x)
    )

    draws = np.array([[moments.uniform(pair, k) for k in range(20)] for pair in range(len(x))])
    assert stats.kstest(draws.ravel(), "uniform").pvalue > 0.01
    mean = np.exp(truth.origin[origin] + truth.site[site] + truth.slopes[0] * x)
    true_counts = stats.poisson.ppf(draws[:, ::2], mean[:, None])
    noisy = np.floor(true_counts + stats.laplace.ppf(draws[:, 1::2], scale=10 / 9))
    published = np.where((true_counts > 0) & (noisy >= 2), noisy.clip(4), 0)
    tallies, by_site, _ = moments.simulated(pairs, moments.luckiest_draws(len(x)), truth)
    assert moments.moments(tallies.sum(axis=0), extent) == pytest.approx(
        plain_moments(published.ravel(), x.repeat(10))
    )
    np.testing.assert_allclose(by_site, np.bincount(site, published.mean(axis=1)))
