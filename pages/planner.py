import pandas as pd
import streamlit as st

from bankaccess.base import hosting
from bankaccess.base.errors import UnavailableError
from bankaccess.dashboard import exhibits, layout, state
from bankaccess.dashboard.map import dots, maps
from bankaccess.present import dotmaps, words
from bankaccess.present.exports import Export
from bankaccess.topics.change import model as change
from bankaccess.topics.compare import model as compare
from bankaccess.topics.planner import model as planner
from bankaccess.topics.planner import report as planner_report
from bankaccess.topics.planner.view import tools
from bankaccess.topics.travel.model import surplus
from bankaccess.topics.travel.view import trip_value

selection = state.begin_page()
if selection.uses_visits:
    raise UnavailableError(
        "The planner edits the FDIC's list. Choose another quality model under Assumptions."
    )
hosting.require_small(len(selection.block_groups), "the planner")
rule = state.get("rule")
result = planner.shift(selection)
basis = planner_report.edit_basis(result, rule)


def export(table: pd.DataFrame) -> Export:
    return Export.of(table, result.later, planner_report.POINTS, basis=basis)


with st.container(key="summary"):
    layout.lead(planner_report.edit_summary(result, rule))
with st.container(horizontal=True, vertical_alignment="bottom"):
    tool = tools.click_tool(selection)
    tools.other_tools(selection)
dot_map = dotmaps.shift_map(result, rule, "What if", basis)
edited = planner_report.edit_pins(selection)
pins = [*tool.pins, *edited]
maps.legend(dot_map, pins)
data = dots.shift_dots(result, dot_map)
maps.draw(dot_map, data, "main", on_click=tool.on_click, pins=pins, click_pins=tool.click_pins)
maps.downloads("what if", dot_map, lambda: export(change.change_table(result, rule)), edited)
layout.note(
    f"New branches open at this quality: {words.POSTAL[compare.gain_level(selection)].lower()}.",
    "The postal toggle sets it, and opens no other office on this page. Edits apply on every page.",
)

if selection.scenario.edits:
    st.subheader("Who gains and who loses")
    layout.figures(planner_report.edit_figures(result, rule))
    groups = change.by_group(result, rule)
    exhibits.table("what if by group", planner_report.edit_groups(groups), export(groups))
    layout.note(f"{basis}.")
    trip_value.section(selection.baseline, surplus.of_edits)

st.subheader("The branches whose loss would hurt most")
with st.spinner("Closing each branch in turn…"):
    missed = planner.most_missed(selection.baseline, rule)
exhibits.table("most missed", planner_report.most_missed(missed), export(missed))
layout.basis(result.later, "Each branch is closed alone.", planner_report.POINTS)
