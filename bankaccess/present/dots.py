"""The data behind a map's dots and tooltips.

One file holds every postal level, so the toggle sends the browser a new column number, not new
data. Rows are bare arrays, since names would double the size.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from bankaccess.base import sphere
from bankaccess.base.cache import cached
from bankaccess.base.sphere import Floats
from bankaccess.measure import places
from bankaccess.measure.selection import Selection
from bankaccess.present import words

# Above this many dots, tooltips leave out county and income to keep the file small.
MOST_DOTS_WITH_DETAIL = 40_000


@dataclass(frozen=True)
class Served:
    """A layer's data. The dashboard sends it by URL, and a map that stands alone holds it."""

    json: bytes

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.json).hexdigest()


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


@cached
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
        names = {key[7:]: place.name for key, place in places.catalog(geography.dataset).items()}
        table["people"] = table["people"].map(words.count)
        table["county"] = homes["county"].map(names)
        if "income" in homes:
            of_tract = np.where(homes["income_from_tract"], " (its tract's)", "")
            table["income"] = homes["income"].map(words.income) + of_tract
    return table


def pack(
    selection: Selection,
    extra: Mapping[str, ArrayLike],
    rows: NDArray[np.bool_] | slice = slice(None),
) -> tuple[Served, tuple[str, ...]]:
    table = _described(selection.geography.unedited).assign(**extra)[rows]
    return Served(table.to_json(orient="values").encode()), tuple(table)


def tooltip(columns: tuple[str, ...], *lines: str) -> str:
    about = ["Block group {geoid}", "{people} residents"]
    about += ["Median income {income}"] * ("income" in columns)
    return "<br>".join([*["<b>{county}</b>"] * ("county" in columns), *lines, *about])


def about_credit_unions(selection: Selection) -> list[str]:
    proxy = " (their quality is a proxy)" * selection.quality.varies
    return [f"With credit unions{proxy}"] * selection.scenario.credit_unions
