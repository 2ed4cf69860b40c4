"""Every setting that a link can carry: its default, and how to read it from text."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from bankaccess.base import hosting
from bankaccess.base.errors import InputError
from bankaccess.dashboard import tour
from bankaccess.dataset.schema import Dataset, Feature
from bankaccess.measure import places
from bankaccess.measure.access import DECILE_SCOPES
from bankaccess.measure.places import find_block_group
from bankaccess.measure.scenario import POSTAL_LEVELS, Scenario, check_choice
from bankaccess.measure.selection import quality_models
from bankaccess.present.dotmaps import PALETTES
from bankaccess.sources import bundled
from bankaccess.topics import broadband, competition, deserts, gradients, siting, travel
from bankaccess.topics.competition import Assumptions

MOST_SITES = 100_000
# These are in every link, so that it means the same when a default changes.
SELECTION = ("place", "postal", "year", "beta", "radius", "quality")


@dataclass(frozen=True)
class Setting:
    default: Any
    parse: Callable[[str], Any]


def as_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _choice(name: str, choices: Sequence[Any], default: Any = None) -> Setting:
    by_text = {as_text(choice): choice for choice in choices}

    def parse(text: str) -> Any:
        check_choice(name, text.lower()[:40], by_text)
        return by_text[text.lower()]

    return Setting(choices[0] if default is None else default, parse)


def _number(name: str) -> Setting:
    def parse(text: str) -> float:
        try:
            value: Any = float(text)
        except ValueError:
            raise InputError(f"{name} must be a number, not {text[:40]!r}.") from None
        if name == "radius" and hosting.is_public() and value > hosting.PUBLIC_RADIUS:
            raise InputError(f"This public server allows up to {hosting.PUBLIC_RADIUS:g} miles.")
        return float(getattr(Scenario(**{name: value}), name))

    return Setting(getattr(Scenario, name), parse)


def _between(name: str, default: float, low: float, high: float) -> Setting:
    def parse(text: str) -> float:
        with contextlib.suppress(ValueError):
            if low <= float(text) <= high:
                return float(text)
        raise InputError(f"{name} must be a number from {low:g} to {high:g}.")

    return Setting(default, parse)


def _whole(name: str, default: int, low: int, high: int) -> Setting:
    def parse(text: str) -> int:
        if not (text.isdecimal() and len(text) < 10 and low <= int(text) <= high):
            raise InputError(f"{name} must be a whole number from {low} to {high:,}.")
        return int(text)

    return Setting(default, parse)


def settings(dataset: Dataset) -> dict[str, Setting]:
    def switch(name: str, needs: Feature | None = None) -> Setting:
        return _choice(name, [False, True] if needs is None or dataset.has(needs) else [False])

    def credit_unions(text: str) -> bool:
        is_on = bool(switch("credit_unions").parse(text))
        if is_on and not dataset.has("credit_unions"):
            raise InputError("This dataset has no list of credit unions.")
        return is_on

    def place(text: str) -> str:
        return places.find_place(dataset, text).key

    def block_group(text: str) -> str:
        return text and str(find_block_group(dataset, text, bundled.zips())["geoid"])

    return {
        "place": Setting(places.opening_place(dataset).key, place),
        "postal": _choice("postal", POSTAL_LEVELS if dataset.has("post_offices") else ["none"]),
        "year": _choice("year", dataset.years, dataset.default_year),
        "beta": _number("beta"),
        "radius": _number("radius"),
        "quality": _choice("quality", quality_models(dataset)),
        "credit_unions": Setting(False, credit_unions),
        "deciles": _choice("deciles", DECILE_SCOPES),
        "palette": _choice("palette", list(PALETTES)),
        "branches": switch("branches"),
        "offices": switch("offices", "post_offices"),
        "streets": switch("streets"),
        "cores": switch("cores", "ruca"),
        "age": switch("age", "age"),
        "cluster": _choice("cluster", gradients.CLUSTERS),
        "outcome": _choice("outcome", gradients.OUTCOMES),
        "sites": _whole("sites", 25, 1, MOST_SITES),
        "objective": _choice("objective", siting.OBJECTIVES, "access"),
        "priority": _choice("priority", siting.PRIORITIES),
        "weight": _whole("weight", 2, 0, siting.MOST_EXTRA_WEIGHT),
        "rollout": _whole("rollout", 1, 1, siting.MOST_YEARS),
        "topic": _choice("topic", ["concentration", "merger", "measures"]),
        "by": _choice("by", competition.OWNERS),
        "market": _choice("market", competition.MARKETS),
        "uncapped": switch("uncapped"),
        **{role: _whole(role, 0, 0, 999_999_999) for role in ("buyer", "target")},
        **{
            name: _between(name, getattr(Assumptions, name), *limits)
            for name, limits in competition.LIMITS.items()
        },
        "travel": _choice("travel", ["worth", "estimate", "montecarlo"]),
        "cost": _between("cost", travel.DOLLARS_A_MILE, *travel.DOLLAR_LIMITS),
        "instrument": _choice("instrument", travel.INSTRUMENTS),
        "centre": Setting("", block_group),
        "broadband": _choice("broadband", ["map", "model"]),
        "low": _choice("low", broadband.LOW_TIERS),
        "floor": _choice("floor", broadband.FLOORS, 5),
        "coefficients": _choice("coefficients", broadband.SOURCES),
        "margin": _between("margin", broadband.MARGIN, *broadband.MARGIN_LIMITS),
        "profile": Setting("", block_group),
        "rule": _choice("rule", deserts.rules(dataset)),
        "since": _choice("since", dataset.years),
        "other": Setting(places.NATION, place),
        "micro": switch("micro"),
        "present": switch("present"),
        "tour": _choice("tour", range(len(tour.stops(dataset)) + 1)),
    }
