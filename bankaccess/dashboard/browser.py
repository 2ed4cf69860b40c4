"""The Python side of browser.js."""

from pathlib import Path

import streamlit as st

_SCRIPT = Path(__file__).with_name("browser.js").read_text("utf-8")
_KEY = "_browser"
USUAL_WINDOW = (1280, 760)


def connect() -> None:
    data = {"known": window() != USUAL_WINDOW, "usualHeight": USUAL_WINDOW[1] + 60}
    with st.container(key="hidden"):
        component = st.components.v2.component("bankaccess_browser", js=_SCRIPT)
        component(key=_KEY, data=data, on_window_change=lambda: None)


def window() -> tuple[int, int]:
    """Its width and height when the tab was opened."""
    match st.session_state.get(_KEY, {}).get("window"):
        case [int(width), int(height)] if 200 < width < 10_000 and 200 < height < 10_000:
            return width, height
    return USUAL_WINDOW


def copy_link_button() -> None:
    st.html('<button class="copy-link" type="button">Copy link</button>', width="content")
