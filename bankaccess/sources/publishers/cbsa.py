"""The Census Bureau's list of the counties in each metro and micro area (CBSA)."""

import re

import pandas as pd

from bankaccess.sources.files import values
from bankaccess.sources.files.tables import Table
from bankaccess.sources.publishers.extract import Extract

_KIND = "metropolitanmicropolitanstatisticalarea"
_COLUMNS = {"cbsacode", "cbsatitle", _KIND, "fipsstatecode", "fipscountycode"}


def columns(keys: list[str]) -> set[str]:
    return _COLUMNS if set(keys) >= _COLUMNS else set()


def year_of_list(table: Table) -> int | None:
    dated = re.search(r"\bList \d\b.*?\b(20\d\d)\b", table.title, re.IGNORECASE)
    return int(dated[1]) if dated else None


def parse(table: Table) -> list[Extract]:
    name, cells = table.name, table.keyed()
    cells = cells[cells["cbsatitle"] != ""]  # footnotes fill only the first column
    county = values.ids(name, cells["fipsstatecode"], 2) + values.ids(
        name, cells["fipscountycode"], 3
    )
    rows = pd.DataFrame(
        {
            "county": county,
            "cbsa": values.ids(name, cells["cbsacode"], 5),
            "name": cells["cbsatitle"],
            "kind": cells[_KIND].str[:5].str.lower() + " area",
        }
    )
    year = year_of_list(table)
    has_planning_regions = county.str.startswith("091").any()
    vintage = 2020 if has_planning_regions or (year or 0) >= 2023 else 2010
    return [Extract("cbsa", name, rows, vintage, year)]
