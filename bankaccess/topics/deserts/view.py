"""The page for deserts."""

import streamlit as st
from numpy.typing import ArrayLike

from bankaccess.base.cache import cached
from bankaccess.dashboard import exhibits, layout, state
from bankaccess.dashboard.map import maps
from bankaccess.measure import access, groups
from bankaccess.measure.selection import Selection
from bankaccess.present import credit_unions, provenance
from bankaccess.present.dots import Dots, Served, pack, tooltip
from bankaccess.topics.deserts import api, model, report
from bankaccess.topics.deserts.model import Rule, limits


def rule_control() -> None:
    st.radio(
        "A desert has no branch within",
        model.rules(state.dataset()),
        format_func=lambda rule: f"No branch within {report.RULES[rule]}",
        key="rule",
        horizontal=True,
        label_visibility="collapsed",
    )


@cached
def _deserts(geography: Selection, rule: Rule) -> tuple[Served, tuple[str, ...]]:
    columns: dict[str, ArrayLike] = {
        "miles": access.miles_to_branch(geography).round(2),
        "limit": limits(geography, rule).astype(int),
    }
    for level in geography.postal_levels[:2]:  # a desert is reached or not, whatever the quality
        shown = geography.but(postal=level)
        columns[f"class_{level != 'none'}"] = report.desert_map(shown, rule).classes
    return pack(geography, columns)


def desert_dots(selection: Selection, rule: Rule) -> Dots:
    file, columns = _deserts(selection.geography, rule)
    nearest = "bank or credit union" if selection.scenario.credit_unions else "branch"
    line = f"Nearest {nearest} {{miles}} miles; a desert beyond {{limit}}"
    return Dots(
        file, columns, f"class_{selection.scenario.postal != 'none'}", tooltip(columns, line)
    )


def page() -> None:
    selection = state.begin_page().without_visits
    rule = state.get("rule")
    has_offices = selection.dataset.has("post_offices")
    basis = report.basis_line(selection, rule, postal=has_offices)

    with st.spinner("Finding deserts…"):
        result = api.deserts_of(selection, rule)
        layout.lead(*result.summary)
    rule_control()
    maps.header(report.figures(selection, rule), deciles=False)
    dot_map = report.desert_map(selection, rule)
    maps.legend(dot_map)
    maps.draw(dot_map, desert_dots(selection, rule), "main")
    maps.downloads("deserts", dot_map, result._export)
    layout.note(
        "One closure away means exactly one branch within the distance. Radius, decay and quality "
        "do not affect deserts; any postal level shows those that a post office reaches.",
        *credit_unions.about_offices(selection),
        provenance.MAP_CREDIT,
    )

    st.subheader("Who lives in a desert")
    for breakdown in layout.in_columns(groups.breakdowns(selection.block_groups)):
        exhibits.chart(
            f"deserts by {groups.noun(breakdown)}", report.group_chart(selection, rule, breakdown)
        )
    exhibits.table_of("people in deserts", result, "groups")
    layout.note(f"{basis}.", *provenance.about_groups(selection))

    st.subheader("How this differs from the Fed's count")
    layout.text(report.not_the_feds(selection))
