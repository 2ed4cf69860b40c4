"""The planner, for Python."""

import pandas as pd

from bankaccess.base.errors import UnavailableError
from bankaccess.dataset.schema import Dataset
from bankaccess.measure.places import PlaceName
from bankaccess.measure.scenario import Scenario
from bankaccess.measure.selection import Selection, select
from bankaccess.present import provenance, words
from bankaccess.present.exports import Export
from bankaccess.present.results import Result, Table
from bankaccess.topics import change, deserts
from bankaccess.topics.deserts import Rule
from bankaccess.topics.planner import model, report


def what_if(
    dataset: Dataset,
    scenario: Scenario | None = None,
    place: PlaceName = None,
    *,
    rule: Rule | None = None,
    banks_only: bool = False,
) -> Result:
    """Who gains and loses from the scenario's `edits`, and which branches would be missed most.

    The figures are `median_change` (a share) and the people `in_new_deserts` and
    `in_former_deserts`. The tables are `block_groups`, `groups` and `most_missed`, whose `key`
    is what `Edits(closed=…)` takes. Post offices count only where the edits open them.
    """
    return what_if_of(
        select(dataset, scenario, place), deserts.chosen_rule(dataset, rule, banks_only)
    )


def what_if_of(selection: Selection, rule: Rule | None) -> Result:
    if not selection.sites.is_complete:
        raise UnavailableError("The planner edits the FDIC's list. Choose another quality model.")
    rule = deserts.chosen_rule(selection.dataset, rule)
    found = model.shift(selection)
    basis, groups = report.edit_basis(found, rule), change.by_group(found, rule)

    def export(table: pd.DataFrame, *notes: str) -> Export:
        return Export.of(table, found.later, words.POINTS, *notes, basis=basis)

    return Result(
        (report.edit_summary(found, rule),),
        {"rule": deserts.name_of(rule), "median_change": groups["change"].iloc[0]}
        | {name: round(groups[name].iloc[0]) for name in ("in_new_deserts", "in_former_deserts")},
        {
            "block_groups": Table(lambda: export(change.change_table(found, rule))),
            "groups": Table(
                lambda: export(groups), report.edit_groups if selection.scenario.edits else None
            ),
            "most_missed": Table(
                lambda: export(
                    model.most_missed(found.later, rule),
                    "Each of the most missed branches is closed alone.",
                ),
                report.most_missed,
            ),
        },
        label=provenance.simulation_warning(selection),
        warnings=deserts.warnings(found.later, rule),
        _map=lambda: change.shift_map(found, rule, "What if", basis),
        _tips=change.TIPS,
    )
