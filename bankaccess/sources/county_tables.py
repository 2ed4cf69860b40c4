"""Figures by county and year: SAIPE income, population estimates, and users' own panels."""

import re
from collections.abc import Iterable

import pandas as pd

from bankaccess.base.errors import InputError
from bankaccess.sources.files import values
from bankaccess.sources.files.blobs import Blob, Limits, unpack
from bankaccess.sources.files.sheets import NotATableError
from bankaccess.sources.files.tables import Table, key, read_tables
from bankaccess.sources.publishers import saipe

LIMITS = Limits(megabytes=200, rows=500_000)
_COUNTY_HEADERS = ("stcntybr", "countyfips", "fips", "geoid", "county")
_POPULATION = {"sumlev", "state", "county"}
_YEAR = r"(19|20)\d\d"


def _choose(keys: list[str]) -> range:
    is_yearly = "year" in keys and "month" not in keys
    has_years = is_yearly or any(re.fullmatch(_YEAR, name) for name in keys)
    is_panel = has_years and any(name in keys for name in _COUNTY_HEADERS)
    return range(len(keys) * (is_panel or bool(saipe.columns(keys)) or set(keys) >= _POPULATION))


def _long(
    county: pd.Series, year: int | pd.Series, variable: str, table: Table, cells: pd.Series
) -> pd.DataFrame:
    value = values.numbers(table.name, cells, table.decimal_comma)
    return pd.DataFrame({"county": county, "year": year, "variable": variable, "value": value})


def _parts(table: Table) -> list[pd.DataFrame]:
    name, cells = table.name, table.keyed()
    if saipe.columns(list(cells)):
        rows = saipe.parse(table)[0].rows
        return [rows.rename(columns={"income": "value"}).assign(variable="median income")]
    if set(cells) >= _POPULATION:
        county = values.ids(name, cells["state"], 2) + values.ids(name, cells["county"], 3)
        years = [c for c in cells if re.fullmatch(rf"popestimate{_YEAR}", c)]
        return [_long(county, int(c[-4:]), "population", table, cells[c]) for c in years]
    header = next(name for name in _COUNTY_HEADERS if name in cells)
    county = values.ids(name, cells[header].str.replace(r"^050+US", "", regex=True), 5)
    if "year" not in cells:  # a column for each year; only the file's name says what they hold
        stem = name.rpartition("/")[2].lower()
        variable = next(
            (v for v in ("deposits", "branches") if v[:6] in stem), stem.partition(".")[0]
        )
        return [
            _long(county, int(c), variable, table, cells[c])
            for c in cells
            if re.fullmatch(_YEAR, c)
        ]
    year = values.ids(name, cells["year"], 4).astype(int)
    figures = [
        label for label in table.cells if key(label) not in (*_COUNTY_HEADERS, "year", "state")
    ]
    figures = [c for c in figures if values.parse_numbers(table.cells[c]).notna().mean() > 0.5]
    return [
        _long(county, year, c.lower(), table, table.cells[c])
        for c in figures
        if not c.startswith("column ")
    ]


def read_county_tables(blobs: Iterable[Blob]) -> tuple[pd.DataFrame, list[str]]:
    """One row for each county and year and a column for each variable; and files passed over."""
    parts, skipped = [], []
    for blob in (plain for packed in blobs for plain in unpack(packed, LIMITS)):
        try:
            parts += [
                part for table in read_tables(blob, _choose, LIMITS) for part in _parts(table)
            ]
        except NotATableError:
            skipped.append(f"Passed over {blob.name}: it is not a table by county and year.")
    if not parts:
        raise InputError(
            "No county figures were found. Give a table with county (FIPS code), year, branches "
            "and an outcome, or one with a column for each year."
        )
    rows = pd.concat(parts).dropna().drop_duplicates()
    rows = rows[~rows["county"].str.endswith("000")]  # states and the nation
    if len(clashes := rows[rows.duplicated(["county", "year", "variable"])]):
        first = clashes.iloc[0]
        raise InputError(
            f"County {first.county} has two values of {first.variable} for {first.year}."
        )
    table = rows.pivot(index=["county", "year"], columns="variable", values="value")
    return table.rename_axis(columns=None), skipped
