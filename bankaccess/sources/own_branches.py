"""Users' own lists of branches, credit unions or candidate sites."""

import contextlib
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from bankaccess.base.branch_list import BranchList
from bankaccess.base.errors import InputError
from bankaccess.sources.files import coordinates, values
from bankaccess.sources.files.blobs import Blob, Limits, read_blob, unpack
from bankaccess.sources.files.gis import GEOMETRY_LAT, GEOMETRY_LON
from bankaccess.sources.files.sheets import NoHeaderError, NotATableError
from bankaccess.sources.files.tables import Table, key, read_tables

LIMITS = Limits(megabytes=200, rows=500_000)
ROLES = {"lat": "latitude", "lon": "longitude", "name": "name", "deposits": "deposits"}
Columns = Mapping[str, str | None]

_DEGREES = r"(dd|deg|degrees|decimal|decimaldegrees|wgs84|[xy])?\d*"
_OWNER = r"(sims|branch|site|geo|intpt|gps|location|office)?"
# Patterns for normalized headers, the surest first.
_PATTERNS = {
    "lat": (rf".*latitude{_DEGREES}|{_OWNER}lat{_DEGREES}", r"(point)?y(coord|coordinate)?"),
    "lon": (
        rf".*longitude{_DEGREES}|{_OWNER}(lon|long|lng){_DEGREES}",
        r"(point)?x(coord|coordinate)?",
    ),
    "name": (
        r"name",
        r"(branch|site|office)name",
        r"namefull|(bank|cu|institution)name|namebr",
        r"branch|bank|institution|creditunion|site|office",
    ),
    "deposits": (
        r"depsumbr",
        r"(total|branch)?deposits?(usd|dollars|amount|(in)?thousands|\d+s?)*",
    ),
}
_GEOMETRY = {"lat": GEOMETRY_LAT, "lon": GEOMETRY_LON}


def _matching(role: str, labels: Sequence[str]) -> list[list[str]]:
    tiers = ([n for n in labels if re.fullmatch(p, key(n))] for p in _PATTERNS[role])
    return [tier for tier in tiers if tier]


def open_list(blob: Blob, columns: Columns | None = None) -> tuple[Table, list[str]]:
    """The file's table with every column, and notes on other tables that were passed over."""
    named = {role: key(label) for role, label in (columns or {}).items() if label}

    def with_coordinates(keys: list[str]) -> range:
        found = all(named[r] in keys if r in named else _matching(r, keys) for r in ("lat", "lon"))
        return range(len(keys) * found)

    def with_any_labels(keys: list[str]) -> range:
        return range(len(keys) * (sum(map(bool, keys)) >= 2))

    files = list(unpack(blob, LIMITS))
    for choose in (with_coordinates, with_any_labels):
        tables: list[Table] = []
        for file in files:
            try:
                tables += read_tables(file, choose, LIMITS)
            except NotATableError as error:
                if len(files) == 1 and not isinstance(error, NoHeaderError):
                    raise
        if tables:
            first, *others = (table.sheet or table.name for table in tables)
            note = f"Only {first} was read; the file also has {', '.join(others)}."
            return tables[0], [note] * bool(others)
    raise InputError(f"{blob.name} holds no table with latitude and longitude columns.")


def candidates(table: Table, role: str) -> list[str]:
    """The columns that could play a role. More than one means that they disagree."""
    labels = list(table.cells)
    if _GEOMETRY.get(role) in labels and (table.cells[_GEOMETRY[role]] != "").any():
        return [_GEOMETRY[role]]
    tiers = _matching(role, labels)
    if role == "name" or not tiers:
        return tiers[0][:1] if tiers else []
    parse = values.parse_numbers if role == "deposits" else values.parse_degrees
    # GIS tables often carry projected X and Y beside degrees; those are no rivals.
    rivals = tiers[0] + [n for n in tiers[-1] if role in _GEOMETRY and _in_degrees(table.cells[n])]
    distinct: dict[str, pd.Series] = {}
    for label in dict.fromkeys(rivals):
        parsed = parse(table.cells[label])
        is_copy = any(
            np.allclose(parsed, d, rtol=0, atol=1e-5, equal_nan=True) for d in distinct.values()
        )
        if parsed.notna().any() and not is_copy:
            distinct[label] = parsed
    return list(distinct) or tiers[0][:1]


def _in_degrees(cells: pd.Series) -> bool:
    return bool(values.parse_degrees(cells).abs().median() <= 180)


def _column(table: Table, role: str, columns: Columns) -> str | None:
    listed = ", ".join(label[:40] for label in list(table.cells)[:20])
    how = f"Say which it is (on the command line, --column {role}=HEADER)."
    if role in columns:
        wanted = columns[role]
        same = [label for label in table.cells if wanted and key(label) == key(wanted)]
        if wanted and not same:
            raise InputError(f"{table.name} has no column {wanted!r}. It has: {listed}.")
        found = [wanted] if wanted in same else same
    else:
        found = list(candidates(table, role))
    if len(found) > 1:
        raise InputError(
            f"{table.name} is ambiguous: the columns {' and '.join(map(repr, found))} could each "
            f"be the {ROLES[role]}, and they differ. {how}"
        )
    if not found and role in _GEOMETRY:
        raise InputError(f"{table.name} has no {ROLES[role]} column. It has: {listed}. {how}")
    return found[0] if found else None


def is_in_thousands(label: str | None) -> bool:
    return bool(label and re.search(r"^depsumbr$|thousands|000s?$", key(label)))


