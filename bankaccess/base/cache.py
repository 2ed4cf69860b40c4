"""The one cache of results, shared by every viewer and bounded in bytes."""

import dataclasses
import sys
import threading
from collections.abc import Callable, Hashable, Mapping
from typing import Any, ParamSpec, TypeVar

import cachetools.keys

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

MOST_BYTES = 400_000_000


def size_of(value: Any, seen: set[int] | None = None) -> int:
    seen = set() if seen is None else seen
    if id(value) in seen or getattr(value, "is_held_elsewhere", False) is True:
        return 0
    seen.add(id(value))
    if hasattr(value, "memory_usage") and hasattr(value, "columns"):
        return int(value.memory_usage().sum())
    if hasattr(value, "nbytes"):
        return int(value.nbytes)
    parts: Any = ()
    if dataclasses.is_dataclass(value):
        parts = vars(value).values()
    elif isinstance(value, Mapping):
        parts = value.values()
    elif isinstance(value, tuple | list):
        parts = value
    return sys.getsizeof(value) + sum(size_of(part, seen) for part in parts)


_RESULTS: cachetools.LRUCache[Hashable, Any] = cachetools.LRUCache(MOST_BYTES, size_of)
_TURN = threading.Condition()


def cached(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Callers who ask for the same value together wait for one computation of it."""

    def key(*arguments: Hashable, **named: Hashable) -> Hashable:
        return cachetools.keys.hashkey(function, *arguments, **named)

    return cachetools.cached(_RESULTS, key, condition=_TURN)(function)


def clear() -> None:
    with _TURN:
        _RESULTS.clear()
