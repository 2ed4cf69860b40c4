"""From files of trips or visits to a place's tastes, and into the dataset."""

import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from bankaccess.base import sphere
from bankaccess.base.errors import InputError
from bankaccess.dataset.estimates import Period
from bankaccess.dataset.schema import Dataset
from bankaccess.dataset.tastes import Preferences
from bankaccess.measure.selection import Selection
from bankaccess.sources.publishers.recognize import list_files
from bankaccess.topics import estimation
from bankaccess.topics.estimation import BlockGroupFinder, Observed, VisitData
from bankaccess.topics.travel.model import simulate
from bankaccess.topics.travel.model.fit import BOOTSTRAP, Fit, check_bootstrap, fit
from bankaccess.topics.travel.model.instruments import Instrument
from bankaccess.topics.travel.model.market import Trips, market
from bankaccess.topics.travel.reader import holds_trips, read_trips

Progress = Callable[[str], None]
_FARTHEST_HOME_MILES = 30.0  # from any block group's center


@dataclass(frozen=True)
class Study:
    """`truth` is known for trips simulated from this model, and `masking` for masked counts."""

    fit: Fit
    trips: Trips
    masking: simulate.Masking | None = None
    truth: tuple[Preferences, ...] | None = None


def _individual(dataset: Dataset, files: list[Path]) -> Trips:
    rows, homes = read_trips(files), dataset.block_groups
    site = rows.groupby(["lat", "lon", "name"], sort=False).ngroup()
    visits = rows.filter(["count", "quartile"]).assign(site=site)
    if "home_lat" in rows:
        visits = visits.assign(lat=rows["home_lat"], lon=rows["home_lon"])
        is_held = sphere.is_within(visits, homes, _FARTHEST_HOME_MILES)
        visits["row"] = pd.Series(sphere.nearest_rows(visits, homes)).where(is_held, -1)
    else:
        visits["row"] = BlockGroupFinder(dataset).checked_rows("the trips", rows["geoid"])
    sites = rows[["name", "lat", "lon"]].drop_duplicates().reset_index(drop=True)
    simulated = dataset.manifest.simulated or rows["name"].str.startswith("Simulated ").any()
    return Trips(visits, sites, "individual trips", simulated=bool(simulated))


def _is_masked(counts: pd.Series) -> bool:
    try:
        estimation.check_masked(counts.to_numpy(), "")
    except InputError:
        return False
    return True


def _pooled(dataset: Dataset, periods: Iterable[Observed | Period], simulated: bool) -> Trips:
    """Each period's visitors, added up. A visitor stands for a trip."""
    totals, sites, labels, pairs, masked = pd.DataFrame(), pd.DataFrame(), [], 0, True
    for period in periods:
        home, site, count = (period.visits[name] for name in ("home", "site", "count"))
        rows = pd.DataFrame(
            {"row": period.homes.index[home], "id": period.sites["id"].to_numpy()[site]}
        ).assign(count=count.to_numpy(float))
        totals = pd.concat([totals, rows]).groupby(["row", "id"], as_index=False).sum()
        sites = pd.concat([sites, period.sites]).drop_duplicates("id", keep="last")
        labels.append(period.label)
        pairs, masked = pairs + len(rows), masked and _is_masked(count)
    span = " to ".join(dict.fromkeys([labels[0], labels[-1]]))
    return Trips(
        totals.assign(site=pd.Index(sites["id"]).get_indexer(totals["id"])).drop(columns="id"),
        sites[["name", "lat", "lon"]].reset_index(drop=True),
        "block-group visits" + f", {span}" * (span != "all"),
        len(labels) * masked,
        pairs,
        simulated
        or dataset.manifest.simulated
        or ("true_beta" in sites and bool(sites["true_beta"].notna().any())),
    )


def saved_visits(dataset: Dataset) -> Trips:
    """Those that `estimate` stored with the dataset."""
    assert dataset.estimates is not None
    return _pooled(dataset, dataset.estimates.periods, dataset.estimates.simulated)


def read(
    dataset: Dataset,
    paths: Sequence[Path],
    progress: Progress,
    naics: Sequence[str] = estimation.BANK_NAICS,
) -> Trips:
    """Tables of individual trips if there are any among the files, and otherwise visits."""
    files = list_files(paths)
    if trips := [path for path in files if holds_trips(path)]:
        for path in files:
            progress(
                f"Reading {path.name}" if path in trips else f"Passed over {path.name}: no trips"
            )
        return _individual(dataset, trips)
    with tempfile.TemporaryDirectory(prefix="bankaccess-") as spool:
        data = VisitData(dataset, files, Path(spool), naics, progress)
        found = _pooled(dataset, map(data.observed, data.periods), simulated=False)
    return replace(found, notes=tuple(data.notes))


def study(
    selection: Selection,
    trips: Trips | None,
    instrument: Instrument,
    center: tuple[float, float] | None,
    bootstrap: int = BOOTSTRAP,
    progress: Progress = lambda message: None,
) -> Study:
    """With no `trips`, they are simulated from known tastes."""
    check_bootstrap(bootstrap)
    truth = None
    if trips is None:
        found, trips, truth = simulate.simulated_market(selection, instrument, center)
    else:
        found = market(selection, trips, instrument, center)
    progress(f"Fitting both models, with {bootstrap} bootstrap draws")
    fitted = fit(found, bootstrap)
    if not trips.masked_periods:
        return Study(fitted, trips, truth=truth)
    progress("Simulating what masking does to this fit")
    return Study(fitted, trips, simulate.masking_effect(fitted, trips))
