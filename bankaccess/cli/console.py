"""Results go to standard output or a file; everything else goes to standard error."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from bankaccess.base.atomic import write_atomically
from bankaccess.base.errors import InputError
from bankaccess.measure.selection import Selection
from bankaccess.present import exports, provenance, words
from bankaccess.present.results import MAP_ENDINGS, Result, as_text, plain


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
    print(as_text(table))


def print_json(document: dict[str, Any]) -> None:
    print(json.dumps(plain(document), indent=2))


def check_output(output: Path | None, coordinates: bool = True) -> exports.Format:
    return exports.format_of(output or Path("standard output.csv"), coordinates)


def write(export: exports.Export, output: Path | None) -> None:
    data = check_output(output).write(export)
    if output is None:
        sys.stdout.buffer.write(data)
    else:
        write_atomically(output, data)
        tell(f"Wrote {words.counted(len(export.table), 'row', 'rows')} to {output}.")


def check_ending(output: Path | None) -> None:
    """Before the work. Whether the format fits the table is known only after it."""
    endings = [*exports.FORMATS, *MAP_ENDINGS]
    if output and output.suffix.lower() not in endings:
        raise InputError(
            f"The output file must end in {', '.join(endings)}; {output.name} does not."
        )


def give(
    result: Result, output: Path | None, table: str | None, json: bool, text: str | None = None
) -> None:
    """Write the file, if one is asked for, and print JSON, one table as CSV, or else the result.

    `text` is printed in place of the result, and beside a file too.
    """
    named = {} if table is None else {table: result.table(table)}
    if output:
        result.save(output, table)
    for warning in result.warnings:
        tell(f"Warning: {warning}")
    if output:
        tell("\n".join(filter(None, [result.label, *result.summary, f"Wrote {output}."])))
    if json:
        print_json(result.to_dict() | ({} if output else named))
    elif named and not output:
        write(result._export(table), None)
    elif text or not output:
        print(text or result._text(with_warnings=False))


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
