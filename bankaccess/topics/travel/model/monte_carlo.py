"""The paper's Appendix B: a simulated city whose one store goes where its customers are."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from bankaccess.base import kernels
from bankaccess.base.cache import cached
from bankaccess.base.errors import InputError
from bankaccess.base.kernels import kernel, one_blas_thread
from bankaccess.base.sphere import Floats
from bankaccess.measure.gravity import fast_exp
from bankaccess.topics.travel.model.instruments import disc_shares

TAU, CONSUMERS, SIDE = 3.0, 10_000, 10.0
REPLICATIONS, RADII, RADIUS_STEP = 200, 60, 0.01 * SIDE
_BY_INCOME, _BY_TYPE, _TASTE_NOISE = (0.5, 1.0, 0.0, 0.5), (0.5, 0.5, 1.0, 1.0), 0.3
_WEDGES = np.radians([0, 30, 120, 240, 360])
_STRAYS, _AGGLOMERATION, _GRID, _CENTER_COST = 0.3, 0.3, 80, 100.0


@dataclass(frozen=True)
class City:
    """`taste` is what the store sees and the researcher does not."""

    position: Floats
    income: np.ndarray
    taste: Floats
    distance: Floats
    buys: Floats


@kernel
def demand_at(x: Floats, y: Floats, liking: Floats, grid: Floats) -> Any:
    """Eq. B.9, for a store at each point of grid by grid."""
    demand = np.empty((len(grid), len(grid)))
    for row in range(len(grid)):
        for column in range(len(grid)):
            total = 0.0
            for i in range(np.uint64(len(x))):
                distance = math.sqrt((x[i] - grid[row]) ** 2 + (y[i] - grid[column]) ** 2)
                total += 1 / (1 + fast_exp(TAU * distance - liking[i]))
            demand[row, column] = total
    return demand


@kernel
def ring_counts(x: Floats, y: Floats, ends: Any, step: float, rings: int) -> Any:
    """Consumers by groups by rings: how many of the group lie within (ring + 1) steps.

    The consumers are sorted by group, and `ends` bounds each group's. One pass serves every radius.
    """
    counts = np.zeros((len(x), len(ends) - 1, rings + 1), np.int32)
    ring = np.empty(len(x), np.uint32)
    for i in range(len(x)):
        for k in range(np.uint64(len(x))):
            steps = math.sqrt((x[k] - x[i]) ** 2 + (y[k] - y[i]) ** 2) / step
            ring[k] = np.uint32(min(steps, rings))
        for group in range(len(ends) - 1):
            tally = counts[i, group]
            for k in range(np.uint64(ends[group]), np.uint64(ends[group + 1])):
                tally[ring[k]] += 1
            for each in range(1, rings):
                tally[each] += tally[each - 1]
    return counts[:, :, :rings]


def draw_city(rng: np.random.Generator, consumers: int = CONSUMERS) -> City:
    """Sections B.1 to B.3. Consumers come sorted by income."""
    income, kind = np.sort(rng.integers(0, 4, consumers)), rng.integers(0, 4, consumers)
    taste = np.array(_BY_TYPE)[kind] + rng.normal(0, _TASTE_NOISE, consumers)
    angle = np.where(
        rng.random(consumers) < _STRAYS,
        rng.uniform(0, 2 * np.pi, consumers),
        rng.uniform(_WEDGES[kind], _WEDGES[kind + 1]),
    )
    rings = [rng.normal(share * SIDE, 0.2, consumers).clip(0, SIDE) for share in (0.35, 0.5)]
    poorest, richest = (rng.exponential(1 / rate, consumers) for rate in (0.2, 1.5))
    out = np.choose(income, [poorest, *rings, richest])
    position = (SIDE / 2 + out * np.array([np.cos(angle), np.sin(angle)])).clip(0, SIDE)
    centroids = np.array([np.bincount(kind, axis) for axis in position]) / np.bincount(kind)
    position = (1 - _AGGLOMERATION) * position + _AGGLOMERATION * centroids[:, kind]

    liking, grid = np.array(_BY_INCOME)[income] + taste, np.linspace(0, SIDE, _GRID + 2)[1:-1]
    rent = _CENTER_COST / np.hypot(grid[:, None] - SIDE / 2, grid - SIDE / 2).clip(0.01)
    profit = demand_at(*np.ascontiguousarray(position), liking, grid) - rent
    store = grid[list(np.unravel_index(profit.argmax(), profit.shape))]
    distance = np.hypot(*(position - store[:, None]))
    buys = rng.random(consumers) < expit(liking - TAU * distance)
    return City(np.ascontiguousarray(position), income, taste, distance, buys.astype(float))


def logit_slopes(x: Floats, y: Floats, start: Floats | None = None) -> Floats:
    """Newton's method. A group in which nobody buys drifts off without disturbing the rest."""
    slopes = np.zeros(x.shape[1]) if start is None else start.copy()
    for _ in range(60):
        chance = expit(x @ slopes)
        gradient = x.T @ (y - chance)
        curvature = (x.T * (chance * (1 - chance))) @ x + 1e-9 * np.eye(len(slopes))
        step = np.linalg.solve(curvature, gradient)
        slopes += step
        if step @ gradient < 1e-9:
            return slopes
    return np.full(len(slopes), np.nan)


