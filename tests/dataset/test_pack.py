import hashlib
import io
import json
import random
import shutil
import zipfile

import pandas as pd
import pytest

import bankaccess as ba
from bankaccess.dataset import pack, pack_file
from bankaccess.sources.files.blobs import Limits
from tests.promises.test_stored_files import FORMAT_1


@pytest.fixture
def packed(tmp_path, cli):
    """A dataset with estimates and tastes, beside a file that is not the dataset's."""
    folder = shutil.copytree(FORMAT_1 / "dataset", tmp_path / "dataset")
    (folder / "my notes.txt").write_text("private")
    assert cli("pack", "--data", folder, "-o", tmp_path / "toy.bankaccess")[0] == 0
    shutil.rmtree(folder)
    return tmp_path / "toy.bankaccess"


def repack(path, extra, compression=zipfile.ZIP_DEFLATED):
    """With checksums that agree, so that only the other guards can refuse it."""
    with zipfile.ZipFile(path) as old:
        files = {name: old.read(name) for name in old.namelist()} | extra
    contents = json.loads(files.pop("pack.json"))
    contents["files"] = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    with zipfile.ZipFile(path, "w", compression) as new:
        for name, data in {"pack.json": json.dumps(contents), **files}.items():
            new.writestr(name, data)


def test_a_pack_opens_as_the_dataset_with_its_estimates(packed, cli, monkeypatch):
    original, opened = ba.open_dataset(FORMAT_1 / "dataset"), ba.open_dataset(packed)
    assert (opened, opened.manifest) == (original, original.manifest)
    pd.testing.assert_frame_equal(opened.estimates.sites, original.estimates.sites)
    assert opened.tastes == original.tastes != ()
    assert b"private" not in packed.read_bytes()
    options = "--place", "IL", "--quality", "visits"
    expected = cli("access", "--data", FORMAT_1 / "dataset", *options)
    assert cli("access", "--data", packed, *options) == expected
    monkeypatch.setenv("BANKACCESS_DATA", str(packed))
    assert cli("access", *options) == expected


def test_a_pack_takes_estimates_only_once_unpacked(packed, cli, tmp_path):
    before, forget = packed.read_bytes(), ("travel", "--place", "16980", "--forget", "--data")
    assert "bankaccess unpack" in cli(*forget, packed)[2]
    assert packed.read_bytes() == before
    assert cli("unpack", packed, "--out", tmp_path / "new")[0] == 0
    assert cli(*forget, tmp_path / "new")[0] == 0
    assert "not empty" in cli("unpack", packed, "--out", tmp_path / "new")[2]
    assert ba.open_dataset(tmp_path / "new").tastes == ()


def test_damage_anywhere_is_refused_or_changes_nothing(packed):
    whole, data, chance = ba.open_dataset(packed), packed.read_bytes(), random.Random(0)
    spoiled = [data[:cut] for cut in (0, 50, len(data) // 2, len(data) - 9)]
    for at in [*chance.sample(range(len(data)), 30), *chance.sample(range(-800, -1), 30)]:
        spoiled.append(data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :])
    refused = 0
    for copy in spoiled:
        packed.write_bytes(copy)
        try:
            assert ba.open_dataset(packed) == whole
        except ba.InputError:
            refused += 1
    assert refused >= 34


@pytest.mark.parametrize("name", ["../a.json", "/a.json", "estimates/../../a.json", "c:\\a.json"])
def test_no_name_can_leave_the_folder(packed, tmp_path, name):
    repack(packed, {name: b"{}"})
    with pytest.raises(ba.InputError, match="which no dataset has"):
        pack.unpack(packed, tmp_path / "deep" / "out")
    assert [path.name for path in tmp_path.iterdir()] == [packed.name]


@pytest.mark.parametrize("inside", ["the pack", "a period", "a table"])
def test_a_small_pack_cannot_swell_past_the_limit(packed, monkeypatch, inside):
    monkeypatch.setattr(pack_file, "LIMITS", Limits(megabytes=2, rows=10_000))
    ba.open_dataset(packed)
    zeros, period = bytes(3_000_000), io.BytesIO()
    with zipfile.ZipFile(period, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("period.json", zeros)
    table = pd.DataFrame({"cell": [zeros]}).to_parquet(compression="zstd")
    extra = {"the pack": {"a.json": zeros}, "a period": {"estimates/a.zip": period.getvalue()}}
    repack(packed, extra.get(inside, {"a.parquet": table}))
    assert packed.stat().st_size < 500_000
    with pytest.raises(ba.InputError, match="limit of 2 MB"):
        ba.open_dataset(packed)


def test_another_file_is_neither_opened_nor_written_over(toy_folder, cli, tmp_path):
    (other := tmp_path / "branches.csv").write_text("name,lat,lon\n")
    assert "not a packed dataset" in cli("access", "--data", other)[2]
    assert cli("pack", "--data", toy_folder, "-o", other)[0] == 2
    assert other.read_text() == "name,lat,lon\n"
