import pytest

import bankaccess as ba
from bankaccess.base import paths
from bankaccess.base.errors import UnavailableError
from bankaccess.dataset.fetch.gathering import FetchError, Request
from bankaccess.dataset.fetch.staged import WouldLoseError, fetch_in_stages
from bankaccess.sources.download import addresses

ALWAYS = 99


def stages(publishers, **options):
    """Each dataset that was saved, with the requests made until then."""
    saved = []

    def keep():
        saved.append((ba.open_dataset(), [path for path, _ in publishers.log]))

    fetch_in_stages(Request.of(2010), paths.default_dataset(), lambda *told: None, keep, **options)
    return saved


def test_the_first_map_needs_three_sources_and_has_the_final_figures(publishers):
    (first, asked), *_, (last, _) = stages(publishers)
    assert all(any(part in path for part in ("CenPop", "list1", "fdic")) for path in asked)
    assert ba.access(first)["access"].equals(ba.access(last)["access"])
    with pytest.raises(UnavailableError, match=r"B19013.*still downloading"):
        first.require("income", "a gradient")
    assert last == ba.fetch_dataset(2010)


def test_a_failed_table_costs_no_other_and_a_retry_asks_only_for_it(publishers):
    publishers.faults = {"b03002": [500] * ALWAYS, "list1": [404] * ALWAYS}
    last, _ = stages(publishers)[-1]
    assert last.has("income") and last.has("post_offices")
    for feature in ("race", "metros"):
        with pytest.raises(UnavailableError, match="could not be downloaded"):
            last.require(feature, "this")

    publishers.faults, publishers.log = {}, []
    saved = stages(publishers)
    assert all(dataset.has("income") for dataset, _ in saved)
    assert saved[-1][0].has("race")
    fetched = {addresses.file_name(path) for path, _ in publishers.log if path in publishers.files}
    assert fetched == {"acsdt5y2019-b03002.dat", "list1_2020.xls"}


def test_a_table_that_cannot_be_joined_counts_as_failed(publishers):
    other_census = b"TractFIPS23,TractFIPS20,CountyName,PrimaryRUCA\n17031010100,17031010100,Cook,1"
    publishers.publish(addresses.RUCA[2010], other_census)
    last, _ = stages(publishers)[-1]
    assert last.has("income") and "Mixed vintages" in last.manifest.lacks("ruca").reason
    with pytest.raises(FetchError, match="Mixed vintages"):
        ba.fetch_dataset(2010)


def test_a_dataset_in_place_keeps_its_tables_unless_the_user_lets_them_go(
    publishers, toy, tmp_path
):
    old = ba.build_dataset(toy.write(tmp_path / "files").values(), 2010, paths.default_dataset())
    publishers.faults = {"b01001": [404] * ALWAYS}
    with pytest.raises(WouldLoseError) as caught:
        stages(publishers)
    assert [failure.kind for failure in caught.value.failures] == ["age"]
    assert ba.open_dataset() == old

    saved = stages(publishers, may_lose=True)
    assert all(dataset.has("income") and not dataset.has("age") for dataset, _ in saved)
    assert ba.open_dataset().years == (2019,)


def test_without_branches_nothing_else_is_asked_for(publishers):
    publishers.faults = {"api.fdic.gov": [403] * ALWAYS}
    with pytest.raises(FetchError, match="Summary of Deposits"):
        stages(publishers)
    assert not publishers.asked("acsdt5y") and not paths.default_dataset().exists()
