import streamlit as st

from bankaccess.dashboard import controls, exhibits, layout, state
from bankaccess.dashboard.map import dots, maps
from bankaccess.measure import groups
from bankaccess.present import (
    charts,
    credit_unions,
    dotmaps,
    headlines,
    provenance,
    sentences,
    tables,
)
from bankaccess.present.exports import Export
from bankaccess.topics.deserts import model as deserts

selection = state.begin_page().without_visits
rule = state.get("rule")
has_offices = selection.dataset.has("post_offices")
basis = provenance.desert_basis(selection, rule, postal=has_offices)

with st.spinner("Finding deserts…"):
    layout.lead(sentences.desert_summary(selection, rule))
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
layout.note(
    "One closure away means exactly one branch within the distance. Radius, decay and quality do "
    "not affect deserts; any postal level shows those that a post office reaches.",
    *credit_unions.about_offices(selection),
    provenance.MAP_CREDIT,
)

st.subheader("Who lives in a desert")
for breakdown in layout.in_columns(groups.breakdowns(selection.block_groups)):
    exhibits.chart(f"deserts by {breakdown}", charts.desert_shares(selection, rule, breakdown))
notes = [*provenance.about_groups(selection), provenance.not_the_feds(selection)]
counts = deserts.people_in_deserts(selection, rule)
export = Export.of(counts, selection, *notes, postal=has_offices, basis=basis)
exhibits.table("people in deserts", tables.desert_groups(selection, rule), export)
layout.note(f"{basis}.", *provenance.about_groups(selection))

st.subheader("How this differs from the Fed's count")
layout.text(provenance.not_the_feds(selection))
