import pandas as pd
import streamlit as st

from bankaccess import hosting
from bankaccess.core import change, ranking
from bankaccess.errors import UnavailableError
from bankaccess.report import dotmaps, words
from bankaccess.report import whatif as report
from bankaccess.report.exports import Export
from bankaccess.studies import whatif
from bankaccess.studies.travel import surplus
from bankaccess.ui import dots, editing, frame, maps, show, state, worth

selection = state.begin_page()
if selection.uses_visits:
    raise UnavailableError(
        "The planner edits the FDIC's list. Choose another quality model under Assumptions."
    )
hosting.require_small(len(selection.block_groups), "the planner")
rule = state.get("rule")
result = whatif.shift(selection)
basis = report.edit_basis(result, rule)


def export(table: pd.DataFrame) -> Export:
    return Export.of(table, result.later, report.POINTS, basis=basis)


with st.container(key="summary"):
    frame.lead(report.edit_summary(result, rule))
with st.container(horizontal=True, vertical_alignment="bottom"):
    tool = editing.click_tool(selection)
    editing.other_tools(selection)
dot_map = dotmaps.shift_map(result, rule, "What if", basis)
edited = report.edit_pins(selection)
pins = [*tool.pins, *edited]
maps.legend(dot_map, pins)
data = dots.shift_dots(result, dot_map)
maps.draw(dot_map, data, "main", on_click=tool.on_click, pins=pins, click_pins=tool.click_pins)
maps.downloads("what if", dot_map, lambda: export(change.change_table(result, rule)), edited)
frame.note(
    f"New branches open at this quality: {words.POSTAL[ranking.gain_level(selection)].lower()}.",
    "The postal toggle sets it, and opens no other office on this page. Edits apply on every page.",
)

if selection.scenario.edits:
    st.subheader("Who gains and who loses")
    frame.figures(report.edit_figures(result, rule))
    groups = change.by_group(result, rule)
    show.table("what if by group", report.edit_groups(groups), export(groups))
    frame.note(f"{basis}.")
    worth.section(selection.baseline, surplus.of_edits)

st.subheader("The branches whose loss would hurt most")
with st.spinner("Closing each branch in turn…"):
    missed = whatif.most_missed(selection.baseline, rule)
show.table("most missed", report.most_missed(missed), export(missed))
frame.basis(result.later, "Each branch is closed alone.", report.POINTS)
