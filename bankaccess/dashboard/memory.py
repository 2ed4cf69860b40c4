"""Making the allocators give back what the cache lets go of."""

import ctypes
import platform

import pyarrow

_M_ARENA_MAX, _M_MMAP_THRESHOLD = -8, -3  # from glibc's malloc.h


def keep_flat() -> None:
    """Each page is drawn on a new thread, and by default each thread's heap keeps its peak size."""
    pyarrow.set_memory_pool(pyarrow.system_memory_pool())
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        libc.mallopt(_M_ARENA_MAX, 1)
        libc.mallopt(_M_MMAP_THRESHOLD, 1 << 20)
