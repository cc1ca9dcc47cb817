"""Letting an edit have the interpreter to itself for a moment.

Python shares its time evenly, so an edit takes twice as long to show while a worker is settling.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST = 1.0  # seconds; a waiting worker may hold a lock that the other thread needs
_NAP = 0.01
_WINDOW = threading.main_thread().ident or 0

_claims: dict[int, float] = {}  # the threads that go first, and until when


@contextmanager
def going_first(and_for: float) -> Iterator[None]:
    """Other workers wait at their next `give_way`, during the block and for some seconds after it."""
    _claims[threading.get_ident()] = time.monotonic() + _LONGEST
    try:
        yield
    finally:
        # What is left of the time is the window's, since a worker's thread goes on to other work.
        _claims.pop(threading.get_ident(), None)
        _claims[_WINDOW] = max(time.monotonic() + and_for, _claims.get(_WINDOW, 0.0))


def give_way() -> None:
    if not _claims or (thread := threading.get_ident()) == _WINDOW:
        return
    while thread not in _claims and time.monotonic() < max(_claims.copy().values(), default=0.0):
        time.sleep(_NAP)
