"""The command for broadband."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from bankaccess.cli import console
from bankaccess.cli.options import Json, ResultFile, TableName, takes_selection
from bankaccess.measure.selection import Selection
from bankaccess.topics import deserts
from bankaccess.topics.broadband import api
from bankaccess.topics.broadband.model import fit, overlap
from bankaccess.topics.deserts import BanksOnly, RuleOption


@takes_selection
def broadband(
    selection: Selection,
    rule: RuleOption = None,
    banks_only: BanksOnly = False,
    low_tier: Annotated[
        int, Option(help="The highest tier that is low take-up: 2 to 4.")
    ] = overlap.LOW_TIERS[0],
    model: Annotated[bool, Option(help="Fit the model, or only count who lacks both.")] = True,
    floor: Annotated[int, Option(help="Raise every county to this tier, 0 to 5.")] = 5,
    coefficients: Annotated[fit.Source, Option(help="Demand: ours, or Kim's.")] = "estimated",
    margin: Annotated[float, Option(help="Assumed, in percentage points.")] = fit.MARGIN,
    extra: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Rates, website traffic or credit unions.")
    ] = None,
    output: ResultFile = None,
    table: TableName = None,
    json: Json = False,
) -> None:
    """What raising broadband take-up would do to branches and to depositors.

    Tables: counties, groups, demand, game, block_groups, overlap.
    """
    console.check_ending(output)
    result = api.overlap_of(
        selection, deserts.chosen_rule(selection.dataset, rule, banks_only), low_tier
    )
    if model:
        result = api.with_model(
            result, selection, floor, coefficients, margin, extra or (), console.tell
        )
    if json:  # this command's notes open with its first finding
        result = replace(result, _notes=[result.summary[0], *result.notes])
    console.give(result, output, table, json, result._text(with_warnings=False))
