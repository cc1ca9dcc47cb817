"""What a table's cells say, and a filter on one column. Without Qt."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Bools
from workbench.core.clock import NO_TIME, Clock, date_label
from workbench.core.tables.display import in_words
from workbench.core.tables.schema import Column, Kind, Table

BLANK = "(blank)"
_TERM = re.compile(r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|he) +0?(\d\d?)\b,?(?!\S)|\S+")


def _has_hour_ending(column: Column) -> bool:
    return column.kind is Kind.TIME and column.name == "start"


def cell_words(column: Column, value: Any, clock: Clock) -> str:
    """The start of an interval comes with its hour ending, and a price with its cents."""
    words = in_words(column, value, clock)
    if words and column.unit == "$/MWh" and is_numeric(column):
        whole, _, fraction = words.partition(".")
        return f"{whole}.{fraction:0<2}"
    return f"{words} · HE {clock.hour_ending(int(value))}" if words and _has_hour_ending(column) else words


def search_terms(text: str) -> list[re.Pattern[str]]:
    """What a row must hold, each in some cell. "Nov 10" and "HE 8" are one term each, and whole."""
    return [
        re.compile(rf"\b{term[1]} {term[2]}\b" if term[1] else re.escape(term[0]), re.IGNORECASE)
        for term in _TERM.finditer(text.lower())
    ]


def _entries(column: Column, value: Any, clock: Clock) -> tuple[str, ...]:
    """The lines of the filter's list under which a value falls. A time has its day and its hour ending."""
    if column.kind is Kind.TIME and value != NO_TIME:
        day = date_label(clock.day_of(int(value)))
        return (day, f"HE {clock.hour_ending(int(value))}") if _has_hour_ending(column) else (day,)
    return (in_words(column, value, clock) or BLANK,)


def is_numeric(column: Column) -> bool:
    return not (column.is_text or column.is_time)


def entries_of(column: Column, values: pd.Series, clock: Clock) -> list[str]:
    each = [_entries(column, value, clock) for value in sorted(values.unique())]
    hours = {entries[1] for entries in each if len(entries) > 1}
    in_order = sorted(hours, key=lambda text: (int("".join(filter(str.isdigit, text))), text))
    return [*dict.fromkeys(entries[0] for entries in each), *in_order]


@dataclass(frozen=True)
class ColumnFilter:
    """Numbers are kept between two bounds, and anything else unless it is `hidden`."""

    hidden: frozenset[str] = frozenset()
    least: float = -math.inf
    most: float = math.inf

    def keeps(self, column: Column, values: pd.Series, clock: Clock) -> Bools:
        if is_numeric(column):
            return np.asarray(values.between(self.least, self.most))
        codes, distinct = pd.factorize(values, use_na_sentinel=False)
        return np.array([self.hidden.isdisjoint(_entries(column, value, clock)) for value in distinct], bool)[
            codes
        ]


def filtered(
    rows: pd.DataFrame, table: Table, filters: Mapping[str, ColumnFilter], clock: Clock
) -> pd.DataFrame:
    for name, own in filters.items():
        rows = rows[own.keeps(table[name], rows[name], clock)]
    return rows
