import numpy as np
import pandas as pd
import pytest

import bankaccess as ba
from bankaccess.present import words
from bankaccess.topics.competition import BBT_SUNTRUST
from bankaccess.topics.competition.model import merger
from tests.dashboard.conftest import open_page, text_of  # noqa: F401
from tests.topics.competition.test_competition import listed, plain_hhi


@pytest.mark.parametrize(
    ("hhi", "buyer", "target", "regulators", "justice"),
    [
        (1600, 0.10, 0.10, True, False),  # exactly 1,800, by exactly 200
        (3000, 0.10, 0.05, False, False),  # a rise of exactly 100
        (3000, 0.10, 0.06, False, True),
        (900, 0.20, 0.10, False, False),  # exactly 30%
        (900, 0.21, 0.10, False, True),
        (1100, 0.31, 0.01, False, False),
        (900, 0.25, 0.10, False, True),  # exactly 35%
        (1400, 0.35, 0.01, True, False),
    ],
)
def test_each_threshold(hhi, buyer, target, regulators, justice):
    table = pd.DataFrame({"hhi": [hhi], "buyer_share": buyer, "target_share": target})
    row = merger.apply_tests(table).iloc[0]
    assert (row.fails_regulators, row.fails_justice) == (regulators, justice)


def test_real_chase_and_fifth_third_fail_only_the_share_test_in_dupage(national):
    found = ba.competition(national, ba.Scenario(year=2023), "county:17043", merge=(628, 6672))
    row = found.table("markets").iloc[0]
    assert (round(row.rise), round(row.share_after, 3)) == (431, 0.338)
    assert row.fails_justice
    assert not row[["fails_justice_hhi_test", "fails_regulators"]].any()


def test_real_bbt_and_suntrust_are_flagged_wherever_they_had_to_sell(national):
    regulators = {"by": "holding", "market": "metro", "uncapped": True}
    year = ba.Scenario(year=BBT_SUNTRUST.year)
    found = ba.competition(national, year, merge=BBT_SUNTRUST.certs, **regulators)
    table = found.table("markets")
    assert found.flagged_by_regulators == 18
    assert len(BBT_SUNTRUST.flagged(national, table)) == 7
    assert len(BBT_SUNTRUST.flagged(national, table[table.market != "county:13187"])) == 6


def test_a_capped_figure_comes_with_the_uncapped_one(dataset):
    rows, homes = listed(dataset), dataset.block_groups
    cap = np.percentile(rows.deposits[rows.deposits > 0], 99)
    dropped = (rows.deposits - cap).clip(lower=0).sum() / rows.deposits.sum()
    hhi = plain_hhi(rows, rows.cert)
    short = homes.population[~(homes.county.map(hhi) < 1800)].sum()
    found = ba.competition(dataset)
    assert found.dropped_by_cap == pytest.approx(dropped)
    assert found.short_of_choice_uncapped == short
    assert found.table("markets").set_index("county").hhi_uncapped.to_dict() == pytest.approx(hhi)
    assert f"drops {words.percent(dropped)}" in found.summary[0]
    assert f"without it, {words.people(short)}" in found.summary[0]
    capped, whole = (ba.competition(dataset, merge=(1, 3), uncapped=flag) for flag in (False, True))
    for table, column in (("markets", "rise"), ("effects", "total")):
        assert sorted(capped.table(table)[f"{column}_uncapped"]) == pytest.approx(
            sorted(whole.table(table)[column])
        )


@pytest.mark.parametrize(
    ("link", "basis"),
    [
        ({}, "by bank; markets: counties; each office capped"),
        (
            {"topic": "merger"},
            "by holding company; markets: metro and micro areas, and counties outside them; "
            "uncapped",
        ),
        (
            {"topic": "merger", "by": "bank", "market": "county", "uncapped": "0"},
            "by bank; markets: counties; each office capped",
        ),
    ],
)
def test_each_view_has_its_defaults_and_a_link_keeps_its_choices(
    open_page,  # noqa: F811
    toy_folder,
    link,
    basis,
):
    app = open_page(toy_folder, "competition", **link).run()
    assert basis in text_of(app)
    assert set(app.query_params) & {"topic", "by", "market", "uncapped"} == set(link)
