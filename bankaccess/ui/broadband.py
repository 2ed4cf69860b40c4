"""The broadband page's controls, and the dots of its map."""

from functools import lru_cache

import streamlit as st

from bankaccess import hosting
from bankaccess.core.deserts import Rule
from bankaccess.core.selection import Selection
from bankaccess.report import broadband as report
from bankaccess.report import words
from bankaccess.sources.blobs import Blob
from bankaccess.sources.supplements import LAYOUTS, LIMITS, read_supplements
from bankaccess.studies.broadband import model, overlap
from bankaccess.studies.broadband.panel import Supplement
from bankaccess.ui import controls, dots, state


def low_tier_box() -> None:
    st.selectbox(
        "Low take-up",
        sorted(overlap.LOW_TIERS),
        format_func=lambda tier: f"Low take-up: {report.low_take_up(tier)}",
        key="low",
        label_visibility="collapsed",
        width=300,
    )


@lru_cache(6)
def overlap_dots(selection: Selection, rule: Rule, low_tier: int) -> dots.Dots:
    tier = overlap.by_block_group(selection, rule, low_tier)["tier"].map(words.count)
    kind = report.overlap_map(selection, rule, low_tier).classes
    file, columns = dots.pack(selection, {"tier": tier, "kind": kind})
    return dots.Dots(file, columns, "kind", dots.tooltip(columns, "County broadband tier: {tier}"))


def setup(selection: Selection) -> model.Setup:
    controls.choice(
        "coefficients",
        {"estimated": "Demand estimated here", "published": "Kim's published demand"},
    )
    if hosting.is_public():  # each margin is a fit of its own
        return model.Setup(selection.dataset, state.get("coefficients"))
    with st.expander("The assumed margin, and your rates, website traffic or credit unions"):
        label = "Banks' mean margin on deposits, in percentage points"
        st.number_input(label, *model.MARGIN_LIMITS, step=0.1, key="margin", width=380)
        files = st.file_uploader(
            f"Tables with {LAYOUTS}",
            accept_multiple_files=True,
            key="supplement-files",
            max_upload_size=LIMITS.megabytes,
        )
    extra = Supplement.of(read_supplements(Blob(file.name, file.getvalue()) for file in files))
    return model.Setup(selection.dataset, state.get("coefficients"), state.get("margin"), extra)
