"""The command that downloads a dataset."""

from typing import Annotated

from typer import Exit, Option

from bankaccess.base import paths
from bankaccess.base.errors import InputError
from bankaccess.cli import console
from bankaccess.cli.options import listed
from bankaccess.dataset.build.assembly import check_vintage
from bankaccess.dataset.fetch.gathering import CHECK, Request
from bankaccess.dataset.fetch.whole import fetch_dataset
from bankaccess.sources.download.check import check_sources
from bankaccess.topics.datasets.command.building import Out, States, report


def _check(vintage: int) -> None:
    check_vintage(vintage)
    verdicts = check_sources(vintage)
    for verdict in verdicts:
        print(verdict.line)
    if any(verdict.required and verdict.status != "fine" for verdict in verdicts):
        raise Exit(1)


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
    wait: Annotated[
        bool, Option("--wait", help="Wait for credit unions, outlines and other extras.")
    ] = False,
    check: Annotated[
        bool, Option("--check", help="Only ask each publisher whether its file is there.")
    ] = False,
) -> None:
    """Download the official files and build a dataset. Run it again to resume."""
    if check:
        _check(vintage)
        return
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
            wait=wait,
            progress=progress,
        )
    report(dataset, folder)
    if missing := dataset.manifest.missing:
        print(f"It lacks: {'; '.join(gap.label for gap in missing)}.")
        print(
            "Run the command again to go on, with --wait to wait for slow sources, or put the "
            f"files in {Request.of(vintage).by_hand}. {CHECK}"
        )
