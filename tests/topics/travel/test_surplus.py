import dataclasses

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import logsumexp, softmax

import bankaccess as ba
from bankaccess.dataset.tastes import Brand, Preferences, Tastes
from bankaccess.measure import incomes, quality
from bankaccess.measure.selection import select
from bankaccess.topics.travel import for_brief
from bankaccess.topics.travel.model import surplus
from tests import plain


def with_tastes(dataset, density=-0.7, fringe=-0.4, spreads=(1.0, 0.5, 0.0)):
    """By default, tastes under which a careless sum would make new branches a loss."""
    quartiles = tuple(
        Preferences(-0.5 - q / 4, density, fringe, (0.6, -0.2), spreads) for q in range(4)
    )
    large = Brand("Bank 1", 1, 0), Brand("Bank 3", 3, 1)
    return dataclasses.replace(
        dataset, tastes=(Tastes("16980", 10, large, quartiles, False, False, ()),)
    )


@pytest.fixture(scope="module")
def both(dataset):
    return dataset, with_tastes(dataset)


def miles(dataset, place="16980", **edits):
    return surplus.of_edits(select(dataset, ba.Scenario(edits=ba.Edits(**edits)), place), 1).miles


def test_no_change_is_worth_exactly_nothing(both):
    for dataset in both:
        assert (miles(dataset) == 0).all()


sites = st.lists(st.integers(5, 136), max_size=40, unique=True)
new = st.builds(
    ba.NewBranch,
    st.floats(41.3, 42),
    st.floats(-88.2, -87.3),
    level=st.sampled_from(["low", "high"]),
)


@settings(max_examples=12)
@given(sites, st.lists(new, min_size=1, max_size=2))
def test_one_more_option_never_lowers_surplus(both, closed, opened):
    for dataset in both:
        fewer = miles(dataset, closed=closed, opened=opened[1:])
        assert (miles(dataset, closed=closed, opened=opened) >= fewer - 1e-9).all()
        assert (miles(dataset, closed=closed[1:], opened=opened[1:]) >= fewer - 1e-9).all()


def test_better_post_offices_are_worth_more_and_dollars_follow_miles(both):
    for dataset in both:
        table = surplus.of_postal_banking(select(dataset, None, "16980"), 2.5)
        by_level = table.pivot(index="change", columns="group", values="miles")
        assert (np.diff(by_level.loc[["low", "median", "high"]], axis=0, prepend=0) >= 0).all()
        assert (by_level.loc["high"] > by_level.loc["low"]).all()
        assert table.dollars.to_numpy() == pytest.approx(2.5 * table.miles)


def distances(homes, branches):
    return plain.haversine(homes.lat, homes.lon, branches.lat, branches.lon)


def test_the_gravity_figure_is_the_cut_in_distance_that_gives_the_same_access(dataset):
    scenario = ba.Scenario(quality="equal", postal="high")
    table = ba.access(dataset, scenario, "16980")
    apart = distances(table, dataset.branches.query("year == 2023 and counted")).clip(0.1)
    pull = apart**-0.8 * (apart <= 10)
    trip = (pull * apart).sum(axis=1) / pull.sum(axis=1)
    shrink = (table.baseline_access / table.access) ** (1 / 0.8)
    assert ((shrink.to_numpy()[:, None] * apart) ** -0.8 * (apart <= 10)).sum(
        axis=1
    ) == pytest.approx(table.access)
    found = ba.trip_surplus(dataset, scenario, "16980").query("change == 'high'").iloc[0]
    assert found.miles == pytest.approx(np.average(trip * (1 - shrink), weights=table.population))
    assert found.dollars == pytest.approx(3.36 * found.miles)


def test_real_distances_and_the_range_agree_with_brute_force(dataset, monkeypatch):
    edits = ba.Edits(list(range(5, 60, 2)), [ba.NewBranch(41.8, -87.7, level="high")])
    scenario = ba.Scenario(radius=7, beta=1.2, edits=edits)
    chosen = select(dataset, scenario, "16980")
    homes, table = chosen.block_groups, ba.trip_surplus(dataset, scenario, "16980")
    edited = quality.branches(chosen)
    offices = dataset.post_offices.assign(quality=chosen.quality.level("high"))

    def looks(sites, radius):
        apart = distances(homes, sites)
        pull = sites.quality.to_numpy() * apart.clip(0.1) ** -1.2 * (apart <= radius)
        with np.errstate(invalid="ignore"):
            trip = (pull * apart.clip(0.1)).sum(axis=1) / pull.sum(axis=1)
        return (
            pull.sum(axis=1),
            np.where(np.isnan(trip), apart.min(axis=1), trip),
            apart.min(axis=1),
        )

    for change, *sides in [
        ("edits", quality.branches(chosen.unedited), edited),
        ("high", edited, pd.concat([edited, offices])),
    ]:
        found, worth = table[table.change == change].iloc[0], {}
        _, trip, nearest = np.subtract(looks(sides[1], 7), looks(sides[0], 7)) @ homes.population
        assert found.trip_miles_change == pytest.approx(trip / homes.population.sum())
        assert found.nearest_miles_change == pytest.approx(nearest / homes.population.sum())
        for radius in (5, 7, 10, 20, 60):
            (old, trip, _), (new, *_) = (looks(sites, radius) for sites in sides)
            with np.errstate(divide="ignore", invalid="ignore"):
                cut = trip - np.minimum(trip * (old / new) ** (1 / 1.2), radius)
            worth[radius] = np.average(cut[old > 0], weights=homes.population[old > 0])
            assert found[f"miles_at_{radius}"] == pytest.approx(worth[radius])
        assert found.miles == pytest.approx(worth[7])
        assert found.dollars_low == pytest.approx(3.36 * min(worth.values()))
        assert found.dollars_high == pytest.approx(3.36 * max(worth.values()))

    monkeypatch.setenv("BANKACCESS_PUBLIC", "1")
    public = ba.trip_surplus(dataset, scenario, "16980")
    assert "miles_at_60" not in public
    assert "radii of 5 to 20 miles" in " ".join(public.attrs["notes"])


