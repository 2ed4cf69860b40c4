"""Broadband tiers and income, by county and year."""

import pandas as pd

from bankaccess.base.errors import InputError
from bankaccess.dataset import recodes
from bankaccess.dataset.schema import Tally
from bankaccess.sources.publishers.extract import KIND_LABELS, Extract

_COLUMN = {"broadband": "tier", "county_income": "income"}


def _series(extracts: list[Extract], column: str) -> pd.Series:
    rows = pd.concat([extract.rows for extract in extracts]).drop_duplicates()
    if len(clashes := rows[rows.duplicated(rows.columns.drop(column))]):
        raise InputError(
            f"County {clashes['county'].iloc[0]} has two different rows for "
            f"{clashes['year'].iloc[0]} in the {KIND_LABELS[extracts[0].kind]}. Keep one release."
        )
    # Branches are counted in June, so June comes first; and a county comes before one it absorbed.
    rows = rows.assign(
        is_late=rows.get("month", 6) != 6, is_old=rows["county"].isin(recodes.CURRENT_COUNTY)
    )
    rows = rows.sort_values(["is_late", "is_old"]).replace({"county": recodes.CURRENT_COUNTY})
    return rows.drop_duplicates(["county", "year"]).set_index(["county", "year"])[column]


def _from_planning_regions(table: pd.DataFrame) -> pd.DataFrame:
    """Connecticut's counties in the years that list only its regions.

    Tiers cannot be averaged, so a county takes that of the region where most of its residents live.
    """
    regions = table[table.index.get_level_values("county").str.startswith("091")]
    rows = {}
    for year, figures in regions.reset_index("year").groupby("year"):
        for county, shares in recodes.REGIONS_OF_COUNTY.items():
            weight = pd.Series(shares)
            parts = figures.reindex(weight.index)
            income = (parts["income"] * weight).sum(skipna=False)
            rows[county, year] = {"tier": parts["tier"][weight.idxmax()], "income": income}
    found = pd.DataFrame.from_dict(rows, orient="index")
    return found.rename_axis(table.index.names).assign(from_regions=True) if rows else found


def county_years(
    chosen: dict[str, list[Extract]], counties: pd.Series, tallies: list[Tally]
) -> pd.DataFrame:
    parts = {name: _series(chosen[kind], name) for kind, name in _COLUMN.items() if kind in chosen}
    if not parts:
        return pd.DataFrame()
    table = pd.DataFrame(parts).reindex(columns=list(_COLUMN.values()))
    if len(converted := _from_planning_regions(table)):
        table = table.combine_first(converted)
        table["from_regions"] = table["from_regions"].notna()
    table = table.sort_index().reset_index()
    table = table[table["county"].isin(counties)]
    if "from_regions" in table:
        what = "Connecticut county-years taken from its planning regions"
        tallies.append(Tally("filled", table["from_regions"].sum(), what))
    for kind, name in _COLUMN.items():
        if kind in chosen:
            lacking = ~counties.isin(table["county"][table[name].notna()])
            tallies += [
                Tally("kept", table[name].count(), f"county-years of {KIND_LABELS[kind]}"),
                Tally("missing", lacking.sum(), f"counties with no {KIND_LABELS[kind]}"),
            ]
    return table
