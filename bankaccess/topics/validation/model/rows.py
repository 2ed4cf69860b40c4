"""One figure beside its published twin, and the verdict on the pair."""

import math
from dataclasses import dataclass
from typing import Literal

Unit = Literal["count", "people", "share", "miles", "index", "coefficient", "shift"]
Verdict = Literal["close", "larger", "smaller", "opposite sign", ""]
# By row key: an estimate alone, or with the two ends of its interval.
Figures = dict[str, tuple[float, ...]]
CLOSE = 0.1


@dataclass(frozen=True)
class Row:
    """`ours` is NaN where the dataset cannot give it. `low` and `high` are its 95% interval."""

    key: str
    unit: Unit
    published: float
    ours: float = math.nan
    low: float = math.nan
    high: float = math.nan

    @property
    def verdict(self) -> Verdict:
        if not math.isfinite(self.ours):
            return ""
        if abs(self.ours - self.published) <= CLOSE * abs(self.published):
            return "close"
        if self.ours * self.published < 0:
            return "opposite sign"
        return "larger" if abs(self.ours) > abs(self.published) else "smaller"

    @property
    def is_in_interval(self) -> bool | None:
        """Whether our interval, if there is one, takes in the published figure."""
        return self.low <= self.published <= self.high if math.isfinite(self.low) else None
