"""The command for the event study."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bankaccess.cli import console
from bankaccess.cli.options import Data, Json, ResultFile, TableName
from bankaccess.dataset.locate import open_dataset
from bankaccess.topics.history import api
from bankaccess.topics.history.model import Design, Event


def history(
    files: Annotated[
        list[Path] | None,
        Argument(metavar="[FILES…]", help="County tables. Default: the dataset's years."),
    ] = None,
    data: Data = None,
    outcome: Annotated[str | None, Option(help="A variable of the panel.")] = None,
    event: Annotated[Event, Option(help="Study counties that lost, or gained, branches.")] = "lost",
    design: Annotated[Design, Option(help="How similar counties are found.")] = "propensity",
    threshold: Annotated[float, Option(help="The least change, as a share of branches.")] = 0.1,
    output: ResultFile = None,
    table: TableName = None,
    json: Json = False,
) -> None:
    """An event study of counties that gained or lost branches. Tables: effects, balance."""
    console.check_ending(output)
    result = api.history(
        None if files else open_dataset(data),
        files=files or (),
        outcome=outcome,
        event=event,
        design=design,
        threshold=threshold,
    )
    console.give(result, output, table, json)
