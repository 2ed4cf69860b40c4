"""A viewer's settings while the dataset grows under them, and what a page is waiting for.

A setting that needs a table not yet here is set aside, stays in the address, and takes effect
when the table arrives.
"""

import contextlib
from typing import Any

import streamlit as st

from bankaccess.base import hosting
from bankaccess.base.errors import InputError, UnavailableError
from bankaccess.dashboard import datasets, layout, state
from bankaccess.dashboard.loading import status
from bankaccess.dashboard.settings import Setting, as_text, settings
from bankaccess.dataset.schema import Dataset, Missing

# The kind of table without which a setting has fewer choices.
_NEEDS = {
    "postal": "post_offices",
    "offices": "post_offices",
    "tour": "post_offices",
    "cores": "ruca",
    "rule": "ruca",
    "age": "age",
    "year": "sod",
    "since": "sod",
    "credit_unions": "credit_unions",
    "place": "cbsa",
    "other": "cbsa",
}
_DEFAULTS_THAT_MOVE = ("rule", "since")
_RESET_BY_NEW_DATA = ("year", "since", "profile", "centre")
_FLAT_RULE = "deserts use one distance everywhere"
_WITHOUT_RUCA = {
    "deserts": _FLAT_RULE,
    "change": _FLAT_RULE,
    "gradients": "gradients do not control for how urban a place is",
}
_SEEN, _ASIDE, _ADDRESSES = "_waiting_dataset", "_waiting_settings", "_waiting_addresses"


def _fits(setting: Setting, text: str) -> bool:
    with contextlib.suppress(InputError):
        setting.parse(text)
        return True
    return False


def _gap(dataset: Dataset, name: str) -> Missing | None:
    return None if hosting.is_public() else dataset.manifest.lacks(_NEEDS.get(name, ""))


def _chosen(before: Dataset) -> dict[str, str]:
    """The settings that the viewer has moved off their defaults."""
    values = {name: st.session_state.get(name, s.default) for name, s in settings(before).items()}
    return {n: as_text(values[n]) for n, s in settings(before).items() if values[n] != s.default}


def _carry_over(before: Dataset, dataset: Dataset, aside: dict[str, str]) -> None:
    is_growing = bool(before.manifest.missing) and before.geography == dataset.geography
    chosen, known = _chosen(before), settings(dataset)
    for name, text in chosen.items():
        if name in _RESET_BY_NEW_DATA:
            if is_growing and _fits(known[name], text):
                aside[name] = text
        elif _gap(dataset, name) and not _fits(known[name], text):
            aside[name] = text
            del st.session_state[name]
    for name in _DEFAULTS_THAT_MOVE:
        if name not in chosen:
            st.session_state.pop(name, None)


def read_link() -> None:
    st.html(status.STYLES)
    with st.container(key="arriving"), st.spinner("Opening the data…"):
        dataset = datasets.current_dataset()
    known, address = settings(dataset), st.query_params.to_dict()
    aside: dict[str, str] = st.session_state.setdefault(_ASIDE, {})
    before = st.session_state.get(_SEEN, dataset)
    if before.id != dataset.id:
        _carry_over(before, dataset, aside)
    plain, full = st.session_state.get(_ADDRESSES, ({}, {}))
    if address and address not in (plain, full):  # a new link
        aside.clear()
        for name, text in address.items():
            if name in known and _gap(dataset, name):
                fits = _fits(known[name], text)
                aside |= {name: text} if name == "rule" or not fits else {}
        plain = {name: text for name, text in address.items() if name not in aside}
    state.put(**{_SEEN: dataset, _ADDRESSES: (plain, full)})
    if address and address != plain:
        st.query_params.from_dict(plain)
    state.read_link()
    _take_up(dataset, known, aside)


def _take_up(dataset: Dataset, known: dict[str, Setting], aside: dict[str, str]) -> None:
    for name, text in list(aside.items()):
        setting, gap = known[name], _gap(dataset, name)
        if state.get(name) != setting.default:  # the viewer has chosen again since
            del aside[name]
        elif _fits(setting, text):
            state.put(**{name: setting.parse(text)})
            if not (gap and name == "rule"):  # its default will move
                del aside[name]
        elif not gap:
            del aside[name]
            st.toast(layout.literal(f"This dataset has no {name} of {text[:40]!r}."))


def write_link() -> None:
    state.write_link()
    plain: dict[str, Any] = st.query_params.to_dict()
    full = plain | state.get(_ASIDE)
    state.put(**{_ADDRESSES: (plain, full)})
    if full != plain:
        st.query_params.from_dict(full)


def _how(gap: Missing) -> str:
    return f"{gap.label} ({'could not be downloaded' if gap.reason else 'still downloading'})"


def explain(page: str) -> None:
    """Say which figures on the page will change when a table arrives."""
    dataset = state.dataset()
    said = [
        f"The setting {name}={text[:40]} is not applied yet. It waits for: {_how(gap)}."
        for name, text in state.get(_ASIDE).items()
        if (gap := _gap(dataset, name)) and as_text(state.get(name)) != text
    ]
    if page in _WITHOUT_RUCA and (gap := dataset.manifest.lacks("ruca")):
        said.append(f"For now, {_WITHOUT_RUCA[page]}. This page waits for: {_how(gap)}.")
    with st.container(key="waiting"):  # always there, so that the map below keeps its place
        if said:
            layout.note(*said)
    if page == "change" and len(dataset.years) < 2 and (gap := dataset.manifest.lacks("sod")):
        raise UnavailableError(f"This page needs a second year: {gap.label}. {gap.advice}")
