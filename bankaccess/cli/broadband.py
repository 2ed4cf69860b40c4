"""The command for the broadband counterfactual."""

from pathlib import Path
from typing import Annotated

from typer import Option

from bankaccess.cli import console
from bankaccess.cli.options import Data, Json, Year
from bankaccess.core import deserts
from bankaccess.core.scenario import Scenario
from bankaccess.core.selection import select
from bankaccess.dataset.locate import open_dataset
from bankaccess.sources import supplements
from bankaccess.sources.blobs import read_blob
from bankaccess.studies.broadband import floor as floors
from bankaccess.studies.broadband import model, overlap
from bankaccess.studies.broadband.panel import Supplement


def broadband(
    data: Data = None,
    year: Year = None,
    floor: Annotated[int, Option(help="Raise every county to this tier, 0 to 5.")] = 5,
    coefficients: Annotated[model.Source, Option(help="Demand: ours, or Kim's.")] = "estimated",
    margin: Annotated[float, Option(help="Assumed, in percentage points.")] = model.MARGIN,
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
    from bankaccess.report import broadband as overlap_report
    from bankaccess.report import broadband_floor as floor_report
    from bankaccess.report import broadband_model as report

    floors.check_floor(floor)
    console.check_output(output, coordinates=False)
    selection = select(open_dataset(data), Scenario(year=year))
    files = supplements.read_supplements(read_blob(p, supplements.LIMITS) for p in extra or [])
    setup = model.Setup(selection.dataset, coefficients, margin, Supplement.of(files))
    plain = selection, deserts.rules(selection.dataset)[0], overlap.LOW_TIERS[0]
    fact, year = overlap_report.summary(*plain), selection.year
    console.tell("Fitting deposit demand and the branching game")
    groups, warnings = floor_report.by_group(setup, year, floor), floor_report.warnings(setup)
    notes = [f"{report.basis(setup, year)}.", *report.demand_notes(setup)]
    if isinstance(game := model.dynamic(setup), model.Dynamic):
        notes += report.game_notes(setup, game)
    notes = list(dict.fromkeys(notes + floor_report.notes(setup, year)))
    for warning in warnings:
        console.tell(f"Warning: {warning}")
    if output:
        counties = floors.by_county(setup, year, floor)
        console.write(report.export(counties, setup, warnings + notes, year), output)
    if json:
        console.print_json(
            groups.to_dict("records")[0]
            | {
                "year": year,
                "people_with_both": overlap.by_group(*plain)["both"].iloc[0],
                "groups": groups.to_dict("records"),
                "demand": report.demand_terms(setup).to_dict("records"),
                "game": None
                if isinstance(game, str)
                else report.game_terms(setup, game).to_dict("records"),
                "simulated": selection.is_simulated,
                "warnings": warnings,
                "notes": [fact, *notes],
            }
        )
        return
    findings = report.demand_summary(setup), floor_report.summary(setup, year, floor)
    console.print_lead(fact, *findings, simulated=selection.dataset.manifest.simulated)
    for table in (floor_report.laid_out(groups), report.demand_table(setup)):
        console.print_table(table)
        print()
    print(*notes, sep="\n")
