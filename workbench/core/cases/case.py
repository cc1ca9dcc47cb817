"""A case: one market's input tables, wherever they are kept. A case never changes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.core.arrays import Ints
from workbench.core.cases.market import Market
from workbench.core.cases.series import MemorySeries, Series
from workbench.core.problems import Problem
from workbench.core.tables.schema import Table, columns_of
from workbench.core.tables.sources import Source, Sources, describe

_SERIES_AT_ONCE = 20

RowReader = Callable[[Ints], Mapping[str, NDArray[Any]]]  # the rows at some places, less their keys


@dataclass(frozen=True)
class Piece:
    """Some typed but unchecked rows of one table, as a reader hands them over."""

    table: Table
    rows: pd.DataFrame


class Listing(NamedTuple):
    """Rows of a table. Where there is a `read`, they hold only their keys, and it fetches the rest."""

    rows: pd.DataFrame
    read: RowReader | None = None


class Case(ABC):
    market: Market["Case"]
    sources: Sources
    warnings: list[Problem]  # found while reading it

    @abstractmethod
    def rows(self, table: str, resources: Collection[str] | None = None) -> pd.DataFrame:
        """A table that is not a dense series; only some resources' rows, where it has that column."""

    @abstractmethod
    def series(self, table: str) -> Series:
        """A dense series table."""

    def columns(self, table: str, resources: Collection[str]) -> Mapping[str, NDArray[Any]]:
        """The same as `rows` gives, by column."""
        return columns_of(self.rows(table, resources))

    def listing(self, table: str, resources: Collection[str]) -> Listing:
        """The same rows as `rows` gives, for a caller that will need few of them."""
        return Listing(self.rows(table, resources))

    def names(self, table: str, column: str = "resource") -> list[str]:
        """The distinct values of a text column, sorted."""
        return sorted(set(self.rows(table)[column]))

    def extent(self, table: str, column: str) -> tuple[int, int] | None:
        """The least and greatest value of a time or day column."""
        values = columns_of(self.rows(table))[column]
        values = values[~self.market.table(table)[column].is_blank(values)]
        return (int(values.min()), int(values.max())) if len(values) else None

    def extremes(self, table: str, column: str, which: str) -> dict[str, float]:
        """Each resource's "min" or "max" of a column, where it has one."""
        rows = self.rows(table)
        rows = rows[~self.market.table(table)[column].is_blank(rows[column].to_numpy())]
        return dict(rows.groupby("resource")[column].agg(which))

    def has(self, table: str) -> bool:
        """Whether the table holds anything."""
        return bool(
            self.series(table).keys() if self.market.table(table).is_series else len(self.rows(table))
        )

    @property
    def settings(self) -> dict[str, str]:
        """Those that the case itself gives. `Market.resolve` fills in the rest."""
        rows = columns_of(self.rows("settings"))
        return dict(zip(rows["setting"], rows["value"], strict=True))

    def describe(self, origin: int) -> str:
        return describe(self.sources, origin)

    def pieces(self) -> Iterator[Piece]:
        """Everything in the case, a bounded amount at a time."""
        for table in self.market.tables:
            if table.is_series:
                series = self.series(table.name)
                keys = series.keys()
                for first in range(0, len(keys), _SERIES_AT_ONCE):
                    yield Piece(table, series.rows(keys[first : first + _SERIES_AT_ONCE]))
            elif len(rows := self.rows(table.name)):
                yield Piece(table, rows)


@dataclass(repr=False, eq=False)
class MemoryCase(Case):
    market: Market["Case"]
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    dense: Mapping[str, Series] = field(default_factory=dict)
    sources: Mapping[int, Source] = field(default_factory=dict)
    warnings: list[Problem] = field(default_factory=list)
    base: Case | None = None  # supplies the tables that this case does not hold itself
    _owners: dict[str, tuple[Ints, list[str]]] = field(default_factory=dict, init=False)
    _columns: dict[str, tuple[str, Mapping[str, NDArray[Any]]]] = field(default_factory=dict, init=False)

    def rows(self, table: str, resources: Collection[str] | None = None) -> pd.DataFrame:
        if table not in self.tables:
            return self.base.rows(table, resources) if self.base else self.market.table(table).frame()
        rows = self.tables[table]
        if resources is None or "resource" not in rows:
            return rows
        if table not in self._owners:  # kept, since a large case is asked once for each batch
            code, listed = pd.factorize(rows["resource"].array)
            self._owners[table] = code, listed.tolist()
        code, names = self._owners[table]
        wanted = set(resources)
        chosen = np.array([*(name in wanted for name in names), False])[code]
        return (rows if chosen.all() else rows[chosen]).reset_index(drop=True)

    def columns(self, table: str, resources: Collection[str]) -> Mapping[str, NDArray[Any]]:
        if table not in self.tables and self.base:
            return self.base.columns(table, resources)
        if len(resources) != 1:
            return (
                super().columns(table, resources)
                if table in self.tables
                else self.market.table(table).typed({})
            )
        # A lesson settles the same resource at each move of a control, which changes one table at most.
        kept = self._columns.get(table)
        if kept is None or kept[0] not in resources:
            kept = self._columns[table] = next(iter(resources)), super().columns(table, resources)
        return kept[1]

    def series(self, table: str) -> Series:
        if table in self.dense:
            return self.dense[table]
        if self.base:
            return self.base.series(table)
        return MemorySeries(self.market.table(table), self.market.clock, {})


def replacing(case: Case, **tables: pd.DataFrame | Series) -> Case:
    """The case with some tables swapped, unchecked: a what-if that is never stored."""
    dense = {name: table for name, table in tables.items() if isinstance(table, Series)}
    plain = {name: table for name, table in tables.items() if not isinstance(table, Series)}
    return MemoryCase(case.market, plain, dense, case.sources, case.warnings, base=case)
