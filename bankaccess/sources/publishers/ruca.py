"""The USDA's rural-urban commuting area (RUCA) codes, by tract."""

import pandas as pd

from bankaccess.sources.files import values
from bankaccess.sources.files.tables import Table
from bankaccess.sources.publishers.extract import Extract


def _starting(keys: list[str], prefix: str) -> str | None:
    return next((key for key in keys if key.startswith(prefix)), None)


def _layout(keys: list[str]) -> tuple[int, str, str] | None:
    """The vintage, the tract column and the code column."""
    tract, code = _starting(keys, "statecountytractfips"), _starting(keys, "primaryrucacode2010")
    if tract and code:
        return 2010, tract, code
    if {"tractfips20", "primaryruca"} <= set(keys):
        return 2020, "tractfips20", "primaryruca"
    return None


def columns(keys: list[str]) -> set[str]:
    layout = _layout(keys)
    return {layout[1], layout[2], "tractfips23"} if layout else set()


def parse(table: Table) -> list[Extract]:
    cells = table.keyed()
    layout = _layout(list(cells.columns))
    assert layout
    vintage, tract_column, code_column = layout
    cells = cells[~values.is_missing(cells[tract_column])]
    tract = values.ids(table.name, cells[tract_column], 11)
    code = values.numbers(table.name, cells[code_column], table.decimal_comma)
    newer = values.optional_ids(cells["tractfips23"], 11) if "tractfips23" in cells else tract
    rows = pd.DataFrame(
        {
            "tract": tract,
            "newer_tract": newer.mask(newer == "", tract),
            "ruca": code.where(code.between(1, 10)),  # 99 marks a tract with no people or land
        }
    )
    return [Extract("ruca", table.name, rows, vintage)]
