"""The comparison as tables, and the sentences that sum them up."""

from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd

from bankaccess.present import words
from bankaccess.topics.validation.model.comparison import Section
from bankaccess.topics.validation.model.published import PAPER_COVERAGE
from bankaccess.topics.validation.model.rows import CLOSE, Row, Unit
from bankaccess.topics.validation.report.reasons import ABOUT, reason

_FORMATS: dict[Unit, Callable[[float], str]] = {
    "count": words.count,
    "people": lambda value: f"{value / 1e6:.3g} million",
    "share": words.percent,
    "miles": words.miles,
    "index": words.coefficient,
    "coefficient": words.coefficient,
    "shift": partial(words.signed, digits=3),
}
HOW_TO_READ = (
    "Ours are computed from this dataset for the nation, with the default settings. Published "
    f"figures are not computed here. Close means within {CLOSE:.0%} of the published figure: a "
    "rule of thumb, not a statistical test. Larger and smaller mean farther from and nearer to "
    "zero."
)
VARIANTS = {
    "default": "Our default",
    "equal": "Every branch equal, in place of deposits",
    "large_banks": "Without small banks",
    "size": "Controlling for a block group's size",
    "together": "All three together",
}
ABOUT_VARIANTS = (
    "Each change imitates the paper's method; none reproduces it, and none is our default. The "
    "paper lists branches by brand, which we take to miss small banks most, so that change keeps "
    f"the largest banks that hold {PAPER_COVERAGE:.0%} of branches, about the paper's coverage. "
    "Residents stand in for its count of phones. The moves need not add up."
)


def _record(section: Section, row: Row, why: str) -> dict[str, object]:
    about, selection = ABOUT[section.key], section.selection
    is_judged = selection is not None and not selection.is_simulated
    return {
        "section": section.key,
        "key": row.key,
        "title": about.title,
        "quantity": about.quantities[row.key],
        "unit": row.unit,
        "year": selection.year if selection else None,
        "ours": row.ours,
        "low": row.low,
        "high": row.high,
        "published": row.published,
        "verdict": row.verdict if is_judged else "",
        "published_in_interval": row.is_in_interval if is_judged else None,
        "source": about.source,
        "reason": why,
    }


def figures(sections: Sequence[Section]) -> pd.DataFrame:
    table = pd.DataFrame(_record(s, row, reason(s)) for s in sections for row in s.rows)
    return table.astype({"year": "Int64", "published_in_interval": "boolean"})


def _ours(row: pd.Series) -> str:
    if pd.isna(row["ours"]):
        return words.NOT_AVAILABLE
    form = _FORMATS[row["unit"]]
    interval = f" ({form(row['low'])} to {form(row['high'])})" * bool(pd.notna(row["low"]))
    return form(row["ours"]) + interval


def _verdict(row: pd.Series) -> str:
    said = {"larger": "Ours is larger", "smaller": "Ours is smaller"}.get(row["verdict"])
    said = said or row["verdict"].capitalize()
    if pd.isna(row["published_in_interval"]):
        return str(said)
    where = "inside" if row["published_in_interval"] else "outside"
    return f"{said}; published is {where} our interval"


def laid_out(table: pd.DataFrame, simulated: bool) -> pd.DataFrame:
    rows = [row for _, row in table.iterrows()]
    here = "Simulated" if simulated else "Ours"
    shown = {
        "Figure": list(table["quantity"]),
        here + " (95% interval)" * bool(table["low"].notna().any()): list(map(_ours, rows)),
        "Published": [_FORMATS[row["unit"]](row["published"]) for row in rows],
    }
    if table["verdict"].ne("").any():
        shown["Verdict"] = list(map(_verdict, rows))
    return pd.DataFrame(shown)


def all_laid_out(table: pd.DataFrame, simulated: bool) -> pd.DataFrame:
    shown = laid_out(table, simulated)
    shown.insert(0, "Comparison", table["title"].mask(table["title"].duplicated(), ""))
    return shown


def sources_line(row: pd.Series) -> str:
    ours = "" if pd.isna(row["year"]) else f" Ours: branches of {row['year']}."
    return f"Published: {row['source']}.{ours}"


def summary(table: pd.DataFrame, simulated: bool) -> str:
    if simulated:
        return "Simulated figures get no verdicts. Load real data to compare."
    counts, missing = table["verdict"].value_counts(), table["ours"].isna()
    if missing.all():
        return "None of the published figures can be compared with this dataset."
    return (
        f"Of {(~missing).sum()} figures that this dataset can give, ours is close to the published "
        f"one for {counts.get('close', 0)}, larger for {counts.get('larger', 0)}, smaller for "
        f"{counts.get('smaller', 0)}, and of the opposite sign for "
        f"{counts.get('opposite sign', 0)}."
        + f" It cannot give {missing.sum()} more."
        * bool(missing.any())
    )


def variants_laid_out(table: pd.DataFrame) -> pd.DataFrame:
    is_changed = table["variant"] != "default"
    return pd.DataFrame(
        {
            "Change": table["variant"].map(VARIANTS),
            "Black-share gradient": table["black"].map(words.coefficient),
            "Move": table["move"].map(_FORMATS["shift"]).where(is_changed, ""),
            "Share of the gap closed": table["gap_closed"].map(words.percent).where(is_changed, ""),
            "Block groups": table["n"].map(words.count),
        }
    )


def variants_summary(table: pd.DataFrame) -> str:
    rows = table.set_index("variant")
    ours, together, paper = (
        words.coefficient(value)
        for value in (
            rows["black"]["default"],
            rows["black"]["together"],
            rows["published"].iloc[0],
        )
    )
    return (
        f"Our Black-share gradient is {ours}, and the paper's published one {paper}. With three "
        f"changes toward the paper's method, ours is {together}."
    )
