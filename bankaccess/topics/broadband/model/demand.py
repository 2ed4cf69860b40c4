"""Nested-logit demand for deposits (Eq. 2), by two-stage least squares."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bankaccess.base.errors import UnavailableError
from bankaccess.stats import regression
from bankaccess.topics.broadband.model import published
from bankaccess.topics.broadband.model.panel import CREDIT_UNIONS, MARKET

TERMS = tuple(published.DEMAND)
INCOME_UNIT = 100_000
FEWEST_COUNTIES = 20
_LEAST_OWN_YEAR_INCOME = 0.5


@dataclass(frozen=True)
class Demand:
    """`terms` has `estimate` and `se` for each one in the regression; NaN if it never varies."""

    terms: pd.DataFrame
    first_stage_f: float
    rows: int
    counties: int
    years: tuple[int, ...]
    tier_changes: int


def _rivals_mean(rows: pd.DataFrame, values: pd.Series) -> pd.Series:
    """Among the others in the same county and nest, which is the share that needs predicting."""
    by_market = values.groupby([rows[name] for name in (*MARKET, "nest")])
    others = by_market.transform("count") - values.notna()
    return ((by_market.transform("sum") - values.fillna(0)) / others.where(others > 0)).fillna(0)


def design(rows: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame, pd.DataFrame]:
    """The outcome, the regressors (the endogenous one first) and the excluded instruments."""
    log_branches, is_union = np.log(rows["branches"]), rows["nest"] == CREDIT_UNIONS
    x = {"within": np.log(rows["within"]), "branches": log_branches, "tier": rows["tier"]}
    x["tier_branches"] = rows["tier"] * log_branches
    z = {"rival_branches": _rivals_mean(rows, log_branches)}
    if "rate" in rows and rows["rate"][~is_union].notna().any():
        x["rate"] = rows["rate"] * rows["income"] / INCOME_UNIT
        z["rival_rate"] = _rivals_mean(rows, rows["rate"])
    if "traffic" in rows:
        x["traffic"] = np.log1p(rows["traffic"]).mask(is_union, 0)
    if "website" in rows:
        x["website"] = rows["website"].where(is_union, 0)
    # One year's income, reused for the others, would vary only by accident.
    is_own_year = (rows["income_year"] == rows["year"]).groupby(rows["year"]).mean() > 0.5
    if is_own_year.sum() >= max(2, _LEAST_OWN_YEAR_INCOME * len(is_own_year)):
        x["income"] = np.log(rows["income"])
    z |= {f"{name}_squared": values**2 for name, values in z.items()}
    regressors = pd.DataFrame({term: x[term] for term in TERMS if term in x})
    return np.log(rows["share"] / rows["outside"]), regressors, pd.DataFrame(z)


def estimate(panel: pd.DataFrame, within: float | None = None) -> Demand:
    """With bank-by-county and year effects, clustered by county. `within` fixes σ."""
    rows = panel[panel["is_dated"]]
    y, x, z = design(rows)
    rows = rows[x.notna().all(axis=1)]
    rows = rows[rows.groupby(["county", "cert"])["year"].transform("size") > 1]
    if rows["county"].nunique() < FEWEST_COUNTIES:
        raise UnavailableError(
            f"Estimating demand needs {FEWEST_COUNTIES} counties with two years of branches and of "
            "broadband tiers. Add years with `bankaccess fetch --years 2019,2020,2021,2022,2023`."
        )
    y, x, z = (part.loc[rows.index] for part in (y, x, z))
    if within is not None:
        y, x, z = y - within * x["within"], x.drop(columns="within"), z[[]]
    pair = rows.groupby(["county", "cert"]).ngroup().to_numpy()
    codes = (pd.factorize(rows[name], sort=True)[0] for name in ("year", "county"))
    found = regression.two_stage(y.to_numpy(), x.to_numpy(float), z.to_numpy(float), pair, *codes)
    tiers = rows.drop_duplicates(MARKET).sort_values(MARKET).groupby("county")["tier"].diff()
    return Demand(
        pd.DataFrame({"estimate": found.estimate, "se": found.se}, x.columns),
        found.first_stage_f,
        len(rows),
        rows["county"].nunique(),
        tuple(sorted(rows["year"].unique().tolist())),
        int((tiers.fillna(0) != 0).sum()),
    )
