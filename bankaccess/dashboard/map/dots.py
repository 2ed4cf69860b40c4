"""The data behind a map's dots and tooltips.

One file holds every postal level, so the toggle sends the browser a new column number, not new
data. Rows are bare arrays, since names would double the size.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from bankaccess.base import sphere
from bankaccess.base.sphere import Floats
from bankaccess.dashboard.map.files import Served
from bankaccess.measure import access, places, quality
from bankaccess.measure.access import DecileScope
from bankaccess.measure.selection import Selection
from bankaccess.present import dotmaps, words
from bankaccess.present.dotmaps import DotMap
from bankaccess.topics.change.model import Shift, change
from bankaccess.topics.deserts.model import Rule, limits

# Above this many dots, tooltips leave out county and income to keep the file small.
MOST_DOTS_WITH_DETAIL = 40_000


@dataclass(frozen=True)
class Dots:
    """`tooltip` is HTML with `{column}` placeholders, whose values the browser escapes."""

    file: Served
    columns: tuple[str, ...]
    class_column: str
    tooltip: str

    def numbered_tooltip(self) -> str:
        return self.tooltip.format(**{name: f"{{{at}}}" for at, name in enumerate(self.columns)})


def significant(values: Floats) -> Floats:
    """Three significant figures, or all the whole digits."""
    with np.errstate(divide="ignore"):
        scale = 10 ** np.clip(2 - np.floor(np.log10(np.abs(values))), 0, 9)
    return np.round(values * scale) / scale


@lru_cache(12)
def _described(geography: Selection) -> pd.DataFrame:
    homes = geography.block_groups
    table = pd.DataFrame(
        {
            "lon": sphere.west_of_date_line(homes["lon"]).round(4),
            "lat": homes["lat"].round(4),
            "geoid": homes["geoid"],
            "people": homes["population"],
        }
    )
    if len(homes) <= MOST_DOTS_WITH_DETAIL:
        names = {key[7:]: place.name for key, place in places.catalogue(geography.dataset).items()}
        table["people"] = table["people"].map(words.count)
        table["county"] = homes["county"].map(names)
        if "income" in homes:
            of_tract = np.where(homes["income_from_tract"], " (its tract's)", "")
            table["income"] = homes["income"].map(words.income) + of_tract
    return table


def pack(selection: Selection, extra: Mapping[str, ArrayLike]) -> tuple[Served, tuple[str, ...]]:
    table = _described(selection.geography.unedited).assign(**extra)
    return Served(table.to_json(orient="values").encode()), tuple(table)


def tooltip(columns: tuple[str, ...], *lines: str) -> str:
    about = ["Block group {geoid}", "{people} residents"]
    about += ["Median income {income}"] * ("income" in columns)
    return "<br>".join([*["<b>{county}</b>"] * ("county" in columns), *lines, *about])


def _about_credit_unions(selection: Selection) -> list[str]:
    proxy = " (their quality is a proxy)" * (not quality.is_equal(selection))
    return [f"With credit unions{proxy}"] * selection.scenario.credit_unions


@lru_cache(12)
def _every_level(
    baseline: Selection, scope: DecileScope, with_gains: bool
) -> tuple[Served, tuple[str, ...]]:
    columns: dict[str, ArrayLike] = {}
    for level in baseline.postal_levels:
        selection = baseline.but(postal=level)
        columns[f"decile_{level}"] = access.deciles(selection, scope)
        columns[f"access_{level}"] = significant(access.access(selection))
        columns[f"miles_{level != 'none'}"] = access.nearest_miles(selection).round(2)
        if with_gains and level != "none":
            columns[f"gain_{level}"] = dotmaps.gain_map(selection).classes
    return pack(baseline, columns)


def access_dots(
    selection: Selection, scope: DecileScope, colour_by: str = "decile", with_gains: bool = False
) -> Dots:
    file, columns = _every_level(selection.baseline, scope, with_gains)
    level = selection.scenario.postal
    lines = ["Access {access_none} (decile {decile_none}); nearest branch {miles_False} miles"]
    if level != "none":
        lines = [
            f"With postal banking: access {{access_{level}}} (decile {{decile_{level}}}); "
            "nearest {miles_True} miles",
            "Without: access {access_none} (decile {decile_none}); nearest {miles_False} miles",
        ]
    lines += _about_credit_unions(selection)
    return Dots(file, columns, f"{colour_by}_{level}", tooltip(columns, *lines))


@lru_cache(6)
def _deserts(geography: Selection, rule: Rule) -> tuple[Served, tuple[str, ...]]:
    columns: dict[str, ArrayLike] = {
        "miles": access.miles_to_branch(geography).round(2),
        "limit": limits(geography, rule).astype(int),
    }
    for level in geography.postal_levels[:2]:  # a desert is reached or not, whatever the quality
        shown = geography.but(postal=level)
        columns[f"class_{level != 'none'}"] = dotmaps.desert_map(shown, rule).classes
    return pack(geography, columns)


def desert_dots(selection: Selection, rule: Rule) -> Dots:
    file, columns = _deserts(selection.geography, rule)
    nearest = "bank or credit union" if selection.scenario.credit_unions else "branch"
    line = f"Nearest {nearest} {{miles}} miles; a desert beyond {{limit}}"
    return Dots(
        file, columns, f"class_{selection.scenario.postal != 'none'}", tooltip(columns, line)
    )


def shift_dots(result: Shift, dot_map: DotMap) -> Dots:
    values = {
        "before": significant(result.access_before),
        "after": significant(result.access_after),
    }
    file, columns = pack(result.later, {**values, "kind": dot_map.classes})
    lines = ["Access from {before} to {after}", *_about_credit_unions(result.later)]
    return Dots(file, columns, "kind", tooltip(columns, *lines))


@lru_cache(6)
def change_dots(later: Selection, since: int, rule: Rule) -> Dots:
    result = change(later, since)
    return shift_dots(result, dotmaps.change_map(result, rule))
