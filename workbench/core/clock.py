"""Market time.

An instant is whole seconds since 1970 UTC. An Operating Day is the number of its local date, counted
from 1970-01-01. Both are plain integers so that rules can work on columns of them.
"""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Any, TypeVar, cast
from zoneinfo import ZoneInfo

import numpy as np

from workbench.core.arrays import Ints
from workbench.core.lazy import lazy

MINUTE = 60
FIVE_MINUTES = 300
QUARTER_HOUR = 900
HOUR = 3600
DAY = 86400

# A blank time or day. It sorts before every real one.
NO_TIME = int(np.iinfo(np.int64).min)

_EPOCH = date(1970, 1, 1)
FIRST_YEAR, LAST_YEAR = 1990, 2099

When = TypeVar("When", int, Ints)


def day_number(day: date) -> int:
    return (day - _EPOCH).days


def day_date(day: int) -> date:
    return _EPOCH + timedelta(days=int(day))


@lru_cache(maxsize=4096)
def date_label(day: int, year: bool = True) -> str:
    """'Oct 3, 2023', or 'Oct 3'."""
    on = day_date(day)
    return f"{on:%b} {on.day}" + (f", {on.year}" if year else "")


@lru_cache(maxsize=4096)
def day_label(day: int, year: bool = False) -> str:
    """'Tue Oct 3', or 'Tue Oct 3, 2023'."""
    return f"{day_date(day):%a} {date_label(day, year)}"


def month_of(day: int) -> tuple[int, int]:
    """The first and last day of its month."""
    first = day_date(day).replace(day=1)
    return day_number(first), day_number(date(first.year + first.month // 12, first.month % 12 + 1, 1)) - 1


def days_label(first: int, last: int) -> str:
    """'March 2022', 'Oct 2 – 7, 2023' or 'Oct 30 – Nov 5, 2023'."""
    start, end = day_date(first), day_date(last)
    if (first, last) == month_of(first):
        return f"{start:%B %Y}"
    if first == last:
        return date_label(first)
    if (start.year, start.month) == (end.year, end.month):
        return f"{date_label(first, year=False)} – {end.day}, {end.year}"
    return f"{date_label(first, start.year != end.year)} – {date_label(last)}"


def seconds(hours: Any) -> Any:
    """Hours as seconds, without the float noise that would make 2:20 longer than 140 minutes."""
    return np.round(hours * HOUR, 6)


FIRST_DAY = day_number(date(FIRST_YEAR, 1, 1))
LAST_DAY = day_number(date(LAST_YEAR, 12, 31))


@dataclass(frozen=True)
class Clock:
    """A market's prevailing time. Methods typed `When` take one integer or a column of them."""

    zone: str

    @lazy
    def tzinfo(self) -> ZoneInfo:
        return ZoneInfo(self.zone)

    @lazy
    def _changes(self) -> tuple[Ints, Ints]:
        """The instants at which the UTC offset changes, and the offset before, between and after them."""

        def offset(instant: int) -> int:
            return int(cast(timedelta, self.moment(instant).utcoffset()).total_seconds())

        stride = 1024 * HOUR  # shorter than the time between any two clock changes
        instants, offsets = [], [offset(FIRST_DAY * DAY)]
        for low in range(FIRST_DAY * DAY, (LAST_DAY + 2) * DAY, stride):
            high = low + stride
            if (after := offset(high)) == offsets[-1]:
                continue
            while high - low > HOUR:
                middle = (low + high) // 2
                low, high = (low, middle) if offset(middle) == after else (middle, high)
            instants.append(high)
            offsets.append(after)
        return np.array(instants, dtype=np.int64), np.array(offsets, dtype=np.int64)

    @lazy
    def _instants(self) -> list[int]:
        return self._changes[0].tolist()

    def offset(self, instant: When) -> When:
        instants, offsets = self._changes
        if isinstance(instant, int):
            return offsets.item(bisect_right(self._instants, instant))
        if isinstance(instant, np.ndarray) and instant.size > 1000:
            first, last = np.searchsorted(instants, [instant.min(), instant.max()], side="right")
            if first == last:  # no clock change among them, which spares a search for each
                return np.full(instant.shape, offsets[first])
        found = offsets[np.searchsorted(instants, instant, side="right")]
        return cast(When, found if found.ndim else int(found))

    def day_of(self, instant: When) -> When:
        return (instant + self.offset(instant)) // DAY

    def at_hour(self, day: When, hour: int) -> When:
        """The instant when the wall clock shows `hour`:00. Not for the hours around a clock change."""
        wall = day * DAY + hour * HOUR
        return wall - self.offset(wall - self.offset(wall))

    def day_start(self, day: When) -> When:
        return self.at_hour(day, 0)

    def day_end(self, day: When) -> When:
        return self.at_hour(day + 1, 0)

    def hours_in(self, day: When) -> When:
        return (self.day_end(day) - self.day_start(day)) // HOUR

    def from_wall(self, wall: Ints) -> tuple[Ints, Ints]:
        """The earlier and the later instant at which the wall clock shows a time (given as if it were UTC).

        They differ in the repeated hour, and both are `NO_TIME` in the skipped one.
        """
        before, after = wall - self.offset(wall - DAY), wall - self.offset(wall + DAY)
        before_fits, after_fits = before + self.offset(before) == wall, after + self.offset(after) == wall
        earlier = np.where(before_fits, before, np.where(after_fits, after, NO_TIME))
        return earlier, np.where(after_fits, after, earlier)

    def moment(self, instant: int) -> datetime:
        return datetime.fromtimestamp(int(instant), self.tzinfo)

    def iso(self, instant: int) -> str:
        return self.moment(instant).isoformat()

    def is_repeated(self, instant: int) -> bool:
        """Whether the wall clock shows this instant's time twice that day."""
        moment = self.moment(instant)
        return moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()

    def time_label(self, instant: int) -> str:
        """'07:30', with the zone's abbreviation in the repeated hour."""
        return _time_label(self, int(instant))

    def label(self, instant: int) -> str:
        """'Tue Oct 3 07:30'."""
        return _label(self, int(instant))

    def span_label(self, start: int, end: int) -> str:
        """'07:30–09:00' or '07:30–24:00' within one day, otherwise with both days."""
        day = self.day_of(int(start))
        if end > self.day_end(day):
            return f"{self.label(start)} – {self.label(end)}"
        return f"{self.time_label(start)}–{'24:00' if end == self.day_end(day) else self.time_label(end)}"

    def hour_ending(self, instant: int) -> str:
        """The wall clock's label of the hour that holds an instant: '1' to '24', and '2*' for the repeat."""
        moment = self.moment(instant)
        return f"{moment.hour + 1}{'*' if moment.fold else ''}"

    def hour_label(self, instant: int) -> str:
        """'HE 7'."""
        return f"HE {self.hour_ending(instant)}"


@lru_cache(maxsize=16384)
def _time_label(clock: Clock, instant: int) -> str:
    """A fleet's messages, and a table's repaints, name the same few times over and over."""
    moment = clock.moment(instant)
    return f"{moment:%H:%M} {moment:%Z}" if clock.is_repeated(instant) else f"{moment:%H:%M}"


@lru_cache(maxsize=16384)
def _label(clock: Clock, instant: int) -> str:
    return f"{day_label(clock.day_of(instant))} {_time_label(clock, instant)}"


CENTRAL = Clock("America/Chicago")
EASTERN = Clock("America/New_York")
