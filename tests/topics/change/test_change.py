import numpy as np
import pandas as pd
import pytest

import bankaccess as ba
from bankaccess.measure.selection import select
from bankaccess.topics.change import model as change
from tests import plain


def test_openings_and_closings_go_by_site_and_a_merger_is_neither(toy, dataset):
    old, new = (plain.full_service(toy, year).set_index("UNINUMBR") for year in (2018, 2023))
    result = change.between(select(dataset), 2018)
    sites = result.events.groupby("event")["site"].apply(set)
    assert sites["closed"] == set(old.index) - set(new.index)
    assert sites["opened"] == {30, 31, 32}
    assert sites["changed hands"] == set(old.index[old.CERT == 2]) & set(new.index)
    closings = change.by_bank(result).set_index("cert")["closed"]
    assert closings.to_dict() == old.loc[list(sites["closed"])].CERT.value_counts().to_dict()


def test_growth_mergers_and_new_geocodes_do_not_change_access(toy, build):
    first = toy.sod.query("YEAR == 2018")
    growth = np.random.default_rng(0).uniform(1, 4, len(first))
    second = first.assign(YEAR=2023, CERT=1, DEPSUMBR=(first.DEPSUMBR * growth).round())
    second["SIMS_LATITUDE"] += 0.004
    toy.sod = pd.concat([first, second])
    result = change.between(select(build(toy)), 2018)
    np.testing.assert_allclose(result.access_before, result.access_after)
    assert not result.new_deserts("area").any()


def test_the_loss_is_exactly_the_closed_branches_pull(toy, dataset):
    """The toy's deposits double, so a closed branch counts at twice its last deposits."""
    old, new = plain.full_service(toy, 2018), plain.full_service(toy, 2023)
    positive = new.DEPSUMBR[new.DEPSUMBR > 0]
    low, median, high = np.percentile(positive, [1, 50, 99])
    weight = np.where(old.DEPSUMBR > 0, np.clip(2 * old.DEPSUMBR, low, high), median) / median
    homes = toy.centers.LATITUDE, toy.centers.LONGITUDE
    result = change.between(select(dataset), 2018)
    before = plain.gravity(*homes, old.SIMS_LATITUDE, old.SIMS_LONGITUDE, weight)
    np.testing.assert_allclose(result.access_before, before, 1e-8)
    np.testing.assert_allclose(result.access_after, plain.toy_access(toy, 2023), 1e-8)


def test_a_closing_makes_new_deserts_and_a_downgrade_is_not_a_closing(toy, build):
    toy.sod.loc[(toy.sod.YEAR == 2023) & (toy.sod.STCNTYBR == "02016"), "BRSERTYP"] = 23
    result = change.between(select(build(toy), place="AK"), 2018)
    assert (result.count("closed"), result.count("downgraded"), result.branches_after) == (0, 1, 0)
    in_alaska = toy.centers.POPULATION[toy.centers.STATEFP == "02"].sum()
    assert change.by_group(result, "flat").loc[0, "in_new_deserts"] == in_alaska


def test_a_state_missing_from_one_year_is_not_a_wave_of_closings(toy, build):
    toy.sod = toy.sod[(toy.sod.YEAR == 2018) | (toy.sod.STCNTYBR.str[:2] == "17")]
    selection = select(build(toy), ba.Scenario(year=2023), "16980")
    with pytest.raises(ba.UnavailableError, match="different parts"):
        change.between(selection, 2018)


def test_real_sites_that_vanish_and_appear(national):
    years = (national.branches.query(f"year == {y}").assign(counted=True) for y in (2018, 2023))
    counts = change.site_events(*years)["event"].value_counts()
    assert (counts["closed"], counts["opened"]) == (15_647, 5_368)
    result = change.between(select(national), 2018)
    net = result.count("opened") + result.count("upgraded")
    net -= result.count("closed") + result.count("downgraded")
    assert result.branches_after - result.branches_before == net
