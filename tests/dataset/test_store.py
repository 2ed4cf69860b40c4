import json

import pytest

import bankaccess as ba
from bankaccess.dataset import store

TOY_TABLES = 6


@pytest.mark.parametrize("writes_before_failing", range(TOY_TABLES + 1))
def test_a_build_that_dies_leaves_the_old_dataset(toy, build, tmp_path, writes_before_failing):
    old = build(toy)
    toy.sod["DEPSUMBR"] += 1
    toy.centers["POPULATION"] += 1
    write, done = store.write_atomically, []

    def dying(path, data):
        if len(done) == writes_before_failing:
            raise KeyboardInterrupt
        done.append(write(path, data))

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(store, "write_atomically", dying)
        build(toy)
    assert ba.open_dataset(tmp_path / "dataset").branches.equals(old.branches)

    assert build(toy) != old
    assert len(list((tmp_path / "dataset").glob("*.parquet"))) == TOY_TABLES


def test_a_folder_of_other_things_is_never_built_over(toy, build, tmp_path):
    (tmp_path / "dataset").mkdir()
    (tmp_path / "dataset" / "manifest.json").write_text('{"name": "my web app"}')
    with pytest.raises(ba.InputError, match="not a dataset"):
        build(toy)
    assert [path.name for path in (tmp_path / "dataset").iterdir()] == ["manifest.json"]


def test_damage_is_noticed_and_can_be_built_over(toy, build, tmp_path):
    whole = build(toy)
    next((tmp_path / "dataset").glob("branches-*")).write_bytes(b"PAR1")
    with pytest.raises(ba.InputError, match="checksum"):
        ba.open_dataset(tmp_path / "dataset")
    assert build(toy) == whole


def test_a_newer_format_asks_for_an_upgrade(toy, build, tmp_path):
    build(toy)
    manifest = tmp_path / "dataset" / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format_version": 99}))
    with pytest.raises(ba.InputError, match="Upgrade"):
        ba.open_dataset(tmp_path / "dataset")
