"""Handing freed memory back, so that one large step's peak does not add to the next one's."""

import pyarrow


def use_one_heap() -> None:
    """For a whole process of ours. Arrow's own allocator keeps about 80 MB more."""
    pyarrow.set_memory_pool(pyarrow.system_memory_pool())


def release_unused() -> None:
    pyarrow.default_memory_pool().release_unused()
    pyarrow.system_memory_pool().release_unused()  # trims the C heap, which NumPy and GDAL use
