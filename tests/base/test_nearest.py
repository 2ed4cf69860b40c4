"""The nearest-site kernel against brute force and SciPy."""

import numpy as np
import pandas as pd
import pytest

from bankaccess.base import kernels, sphere
from bankaccess.base.nearest import nearest_chords


@pytest.mark.parametrize("sites", [0, 1, 2, 16, 17, 33, 700])
@pytest.mark.parametrize("rank", [1, 2, 5])
@pytest.mark.parametrize("layout", ["scattered", "grid", "one spot", "sorted"])
def test_it_equals_brute_force(sites, rank, layout):
    rng = np.random.default_rng(sites)
    origins, there = rng.normal(size=(200, 3)), rng.normal(size=(sites, 3))
    there = {"grid": there.round(), "one spot": there * 0, "sorted": np.sort(there, axis=0)}.get(
        layout, there
    )
    before = there.copy()
    gaps = np.linalg.norm(origins[:, None] - there, axis=2)
    expected = np.sort(np.column_stack([gaps, np.full((200, rank), np.inf)]))[:, rank - 1]
    np.testing.assert_allclose(nearest_chords(origins, there, rank), expected, rtol=1e-14)
    assert (there == before).all()


def test_it_equals_scipy_around_the_globe():
    rng = np.random.default_rng(0)
    origins, sites = (
        pd.DataFrame({"lat": rng.uniform(-90, 90, n), "lon": rng.uniform(-180, 180, n)})
        for n in (20_000, 5000)
    )
    expected, _ = sphere.nearest(*(sphere.unit_vectors(t.lat, t.lon) for t in (origins, sites)), 2)
    np.testing.assert_allclose(sphere.miles_to_nearest(origins, sites, 2), expected, rtol=1e-14)
    assert len(sphere.miles_to_nearest(origins[:0], sites)) == 0


def test_an_unknown_position_is_refused():
    with pytest.raises(ValueError, match="finite"):
        nearest_chords(np.zeros((1, 3)), np.full((40, 3), np.nan), 1)


def test_it_can_be_called_from_the_kernels_own_threads():
    origins, sites = np.zeros((20_000, 3)), np.eye(3)
    found = kernels.each(lambda k: nearest_chords(origins, sites * k, 1).max(), range(1, 41))
    assert found == list(range(1, 41))
