"""The page for segregation."""

import streamlit as st

from bankaccess.base import hosting
from bankaccess.dashboard import exhibits, layout, state
from bankaccess.topics.segregation import api, report
from bankaccess.topics.segregation.model.visitors import indices


def page() -> None:
    selection = state.begin_page().baseline
    hosting.require_small(len(selection.block_groups), "this page")
    with st.spinner("Sending everyone to the bank…"):
        table = indices(selection)

    layout.lead(report.summary(table, selection))
    if not selection.quality.has_demand:
        has_visits = selection.dataset.estimates is not None
        layout.note(
            "No observed visits are used here.",
            "Choose the visits model under Assumptions to add them."
            if has_visits
            else "Save estimates on the Estimation page to add them.",
        )
    exhibits.chart("segregation", report.chart(table, selection))
    notes = report.notes(selection)
    layout.note(*notes)

    st.subheader("The most populous counties")
    exhibits.table_of("segregation by county", api.segregation_of(selection), "indices")
    layout.basis(selection, "The downloads have every county. Postal banking is left out.")
