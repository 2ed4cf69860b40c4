"""The command for the planner."""

from bankaccess.cli.options import gives_result
from bankaccess.measure.selection import Selection
from bankaccess.present.results import Result
from bankaccess.topics import deserts
from bankaccess.topics.deserts import BanksOnly, RuleOption
from bankaccess.topics.planner import api


@gives_result
def whatif(selection: Selection, rule: RuleOption = None, banks_only: BanksOnly = False) -> Result:
    """What the edits in a --scenario file do, and the branches whose loss would hurt most.

    Tables: block_groups, groups, most_missed.
    """
    return api.what_if_of(selection, deserts.chosen_rule(selection.dataset, rule, banks_only))
