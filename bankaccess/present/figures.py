"""One of the few numbers that stand at the top of a page or a brief."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    was: str = ""
    help: str | None = None
