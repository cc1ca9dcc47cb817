"""Stretches of time over which none of a unit's schedules changes."""

from dataclasses import dataclass

import numpy as np

from workbench.core.arrays import Ints, changes, expand, matches, stops, timeline_key
from workbench.core.lazy import lazy
from workbench.markets.pjm.selection.offers import Offers
from workbench.markets.pjm.selection.timeline import Timeline


@dataclass(frozen=True)
class Stretches:
    """A *member* is a row in force in a stretch. Members are sorted by stretch and schedule name."""

    unit: Ints
    start: Ints
    member_stretch: Ints
    member_row: Ints

    @classmethod
    def of(cls, offers: Offers) -> "Stretches":
        openers = np.unique(timeline_key(offers.unit, offers.start), return_index=True)[1]
        unit, start = offers.unit[openers], offers.start[openers]
        stretch, series = matches(offers.unit[offers.series_rows], unit)
        row = offers.timeline.find(series, start[stretch])
        return cls(unit, start, stretch[row >= 0], row[row >= 0])

    def __len__(self) -> int:
        return len(self.start)

    @lazy
    def timeline(self) -> Timeline:
        return Timeline(self.unit, self.start)

    @lazy
    def first_members(self) -> Ints:
        return np.flatnonzero(changes(self.member_stretch))

    @lazy
    def pairs(self) -> tuple[Ints, Ints, Ints]:
        """Every two rows in force together: their stretch, and each row."""
        members = np.arange(len(self.member_row))
        ends = stops(self.first_members, len(members))
        first, place = expand(ends[self.member_stretch] - members - 1)
        return self.member_stretch[first], self.member_row[first], self.member_row[first + place + 1]
