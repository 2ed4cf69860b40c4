"""Each county's broadband tier, income and population in a year."""

import numpy as np
import pandas as pd

from bankaccess.base.cache import cached
from bankaccess.dataset.schema import Dataset

TIERS = 6
FIRST_YEAR_OF_HOUSING_UNITS = 2014


def _nearest(dataset: Dataset, column: str, year: int) -> pd.DataFrame:
    """Each county's figure from the closest year, the earlier of two equally close."""
    rows = dataset.county_years.dropna(subset=column)
    rows = rows.iloc[np.argsort((rows["year"] - year + 0.25).abs().to_numpy(), kind="stable")]
    rows = rows.drop_duplicates("county").set_index("county")
    return rows[[column, "year"]].rename(columns={"year": f"{column}_year"})


@cached
def figures(dataset: Dataset, year: int) -> pd.DataFrame:
    """By county. Where SAIPE has no income, it is residents' mean of the block groups' medians."""
    dataset.require("broadband", "the broadband study")
    homes = dataset.block_groups
    table = homes.groupby("county")[["population"]].sum()
    table = table.join([_nearest(dataset, column, year) for column in ("tier", "income")])
    if "income" in homes:
        people = homes["population"].where(homes["income"].notna(), 0)
        totals = (
            pd.concat([people * homes["income"], people], axis=1).groupby(homes["county"]).sum()
        )
        table["income"] = table["income"].fillna(totals.iloc[:, 0] / totals.iloc[:, 1])
    return table
