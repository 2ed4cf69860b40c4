import io
import json

import numpy as np
import pandas as pd
import pypdf
import pytest

import bankaccess as ba
from bankaccess.measure import quality
from bankaccess.measure.selection import select
from bankaccess.topics.travel.model import fit, simulate

QUICK = ("--place", "16980", "--bootstrap", 4, "--json")


@pytest.fixture(scope="module")
def drawn(dataset):
    """A simulated market, and its trips as a researcher would list them."""
    selection = select(dataset, None, "16980")
    market, sites = simulate.simulated_market(selection)[0], quality.branches(selection)
    home, option = np.nonzero(market.counts)
    went = sites.iloc[market.options.nearest[home, option]]
    table = pd.DataFrame(
        {
            "device": home,
            "block_group": dataset.block_groups.geoid[market.homes.row[home]].to_numpy(),
            "trips": market.counts[home, option].astype(int),
            **{
                new: went[old].to_numpy()
                for new, old in (("bank", "bank"), ("latitude", "lat"), ("longitude", "lon"))
            },
        }
    )
    unvisited = sites.rename(columns={"lat": "latitude", "lon": "longitude"})[
        ["bank", "latitude", "longitude"]
    ]
    return market, pd.concat(
        [table, unvisited.assign(device=0, block_group=table.block_group[0], trips=0)],
        ignore_index=True,
    )


def travel(cli, folder, path, *more):
    code, out, err = cli("travel", path, "--data", folder, *QUICK, *more)
    assert code == 0, err
    return json.loads(out)


def test_every_form_of_the_same_trips_gives_the_same_fit(cli, toy_folder, dataset, drawn, tmp_path):
    market, table = drawn
    expected = fit.fit(market, 4).distance("control_function")
    homes = dataset.block_groups.set_index("geoid").loc[table.block_group]
    one_a_trip = pd.concat(
        [table.loc[table.index.repeat(table.trips)].assign(trips=1), table[table.trips == 0]]
    )
    forms = {
        "one row a trip": one_a_trip.to_csv(index=False),
        "European": table.rename(columns=str.upper).to_csv(index=False, sep=";", decimal=","),
        "home points": table.drop(columns="block_group")
        .assign(home_lat=homes.lat.to_numpy(), home_lon=homes.lon.to_numpy())
        .to_csv(index=False),
        "visits": table.drop(columns="device")
        .rename(columns={"trips": "visitors"})
        .assign(branch=table.latitude.astype(str))
        .to_csv(index=False),
    }
    for name, text in forms.items():
        (tmp_path / "trips.csv").write_text(text)
        found = travel(cli, toy_folder, tmp_path / "trips.csv")
        assert found["control_function"]["distance"] == pytest.approx(expected[0], abs=1e-3), name
        assert found["control_function"]["se"] == pytest.approx(expected[1], rel=0.1), name
        assert (found["simulated"], found["masking_shift"]) == (False, None)


def test_masked_visits_come_with_a_measure_of_the_masking(cli, toy_folder, visit_files):
    found = travel(cli, toy_folder, visit_files, "--instrument", "neighbourhood")
    assert found["simulated"]
    assert found["naive"]["distance"] < 0
    assert set(found["masking_shift"]) == {"naive", "control_function"}
    assert "The counts are masked. In 3 simulations" in found["warnings"][-1]


def test_instruments_that_predict_nothing_are_called_weak(cli, toy, build, drawn, tmp_path):
    """Within one round county, the distance from its middle says little about any bank's."""
    build(toy)
    drawn[1].to_csv(tmp_path / "trips.csv", index=False)
    found = travel(
        cli,
        tmp_path / "dataset",
        tmp_path / "trips.csv",
        "--place",
        "county:17031",
        "--centre",
        "41.85,-87.78",
    )
    assert found["centre"] == [41.85, -87.78]
    assert found["first_stage_f"] < 10
    assert "instruments are weak" in found["warnings"][0]


def test_a_saved_fit_reaches_the_brief_and_survives_a_rebuild(cli, toy, build, drawn, tmp_path):
    build(toy)
    folder, place = tmp_path / "dataset", ("--place", "16980")
    drawn[1].to_csv(tmp_path / "trips.csv", index=False)
    travel(cli, folder, tmp_path / "trips.csv", "--save")
    saved = build(toy)
    assert len(saved.tastes) == 1
    figure = ba.trip_surplus(saved, None, "16980").query("change == 'median'").iloc[0]
    pages = pypdf.PdfReader(io.BytesIO(ba.brief(saved, None, "16980"))).pages
    text = " ".join(pages[1].extract_text().split())
    assert len(pages) == 2
    assert f"+{figure.miles:.2f} mi, +${figure.dollars:.2f}" in text
    assert "tastes estimated from trips" in text
    cli("travel", "--data", folder, *place, "--forget")
    assert "our gravity model" in cli("travel", "--data", folder, *place)[1]
    (folder / "tastes.json").write_text("{")
    assert "damaged" in cli("travel", "--data", folder, *place)[2]


@pytest.mark.parametrize(
    ("spoil", "options", "message"),
    [
        (lambda t: t.assign(trips=-t.trips), [], "is not a number of trips"),
        (lambda t: t.assign(income_quartile=5), [], "is not 1, 2, 3 or 4"),
        (lambda t: t.assign(longitude=None), [], "row 2, the branch"),
        (lambda t: t[:0], [], "no trips"),
        (lambda t: t[(t.device < 9)], [], "The model needs 40"),
        (lambda t: t, ["--place", "AK"], "None of the trips starts in Alaska"),
        (lambda t: t, ["--centre", "-87.7,41.8"], "not in or near"),
        (lambda t: t, ["--centre", "downtown"], "LAT,LON"),
        (lambda t: t, ["--bootstrap", "99999"], "from 0 to 2,000"),
    ],
)
def test_bad_input_is_named(cli, toy_folder, drawn, tmp_path, spoil, options, message):
    spoil(drawn[1]).to_csv(tmp_path / "trips.csv", index=False)
    code, _, err = cli("travel", tmp_path / "trips.csv", "--data", toy_folder, *QUICK, *options)
    assert code == 2
    assert message in err
