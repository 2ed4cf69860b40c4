"""The command for gradients."""

import dataclasses
from typing import Annotated

from typer import Option

from bankaccess.cli import console
from bankaccess.cli.options import Json, gives_result, takes_selection
from bankaccess.measure.selection import Selection
from bankaccess.present import provenance
from bankaccess.present.results import Result
from bankaccess.topics.gradients import api
from bankaccess.topics.gradients.model import fit as fit_model
from bankaccess.topics.gradients.model.specification import TERMS, Cluster, Outcome, Specification
from bankaccess.topics.gradients.report import sentences, tables

MetroCore = Annotated[bool, Option("--metro-core", help="Metro cores (RUCA 1) only.")]
Age = Annotated[bool, Option("--age", help="Control for age shares.")]
ClusterBy = Annotated[
    Cluster, Option(help="auto is spatially robust; the others are plain clusters.")
]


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
    """How access varies with neighborhood income and race."""
    specification = Specification(metro_core, age, cluster, outcome)
    fit = fit_model.regress(selection, specification)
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
        *(sentences.gradient_sentence(term, fit, outcome) for term in TERMS),
        "",
        sep="\n",
    )
    print(*provenance.notes(selection), *notes, sep="\n")


@gives_result
def sure(
    selection: Selection,
    metro_core: MetroCore = False,
    age: Age = False,
    cluster: ClusterBy = "auto",
) -> Result:
    """Whether the gradients survive other assumptions.

    Tables: variations, verdicts, beside_paper.
    """
    return api.how_sure_of(selection, Specification(metro_core, age, cluster))
