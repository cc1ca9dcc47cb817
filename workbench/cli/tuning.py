"""Settings of the whole process that suit work on large columns. The Python API leaves its host's alone."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_M_TRIM_THRESHOLD, _M_TOP_PAD, _M_MMAP_THRESHOLD = -1, -2, -3  # glibc's <malloc.h>
_MB = 1 << 20


def tune_process() -> None:
    """Before NumPy is imported."""
    # Nothing here multiplies matrices, and OpenBLAS's idle threads spin on the cores that the work needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # SQLite yields at every statement, and would then wait for the reading thread.
    sys.setswitchinterval(0.0005)
    # By default, reading a workspace's rows spends a tenth of its time in the collector.
    gc.set_threshold(50_000)
    if sys.platform == "linux":
        _keep_freed_memory()


@contextmanager
def importing() -> Iterator[None]:
    """What modules make as they load is never garbage, so the collector need not walk it, then or later."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _keep_freed_memory() -> None:
    """glibc hands each freed column back to the system, and then faults the next one in page by page."""
    import ctypes

    with suppress(OSError, AttributeError):  # another C library
        mallopt = ctypes.CDLL(None).mallopt
        for option, size in ((_M_MMAP_THRESHOLD, 32), (_M_TRIM_THRESHOLD, 128), (_M_TOP_PAD, 16)):
            mallopt(option, size * _MB)
