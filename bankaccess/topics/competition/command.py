"""The command for concentration, markups and mergers."""

from pathlib import Path
from typing import Annotated

import pandas as pd
from typer import Option

from bankaccess.base.atomic import write_atomically
from bankaccess.base.errors import InputError
from bankaccess.cli import console
from bankaccess.cli.options import listed, takes_selection
from bankaccess.measure.selection import Selection
from bankaccess.sources import county_tables
from bankaccess.sources.files.blobs import read_blob
from bankaccess.topics import brief, deserts
from bankaccess.topics.competition import reader
from bankaccess.topics.competition.model import measures, merger, risk
from bankaccess.topics.competition.model.equilibrium import Assumptions
from bankaccess.topics.competition.model.markets import By, Definition, Market


def _panel(path: Path | None) -> pd.DataFrame | None:
    if path is None:
        return None
    return county_tables.read_county_tables([read_blob(path, county_tables.LIMITS)])[0]


def _certs(text: str) -> list[int]:
    parts = listed(text)
    if len(parts) != 2 or not all(part.isdecimal() and len(part) < 10 for part in parts):
        raise InputError(
            f"--merge takes two FDIC certificate numbers, as 628,3510, not {text[:40]!r}."
        )
    return list(map(int, parts))


@takes_selection
def competition(
    selection: Selection,
    by: Annotated[By, Option(help="Whose deposits count together.")] = "bank",
    market: Annotated[
        Market, Option(help="Counties, or metro areas where there are any.")
    ] = "county",
    uncapped: Annotated[
        bool, Option("--uncapped", help="Count the largest offices in full.")
    ] = False,
    merge: Annotated[
        str, Option(metavar="BUYER,TARGET", help="Screen a merger, by FDIC certificate.")
    ] = "",
    eta: Annotated[float, Option(help="Assumed elasticity between banks.")] = Assumptions.eta,
    theta: Annotated[float, Option(help="Between counties.")] = Assumptions.theta,
    gamma: Annotated[float, Option(help="One over that of all deposits.")] = Assumptions.gamma,
    curvature: Annotated[
        float, Option(help="The share of cost that rises with lending.")
    ] = Assumptions.curvature,
    rates_file: Annotated[
        Path | None, Option("--rates", metavar="FILE", help="Spreads by bank.")
    ] = None,
    history: Annotated[
        Path | None, Option(metavar="FILE", help="Deposits by county and year.")
    ] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help=".csv, .xlsx or, for a merger, .pdf."),
    ] = None,
) -> None:
    """Deposit concentration and markups, one row a market, or the screen of a merger."""
    from bankaccess.topics.competition.report import concentration, spreads

    is_brief = bool(merge and output and output.suffix.lower() == ".pdf")
    console.check_output(None if is_brief else output, coordinates=False)
    if selection != (selection := selection.on_record):
        console.tell(
            "Competition leaves out credit unions, planner edits, your own list and visit "
            "estimates."
        )
    definition = Definition(by, not uncapped, market)
    industry = measures.Industry(
        selection,
        definition,
        Assumptions(eta, theta, gamma, curvature),
        risk.best_history(selection, definition, _panel(history)),
        reader.read_rates(read_blob(rates_file, reader.LIMITS)) if rates_file else None,
    )
    if not merge:
        table = concentration.keyed(measures.by_market(industry), definition)
        export = spreads.export(table, industry, spreads.MEASURES)
        console.tell(
            f"{export.basis}. {concentration.about_cap(selection, definition)} "
            f"{spreads.about_risk(industry)}"
        )
        console.write(export, output)
        return
    found = merger.screen(selection, definition, *_certs(merge))
    if output and is_brief:
        named = {"--rates": rates_file, "--history": history}
        files = [part for flag, path in named.items() if path for part in (flag, path.name)]
        page = spreads.merger_page(found, industry, deserts.rules(selection.dataset)[0], *files)
        write_atomically(output, brief.make_brief(selection, extra=page))
        return
    notes = [concentration.merger_summary(found, selection), *concentration.merger_notes(found)]
    if len(found.markets):
        effects = measures.merger_effects(industry, found.owners)
        notes += [spreads.effects_summary(effects), *spreads.notes(industry)]
    console.tell("\n".join(notes))
    console.write(
        concentration.export(
            concentration.keyed(found.markets, definition), selection, definition, *notes
        ),
        output,
    )
