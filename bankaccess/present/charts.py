"""What charts share. Each names its basis, so that a copy still says what it rests on."""

import textwrap
from typing import Any

import altair as alt
import pandas as pd

from bankaccess.measure.groups import EVERYONE
from bankaccess.measure.selection import Selection
from bankaccess.present import provenance, words

Chart = Any  # Altair's chart classes share no useful base type

BLUE, ORANGE, GRAY = "#2b7bba", "#e08214", "#858b94"
BY_QUARTILE = ("#d9700b", "#f2b05e", "#6baed6", "#1a5ea8")
SERIES_COLORS = {
    words.POSTAL["none"]: GRAY,
    words.POSTAL["low"]: "#9ecae1",
    words.POSTAL["median"]: "#4a9bd1",
    words.POSTAL["high"]: "#1a5ea8",
    words.PUBLISHED: ORANGE,
}
# Streamlit's theme narrows bars, which moves grouped ones off their labels.
WHOLE_BAND = alt.RelativeBandSize(1)
LEGEND = alt.Legend(title=None, orient="top", labelLimit=0, offset=6)


def titled(
    chart: Chart,
    title: str,
    selection: Selection,
    *more: str,
    postal: bool | None = None,
    basis: str = "",
) -> Chart:
    lines = [f"{selection.place.label}. {basis or provenance.basis(selection, postal)}.", *more]
    return with_heading(chart, provenance.marked(title, selection), lines)


def with_heading(chart: Chart, title: str, lines: list[str]) -> Chart:
    subtitle = [part for line in lines for part in textwrap.wrap(line, 92)]
    heading = alt.Title(
        title,
        subtitle=subtitle,
        anchor="start",
        subtitleColor=GRAY,
        subtitleFontSize=11,
    )
    return chart.properties(title=heading)


def series_color(names: list[str]) -> alt.Color:
    scale = alt.Scale(domain=names, range=[SERIES_COLORS[name] for name in names])
    return alt.Color("series:N", scale=scale, legend=LEGEND)


def zero_line() -> Chart:
    return alt.Chart(pd.DataFrame({"zero": [0]})).mark_rule(color=GRAY).encode(x="zero:Q")


def group_bars(table: pd.DataFrame, breakdown: str, column: str, axis: str, signed: bool) -> Chart:
    """One share for each group of a breakdown, beside everyone's."""
    rows = table[table["breakdown"].isin([EVERYONE, breakdown])]
    rows = rows[~rows["group"].str.endswith("not known")]
    text = [words.percent(value, signed) for value in rows[column]]
    rows = rows.assign(value=rows[column].fillna(0), text=text)[["group", "value", "text"]]
    rows["end"] = rows["value"].clip(lower=0)
    low, high = min(rows["value"].min(), 0), max(rows["value"].max(), 0)
    base = alt.Chart(rows).encode(y=alt.Y("group:N", sort=list(rows["group"]), title=None))
    bars = base.mark_bar().encode(
        x=alt.X("value:Q", title=axis)
        .axis(format=".2~%", tickCount=5)
        .scale(domain=[low, high + 0.15 * max(high - low, 0.001)], nice=False),
        color=alt.condition(alt.datum.group == EVERYONE, alt.value(GRAY), alt.value(BLUE)),
    )
    labels = base.mark_text(align="left", baseline="middle", dx=5, color=GRAY, fontSize=13)
    return (bars + labels.encode(x="end:Q", text="text:N")).properties(height=320)
