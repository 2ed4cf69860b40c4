"""The commands that report on a scenario."""

import dataclasses
from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from bankaccess.base.atomic import write_atomically
from bankaccess.base.errors import InputError
from bankaccess.cli import console
from bankaccess.cli.options import Cost, Json, Output, takes_selection
from bankaccess.measure.access import DecileScope
from bankaccess.measure.selection import Selection
from bankaccess.present import exports, provenance, sentences, tables
from bankaccess.topics.deserts.model import Rule
from bankaccess.topics.gradients.model import fit as fit_model
from bankaccess.topics.gradients.model.specification import TERMS, Cluster, Outcome, Specification
from bankaccess.topics.travel.model.surplus import DOLLARS_A_MILE

Deciles = Annotated[DecileScope, Option(help="Where to rank block groups.")]
MetroCore = Annotated[bool, Option("--metro-core", help="Metro cores (RUCA 1) only.")]
Age = Annotated[bool, Option("--age", help="Control for age shares.")]
ClusterBy = Annotated[Cluster, Option(help="How errors are clustered.")]


@takes_selection
def access(
    selection: Selection,
    output: Output = None,
    deciles: Deciles = "place",
) -> None:
    """Access for each block group, as .csv, .xlsx, .parquet, .geojson or .gpkg."""
    console.check_output(output)
    console.tell_basis(selection)
    console.write(exports.block_groups(selection, deciles), output)


@takes_selection
def gradients(
    selection: Selection,
    metro_core: MetroCore = False,
    age: Age = False,
    cluster: ClusterBy = "auto",
    outcome: Annotated[
        Outcome, Option(help="Demand and visitors need --quality visits.")
    ] = "access",
    json: Json = False,
) -> None:
    """How access varies with neighbourhood income and race."""
    specification = Specification(metro_core, age, cluster, outcome)
    fit = fit_model.gradients(selection, specification)
    notes = [
        provenance.from_tracts(fit.income_from_tract, fit.race_from_tract),
        sentences.NOT_CAUSAL,
    ]
    if json:
        console.print_json(
            dataclasses.asdict(specification)
            | dataclasses.asdict(fit)
            | {"notes": provenance.notes(selection) + notes}
        )
        return
    console.print_table(tables.one_regression(fit))
    print(f"\n{sentences.regression_method(selection, specification, fit)}\n")
    print(
        *(sentences.gradient(term, fit.coefficients[term], outcome) for term in TERMS), "", sep="\n"
    )
    print(*provenance.notes(selection), *notes, sep="\n")


@takes_selection
def brief(
    selection: Selection,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE.pdf")] = Path("brief.pdf"),
    deciles: Deciles = "place",
    palette: Annotated[Literal["safe", "rainbow"], Option(help="The map's colours.")] = "safe",
    desert_rule: Annotated[
        Rule | None, Option(help="2, 5 or 10 miles by kind of area, or a flat 10.")
    ] = None,
    metro_core: MetroCore = False,
    age: Age = False,
    cluster: ClusterBy = "auto",
    cost: Cost = DOLLARS_A_MILE,
) -> None:
    """A two-page PDF for a briefing."""
    from bankaccess.topics.brief.report.pdf import BriefOptions, make_brief

    if output.suffix.lower() != ".pdf":
        raise InputError(f"The output file must end in .pdf; {output.name} does not.")
    console.tell_basis(selection)
    options = BriefOptions(
        deciles, palette, desert_rule, Specification(metro_core, age, cluster), cost
    )
    write_atomically(output, make_brief(selection, options))
    console.tell(f"Wrote {output}.")
