"""The brief, as the pages offer it."""

from collections.abc import Callable

import streamlit as st

from bankaccess.dashboard import exhibits, state
from bankaccess.measure.selection import Selection
from bankaccess.topics import deserts, gradients
from bankaccess.topics.brief.report.extra_page import ExtraPage


def _maker(selection: Selection, extra: Callable[[], ExtraPage] | None) -> Callable[[], bytes]:
    options = (
        state.get("deciles"),
        state.get("palette"),
        deserts.current_rule(),
        gradients.chosen_specification(),
    )
    cost = state.get("cost")

    def make() -> bytes:
        from bankaccess.topics.brief.report.pdf import BriefOptions, make_brief

        return make_brief(selection, BriefOptions(*options, cost), extra() if extra else None)

    return make


def button(
    selection: Selection, subject: str = "", extra: Callable[[], ExtraPage] | None = None
) -> None:
    """`extra` makes a third page, on the `subject`."""
    st.download_button(
        f"PDF brief with this {subject}" if subject else "PDF brief",
        _maker(selection, extra),
        exhibits.file_name(subject or "bank access brief", ".pdf"),
        on_click="ignore",
    )