def interpret(
    table: Table,
    columns: Columns | None = None,
    *,
    thousands: bool | None = None,
    skip_bad_rows: bool = False,
    notes: Sequence[str] = (),
) -> BranchList:
    for role in columns or {}:
        if role not in ROLES:
            raise InputError(f"A column can be {', '.join(ROLES)}, not {role!r}.")
    chosen = {role: _column(table, role, columns or {}) for role in ROLES}
    if table.cells.empty:
        raise InputError(f"{table.name} has a header but no rows.")
    for _, column in table.cells.items():
        swallowed = column.str.contains(r"[\r\n].*-\d{2,3}[.,]\d")  # a longitude on a later line
        values.refuse(table.name, column, swallowed, "swallows later rows: close its quote mark")
    blank = pd.Series("", table.cells.index, dtype="str")
    cells = {role: table.cells[label] if label else blank for role, label in chosen.items()}
    lat, lon = values.parse_degrees(cells["lat"]), values.parse_degrees(cells["lon"])
    # The coordinates show which decimal mark the file uses.
    deposits = values.parse_numbers(cells["deposits"], cells["lat"].str.contains(",").any())
    thousands = is_in_thousands(chosen["deposits"]) if thousands is None else thousands

    faults = coordinates.faults(lat, lon)
    unreadable = (deposits < 0) | (deposits.isna() & ~values.is_missing(cells["deposits"]))
    faults = faults.mask((faults == "") & unreadable, "the deposits are not an amount of money")
    bad = faults[faults != ""]
    if len(bad) == len(faults) or (len(bad) and not skip_bad_rows):
        raise InputError(_complaint(table.name, bad, cells, len(faults)))

    rows = pd.DataFrame({"name": cells["name"], "lat": lat, "lon": lon})
    rows = rows.assign(deposits=deposits * (1000 if thousands else 1)).drop(bad.index)
    used = ", ".join(f"{ROLES[role]} from {label!r}" for role, label in chosen.items() if label)
    unit = (" in thousands of dollars" if thousands else " in dollars") * bool(chosen["deposits"])
    said = [f"Read {len(rows):,} rows of {table.name}: {used}{unit}.", *notes]
    said += [f"Left out {_rows(at.index)}: {cause}." for cause, at in bad.groupby(bad)]
    if table.note_rows:
        said.append(f"Took {_rows(table.note_rows)} for a footnote, not a branch.")
    if repeats := rows.duplicated().sum():
        said.append(f"Rows that repeat an earlier one, and count again: {repeats:,}.")
    if chosen["deposits"] and (lacking := (~(rows["deposits"] > 0)).sum()):
        said.append(f"Rows with no deposits, which count as a median branch: {lacking:,}.")
    flags = [
        f"--column={r}={n or ''}"
        for r, n in chosen.items()
        if candidates(table, r) != [n] * bool(n)
    ]
    if thousands != is_in_thousands(chosen["deposits"]):
        flags.append("--thousands" if thousands else "--dollars")
    flags += ["--skip-bad-rows"] * (len(bad) > 0)
    kept = rows.reset_index(drop=True)
    return BranchList(table.name, kept, tuple(said), tuple(flags), tuple(bad.index))


def _rows(numbers: Sequence[int]) -> str:
    more = f" and {len(numbers) - 5:,} more" if len(numbers) > 5 else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:5]))}{more}"


def _complaint(name: str, bad: pd.Series, cells: dict[str, pd.Series], total: int) -> str:
    row, cause = bad.index[0], bad.iloc[0]
    roles = ["deposits"] if "deposits" in cause else ["lat", "lon"]
    shown = ", ".join(f"{ROLES[role]} {cells[role][row][:40]!r}" for role in roles)
    advice = (
        "No row is usable: check which columns are which."
        if len(bad) == total
        else f"Faulty: {_rows(bad.index)}, of {total:,}. Correct the file, or choose to leave "
        "them out (--skip-bad-rows)."
    )
    return f"{name}, row {row} ({shown}): {cause}. {advice}"


def read_branches(
    path: str | os.PathLike[str],
    columns: Columns | None = None,
    *,
    thousands: bool | None = None,
    skip_bad_rows: bool = False,
) -> BranchList:
    """Read a list from CSV, TSV, Excel, Parquet, GeoJSON, GeoPackage or a zipped shapefile.

    Args:
        path: The file. It needs coordinates; a name and deposits are optional.
        columns: Headers for `lat`, `lon`, `name` or `deposits`, where they cannot be guessed.
        thousands: Whether deposits are in thousands of dollars. By default the header decides.
        skip_bad_rows: Leave out faulty rows and list them in `notes`, instead of stopping.
    """
    table, notes = open_list(read_blob(Path(path), LIMITS), columns)
    return interpret(table, columns, thousands=thousands, skip_bad_rows=skip_bad_rows, notes=notes)


def read_closures(blob: Blob) -> pd.DataFrame:
    """A list of existing branches, indexed by row: `site` if it has UNINUMBR, else coordinates."""

    def numbered(keys: list[str]) -> list[int]:
        return [at for at, name in enumerate(keys) if name == "uninumbr"][:1]

    for file in unpack(blob, LIMITS):
        with contextlib.suppress(NoHeaderError):
            cells = next(read_tables(file, numbered, LIMITS)).cells.iloc[:, 0]
            if cells.empty:
                raise InputError(f"{file.name} has a header but lists no branches.")
            return values.ids(file.name, cells, 12).astype("int64").to_frame("site")
    table, _ = open_list(blob)
    return interpret(table, {"deposits": None}).table.set_axis(table.cells.index)
