import random
import threading
from email.utils import formatdate

import httpx
import pytest

from bankaccess.sources.download import client as download_client
from bankaccess.sources.download import failures
from bankaccess.sources.download.client import connect
from bankaccess.sources.download.proxies import bypasses
from tests.browser.harness import free_port

CENSUS, OTHER = "https://www2.census.gov/table.dat", "https://www.fcc.gov/table.dat"
DATA = random.Random(0).randbytes(40_000).hex().encode()
REAL_SLEEP = download_client.sleep


@pytest.fixture
def server(mirror):
    mirror.publish(CENSUS, DATA)
    mirror.publish(OTHER, DATA)
    return mirror


def download(path, address=CENSUS, **options):
    with connect(**options) as client:
        client.retrying(address, lambda: client.transfer(address, path))
    assert not list(path.parent.glob(".*"))
    return path.read_bytes()


@pytest.mark.parametrize(
    ("faults", "resumed"),
    [
        (["cut", "cut"], True),
        (["cut", "rejected"], True),
        (["cut", "no range"], True),
        (["gzip"], False),
        ([{"gzip", "cut"}, {"gzip", "cut"}, "gzip"], True),
        ([{"gzip", "cut"}, None], True),
        (["cut", "gzip"], True),
        (["cut", "gzip slice"], False),
        ([{"gzip slice", "cut"}, "gzip slice", "gzip slice"], False),
        ([{"gzip", "rejected"}], False),
    ],
)
def test_a_file_arrives_exactly_however_it_is_cut_and_compressed(server, tmp_path, faults, resumed):
    server.faults = {"table": list(faults)}
    assert download(tmp_path / "file") == DATA
    assert bool(server.log[-1][1]) == resumed


def test_no_run_of_faults_ends_in_a_wrong_file(server, tmp_path):
    ways, chance = ["cut", "gzip", "gzip slice", "no range"], random.Random(1)
    for trial in range(12):
        faults = [set(chance.sample(ways, chance.randint(1, 2))) for _ in range(3)]
        server.faults = {"table": [f for f in faults if f != {"gzip", "gzip slice"}]}
        assert download(tmp_path / str(trial)) == DATA


@pytest.mark.parametrize(
    ("address", "fault", "error"),
    [
        *((CENSUS, status, failures.NotPublishedError) for status in (401, 403, 404, 410)),
        (OTHER, 404, failures.NotPublishedError),
        (OTHER, 403, failures.BlockedError),
        (CENSUS, "rejected", failures.BlockedError),
        (CENSUS, b"\xef\xbb\xbf\n<!DOCTYPE html>", failures.WebPageError),
        (CENSUS, b"", failures.BadReplyError),
        (CENSUS, 503, failures.ServerError),
    ],
)
def test_peeking_tells_an_absent_file_from_a_fault(server, address, fault, error):
    server.faults = {"table": [fault] * 9}
    with connect() as client, pytest.raises(error) as caught:
        client.peek(address)
    is_absent = isinstance(caught.value, failures.NotPublishedError)
    assert is_absent == (error is failures.NotPublishedError)


@pytest.mark.parametrize("fault", [None, "gzip", "gzip slice", "no range"])
def test_peeking_gives_the_first_bytes(server, fault):
    server.faults = {"table": [fault]}
    with connect() as client:
        assert client.peek(CENSUS) == DATA[:512]


def test_a_rate_limit_is_waited_out(server, tmp_path, waits):
    server.faults = {"table": [429, (429, {}), (429, {"Retry-After": "45"}), 429]}
    assert download(tmp_path / "file") == DATA
    assert waits == [10, 20, 45, 60]


def test_retry_after_may_be_a_date_by_the_servers_clock():
    headers = {"Date": formatdate(1000, usegmt=True), "Retry-After": formatdate(1033, usegmt=True)}
    with pytest.raises(failures.RateLimitError) as caught:
        failures.check_status(httpx.Response(429, headers=headers))
    assert caught.value.wait == 33


