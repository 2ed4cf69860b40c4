"""What a dot map shows, apart from how it is drawn: a class for each dot, and a legend."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bankaccess.measure.access import DecileScope, access, decile_breaks, deciles
from bankaccess.measure.selection import Selection
from bankaccess.present import provenance, words
from bankaccess.present.backdrop import INK
from bankaccess.topics.change.model import Change, Shift
from bankaccess.topics.deserts.model import Rule, deserts
from bankaccess.topics.postal.model import relative_change

HOLLOW = "#ffffff"  # "no branch" is a ring, so that it does not depend on colour vision
PALETTES = {
    # Viridis, stopped short of its palest yellow.
    "safe": (
        *("#440154", "#482575", "#404387", "#345f8d", "#29788e"),
        *("#21908c", "#22a884", "#44bf70", "#86d549", "#e2d417"),
    ),
    "rainbow": (
        *("#e31a1c", "#f8661d", "#fca311", "#ecd400", "#9bcb2b"),
        *("#2ca02c", "#17b5c4", "#1f6fd6", "#3f2aa8", "#9b30d9"),
    ),
}
GAIN_CUTS = (0.05, 0.10, 0.25, 0.50, 1.0)
_GAIN_COLOURS = ("#c7dcef", "#9ac4e3", "#62a5d3", "#3182bd", "#115b9e", "#08306b")


@dataclass(frozen=True)
class Swatch:
    colour: str
    label: str
    detail: str = ""
    edge: str | None = None


Overlay = tuple[Swatch, pd.DataFrame]  # points to draw over a map
NO_RESIDENTS = Swatch("#c3c7cc", "No residents")


@dataclass(frozen=True)
class DotMap:
    """`classes` holds, for each of the selection's block groups, a position in `legend`."""

    selection: Selection
    title: str
    legend_title: str
    legend: tuple[Swatch, ...]
    classes: NDArray[np.int8]
    basis: str


def classified(
    selection: Selection,
    title: str,
    legend_title: str,
    legend: Sequence[Swatch],
    classes: NDArray[np.integer],
    basis: str | None = None,
) -> DotMap:
    """A map on which lakes, airports and other empty block groups stand apart."""
    empty = selection.block_groups["population"].to_numpy() == 0
    return DotMap(
        selection,
        title,
        legend_title,
        (*legend, *[NO_RESIDENTS] * bool(empty.any())),
        np.where(empty, len(legend), classes).astype(np.int8),
        basis or provenance.basis(selection),
    )


def access_map(selection: Selection, scope: DecileScope = "place", palette: str = "safe") -> DotMap:
    breaks = [words.score(cut) for cut in decile_breaks(selection, scope)]
    ranges = [f"to {cut}" for cut in breaks] + [f"over {breaks[-1]}"]
    labels = ["1 (least)", *map(str, range(2, 10)), "10 (most)"]
    radius = f"in {selection.scenario.radius:g} miles"
    ring = Swatch(HOLLOW, "No branch", radius, "#e8112d" if palette == "safe" else INK)
    legend = (ring, *map(Swatch, PALETTES[palette], labels, ranges))
    is_local = scope == "place" and access(selection.baseline.unedited).any()
    among = "in this place" if is_local and selection.place.kind != "nation" else "nationwide"
    is_postal, is_changed = (
        selection.scenario.postal != "none",
        selection.baseline.unedited != selection,
    )
    return classified(
        selection,
        "Bank access with postal banking" if is_postal else "Bank access",
        f"Access decile {among}, and score{' (on the breaks before any change)' * is_changed}",
        legend,
        deciles(selection, scope),
    )


def gain_map(selection: Selection) -> DotMap:
    before, after = access(selection.baseline), access(selection)
    size = np.searchsorted(GAIN_CUTS, relative_change(before, after), side="right")
    classes = np.select([after == 0, before == 0], [0, len(GAIN_CUTS) + 2], size + 1)
    cuts = [f"{cut:.0%}" for cut in GAIN_CUTS]
    labels = [f"under {cuts[0]}", *map("{}–{}".format, cuts, cuts[1:]), f"{cuts[-1]} or more"]
    legend = (
        Swatch(HOLLOW, "Still no branch", edge=INK),
        *map(Swatch, _GAIN_COLOURS, labels),
        Swatch("#e6550d", "First branch"),
    )
    return classified(
        selection,
        "Gain from postal banking",
        "Rise in access",
        legend,
        classes,
    )


def desert_map(selection: Selection, rule: Rule) -> DotMap:
    found, is_postal = deserts(selection, rule), selection.scenario.postal != "none"
    legend = [
        Swatch("#a9c6b4", "Two or more branches"),
        Swatch("#f4b342", "One closure away"),
        Swatch("#b2182b", "Still a desert" if is_postal else "Desert"),
        *[Swatch("#2166ac", "Desert that a post office reaches")] * is_postal,
    ]
    classes = np.select([found.reached & is_postal, found.desert, found.one_closure], [3, 2, 1], 0)
    basis = provenance.desert_basis(selection, rule)
    return classified(selection, "Banking deserts", "Within reach", legend, classes, basis)


def change_map(result: Change, rule: Rule) -> DotMap:
    title = f"Change in bank access, {result.earlier.year} to {result.later.year}"
    return shift_map(result, rule, title, provenance.change_basis(result, rule))


def shift_map(result: Shift, rule: Rule, title: str, basis: str) -> DotMap:
    size = relative_change(result.access_before, result.access_after)
    steps = np.searchsorted([-0.25, -0.10, -0.02, 0.02, 0.10], np.nan_to_num(size, posinf=1))
    legend = (
        Swatch(HOLLOW, "New desert", edge=INK),
        Swatch("#8c2d04", "Down over 25%"),
        Swatch("#e6701f", "Down 10–25%"),
        Swatch("#fdc182", "Down 2–10%"),
        Swatch("#d3dbd2", "Within 2%"),
        Swatch("#8fbfe0", "Up 2–10%"),
        Swatch("#2166ac", "Up over 10%"),
    )
    return classified(
        result.later,
        title,
        "Change in access",
        legend,
        np.where(result.new_deserts(rule), 0, steps + 1),
        basis,
    )
