from functools import partial

import streamlit as st

from bankaccess.dashboard import exhibits, layout, state
from bankaccess.dashboard.map import dots, maps
from bankaccess.measure import groups
from bankaccess.present import charts, dotmaps, exports, headlines, provenance, sentences, tables
from bankaccess.present.exports import Export
from bankaccess.topics.compare import model as compare
from bankaccess.topics.postal import model as postal
from bankaccess.topics.travel.model import surplus
from bankaccess.topics.travel.view import trip_value

chosen = state.begin_page()
chosen.dataset.require("post_offices", "postal banking")
selection = chosen.but(postal=compare.gain_level(chosen))
scope, palette = state.get("deciles"), state.get("palette")

with st.container(key="summary"), st.spinner("Computing access…"):
    layout.lead(sentences.postal_summary(selection), sentences.who_gains(selection))
maps.header(headlines.postal_figures(selection))
layout.note(
    "The toggle is off, so the sentence and maps use the 50th percentile." * (selection != chosen),
    *provenance.postal_caveats(selection),
)

maps.legend(dotmaps.access_map(selection, scope, palette))
sides = {"Before": selection.baseline, "After": selection}
for side in layout.in_columns(list(sides)):
    dot_map = dotmaps.access_map(sides[side], scope, palette)
    layout.heading(f"{side}: {dot_map.title.lower()}")
    maps.draw(
        dot_map, dots.access_dots(sides[side], scope, with_gains=True), side, share_of_width=0.5
    )
    maps.downloads(f"postal {side}", dot_map)

st.subheader("Where access rises")
gain = dotmaps.gain_map(selection)
maps.legend(gain)
maps.draw(gain, dots.access_dots(selection, scope, "gain", with_gains=True), "gain")
maps.downloads("postal gain", gain, partial(exports.block_groups, selection, scope))
layout.note(provenance.MAP_CREDIT)

st.subheader("Who gains, at each of the three levels")
for breakdown in layout.in_columns(groups.breakdowns(selection.block_groups)):
    exhibits.chart(f"postal gains by {breakdown}", charts.postal_gains(selection, breakdown))
notes = provenance.about_groups(selection)
export = Export.of(postal.gains(selection), selection, *notes, postal=True)
exhibits.table("postal gains", tables.postal_gains(selection), export)
layout.basis(selection, *notes, postal=True)

trip_value.section(selection, surplus.of_postal_banking, selection.scenario.postal)

if selection.uses_visits:
    st.subheader("The change in expected visitors")
    exhibits.table("postal visitors", tables.postal_visitors(selection), export)
    layout.basis(
        selection,
        "The model adds visits to post offices without taking any from banks, so these are upper "
        "figures for new branch use.",
        postal=True,
    )
