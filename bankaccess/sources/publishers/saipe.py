"""County median household income, from the Census Bureau's SAIPE program."""

import re

import pandas as pd

from bankaccess.base.errors import InputError
from bankaccess.sources.files import values
from bankaccess.sources.files.tables import Table
from bankaccess.sources.publishers.extract import Extract

_INCOME = "medianhouseholdincome"
_LAYOUTS = ({"statefipscode", "countyfipscode", _INCOME}, {"statefips", "countyfips", _INCOME})


def columns(keys: list[str]) -> set[str]:
    return next((layout for layout in _LAYOUTS if layout <= set(keys)), set())


def _year(table: Table) -> int:
    # Other years above the header are dates of release or download.
    if dated := re.search(r"\b((?:19|20)\d\d)\s+poverty\b", table.title, re.IGNORECASE):
        return int(dated[1])
    if named := re.search(r"est([0-7]\d)all", table.name, re.IGNORECASE):
        return 2000 + int(named[1])
    raise InputError(
        f"{table.name} has lost the title row that gives its year. Restore it, or name the file "
        "as the Census Bureau does: est19all for 2019."
    )


def parse(table: Table) -> list[Extract]:
    name, year = table.name, _year(table)
    cells = table.keyed().rename(columns=lambda key: key.removesuffix("code"))
    cells = cells[cells["countyfips"] != ""]
    county = values.ids(name, cells["statefips"], 2) + values.ids(name, cells["countyfips"], 3)
    income = values.numbers(name, cells[_INCOME], table.decimal_comma)
    rows = pd.DataFrame({"county": county, "year": year, "income": income})
    return [
        Extract("county_income", name, rows[(income > 0) & (county.str[2:] != "000")], year=year)
    ]
