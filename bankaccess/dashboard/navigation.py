"""The pages and their addresses."""

from contextvars import ContextVar

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from bankaccess.base.paths import APP_ROOT
from bankaccess.topics import PAGES, SECTIONS

_is_routed = ContextVar("is_routed", default=False)


def path_of(name: str) -> str:
    return str(APP_ROOT / "pages" / f"{name}.py")


def current_page() -> StreamlitPage:
    pages = {
        section: [
            st.Page(path_of(page.address), title=page.title, default=page is PAGES[0])
            for page in PAGES
            if page.section == section
        ]
        for section in SECTIONS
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
