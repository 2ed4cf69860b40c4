"""Who has both no branch nearby and a county where few homes take broadband."""

import pandas as pd

from bankaccess.base.cache import cached
from bankaccess.measure.groups import count_by_group
from bankaccess.measure.selection import Selection
from bankaccess.topics import deserts
from bankaccess.topics.broadband.model import counties
from bankaccess.topics.deserts import Rule

LOW_TIERS = (3, 2, 4)  # the default first


def by_block_group(selection: Selection, rule: Rule, low_tier: int) -> pd.DataFrame:
    """Under postal banking, a desert that a post office reaches is no longer one."""
    homes, found = selection.block_groups, deserts.classify(selection, rule)
    figures = counties.figures(selection.dataset, selection.year)[["tier", "tier_year"]]
    table = homes[["geoid", "county", "population", "lat", "lon"]].join(figures, on="county")
    desert = found.desert & ~(found.reached & (selection.scenario.postal != "none"))
    low = table["tier"] <= low_tier
    return table.assign(desert=desert, low_take_up=low, both=desert & low)


@cached
def by_group(selection: Selection, rule: Rule, low_tier: int) -> pd.DataFrame:
    rows = by_block_group(selection, rule, low_tier)
    flags = {name: rows[name].to_numpy() for name in ("desert", "low_take_up", "both")}
    flags["tier_not_known"] = rows["tier"].isna().to_numpy()
    table = count_by_group(selection.block_groups, flags)
    return table.assign(both_share=table["both"] / table["people"])
