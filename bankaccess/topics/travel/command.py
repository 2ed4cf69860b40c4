"""The command for willingness to travel."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from bankaccess.base.errors import InputError
from bankaccess.cli import console
from bankaccess.cli.options import Cost, Json, listed, takes_selection
from bankaccess.dataset import taste_store
from bankaccess.measure.selection import Selection
from bankaccess.topics import estimation
from bankaccess.topics.estimation import Naics
from bankaccess.topics.travel.api import surplus as surplus_api
from bankaccess.topics.travel.api import trips as trips_api
from bankaccess.topics.travel.model import fit, market, monte_carlo, surplus
from bankaccess.topics.travel.model.instruments import Instrument


def _point(text: str) -> tuple[float, float] | None:
    try:
        lat, lon = map(float, listed(text)) if text else (0, 0)
    except ValueError:
        raise InputError(f"--center takes LAT,LON, as 41.88,-87.63, not {text[:40]!r}.") from None
    return (lat, lon) if text else None


def _print_surplus(selection: Selection, since: int | None, cost: float, json: bool) -> None:
    from bankaccess.topics.travel.report import surplus as surplus_report

    chosen = selection.dataset, selection.scenario, selection.place.key
    table = surplus_api.trip_surplus(*chosen, since=since, dollars_a_mile=cost)
    if json:
        console.print_json({"surplus": table.to_dict("records"), "notes": table.attrs["notes"]})
        return
    console.print_table(surplus_report.value_table(table))
    print("", *table.attrs["notes"], sep="\n")


def _print_monte_carlo(replications: int, json: bool) -> None:
    from bankaccess.topics.travel.report import monte_carlo as monte_carlo_report

    with console.progress_bar() as show:
        results = monte_carlo.run(replications, lambda done: show("Simulating cities", "", done))
    table = monte_carlo.summary(results)
    if json:
        notes = [monte_carlo_report.basis(replications), monte_carlo_report.ABOUT]
        console.print_json({"estimates": table.to_dict("records"), "notes": notes})
        return
    console.print_table(monte_carlo_report.laid_out(table))
    print(f"\n{monte_carlo_report.summary(table, replications)}")


def _document(study: trips_api.Study) -> dict[str, Any]:
    from bankaccess.topics.travel.report import tastes

    document: dict[str, Any] = {
        method: dict(zip(("distance", "se"), study.fit.distance(method), strict=True))
        for method in fit.METHODS
    }
    return document | {
        "first_stage_f": study.fit.weakest_f,
        "instrument": study.fit.market.instrument,
        "centre": list(study.fit.market.center),
        "simulated": study.trips.simulated,
        "masking_shift": study.masking and study.masking.shift,
        "groups": tastes.first_stages(study).to_dict("records"),
        "coefficients": tastes.coefficients(study).to_dict("records"),
        "warnings": tastes.warnings(study),
        "notes": [f"{tastes.basis(study)}.", *tastes.notes(study)],
    }


@takes_selection
def travel(
    selection: Selection,
    visits: Annotated[
        list[Path] | None,
        Argument(metavar="[VISITS]…", help="Individual trips, or the files that `estimate` reads."),
    ] = None,
    instrument: Annotated[Instrument, Option(help="What predicts distance.")] = "disc",
    center: Annotated[
        str,
        Option(
            "--center",
            "--centre",
            metavar="LAT,LON",
            help="Of the discs. Default: where branches are densest.",
        ),
    ] = "",
    bootstrap: Annotated[int, Option(help="Draws for the errors.")] = fit.BOOTSTRAP,
    naics: Naics = estimation.BANKS,
    save: Annotated[
        bool, Option("--save", help="Value this place's scenarios with the fit.")
    ] = False,
    forget: Annotated[bool, Option("--forget", help="Remove this place's saved fit.")] = False,
    cost: Cost = surplus.DOLLARS_A_MILE,
    since: Annotated[int | None, Option(help="Value the change from this year.")] = None,
    monte_carlo: Annotated[
        int | None, Option(metavar="N", help="Run the paper's Monte Carlo, N times.")
    ] = None,
    json: Json = False,
) -> None:
    """Estimate willingness to travel from visits, or value a scenario in miles and dollars."""
    from bankaccess.topics.travel.report import tastes

    if bool(visits) + (since is not None) + (monte_carlo is not None) + forget > 1:
        raise InputError("Give only one of VISITS, --since, --monte-carlo and --forget.")
    if save and not visits:
        raise InputError("--save stores a fit, which needs VISITS.")
    if save:
        taste_store.folder_of(selection.dataset)  # refused before the work, not after it
    if monte_carlo is not None:
        return _print_monte_carlo(monte_carlo, json)
    if forget:
        taste_store.store(selection.dataset, selection.place.key, None)
        return console.tell(f"No fit is saved for {selection.place.label} now.")
    if not visits:
        return _print_surplus(selection, since, cost, json)
    if selection.scenario.credit_unions:
        console.tell(
            "The fit leaves out the dataset's credit unions: its options are the places visited."
        )
    point, selection = _point(center), market.studied(selection)
    fit.check_bootstrap(bootstrap)
    trips = trips_api.read(selection.dataset, visits, console.tell, estimation.industries(naics))
    study = trips_api.study(selection, trips, instrument, point, bootstrap, console.tell)
    for warning in tastes.warnings(study):
        console.tell(f"Warning: {warning}")
    if save:
        taste_store.store(selection.dataset, selection.place.key, tastes.tastes(study))
        console.tell(f"Saved. Scenarios in {selection.place.label} are now valued with this fit.")
    if json:
        return console.print_json(_document(study))
    for table in (tastes.side_by_side, tastes.brand_table, tastes.first_stage_table):
        console.print_table(table(study))
        print()
    print(tastes.summary(study), f"{tastes.basis(study)}.", *tastes.notes(study), sep="\n")
