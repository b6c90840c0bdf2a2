"""Handing back memory between a night's steps."""

import ctypes
import sys

import pyarrow as pa


def release_memory() -> None:
    """Arrow, NumPy and DuckDB each have an allocator, and none can use what another has freed."""
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
