"""Which offer applies to an interval, as committed and as dispatched."""

import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.core.arrays import Bools, Floats, Ints, across, changes, places_in
from workbench.core.cases.case import Case, RowReader
from workbench.core.clock import HOUR
from workbench.core.lazy import lazy
from workbench.core.offers.curves import POINTS, Curves
from workbench.core.offers.rolling import Rolling
from workbench.core.tables.schema import columns_of
from workbench.markets.spp.deadlines import PUBLISHED, Deadlines
from workbench.markets.spp.runs import Commitments, Intervals
from workbench.markets.spp.tables import OFFER_CAP, OFFERS

_FIGURES = [column.name for column in OFFERS.columns if not (column.is_text or column.is_time)]
_POINTS = [[f"{name}{point}" for point in range(1, POINTS + 1)] for name in ("mw", "price")]


class OfferBook:
    """The offers of some resources. A lookup gives row numbers, with -1 where there is no offer.

    Most offers never apply to a committed hour, so a workspace's are read only as `find` comes upon them.
    """

    def __init__(
        self,
        rows: pd.DataFrame,
        resources: pd.Index,
        read: RowReader | None = None,
        deadlines: Deadlines = PUBLISHED,
    ) -> None:
        """With a `read`, the rows hold only their keys."""
        self.keys, self._read, self.deadlines = rows, read, deadlines
        columns = columns_of(rows)
        real_time, mitigated = columns["market"] == "RT", columns["kind"] == "mitigated"
        self.resource = places_in(resources, columns["resource"])
        self.series = self._series(self.resource, real_time, mitigated)  # alike where they roll together
        self._rolling = Rolling(self.series, columns["start"], columns["submitted_at"])
        self._unread = np.append(np.full(len(rows), read is not None), False)
        # Each has a last entry for row -1.
        self._figures = {name: np.full(len(rows) + 1, np.nan) for name in _FIGURES} if read else {}
        self._sloped = np.zeros(len(rows), dtype=bool)
        self.is_unverified = np.zeros(len(rows), dtype=bool)  # of the offers found so far
        if "verified" in rows:
            self.is_unverified |= columns["verified"] == "no"
        self._curves: tuple[int, Curves] | None = None

    @classmethod
    def of(cls, case: Case, resources: pd.Index, deadlines: Deadlines = PUBLISHED) -> "OfferBook":
        rows, read = case.listing("offers", list(resources))
        return cls(rows, resources, read, deadlines)

    def unverified(self) -> "OfferBook":
        """As if SPP had verified no offer's cost."""
        other = copy.copy(self)
        other.is_unverified, other._curves = np.ones_like(self.is_unverified), None
        return other

    @lazy
    def rows(self) -> pd.DataFrame:
        """Every offer, whole."""
        if not self._read:
            return self.keys
        return OFFERS.frame({**columns_of(self.keys), **self._read(np.arange(len(self.keys)))})

    @lazy
    def _columns(self) -> dict[str, NDArray[Any]]:
        return columns_of(self.rows)

    @property
    def curves(self) -> Curves:
        """Of the offers found so far. In one that is not verified, a price above $1,000 counts as $1,000."""
        unread = int(np.count_nonzero(self._unread))
        if (held := self._curves) is None or held[0] != unread:
            if self._read:
                mw, price = (np.array([self._figures[name][:-1] for name in names]).T for names in _POINTS)
                curves = Curves(mw, price, self._sloped)
            else:
                curves = Curves.of(self.keys)
            if self.is_unverified.any():
                most = np.where(self.is_unverified, OFFER_CAP, np.inf)[:, None]
                curves = replace(curves, price=np.minimum(curves.price, most))
            held = self._curves = unread, curves
        return held[1]

    @staticmethod
    def _series(resource: Ints, real_time: Bools | bool, mitigated: Bools | bool) -> Ints:
        return resource * 4 + real_time * 2 + mitigated

    def find(self, resource: Ints, real_time: Bools | bool, mitigated: bool, time: Ints, as_of: Ints) -> Ints:
        found = self._rolling.find(self._series(resource, real_time, mitigated), time, as_of)
        if self._read:
            wanted = np.zeros_like(self._unread)
            wanted[found] = True
            if len(places := np.flatnonzero(wanted & self._unread)):
                columns = self._read(places)
                for name in self._figures.keys() & columns.keys():
                    self._figures[name][places] = columns[name]
                self._sloped[places] = columns["curve"] == "slope"
                self.is_unverified[places] |= columns.get("verified", "") == "no"
                self._unread[places] = False
        return found

    def as_dispatched(self, resource: Ints, time: Ints, mitigated: bool = False) -> Ints:
        """The RT offer as of each time's deadline, which the five minutes of an hour mostly share."""
        as_of = self.deadlines.real_time(time)
        firsts = np.flatnonzero(changes(resource, as_of))
        found = self.find(resource[firsts], True, mitigated, time[firsts], as_of[firsts])
        return across(found, firsts, len(time))

    def origin(self, row: int) -> int:
        return int(self.keys["origin"].iat[row]) if row >= 0 else 0

    def gives(self, column: str) -> bool:
        """Whether any offer found so far has a value there."""
        return not np.isnan(self.value(column, np.arange(len(self.keys)))).all()

    def value(self, column: str, rows: Ints) -> Floats:
        """Of rows that `find` gave. NaN where there is no offer."""
        if column not in self._figures:
            self._figures[column] = np.append(self._columns[column], np.nan)
        return self._figures[column][rows]


@dataclass(frozen=True)
class Applied:
    """For each interval, the rows of one kind of offer (market or mitigated)."""

    committed: Ints
    dispatched: Ints  # -1 outside RUC


def apply_offers(book: OfferBook, commitments: Commitments, intervals: Intervals) -> tuple[Applied, Applied]:
    """The market and the mitigated offers."""
    # Offers start on the hour, so one lookup as committed serves a commitment's whole hour.
    hours = np.flatnonzero(changes(intervals.commitment, intervals.start // HOUR))
    is_ruc = intervals.is_ruc[hours]
    start, issued = intervals.start[hours], commitments.issued[intervals.commitment[hours]]
    as_of = np.where(
        is_ruc, book.deadlines.as_committed(issued, start), book.deadlines.day_ahead(intervals.day[hours])
    )
    # With deadlines an hour has one offer as dispatched too.
    asked = hours if book.deadlines.published else np.arange(len(intervals))
    ruc = intervals.is_ruc[asked]

    def applied(mitigated: bool) -> Applied:
        committed = book.find(intervals.resource[hours], is_ruc, mitigated, start, as_of)
        committed[intervals.is_self[hours]] = -1
        dispatched = np.full(len(asked), -1)
        dispatched[ruc] = book.as_dispatched(
            intervals.resource[asked[ruc]], intervals.start[asked[ruc]], mitigated
        )
        return Applied(across(committed, hours, len(intervals)), across(dispatched, asked, len(intervals)))

    return applied(False), applied(True)
