"""The command for the broadband counterfactual."""

from pathlib import Path
from typing import Annotated

from typer import Option

from bankaccess.cli import console
from bankaccess.cli.options import Data, Json, Year
from bankaccess.dataset.locate import open_dataset
from bankaccess.measure.scenario import Scenario
from bankaccess.measure.selection import select
from bankaccess.sources.files.blobs import read_blob
from bankaccess.topics import deserts
from bankaccess.topics.broadband import reader
from bankaccess.topics.broadband.model import fit, overlap
from bankaccess.topics.broadband.model import floor as floor_model
from bankaccess.topics.broadband.model.panel import Supplement


def broadband(
    data: Data = None,
    year: Year = None,
    floor: Annotated[int, Option(help="Raise every county to this tier, 0 to 5.")] = 5,
    coefficients: Annotated[fit.Source, Option(help="Demand: ours, or Kim's.")] = "estimated",
    margin: Annotated[float, Option(help="Assumed, in percentage points.")] = fit.MARGIN,
    extra: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Rates, website traffic or credit unions.")
    ] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="One row a county: .csv or .xlsx."),
    ] = None,
    json: Json = False,
) -> None:
    """What raising broadband take-up would do to branches and to depositors."""
    from bankaccess.topics.broadband.report import fit as fit_report
    from bankaccess.topics.broadband.report import floor as floor_report
    from bankaccess.topics.broadband.report import overlap as overlap_report

    floor_model.check_floor(floor)
    console.check_output(output, coordinates=False)
    selection = select(open_dataset(data), Scenario(year=year))
    files = reader.read_supplements(read_blob(p, reader.LIMITS) for p in extra or [])
    setup = fit.Setup(selection.dataset, coefficients, margin, Supplement.of(files))
    plain = selection, deserts.rules(selection.dataset)[0], overlap.LOW_TIERS[0]
    fact, year = overlap_report.summary(*plain), selection.year
    console.tell("Fitting deposit demand and the branching game")
    groups, warnings = floor_report.by_group(setup, year, floor), floor_report.warnings(setup)
    notes = [f"{fit_report.basis(setup, year)}.", *fit_report.demand_notes(setup)]
    if isinstance(game := fit.dynamic(setup), fit.Dynamic):
        notes += fit_report.game_notes(setup, game)
    notes = list(dict.fromkeys(notes + floor_report.notes(setup, year)))
    for warning in warnings:
        console.tell(f"Warning: {warning}")
    if output:
        counties = floor_model.by_county(setup, year, floor)
        console.write(fit_report.export(counties, setup, warnings + notes, year), output)
    if json:
        console.print_json(
            groups.to_dict("records")[0]
            | {
                "year": year,
                "people_with_both": overlap.by_group(*plain)["both"].iloc[0],
                "groups": groups.to_dict("records"),
                "demand": fit_report.demand_terms(setup).to_dict("records"),
                "game": None
                if isinstance(game, str)
                else fit_report.game_terms(setup, game).to_dict("records"),
                "simulated": selection.is_simulated,
                "warnings": warnings,
                "notes": [fact, *notes],
            }
        )
        return
    findings = fit_report.demand_summary(setup), floor_report.summary(setup, year, floor)
    console.print_lead(fact, *findings, simulated=selection.dataset.manifest.simulated)
    for table in (floor_report.laid_out(groups), fit_report.demand_table(setup)):
        console.print_table(table)
        print()
    print(*notes, sep="\n")
