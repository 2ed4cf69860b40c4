"""Compiling kernels, and running them on every core.

Kernels release the GIL and run on an ordinary thread pool. numba's own `parallel=True` aborts the
process when two viewers enter it at once under the workqueue layer, the default on macOS.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

import numba
from threadpoolctl import threadpool_limits

Item = TypeVar("Item")
Result = TypeVar("Result")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_POOL = ThreadPoolExecutor(CORES, thread_name_prefix="bankaccess-kernel")
if hasattr(os, "register_at_fork"):  # a forked child inherits the pool without its threads
    os.register_at_fork(after_in_child=lambda: globals().update(_POOL=ThreadPoolExecutor(CORES)))


def kernel(function: Callable[..., Any]) -> Any:
    options = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz"}}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # nowhere to write the cache: compile on each start instead
        return numba.njit(**options)(function)


def each(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """`work` on every item, shared among the cores. It must not call `each` itself."""
    return [work(items[0])] if len(items) == 1 else list(_POOL.map(work, items))


def in_chunks(work: Callable[[slice], Result], count: int, size: int) -> list[Result]:
    """`work` on consecutive slices of `range(count)`, shared among the cores."""
    return each(work, [slice(start, min(start + size, count)) for start in range(0, count, size)])


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """For many small products. BLAS's threads wait on each other once the cores are busy."""
    with threadpool_limits(1, "blas"):
        yield
