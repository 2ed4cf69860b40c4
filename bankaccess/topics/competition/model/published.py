"""Where the Justice Department required BB&T and SunTrust to sell branches."""

from dataclasses import dataclass

import pandas as pd

from bankaccess.dataset.schema import Dataset
from bankaccess.topics.competition.model.markets import Market, market_keys


@dataclass(frozen=True)
class Divestitures:
    """`markets` gives our reading of each named market as counties, by FIPS code."""

    certs: tuple[int, int]
    year: int
    markets: dict[str, tuple[str, ...]]
    source: str

    def flagged(self, dataset: Dataset, table: pd.DataFrame, market: Market = "metro") -> list[str]:
        """The named markets with a county that the regulators' test flags in a merger's table."""
        keys = table["market"] if market == "metro" else "county:" + table["county"]
        failing = keys[table["fails_regulators"]]
        return [
            name
            for name, counties in self.markets.items()
            if market_keys(dataset, pd.Series(counties), market).isin(failing).any()
        ]


BBT_SUNTRUST = Divestitures(
    certs=(9846, 867),
    year=2018,
    markets={
        "Eastern Shore, VA": ("51001", "51131"),
        "Patrick County, VA": ("51141",),
        "Franklin County, VA": ("51067",),
        "Henry County and Martinsville, VA": ("51089", "51690"),
        "Lumpkin County, GA": ("13187",),
        "Winston-Salem, NC": ("37067",),
        "Durham-Chapel Hill, NC": ("37063", "37135"),
    },
    source=(
        "The Justice Department's announcement of November 8, 2019 (28 branches in seven markets), "
        "as reprinted at https://www.madisonfl.net/blog/"
        "doj-requires-divestitures-in-order-for-bbt-and-suntrust-to-proceed-with-merger/"
    ),
)
