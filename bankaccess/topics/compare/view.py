"""The sortable table of metro areas."""

import numpy as np
import pandas as pd
import streamlit as st

from bankaccess.present.tables import RANKING
from bankaccess.topics.compare.model import GAPS


def draw(table: pd.DataFrame) -> None:
    """Cells keep their numbers, so that a click on a heading sorts by value."""
    shown = table[list(RANKING)]
    styles = pd.DataFrame("", shown.index, shown.columns)
    for gap in GAPS:
        styles[gap] = np.where(table[f"{gap}_is_clear"], "", "color: #9aa0a8")
    styled = shown.style.format({name: write for name, (_, write) in RANKING.items()})
    st.dataframe(
        styled.apply(lambda _: styles, axis=None),
        column_config={name: heading for name, (heading, _) in RANKING.items()},
        hide_index=True,
        height=460,
        placeholder="n/a",
        alt="Ranking of metro areas",
    )
