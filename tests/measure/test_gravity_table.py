import itertools

import numpy as np
import pytest

from bankaccess.measure.distance import STRAIGHT_LINE, Distance
from bankaccess.measure.gravity_table import gravity_table
from tests import plain


def test_every_cell_equals_brute_force_across_the_date_line():
    random = np.random.default_rng(0)
    lat, lon = random.uniform(51.5, 52.5, 500), (random.uniform(179, 181, 500) + 180) % 360 - 180
    where, weights = (lat[:200], lon[:200], lat[190:], lon[190:]), random.random((3, 310))
    betas, radii = (0, 0.8, 2), (20, 2, 7)
    found = gravity_table(*where, weights, betas, radii)
    for decay, reach, row in itertools.product(range(3), repeat=3):
        expected = plain.gravity(*where, weights[row], betas[decay], radii[reach])
        np.testing.assert_allclose(found[decay, reach, row], expected, 1e-8)


@pytest.mark.parametrize("by_site", [False, True])
def test_any_distance_can_make_the_table_from_its_pairs(dataset, by_site):
    homes, sites = dataset.block_groups, dataset.post_offices
    weights = np.random.default_rng(0).random((2, len(homes if by_site else sites)))
    asked = homes, sites, weights, (0.5, 1), (3, 10), by_site
    np.testing.assert_allclose(
        Distance.table(STRAIGHT_LINE, *asked), STRAIGHT_LINE.table(*asked), 1e-5
    )
