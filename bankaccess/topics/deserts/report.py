"""Deserts, in sentences, tables, charts and maps."""

import numpy as np
import pandas as pd

from bankaccess.measure import groups
from bankaccess.measure.selection import Selection
from bankaccess.present import words
from bankaccess.present.charts import Chart, group_bars, titled
from bankaccess.present.dotmaps import DotMap, Swatch, classified
from bankaccess.present.figures import Figure
from bankaccess.present.provenance import SIMULATED_MARK, branch_source, uses_stand_in
from bankaccess.present.tables import GROUP, Layout, laid_out
from bankaccess.topics.deserts import model
from bankaccess.topics.deserts.model import Rule, classify, people_in_deserts

WITHOUT_POSTAL = (
    "These deserts are without postal banking. The people whom a post office would reach are "
    "counted apart."
)
RULES = {"area": "2 miles (urban), 5 (suburban) or 10 (rural)", "flat": "10 miles"}


def group_chart(selection: Selection, rule: model.Rule, breakdown: str) -> Chart:
    table = model.people_in_deserts(selection, rule)
    chart = group_bars(table, breakdown, "desert_share", "Share living in a desert", signed=False)
    basis = basis_line(selection, rule, postal=False)
    return titled(chart, f"Deserts by {groups.noun(breakdown)}", selection, basis=basis)


def desert_map(selection: Selection, rule: Rule) -> DotMap:
    found, is_postal = classify(selection, rule), selection.scenario.postal != "none"
    legend = [
        Swatch("#a9c6b4", "Two or more branches"),
        Swatch("#f4b342", "One closure away"),
        Swatch("#b2182b", "Still a desert" if is_postal else "Desert"),
        *[Swatch("#2166ac", "Desert that a post office reaches")] * is_postal,
    ]
    classes = np.select([found.reached & is_postal, found.desert, found.one_closure], [3, 2, 1], 0)
    basis = basis_line(selection, rule)
    return classified(selection, "Banking deserts", "Within reach", legend, classes, basis)


def figures(selection: Selection, rule: model.Rule) -> list[Figure]:
    everyone = model.people_in_deserts(selection, rule).iloc[0]
    found = [
        Figure(
            "In a desert", words.people(everyone["desert"]), words.percent(everyone["desert_share"])
        ),
        Figure("One closure away", words.people(everyone["one_closure"])),
    ]
    if "reached" in everyone:
        stand_in = "stand-in offices" * selection.dataset.manifest.post_offices_stand_in
        found.append(
            Figure("In a desert a post office reaches", words.people(everyone["reached"]), stand_in)
        )
    if rule == "area":
        flat = model.people_in_deserts(selection, "flat").iloc[0]
        found.append(Figure("No branch within 10 miles", words.people(flat["desert"])))
    return found


def basis_line(selection: Selection, rule: Rule, postal: bool | None = None) -> str:
    """Deserts depend on where branches are, not on radius, decay or quality."""
    parts = [SIMULATED_MARK] * selection.dataset.manifest.simulated
    parts += [branch_source(selection), f"desert: no branch within {RULES[rule]}"]
    return "; ".join(
        parts + ["post offices: ZIP-point stand-in"] * uses_stand_in(selection, postal)
    )


def not_the_feds(selection: Selection) -> str:
    banks_only = not selection.scenario.credit_unions
    counted = "count only banks' full-service branches"
    if not banks_only:
        counted = "count credit unions too"
    return (
        "These counts differ from the Federal Reserve's Banking Deserts Dashboard. It uses tracts, "
        "counts credit unions, and tells urban from suburban by metro-area geography. We use the "
        f"smaller block groups, {counted}, and use commuting codes, which class many built-up "
        "suburbs as urban. Expect more people in deserts here."
        + " The Credit unions switch adds them."
        * (banks_only and selection.dataset.has("credit_unions"))
    )


def summary(selection: Selection, rule: Rule) -> str:
    everyone = people_in_deserts(selection, rule).iloc[0]
    where = words.in_place(selection.place)
    more = f"{words.people(everyone['one_closure'])} are one closure away from it."
    more += " Credit unions are counted." * selection.scenario.credit_unions
    if not everyone["desert"]:
        return f"Nobody in {where} lives in a banking desert; {more}"
    return (
        f"{words.people(everyone['desert'])} people in {where} "
        f"({words.percent(everyone['desert_share'])}) live in a banking desert, and another {more}"
    )


def group_table(selection: Selection, rule: model.Rule) -> pd.DataFrame:
    layout: Layout = {
        "desert": ("In a desert", words.count),
        "desert_share": ("Share", words.percent),
        "one_closure": ("One closure away", words.count),
        "reached": ("In a desert a post office reaches", words.count),
    }
    return laid_out(model.people_in_deserts(selection, rule), GROUP | layout)
