"""Points and distances on a spherical Earth."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from bankaccess.base.nearest import nearest_chords

EARTH_RADIUS_MILES = 3956.5
METERS_PER_MILE = 1609.344
MILES_PER_DEGREE = EARTH_RADIUS_MILES * np.pi / 180

Floats = NDArray[np.float64]


def unit_vectors(lat: ArrayLike, lon: ArrayLike) -> Floats:
    """An (n, 3) array. Straight lines between these order points as great circles do."""
    phi, lam = np.radians(np.asarray(lat, float)), np.radians(np.asarray(lon, float))
    cos_phi = np.cos(phi)
    return np.column_stack([cos_phi * np.cos(lam), cos_phi * np.sin(lam), np.sin(phi)])


def chord_of_miles(miles: float) -> float:
    return float(2 * np.sin(miles / (2 * EARTH_RADIUS_MILES)))


def miles_of_chord(chord: Floats) -> Floats:
    return 2 * EARTH_RADIUS_MILES * np.arcsin(np.minimum(chord / 2, 1))


def miles_between(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats:
    gap = unit_vectors(lat1, lon1) - unit_vectors(lat2, lon2)
    return miles_of_chord(np.linalg.norm(gap, axis=1))


def _miles_or_inf(chord: Floats) -> Floats:
    return np.where(np.isinf(chord), np.inf, miles_of_chord(chord))


def nearest(origins: Floats, sites: Floats, rank: int = 1) -> tuple[Floats, NDArray[np.intp]]:
    """Miles to each origin's `rank`-th nearest site and that site's row; inf where there is none.

    Both arguments are unit vectors.
    """
    from scipy.spatial import KDTree

    chord, row = KDTree(sites, balanced_tree=False).query(origins, k=[rank], workers=-1)
    return _miles_or_inf(chord[:, 0]), row[:, 0]


def miles_to_nearest(origins: pd.DataFrame, sites: pd.DataFrame, rank: int = 1) -> Floats:
    """The miles of `nearest`, for tables, without importing SciPy.

    It gives no rows, since it would pick another of several sites at one address.
    """
    return _miles_or_inf(nearest_chords(_points(origins), _points(sites), rank))


def nearest_rows(origins: pd.DataFrame, sites: pd.DataFrame) -> NDArray[np.intp]:
    """For tables with `lat` and `lon`: the position of each origin's nearest site."""
    return nearest(_points(origins), _points(sites))[1]


def is_within(origins: pd.DataFrame, sites: pd.DataFrame, miles: float) -> NDArray[np.bool_]:
    """For tables with `lat` and `lon`: which origins have a site this near."""
    return miles_to_nearest(origins, sites) <= miles


def _points(table: pd.DataFrame) -> Floats:
    return unit_vectors(table["lat"], table["lon"])


def west_of_date_line(lon: ArrayLike) -> Floats:
    """Longitudes with the far Aleutians below −180, so that Alaska draws in one piece."""
    degrees = np.asarray(lon, float)
    return np.where(degrees > 0, degrees - 360, degrees)
