import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.optimize import minimize

import bankaccess as ba
from bankaccess.base.errors import NotConvergedError
from bankaccess.measure.pairs import Pairs, find_pairs
from bankaccess.topics.estimation import report
from bankaccess.topics.estimation.model import newton, simulate
from bankaccess.topics.estimation.model.methods import Pool, estimate_decay
from bankaccess.topics.estimation.model.problem import Problem, identified
from tests import plain
from tests.topics.estimation.conftest import long_form, town


def with_dummies(problem):
    origin, site, x, counts = long_form(problem)
    dummies = [pd.get_dummies(origin), pd.get_dummies(site, drop_first=True)]
    return np.column_stack([x, *dummies]).astype(float), counts, origin


def test_ml_finds_the_maximum_that_a_general_optimizer_finds(small):
    design, counts, _ = with_dummies(identified(small)[0])

    def terms(log_mean):
        return np.log(plain.chance_published(counts, np.exp(log_mean.clip(max=4))))

    def misfit(parameters):
        at = design @ parameters
        return -terms(at).sum(), -design.T @ (terms(at + 1e-5) - terms(at - 1e-5)) / 2e-5

    best = minimize(misfit, np.zeros(design.shape[1]), jac=True, method="L-BFGS-B", tol=1e-10)
    assert estimate_decay(small, "ml").beta == pytest.approx(-best.x[0], abs=2e-3)


def test_ppml_and_ols_agree_with_statsmodels(small):
    design, counts, origin = with_dummies(identified(small)[0])
    clustered = {"cov_type": "cluster", "cov_kwds": {"groups": origin, "use_correction": False}}
    poisson = sm.GLM(counts, design, sm.families.Poisson()).fit(**clustered)
    ours = estimate_decay(small, "ppml")
    assert (ours.beta, ours.se) == pytest.approx((-poisson.params[0], poisson.bse[0]), abs=5e-4)
    ols = sm.OLS(np.log(counts[counts > 0]), design[counts > 0]).fit()
    assert estimate_decay(small, "ols").beta == pytest.approx(-ols.params[0], abs=1e-5)


def test_ppml_reproduces_yotovs_trade_coefficients(real_files):
    trade = pd.read_csv(real_files / "gravity" / "yotov_trade.csv.gz").query("exporter != importer")
    origin = trade.groupby(["exporter", "year"]).ngroup()
    trade = trade.assign(
        origin=origin, site=trade.groupby(["importer", "year"]).ngroup()
    ).sort_values("origin")
    x = np.array([np.log(trade.dist), trade.cntg, trade.lang, trade.clny], np.float32)
    starts = np.r_[0, np.bincount(trade.origin).cumsum()]
    pairs = Pairs(starts, trade.site.to_numpy(np.uint32, copy=True), x[0], trade.site.max() + 1)
    at = np.flatnonzero(trade.trade)
    fit = newton.maximize(
        identified(Problem(pairs, x, at, trade.trade.to_numpy()[at]))[0], "poisson"
    )
    np.testing.assert_allclose(
        fit.point.slopes, [-0.840927, 0.437443, 0.247477, -0.222490], atol=1e-4
    )


def test_ml_intervals_cover_the_truth():
    fits = [estimate_decay(town(seed, 600, 80, 0.3, sparsity=1.1)[2], "ml") for seed in range(100)]
    errors = np.array([(fit.beta - 0.8) / fit.se for fit in fits])
    assert (np.abs(errors) < 1.96).mean() >= 0.9
    assert 0.8 < errors.std() < 1.15
    assert np.mean([fit.beta for fit in fits]) == pytest.approx(0.8, abs=0.015)
    assert not any(fit.dispersion.is_excessive for fit in fits)


