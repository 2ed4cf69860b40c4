"""The broadband page's controls, and the dots of its map."""

from functools import lru_cache

import streamlit as st

from bankaccess.base import hosting
from bankaccess.dashboard import controls, state
from bankaccess.dashboard.map import dots
from bankaccess.measure.selection import Selection
from bankaccess.present import words
from bankaccess.sources.files.blobs import Blob
from bankaccess.topics.broadband.model import fit, overlap
from bankaccess.topics.broadband.model.panel import Supplement
from bankaccess.topics.broadband.reader import LAYOUTS, LIMITS, read_supplements
from bankaccess.topics.broadband.report import overlap as overlap_report
from bankaccess.topics.deserts.model import Rule


def low_tier_box() -> None:
    st.selectbox(
        "Low take-up",
        sorted(overlap.LOW_TIERS),
        format_func=lambda tier: f"Low take-up: {overlap_report.low_take_up(tier)}",
        key="low",
        label_visibility="collapsed",
        width=300,
    )


@lru_cache(6)
def overlap_dots(selection: Selection, rule: Rule, low_tier: int) -> dots.Dots:
    tier = overlap.by_block_group(selection, rule, low_tier)["tier"].map(words.count)
    kind = overlap_report.overlap_map(selection, rule, low_tier).classes
    file, columns = dots.pack(selection, {"tier": tier, "kind": kind})
    return dots.Dots(file, columns, "kind", dots.tooltip(columns, "County broadband tier: {tier}"))


def setup(selection: Selection) -> fit.Setup:
    controls.choice(
        "coefficients",
        {"estimated": "Demand estimated here", "published": "Kim's published demand"},
    )
    if hosting.is_public():  # each margin is a fit of its own
        return fit.Setup(selection.dataset, state.get("coefficients"))
    with st.expander("The assumed margin, and your rates, website traffic or credit unions"):
        label = "Banks' mean margin on deposits, in percentage points"
        st.number_input(label, *fit.MARGIN_LIMITS, step=0.1, key="margin", width=380)
        files = st.file_uploader(
            f"Tables with {LAYOUTS}",
            accept_multiple_files=True,
            key="supplement-files",
            max_upload_size=LIMITS.megabytes,
        )
    extra = Supplement.of(read_supplements(Blob(file.name, file.getvalue()) for file in files))
    return fit.Setup(selection.dataset, state.get("coefficients"), state.get("margin"), extra)
