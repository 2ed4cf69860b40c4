"""The commands for comparing and ranking places."""

from typing import Annotated

from typer import Argument, Option

from bankaccess.cli.options import gives_result
from bankaccess.measure.selection import Selection
from bankaccess.present.results import Result
from bankaccess.topics.compare import api
from bankaccess.topics.deserts import RuleOption


@gives_result
def compare(
    selection: Selection,
    other: Annotated[
        str | None, Argument(metavar="[OTHER]", help="The second place. Default: the nation.")
    ] = None,
    rule: RuleOption = None,
) -> Result:
    """The --place beside another."""
    return api.comparison_of(selection, other, rule)


@gives_result
def rank(
    selection: Selection,
    micro: Annotated[bool, Option("--micro", help="Include micro areas.")] = False,
    rule: RuleOption = None,
) -> Result:
    """Every metro area, from the most access to the least, and where --place stands."""
    return api.ranking_of(selection, micro, rule)
