"""Charts. Each names its basis, so that a copy of it still says what it rests on."""

import textwrap
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from bankaccess.measure.groups import EVERYONE
from bankaccess.measure.scenario import POSTAL_PERCENTILES
from bankaccess.measure.selection import Selection
from bankaccess.present import provenance, tables, words
from bankaccess.topics.change import model as change
from bankaccess.topics.deserts import model as deserts
from bankaccess.topics.gradients.model.published import published_gradients
from bankaccess.topics.gradients.model.scatter import binned_scatter
from bankaccess.topics.gradients.model.specification import TERMS, Specification
from bankaccess.topics.postal import model as postal

Chart = Any  # Altair's chart classes share no useful base type

BLUE, ORANGE, GREY = "#2b7bba", "#e08214", "#858b94"
BY_QUARTILE = ("#d9700b", "#f2b05e", "#6baed6", "#1a5ea8")
SERIES_COLOURS = {
    words.POSTAL["none"]: GREY,
    words.POSTAL["low"]: "#9ecae1",
    words.POSTAL["median"]: "#4a9bd1",
    words.POSTAL["high"]: "#1a5ea8",
    tables.PUBLISHED: ORANGE,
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
        subtitleColor=GREY,
        subtitleFontSize=11,
    )
    return chart.properties(title=heading)


def _series_colour(names: list[str]) -> alt.Color:
    scale = alt.Scale(domain=names, range=[SERIES_COLOURS[name] for name in names])
    return alt.Color("series:N", scale=scale, legend=LEGEND)


def zero_line() -> Chart:
    return alt.Chart(pd.DataFrame({"zero": [0]})).mark_rule(color=GREY).encode(x="zero:Q")


def postal_gains(selection: Selection, breakdown: str) -> Chart:
    gains = postal.gains(selection)
    gains = gains[gains["breakdown"].isin([EVERYONE, breakdown])]
    gains = gains[~gains["group"].str.endswith("not known")]
    gains["series"] = gains["postal"].map(words.POSTAL)
    gains["text"] = [words.percent(rise, signed=True) for rise in gains["rise"]]
    gains.loc[gains["median_before"] == 0, "text"] = "starts from 0"
    names = [words.POSTAL[level] for level in POSTAL_PERCENTILES]
    longest = max(gains["rise"].fillna(0).max(), 0.01)
    base = alt.Chart(gains.fillna({"rise": 0})).encode(
        y=alt.Y("group:N", sort=list(gains["group"].unique()), title=None),
        yOffset=alt.YOffset("series:N", sort=names),
        x=alt.X("rise:Q", title="Rise in the median resident's access")
        .axis(format=".1~%", tickCount=5)
        .scale(domain=[0, 1.12 * longest]),
    )
    bars = base.mark_bar(height=WHOLE_BAND).encode(color=_series_colour(names))
    labels = base.mark_text(align="left", baseline="middle", dx=4, color=GREY, fontSize=12).encode(
        text="text:N"
    )
    chart = (bars + labels).properties(height=430)
    return titled(chart, f"Gains by {breakdown.lower()}", selection, postal=True)


def scatter(selection: Selection, specification: Specification, term: str) -> Chart:
    bins = binned_scatter(selection, specification, term)
    views = ["Raw", "With controls"]
    bins = bins.assign(view=[views[controlled] for controlled in bins["controlled"]])
    outcome = words.OUTCOMES[specification.outcome]
    is_income = term == "log_income"
    x = alt.X("x:Q", title="Median household income" if is_income else words.TERMS[term])
    ticks = {"values": _log_ticks(bins["x"])} if is_income else {"tickCount": 6}
    x = x.axis(format="$~s" if is_income else ".1~%", **ticks)
    x = x.scale(type="log", nice=False, padding=12) if is_income else x.scale(zero=False)
    y_scale = alt.Scale(type="log", nice=False, padding=14)
    colour = alt.Color("view:N", scale=alt.Scale(domain=views, range=[GREY, BLUE]), legend=LEGEND)
    base = alt.Chart(bins).encode(x=x, color=colour)
    dots = base.mark_point(filled=True, size=70, opacity=1).encode(
        y=alt.Y("access:Q", title=f"{outcome.capitalize()} (log scale)", scale=y_scale).axis(
            format="~r", values=_log_ticks(bins[["access", "line"]].stack())
        ),
        shape=alt.Shape("view:N", scale=alt.Scale(domain=views, range=["square", "circle"])),
        tooltip=[
            "view:N",
            alt.Tooltip("x:Q", format=",.3r"),
            alt.Tooltip("access:Q", format=".3r"),
        ],
    )
    line = base.mark_line(opacity=0.6).encode(y="line:Q")
    subject = "income" if is_income else f"the {words.TERMS[term]}".replace("Other", "other")
    chart = (line + dots).properties(height=400)
    return titled(
        chart, f"{outcome.capitalize()} against {subject}", selection, *_sample_note(specification)
    )


