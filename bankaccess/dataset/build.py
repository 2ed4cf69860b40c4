"""From the publishers' files to a dataset on disk."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from bankaccess.dataset import areas, neighbourhoods, offices, store
from bankaccess.dataset import vintage as vintages
from bankaccess.dataset.county_years import county_years
from bankaccess.dataset.schema import VINTAGES, Dataset, Manifest, Source, Tally
from bankaccess.errors import InputError
from bankaccess.sources.recognise import Findings, read_all
from bankaccess.states import STATE_OF_FIPS, parse_states

PathLike = str | os.PathLike[str]


def check_vintage(vintage: int) -> None:
    if vintage not in VINTAGES:
        raise InputError(f"The vintage must be 2010 or 2020, not {vintage}.")


def build_dataset(
    paths: PathLike | Iterable[PathLike],
    vintage: int,
    out: PathLike,
    *,
    states: Iterable[str] = (),
    progress: Callable[[str], None] = lambda message: None,
) -> Dataset:
    """Read the publishers' files and folders at `paths`, and save a dataset in `out`.

    `states` (two-letter codes) limits the block groups kept; branches everywhere still count.
    """
    check_vintage(vintage)
    kept_states = parse_states(states)
    store.check_destination(Path(out))
    files = [paths] if isinstance(paths, str | os.PathLike) else paths
    return assemble(read_all(map(Path, files), progress), vintage, Path(out), kept_states, progress)


def assemble(
    findings: Findings,
    vintage: int,
    out: Path,
    states: set[str],
    progress: Callable[[str], None],
    **facts: Any,
) -> Dataset:
    """`facts` go into the manifest."""
    kept_states = states or set(STATE_OF_FIPS)
    chosen = vintages.choose(findings.extracts, vintage, findings.skipped)

    tallies: list[Tally] = []
    progress("Joining block groups to their demographics")
    block_groups = neighbourhoods.block_groups(chosen, vintage, kept_states, tallies)
    progress("Checking branch coordinates")
    every_centre = neighbourhoods.centres(chosen)
    tables = {
        "block_groups": block_groups,
        "branches": offices.branches(chosen["sod"], every_centre, tallies),
        "counties": neighbourhoods.counties(block_groups),
        "metros": neighbourhoods.metros(block_groups, chosen),
        "post_offices": offices.post_offices(chosen.get("post_offices", []), tallies),
    }
    tables["county_years"] = county_years(chosen, tables["counties"]["county"], tallies)
    tables |= areas.tables(chosen, block_groups, vintage, tallies)
    manifest = Manifest(
        vintage=vintage,
        sources=tuple(
            Source(e.kind, e.name, len(e.rows), findings.checksums.get(e.name, ""), e.year)
            for extracts in chosen.values()
            for e in extracts
        ),
        tallies=tuple(replace(tally, count=int(tally.count)) for tally in tallies if tally.count),
        skipped=tuple(dict.fromkeys(findings.skipped)),
        post_offices_stand_in=bool(tables["post_offices"]["stand_in"].any()),
        **facts,
    )
    progress("Saving")
    return store.save(out, manifest, tables)
