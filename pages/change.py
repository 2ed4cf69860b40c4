import pandas as pd
import streamlit as st

from bankaccess.base.errors import UnavailableError
from bankaccess.dashboard import controls, exhibits, layout, state
from bankaccess.dashboard.map import dots, maps
from bankaccess.measure import groups
from bankaccess.present import charts, dotmaps, headlines, provenance, sentences, tables
from bankaccess.present.exports import Export
from bankaccess.topics.change import model as change
from bankaccess.topics.travel.model import surplus
from bankaccess.topics.travel.view import trip_value

selection = state.begin_page()
if len(selection.dataset.years) < 2:
    raise UnavailableError(
        f"This dataset holds only {selection.year}. Add another year of the Summary of Deposits, "
        "for example with `bankaccess fetch --years 2019,2024`."
    )

heading = st.container(horizontal=True, vertical_alignment="bottom", wrap=False)
with heading:
    controls.year_range()
since, rule = state.get("since"), state.get("rule")
with st.spinner("Comparing the years…"):
    result = change.change(selection, since)
with heading:
    layout.lead(sentences.change_summary(result, rule))
layout.warn(
    *sentences.untracked(result),
    *(gap for gap in provenance.gaps(result.earlier) if gap not in provenance.gaps(selection)),
    *["This page leaves out postal banking, your own list, planner edits and visit estimates."]
    * (result.later != selection.banks_only),
)


def export(table: pd.DataFrame) -> Export:
    basis = provenance.change_basis(result, rule)
    return Export.of(
        table, result.later, provenance.ONE_SCALE, *sentences.untracked(result), basis=basis
    )


maps.header(headlines.change_figures(result, rule), deciles=False)
dot_map = dotmaps.change_map(result, rule)
maps.legend(dot_map)
maps.draw(dot_map, dots.change_dots(result.later, since, rule), "main")
maps.downloads("change", dot_map, lambda: export(change.change_table(result, rule)))
layout.note(provenance.ONE_SCALE, sentences.change_details(result), provenance.MAP_CREDIT)

st.subheader("Who lost most")
for breakdown in layout.in_columns(groups.breakdowns(result.later.block_groups)):
    exhibits.chart(f"change by {breakdown}", charts.losses(result, rule, breakdown))
exhibits.table(
    "change by group", tables.change_groups(result, rule), export(change.by_group(result, rule))
)
layout.note(f"{provenance.change_basis(result, rule)}.", *provenance.about_groups(result.later))

trip_value.section(result.later, lambda later, cost: surplus.of_years(later, since, cost))

st.subheader("Which banks closed most")
if result.count("closed"):
    exhibits.table("closings by bank", tables.closers(result), export(change.by_bank(result)))
layout.note(
    "A closing is charged to the bank that last listed the branch, which may have been bought "
    "since. Every opening, closing and change of hands, one row each:"
)
exhibits.downloads("openings and closings", exhibits.table_files(lambda: export(result.events)))
