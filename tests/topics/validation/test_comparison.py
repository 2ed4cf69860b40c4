import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from bankaccess import UnavailableError, deserts
from bankaccess.topics.validation.api import validation_of
from bankaccess.topics.validation.model import nation
from bankaccess.topics.validation.model.rows import Row
from bankaccess.topics.validation.model.sensitivities import of_large_banks
from bankaccess.topics.validation.report import tables
from tests.topics.deserts.test_fed import folder, held  # noqa: F401


@pytest.mark.parametrize(
    ("published", "ours", "verdict"),
    [
        (0.447, 0.456, "close"),
        (-1.0, -1.09, "close"),
        (-1.0, -1.11, "larger"),
        (1.0, 1.11, "larger"),
        (-0.022, -0.014, "smaller"),
        (7, 0, "smaller"),
        (0.02, -0.015, "opposite sign"),
        (-0.02, 0.02, "opposite sign"),
        (0.02, math.nan, ""),
    ],
)
def test_verdicts_follow_the_figures(published, ours, verdict):
    assert Row("", "index", published, ours).verdict == verdict


def test_large_banks_are_the_fewest_that_hold_three_fifths_of_branches():
    rng = np.random.default_rng(0)
    for _ in range(100):
        certs = pd.Series(rng.zipf(1.5, rng.integers(5, 300)))
        sizes = certs.value_counts()
        kept = sizes[certs[of_large_banks(certs)].unique()]
        assert set(kept.index) == set(sizes.index[sizes >= kept.min()])
        assert kept.sum() >= 0.6 * len(certs) - 1
        assert kept[kept > kept.min()].sum() < 0.6 * len(certs)


def test_a_part_is_never_compared_with_the_nation(cli, toy_folder, tmp_path):
    code, out, _ = cli("validate", "--data", toy_folder, "--json", "-o", tmp_path / "rows.csv")
    document = json.loads(out)
    assert code == 0
    assert document["summary"] == [
        "None of the published figures can be compared with this dataset."
    ]
    for row in document["comparison"]:
        assert (row["ours"], row["verdict"], row["year"]) == (None, "", None)
        assert "a part cannot be compared" in row["reason"]
    assert len(pd.read_csv(tmp_path / "rows.csv")) == len(document["comparison"]) > 20
    assert cli("validate", "--data", toy_folder, "-o", tmp_path / "rows.gpkg")[0] == 2


def test_deserts_are_the_feds_and_missing_post_offices_say_so(held, monkeypatch):  # noqa: F811
    monkeypatch.setattr(nation, "STATES", held.states)  # the toy's states are the whole country
    without = replace(held, id="no post offices", post_offices=held.post_offices[:0])
    rows, counted = (
        validation_of(without).comparison.set_index("section"),
        deserts(held, rule="fed"),
    )
    assert rows["ours"]["deserts"].tolist() == [counted.tracts, counted.people, counted.share]
    assert rows["published"]["deserts"].tolist() == [3600, 12e6, 0.038]
    assert rows["ours"]["postal"].isna().all()
    assert "no post offices" in rows["reason"]["postal"].iloc[0]


def test_the_sample_gets_no_verdicts(sample):
    result = validation_of(sample)
    rows = result.comparison
    assert result.simulated
    assert result.tables == ("comparison",)
    assert rows["ours"].notna().sum() > 15
    assert rows["verdict"].eq("").all()
    assert rows["published_in_interval"].isna().all()
    assert "invented" in rows.set_index("key")["reason"]["caught"]
    assert "Verdict" not in repr(result)
    assert "SIMULATED" in result._export().basis


@pytest.fixture(scope="module")
def compared(national):
    return validation_of(national)


def test_the_nation_against_an_independent_computation(compared):
    rows = compared.comparison.set_index(["section", "key"])
    for key, ours, published, verdict in [
        (("distance", "nation"), 0.744, 1.07, "smaller"),
        (("gradients", "log_income"), -0.222, -0.129, "larger"),
        (("gradients", "black"), -0.140, 0.023, "opposite sign"),
        (("core_gradients", "black"), -0.273, -0.043, "larger"),
        (("postal", "black"), -0.015, 0.020, "opposite sign"),
        (("postal", "hispanic"), -0.018, 0.040, "opposite sign"),
        (("segregation", "dissimilarity"), 0.456, 0.447, "close"),
        (("segregation", "entropy"), 0.197, 0.204, "close"),
        (("segregation", "income"), 0.048, 0.059, "smaller"),
    ]:
        row = rows.loc[key]
        assert row["ours"] == pytest.approx(ours, abs=0.002)
        assert (row["published"], row["verdict"], row["year"]) == (published, verdict, 2018)
    assert rows["published_in_interval"]["gradients"][["log_income", "black"]].tolist() == [
        False,
        True,
    ]
    assert rows["ours"]["merger"]["caught"] == rows["published"]["merger"]["caught"] == 7
    assert rows["verdict"]["merger"].tolist() == ["close", "larger"]
    assert "stand-in" in rows["reason"]["postal", "black"]
    assert rows["ours"]["deserts"].isna().all()
    assert "outlines of places" in rows["reason"]["deserts", "people"]
    shown = tables.laid_out(compared.comparison, False)["Verdict"]
    assert f"opposite sign for {shown.str.startswith('Opposite').sum()}." in compared.summary[0]


def test_sensitivities_against_an_independent_computation(compared):
    rows = compared.sensitivities.set_index("variant")
    assert rows["black"]["equal"] == pytest.approx(-0.079, abs=0.002)
    assert rows["move"]["size"] == pytest.approx(0.03, abs=0.01)
    assert rows["gap_closed"]["equal"] == pytest.approx(0.061 / 0.163, abs=0.01)
    assert rows["n"]["together"] == rows["n"]["large_banks"] < rows["n"]["default"]


def test_the_nearest_whole_year_stands_in_and_gaps_say_why(national):
    branches = national.branches
    partial = (branches["year"] == 2018) & ~branches["county"].str.startswith("17")
    homes = national.block_groups
    lacking = replace(
        national,
        id="lacking",
        branches=branches[~partial],
        block_groups=homes.assign(income=homes["income"].where(homes["county"] < "18")),
    )
    assert nation.nearest_to(lacking, (2018, 2019)).year == 2021
    assert nation.nearest_to(lacking, (2023,)).year == 2023
    with pytest.raises(UnavailableError, match="give income for only"):
        nation.require_surveys(lacking)
    rows = validation_of(lacking).comparison.drop_duplicates("section").set_index("section")
    assert rows.index[rows["ours"].notna()].tolist() == ["population", "distance"]
    assert "branches of 2018" in rows["reason"]["merger"]
    assert "branches of 2021" in tables.sources_line(rows.loc["distance"])
