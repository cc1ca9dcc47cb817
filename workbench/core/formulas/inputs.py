"""Any declared input table as figures, which cite their rows and say what is missing."""

from collections.abc import Hashable, Sequence
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.core.arrays import Bools, Floats, Ints, places_in
from workbench.core.cases.case import Case
from workbench.core.cases.overlaps import holding
from workbench.core.cases.series import Found
from workbench.core.formulas.frames import Frame, Input
from workbench.core.lazy import lazy
from workbench.core.offers.rolling import Rolling
from workbench.core.tables.display import column_label


class Lookup:
    """For each row of a frame, the row of one table that applies at its start. Nothing is read until it is needed.

    A dense series gives that interval. A table of spans gives the span that holds it. One with only a start rolls
    forward, as of a moment if it has `submitted_at`. One with no time gives the resource's own row.
    """

    def __init__(
        self,
        case: Case,
        table: str,
        names: pd.Index,
        frame: Frame,
        real_time: Bools | bool = False,
        among: Bools | None = None,
        places: Sequence[str] | None = None,
        as_of: Ints | None = None,
        shift: int = 0,
    ) -> None:
        """`real_time` picks the market, where the table has one. Only the rows `among` some are looked up.

        `places` key a series that is not by resource, such as each one's location. `shift` reads it that much later.
        """
        self._case, self.table, self._names, self.frame = case, case.market.table(table), names, frame
        self._real_time, self._as_of, self._shift = real_time, as_of, shift
        self._places = list(names if places is None else places)
        self._rows = slice(None) if among is None or among.all() else np.flatnonzero(among)
        # Weak, since each figure holds this: a circle would keep a batch's columns until the collector came by.
        self._figures: WeakValueDictionary[str, Input] = WeakValueDictionary()

    def market(self, row: int) -> str:
        return "RT" if np.broadcast_to(self._real_time, len(self.frame))[row] else "DA"

    def place(self, row: int) -> str:
        return self._places[self.frame.resource[row]]

    @property
    def _code(self) -> Ints:
        resource = self.frame.resource
        return (resource * 2 + self._real_time if "market" in self.table else resource)[self._rows]

    def _spread(self, found: NDArray[Any], blank: Any) -> NDArray[Any]:
        if isinstance(self._rows, slice):
            return found
        whole = np.full(len(self.frame), blank, dtype=found.dtype)
        whole[self._rows] = found
        return whole

    @lazy
    def _series(self) -> Found:
        markets = [("DA",), ("RT",)] if "market" in self.table else [()]
        keys = [(place, *market) for place in self._places for market in markets]
        series, cut = self._case.series(self.table.name), self.frame.of_days
        if cut and isinstance(self._rows, slice) and np.ndim(self._real_time) == 0 and not self._shift:
            code = cut.whole.resource * len(markets) + (self._real_time and len(markets) > 1)
            if len(code) and all(series.step(keys[c]) == cut.step for c in np.unique(code).tolist()):
                return series.throughout(keys, code, cut.whole.day, cut.counts)
        time = self.frame.start[self._rows]
        if self._shift:
            return series.at(keys, self._code, time + self._shift)
        return series.at(keys, self._code, time, self.frame.day[self._rows])

    @lazy
    def _listed(self) -> pd.DataFrame:
        return self._case.rows(self.table.name, list(self._names))

    @lazy
    def _records(self) -> Ints:
        rows, time = self._listed, self.frame.start[self._rows]
        code = places_in(self._names, rows["resource"].to_numpy())
        code = code * 2 + (rows["market"].to_numpy() == "RT") if "market" in self.table else code
        start = rows["start"].to_numpy() if "start" in self.table else np.zeros_like(code)
        if "end" in self.table:
            return self._spread(holding(code, start, rows["end"].to_numpy(), self._code, time), -1)
        if "submitted_at" in self.table and self._as_of is not None:
            rolling = Rolling(code, start, rows["submitted_at"].to_numpy())
            return self._spread(rolling.find(self._code, time, self._as_of[self._rows]), -1)
        return self._spread(Rolling(code, start).find(self._code, time), -1)

    @lazy
    def origins(self) -> Ints:
        if self.table.is_series:
            return self._spread(self._series.origins, 0)
        return np.append(self._listed["origin"].to_numpy(), 0)[self._records]

    @lazy
    def present(self) -> Bools:
        """Whether the table has a row for it, even with a blank value."""
        return self._records >= 0 if not self.table.is_series else self.origins != 0

    def values(self, column: str) -> Floats:
        if self.table.is_series:
            return self._spread(self._series[column], np.nan)
        return np.append(self._listed[column].to_numpy(), np.nan)[self._records]

    def _step(self, row: int) -> int:
        assert self.table.step is not None
        return self.table.step((self.place(row), self.market(row)))

    def _record(self, row: int) -> Hashable:
        if not self.table.is_series:
            return int(self._records[row])
        start = int(self.frame.start[row]) + self._shift
        return self.place(row), "market" in self.table and self.market(row), start // self._step(row)

    def figure(self, column: str, name: str = "", **details: Any) -> Input:
        """One column. It is named for the column unless given a `name`; `details` are fields of `Input`."""
        name = name or column
        if (figure := self._figures.get(name)) is None:
            declared = self.table[column]
            details.setdefault("label", column_label(declared).lower())
            details.setdefault("what", details["label"])
            if self.table.is_series and np.ndim(self._real_time) == 0 and len(self.frame):
                details["held_for"] = self._step(0)
            figure = self._figures[name] = self.frame.input(
                name,
                lambda: self.values(column),
                declared.unit,
                table=self.table.name,
                column=column,
                origins=lambda row: int(self.origins[row]),
                records=self._record,
                **details,
            )
        return figure
