import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bankaccess.base import kernels, sphere
from bankaccess.measure import gravity
from bankaccess.measure.gravity import gravity_sums
from tests import plain


def cloud(rng, count, lat, lon, spread):
    lons = (lon + rng.uniform(-spread, spread, count) + 180) % 360 - 180
    return np.clip(lat + rng.uniform(-spread, spread, count), -90, 90), lons


@given(
    seed=st.integers(0, 2**32),
    lat=st.sampled_from([0, 21.3, 41.9, 52, 71.3, 89.9, -89.9]),
    lon=st.sampled_from([-87.6, -179.98, 179.98, 180, 0]),
    spread=st.sampled_from([0.002, 0.2, 3]),
    beta=st.floats(0, 3),
    radius=st.floats(2, 60),
)
def test_equals_brute_force_haversine_anywhere_on_earth(seed, lat, lon, spread, beta, radius):
    rng = np.random.default_rng(seed)
    points = *cloud(rng, 80, lat, lon, spread), *cloud(rng, 150, lat, lon, spread)
    rest = rng.lognormal(size=150), beta, radius
    np.testing.assert_allclose(gravity_sums(*points, *rest), plain.gravity(*points, *rest), 1e-8)


def test_many_origins_are_shared_among_threads_without_loss():
    rng = np.random.default_rng(1)
    points = (
        *cloud(rng, 3 * gravity.ORIGINS_PER_CHUNK + 5, 40, -90, 1),
        *cloud(rng, 200, 40, -90, 1),
    )
    rest = np.ones(200), 0.8, 10
    np.testing.assert_allclose(gravity_sums(*points, *rest), plain.gravity(*points, *rest), 1e-8)


def test_worked_example():
    north = 40 + np.array([2, 6, 10.001]) / sphere.MILES_PER_DEGREE
    assert gravity_sums([40], [-90], north, [-90] * 3, [1, 3, 9], 1, 10) == pytest.approx([1])


def test_a_branch_at_zero_distance_counts_as_a_tenth_of_a_mile_away():
    assert gravity_sums([40], [-90], [40], [-90], [2], 0.8, 10) == pytest.approx([2 * 0.1**-0.8])


def test_a_branch_across_the_date_line_is_in_reach():
    miles = plain.haversine([52], [179.95], [52], [-179.95])[0]
    assert gravity_sums([52], [179.95], [52], [-179.95], [1], 1, 10) == pytest.approx(1 / miles)


def test_nothing_to_sum():
    assert gravity_sums([40], [-90], [], [], [], 0.8, 10).tolist() == [0]
    assert gravity_sums([], [], [40], [-90], [1], 0.8, 10).tolist() == []


@given(st.floats(1e-200, 1e200), st.floats(-690, 690))
def test_fast_log_and_exp_match_numpy(positive, power):
    assert gravity.fast_log(positive) == pytest.approx(np.log(positive), abs=1e-10)
    assert gravity.fast_exp(power) == pytest.approx(np.exp(power), rel=1e-10, abs=0)


@pytest.mark.parametrize("rank", [1, 2])
def test_nearest_equals_brute_force_at_the_date_line(rank):
    rng = np.random.default_rng(2)
    homes, sites = cloud(rng, 300, 52, 180, 5), cloud(rng, 20, 52, 180, 5)
    miles, _ = sphere.nearest(sphere.unit_vectors(*homes), sphere.unit_vectors(*sites), rank)
    np.testing.assert_allclose(miles, np.sort(plain.haversine(*homes, *sites))[:, rank - 1])


def test_agrees_with_pysal_access():
    from access import fca

    rng = np.random.default_rng(3)
    homes, sites = cloud(rng, 200, 41.9, -87.7, 0.2), cloud(rng, 80, 41.9, -87.7, 0.2)
    weight = rng.lognormal(size=80)
    costs = pd.DataFrame(plain.haversine(*homes, *sites)).stack().rename("miles")
    theirs = fca.weighted_catchment(
        pd.DataFrame({"quality": weight}),
        costs.rename_axis(["home", "site"]).reset_index(),
        max_cost=10,
        cost_source="site",
        cost_dest="home",
        cost_cost="miles",
        loc_index=True,
        loc_value="quality",
        weight_fn=lambda miles: max(miles, 0.1) ** -0.8,
    )
    ours = gravity_sums(*homes, *sites, weight, 0.8, 10)
    np.testing.assert_allclose(ours, theirs.reindex(range(200), fill_value=0), 1e-8)


def test_viewers_at_once_get_their_own_results_under_the_workqueue_layer():
    script = """
import numpy as np
from concurrent.futures import ThreadPoolExecutor
from bankaccess.measure.gravity import gravity_sums
points = np.random.default_rng(0).uniform(40, 41, (4, 6000))
run = lambda beta: gravity_sums(*points, np.ones(6000), beta, 10)
betas = np.linspace(0.2, 2, 16)
together = list(ThreadPoolExecutor(8).map(run, betas))
assert all((result == run(beta)).all() for result, beta in zip(together, betas))
"""
    environment = os.environ | {"NUMBA_THREADING_LAYER": "workqueue"}
    assert subprocess.run([sys.executable, "-c", script], env=environment).returncode == 0


def test_kernels_compile_where_no_cache_can_be_written():
    namespace = {}
    exec("def double(x): return 2 * x", namespace)  # has no file, so numba has no cache for it
    assert kernels.kernel(namespace["double"])(21) == 42
