"""A third page for the brief, on a plan or a merger."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from bankaccess.present.dotmaps import DotMap, Overlay

if TYPE_CHECKING:  # Altair is slow to import
    from bankaccess.present.charts import Chart


@dataclass(frozen=True)
class ExtraPage:
    """`command` is a name and its options, ending with the one that takes the PDF's name."""

    title: str
    lead: str
    table: pd.DataFrame
    notes: Sequence[str]
    command: Sequence[str]
    chart: "Chart | None" = None
    dot_map: DotMap | None = None
    overlays: Sequence[Overlay] = ()
