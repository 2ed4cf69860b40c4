"""What a change is worth a trip, in words and tables."""

import pandas as pd

from bankaccess.measure.groups import EVERYONE
from bankaccess.measure.incomes import QUARTILES
from bankaccess.measure.scenario import POSTAL_PERCENTILES
from bankaccess.measure.selection import Selection
from bankaccess.present import charts, provenance, words
from bankaccess.present.charts import alt
from bankaccess.present.exports import Export
from bankaccess.topics.travel.model.surplus import DOLLARS_A_MILE, saved_tastes

_CHANGES = {"edits": "The what-if edits"} | {
    level: f"Postal banking, {percentile}th percentile"
    for level, percentile in POSTAL_PERCENTILES.items()
}


def _name(change: str) -> str:
    return _CHANGES.get(change, f"Openings and closings, {change}")


def _is_postal(table: pd.DataFrame) -> bool:
    return bool(table["change"].isin(POSTAL_PERCENTILES).any())


def method(selection: Selection) -> str:
    if tastes := saved_tastes(selection):
        return f"tastes estimated from {'SIMULATED trips' if tastes.simulated else 'trips'}"
    return "our gravity model, not observed trips"


def summary(table: pd.DataFrame, selection: Selection, change: str) -> str:
    row = table[(table["change"] == change) & (table["group"] == EVERYONE)].iloc[0]
    if not row["people"]:
        return "Nobody here had a branch in reach, so there is no trip to value."
    what = _name(change).replace("banking,", "banking at the").replace("closings,", "closings from")
    verb = "is" if change in POSTAL_PERCENTILES else "are"
    way = "less" if row["miles"] >= 0 else "more"
    return (
        f"{what} {verb} like traveling {words.miles(abs(row['miles']))} {way} on each trip to a "
        f"bank, or {words.dollars(abs(row['dollars']))}, for the average resident of "
        f"{words.in_place(selection.place)} (from {method(selection)})."
    )


def value_table(table: pd.DataFrame) -> pd.DataFrame:
    cells = [
        f"{words.signed(row.miles)} mi, {words.dollars(row.dollars, signed=True)}"
        if row.people
        else words.NOT_AVAILABLE
        for row in table.itertuples()
    ]
    wide = table.assign(cell=cells).pivot(index="change", columns="group", values="cell")
    wide = wide.loc[table["change"].unique(), table["group"].unique()].rename(index=_name)
    return wide.rename_axis(index="Gain a trip", columns=None).reset_index()


def value_notes(table: pd.DataFrame, selection: Selection, dollars_a_mile: float) -> list[str]:
    whose = ", the figure that Cao et al. (2026) use" * (dollars_a_mile == DOLLARS_A_MILE)
    cost = f"A mile of distance costs ${dollars_a_mile:,.2f} there and back{whose}."
    if tastes := saved_tastes(selection):
        by = "household" if tastes.by_household else "neighborhood"
        return [
            f"Mean change in consumer surplus, from {method(selection)}. New branches count as one "
            "more brand, liked as much as the branch at their percentile.",
            *["Credit union offices are valued as small banks' branches."]
            * selection.scenario.credit_unions,
            *tastes.cautions,
            f"Quarters are by {by} income.",
            cost,
        ]
    unpriced = table["people_not_priced"][table["group"] == EVERYONE].max()
    return [
        f"From {method(selection)}: the mean cut in trip length that would change access as much. "
        "It counts wider choice as well as shorter trips.",
        *[f"It leaves out the {words.people(unpriced)} people who had no branch in reach."]
        * bool(unpriced >= 1),
        "Quarters are by neighborhood income.",
        cost,
    ]


def export(table: pd.DataFrame, selection: Selection, dollars_a_mile: float) -> Export:
    postal = _is_postal(table)
    basis = (
        f"{provenance.basis(selection, postal)}; ${dollars_a_mile:g} a mile; {method(selection)}"
    )
    about = value_notes(table, selection, dollars_a_mile)
    return Export.of(table, selection, *about, postal=postal, basis=basis)


def chart(table: pd.DataFrame, selection: Selection, dollars_a_mile: float) -> charts.Chart:
    rows = table.dropna(subset="miles").assign(name=table["change"].map(_name))
    rows["text"] = [words.dollars(value, signed=True) for value in rows["dollars"]]
    rows["end"], groups = rows["miles"].clip(lower=0), list(rows["group"].unique())
    colors = alt.Scale(domain=[EVERYONE, *QUARTILES], range=[charts.GRAY, *charts.BY_QUARTILE])
    base = alt.Chart(rows).encode(
        y=alt.Y("name:N", sort=list(rows["name"].unique()), title=None).axis(labelLimit=0),
        yOffset=alt.YOffset("group:N", sort=groups),
    )
    bars = base.mark_bar(height=charts.WHOLE_BAND).encode(
        x=alt.X("miles:Q", title="Miles saved on each trip, or their equivalent")
        .axis(tickCount=8)
        .scale(padding=45),
        color=alt.Color("group:N", scale=colors, legend=charts.LEGEND),
    )
    labels = base.mark_text(align="left", baseline="middle", dx=4, color=charts.GRAY, fontSize=12)
    drawn = bars + labels.encode(x="end:Q", text="text:N")
    drawn = drawn.properties(height=190 + 21 * len(rows))
    basis = export(table, selection, dollars_a_mile).basis
    return charts.titled(drawn, "The gain a trip, by income", selection, basis=basis)
