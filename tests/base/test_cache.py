import gc
import pickle
import threading
import time
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest
import shapely

import bankaccess as ba
from bankaccess.base import cache, kernels
from bankaccess.base.branch_list import BranchList
from bankaccess.base.cache import cached
from bankaccess.base.errors import InputError
from bankaccess.base.sizes import Footprint
from bankaccess.dataset.sample.cache import sample_dataset

MB = 1_000_000


@dataclass(frozen=True)
class Data:
    is_held_elsewhere = True
    name: str
    table: np.ndarray = field(default_factory=lambda: np.zeros(MB), compare=False)


@pytest.fixture
def small(monkeypatch):
    """An empty cache of 1 MB, leaving the other tests' results where they are."""
    monkeypatch.setenv(cache.BOUND_VARIABLE, "1")
    monkeypatch.setattr(cache, "_ledger", cache._Ledger())
    monkeypatch.setattr(cache, "_common_shelf", cache._Shelf())


def together(work, count=10):
    """Each thread's result or exception. Daemons, so that a deadlock fails and does not hang."""
    barrier, results = threading.Barrier(count), [None] * count

    def run(number):
        barrier.wait()
        try:
            results[number] = work(number)
        except BaseException as error:
            results[number] = error

    threads = [threading.Thread(target=run, args=(n,), daemon=True) for n in range(count)]
    for thread in threads:
        thread.start()
    deadline = time.monotonic() + 30
    for thread in threads:
        thread.join(deadline - time.monotonic())
    assert not any(thread.is_alive() for thread in threads)
    return results


def counting(make, pause=0):
    calls = []

    @cached
    def function(*arguments):
        calls.append(arguments)
        time.sleep(pause)
        return make(*arguments)

    return function, calls


@pytest.mark.parametrize("size", [100, 5 * MB])
def test_ten_who_ask_together_share_one_computation_however_large(small, size):
    function, calls = counting(lambda: bytes(size), pause=0.5)
    results = together(lambda _: (function(), function()))
    assert len(calls) == 1
    assert len({id(value) for pair in results for value in pair}) == 1
    assert cache.held_bytes() <= MB


def test_a_value_too_large_evicts_nothing_and_goes_with_its_thread(small):
    function, calls = counting(np.zeros)
    function(10)
    (large,) = together(lambda _: weakref.ref(function(MB)), 1)
    gc.collect()
    function(10)
    assert large() is None
    assert calls == [(10,), (MB,)]


def test_the_least_recently_used_goes_first(small):
    function, calls = counting(lambda name: bytes(400_000))
    for name in "abacab":
        function(name)
    assert [name for (name,) in calls] == list("abcb")


def test_tiny_entries_are_bounded_by_what_they_really_take(small):
    function = cached(lambda number: number)
    tracemalloc.start()
    for number in range(6000):
        function(number)
    taken = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert MB / 4 < taken < 1.25 * MB


class Rerun(BaseException):
    """Streamlit's is not an Exception either."""


@pytest.mark.parametrize("kind", [ValueError, Rerun])
def test_one_callers_exception_is_not_the_others(small, kind):
    def make():
        if len(calls) == 1:
            raise kind
        return 7

    function, calls = counting(make, pause=0.2)
    results = together(lambda _: function())
    assert results.count(7) == 9
    assert sum(isinstance(result, kind) for result in results) == 1
    assert len(calls) == 2


def test_nested_calls_stay_right_while_evicting_and_clearing(small):
    @cached
    def fibonacci(n):
        time.sleep(0)
        return (n if n < 2 else fibonacci(n - 2)[0] + fibonacci(n - 1)[0]), bytes(120_000)

    def work(seed):
        for n in np.random.default_rng(seed).integers(0, 12, 30).tolist():
            assert fibonacci(n)[0] == round(((1 + 5**0.5) / 2) ** n / 5**0.5)
            assert cache.held_bytes() <= MB
            if n == 0:
                cache.clear()

    assert together(work) == [None] * 10
    cache.clear()
    assert cache.held_bytes() == 0


