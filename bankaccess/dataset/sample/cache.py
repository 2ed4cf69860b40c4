"""Generating the sample once, and keeping it as an ordinary dataset."""

import contextlib
import dataclasses
import tempfile
from pathlib import Path

import numpy as np

from bankaccess.base import paths
from bankaccess.base.errors import InputError
from bankaccess.dataset import store
from bankaccess.dataset.schema import Dataset, Manifest, Source, Tally

SEED = 2022
RECIPE = 2  # raise this with any change to the generator, so that cached samples are remade


def generate(folder: Path) -> Dataset:
    # Slow to import, and needed only the first time.
    from bankaccess.dataset.build import neighborhoods
    from bankaccess.dataset.sample import banks, counties, homes
    from bankaccess.sources.publishers import post_offices

    rng = np.random.default_rng(SEED)
    zips = homes.inhabited_zips()
    people = homes.neighborhoods(zips, rng)
    branches = banks.branches(people, rng)
    tables = {
        "block_groups": people.drop(columns=["in_town", "zip", "city", "density"]),
        "branches": branches,
        "counties": neighborhoods.counties(people),
        "metros": homes.metros(zips),
        "post_offices": post_offices.zip_points().rows,
        "county_years": counties.county_years(people, rng),
    }
    tallies = [Tally("simulated", len(people), "neighborhoods")] + [
        Tally("simulated", count, f"branches in {year}")
        for year, count in branches.groupby("year").size().items()
    ]
    manifest = Manifest(
        vintage=2010,
        sources=(Source("ZIP-level population, wages and race", "bundled", len(zips)),),
        tallies=tuple(tallies),
        post_offices_stand_in=True,
        simulated=True,
    )
    return store.save(folder, manifest, tables)


def sample_folder() -> Path:
    return paths.home() / f"sample-{RECIPE}"


def sample_dataset() -> Dataset:
    """A simulated country for trying things out. Nothing computed from it is a real figure."""
    folder = sample_folder()
    with contextlib.suppress(InputError):
        return store.load(folder)
    try:
        return generate(folder)
    except InputError:  # the data folder cannot be written
        with tempfile.TemporaryDirectory() as temporary:
            return dataclasses.replace(generate(Path(temporary)), folder=None)
