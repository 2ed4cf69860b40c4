"""A place's estimated tastes for distance and bank brands, as a dataset holds them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Brand:
    """`cert` is 0 for a name that matches no FDIC bank. `kind` is a position in `spreads`."""

    name: str
    cert: int
    kind: int


@dataclass(frozen=True)
class Preferences:
    """One income quartile's coefficients. A brand that it never chose has the effect None."""

    distance: float
    density: float
    fringe: float
    effects: tuple[float | None, ...]
    spreads: tuple[float, ...]


@dataclass(frozen=True)
class Tastes:
    """`cautions` are what a reader of any figure built on these must be told."""

    place: str
    radius: float
    brands: tuple[Brand, ...]
    quartiles: tuple[Preferences, ...]
    by_household: bool
    simulated: bool
    cautions: tuple[str, ...]
