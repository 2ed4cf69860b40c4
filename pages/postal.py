from functools import partial

import streamlit as st

from bankaccess.core import groups, postal, ranking
from bankaccess.report import charts, dotmaps, exports, headlines, provenance, sentences, tables
from bankaccess.report.exports import Export
from bankaccess.studies.travel import surplus
from bankaccess.ui import dots, frame, maps, show, state, worth

chosen = state.begin_page()
chosen.dataset.require("post_offices", "postal banking")
selection = chosen.but(postal=ranking.gain_level(chosen))
scope, palette = state.get("deciles"), state.get("palette")

with st.container(key="summary"), st.spinner("Computing access…"):
    frame.lead(sentences.postal_summary(selection), sentences.who_gains(selection))
maps.header(headlines.postal_figures(selection))
frame.note(
    "The toggle is off, so the sentence and maps use the 50th percentile." * (selection != chosen),
    *provenance.postal_caveats(selection),
)

maps.legend(dotmaps.access_map(selection, scope, palette))
sides = {"Before": selection.baseline, "After": selection}
for side in frame.in_columns(list(sides)):
    dot_map = dotmaps.access_map(sides[side], scope, palette)
    frame.heading(f"{side}: {dot_map.title.lower()}")
    maps.draw(
        dot_map, dots.access_dots(sides[side], scope, with_gains=True), side, share_of_width=0.5
    )
    maps.downloads(f"postal {side}", dot_map)

st.subheader("Where access rises")
gain = dotmaps.gain_map(selection)
maps.legend(gain)
maps.draw(gain, dots.access_dots(selection, scope, "gain", with_gains=True), "gain")
maps.downloads("postal gain", gain, partial(exports.block_groups, selection, scope))
frame.note(provenance.MAP_CREDIT)

st.subheader("Who gains, at each of the three levels")
for breakdown in frame.in_columns(groups.breakdowns(selection.block_groups)):
    show.chart(f"postal gains by {breakdown}", charts.postal_gains(selection, breakdown))
notes = provenance.about_groups(selection)
export = Export.of(postal.gains(selection), selection, *notes, postal=True)
show.table("postal gains", tables.postal_gains(selection), export)
frame.basis(selection, *notes, postal=True)

worth.section(selection, surplus.of_postal_banking, selection.scenario.postal)

if selection.uses_visits:
    st.subheader("The change in expected visitors")
    show.table("postal visitors", tables.postal_visitors(selection), export)
    frame.basis(
        selection,
        "The model adds visits to post offices without taking any from banks, so these are upper "
        "figures for new branch use.",
        postal=True,
    )
