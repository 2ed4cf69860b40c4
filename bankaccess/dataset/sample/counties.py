"""Simulated county incomes and broadband tiers."""

import numpy as np
import pandas as pd

from bankaccess.dataset.sample.banks import YEARS


def county_years(homes: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Take-up is higher where incomes are, and rises. It has no effect on the simulated banks."""
    income = homes.groupby("county")["income"].median()
    take_up = 0.56 + 0.3 * np.log(income / income.median()) + rng.normal(0, 0.09, len(income))
    years = []
    for year in YEARS:
        tier = np.ceil(5 * take_up).clip(1, 5)
        years.append(pd.DataFrame({"year": year, "tier": tier, "income": income.round()}))
        take_up = take_up + rng.normal(0.025, 0.03, len(income))
        income = income * rng.lognormal(0.03, 0.03, len(income))
    return pd.concat(years).reset_index()
