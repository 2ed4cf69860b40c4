from functools import partial

import streamlit as st

from bankaccess.dashboard import layout, state
from bankaccess.dashboard.map import dots, maps
from bankaccess.present import dotmaps, exports, headlines, provenance, sentences
from bankaccess.topics.access import view as access_view

selection = state.begin_page()
scope = state.get("deciles")

with st.container(key="summary"), st.spinner("Computing access…"):
    dot_map = dotmaps.access_map(selection, scope, state.get("palette"))
    data = dots.access_dots(selection, scope)
    profile = access_view.chosen(selection)
    layout.lead(sentences.access_summary(selection))
maps.header(headlines.access_figures(selection), tool=access_view.search_box)
maps.legend(dot_map)
with st.container(horizontal=True, wrap=False):
    spokes = access_view.map_layers(profile)
    maps.draw(dot_map, data, "main", on_top=spokes, on_click=access_view.open_on)
    if profile:
        access_view.panel(profile, selection)
maps.downloads("access", dot_map, partial(exports.block_groups, selection, scope))
layout.note(
    "Each dot is a neighbourhood (a census block group); click one for its profile.",
    "Zoom out for Alaska and Hawaii." * (selection.place.name == "United States"),
    provenance.unit(selection),
    *provenance.caveats(selection),
    provenance.MAP_CREDIT,
)
