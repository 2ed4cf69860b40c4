import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom
from statsmodels.regression.linear_model import OLS
from statsmodels.sandbox.regression.gmm import IV2SLS

import bankaccess as ba
from bankaccess.measure.selection import select
from bankaccess.sources.files.blobs import Blob
from bankaccess.topics.broadband.model import demand, fit, floor, overlap, panel, profits
from bankaccess.topics.broadband.model.profits import Coefficients
from bankaccess.topics.broadband.reader import read_supplements
from tests import plain

TRUE = {
    "within": 0.3,
    "rate": 1.0,
    "branches": 0.9,
    "tier_branches": -0.07,
    "tier": 0.1,
    "income": 0.3,
}
C = Coefficients(0.3, 0.9, -0.07, 0.1)


def plain_shares(utility, nest, sigma):
    pull = np.exp(utility / (1 - sigma))
    totals = {each: pull[nest == each].sum() for each in set(nest)}
    own = np.array([totals[each] for each in nest])
    return pull * own**-sigma / (1 + sum(total ** (1 - sigma) for total in totals.values()))


def simulated_panel(counties, seed=0):
    rng, markets = np.random.default_rng(seed), []
    rates, nest = rng.uniform(0, 1, (4, 7)), np.array([0, 0, 1, 1, 2, 2, 2])
    for county in range(counties):
        lasting = rng.normal(0, 0.5, 7)
        for year in range(4):
            n, tier, income = rng.integers(1, 7, 7), rng.integers(2, 6), rng.uniform(4e4, 8e4)
            utility = rates[year] * income / 1e5 + (0.9 - 0.07 * tier) * np.log(n) + 0.1 * tier
            utility += 0.3 * np.log(income / 5e4) + lasting + 0.1 * year + rng.normal(0, 0.3, 7)
            share = plain_shares(utility, nest, 0.3)
            within = share / np.bincount(nest, share)[nest]
            common = county, 2015 + year, tier, income, 1 - share.sum()
            markets += [
                (*common, *row)
                for row in zip(range(7), nest, n, rates[year], share, within, utility, strict=True)
            ]
    columns = "county year tier income outside cert nest branches rate share within utility"
    rows = pd.DataFrame(markets, columns=columns.split())
    return rows.assign(size=1e9, deposits=1e9 * rows.share, income_year=rows.year, is_dated=True)


def test_demand_agrees_with_statsmodels_two_stage_least_squares():
    rows = simulated_panel(22)
    logs = np.log(rows.branches)
    z = {}
    for name, values in (("branches", logs), ("rate", rows.rate)):
        nests = values.groupby([rows.county, rows.year, rows.nest])
        z[name] = nests.transform(lambda v: [v.drop(at).mean() for at in v.index])
        z[f"{name} squared"] = z[name] ** 2
    effects = [
        pd.get_dummies(rows.county * 10 + rows.cert),
        pd.get_dummies(rows.year, drop_first=True),
    ]
    known = [rows.rate * rows.income / 1e5, logs, rows.tier * logs, rows.tier, np.log(rows.income)]
    known, within = np.column_stack([*known, *effects]).astype(float), np.log(rows.within)
    x, instruments = np.column_stack([within, known]), np.column_stack([*z.values(), known])
    theirs = IV2SLS(np.log(rows.share / rows.outside).to_numpy(), x, instruments).fit()
    ours = demand.estimate(rows)
    assert ours.terms.estimate.to_numpy() == pytest.approx(theirs.params[:6], abs=1e-6)

    clustered = {
        "cov_type": "cluster",
        "cov_kwds": {"groups": rows.county, "use_correction": False},
    }
    first = OLS(within, instruments).fit(**clustered)
    fitted = np.column_stack([first.fittedvalues, known])
    errors = OLS(fitted @ theirs.params + theirs.resid, fitted).fit(**clustered).bse[:6]
    factor = 22 / 21 * 615 / (616 - 9)
    assert ours.terms.se.to_numpy() == pytest.approx(errors * factor**0.5, rel=1e-5)
    wald = float(first.f_test(np.eye(instruments.shape[1])[:4]).fvalue)
    assert ours.first_stage_f == pytest.approx(wald / (22 / 21 * 615 / (616 - 12)), rel=1e-5)


def test_demand_recovers_known_coefficients():
    terms = demand.estimate(simulated_panel(400)).terms
    assert ((terms.estimate - pd.Series(TRUE)).abs() < 3 * terms.se).all()
    assert terms.se.max() < 0.06