def test_a_very_long_wait_is_reported_and_not_cut_short(server, tmp_path, waits):
    server.faults = {"table": [(429, {"Retry-After": "3600"})]}
    with pytest.raises(failures.DownloadError, match="60 minutes"):
        download(tmp_path / "file")
    assert (waits, len(server.log)) == ([], 1)


@pytest.mark.parametrize("fault", [429, 503, "rejected"])
def test_an_impatient_client_waits_twenty_seconds_in_all(server, waits, fault):
    server.faults = {"table": [fault] * 99}
    with connect(patient=False) as client:
        for _ in range(3):
            with pytest.raises(failures.DownloadError):
                client.peek(OTHER)
    assert 0 < sum(waits) <= 20


@pytest.mark.parametrize("fault", ["hang", "stall"])
def test_an_impatient_client_leaves_a_silent_host(server, tmp_path, monkeypatch, fault):
    monkeypatch.setattr(download_client, "SHORT_PATIENCE", 0.5)
    server.faults = {"table": [fault]}
    with pytest.raises(failures.UnreachableError, match="did not answer"):
        download(tmp_path / "file", OTHER, patient=False)
    assert len(server.log) == 1


def test_a_patient_client_tries_a_silent_host_three_times(server, tmp_path, monkeypatch):
    monkeypatch.setattr(download_client, "READ_TIMEOUT", 0.1)
    server.faults = {"table": ["hang"] * 9}
    with pytest.raises(failures.UnreachableError):
        download(tmp_path / "file")
    assert len(server.log) == 3


@pytest.mark.parametrize("fault", ["hang", "stall", 429])
def test_stopping_ends_any_wait_and_keeps_the_part(server, tmp_path, monkeypatch, fault):
    monkeypatch.setattr(download_client, "sleep", REAL_SLEEP)
    monkeypatch.setattr(download_client, "FIRST_WAIT", 0)
    server.faults, stop = {"table": ["cut", fault]}, threading.Event()
    with connect(stop=stop) as client, pytest.raises(failures.StoppedError):
        client.on_wait = lambda words: threading.Timer(0.3, stop.set).start()
        client.retrying(CENSUS, lambda: client.transfer(CENSUS, tmp_path / "file"))
    server.faults = {}
    assert download(tmp_path / "file") == DATA
    assert int(server.log[-1][1][6:-1]) >= len(DATA) // 2


@pytest.mark.parametrize(
    ("entry", "covered", "not_covered"),
    [
        ("[::1]", "[::1]:8", "[::2]"),
        ("::1", "[::1]", "127.0.0.1"),
        ("[::1]:8", "[::1]:8", "[::1]:9"),
        ("fd00::/8", "[fd12::3]", "[fe80::1]"),
        ("[fd00::]/8", "[fd12::3]", "a.example"),
        ("10.0.0.0/8", "10.2.3.4", "11.0.0.0"),
        ("A.example", "www.a.example", "data.example"),
        ("*.a.example", "www.a.example", "a.example.org"),
        ("a.example:443", "a.example", "a.example:8"),
        ("https://a.example", "a.example", "b.example"),
        ("<local>, [,:,.,a:b:c,, a.example", "a.example", "b.example"),
    ],
)
def test_no_proxy_entries(entry, covered, not_covered):
    assert bypasses(entry, httpx.URL(f"https://{covered}/"))
    assert not bypasses(entry, httpx.URL(f"https://{not_covered}/"))


@pytest.mark.parametrize("entry", ["127.0.0.0/8", "127.0.0.1", "*"])
def test_no_proxy_is_honored_beside_odd_entries(server, tmp_path, monkeypatch, entry):
    monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{free_port()}")
    monkeypatch.setenv("no_proxy", "[::1],::1,fd00::/8")
    with pytest.raises(failures.UnreachableError):
        download(tmp_path / "file")
    monkeypatch.setenv("no_proxy", f"[::1],::1,fd00::/8,{entry}")
    assert download(tmp_path / "file") == DATA
