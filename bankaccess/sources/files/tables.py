"""The one table reader: finds the header in any supported file and returns cells as text."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter

import pandas as pd

from bankaccess.base.errors import InputError
from bankaccess.sources.files.blobs import Blob, Limits
from bankaccess.sources.files.sheets import NoHeaderError, NotATableError, Sheet, sheets

MOST_TITLE_ROWS = 30
MOST_COLUMNS = 2000
_BATCH_ROWS = 20_000  # a cell takes five times the memory as a Python string as in a frame

# Given a row's cells as keys, the positions of the columns to keep; none if it is not the header.
ColumnChooser = Callable[[list[str]], Sequence[int]]


@dataclass(frozen=True)
class Table:
    """`cells` has the header's own labels, and is indexed by row number as a spreadsheet shows."""

    name: str
    sheet: str
    cells: pd.DataFrame
    title: str
    separator: str
    note_rows: tuple[int, ...]
    short_rows: tuple[int, ...]

    @property
    def decimal_comma(self) -> bool:
        return suggests_decimal_comma(self.separator)

    def keyed(self) -> pd.DataFrame:
        """The cells under normalized column names."""
        return self.cells.rename(columns=key)


def suggests_decimal_comma(separator: str) -> bool:
    """Semicolons between cells suggest that 1.234 is a thousand and more."""
    return separator == ";"


def key(label: str) -> str:
    """A header without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", label.casefold())


def read_tables(blob: Blob, choose: ColumnChooser, limits: Limits) -> Iterator[Table]:
    """Every worksheet or layer with a header that `choose` accepts."""
    found = False
    for sheet in sheets(blob, limits):
        table = _read_sheet(blob.name, sheet, choose, limits)
        if table is not None:
            found = True
            yield table
            if sheet.separator:  # the other sheets are the same text, split differently
                return
    if not found:
        raise NoHeaderError(f"{blob.name} has no header row with the columns needed.")


def _read_sheet(name: str, sheet: Sheet, choose: ColumnChooser, limits: Limits) -> Table | None:
    numbered = enumerate(sheet.rows, sheet.first_row_number)
    title: list[str] = []
    for _, header in islice(numbered, MOST_TITLE_ROWS):
        if len(header) > MOST_COLUMNS:
            raise NotATableError(f"{name} has more than the limit of {MOST_COLUMNS:,} columns.")
        kept = choose([key(label) for label in header])
        if kept:
            break
        title.extend(header)
    else:
        return None

    width = len(header)
    numbers, records, notes, short = [], [], [], []
    labeled = max(position for position, label in enumerate(header) if label.strip()) + 1
    pick = itemgetter(*kept)
    labels = _distinct([header[position].strip() or f"column {position + 1}" for position in kept])
    batches: list[pd.DataFrame] = []
    after_gap = False
    for number, row in numbered:
        if sheet.first_row_number and not any(map(str.strip, row[1:])):
            if not row or not row[0].strip():
                after_gap = True
                continue
            if (after_gap and labeled > 1) or _is_note(row[0]):
                notes.append(number)
                continue
        after_gap = False
        if row == header:  # files pasted end to end
            continue
        if len(row) > width:
            _check_shape(name, number, row, width, sheet.separator)
        if len(row) < labeled:
            short.append(number)
        if len(row) < width:
            row = [*row, *[""] * (width - len(row))]
        numbers.append(number)
        records.append(pick(row))
        if len(numbers) > limits.rows:
            break
        if len(records) == _BATCH_ROWS:
            batches.append(_stripped(records, labels))
            records = []
    limits.check_rows(name, len(numbers))

    cells = pd.concat([*batches, _stripped(records, labels)]).set_axis(numbers)
    heading = " ".join(title).strip()
    return Table(name, sheet.name, cells, heading, sheet.separator, tuple(notes), tuple(short))


def _stripped(records: Sequence[object], labels: list[str]) -> pd.DataFrame:
    cells = pd.DataFrame(records, columns=labels, dtype="str")
    return cells.apply(lambda column: column.str.strip()) if records else cells


def _is_note(cell: str) -> bool:
    return bool(re.match(r"\s*(#|\x1a|(notes?|sources?)\s*:)", cell, re.IGNORECASE))


def _check_shape(name: str, number: int, row: Sequence[str], width: int, separator: str) -> None:
    if any(cell.strip() for cell in row[width:]):
        raise InputError(
            f"{name}, row {number}: {len(row)} cells under a header of {width}. "
            f"A value that holds {separator!r} must be in quote marks."
        )


def _distinct(labels: list[str]) -> list[str]:
    counts: dict[str, int] = {}
    result = []
    for label in labels:
        counts[label] = counts.get(label, 0) + 1
        result.append(label if counts[label] == 1 else f"{label} ({counts[label]})")
    return result
