"""The command for deserts."""

from typing import Annotated

from typer import Option

from bankaccess.cli.options import gives_result
from bankaccess.measure.selection import Selection
from bankaccess.present.results import Result
from bankaccess.topics.deserts import api
from bankaccess.topics.deserts.model import Rule

RuleOption = Annotated[
    Rule | None,
    Option(help="A desert's distance: 2, 5 or 10 miles by kind of area (the default), or 10."),
]


@gives_result
def deserts(selection: Selection, rule: RuleOption = None) -> Result:
    """Who lives in a banking desert. Tables: block_groups, groups."""
    return api.deserts_of(selection, rule)