def test_a_tier_that_never_changes_is_not_identified():
    terms = demand.estimate(simulated_panel(22).assign(tier=4)).terms
    assert terms.estimate.isna().tolist() == [term.startswith("tier") for term in terms.index]


def test_each_margin_makes_the_banks_rate_its_best():
    rows = simulated_panel(3).query("year == 2015")
    margin = profits.margins(rows, C, 1.3)[rows.cert == 4].iloc[0]

    def profit(rise):
        moved = rows.assign(
            utility=rows.utility + 1.3 * rise * rows.income / 1e5 * (rows.cert == 4)
        )
        shares = [
            plain_shares(m.utility.to_numpy(), m.nest.to_numpy(), 0.3)
            for _, m in moved.groupby("county")
        ]
        return (margin - rise) * np.sum(shares, axis=0)[4]

    assert profit(0) > max(profit(0.001), profit(-0.001))
    weight = profits.rate_weight_for(rows, C, 2.5)
    assert np.average(profits.margins(rows, C, weight), weights=rows.deposits) == pytest.approx(2.5)


def test_the_profit_table_equals_shares_worked_out_bank_by_bank():
    rows = simulated_panel(1).query("year == 2015")
    table, _ = profits.profit_table(rows, C, 2.0, (5, 6), 1)
    entrant, small = profits.typical_quality(rows, C).iloc[0], rows[rows.nest > 0]
    for own, rivals, tier in ((1, 0, 4), (3, 1, 2), (5, 6, 5)):
        slope, then = 0.9 - 0.07 * tier, tier - small.tier
        others = small.utility + then * (0.1 - 0.07 * np.log(small.branches))
        held = np.arange(1, rivals + 1)
        pull = 4 * binom.pmf(held, rivals, 0.25) @ held ** (slope / 0.7)
        large = [slope * np.log(own), *[0.7 * np.log(pull or 1)] * bool(rivals)]
        utility = np.array([*(entrant + 0.1 * tier + np.array(large)), *others])
        share = plain_shares(utility, np.array([0] * len(large) + list(small.nest)), 0.3)[0]
        assert table[own, rivals, 0, tier] == pytest.approx(0.02 * 1000 * share)
    assert not table[0].any()


def test_surplus_is_the_change_in_the_log_sum_in_dollars(dataset):
    setup = fit.Setup(dataset, "published")
    rows = setup.panel.query("year == 2023 and county == '01001'")
    utility = np.log(rows.share / rows.outside) - 0.0834 * np.log(rows.within)
    raised = utility + (5 - 3) * (0.103 - 0.0718 * np.log(rows.branches))
    outside = 1 - plain_shares(raised.to_numpy(), rows.nest.to_numpy(), 0.0834).sum()
    points = np.log(rows.outside.iloc[0] / outside) / (fit.static(setup).rate_weight * 0.44)
    found = floor.by_county(setup, 2023, 5).set_index("county").surplus
    assert found["01001"] == pytest.approx(points / 100 * rows["size"].iloc[0])
    assert (floor.by_county(setup, 2023, 3).set_index("county").surplus != 0).tolist() == [
        c == "02016" for c in found.index
    ]


@pytest.mark.parametrize(("low", "counties"), [(2, ["02016"]), (3, ["02016", "01001", "32023"])])
def test_people_with_both_equal_a_plain_count(toy, dataset, low, counties):
    homes, sites = toy.centers, plain.full_service(toy, 2023)
    apart = plain.haversine(
        homes.LATITUDE, homes.LONGITUDE, sites.SIMS_LATITUDE, sites.SIMS_LONGITUDE
    )
    is_low = toy.geoids.str[:5].isin(counties)
    found = overlap.by_group(select(dataset), "flat", low).iloc[0]
    assert found.both == homes.POPULATION[is_low & (apart.min(axis=1) > 10)].sum()
    assert found.low_take_up == homes.POPULATION[is_low].sum()
    assert found.tier_not_known == homes.POPULATION[homes.STATEFP == "18"].sum()


def test_county_files_as_people_save_them_give_the_same_table(toy, build, dataset):
    toy.tiers = toy.tiers.astype({"FIPS": int}).rename(columns=str.lower)[::-1]
    toy.saipe = toy.saipe.astype(int).rename(columns=lambda name: name.removesuffix(" Code"))
    pd.testing.assert_frame_equal(build(toy).county_years, dataset.county_years)
    toy.tiers.iloc[0, -1] = 7
    with pytest.raises(ba.InputError, match="not a tier from 0 to 5"):
        build(toy)