def test_the_brief_leads_with_dollars_only_if_they_come_from_trips(both):
    for dataset in both:
        chosen = select(dataset, None, "16980")
        lead, rows, notes = for_brief(surplus.of_scenario(chosen, 3.36), chosen, 3.36)
        assert ("$" in lead) == ("$" in rows.to_csv()) == bool(dataset.tastes)
        assert "average trip" in lead
        assert "not distance saved" in " ".join(notes)


def test_losing_the_last_branch_costs_the_trip_to_the_edge_of_reach(dataset):
    only = dataset.branches.query("year == 2023 and county == '02016'")
    homes = select(dataset, None, "AK").block_groups
    expected = np.average(distances(homes, only)[:, 0].clip(0.1) - 10, weights=homes.population)
    assert miles(dataset, "AK", closed=only.site.tolist())[0] == pytest.approx(expected)


def test_the_choice_models_figure_is_the_change_in_the_log_sum(dataset):
    tasteful, closed = with_tastes(dataset, 0, 0.3, (0, 0, 0)), list(range(5, 60, 2))
    homes = select(dataset, None, "16980").block_groups
    cost = 0.5 + incomes.quartiles(homes) / 4

    def log_sum(branches):
        parts = [
            branches[branches.cert == 1],
            branches[branches.cert == 3],
            branches[~branches.cert.isin([1, 3])],
        ]
        apart = [distances(homes, part) for part in parts]
        bonus = [0.6, -0.2, 0.3 * np.log1p((apart[2] <= 10).sum(axis=1))]
        nearest = np.array([d.min(axis=1) for d in apart])
        utility = [b - cost * d for b, d in zip(bonus, nearest, strict=True)]
        return np.array(
            [logsumexp(utility, axis=0), (softmax(utility, axis=0) * nearest).sum(axis=0)]
        )

    before = dataset.branches.query("year == 2023 and counted")
    gain, trip = log_sum(before[~before.site.isin(closed)]) - log_sum(before)
    each = gain / cost
    found = ba.trip_surplus(tasteful, ba.Scenario(edits=ba.Edits(closed)), "16980")
    assert found.trip_miles_change[0] == pytest.approx(np.average(trip, weights=homes.population))
    assert miles(tasteful, closed=closed)[0] == pytest.approx(
        np.average(each, weights=homes.population)
    )


def test_two_years_are_valued_like_the_same_closures_in_the_planner(toy, build):
    early = toy.sod.query("YEAR == 2018")
    closed = list(range(8, 100, 4))
    toy.sod = early.loc[[*early.index, *early.index[~early.UNINUMBR.isin(closed)]]]
    toy.sod = toy.sod.assign(YEAR=np.where(toy.sod.index.duplicated(), 2023, 2018))
    dataset, equal = build(toy), {"quality": "equal"}
    for each in (dataset, with_tastes(dataset)):
        years = ba.trip_surplus(each, ba.Scenario(**equal), "16980", since=2018)
        edits = ba.trip_surplus(
            each, ba.Scenario(year=2018, edits=ba.Edits(closed), **equal), "16980"
        )
        assert years.miles[0] < 0
        same = edits.query("change == 'edits'").select_dtypes(float)
        pd.testing.assert_frame_equal(years.select_dtypes(float), same)


@pytest.mark.parametrize(
    ("scenario", "cost", "message"),
    [
        ({"beta": 0}, 1, "no distance decay"),
        ({}, -1, "cost of a mile"),
        ({}, np.nan, "cost of a mile"),
    ],
)
def test_what_cannot_be_priced_is_refused(dataset, scenario, cost, message):
    with pytest.raises(ba.InputError, match=message):
        ba.trip_surplus(dataset, ba.Scenario(**scenario), "16980", dollars_a_mile=cost)
