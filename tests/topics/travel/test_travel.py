import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.optimize import approx_fprime
from scipy.special import expit, softmax
from statsmodels.discrete.conditional_models import ConditionalLogit

import bankaccess as ba
from bankaccess.measure import incomes
from bankaccess.measure.selection import select
from bankaccess.topics.travel.model import (
    brands,
    fit,
    instruments,
    logit,
    market,
    monte_carlo,
    simulate,
)
from tests import plain

KIND = np.array([0, 0, 1, 1, logit.FIXED])


def random_choices(seed, choosers=60, kind=KIND):
    rng = np.random.default_rng(seed)
    available = rng.random((choosers, len(kind))) < 0.85
    available[:, -2:] = True
    counts = rng.poisson(2, available.shape) * available
    return logit.Choices(counts.astype(float), available, rng.normal(size=(*counts.shape, 3)), kind)


def plain_chances(utility, kind, spreads, draws):
    shocks = np.column_stack([draws * spreads, np.zeros(len(draws))])[:, kind]
    return np.mean([softmax(utility + shock, axis=1) for shock in shocks], axis=0)


@pytest.mark.parametrize("seed", range(4))
def test_the_likelihood_equals_a_plain_average_and_its_gradient_finite_differences(seed):
    choices, parameters = random_choices(seed), np.random.default_rng(seed).normal(size=5)
    utility = np.where(choices.available, choices.features @ parameters[:3], -np.inf)
    chances = plain_chances(utility, KIND, parameters[3:], logit.halton_normals(2))
    value, gradient = logit.log_likelihood(choices, parameters)
    assert value == pytest.approx(choices.counts[chances > 0] @ np.log(chances[chances > 0]))
    assert logit.probabilities(utility, KIND, parameters[3:]) == pytest.approx(chances)
    differences = approx_fprime(parameters, lambda p: logit.log_likelihood(choices, p)[0], 1e-7)
    assert gradient == pytest.approx(differences, rel=1e-4, abs=1e-3)


def test_without_random_coefficients_it_is_statsmodels_conditional_logit():
    rng = np.random.default_rng(1)
    shape = random_choices(1, 300, np.full(4, logit.FIXED))
    utility = shape.features @ [-1, 0.5, 0] + rng.gumbel(size=(300, 4))
    chosen = np.eye(4)[np.where(shape.available, utility, -np.inf).argmax(axis=1)]
    ours = logit.maximize(logit.Choices(chosen, shape.available, shape.features, shape.kind))
    rows = shape.available
    theirs = ConditionalLogit(chosen[rows], shape.features[rows], groups=np.nonzero(rows)[0])
    assert ours.parameters == pytest.approx(theirs.fit(method="newton", disp=0).params, abs=1e-4)


def test_the_control_function_recovers_tastes_that_the_naive_fit_misses():
    """Each chooser's taste for an option is higher where that option is oddly far away."""
    rng, shape = np.random.default_rng(0), (3000, 5)
    z, odd = rng.normal(size=(3000, 4)), rng.normal(size=shape)
    miles, density = 5 + z @ rng.normal(0, 0.6, (4, 5)) + odd, rng.random(shape)
    utility = -0.8 * miles + 0.5 * density + 0.4 * odd
    chances = plain_chances(utility, KIND, np.array([1.2, 0.7]), rng.normal(size=(1500, 2)))
    counts, there = rng.multinomial(60, chances).astype(float), np.ones(shape, bool)
    columns = np.stack([miles, density], axis=2)
    residuals = instruments.first_stage(columns, z, there).residuals
    dummies = np.broadcast_to(np.eye(5)[:, :-1], (*shape, 4))

    def fitted(control):
        features = np.concatenate([columns, control[:, :, None], dummies], axis=2)
        return logit.maximize(logit.Choices(counts, there, features, KIND)).parameters

    found = fitted(residuals)
    assert found[:3] == pytest.approx([-0.8, 0.5, 0.4], abs=0.04)
    assert np.abs(found[-2:]) == pytest.approx([1.2, 0.7], abs=0.2)
    assert fitted(0 * residuals)[0] > -0.68


def test_the_first_stage_is_statsmodels_least_squares():
    rng = np.random.default_rng(2)
    z, columns = rng.dirichlet(np.ones(4), 80), rng.normal(size=(80, 3, 3))
    columns[:, :, 0] += z @ rng.normal(size=(4, 3))
    there = rng.random((80, 3)) < 0.8
    chooser, option = np.nonzero(there)
    bare = np.column_stack([np.eye(3)[option], columns[there][:, 1:]])
    interacted = (np.eye(3)[option][:, :, None] * z[chooser, None, :3]).reshape(len(option), -1)
    full, less = (
        sm.OLS(columns[there][:, 0], x).fit() for x in (np.hstack([bare, interacted]), bare)
    )
    ours = instruments.first_stage(columns, z, there)
    assert ours.residuals[there] == pytest.approx(full.resid, abs=1e-6)
    assert ours.f == pytest.approx(full.compare_f_test(less)[0])
    assert ours.partial_r2 == pytest.approx(1 - full.ssr / less.ssr)


