"""Estimates from visits, as words, tables and charts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bankaccess.dataset.estimates import Estimates
from bankaccess.present import provenance, words
from bankaccess.present.charts import BLUE, GRAY, LEGEND, ORANGE, Chart, alt, with_heading
from bankaccess.present.exports import Export
from bankaccess.present.figures import Figure
from bankaccess.present.tables import Layout, laid_out
from bankaccess.topics.estimation.model import moments
from bankaccess.topics.estimation.model.methods import OVERDISPERSED
from bankaccess.topics.estimation.model.period import RANKS_SHOWN

SIMULATED_VISITS = "SIMULATED VISITS"
METHODS = {
    "ml": "exact likelihood",
    "msm": "simulated moments",
    "ppml": "Poisson, ignoring the masking",
    "ols": "naive least squares",
}


def summary(beta: float, se: float, method: str, simulated: bool) -> str:
    return (
        f"{SIMULATED_VISITS}. "
        * simulated
        + f"Distance decay is {beta:.3f} (95% interval {beta - 1.96 * se:.3f} to "
        f"{beta + 1.96 * se:.3f}), by {METHODS[method]}. {provenance.decay(beta)}"
    )


def warnings(notes: Sequence[str]) -> list[str]:
    return [note for note in notes if note.startswith(OVERDISPERSED)]


def basis(found: Estimates) -> str:
    visits = SIMULATED_VISITS if found.simulated else "Visits"
    return f"{visits}, {found.span}; {METHODS[found.method]}; radius {found.radius:g} miles"


def export(table: pd.DataFrame, found: Estimates) -> Export:
    return Export(table, basis(found), [f"{basis(found)}.", *found.notes])


def periods(found: Estimates) -> pd.DataFrame:
    rows = ({"period": p.label, "beta": p.beta, "se": p.se} | p.summary for p in found.periods)
    return pd.DataFrame({k: v for k, v in row.items() if not isinstance(v, list)} for row in rows)


def periods_table(table: pd.DataFrame) -> pd.DataFrame:
    layout: Layout = {
        "period": ("Period", str),
        "beta": ("Decay", words.coefficient),
        "se": ("Std. error", words.coefficient),
        "block_groups": ("Block groups", words.count),
        "branches": ("Branches", words.count),
        "published_pairs": ("Published pairs", words.count),
        "share_at_four": ("Equal to 4", words.percent),
        "groups": ("Unconnected groups", words.count),
    }
    return laid_out(table, layout)


def travel_figures(found: Estimates) -> list[Figure]:
    table = periods(found)
    means = {
        c: np.average(table[c], weights=table["visitors"]) for c in ("median_miles", "mean_miles")
    }
    dwell = table["median_long_dwell"].astype(float).mean()
    over = "Published visits only, averaged over the periods."
    return [
        Figure("Median distance traveled", words.miles(means["median_miles"]), help=over),
        Figure("Mean distance traveled", words.miles(means["mean_miles"]), help=over),
        Figure(
            "Visits over four hours",
            words.percent(dwell),
            "at the median branch",
            "Probably staff.",
        ),
    ]


def comparison(runs: Sequence[Estimates]) -> pd.DataFrame:
    rows = []
    for found in runs:
        truth = periods(found).filter(["true_beta", "access_correlation"]).mean().to_dict()
        rows.append({"method": METHODS[found.method], "beta": found.beta, "se": found.se} | truth)
    return pd.DataFrame(rows)


def comparison_table(table: pd.DataFrame) -> pd.DataFrame:
    layout: Layout = {
        "method": ("Estimator", str.capitalize),
        "beta": ("Distance decay", words.coefficient),
        "se": ("Std. error", words.coefficient),
        "true_beta": ("True decay", words.coefficient),
        "access_correlation": ("Correlation of log access with the truth", words.coefficient),
    }
    return laid_out(table, layout)


def _total(found: Estimates, name: str) -> np.ndarray:
    return np.sum([period.summary[name] for period in found.periods], axis=0)


def has_fit(found: Estimates) -> bool:
    return "fitted_counts" in found.periods[0].summary


def moment_fit(found: Estimates) -> pd.DataFrame:
    sides = {
        side: _total(found, f"{side}_moments") / len(found.periods)
        for side in ("published", "fitted")
    }
    return pd.DataFrame({"moment": moments.NAMES, **sides})


def moment_table(table: pd.DataFrame) -> pd.DataFrame:
    def write(value: float) -> str:
        return f"{value:.5g}".replace("-", "−") if np.isfinite(value) else words.NOT_AVAILABLE

    return laid_out(
        table,
        {"moment": ("Moment", str), "published": ("Published", write), "fitted": ("Fitted", write)},
    )


def _titled(chart: Chart, title: str, found: Estimates, *more: str) -> Chart:
    return with_heading(chart.properties(height=340), title, [f"{basis(found)}.", *more])


def decay_chart(found: Estimates) -> Chart:
    table = periods(found)
    table = table.assign(
        low=table["beta"] - 1.96 * table["se"], high=table["beta"] + 1.96 * table["se"]
    )
    base = alt.Chart(table).encode(x=alt.X("period:N", title=None))
    y = alt.Y("low:Q", title="Distance decay").scale(zero=False, padding=20)
    chart = base.mark_rule(color=BLUE).encode(y=y, y2="high:Q")
    chart += base.mark_point(filled=True, size=70, opacity=1, color=BLUE).encode(y="beta:Q")
    if "true_beta" in table:
        chart += (
            alt.Chart(table[:1]).mark_rule(color=ORANGE, strokeDash=[5, 4]).encode(y="true_beta:Q")
        )
    truth = ["The dashed line is the truth."] * ("true_beta" in table)
    return _titled(chart, "Distance decay by period, with 95% intervals", found, *truth)


def counts_chart(found: Estimates) -> Chart:
    labels = [*map(str, range(4, moments.LARGEST_BIN)), f"{moments.LARGEST_BIN}+"]
    sides = ["Published", "Fitted"]
    table = pd.concat(
        pd.DataFrame(
            {"count": labels, "side": side, "pairs": _total(found, f"{side.lower()}_counts")}
        )
        for side in sides
    )
    chart = (
        alt.Chart(table)
        .mark_bar()
        .encode(
            x=alt.X("count:N", sort=labels, title="Visitors from a block group to a branch").axis(
                labelAngle=0
            ),
            xOffset=alt.XOffset("side:N", sort=sides),
            y=alt.Y("pairs:Q", title="Pairs (square-root scale)").scale(type="sqrt"),
            color=alt.Color(
                "side:N", scale=alt.Scale(domain=sides, range=[GRAY, BLUE]), legend=LEGEND
            ),
        )
    )
    return _titled(chart, "Published against fitted counts", found)


def effects_chart(found: Estimates, column: str) -> Chart:
    effects = np.log10(
        np.concatenate(
            [(p.homes if column == "demand" else p.sites)[column] for p in found.periods]
        )
    )
    counts, edges = np.histogram(effects, 40)
    table = pd.DataFrame(
        {"low": 10 ** edges[:-1], "high": 10 ** edges[1:], "share": counts / counts.sum()}
    )
    name = "Block groups' demand" if column == "demand" else "Branch quality"
    powers = (10.0 ** np.arange(-8, 8)).tolist()
    chart = (
        alt.Chart(table)
        .mark_rect(color=BLUE)
        .encode(
            x=alt.X("low:Q", title=f"{name} (log scale)")
            .scale(type="log", nice=False)
            .axis(values=powers, format="~g"),
            x2="high:Q",
            y=alt.Y("share:Q", title="Share").axis(format="%"),
            y2=alt.datum(0),
        )
    )
    return _titled(chart, f"{name}, after shrinking", found)


def ranks_chart(found: Estimates) -> Chart:
    labels = [*map(str, range(1, RANKS_SHOWN + 1)), "Farther", "Beyond"]
    visitors = _total(found, "visitors_by_rank")
    chart = (
        alt.Chart(pd.DataFrame({"rank": labels, "share": visitors / visitors.sum()}))
        .mark_bar(color=BLUE)
        .encode(
            x=alt.X(
                "rank:N", sort=labels, title="Rank of the branch by distance (1 is nearest)"
            ).axis(labelAngle=0, labelOverlap=False),
            y=alt.Y("share:Q", title="Share of published visitors").axis(format="%"),
        )
    )
    return _titled(chart, "Which branch people visit", found, '"Beyond" is outside the radius.')
