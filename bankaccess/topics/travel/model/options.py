"""What each home can choose among: the nearest branch of each brand, and of the fringe."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bankaccess.base.sphere import Floats
from bankaccess.dataset.tastes import Brand, Preferences
from bankaccess.measure.distance import STRAIGHT_LINE, Distance
from bankaccess.topics.travel.model.logit import FIXED

CO_LOCATED_MILES = 0.1


@dataclass(frozen=True)
class Options:
    """Homes by alternatives, the fringe last. One with no branch anywhere is infinitely far.

    `density` is log(1 + other branches beside the nearest one). `variety` is log(1 + fringe
    branches within the radius) for the fringe, and 0 for brands.
    """

    miles: Floats
    density: Floats
    variety: Floats
    nearest: NDArray[np.intp]


def _count_within(
    points: pd.DataFrame, sites: pd.DataFrame, miles: float, distance: Distance
) -> Floats:
    return distance.sums(points, sites, np.ones(len(sites)), 0, miles).round()


def options(
    points: pd.DataFrame,
    sites: pd.DataFrame,
    brand: NDArray[np.intp],
    brands: int,
    radius: float,
    distance: Distance = STRAIGHT_LINE,
) -> Options:
    sites = sites[["lat", "lon"]]
    miles = np.full((len(points), brands + 1), np.inf)
    nearest, variety = np.zeros(miles.shape, np.intp), np.zeros(miles.shape)
    for column in np.unique(brand):
        rows = np.flatnonzero(brand == column)
        miles[:, column], found = distance.nearest(points, sites.iloc[rows])
        nearest[:, column] = rows[found]
    variety[:, -1] = np.log1p(_count_within(points, sites[brand == brands], radius, distance))
    used, position = np.unique(nearest, return_inverse=True)
    # Side by side is a fact of the map, not of the trip. Each counts itself.
    beside = _count_within(sites.iloc[used], sites, CO_LOCATED_MILES, STRAIGHT_LINE)
    return Options(miles, np.log(beside)[position] * np.isfinite(miles), variety, nearest)


def kinds_of(brands: tuple[Brand, ...]) -> NDArray[np.intp]:
    return np.array([*(brand.kind for brand in brands), FIXED])


def utilities(found: Options, tastes: Preferences) -> Floats:
    """Eqs. 5.2 and 5.3."""
    effects = np.array([-np.inf if e is None else e for e in (*tastes.effects, 0.0)])
    travel = tastes.distance * found.miles + tastes.density * found.density
    return effects + travel + tastes.fringe * found.variety
