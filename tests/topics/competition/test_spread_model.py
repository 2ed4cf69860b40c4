from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bankaccess as ba
from bankaccess.topics.competition.model import equilibrium, risk
from bankaccess.topics.competition.model.equilibrium import Assumptions

COUNTIES, BANKS = 12, 6
CASES = [Assumptions(), Assumptions(12, 1.2, 0.3, 1), Assumptions(1.6, 1.5, 5, 0)]


def history(rng):
    return pd.DataFrame(rng.lognormal(10, 0.2, (COUNTIES - 2, 7)))


def observed(seed):
    rng = np.random.default_rng(seed)
    present = rng.random((BANKS, COUNTIES)) < 0.5
    present[np.arange(COUNTIES) % BANKS, np.arange(COUNTIES)] = present[:2, 0] = True
    owner, county = np.nonzero(present)
    deposits, spreads = rng.lognormal(18, 2, len(owner)), rng.uniform(1, 3, len(owner))
    shocks = risk.shocks(history(rng), pd.RangeIndex(COUNTIES))
    return equilibrium.Observed(
        owner, county, deposits, spreads, rng.lognormal(18, 1, BANKS), shocks
    )


def test_markups_reach_their_limits():
    assert equilibrium.markup(np.array([0, 1]), Assumptions(5, 3)) == pytest.approx([5 / 4, 3 / 2])


@pytest.mark.parametrize("values", [{"eta": 2, "theta": 3}, {"theta": 1}, {"gamma": np.nan}])
def test_impossible_assumptions_are_refused(values):
    with pytest.raises(ba.InputError):
        Assumptions(**values)


def test_the_factors_are_the_covariances_over_means():
    table = history(np.random.default_rng(0))
    relative = (table / table.sum()).to_numpy()
    means = relative.mean(axis=1)
    factors = risk.shocks(table, table.index).factors
    assert factors @ factors.T == pytest.approx(np.cov(relative, ddof=0) / np.outer(means, means))


@pytest.mark.parametrize("seed", range(3))
def test_the_risk_premium_matches_the_dense_sum_even_after_a_merger(seed):
    data = equilibrium.calibrate(observed(seed), Assumptions()).merged(0, 1).data
    dense = data.shocks.factors @ data.shocks.factors.T + np.diag(data.shocks.own)
    expected = []
    for owner, county in zip(data.owner, data.county, strict=True):
        its = data.owner == owner
        lending = data.deposits[its].sum() + data.other_funds[owner]
        expected.append(data.deposits[its] @ dense[county, data.county[its]] / lending)
    assert data.risk_premium(data.deposits) == pytest.approx(expected)


def test_only_imperfect_correlation_gives_a_gain():
    data = observed(0)
    rows = data.owner, data.county, data.deposits

    def gain(shocks):
        return 1 - risk.covariance_with_owner(shocks, *rows) / risk.if_perfectly_correlated(
            shocks, *rows
        )

    lockstep = np.outer(np.linspace(0.5, 2, COUNTIES), [0.1, -0.2, 0.1])
    assert gain(replace(data.shocks, factors=lockstep, own=np.zeros(COUNTIES))) == pytest.approx(0)
    assert (gain(data.shocks) > 0).all()


@pytest.mark.parametrize("assumed", CASES)
@pytest.mark.parametrize("seed", range(3))
def test_calibrating_and_solving_returns_the_data(seed, assumed):
    data = observed(seed)
    economy = equilibrium.calibrate(data, assumed)
    spreads = equilibrium.solve(economy, np.full(len(data.owner), 2.0))
    assert spreads == pytest.approx(data.spreads, abs=1e-6)
    assert economy.demand(spreads)[0] == pytest.approx(data.deposits, rel=1e-6)


def test_no_merged_bank_gains_by_moving_a_spread():
    """Costs are flat, and with γ = 1/θ, the national index drops out."""
    data = observed(1)
    economy = equilibrium.calibrate(data, Assumptions(theta=2, gamma=0.5, curvature=0)).merged(0, 1)
    spreads, its = equilibrium.solve(economy, data.spreads), economy.data.owner == 0

    def profit(trial):
        return ((trial - economy.flat) * economy.demand(trial)[0])[its].sum()

    assert (spreads > data.spreads)[its & (data.county == 0)].all()
    for row in np.flatnonzero(its):
        for factor in (0.99, 1.01):
            assert profit(spreads * np.where(np.arange(len(its)) == row, factor, 1)) < profit(
                spreads
            )


@pytest.mark.parametrize("assumed", CASES)
def test_the_first_order_result_matches_the_solver_for_small_changes(assumed):
    data = observed(2)
    before = equilibrium.calibrate(data, assumed)
    nudge = 1 + 1e-4 * np.random.default_rng(0).normal(size=len(data.owner))
    after = replace(before, flat=before.flat * nudge, steep=before.steep * nudge)
    spreads = equilibrium.solve(after, data.spreads)
    by_county, deposits = equilibrium.first_order(before, np.log(spreads / data.spreads))
    exact = np.log(after.demand(spreads)[0] / data.deposits)
    assert np.abs(deposits - exact).max() < 0.01 * np.abs(exact).max()
    pulls = [
        np.bincount(data.county, before.appeal * s ** (1 - assumed.eta))
        for s in (spreads, data.spreads)
    ]
    exact = np.log(pulls[0] / pulls[1]) / (1 - assumed.eta)
    assert np.abs(by_county - exact).max() < 0.01 * np.abs(exact).max()