def test_ml_errors_are_the_sandwich_with_each_pairs_leverage():
    """Against dense matrices and numerical derivatives. Overdispersed, so the sandwich rules."""
    _, truth, problem = town(1, homes=80, sites=12)
    problem = identified(simulate.draw_visits(problem.pairs, truth, np.random.default_rng(0), 2))[0]
    design, counts, origin = with_dummies(problem)
    site, point = long_form(problem)[1], newton.maximize(problem, "masked").point
    at = point.origin[origin] + point.site[site] + point.slopes[0] * design[:, 0]
    low, mid, high = (
        np.log(plain.chance_published(counts, np.exp(at + step))) for step in (-1e-3, 0, 1e-3)
    )
    score, bend = (high - low) / 2e-3, (2 * mid - low - high) / 1e-6
    root = np.sqrt(bend.clip(0))
    solver = np.linalg.pinv(root[:, None] * design[:, 1:])
    x = design[:, 0] - design[:, 1:] @ (solver @ (root * design[:, 0]))
    leverage = (root[:, None] * design[:, 1:] * solver.T).sum(axis=1).clip(max=0.9)
    uncorrected, corrected = (
        np.linalg.norm(np.bincount(origin, score * x / np.sqrt(1 - h))) / (bend @ x**2)
        for h in (0, leverage)
    )
    assert estimate_decay(problem, "ml").se == pytest.approx(corrected, rel=0.03)
    assert corrected > 1.1 * uncorrected


@pytest.mark.parametrize("spread", [0, 2])
def test_overdispersion_is_warned_of_and_the_warning_is_saved(cli, toy, build, tmp_path, spread):
    build(toy)
    data, visits = ("--data", tmp_path / "dataset"), tmp_path / "visits"
    cli("simulate", *data, "-o", visits, "--sparsity", 8, "--overdispersion", spread)
    code, _, messages = cli("estimate", visits, *data, "--save")
    assert code == 0
    assert ("Warning: The counts are overdispersed" in messages) == bool(spread)
    saved = ba.open_dataset(tmp_path / "dataset").estimates
    assert len(report.warnings(saved.notes)) == bool(spread)


@pytest.mark.parametrize("beta", [0.5, 1.2])
def test_recovery_on_real_chicago(national, tmp_path, beta):
    ba.simulate_visits(national, tmp_path, "16980", year=2018, beta=beta)
    exact = ba.estimate(national, tmp_path)
    assert abs(exact.beta - beta) < 3 * exact.se < 0.06
    assert exact.periods["access_correlation"][0] >= 0.98
    assert ba.estimate(national, tmp_path, "msm").beta == pytest.approx(beta, abs=0.05)


def test_msm_recovers_the_decay_and_repeats_exactly():
    problem = town(3, 3000, 300, 0.5, sparsity=2)[2]
    first, second = estimate_decay(problem, "msm"), estimate_decay(problem, "msm")
    assert first.beta == pytest.approx(0.8, abs=0.05)
    assert (first.beta, first.se) == (second.beta, second.se)


def test_unconnected_towns_and_unvisited_places_leave_the_decay_alone():
    (a, b, c, d), _, problem = town(4)
    twice = find_pairs(
        np.r_[a, a, 10], np.r_[b, b + 5, 10], np.r_[c, c, 10], np.r_[d, d + 5, 10], 6
    )
    both = Problem.of(
        twice, np.r_[problem.at, problem.at + len(problem.pairs.site)], np.tile(problem.counts, 2)
    )
    one, two = estimate_decay(problem, "ml"), estimate_decay(both, "ml")
    assert two.groups == 2 * one.groups
    assert (two.beta, two.se) == pytest.approx((one.beta, one.se / 2**0.5), abs=1e-3)


@pytest.mark.parametrize("method", ["ml", "ppml"])
def test_visits_only_to_the_nearest_branch_have_no_finite_estimate(method):
    pairs = town(5)[2].pairs
    origin, _, x, _ = long_form(Problem.of(pairs, np.empty(0, int), np.empty(0)))
    nearest = pd.Series(x).groupby(origin).idxmin().to_numpy()
    with pytest.raises(NotConvergedError):
        estimate_decay(Problem.of(pairs, nearest, np.full(len(nearest), 4.0)), method)


def test_running_out_of_steps_is_not_a_result(small, monkeypatch):
    monkeypatch.setattr(newton, "MOST_STEPS", 1)
    with pytest.raises(NotConvergedError, match="did not converge"):
        estimate_decay(small, "ml")


def test_pooling_the_same_month_twice_gains_no_precision(small):
    fit, pool = estimate_decay(small, "ppml"), Pool(small.pairs.origins)
    for _ in range(2):
        pool.add(fit.beta, fit.se, np.arange(small.pairs.origins), fit.influence)
    assert (pool.beta, pool.se) == pytest.approx((fit.beta, fit.se))
