"""Telling what is wrong with coordinates that should be in the United States."""

import numpy as np
import pandas as pd

# South, north, west and east. Territories are here because national lists include them.
_REGIONS = (
    (24, 50, -125.5, -66),  # the lower 48
    (51, 72, -180, -129),  # Alaska
    (51, 54, 172, 180),  # the far Aleutians
    (18.5, 23, -161, -154),  # Hawaii
    (17.5, 18.7, -68, -64.4),  # Puerto Rico and the Virgin Islands
    (5, 21, 134, 172),  # Guam, the Marianas and Micronesia
    (-15, -11, -171.5, -168),  # American Samoa
)


def in_country(lat: pd.Series, lon: pd.Series) -> np.ndarray:
    return np.any([lat.between(s, n) & lon.between(w, e) for s, n, w, e in _REGIONS], axis=0)


def faults(lat: pd.Series, lon: pd.Series) -> pd.Series:
    """For each pair, the likely cause of its being wrong; empty where it is plausible."""
    causes = {
        "": in_country(lat, lon),
        "a coordinate is missing or is not a number": lat.isna() | lon.isna(),
        "latitude and longitude look swapped": in_country(lon, lat),
        "the longitude has lost its minus sign (US longitudes are negative)": in_country(lat, -lon),
        "the latitude has the wrong sign": in_country(-lat, lon),
        "both coordinates have the wrong sign": in_country(-lat, -lon),
        "latitude and longitude look swapped, and the longitude lacks its minus sign": in_country(
            lon, -lat
        ),
        "a coordinate of 0 means that the address was not located": (lat == 0) | (lon == 0),
        "these are not degrees (a decimal point may be lost; projected coordinates need a GIS "
        "file that names its coordinate system)": (lat.abs() > 360) | (lon.abs() > 360),
    }
    found = np.select(list(causes.values()), range(len(causes)), len(causes))
    return pd.Series([*causes, "the point is outside the United States"])[found].set_axis(lat.index)
