"""The small tables that ship in data/."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from bankaccess.base.cache import cached
from bankaccess.base.late import Late
from bankaccess.base.paths import BUNDLED

shapely: Any = Late("shapely")


@cached
def outlines(level: Literal["counties", "states"]) -> pd.DataFrame:
    """Names and shapes, indexed by FIPS code."""
    table = pd.read_parquet(BUNDLED / f"{level}.parquet").set_index("fips")
    return table.assign(geometry=shapely.from_wkb(table["geometry"].to_numpy()))


@cached
def neighbors() -> np.ndarray:
    """The shapes of the land across the border."""
    return shapely.from_wkb(pd.read_parquet(BUNDLED / "neighbors.parquet")["geometry"].to_numpy())


@cached
def towns() -> pd.DataFrame:
    """Places of 1,000 people or more, largest first."""
    return pd.read_parquet(BUNDLED / "towns.parquet")


@cached
def zips() -> pd.DataFrame:
    """One row a ZIP code. See data/README.md."""
    return pd.read_parquet(BUNDLED / "zips.parquet")
