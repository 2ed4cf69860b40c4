"""The commands that make a dataset."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bankaccess import paths
from bankaccess.cli import console
from bankaccess.cli.options import listed
from bankaccess.dataset.build import build_dataset
from bankaccess.dataset.schema import Dataset
from bankaccess.report import provenance, tables

Out = Annotated[
    Path | None, Option(metavar="DIR", help="Where to save it. Default: your data folder.")
]
States = Annotated[
    str, Option(metavar="IL,…", help="Keep these states only. Branches elsewhere still count.")
]


def report(dataset: Dataset, folder: Path) -> None:
    console.print_table(tables.source_files(dataset))
    print()
    console.print_table(tables.build_report(dataset))
    print()
    for reason in dataset.manifest.skipped:
        print(f"Passed over: {reason}")
    for line in provenance.turned_off(dataset):
        print(line)
    if dataset.manifest.post_offices_stand_in:
        print(provenance.STAND_IN)
    print(f"\nSaved the {dataset.manifest.vintage} dataset in {folder}.")


def build(
    files: Annotated[
        list[Path], Argument(metavar="PATH…", help="Files or folders, recognised by content.")
    ],
    vintage: Annotated[int, Option(help="The census geography: 2010 or 2020.")],
    out: Out = None,
    states: States = "",
) -> None:
    """Build a dataset from the publishers' files."""
    folder = out or paths.default_dataset()
    dataset = build_dataset(files, vintage, folder, states=listed(states), progress=console.tell)
    report(dataset, folder)
