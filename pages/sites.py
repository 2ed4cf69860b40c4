from functools import partial

import streamlit as st

from bankaccess import hosting
from bankaccess.report import sites as report
from bankaccess.studies.siting.plan import best_sites
from bankaccess.ui import dots, frame, maps, presenting, show, siting, state

selection = state.begin_page()
hosting.require_small(len(selection.block_groups), "choosing sites")
request = siting.request(selection)
with st.spinner("Choosing sites…"):
    plan = best_sites(selection, request)
frame.lead(report.plan_summary(plan, request, selection))

if len(plan.sites):
    dot_map = report.plan_map(selection, request, state.get("palette"))
    pins = [(report.CHOSEN, plan.sites)]
    maps.legend(dot_map, pins)
    maps.draw(dot_map, dots.access_dots(selection.baseline, "place"), "main", pins=pins)
    maps.downloads("best sites map", dot_map, pins=pins)

    left, right = st.columns(2, gap="large")
    with left:
        if plan.full_gain:
            show.chart("benefit curve", report.curve_chart(plan, request, selection))
        frame.note(*report.plan_notes(plan, request, selection))
        brief = presenting.brief_maker(
            selection, partial(report.plan_page, plan, request, selection)
        )
        with st.container(horizontal=True):
            st.download_button(
                "PDF brief with this plan", brief, show.file_name("plan", ".pdf"), on_click="ignore"
            )
            siting.adopt_button(selection, plan)
    with right:
        show.text_table(report.plan_table(plan, request))
        frame.note(f"The downloads list all {len(plan.sites):,}, in order of opening.")
        export = partial(report.plan_export, plan, request, selection)
        show.downloads("best sites", show.table_files(export, with_gis=True))
