"""Handing freed memory back, so that one large step's peak does not add to the next one's."""

import pyarrow


def release_unused() -> None:
    pyarrow.default_memory_pool().release_unused()
    pyarrow.system_memory_pool().release_unused()  # trims the C heap, which NumPy and GDAL use
