"""Broadband tiers and income, by county and year."""

import pandas as pd

from bankaccess.dataset import recodes
from bankaccess.dataset.schema import Tally
from bankaccess.errors import InputError
from bankaccess.sources.extract import KIND_LABELS, Extract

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


def county_years(
    chosen: dict[str, list[Extract]], counties: pd.Series, tallies: list[Tally]
) -> pd.DataFrame:
    parts = {name: _series(chosen[kind], name) for kind, name in _COLUMN.items() if kind in chosen}
    if not parts:
        return pd.DataFrame()
    table = pd.DataFrame(parts).reindex(columns=list(_COLUMN.values())).sort_index().reset_index()
    table = table[table["county"].isin(counties)]
    for kind, name in _COLUMN.items():
        if kind in chosen:
            lacking = ~counties.isin(table["county"][table[name].notna()])
            tallies += [
                Tally("kept", table[name].count(), f"county-years of {KIND_LABELS[kind]}"),
                Tally("missing", lacking.sum(), f"counties with no {KIND_LABELS[kind]}"),
            ]
    return table
