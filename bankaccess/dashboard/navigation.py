"""The pages and their addresses."""

from contextvars import ContextVar

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from bankaccess.base.paths import APP_ROOT

# A page's file name is its address; the first page is also the one at "/".
SECTIONS = {
    "": {
        "map": "Map",
        "postal": "Postal banking",
        "gradients": "Gradients",
        "deserts": "Deserts",
        "change": "Change",
    },
    "Look closer": {"compare": "Compare places", "sure": "How sure", "competition": "Competition"},
    "Plan": {"planner": "What if", "sites": "Best sites"},
    "Research": {
        "estimation": "Estimation",
        "segregation": "Segregation",
        "history": "What happened before",
        "travel": "Willingness to travel",
        "broadband": "Broadband",
    },
    "Data": {"data": "Load data", "methods": "Methods and data"},
}
_is_routed = ContextVar("is_routed", default=False)


def path_of(name: str) -> str:
    return str(APP_ROOT / "pages" / f"{name}.py")


def current_page() -> StreamlitPage:
    pages = {
        section: [
            st.Page(path_of(n), title=title, default=n == "map") for n, title in titles.items()
        ]
        for section, titles in SECTIONS.items()
    }
    return st.navigation(pages, position="top")


def run(page: StreamlitPage) -> None:
    token = _is_routed.set(True)
    try:
        page.run()
    finally:
        _is_routed.reset(token)


def ensure_routed() -> None:
    """On a fresh server Streamlit runs a deep-linked page without app.py.

    Declaring the navigation ends that mode, and the rerun goes through the router.
    """
    if not _is_routed.get():
        current_page()
        st.rerun()
