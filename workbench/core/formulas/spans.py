"""The rows that figures are about: a resource and a span of time."""

from typing import NamedTuple, Self

import numpy as np

from workbench.core.arrays import Bools, Ints, across, changes, stops, timeline_key
from workbench.core.clock import CENTRAL, Clock
from workbench.core.lazy import lazy


class Cut(NamedTuple):
    """Each of some `whole` spans as `counts` intervals of `step` seconds."""

    whole: "Spans"
    counts: Ints
    step: int


class Spans:
    """Sorted by resource and start. `resource` is a place in the batch's list of names."""

    _cut: Cut  # of spans that `cut` made, whose columns are spelled out only when asked for
    of_days: Cut | None = None  # where they are every interval of some Operating Days

    def __init__(
        self, resource: Ints, start: Ints, end: Ints, title: str = "", clock: Clock = CENTRAL
    ) -> None:
        """The `title` is of their sheet in a workbook; by default they go by their length."""
        vars(self).update(resource=resource, start=start, end=end)
        self.title, self.clock, self._length = title, clock, len(resource)

    def __len__(self) -> int:
        return self._length

    @lazy
    def resource(self) -> Ints:
        return np.repeat(self._cut.whole.resource, self._cut.counts)

    @lazy
    def start(self) -> Ints:
        whole, counts, step = self._cut
        before = np.cumsum(counts) - counts
        return (np.repeat(whole.start // step - before, counts) + np.arange(len(self))) * step

    @lazy
    def end(self) -> Ints:
        return self.start + self._cut.step

    @lazy
    def day(self) -> Ints:
        if self.of_days:
            return np.repeat(self.of_days.whole.day, self.of_days.counts)
        return self.clock.day_of(self.start)

    def on_days(self, day: Ints) -> Self:
        """With each row's Operating Day, where that is already known."""
        vars(self)["day"] = day
        return self

    @lazy
    def key(self) -> Ints:
        return timeline_key(self.resource, self.start)

    @lazy
    def day_key(self) -> Ints:
        return timeline_key(self.resource, self.day)

    def _others(self, resource: Ints, start: Ints, end: Ints, title: str = "") -> Self:
        return type(self)(resource, start, end, title, self.clock)

    def whole_days(self) -> Self:
        """Each row stretched to its Operating Day."""
        return self._others(self.resource, self.clock.day_start(self.day), self.clock.day_end(self.day))

    def only(self, rows: Ints | Bools) -> Self:
        return self._others(self.resource[rows], self.start[rows], self.end[rows], self.title)

    def holding(self, resource: Ints, time: Ints) -> Ints:
        """The row whose span holds each moment; -1 if none."""
        if not len(self):
            return np.full(len(time), -1)
        row = np.searchsorted(self.key, timeline_key(resource, time), side="right") - 1
        return np.where((row >= 0) & (self.resource[row] == resource) & (time < self.end[row]), row, -1)

    def cut(self, step: int) -> tuple[Self, Ints]:
        """Every interval of `step` seconds that a span touches, and the row of that span."""
        counts = (self.end - 1) // step - self.start // step + 1
        pieces = object.__new__(type(self))
        pieces.title, pieces.clock, pieces._length = "", self.clock, int(counts.sum())
        pieces._cut = Cut(self, counts, step)
        if self.of_days and self.of_days.step % step == 0:
            days, each, longer = self.of_days
            pieces.of_days = Cut(days, each * (longer // step), step)
        elif "day" in vars(self) and self._are_whole_days():
            pieces.of_days = pieces._cut
        return pieces, np.repeat(np.arange(len(self)), counts)

    def _are_whole_days(self) -> bool:
        days = self.whole_days()
        return bool((self.start == days.start).all() and (self.end == days.end).all())

    @lazy
    def follows(self) -> Bools:
        """Whether each row begins where the same resource's row before it ends."""
        follows = ~changes(self.resource)
        follows[1:] &= self.start[1:] == self.end[:-1]
        return follows

    def joined(self, begins: Bools, title: str = "") -> tuple[Self, Ints]:
        """One span for each group of rows, given where groups begin, and each row's group."""
        firsts = np.flatnonzero(begins)
        lasts = stops(firsts, len(self)) - 1
        groups = self._others(self.resource[firsts], self.start[firsts], self.end[lasts], title)
        return groups, across(np.arange(len(firsts)), firsts, len(self))

    def days(self) -> tuple[Self, Ints]:
        """One span for each resource and Operating Day."""
        return self.joined(changes(self.resource, self.day), "Days")

    def merged(self, *others: "Spans") -> Self:
        """These rows and the others' in order, once for each resource and start."""
        resource, start, end = (
            np.concatenate([getattr(spans, name) for spans in (self, *others)])
            for name in ("resource", "start", "end")
        )
        together = self._others(resource, start, end, self.title)
        return together.only(np.unique(together.key, return_index=True)[1])
