"""Branches closed and opened in a what-if."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Literal

from bankaccess.base.errors import InputError

Level = Literal["low", "median", "high"]
LEVELS: tuple[Level, ...] = ("low", "median", "high")
MOST_EDITS = 100_000


@dataclass(frozen=True)
class NewBranch:
    """Its quality is the 10th (`low`), 50th or 90th percentile of the existing branches'."""

    lat: float
    lon: float
    name: str = ""
    level: Level = "median"

    def __post_init__(self) -> None:
        is_point = isinstance(self.lat, Real) and isinstance(self.lon, Real)
        if not (is_point and abs(self.lat) <= 90 and abs(self.lon) <= 180):
            raise InputError(f"({self.lat!r}, {self.lon!r}) is not a latitude and longitude.")
        if self.level not in LEVELS or not isinstance(self.name, str):
            raise InputError(f"A new branch needs a name and a level of {', '.join(LEVELS)}.")


@dataclass(frozen=True, init=False)
class Edits:
    """`closed` holds FDIC site numbers (UNINUMBR). Those not open in the year have no effect."""

    closed: frozenset[int]
    opened: tuple[NewBranch, ...]

    def __init__(self, closed: Iterable[int] = (), opened: Iterable[NewBranch] = ()) -> None:
        object.__setattr__(self, "closed", frozenset(map(int, closed)))
        object.__setattr__(self, "opened", tuple(dict.fromkeys(opened)))
        if len(self.closed) + len(self.opened) > MOST_EDITS:
            raise InputError(f"A scenario can have up to {MOST_EDITS:,} edits.")

    def __bool__(self) -> bool:
        return bool(self.closed or self.opened)

    def plus(self, closed: Iterable[int] = (), opened: Iterable[NewBranch] = ()) -> "Edits":
        return Edits([*self.closed, *closed], [*self.opened, *opened])
