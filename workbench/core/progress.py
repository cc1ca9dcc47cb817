"""How long work reports to whoever waits for it."""

from collections.abc import Callable

# Called with the share done (0 to 1) and what is being done. It stops the work by raising `Cancelled`.
Progress = Callable[[float, str], None]


class Cancelled(Exception):
    """The user stopped the work."""


def silent(share: float, doing: str) -> None:
    """Progress for a caller that does not watch."""


def within(progress: Progress, start: float, end: float) -> Progress:
    """For one stage of longer work."""
    return lambda share, doing: progress(start + share * (end - start), doing)
