"""The command for the brief."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from bankaccess.base.atomic import write_atomically
from bankaccess.base.errors import InputError
from bankaccess.base.late import importing
from bankaccess.cli import console
from bankaccess.cli.options import Cost, Deciles, takes_selection
from bankaccess.measure.selection import Selection
from bankaccess.present import vega
from bankaccess.topics import deserts, travel
from bankaccess.topics.deserts import BanksOnly, RuleOption
from bankaccess.topics.gradients import Age, ClusterBy, MetroCore, Specification


@takes_selection
def brief(
    selection: Selection,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE.pdf")] = Path("brief.pdf"),
    deciles: Deciles = "place",
    palette: Annotated[Literal["safe", "rainbow"], Option(help="The map's colors.")] = "safe",
    desert_rule: RuleOption = None,
    banks_only: BanksOnly = False,
    metro_core: MetroCore = False,
    age: Age = False,
    cluster: ClusterBy = "auto",
    cost: Cost = travel.DOLLARS_A_MILE,
) -> None:
    """A two-page PDF for a briefing."""
    if output.suffix.lower() != ".pdf":
        raise InputError(f"The output file must end in .pdf; {output.name} does not.")
    rule = deserts.chosen_rule(selection.dataset, desert_rule, banks_only)
    console.tell_basis(selection)
    with vega.started_early():
        with importing():
            from bankaccess.topics.brief.report.pdf import BriefOptions, make_brief

        options = BriefOptions(
            deciles, palette, rule, Specification(metro_core, age, cluster), cost
        )
        write_atomically(output, make_brief(selection, options))
    console.tell(f"Wrote {output}.")
