import numpy as np
import pytest

from bankaccess.measure.pairs import find_pairs
from bankaccess.topics.estimation.model import simulate


def town(seed, homes=150, sites=25, spread=0.15, sparsity=3, beta=0.8):
    """Random points, their pairs, true parameters and published visits."""
    rng = np.random.default_rng(seed)
    points = *rng.uniform(40, 40 + spread, (2, homes)), *rng.uniform(40, 40 + spread, (2, sites))
    pairs = find_pairs(*points, 6)
    design = simulate.Design(beta, sparsity, demand_spread=0.8, quality_spread=0.8)
    truth = simulate.draw_parameters(pairs, design, np.zeros(homes), rng)
    return points, truth, simulate.draw_visits(pairs, truth, rng)


@pytest.fixture
def small():
    return town(0, homes=40, sites=8)[2]


def long_form(problem):
    """Every pair's origin, site, log miles and count."""
    pairs, counts = problem.pairs, np.zeros(len(problem.pairs.site))
    counts[problem.at] = problem.counts
    origin = np.repeat(np.arange(pairs.origins), np.diff(pairs.starts))
    return origin, pairs.site.astype(int), pairs.log_miles.astype(float), counts
