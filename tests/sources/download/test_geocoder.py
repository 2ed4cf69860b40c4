import csv

import pandas as pd
import pytest

from bankaccess.base.errors import InputError
from bankaccess.sources.download import geocoder
from bankaccess.sources.download.client import connect
from bankaccess.sources.download.failures import DownloadError


def locate(street, city, state, zip):
    number = int(street.split()[0])
    return {0: None, 1: "Tie"}.get(number % 5, (40 + number / 1e5, -88.0))


def offices(count):
    streets = [f'{number} Cañon St, "B"\n' for number in range(count)]
    ids = [f"7-{number}" for number in range(count)]
    return pd.DataFrame({"id": ids, "street": streets, "city": None, "state": "MA", "zip": "01002"})


@pytest.fixture
def run(mirror, tmp_path):
    mirror.geocode = locate

    def geocode(addresses):
        shares = []
        with connect() as client:
            client.report = lambda words, done: shares.append(done)
            geocoder.geocode(client, addresses, tmp_path / "replies")
        assert shares == sorted(shares) and shares[-1] == 1
        texts = (path.read_text("utf-8") for path in tmp_path.glob("replies/reply-*.csv"))
        return [row for text in texts for row in csv.reader(text.splitlines())]

    return geocode


def test_more_addresses_than_one_request_may_hold_are_each_answered_once(mirror, run):
    rows = run(offices(10_500))
    assert sorted(row[0] for row in rows) == sorted(offices(10_500)["id"])
    assert {(row[2], len(row)) for row in rows} == {("Match", 8), ("No_Match", 3), ("Tie", 3)}
    assert next(row[5] for row in rows if row[0] == "7-2") == "-88.0,40.00002"
    assert max(map(len, mirror.batches)) == 1000


def test_only_new_and_moved_offices_are_sent_again(mirror, run):
    assert run(offices(0)) == []
    run(offices(20))
    later = offices(21)[::-1]
    later.loc[3, "street"] = "3 Elm St"
    run(later)
    run(later)
    assert [sorted(row[0] for row in batch) for batch in mirror.batches[1:]] == [["7-20", "7-3"]]


@pytest.mark.parametrize(
    "fault",
    [
        *("rejected", "cut", "gzip", 429, 502, b""),
        b'"7-0","a","No_Match"\n',
        b'"7-0","a","No_Match"\n"7-1","a","Match","Exact","A","-88.0,4',
        b'"7-0","a","Tie"\n"7-1","a","Tie"\n"9","a","Tie"\n',
    ],
)
def test_a_bad_reply_is_never_saved(mirror, run, fault):
    mirror.faults = {"addressbatch": [fault]}
    assert sorted(row[2] for row in run(offices(2))) == ["No_Match", "Tie"]


def test_a_failed_batch_costs_only_itself(mirror, run):
    mirror.faults = {"addressbatch": [None, *[500] * 5]}
    with pytest.raises(DownloadError, match="500"):
        run(offices(2500))
    assert len(run(offices(2500))) == 2500
    assert list(map(len, mirror.batches)) == [1000, 500, 1000]


def test_two_addresses_cannot_share_an_id(run):
    with pytest.raises(InputError, match="ID of its own"):
        run(offices(2).assign(id="1"))
