"""Libraries that are slow to import, and that most runs never use."""

import gc
import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def importing() -> Iterator[None]:
    """For a command's imports: modules are never garbage, yet the collector would search them."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


class Late:
    """Stands for a module, and imports it when one of its names is first used.

    Unlike importlib's LazyLoader before Python 3.11.9, it is safe for several threads.
    """

    def __init__(self, name: str) -> None:
        self.__name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):  # asked by tools that inspect a module's globals
            raise AttributeError(attribute)
        return getattr(importlib.import_module(self.__name), attribute)
