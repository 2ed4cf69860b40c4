"""Visits drawn from known parameters."""

from dataclasses import dataclass

import numpy as np

from bankaccess.base.errors import InputError
from bankaccess.base.sphere import Floats
from bankaccess.measure.pairs import Pairs
from bankaccess.topics.estimation.model import privacy
from bankaccess.topics.estimation.model.likelihood import Point, evaluate
from bankaccess.topics.estimation.model.problem import Problem

_CHUNK_ORIGINS = 5000


@dataclass(frozen=True)
class Design:
    """`sparsity` is published pairs for each block group; the paper's data have about 1.1.

    `overdispersion` is the variance of a gamma factor on each pair's mean. Above 0, the model that
    the estimators assume is wrong.
    """

    beta: float = 0.8
    sparsity: float = 1.1
    demand_spread: float = 1.5
    quality_spread: float = 1.6
    overdispersion: float = 0.0

    def __post_init__(self) -> None:
        limits = {"beta": (0, 3), "sparsity": (0.01, 50), "overdispersion": (0, 20)}
        for name, (low, high) in limits.items():
            if not low <= getattr(self, name) <= high:
                raise InputError(
                    f"{name} must be from {low:g} to {high:g}, not {getattr(self, name)}."
                )


def at_sparsity(pairs: Pairs, point: Point, sparsity: float) -> Point:
    """The same parameters with demand scaled so that about this many pairs are published."""
    empty = Problem.of(pairs, np.empty(0, np.int64), np.empty(0))
    wanted = min(sparsity * (np.diff(pairs.starts) > 0).sum(), 0.5 * len(pairs.site))
    sample = np.linspace(0, len(pairs.site) - 1, min(len(pairs.site), 200_000)).astype(np.int64)
    log_mean = point.origin[pairs.origin_of(sample)] + point.site[pairs.site[sample]]
    log_mean += point.slopes[0] * pairs.log_miles[sample]
    shift = np.log(4 * wanted / evaluate(empty, "poisson", point).by_origin[:, 1].sum())
    for _ in range(8):
        published = -np.expm1(privacy.log_chance_hidden(log_mean + shift)[0]).mean() * len(
            pairs.site
        )
        shift += np.log(wanted / published)
    return Point(point.origin + shift, point.site, point.slopes)


def draw_parameters(
    pairs: Pairs, design: Design, log_size: Floats, rng: np.random.Generator
) -> Point:
    """`log_size` is the part of each block group's demand that is not random."""
    point = Point(
        log_size + rng.normal(0, design.demand_spread, pairs.origins),
        rng.normal(0, design.quality_spread, pairs.sites),
        np.array([-design.beta]),
    )
    return at_sparsity(pairs, point, design.sparsity)


def draw_visits(
    pairs: Pairs, point: Point, rng: np.random.Generator, overdispersion: float = 0
) -> Problem:
    positions, counts = [], []
    for first in range(0, pairs.origins, _CHUNK_ORIGINS):
        starts = pairs.starts[first : first + _CHUNK_ORIGINS + 1]
        span = slice(starts[0], starts[-1])
        log_mean = np.repeat(point.origin[first : first + _CHUNK_ORIGINS], np.diff(starts))
        mean = np.exp(
            log_mean + point.site[pairs.site[span]] + point.slopes[0] * pairs.log_miles[span]
        )
        if overdispersion:
            mean *= rng.gamma(1 / overdispersion, overdispersion, len(mean))
        true_counts = rng.poisson(mean)
        visited = np.flatnonzero(true_counts)
        published = privacy.mask(true_counts[visited], rng)
        positions.append(starts[0] + visited[published > 0])
        counts.append(published[published > 0])
    return Problem.of(pairs, np.concatenate(positions), np.concatenate(counts))