def test_a_download_date_above_the_title_is_not_the_year_of_the_data(toy, dataset, tmp_path):
    files = toy.write(tmp_path / "files")
    for name in ("saipe", "cbsa"):
        files[name].write_text("Downloaded 2024-03-01\n" + files[name].read_text("utf-8"), "utf-8")
    built = ba.build_dataset(files.values(), 2010, tmp_path / "dated")
    pd.testing.assert_frame_equal(built.county_years, dataset.county_years)
    pd.testing.assert_frame_equal(built.block_groups, dataset.block_groups)

    files["saipe"].write_text("Downloaded 2024-03-01\n" + toy.saipe.to_csv(index=False))
    with pytest.raises(ba.InputError, match="lost the title row"):
        ba.build_dataset(files.values(), 2010, tmp_path / "undated")


def test_rates_traffic_and_credit_unions_enter_the_panel(dataset):
    files = {
        "rates.csv": "CERT;Year;Deposit rate\n1;2023;0,25%\n",
        "traffic.csv": 'cert,year,traffic\n1,2023,"1,000"\n',
        "unions.csv": "county,year,deposits,website\n1001,2023,3000000,1\n1001,2023,1000000,0\n",
    }
    extra = panel.Supplement.of(read_supplements(Blob(n, t.encode()) for n, t in files.items()))
    rows = panel.panel(dataset, extra).query("year == 2023")
    assert rows.query("cert == 1")[["rate", "traffic"]].iloc[0].tolist() == [0.25, 1000]
    assert rows.query("cert == 0")[["deposits", "branches", "website"]].to_numpy().tolist() == [
        [4e6, 2, 0.75]
    ]
    assert rows.query("county == '01001'").eval(
        "share.sum() + outside"
    ).to_numpy() == pytest.approx(1)
    assert {"rate", "traffic", "website"} <= set(demand.design(rows)[1])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("cert,year,rate\n1,2023,45\n", [], "is not from 0 to 25"),
        ("cert,year,rate\n1,2023,1\n1,2023,2\n", [], "two different rows"),
        ("cert,year,rate\n1,1999,1\n", [], "No row of your file"),
        ("bank,rate\nA,1\n", [], "at least one row under the columns"),
        ("cert,year,rate\n1,2023,1\n", ["--floor", 6], "from 0 to 5"),
        ("cert,year,rate\n1,2023,1\n", ["--margin", "nan"], "The margin must be"),
    ],
)
def test_bad_input_is_named(cli, toy_folder, tmp_path, text, options, message):
    (tmp_path / "extra.csv").write_text(text)
    code, _, err = cli(
        "broadband", "--data", toy_folder, "--extra", tmp_path / "extra.csv", *options
    )
    assert code == 2
    assert message in err


def test_without_tiers_the_command_names_the_missing_table(cli, toy, build, tmp_path):
    build(toy, without=["tiers"])
    assert "no FCC table of broadband tiers" in cli("broadband", "--data", tmp_path / "dataset")[2]


def test_on_the_sample_a_floor_of_zero_changes_nothing(cli, sample):
    found = json.loads(cli("broadband", "--data", "sample", "--floor", 0, "--json")[1])
    assert {(g["branches_change_pct"], g["surplus_per_person"]) for g in found["groups"]} == {
        (0, 0)
    }
    assert found["simulated"]
    terms = {term["term"]: term for term in found["demand"]}
    # The sample's tiers have no effect on its banks.
    assert terms["tier_branches"]["verdict"].startswith("Weak")
    assert found["game"][-1]["estimate"] > 0


def test_seven_real_years_of_illinois_and_wisconsin(cli, real_files, tmp_path):
    county = real_files / "county"
    files = [real_files / "official" / "CenPop2010_Mean_BG.txt.gz", real_files / "sod_il_wi"]
    files += [
        *county.glob("county_tiers*"),
        county / "csv_countydata_june_2010.zip",
        county / "est19all.xls",
    ]
    table = ba.build_dataset(files, 2010, tmp_path, states=["IL", "WI", "AL"]).county_years
    autauga = table.query("county == '01001'").set_index("year")
    assert (autauga.tier[2010], autauga.tier[2024], autauga.income[2019]) == (3, 5, 58_233)
    code, out, err = cli("broadband", "--data", tmp_path, "--year", 2019, "--floor", 5, "--json")
    found = json.loads(out)
    assert (code, found["counties"], found["counties_raised"]) == (0, 161, 157)
    assert np.isfinite([found["branches_change_pct"], found["surplus_per_person"]]).all()
    assert "instruments for σ are weak" in err
    assert "too few openings" in err
