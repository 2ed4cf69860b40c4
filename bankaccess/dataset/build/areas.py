"""The outlines and principal cities that a dataset keeps."""

import pandas as pd
import shapely

from bankaccess.base.states import STATE_OF_FIPS
from bankaccess.dataset import recodes
from bankaccess.dataset.schema import OUTLINE_KINDS, Tally
from bankaccess.sources import bundled
from bankaccess.sources.publishers.extract import KIND_LABELS, Extract


def _newest_by_state(kind: str, extracts: list[Extract]) -> pd.DataFrame:
    """Districts are redrawn a state at a time, so a newer file replaces only the states it has."""
    parts, covered = [], set[str]()
    for year in sorted({extract.year or 0 for extract in extracts}, reverse=True):
        rows = pd.concat(extract.rows for extract in extracts if (extract.year or 0) == year)
        state = rows["geoid"].str[: 0 if kind == "tribal_areas" else 2]
        parts.append(rows[~state.isin(covered)])
        covered.update(state)
    return pd.concat(parts, ignore_index=True)


def _one_row_an_area(rows: pd.DataFrame) -> pd.DataFrame:
    """A reservation and its trust land can come as two rows."""
    whole = rows.drop_duplicates("geoid").set_index("geoid")
    for geoid, parts in rows[rows["geoid"].duplicated(keep=False)].groupby("geoid"):
        shape = shapely.union_all(shapely.from_wkb(parts["geometry"].to_numpy()))
        whole.loc[geoid, ["west", "south", "east", "north"]] = shape.bounds
        whole.at[geoid, "geometry"] = shape.wkb
    return whole.sort_index().reset_index()


def _in_states(kind: str, rows: pd.DataFrame, states: set[str]) -> pd.DataFrame:
    if kind != "tribal_areas":
        return rows[rows["geoid"].str[:2].isin(states)]
    if states >= set(STATE_OF_FIPS):
        return rows
    # Their IDs name no state. The margin allows for the state outlines being coarse.
    land = shapely.union_all(bundled.outlines("states")["geometry"][sorted(states)].to_numpy())
    return rows[shapely.dwithin(shapely.from_wkb(rows["geometry"].to_numpy()), land, 0.02)]


def tables(
    chosen: dict[str, list[Extract]], block_groups: pd.DataFrame, vintage: int, tallies: list[Tally]
) -> dict[str, pd.DataFrame]:
    tracts = block_groups["tract"].drop_duplicates()
    states = set(tracts.str[:2])
    found = {}
    for kind in (kind for kind in OUTLINE_KINDS if kind in chosen):
        rows = _newest_by_state(kind, chosen[kind])
        if kind == "tracts":
            newer = recodes.newer_tracts(vintage, tracts, rows["geoid"])
            ids = pd.DataFrame({"tract": tracts, "geoid": recodes.retract(tracts, newer)})
            rows = ids.merge(rows).drop(columns="geoid").rename(columns={"tract": "geoid"})
            inhabited = block_groups["tract"][block_groups["population"] > 0].drop_duplicates()
            lacking = (~inhabited.isin(rows["geoid"])).sum()
            tallies.append(Tally("missing", lacking, "inhabited tracts with no outline"))
        found[kind] = _one_row_an_area(_in_states(kind, rows, states))
    if "principal_cities" in chosen:
        cities = pd.concat(extract.rows for extract in chosen["principal_cities"])
        cities = cities[cities["place"].str[:2].isin(states)].drop_duplicates(["place", "cbsa"])
        found["principal_cities"] = cities
        if "places" in found:
            lacking = (~cities["place"].isin(found["places"]["geoid"])).sum()
            tallies.append(Tally("missing", lacking, "principal cities with no outline"))
    labels = KIND_LABELS | {"principal_cities": "principal cities"}
    tallies += [Tally("kept", len(rows), labels[kind]) for kind, rows in found.items()]
    return found
