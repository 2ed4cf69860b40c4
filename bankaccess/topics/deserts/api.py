"""Deserts, for Python."""

import pandas as pd

from bankaccess.dataset.schema import Dataset
from bankaccess.measure.places import PlaceName
from bankaccess.measure.scenario import Scenario, check_choice
from bankaccess.measure.selection import Selection, select
from bankaccess.present import provenance
from bankaccess.present.exports import Export
from bankaccess.present.results import Result, Table
from bankaccess.topics.deserts import model, report
from bankaccess.topics.deserts.model import Rule


def deserts(
    dataset: Dataset,
    scenario: Scenario | None = None,
    place: PlaceName = None,
    *,
    rule: Rule | None = None,
) -> Result:
    """Who has no branch nearby: `people` in a desert, their `share`, and those `one_closure` away.

    The `area` rule allows 2 miles (urban), 5 (suburban) or 10 (rural), and `flat` 10 everywhere.
    The default is `area` where the dataset has commuting codes. The tables are `block_groups` and
    `groups`. Post offices do not change `people`: `reached` counts those whom one would reach.
    """
    return deserts_of(select(dataset, scenario, place), rule)


def chosen_rule(dataset: Dataset, rule: Rule | None) -> Rule:
    if rule is None:
        return model.rules(dataset)[0]
    check_choice("rule", rule, report.RULES)
    return rule


def deserts_of(selection: Selection, rule: Rule | None) -> Result:
    selection, rule = selection.without_visits, chosen_rule(selection.dataset, rule)
    has_offices = selection.dataset.has("post_offices")
    basis = report.basis_line(selection, rule, postal=has_offices)
    counts = model.people_in_deserts(selection, rule)
    everyone = counts.iloc[0]

    def export(table: pd.DataFrame, *notes: str) -> Export:
        return Export.of(table, selection, *notes, postal=has_offices, basis=basis)

    notes = [*provenance.about_groups(selection), report.not_the_feds(selection)]
    return Result(
        (report.summary(selection, rule),),
        {"rule": rule, "people": round(everyone["desert"]), "share": everyone["desert_share"]}
        | {name: round(everyone[name]) for name in ("one_closure", "reached") if name in everyone}
        | {"population": round(everyone["people"])},
        {
            "block_groups": Table(lambda: export(model.desert_table(selection, rule))),
            "groups": Table(
                lambda: export(counts, *notes), lambda _: report.group_table(selection, rule)
            ),
        },
        label=provenance.simulation_warning(selection),
        warnings=(report.WITHOUT_POSTAL,) * (selection.scenario.postal != "none"),
        _map=lambda: report.desert_map(selection, rule),
        _tips={"nearest_miles": "Miles to the nearest branch"},
    )
