"""Results laid out for people to read."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from bankaccess.present import words

# For each column to show: its heading, and how to write a value.
Layout = dict[str, tuple[str, Callable[[Any], str]]]
signed_percent = partial(words.percent, signed=True)
GROUP: Layout = {"group": ("Group", str), "people": ("People", words.count)}


def laid_out(table: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    return pd.DataFrame(
        {
            heading: table[name].map(write)
            for name, (heading, write) in layout.items()
            if name in table
        }
    )
