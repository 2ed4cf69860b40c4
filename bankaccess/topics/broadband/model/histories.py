"""From yearly lists of branches to the time spent in each state, and the moves made from it."""

from itertools import pairwise

import numpy as np
import pandas as pd

from bankaccess.topics.broadband.model.panel import MARKET


def holdings(offices: pd.DataFrame, markets: pd.Index, players: tuple[int, ...]) -> pd.DataFrame:
    """Branches by market, with a column for each player."""
    counts = offices[offices["cert"].isin(players)].groupby([*MARKET, "cert"]).size()
    table = counts.unstack(fill_value=0).reindex(markets, columns=list(players), fill_value=0)
    return table.set_axis(range(len(players)), axis=1)


def intervals(
    offices: pd.DataFrame, markets: pd.DataFrame, players: tuple[int, ...]
) -> pd.DataFrame:
    """A row for each player, county and pair of successive lists. `markets` has a `z` by market.

    `net` is openings less closings, by site number, so that a purchase or a sale is neither.
    """
    held, parts = holdings(offices, markets.index, players), []
    states = held.stack().rename("own").rename_axis([*MARKET, "bank"]).to_frame()
    states = states.join(held.sum(axis=1).rename("all")).join(markets["z"]).reset_index()
    states["rivals"] = states.pop("all") - states["own"]
    states["next"] = states.sort_values("year").groupby(["county", "bank"])["year"].shift(-1)
    sites = offices[offices["site"] > 0]
    for first, last in states[["year", "next"]].dropna().drop_duplicates().to_numpy(int):
        before, after = (sites[sites["year"] == year] for year in (first, last))
        moves = [a[~a["site"].isin(b["site"])] for a, b in pairwise([after, before, after])]
        opened, closed = (
            rows.groupby(["county", rows["cert"].map(dict(zip(players, held, strict=True)))]).size()
            for rows in moves
        )
        net = opened.sub(closed, fill_value=0).rename_axis(["county", "bank"]).rename("net")
        start = states[(states["year"] == first) & (states["next"] == last)]
        end = states[states["year"] == last].drop(columns=["year", "next", "own"])
        part = start.merge(end, on=["county", "bank"], suffixes=("", "_end"))
        parts.append(part.join(net, on=["county", "bank"]).assign(years=last - first))
    if not parts:
        return pd.DataFrame(columns=["county", "net", "years"])
    return pd.concat(parts, ignore_index=True).fillna({"net": 0})


def spells(rows: pd.DataFrame, shape: tuple[int, ...]) -> pd.DataFrame:
    """Dates between two lists are not known. A bank's own moves are spread evenly over the gap,
    and rivals and the county spend half of each stretch at either end's value.

    Time with more branches than the game has states for is left out.
    """
    net = rows["net"].to_numpy(int)
    at = np.repeat(np.arange(len(rows)), np.abs(net) + 1)
    step = np.arange(len(at)) - np.searchsorted(at, at)
    own, moves = rows["own"].to_numpy()[at] + np.sign(net)[at] * step, step < np.abs(net)[at]
    common = {
        "market": rows["county"].to_numpy()[at],
        "bank": rows["bank"].to_numpy(int)[at],
        "years": (rows["years"].to_numpy(float) / (np.abs(net) + 1))[at] / 2,
        "opens": (moves & (net[at] > 0)) / 2,
        "closes": (moves & (net[at] < 0)) / 2,
    }
    halves = []
    for end in ("", "_end"):
        where = own, rows[f"rivals{end}"].to_numpy()[at], rows[f"z{end}"].to_numpy()[at]
        halves.append(pd.DataFrame(common).assign(state=np.ravel_multi_index(where, shape, "clip")))
    kept = np.tile(own < shape[0] - 1, 2)
    return pd.concat(halves, ignore_index=True)[kept]


def step_rates(before: pd.Series, after: pd.Series, years: pd.Series, steps: int) -> list[float]:
    """How often a class moves up, and down, for each year spent where it could."""
    change = after - before
    return [
        float(moved.clip(lower=0).sum() / max(years[could].sum(), 1))
        for moved, could in ((change, before < steps - 1), (-change, before > 0))
    ]
