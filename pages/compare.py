import pandas as pd
import streamlit as st

from bankaccess.dashboard import controls, exhibits, layout, state
from bankaccess.dashboard.map import dots, maps
from bankaccess.measure.selection import select
from bankaccess.present import dotmaps, provenance, tables
from bankaccess.present.exports import Export
from bankaccess.topics.compare import model as compare
from bankaccess.topics.compare import view as compare_view

selection = state.begin_page()
rule = state.get("rule")
has_offices = selection.dataset.has("post_offices")
notes = provenance.about_ranking(selection, rule)

if selection.dataset.has("metros"):
    with st.container(horizontal=True, vertical_alignment="center"):
        layout.lead("Every metro area, from the most access to the least. Click a heading to sort.")
        st.toggle("Include micro areas", key="micro")
    with st.spinner("Ranking every area…"):
        ranked = compare.ranking(selection, rule)
    ranked = ranked if state.get("micro") else ranked.query("kind == 'metro area'")
    compare_view.draw(ranked)
    export = Export.of(ranked, selection.nationwide, *notes, postal=has_offices)
    exhibits.downloads("ranking", exhibits.table_files(lambda: export))
    layout.basis(selection, *notes, "Grey gaps are not clear of zero.", postal=has_offices)

st.subheader("Two places side by side")
controls.place_box("Compare with", "other", 400)
pair = {
    "first": selection,
    "second": select(selection.dataset, selection.scenario, state.get("other")),
}
figures = pd.DataFrame([compare.figures_of(each, rule) for each in pair.values()])
pair_export = Export.of(figures, selection, *notes, postal=has_offices)
exhibits.table("two places", tables.side_by_side(list(pair.values()), rule), pair_export)
layout.note(f"{pair_export.basis}.")
maps.legend(dotmaps.access_map(selection, "nation", state.get("palette")))
for side in layout.in_columns(list(pair)):
    dot_map = dotmaps.access_map(pair[side], "nation", state.get("palette"))
    layout.heading(pair[side].place.label)
    maps.draw(dot_map, dots.access_dots(pair[side], "nation"), side, share_of_width=0.5)
    maps.downloads(f"compare {side}", dot_map)
layout.note(provenance.MAP_CREDIT)
