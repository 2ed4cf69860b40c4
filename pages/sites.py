from functools import partial

import streamlit as st

from bankaccess.base import hosting
from bankaccess.dashboard import exhibits, layout, presenting, state
from bankaccess.dashboard.map import dots, maps
from bankaccess.topics.siting import report as siting_report
from bankaccess.topics.siting import view as siting_view
from bankaccess.topics.siting.model.plan import best_sites

selection = state.begin_page()
hosting.require_small(len(selection.block_groups), "choosing sites")
request = siting_view.request(selection)
with st.spinner("Choosing sites…"):
    plan = best_sites(selection, request)
layout.lead(siting_report.plan_summary(plan, request, selection))

if len(plan.sites):
    dot_map = siting_report.plan_map(selection, request, state.get("palette"))
    pins = [(siting_report.CHOSEN, plan.sites)]
    maps.legend(dot_map, pins)
    maps.draw(dot_map, dots.access_dots(selection.baseline, "place"), "main", pins=pins)
    maps.downloads("best sites map", dot_map, pins=pins)

    left, right = st.columns(2, gap="large")
    with left:
        if plan.full_gain:
            exhibits.chart("benefit curve", siting_report.curve_chart(plan, request, selection))
        layout.note(*siting_report.plan_notes(plan, request, selection))
        brief = presenting.brief_maker(
            selection, partial(siting_report.plan_page, plan, request, selection)
        )
        with st.container(horizontal=True):
            st.download_button(
                "PDF brief with this plan",
                brief,
                exhibits.file_name("plan", ".pdf"),
                on_click="ignore",
            )
            siting_view.adopt_button(selection, plan)
    with right:
        exhibits.text_table(siting_report.plan_table(plan, request))
        layout.note(f"The downloads list all {len(plan.sites):,}, in order of opening.")
        export = partial(siting_report.plan_export, plan, request, selection)
        exhibits.downloads("best sites", exhibits.table_files(export, with_gis=True))
