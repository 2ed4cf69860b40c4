"""The Census Bureau's block-group centers of population."""

import pandas as pd

from bankaccess.base.states import STATE_OF_FIPS
from bankaccess.sources.files import values
from bankaccess.sources.files.tables import Table
from bankaccess.sources.publishers.extract import Extract

_ID_PARTS = {"statefp": 2, "countyfp": 3, "tractce": 6, "blkgrpce": 1}
_COLUMNS = {*_ID_PARTS, "population", "latitude", "longitude"}


def columns(keys: list[str]) -> set[str]:
    return _COLUMNS if set(keys) >= _COLUMNS else set()


def parse(table: Table) -> list[Extract]:
    name, cells = table.name, table.keyed()
    state, county, tract, group = (values.ids(name, cells[c], n) for c, n in _ID_PARTS.items())
    rows = pd.DataFrame(
        {
            "geoid": state + county + tract + group,
            "population": values.numbers(name, cells["population"], table.decimal_comma),
            "lat": values.degrees(name, cells["latitude"]),
            "lon": values.degrees(name, cells["longitude"]),
        }
    )
    values.refuse(name, cells["population"], ~(rows["population"] >= 0), "is not a count of people")
    values.refuse(name, cells["latitude"], ~rows["lat"].between(-90, 90), "is not a latitude")
    values.refuse(name, cells["longitude"], ~rows["lon"].between(-180, 180), "is not a longitude")
    return [Extract("centres", name, rows, _vintage(rows["population"].groupby(state).sum()))]


def _vintage(people: pd.Series) -> int | None:
    """The file does not name its census, but any whole state adds up to one census's count."""
    for fips, total in people.items():
        state = STATE_OF_FIPS.get(fips)
        if state and total in (state.population_2010, state.population_2020):
            return 2010 if total == state.population_2010 else 2020
    return None
