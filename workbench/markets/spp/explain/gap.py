"""One kind of missing input, in words."""

from collections.abc import Iterator
from dataclasses import dataclass

from workbench.core.arrays import Ints
from workbench.core.clock import CENTRAL


@dataclass(frozen=True)
class Gap:
    """One kind of input, missing for one or more intervals."""

    table: str
    what: str
    start: int  # of the first such interval
    count: int

    def __str__(self) -> str:
        more = f" and {self.count - 1} more interval{'s' * (self.count > 2)}" if self.count > 1 else ""
        return f"no {self.what} for {CENTRAL.label(self.start)}{more}"


def gap_at(table: str, what: str, starts: Ints) -> Iterator[Gap]:
    """The gap in the intervals that begin at `starts`, if there are any."""
    if len(starts):
        yield Gap(table, what, int(starts[0]), len(starts))


def in_words(gaps: list[Gap]) -> str:
    return "; ".join(map(str, gaps))
