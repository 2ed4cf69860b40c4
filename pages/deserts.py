import streamlit as st

from bankaccess.core import deserts, groups
from bankaccess.report import (
    charts,
    credit_unions,
    dotmaps,
    headlines,
    provenance,
    sentences,
    tables,
)
from bankaccess.report.exports import Export
from bankaccess.ui import controls, dots, frame, maps, show, state

selection = state.begin_page().without_visits
rule = state.get("rule")
has_offices = selection.dataset.has("post_offices")
basis = provenance.desert_basis(selection, rule, postal=has_offices)

with st.spinner("Finding deserts…"):
    frame.lead(sentences.desert_summary(selection, rule))
controls.desert_rule()
maps.header(headlines.desert_figures(selection, rule), deciles=False)
dot_map = dotmaps.desert_map(selection, rule)
maps.legend(dot_map)
maps.draw(dot_map, dots.desert_dots(selection, rule), "main")
maps.downloads(
    "deserts",
    dot_map,
    lambda: Export.of(
        deserts.desert_table(selection, rule), selection, postal=has_offices, basis=basis
    ),
)
frame.note(
    "One closure away means exactly one branch within the distance. Radius, decay and quality do "
    "not affect deserts; any postal level shows those that a post office reaches.",
    *credit_unions.about_offices(selection),
    provenance.MAP_CREDIT,
)

st.subheader("Who lives in a desert")
for breakdown in frame.in_columns(groups.breakdowns(selection.block_groups)):
    show.chart(f"deserts by {breakdown}", charts.desert_shares(selection, rule, breakdown))
notes = [*provenance.about_groups(selection), provenance.not_the_feds(selection)]
counts = deserts.people_in_deserts(selection, rule)
export = Export.of(counts, selection, *notes, postal=has_offices, basis=basis)
show.table("people in deserts", tables.desert_groups(selection, rule), export)
frame.note(f"{basis}.", *provenance.about_groups(selection))

st.subheader("How this differs from the Fed's count")
frame.text(provenance.not_the_feds(selection))
