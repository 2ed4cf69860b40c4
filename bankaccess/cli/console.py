"""Results go to standard output or a file; everything else goes to standard error."""

import json
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from bankaccess.base.atomic import write_atomically
from bankaccess.measure.selection import Selection
from bankaccess.present import exports, provenance, words


def print_lead(*paragraphs: str, simulated: bool) -> None:
    """The opening sentences are what gets quoted, so the sample's label goes above them."""
    print(*[provenance.SIMULATED] * simulated, *paragraphs, sep="\n\n", end="\n\n")


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def tell_basis(selection: Selection, postal: bool | None = None) -> None:
    tell(f"{selection.place.label}: {provenance.basis(selection, postal)}.")
    for caveat in provenance.caveats(selection, postal):
        tell(caveat)


def print_table(table: pd.DataFrame) -> None:
    widths = [max(len(name), *table[name].str.len()) for name in table]
    for row in [list(table), *table.to_numpy()]:
        print("  ".join(cell.ljust(n) for cell, n in zip(row, widths, strict=True)).rstrip())


def _without_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nan(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_without_nan(inner) for inner in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(_without_nan(document), indent=2))


def check_output(output: Path | None, coordinates: bool = True) -> exports.Format:
    return exports.format_of(output or Path("standard output.csv"), coordinates)


def write(export: exports.Export, output: Path | None) -> None:
    data = check_output(output).write(export)
    if output is None:
        sys.stdout.buffer.write(data)
    else:
        write_atomically(output, data)
        tell(f"Wrote {words.counted(len(export.table), 'row', 'rows')} to {output}.")


@contextmanager
def progress_bar() -> Iterator[Callable[[str, str, float], None]]:
    """A live bar on a terminal, and everywhere a line as each step ends."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = BarColumn(20), TaskProgressColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task, last_step, last_line = bar.add_task("", total=1), "", ""

        def show(step: str, words: str, done: float) -> None:
            nonlocal last_step, last_line
            if last_step not in ("", step):
                tell(last_line)
            last_step, last_line = step, f"{step}: {words}" if words else step
            bar.update(task, description=last_line, completed=done)

        yield show
