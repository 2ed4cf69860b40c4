"""The command for the event study."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bankaccess.cli import console
from bankaccess.cli.options import Data, Json
from bankaccess.dataset.locate import open_dataset
from bankaccess.sources import county_tables
from bankaccess.sources.files.blobs import read_blob
from bankaccess.sources.publishers.recognize import list_files
from bankaccess.topics.history import model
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
    json: Json = False,
) -> None:
    """An event study of counties that gained or lost branches."""
    from bankaccess.topics.history import report

    if files:
        blobs = (read_blob(path, county_tables.LIMITS) for path in list_files(files))
        panel, skipped = county_tables.read_county_tables(blobs)
        source, simulated = "Your county files", False
        for reason in skipped:
            console.tell(reason)
    else:
        dataset = open_dataset(data)
        panel, source = model.county_panel(dataset), report.source_of(dataset)
        simulated = dataset.manifest.simulated
    name = outcome.lower() if outcome else next(iter(model.outcomes(panel)), "")
    found = model.event_study(panel, name, event, design, threshold)
    notes = [
        f"{report.basis(found, source, design, threshold)}.",
        *report.checks(found, design),
        report.CANNOT_PROVE,
    ]
    if json:
        tables = {
            "effects": found.effects.to_dict("records"),
            "balance": found.balance.to_dict("records"),
        }
        facts = {
            "outcome": name,
            "in_logs": found.in_logs,
            "treated": found.treated,
            "notes": notes,
        }
        console.print_json(found.overall.to_dict() | facts | tables)
        return
    console.print_lead(report.summary(found, name, event), simulated=simulated)
    for table in (report.effects_table(found), report.balance_table(found)):
        console.print_table(table)
        print()
    print(*notes, sep="\n")
