"""numba, set up so that a kernel compiled on an earlier run starts quickly."""

import contextlib
from collections.abc import Callable
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz"}}


class _QuickCache(FunctionCache):
    """numba imports its whole compiler, and SciPy's BLAS, before it looks in its cache.

    Machine code that works on numbers and arrays needs only the runtime. The rest is still
    imported when something has to be compiled.
    """

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # these are numba's internals: leave any surprise to numba
            return super().load_overload(signature, context)


def compiled(function: Callable[..., Any]) -> Any:
    dispatcher = numba.njit(**_OPTIONS)(function)
    # With nowhere to write the cache, it compiles on each start instead.
    with contextlib.suppress(RuntimeError):
        dispatcher._cache = _QuickCache(function)
    return dispatcher