def _log_ticks(values: pd.Series) -> list[float]:
    """Round numbers for a log axis, which would otherwise crowd its low end or have none."""
    low, high = values.min(), values.max()
    even = np.geomspace(low, high, 5)
    digits = 1 if high > 5 * low else 2 if high > 1.1 * low else 4
    return sorted({float(f"{tick:.{digits}g}") for tick in even})


def _sample_note(specification: Specification) -> list[str]:
    notes = ["Metro cores only."] * specification.metro_core
    return notes + ["With age controls."] * specification.age


def coefficients(selection: Selection, specification: Specification) -> Chart:
    table = tables.coefficients(selection, specification)
    table = table[table["term"].isin(TERMS)].replace({"term": words.TERMS})
    names = list(table["series"].unique())
    base = alt.Chart(table).encode(
        y=alt.Y("term:N", sort=[words.TERMS[term] for term in TERMS], title=None).axis(
            labelLimit=0
        ),
        yOffset=alt.YOffset("series:N", sort=names),
        color=_series_colour(names),
    )
    bars = base.mark_rule(strokeWidth=2).encode(
        x=alt.X(
            "low:Q",
            title=f"Coefficient on log {words.OUTCOMES[specification.outcome]}, with 95% interval",
        ).axis(tickCount=8),
        x2="high:Q",
    )
    shapes = ["diamond" if name == tables.PUBLISHED else "circle" for name in names]
    dots = base.mark_point(filled=True, size=70, opacity=1).encode(
        x="estimate:Q",
        shape=alt.Shape("series:N", scale=alt.Scale(domain=names, range=shapes)),
        tooltip=["series:N", *(alt.Tooltip(f"{c}:Q", format=".3f") for c in ("estimate", "se"))],
    )
    return titled(
        (zero_line() + bars + dots).properties(height=520),
        "Gradients without and with postal banking",
        selection,
        " ".join([*_sample_note(specification), "Published figures are not computed here:"])
        + f" {published_gradients(specification, selection.uses_visits).source}.",
        postal=selection.dataset.has("post_offices"),
    )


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
        color=alt.condition(alt.datum.group == EVERYONE, alt.value(GREY), alt.value(BLUE)),
    )
    labels = base.mark_text(align="left", baseline="middle", dx=5, color=GREY, fontSize=13)
    return (bars + labels.encode(x="end:Q", text="text:N")).properties(height=320)


def desert_shares(selection: Selection, rule: deserts.Rule, breakdown: str) -> Chart:
    table = deserts.people_in_deserts(selection, rule)
    chart = group_bars(table, breakdown, "desert_share", "Share living in a desert", signed=False)
    basis = provenance.desert_basis(selection, rule, postal=False)
    return titled(chart, f"Deserts by {breakdown.lower()}", selection, basis=basis)


def losses(result: change.Change, rule: deserts.Rule, breakdown: str) -> Chart:
    axis = "Change in the median resident's access"
    chart = group_bars(change.by_group(result, rule), breakdown, "change", axis, signed=True)
    basis = provenance.change_basis(result, rule)
    return titled(chart, f"Change by {breakdown.lower()}", result.later, basis=basis)


def robustness(results: pd.DataFrame, selection: Selection, specification: Specification) -> Chart:
    verdicts = ["Clearly negative", "Not clear of zero", "Clearly positive"]
    rows = results.assign(
        name=results["term"].map(words.TERMS),
        verdict=np.select([results["high"] < 0, results["low"] > 0], verdicts[::2], verdicts[1]),
        assumptions=[
            f"decay {row.beta:g}, {row.radius:g} miles, {row.quality}"
            + " (selected)" * row.selected
            for row in results.itertuples()
        ],
    ).sort_values(["quality", "radius", "beta"], kind="stable")
    colour = alt.Scale(domain=verdicts, range=[ORANGE, GREY, BLUE])
    base = alt.Chart().encode(
        y=alt.Y("assumptions:N", sort=list(rows["assumptions"].unique()), title=None).axis(
            labelLimit=0, labelOverlap=False
        ),
        color=alt.Color("verdict:N", scale=colour, legend=LEGEND),
    )
    bars = base.mark_rule().encode(x=alt.X("low:Q", title=None).axis(tickCount=3), x2="high:Q")
    dots = base.mark_point(filled=True, size=55, opacity=1).encode(x="estimate:Q")
    zero = alt.Chart().mark_rule(color=GREY).encode(x=alt.datum(0))
    panels = alt.layer(zero, bars, dots, data=rows).properties(width=135, height=alt.Step(19))
    header = alt.Header(labelFontSize=14, labelColor=GREY, labelFontWeight="bold")
    order = [words.TERMS[term] for term in TERMS]
    chart = panels.facet(column=alt.Column("name:N", sort=order, title=None, header=header))
    return titled(
        chart.resolve_scale(x="independent"),
        f"Coefficients on log {words.OUTCOMES[specification.outcome]}, with 95% intervals",
        selection,
        *_sample_note(specification),
        basis=f"Selected: {provenance.basis(selection)}",
    )
