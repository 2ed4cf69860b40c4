"""With another distance swapped in, every result follows it."""

import itertools

import numpy as np
import pandas as pd
import pytest

import bankaccess as ba
from bankaccess.base import sphere
from bankaccess.measure import access, gravity, pairs, quality
from bankaccess.measure.distance import Distance
from bankaccess.measure.selection import select
from bankaccess.present import provenance
from bankaccess.topics.access.model import profile
from bankaccess.topics.change.model import shift as change
from bankaccess.topics.deserts import model as deserts
from bankaccess.topics.siting.model import plan
from tests import plain


def matrix(homes, sites):
    """Twice the straight line, and three times going north: so the two ends cannot be swapped."""
    north = sites["lat"].to_numpy() > homes["lat"].to_numpy()[:, None]
    return (2 + north) * plain.haversine(homes["lat"], homes["lon"], sites["lat"], sites["lon"])


def pull(miles, beta=0.8, radius=10):
    return np.maximum(miles, 0.1) ** -beta * (miles <= radius)


class Detours(Distance):
    unit, route = "winding miles", "winding road"

    def between(self, homes, sites):
        miles = matrix(homes, sites)
        return miles[0] if len(homes) == 1 else miles.diagonal()

    def nearest(self, homes, sites, rank=1):
        miles = matrix(homes, sites)
        return np.sort(miles)[:, rank - 1], np.argsort(miles)[:, rank - 1]

    def reached(self, homes, sites, radius):
        return (matrix(homes, sites) <= radius).any(axis=0)

    def sums(self, homes, sites, weight, beta, radius):
        return pull(matrix(homes, sites), beta, radius) @ np.asarray(weight, float)

    def pairs(self, homes, sites, radius, by_site=False):
        miles = matrix(homes, sites).T if by_site else matrix(homes, sites)
        near = miles <= radius
        starts, others = np.r_[0, near.sum(axis=1).cumsum()], near.nonzero()[1].astype(np.uint32)
        logs = np.log(np.maximum(miles[near], 0.1)).astype(np.float32)
        return pairs.Pairs(starts, others, logs, miles.shape[1])


class Winding(ba.Scenario):
    distance = Detours()


@pytest.fixture(autouse=True)
def no_straight_lines(monkeypatch):
    def refuse(*_):
        raise AssertionError("A distance was taken outside the seam.")

    monkeypatch.setattr(gravity, "index_sites", refuse)
    monkeypatch.setattr(sphere, "miles_between", refuse)


@pytest.fixture
def world(dataset, toy):
    """Miles to banks and to post offices, and the banks' quality, from the toy's own files."""
    banks = plain.full_service(toy, dataset.default_year)
    sites = pd.DataFrame({"lat": banks.SIMS_LATITUDE, "lon": banks.SIMS_LONGITUDE})
    homes = dataset.block_groups
    return matrix(homes, sites), matrix(homes, toy.offices), plain.deposit_quality(banks.DEPSUMBR)


def test_access_and_nearest_miles(dataset, world):
    banks, offices, worth = world
    office = np.exp(np.percentile(np.log(worth), 90))
    table = ba.access(dataset, Winding(postal="high"))
    assert np.allclose(table["access"], pull(banks) @ worth + office * pull(offices).sum(axis=1))
    assert np.allclose(table["nearest_miles"], np.c_[banks, offices].min(axis=1))
    assert "radius 10 winding miles" in provenance.basis(select(dataset, Winding()))


def test_edits(dataset, world):
    banks, _, worth = world
    new = pd.DataFrame({"lat": [41.8], "lon": [-87.8]})
    found = access.access(select(dataset, Winding(edits=ba.Edits([], [ba.NewBranch(41.8, -87.8)]))))
    added = np.exp(np.median(np.log(worth))) * pull(matrix(dataset.block_groups, new))[:, 0]
    assert np.allclose(found, pull(banks) @ worth + added)


def test_deserts(dataset, world):
    banks, offices, _ = world
    selection = select(dataset, Winding())
    limit, found = deserts.limits(selection, "area"), deserts.classify(selection, "area")
    within = (banks <= limit[:, None]).sum(axis=1)
    assert (found.desert == (within == 0)).all() and (found.one_closure == (within == 1)).all()
    assert (found.reached == (within == 0) & (offices.min(axis=1) <= limit)).all()
    assert found.reached.any() and found.one_closure.any()


def test_profile(dataset, world):
    (banks, _, worth), row = world, 40
    sites = profile(select(dataset, Winding()), dataset.block_groups["geoid"][row]).sites
    near = banks[row] <= 10
    assert near.any() and np.allclose(sorted(sites["miles"]), sorted(banks[row, near]))
    assert np.allclose(sites["access"], sorted((pull(banks[row]) * worth)[near], reverse=True))


def test_best_sites(dataset, world):
    banks, offices, worth = world
    people, base = dataset.block_groups["population"].to_numpy(), 1 + pull(banks) @ worth
    added = np.exp(np.median(np.log(worth))) * pull(offices)
    best = max(
        people @ np.log1p(added[:, pair].sum(axis=1) / base)
        for pair in itertools.combinations(range(offices.shape[1]), 2)
    )
    found = ba.best_sites(dataset, Winding(), sites=2, objective="access")
    assert found.gain == pytest.approx(best, rel=1e-5)
    county = select(dataset, Winding(), "county:17043")
    assert len(plan.offices_in_reach(county, None)) == (offices[county.rows] <= 10).any(0).sum()


def test_change(dataset, world):
    banks, _, worth = world
    found = change.between(select(dataset, Winding()), dataset.years[0])
    assert np.allclose(found.access_after, pull(banks) @ worth)
    assert np.allclose(found.miles_before, matrix(dataset.block_groups, found.sites_before).min(1))


def test_visit_estimates(visited_folder):
    selection = select(ba.open_dataset(visited_folder), Winding(quality="visits"), "IL")
    homes, periods = selection.block_groups, selection.quality.periods
    each = [pull(matrix(homes, p.sites), p.beta) @ p.sites["quality"].to_numpy() for p in periods]
    seen = np.nan_to_num([p.homes["visitors"].reindex(selection.rows) for p in periods])
    seen[:, seen.sum(axis=0) == 0] = 1
    expected = np.average(each, axis=0, weights=seen)
    assert np.allclose(access.access(selection), expected)
    assert profile(selection, homes["geoid"][3]).sites["access"].sum() == pytest.approx(expected[3])
    nearest = matrix(homes, quality.branches(selection)).min(axis=1)
    assert np.allclose(access.nearest_miles(selection), nearest)