@pytest.mark.parametrize("instrument", instruments.INSTRUMENTS)
def test_instruments_equal_a_plain_count(dataset, instrument):
    homes, center = select(dataset, None, "16980").block_groups, (41.85, -87.8)
    people = homes.population.to_numpy()[:, None] * np.eye(4)[incomes.quartiles(homes)]
    if instrument == "disc":
        out = plain.haversine(homes.lat, homes.lon, [center[0]], [center[1]])[:, 0]
        expected = (out <= out[:, None]) @ people / people.sum(axis=0)
    else:
        near = (plain.haversine(homes.lat, homes.lon, homes.lat, homes.lon) <= 5) @ people
        expected = near / near.sum(axis=1, keepdims=True)
    assert instruments.shares(homes, homes, instrument, center) == pytest.approx(expected)


def test_income_bins_are_split_at_the_quartiles():
    homes = pd.DataFrame(0.0, range(2), incomes.BIN_COLUMNS).assign(population=[300, 100])
    homes.loc[0, "income_bin_0k"] = homes.loc[1, "income_bin_200k"] = 1
    assert incomes.residents(homes, True) == pytest.approx(
        np.array([[100, 100, 100, 0], [0, 0, 0, 100]])
    )


def test_the_center_is_in_the_densest_cluster():
    lat = [40.0, 40.001, 41.0, 41.001, 41.002, 42.0]
    assert instruments.density_peak(pd.DataFrame({"lat": lat, "lon": -88.0})) == (41.001, -88.0)


def test_a_name_goes_to_the_bank_beside_most_of_its_places():
    listed = pd.DataFrame({"lat": [40, 41, 42, 42.0005], "lon": -88.0, "cert": [7, 7, 7, 9]})

    def owners(name, lat):
        return brands.owners(
            pd.DataFrame({"name": name, "lat": lat, "lon": -88.0}), listed
        ).tolist()

    assert owners("Seven", [40, 41, 42.0005]) == [7, 7, 7]  # the last is nearer the rival
    assert owners("", [40, 42.0005, 45]) == [7, 9, 0]
    assert owners("Credit union", [40, 44, 45]) == [0, 0, 0]


def test_simulated_trips_are_recovered_and_the_errors_are_the_right_size(dataset):
    place = select(dataset, None, "16980")
    found, _, truth = simulate.simulated_market(place, trips_each=400)
    fitted = fit.fit(found, 30)
    estimate, error = fitted.distance("control_function")
    assert abs(estimate - np.mean([quartile.distance for quartile in truth])) < 3 * error < 0.1
    assert fitted.distance("naive")[0] > estimate + 3 * error

    def again(seed):
        drawn = simulate.simulated_market(place, trips_each=400, seed=seed)[0]
        return fit.fit(drawn, 0, random_coefficients=False).distance("naive")[0]

    bootstrapped = fit.fit(found, 30, random_coefficients=False).distance("naive")[1]
    # The bootstrap also varies where the homes are, so it may be wider but not narrower.
    assert 0.7 < bootstrapped / np.std([again(seed) for seed in range(10)], ddof=1) < 6


def test_brand_tastes_in_miles_leave_a_chooser_indifferent(dataset):
    fitted = fit.fit(simulate.simulated_market(select(dataset, None, "16980"))[0], 0)
    own, options = fitted.preferences()[0], fitted.market.options
    variety = np.median(options.variety[fitted.market.available[:, -1], -1])
    assert not np.median(options.density)
    miles = fitted.brand_miles(fitted.groups[0], "control_function")[0]
    assert np.array(own.effects) + own.distance * miles == pytest.approx(own.fringe * variety)


def test_the_nation_is_refused(dataset):
    with pytest.raises(ba.UnavailableError, match="metro area"):
        market.studied(select(dataset))


@pytest.fixture(scope="module")
def city():
    return monte_carlo.draw_city(np.random.default_rng(0), 3000)


def test_the_monte_carlos_kernels_equal_plain_ones(city):
    (x, y), grid = city.position[:, ::10].copy(), np.array([2.0, 5.5])
    demand = [[expit(1 - 3 * np.hypot(x - a, y - b)).sum() for b in grid] for a in grid]
    assert monte_carlo.demand_at(x, y, np.ones(300), grid) == pytest.approx(np.array(demand))
    income, gaps = city.income[::10], np.hypot(x - x[:, None], y - y[:, None])
    counts = monte_carlo.ring_counts(x, y, np.searchsorted(income, range(5)), 0.1, 60)
    for ring in (0, 7, 59):
        assert (counts[:, :, ring] == (gaps <= 0.1 * (ring + 1)) @ np.eye(4)[income]).all()


def test_the_monte_carlos_estimates_are_statsmodels_logits(city):
    groups, out = np.eye(4)[city.income], np.hypot(*(city.position - 5))
    discs = (out <= out[:, None]) @ groups / groups.sum(axis=0)
    residuals = sm.OLS(city.distance, np.hstack([groups, discs])).fit().resid
    found = monte_carlo.estimates(city).set_index("method").tau
    for method, more in {"naive": [], "oracle": [city.taste], "disc": [residuals]}.items():
        x = np.column_stack([city.distance, groups, *more])
        theirs = sm.GLM(city.buys, x, sm.families.Binomial()).fit()
        assert found[method] == pytest.approx(-theirs.params[0], abs=1e-4)
    assert len(found["neighbourhood"]) == 60
