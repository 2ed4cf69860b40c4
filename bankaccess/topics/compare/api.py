"""Comparing and ranking places, for Python."""

import pandas as pd

from bankaccess.dataset.schema import Dataset
from bankaccess.measure.places import PlaceName
from bankaccess.measure.scenario import Scenario
from bankaccess.measure.selection import Selection, select
from bankaccess.present import provenance, words
from bankaccess.present.exports import Export
from bankaccess.present.results import Result, Table
from bankaccess.topics import deserts
from bankaccess.topics.compare import model, report
from bankaccess.topics.deserts import Rule

MOST_PRINTED = 20


def compare(
    dataset: Dataset,
    scenario: Scenario | None = None,
    place: PlaceName = None,
    *,
    other: PlaceName = None,
    rule: Rule | None = None,
    banks_only: bool = False,
) -> Result:
    """The place beside an `other` one, by default the nation.

    The table `places` has a row for each: median access and distance, the share in a desert, the
    gaps by income and race, and the gain from postal banking.
    """
    return comparison_of(
        select(dataset, scenario, place), other, deserts.chosen_rule(dataset, rule, banks_only)
    )


def rank(
    dataset: Dataset,
    scenario: Scenario | None = None,
    place: PlaceName = None,
    *,
    micro: bool = False,
    rule: Rule | None = None,
    banks_only: bool = False,
) -> Result:
    """Every metro area, and with `micro` every micro area, from the most access to the least.

    The table `places` has the columns of `compare`, and `rank`. The figure `rank` is that of
    `place`, if it is one of the `count` areas; the place does not limit the ranking.
    """
    return ranking_of(
        select(dataset, scenario, place), micro, deserts.chosen_rule(dataset, rule, banks_only)
    )


def _export(table: pd.DataFrame, selection: Selection, rule: Rule, *more: str) -> Export:
    has_offices = selection.dataset.has("post_offices")
    basis = f"{provenance.basis(selection, has_offices)}; {deserts.in_basis(selection, rule)}"
    notes = [*report.notes(selection, rule), *more]
    return Export.of(table, selection, *notes, postal=has_offices, basis=basis)


def comparison_of(selection: Selection, other: PlaceName, rule: Rule | None) -> Result:
    rule = deserts.chosen_rule(selection.dataset, rule)
    pair = [selection, second := select(selection.dataset, selection.scenario, other)]
    figures = pd.DataFrame([model.figures_of(each, rule) for each in pair]).reset_index(drop=True)
    gaps = [gap for gap in provenance.gaps(second) if gap not in provenance.gaps(selection)]
    export = _export(figures, selection, rule, f"Compared with: {second.place.label}.")
    scores = (
        f"{words.score(score)} in {words.in_place(each.place)}"
        for score, each in zip(figures["median_access"], pair, strict=True)
    )
    return Result(
        (f"The median resident's access is {' and '.join(dict.fromkeys(scores))}.",),
        {"rule": deserts.name_of(rule)},
        {"places": Table(lambda: export, lambda _: report.side_by_side(pair, rule))},
        label=provenance.simulation_warning(selection),
        warnings=(
            *(f"{second.place.label}: {gap}" for gap in gaps),
            *dict.fromkeys(said for each in pair for said in deserts.warnings(each, rule)),
        ),
    )


def ranking_of(selection: Selection, micro: bool, rule: Rule | None) -> Result:
    rule = deserts.chosen_rule(selection.dataset, rule)
    table = model.ranking(selection, rule)
    table = (table if micro else table.query("kind == 'metro area'")).reset_index(drop=True)
    table["rank"] = table["median_access"].rank(method="min", ascending=False).astype("Int64")
    is_here = table["place"] == selection.place.key
    position = next(iter(table["rank"][is_here].dropna()), None)
    kind = "metro and micro" if micro else "metro"
    areas = words.counted(len(table), f"{kind} area", f"{kind} areas")
    summary = [f"{areas}, from the most access to the least."]
    if len(table) > MOST_PRINTED:
        summary[0] += f" The first {MOST_PRINTED} are shown; the table `places` has them all."
    if not selection.place.is_everywhere:
        verdict = "is not among them" if position is None else f"is number {position}"
        summary.append(f"{selection.place.label} {verdict}.")

    def show(rows: pd.DataFrame) -> pd.DataFrame:
        return report.marked(rows[(rows.index < MOST_PRINTED) | is_here])

    return Result(
        tuple(summary),
        {"rule": deserts.name_of(rule), "count": len(table), "rank": position},
        {"places": Table(lambda: _export(table, selection.nationwide, rule), show)},
        label=provenance.simulation_warning(selection),
        warnings=deserts.warnings(selection.nationwide, rule),
    )