def estimates(city: City) -> pd.DataFrame:
    """Section B.4: τ by each method, with the first stage's R² where there is one."""
    groups = np.eye(4)[city.income]
    x = np.column_stack([city.distance, groups])
    naive = logit_slopes(x, city.buys)

    def with_control(control: Floats) -> float:
        return -logit_slopes(np.column_stack([x, control]), city.buys, np.append(naive, 0))[0]

    def instrumented(z: Floats) -> tuple[float, float]:
        both = np.column_stack([groups, z])
        slopes = np.linalg.lstsq(both.T @ both, both.T @ city.distance, 1e-12)[0]
        residuals = city.distance - both @ slopes
        return with_control(residuals), 1 - residuals.var() / city.distance.var()

    out = np.hypot(*(city.position - SIDE / 2))
    ends = np.searchsorted(city.income, np.arange(5))
    near = ring_counts(*city.position, ends, RADIUS_STEP, RADII).transpose(2, 0, 1)
    rows = [
        ("naive", np.nan, -naive[0], np.nan),
        ("oracle", np.nan, with_control(city.taste), np.nan),
        ("disc", np.nan, *instrumented(disc_shares(out, groups, out))),
    ]
    rows += [
        ("neighbourhood", round(0.01 * ring, 2), *instrumented(n / n.sum(axis=1, keepdims=True)))
        for ring, n in enumerate(near, 1)
    ]
    return pd.DataFrame(rows, columns=["method", "radius", "tau", "first_stage_r2"])


@cached
def _replication(number: int) -> pd.DataFrame:
    return estimates(draw_city(np.random.default_rng(number))).assign(replication=number)


@one_blas_thread()
def run(replications: int, progress: Callable[[float], object] = lambda done: None) -> pd.DataFrame:
    """Each replication has its own seed, so a longer run extends a shorter one."""
    if not 2 <= replications <= REPLICATIONS:
        raise InputError(f"The Monte Carlo takes from 2 to {REPLICATIONS} replications.")
    found: list[pd.DataFrame] = []
    for first in range(0, replications, kernels.CORES):  # so that other viewers' kernels get a turn
        numbers = range(first, min(first + kernels.CORES, replications))
        found += kernels.each(_replication, numbers)
        progress(len(found) / replications)
    return pd.concat(found, ignore_index=True)


def summary(results: pd.DataFrame) -> pd.DataFrame:
    """One row a method and radius. `bias_reduction` is the median of Eq. B.18."""
    miss = (results["tau"] - TAU).abs()
    naive = (
        miss.where(results["method"] == "naive").groupby(results["replication"]).transform("max")
    )
    table = results.assign(reduction=1 - miss / naive, squared=miss**2)
    table = table.groupby(["method", "radius"], sort=False, dropna=False, as_index=False).agg(
        mean=("tau", "mean"),
        error=("tau", "sem"),
        median=("tau", "median"),
        low=("tau", lambda taus: taus.quantile(0.1)),
        high=("tau", lambda taus: taus.quantile(0.9)),
        rmse=("squared", lambda squares: squares.mean() ** 0.5),
        bias_reduction=("reduction", "median"),
        first_stage_r2=("first_stage_r2", "mean"),
    )
    return table.assign(bias=table["mean"] - TAU)
