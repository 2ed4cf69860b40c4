"""The Census Bureau's list of the principal cities of metro and micro areas."""

import pandas as pd

from bankaccess.sources.files import values
from bankaccess.sources.files.tables import Table
from bankaccess.sources.publishers import cbsa
from bankaccess.sources.publishers.extract import Extract

_COLUMNS = {"cbsacode", "principalcityname", "fipsstatecode", "fipsplacecode"}


def columns(keys: list[str]) -> set[str]:
    return _COLUMNS if set(keys) >= _COLUMNS else set()


def parse(table: Table) -> list[Extract]:
    name, cells = table.name, table.keyed()
    cells = cells[cells["principalcityname"] != ""]  # footnotes fill only the first column
    state = values.ids(name, cells["fipsstatecode"], 2)
    rows = pd.DataFrame(
        {
            "place": state + values.ids(name, cells["fipsplacecode"], 5),
            "name": cells["principalcityname"],
            "cbsa": values.ids(name, cells["cbsacode"], 5),
        }
    )
    return [Extract("principal_cities", name, rows, year=cbsa.year_of_list(table))]
