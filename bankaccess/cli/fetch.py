"""The command that downloads a dataset."""

from typing import Annotated

from typer import Option

from bankaccess import paths
from bankaccess.cli import console
from bankaccess.cli.datasets import Out, States, report
from bankaccess.cli.options import listed
from bankaccess.dataset.fetch import fetch_dataset
from bankaccess.errors import InputError


def fetch(
    vintage: Annotated[
        int, Option(help="2020 for the newest data; 2010 for the paper's, of 2019.")
    ] = 2020,
    years: Annotated[str, Option(metavar="Y,…", help="Years of branches to download.")] = "",
    states: States = "",
    out: Out = None,
    zip_points: Annotated[
        bool, Option("--zip-points", help="If post offices fail, use ZIP points as a stand-in.")
    ] = False,
    partial: Annotated[
        bool, Option("--partial", help="Build even if optional tables fail.")
    ] = False,
) -> None:
    """Download the official files and build a dataset. Run it again to resume."""
    if not all(year.isdecimal() for year in listed(years)):
        raise InputError(
            f"--years takes years with commas between, as in 2019,2024, not {years!r}."
        )
    folder = out or paths.default_dataset()
    with console.progress_bar() as progress:
        dataset = fetch_dataset(
            vintage,
            folder,
            years=map(int, listed(years)),
            states=listed(states),
            zip_points=zip_points,
            partial=partial,
            progress=progress,
        )
    report(dataset, folder)
