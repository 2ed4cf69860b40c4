import numpy as np
import pytest

import bankaccess as ba
from bankaccess.base.paths import BUNDLED
from bankaccess.dataset.sample import cache


def test_the_sample_resembles_the_country(sample):
    table, branches = (
        ba.access(sample, ba.Scenario(year=2018)),
        sample.branches.query("year == 2018"),
    )
    assert len(table) == pytest.approx(220_000, rel=0.02)
    assert table["population"].sum() == pytest.approx(308.7e6, rel=0.001)
    assert len(branches) == pytest.approx(84_440, rel=0.02)
    assert table["nearest_miles"].median() == pytest.approx(0.744, rel=0.15)
    assert table["access"].median() == pytest.approx(38.3, rel=0.15)
    assert table.query("access == 0")["population"].sum() == pytest.approx(2.71e6, rel=0.3)
    spread = np.percentile(branches["deposits"], [10, 90]) / branches["deposits"].median()
    assert spread == pytest.approx([0.258, 3.247], rel=0.2)


def test_nothing_in_it_can_pass_for_real(sample):
    assert sample.block_groups[["geoid", "tract"]].stack().str.startswith("SIM-").all()
    assert sample.branches["bank"].str.endswith("(fictional)").all()
    assert ba.gradients(sample, place="Chicago").simulated


def test_it_has_the_real_schema_and_is_the_same_every_time(sample, dataset, tmp_path):
    assert cache.generate(tmp_path) == sample
    for table in ("block_groups", "branches", "counties", "metros", "post_offices"):
        assert dict(getattr(sample, table).dtypes) == dict(getattr(dataset, table).dtypes)


def test_it_is_the_default_only_when_no_dataset_is_named(sample, monkeypatch, tmp_path):
    assert ba.open_dataset() == sample
    monkeypatch.setenv("BANKACCESS_DATA", str(tmp_path))
    with pytest.raises(ba.InputError, match="no dataset"):
        ba.open_dataset()


def test_commands_mark_it(cli, sample):
    _, out, messages = cli("access", "--place", "DC")
    assert all("SIMULATED SAMPLE" in line for line in out.splitlines()[1:])
    assert "Do not quote" in messages
    assert "SIMULATED SAMPLE" in cli("gradients", "--place", "DC")[1]


def test_the_bundled_tables_stay_small():
    assert sum(path.stat().st_size for path in BUNDLED.glob("*.parquet")) < 3_000_000