def test_kernel_threads_do_not_wait_for_one_who_needs_them(small, monkeypatch):
    pool = ThreadPoolExecutor(2, thread_name_prefix=kernels._POOL._thread_name_prefix)
    monkeypatch.setattr(kernels, "_POOL", pool)
    is_leading, is_pool_full = threading.Event(), threading.Barrier(3)

    @cached
    def shared():
        if not is_leading.is_set():
            is_leading.set()
            is_pool_full.wait()
            assert pool.submit(abs, -1).result(timeout=10) == 1
        return 3

    def in_pool(_):
        is_leading.wait()
        is_pool_full.wait()
        return shared()

    assert together(lambda n: kernels.each(in_pool, [0, 1]) if n else shared(), 2) == [3, [3, 3]]


def test_a_dataset_goes_with_its_results_even_those_that_refer_to_it(small):
    function = cached(lambda pair: (pair, bytes(1000)))
    data = Data("a")
    function((1, data))
    assert cache.held_bytes() > 0
    assert vars(pickle.loads(pickle.dumps(data)))[cache._SHELF].entries == {}
    data = weakref.ref(data)
    gc.collect()
    assert data() is None
    assert cache.held_bytes() == 0


def test_a_library_users_dataset_is_not_kept():
    dataset = pickle.loads(pickle.dumps(sample_dataset()))
    ba.access(dataset)
    dataset = weakref.ref(dataset)
    gc.collect()
    assert dataset() is None


def test_shared_buffers_count_once_and_the_datasets_own_not_at_all(small):
    data, array = Data("a"), np.zeros(50_000)
    cached(lambda data: data.table[:5])(data)
    assert cache.held_bytes() < 5000
    view = cached(lambda start: array[start : start + 1])
    for start in range(5):
        view(start)
    assert array.nbytes < cache.held_bytes() < array.nbytes + 20_000


def test_an_uploaded_list_in_a_key_counts(small):
    table = pd.DataFrame(np.zeros((20_000, 3)), columns=["lat", "lon", "deposits"])
    cached(lambda scenario: 1)(ba.Scenario(branches=BranchList("mine.csv", table)))
    assert cache.held_bytes() > 480_000


def texts():
    return [f"{n:0100}" for n in range(5000)]


@pytest.mark.parametrize(
    "make",
    [
        lambda: np.ones(MB)[:3],
        lambda: pd.DataFrame(np.ones((50_000, 4))).iloc[:2],
        lambda: pd.DataFrame({"a": pd.Series(texts(), dtype=object)}),
        lambda: pd.Series(1.0, pd.Index(texts(), dtype=object)),
        lambda: pd.Series(np.ones(MB, int)).astype("Int64"),
        lambda: pd.Series(np.arange(MB) % 3).astype("category"),
        lambda: dict.fromkeys(texts(), Data),
        lambda: frozenset(texts()),
    ],
)
def test_sizes_agree_with_the_allocator(make):
    make()  # anything imported on first use
    tracemalloc.start()
    value = make()
    gc.collect(0)
    taken = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert Footprint(value).total == pytest.approx(taken, rel=0.25)


def test_memory_outside_python_counts():
    assert Footprint(pd.Series(texts(), dtype="string[pyarrow]").iloc[:1]).total > 500_000
    line = shapely.linestrings(np.zeros((10_000, 2)))
    for value in (line, np.array([line, None]), pd.DataFrame({"shape": [None, line]})):
        assert 160_000 < Footprint(value).total < 300_000


@pytest.mark.parametrize("text", ["lots", "-1", "nan", "inf"])
def test_a_bad_bound_is_explained(small, monkeypatch, text):
    monkeypatch.setenv(cache.BOUND_VARIABLE, text)
    with pytest.raises(InputError, match=cache.BOUND_VARIABLE):
        cached(lambda: 1)()
