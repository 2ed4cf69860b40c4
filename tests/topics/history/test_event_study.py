import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.stats import ttest_rel

from bankaccess.base.states import STATES
from bankaccess.sources.county_tables import read_county_tables
from bankaccess.sources.files.blobs import Blob
from bankaccess.topics.history import model as history
from bankaccess.topics.history import report
from benchmarks.event_study import placebo


def panel(seed, effect, counties=500, drift=0.0):
    """Large counties grow faster and lose branches more often, so a plain comparison is biased."""
    rng, years = np.random.default_rng(seed), np.arange(2010, 2018)
    size = rng.normal(size=counties)
    when = np.where(
        rng.random(counties) < 0.2 / (1 + np.exp(-1.5 * size)),
        rng.integers(2013, 2016, counties),
        9999,
    )
    since = years >= when[:, None]
    trend = (0.02 * size + drift * (when < 9999))[:, None] * (years - 2010)
    table = {
        "branches": np.round(20 * np.exp(0.4 * size))[:, None] * np.where(since, 0.7, 1),
        "population": np.exp(10 + size)[:, None] * np.ones(len(years)),
        "jobs": np.exp(8 + trend + effect * since + rng.normal(0, 0.02, since.shape)),
    }
    index = pd.MultiIndex.from_product(
        [[f"17{n:03}" for n in range(1, counties + 1)], years], names=["county", "year"]
    )
    return pd.DataFrame({name: values.ravel() for name, values in table.items()}, index)


@pytest.mark.parametrize("design", history.DESIGNS)
@pytest.mark.parametrize("effect", [0, -0.08])
def test_a_planted_effect_is_recovered_and_none_is_invented(design, effect):
    runs = [history.event_study(panel(seed, effect), "jobs", design=design) for seed in range(30)]
    overall = pd.DataFrame([run.overall for run in runs])
    assert overall["estimate"].mean() == pytest.approx(effect, abs=0.004)
    assert ((overall["low"] < effect) & (effect < overall["high"])).mean() >= 0.9
    # An interval can also cover by being too wide.
    spread = np.sqrt(((overall["estimate"] - effect) ** 2).mean())
    assert 0.8 < (overall["high"] - overall["low"]).mean() / (2 * 1.96 * spread) < 1.5
    by_period = pd.concat(run.effects for run in runs).groupby("period")["estimate"].mean()
    np.testing.assert_allclose(by_period, effect * (by_period.index >= 0), atol=0.006)
    assert all(run.balance["after"].abs().max() < run.balance["before"].abs().max() for run in runs)
    if design == "synthetic":
        assert (np.median([run.placebo_p for run in runs]) < 0.01) == (effect != 0)


def test_a_matched_interval_is_the_paired_t_tests():
    """Each county has a double that keeps its branches, so the pairs are known."""
    rng, years = np.random.default_rng(0), np.arange(2010, 2017)
    size, jobs = np.tile(1.2 ** np.arange(15, 30), 2)[:, None], rng.normal(size=(30, 7))
    lost = (np.arange(30) < 15)[:, None] & (years >= 2013)
    index = pd.MultiIndex.from_product(
        [[f"17{n:03}" for n in range(30)], years], names=["county", "year"]
    )
    table = {"branches": (size * np.where(lost, 0.5, 1)).ravel(), "jobs": jobs.ravel()}
    found = history.event_study(pd.DataFrame(table, index), "jobs", design="nearest")
    change = jobs[:, 3:6].mean(axis=1) - jobs[:, 2]
    theirs = ttest_rel(change[:15], change[15:]).confidence_interval()
    assert (found.overall["low"], found.overall["high"]) == pytest.approx(theirs)
    assert "treat them as independent" in " ".join(report.checks(found, "nearest"))


def test_shocks_that_a_state_shares_are_not_taken_for_an_effect():
    codes = [f"{state.fips}{n:03}" for state in sorted(STATES)[:30] for n in range(25)]
    people = np.random.default_rng(0).lognormal(11, 1, len(codes))
    counties = pd.DataFrame({"population": people}, codes)
    same_state = np.kron(np.eye(30), np.ones((25, 25))) / 5
    found = pd.DataFrame(
        history.event_study(placebo(counties, same_state, seed), "jobs").overall
        for seed in range(40)
    )
    assert ((found["low"] > 0) | (found["high"] < 0)).mean() <= 0.1
    assert 0.7 < found["se"].mean() / found["estimate"].std() < 1.8


def test_a_drift_before_the_event_shows():
    effects = history.event_study(panel(0, 0, drift=-0.03), "jobs").effects.set_index("period")
    assert effects.loc[-3, "low"] > 0


def test_propensity_scores_agree_with_statsmodels():
    rng = np.random.default_rng(0)
    traits = rng.normal(size=(300, 3))
    is_treated = rng.random(300) < 1 / (1 + np.exp(1 - traits[:, 0]))
    theirs = sm.Logit(is_treated, sm.add_constant(traits)).fit(disp=False).predict()
    np.testing.assert_allclose(history.propensity(traits, is_treated), theirs, atol=1e-5)


def test_synthetic_weights_find_an_exact_mix():
    donors = 5 * np.random.default_rng(0).normal(size=(4, 6))
    np.testing.assert_allclose(
        history.synthetic_weights([0.3, 0, 0.7, 0] @ donors, donors), [0.3, 0, 0.7, 0], atol=1e-3
    )


def test_long_and_wide_files_give_the_same_panel(cli, tmp_path):
    table = panel(1, -0.08)
    long = (
        table.reset_index()
        .rename(columns={"county": "FIPS"})
        .to_csv(index=False, sep=";", decimal=",")
    )
    wide = [Blob(f"{name}.csv", table[name].unstack().to_csv().encode()) for name in table]
    for blobs in ([Blob("mine.csv", long.encode())], wide):
        pd.testing.assert_frame_equal(read_county_tables(blobs)[0], table, check_like=True)
    (tmp_path / "mine.csv").write_text(long)
    assert json.loads(cli("history", tmp_path, "--json")[1])["estimate"] == pytest.approx(
        -0.08, abs=0.02
    )


def test_the_real_county_files(cli, real_files):
    result = json.loads(cli("history", real_files / "county", "--json")[1])
    assert result["outcome"] == "median income"
    assert result["treated"] > 100
    assert "2013, 2014" in result["notes"][0]


def test_too_few_years_says_how_to_get_more(cli, toy_folder):
    code, _, messages = cli("history", "--data", toy_folder)
    assert code == 2
    assert "at least three years" in messages
