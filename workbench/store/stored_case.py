"""A case in a workspace, as of one version. It reads only what it is asked for, from any thread."""

import json
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import pandas as pd

from workbench.core.cases.case import Case, Listing
from workbench.core.cases.market import Market
from workbench.core.tables.schema import Column, Kind, Table
from workbench.core.tables.sources import Source
from workbench.store.blocks import Fetched, StoredSeries
from workbench.store.file import WorkspaceFile
from workbench.store.listing import StoredListing
from workbench.store.rows import RowTable

_MOST_ROWS_KEPT = 20_000

RECORDS = Table(
    "records",
    "Records",
    "The user's own work that is no input to a settlement, such as disputes and test campaigns.",
    (Column("kind", Kind.TEXT), Column("name", Kind.TEXT), Column("body", Kind.TEXT, "JSON")),
    key=("kind", "name"),
)


class StoredSources(Mapping[int, Source]):
    def __init__(self, file: WorkspaceFile) -> None:
        self._file = file
        self._known: dict[int, Source] = {}

    def __getitem__(self, number: int) -> Source:
        if number not in self._known:
            sql = """SELECT name, checksum, made_at FROM sources JOIN changes ON changes.id = change_id
                WHERE sources.id = ?"""
            with self._file.reading() as db:
                if (row := db.execute(sql, [int(number)]).fetchone()) is None:
                    raise KeyError(number)
            self._known[number] = Source(*row)
        return self._known[number]

    def __iter__(self) -> Iterator[int]:
        sql = """SELECT sources.id, name, checksum, made_at FROM sources JOIN changes ON changes.id = change_id
            ORDER BY sources.id"""
        with self._file.reading() as db:
            every = {row[0]: Source(*row[1:]) for row in db.execute(sql)}
        self._known.update(every)  # whoever lists them goes on to look each one up
        return iter(every)

    def __len__(self) -> int:
        return sum(1 for _ in self)


class StoredCase(Case):
    def __init__(self, file: WorkspaceFile, id: int, name: str, market: Market, version: int) -> None:
        self.file, self.id, self.name, self.market, self.version = file, id, name, market, version
        self.at = {"case": id, "version": version}
        self.sources, self.warnings = StoredSources(file), []
        self._extents: dict[tuple[str, str], tuple[int, int] | None] = {}
        self._names: dict[tuple[str, str], list[str]] = {}
        # The window settles one resource again after each edit, which changes few of its tables.
        self._rows: dict[str, tuple[str | None, pd.DataFrame]] = {}
        self._blocks: dict[str, Fetched] = {}
        self.is_written = False  # its change is all there, though not yet committed

    def recall(self, earlier: "StoredCase", edited: Collection[str]) -> None:
        """Keep what was found in the version before, which differs only in the `edited` tables."""
        self._extents |= {
            key: found for key, found in earlier._extents.copy().items() if key[0] not in edited
        }
        self._names |= {key: found for key, found in earlier._names.copy().items() if key[0] not in edited}
        self._rows |= {table: found for table, found in earlier._rows.copy().items() if table not in edited}
        self._blocks |= {
            table: found for table, found in earlier._blocks.copy().items() if table not in edited
        }

    def as_of(self, version: int) -> "StoredCase":
        """The same case as it stood after an earlier change."""
        return StoredCase(self.file, self.id, self.name, self.market, version)

    def declared(self, table: str) -> Table:
        return RECORDS if table == RECORDS.name else self.market.table(table)

    def rows(self, table: str, resources: Collection[str] | None = None) -> pd.DataFrame:
        declared = self.declared(table)
        is_whole = resources is None or "resource" not in declared
        names: Collection[str | None] = [None] if resources is None or is_whole else resources
        if len(names) == 1 and (kept := self._rows.get(table)) and kept[0] in names:
            return kept[1].copy(deep=False)
        with self.file.reading() as db:
            rows = RowTable(db, self.market.name, declared).read(self.at, resources)
            if (
                len(names) == 1
                and len(rows) <= _MOST_ROWS_KEPT
                and (self.is_written or not db.conn.in_transaction)
            ):
                self._rows[table] = next(iter(names)), rows.copy(deep=False)
        return rows

    def listing(self, table: str, resources: Collection[str]) -> Listing:
        if len(resources) < 2 or not self.has(table):  # the window shows every row of its one resource
            return super().listing(table, resources)
        stored = StoredListing(self.file, self.market.name, self.declared(table), self.at, resources)
        return Listing(stored.keys, stored.read)

    def series(self, table: str) -> StoredSeries:
        return StoredSeries(
            self.file, self.market.name, self.market.table(table), self.market.clock, self.at, self._blocks
        )

    def names(self, table: str, column: str = "resource") -> list[str]:
        if (table, column) not in self._names:
            with self.file.reading() as db:
                found = RowTable(db, self.market.name, self.declared(table)).distinct(column, self.at)
            self._names[table, column] = sorted(found)
        return list(self._names[table, column])

    def extent(self, table: str, column: str) -> tuple[int, int] | None:
        if (table, column) not in self._extents:
            with self.file.reading() as db:
                stored = RowTable(db, self.market.name, self.declared(table))
                least, most = (stored.extreme(function, column, self.at) for function in ("MIN", "MAX"))
            self._extents[table, column] = None if least is None or most is None else (least, most)
        return self._extents[table, column]

    def extremes(self, table: str, column: str, which: str) -> dict[str, float]:
        with self.file.reading() as db:
            return RowTable(db, self.market.name, self.declared(table)).extremes(which, column, self.at)

    def has(self, table: str) -> bool:
        if self.declared(table).is_series:
            return self.series(table).has_any()
        with self.file.reading() as db:
            return RowTable(db, self.market.name, self.declared(table)).any(self.at)

    def records(self, kind: str) -> dict[str, Any]:
        """The records of one kind, by name."""
        rows = self.columns(RECORDS.name, ())
        return {
            name: json.loads(body)
            for own, name, body in zip(rows["kind"], rows["name"], rows["body"], strict=True)
            if own == kind
        }
