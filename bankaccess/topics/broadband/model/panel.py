"""Deposits and branches by county, bank and year."""

import hashlib
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from bankaccess.base.cache import cached
from bankaccess.base.errors import InputError, UnavailableError
from bankaccess.dataset.schema import FULL_SERVICE, Dataset
from bankaccess.measure import banks, incomes, places
from bankaccess.measure.quality import DepositScale
from bankaccess.topics.broadband.model import counties

LARGEST_COUNTY, PLAYERS, STALEST_TIER_YEARS = 250_000, 5, 2
LARGEST, OTHER_LARGE, COMMUNITY, CREDIT_UNIONS = range(4)
MARKET = ["county", "year"]
# Shares of households with no account, between these incomes in thousands of dollars. For their
# source, the FDIC's 2017 household survey, see docs/broadband.md.
INCOME_CUTS, UNBANKED = (15, 30, 50, 75), (0.257, 0.123, 0.051, 0.015, 0.006)
_TYPICAL_INCOME = 55_000


@dataclass(frozen=True)
class Supplement:
    """What a user adds. `banks` has `rate` or `traffic` by cert and year; `credit_unions` has
    `deposits`, `branches`, `rate` and `website` by county and year. `id` is a checksum."""

    id: str = ""
    banks: pd.DataFrame | None = field(default=None, compare=False)
    credit_unions: pd.DataFrame | None = field(default=None, compare=False)

    @classmethod
    def of(cls, tables: dict[str, pd.DataFrame]) -> "Supplement":
        text = "".join(kind + rows.to_csv() for kind, rows in sorted(tables.items()))
        return cls(text and hashlib.sha256(text.encode()).hexdigest(), **tables)


@cached
def offices(dataset: Dataset) -> pd.DataFrame:
    """Full-service branches in counties of under 250,000 people, as in the paper."""
    rows = dataset.branches[dataset.branches["service"].isin(FULL_SERVICE)]
    cap = DepositScale.of(rows["deposits"].to_numpy()).high
    rows = rows.assign(
        county=places.held_counties(dataset, rows), deposits=rows["deposits"].clip(0, cap)
    )
    people = dataset.block_groups.groupby("county")["population"].sum()
    is_small = rows["county"].isin(people.index[people.between(1, LARGEST_COUNTY - 1)])
    return rows.loc[
        is_small & rows["year"].isin(dataset.years), [*MARKET, "cert", "site", "deposits"]
    ]


@cached
def players(dataset: Dataset) -> tuple[int, ...]:
    """The five banks with the most branches in those counties, among those that last the panel."""
    counts = offices(dataset).groupby(["cert", "year"]).size().unstack(fill_value=0)
    counts = counts.filter(dataset.years_like(dataset.default_year))
    lasting = counts[(counts > 0).all(axis=1)]
    ranked = (lasting if len(lasting) >= PLAYERS else counts).sum(axis=1)
    return tuple(ranked.sort_values(ascending=False, kind="stable").index[:PLAYERS].tolist())


def _with_supplement(rows: pd.DataFrame, extra: Supplement) -> pd.DataFrame:
    if extra.banks is not None:
        rows = rows.merge(extra.banks, "left", ["cert", "year"])
        if not rows.filter(["rate", "traffic"]).notna().any(axis=None):
            raise InputError(
                "No row of your file of banks has a cert and year that the panel holds."
            )
    if extra.credit_unions is not None:
        unions = extra.credit_unions.merge(rows[MARKET].drop_duplicates())
        if unions.empty:
            raise InputError(
                "No row of your credit unions has a county and year that the panel holds."
            )
        rows = pd.concat([rows, unions.assign(cert=0, nest=CREDIT_UNIONS)], ignore_index=True)
    return rows


@cached
def panel(dataset: Dataset, extra: Supplement) -> pd.DataFrame:
    """A row for each option with deposits. `size` is the market's, with the unbanked included.

    `is_dated` marks rows whose tier is of that year, or nearly.
    """
    rows = (
        offices(dataset).groupby([*MARKET, "cert"], as_index=False)["deposits"].agg(["sum", "size"])
    )
    rows = rows.rename(columns={"sum": "deposits", "size": "branches"}).query("deposits > 0")
    assets = pd.concat(banks.banks(dataset, year)["assets"] for year in dataset.years)
    is_large = rows["cert"].map(assets.groupby(level=0).last()) >= banks.COMMUNITY_LIMIT
    is_player = rows["cert"].isin(players(dataset))
    rows["nest"] = np.select([is_player, is_large], [LARGEST, OTHER_LARGE], COMMUNITY)
    by_year = {year: counties.figures(dataset, year) for year in dataset.years}
    figures = pd.concat(by_year, names=["year"]).dropna(subset="tier").reset_index()
    rows = _with_supplement(rows, extra).merge(figures, on=MARKET)
    if rows.empty:
        raise UnavailableError(
            f"The model is for counties of under {LARGEST_COUNTY:,} people that have a branch and "
            "a "
            "broadband tier, and this dataset has none."
        )
    rows["has_income"] = rows["income"].notna()
    rows["income"] = rows["income"].fillna(_TYPICAL_INCOME)
    rows["outside"] = incomes.lognormal_bins(rows["income"].to_numpy(), INCOME_CUTS) @ UNBANKED
    rows["size"] = rows.groupby(MARKET)["deposits"].transform("sum") / (1 - rows["outside"])
    in_nest = rows.groupby([*MARKET, "nest"])["deposits"].transform("sum")
    return rows.assign(
        share=rows["deposits"] / rows["size"],
        within=rows["deposits"] / in_nest,
        is_dated=(rows["tier_year"] - rows["year"]).abs() <= STALEST_TIER_YEARS,
    )
