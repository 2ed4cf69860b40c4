"""Values computed independently from the same public files, without coordinate repair."""

import numpy as np
import pytest

import bankaccess as ba
from bankaccess.measure.selection import select
from tests import plain

BASE = ba.Scenario(year=2018)


def test_counts_distances_and_access(national):
    table = ba.access(national, BASE)
    assert len(table) == 217_740
    branches = national.branches.query("year == 2018 and counted")
    assert len(branches) == pytest.approx(84_440, abs=79)  # 79 lack a coordinate
    assert table["nearest_miles"].median() == pytest.approx(0.744, abs=0.002)
    assert table.query("ruca == 1")["nearest_miles"].median() == pytest.approx(0.626, abs=0.002)
    without = table.query("access == 0")
    assert (len(without), without.population.sum()) == pytest.approx((2551, 2.71e6), rel=0.005)
    assert table["access"].median() == pytest.approx(38.3, abs=0.1)

    some = table.sample(200, random_state=0)
    weights = plain.deposit_quality(branches.deposits)
    expected = plain.gravity(some.lat, some.lon, branches.lat, branches.lon, weights)
    np.testing.assert_allclose(some["access"], expected, 1e-8)


@pytest.mark.parametrize(
    ("level", "weight", "rise"), [("low", 0.258, 0.03), ("median", 1, 0.13), ("high", 3.247, 0.42)]
)
def test_postal_levels(national, level, weight, rise):
    scenario = ba.Scenario(year=2018, postal=level)
    assert select(national, scenario).quality.postal == pytest.approx(weight, abs=0.001)
    medians = ba.access(national, scenario)[["access", "baseline_access"]].median()
    assert medians.iloc[0] / medians.iloc[1] - 1 == pytest.approx(rise, abs=0.005)


@pytest.mark.parametrize(
    ("model", "cores", "expected"),
    [
        ("deposits", False, [-0.222, -0.140, 1.111, 0.061]),
        ("equal", False, [-0.172, -0.079, 0.885, 0.124]),
        ("deposits", True, [-0.287, -0.273, 0.933, -0.055]),
    ],
)
def test_gradients(national, model, cores, expected):
    fit = ba.gradients(national, ba.Scenario(year=2018, quality=model), metro_core=cores)
    assert [c.estimate for c in fit.coefficients.values()][:4] == pytest.approx(expected, abs=0.005)
    assert cores or fit.n == pytest.approx(213_817, rel=0.001)


def test_manhattan_is_the_highest_borough_and_staten_island_the_lowest(national):
    medians = ba.access(national, BASE, "New York").groupby("county")["access"].median()
    boroughs = medians[["36005", "36047", "36061", "36081", "36085"]]
    assert (boroughs.idxmax(), boroughs.idxmin()) == ("36061", "36085")
