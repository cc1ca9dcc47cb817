"""The rows that figures are about: a plant and a span of time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Bools, Ints, changes, rows_between, stops, timeline_key
from workbench.core.clock import CENTRAL
from workbench.core.lazy import lazy
from workbench.markets.ercot.figures import Figure
from workbench.markets.ercot.named import Named, Total, sums


@dataclass(frozen=True, eq=False)
class Frame:
    """Spans of time, sorted by plant and start. `plant` is a place in the batch's list of names."""

    plant: Ints
    start: Ints
    end: Ints

    def __len__(self) -> int:
        return len(self.plant)

    @lazy
    def day(self) -> Ints:
        return CENTRAL.day_of(self.start)

    @lazy
    def key(self) -> Ints:
        return timeline_key(self.plant, self.start)

    @lazy
    def day_key(self) -> Ints:
        return timeline_key(self.plant, self.day)

    def whole_days(self) -> "Frame":
        """Each row stretched to its Operating Day."""
        return Frame(self.plant, CENTRAL.day_start(self.day), CENTRAL.day_end(self.day))

    def only(self, rows: Ints | Bools) -> "Frame":
        return Frame(self.plant[rows], self.start[rows], self.end[rows])

    def holding(self, plant: Ints, time: Ints) -> Ints:
        """The row whose span holds each moment; -1 if none."""
        if not len(self):
            return np.full(len(time), -1)
        row = np.searchsorted(self.key, timeline_key(plant, time), side="right") - 1
        return np.where((row >= 0) & (self.plant[row] == plant) & (time < self.end[row]), row, -1)

    def cut(self, step: int) -> tuple["Frame", Ints]:
        """Every interval of `step` seconds that a span touches, and the row of that span."""
        owner, interval = rows_between(self.start // step, (self.end - 1) // step + 1)
        start = interval * step
        return Frame(self.plant[owner], start, start + step), owner

    @lazy
    def follows(self) -> Bools:
        """Whether each row begins where the same plant's row before it ends."""
        follows = ~changes(self.plant)
        follows[1:] &= self.start[1:] == self.end[:-1]
        return follows

    def joined(self, begins: Bools) -> tuple["Frame", Ints]:
        """One span for each group of rows, given where groups begin, and each row's group."""
        firsts = np.flatnonzero(begins)
        lasts = stops(firsts, len(self)) - 1
        return Frame(self.plant[firsts], self.start[firsts], self.end[lasts]), np.cumsum(begins) - 1

    def days(self) -> tuple["Frame", Ints]:
        """One span for each plant and Operating Day."""
        return self.joined(changes(self.plant, self.day))

    def given(self, name: str, values: ArrayLike, unit: str = "$", **details: Any) -> Named:
        """A figure that is read or counted, not worked out. `details` are fields of `Named`."""
        return Named(self, name, np.asarray(values, dtype=np.float64), unit, **details)

    def counted(self, name: str, counts: Ints, unit: str) -> Named:
        """A plain count, which needs no step of its own."""
        return self.given(name, counts, unit, origins=np.zeros_like(counts))

    def figure(self, name: str, formula: Figure, unit: str = "$", **details: Any) -> Named:
        return Named(self, name, formula.values, unit, formula=formula, **details)

    def total(self, name: str, part: Named, owner: Ints, **details: Any) -> Named:
        """For each row here, the sum of the rows of `part` that it owns. Owner -1 is nobody."""
        return Total(
            self, name, sums(part.values, owner, len(self)), part.unit, part=part, owner=owner, **details
        )


def distinct(*frames: Frame) -> Frame:
    """The rows of all the frames in order, once for each plant and start."""
    columns = ([getattr(frame, name) for frame in frames] for name in ("plant", "start", "end"))
    together = Frame(*map(np.concatenate, columns))
    return together.only(np.unique(together.key, return_index=True)[1])
