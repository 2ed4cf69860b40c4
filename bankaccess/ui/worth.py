"""What a change is worth a trip: the section that several pages share."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from bankaccess.core.selection import Selection
from bankaccess.report import surplus as report
from bankaccess.studies.travel.surplus import DOLLAR_LIMITS
from bankaccess.ui import frame, show, state


def cost_box() -> None:
    st.number_input("Dollars a mile", *DOLLAR_LIMITS, step=0.25, key="cost", width=150)


def section(
    selection: Selection, value: Callable[[Selection, float], pd.DataFrame], change: str = ""
) -> None:
    """`change` names the row for the sentence; by default the first."""
    st.subheader("What it is worth, in miles and dollars")
    with frame.explaining_errors():
        cost = state.get("cost")
        table = value(selection, cost)
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            frame.text(report.summary(table, selection, change or table["change"].iloc[0]))
            cost_box()
        figures(table, selection)


def figures(table: pd.DataFrame, selection: Selection) -> None:
    export = report.export(table, selection, state.get("cost"))
    show.table("gain a trip", report.laid_out(table), export)
    frame.note(*report.notes(table, selection, state.get("cost")), f"{export.basis}.")
