import streamlit as st

from bankaccess.base.errors import UnavailableError
from bankaccess.dashboard import county_files, exhibits, layout, state
from bankaccess.present.exports import Export
from bankaccess.topics.history import model as history
from bankaccess.topics.history import report as history_report

dataset = state.begin_page().dataset
with st.expander("Use your own county files"):
    own = county_files.county_tables(
        "Tables with county, year, branches and outcomes, or a column for each year; SAIPE income "
        "and Census population files as published"
    )
panel = history.county_panel(dataset) if own is None else own
source = history_report.source_of(dataset) if own is None else "Your county files"
if not (outcomes := history.outcomes(panel)):
    raise UnavailableError(
        "An event study needs at least three years. Fetch more, or give county files."
    )

with st.container(horizontal=True):
    event = st.selectbox(
        "Counties that", history.EVENTS, format_func="{} branches".format, width=170
    )
    percent = st.number_input("By at least (%)", 1, 100, 10, width=150)
    outcome = st.selectbox("Outcome", outcomes, width=200)
    design = st.selectbox(
        "Compared by", history.DESIGNS, format_func=history_report.DESIGNS.__getitem__, width=280
    )
with st.spinner("Finding similar counties…"):
    found = history.event_study(panel, outcome, event, design, percent / 100)
basis = history_report.basis(found, source, design, percent / 100)
notes = [f"{basis}.", *history_report.checks(found, design), history_report.CANNOT_PROVE]

layout.lead(history_report.summary(found, outcome, event))
layout.text(*history_report.checks(found, design))
layout.note("This page uses every county in the data, whatever the place and scenario above.")
left, right = st.columns(2, gap="large")
with left:
    exhibits.chart("event study", history_report.chart(found, outcome, basis))
with right:
    exhibits.table(
        "event study effects",
        history_report.effects_table(found),
        Export(found.effects, basis, notes),
    )
    exhibits.table(
        "event study balance",
        history_report.balance_table(found),
        Export(found.balance, basis, notes),
    )
st.subheader("What this cannot prove")
layout.text(history_report.CANNOT_PROVE)
