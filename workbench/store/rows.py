"""Tables that are kept as ordinary rows: one SQL table for each declared one, made from its declaration."""

import json
import sys
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sqlite_utils import Database

from workbench.core.clock import NO_TIME
from workbench.core.tables.schema import Column, Table, columns_of
from workbench.store.format import LAYERS, RESOURCES
from workbench.store.inserting import insert_many

_BLANK = -sys.float_info.max  # stands for NULL on its way out, since SQLite has no NaN. No input is so large
_ROWS_AT_ONCE = 4000  # few enough that one lot never holds up the window's thread


def _sql_type(column: Column) -> str:
    return "TEXT" if column.is_text else "INTEGER" if column.is_time else "REAL"


def _quoted(names: Collection[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


class RowTable:
    """A row with `removed` set holds only an identity, and hides the earlier rows that share it."""

    def __init__(self, db: Database, market: str, table: Table) -> None:
        self._db, self.table = db, table
        self.name = f"{market}_{table.name}".replace("-", "_")
        self._stored = {row[1] for row in db.execute(f'PRAGMA table_info("{self.name}")')}

    @property
    def exists(self) -> bool:
        return bool(self._stored)

    def column(self, column: Column) -> str:
        """SQL for a column as it is stored, or for its blank where the file lacks it."""
        if column.name in self._stored:
            return f't."{column.name}"'
        return "''" if column.is_text else "NULL"

    def value(self, column: Column) -> str:
        """SQL for a column's value, with blanks as the program holds them. The file may lack the column."""
        stored = f't."{column.name}"' if column.name in self._stored else "NULL"
        if column.is_text:
            return f"IFNULL({stored}, '')"
        return f"IFNULL({stored}, {NO_TIME + 1} - 1)" if column.is_time else stored

    def current(self, layers: str = LAYERS) -> str:
        """SQL for a row's being in force."""
        same = " AND ".join(
            f'later."{name}" IS t."{name}"' for name in self.table.identity if name in self._stored
        )
        # Rows are added in the order of their changes, so nothing hides those of the table's last one.
        unhidden = f"""(SELECT change_id FROM {layers} WHERE change_id <= (
            SELECT change_id FROM "{self.name}" ORDER BY rowid DESC LIMIT 1) ORDER BY change_id DESC LIMIT 1)"""
        return f"""NOT t.removed AND (+t.change_id = {unhidden} OR +t.change_id IN {layers} AND NOT EXISTS (
            SELECT 1 FROM "{self.name}" later
            WHERE {same} AND later.change_id > t.change_id AND +later.change_id IN {layers}))"""

    def read(self, at: Mapping[str, int], resources: Collection[str] | None = None) -> pd.DataFrame:
        """The rows in force. `at` gives `case` and `version`."""
        return self.table.frame(self.columns(at, resources))

    def columns(self, at: Mapping[str, int], resources: Collection[str] | None) -> dict[str, NDArray[Any]]:
        """The same, as `fetch` gives them."""
        rows = f'"{self.name}" t WHERE '
        if resources is not None and "resource" in self.table:
            rows += f"t.resource IN {RESOURCES} AND "
        parameters = {**at, "resources": json.dumps([] if resources is None else list(resources))}
        return self.fetch(self.table.columns, rows + self.current(), parameters)

    def starting(
        self, at: Mapping[str, int], resources: Collection[str], starts: Collection[int]
    ) -> pd.DataFrame:
        """Some resources' rows in force that begin at one of some times."""
        chosen = f"t.resource IN {RESOURCES} AND +t.start IN (SELECT value FROM json_each(:starts))"
        lists = {"resources": json.dumps(list(resources)), "starts": json.dumps(list(starts))}
        return self.select(f"{chosen} AND {self.current()}", {**at, **lists})

    def select(self, where: str, parameters: Mapping[str, Any]) -> pd.DataFrame:
        return self.table.frame(self.fetch(self.table.columns, f'"{self.name}" t WHERE {where}', parameters))

    def fetch(
        self, wanted: Iterable[Column], rows: str, parameters: Mapping[str, Any]
    ) -> dict[str, NDArray[Any]]:
        """With `origin`, and without a column that the file lacks. `rows` follows FROM, and calls this table t."""
        if not self.exists:
            return {}
        columns = [column for column in wanted if column.name in self._stored]
        texts, numbers = ([each for each in columns if each.is_text is is_text] for is_text in (True, False))
        kinds = "".join("q" if column.is_time else "d" for column in numbers)
        packed = [self.value(c) if c.is_time else f"IFNULL({self.value(c)}, :blank)" for c in numbers]
        values = [f"pack('={kinds}q', {', '.join([*packed, 't.origin'])})", *map(self.value, texts)]
        cursor = self._db.execute(f"SELECT {', '.join(values)} FROM {rows}", {**parameters, "blank": _BLANK})
        fields: list[list[Any]] = [[] for _ in values]
        while fetched := cursor.fetchmany(_ROWS_AT_ONCE):
            for field, cells in zip(fields, zip(*fetched, strict=True), strict=True):
                field += cells
        words = np.frombuffer(b"".join(fields[0]), np.float64).reshape(-1, len(numbers) + 1).T.copy()
        found: dict[str, NDArray[Any]] = {"origin": words[-1].view(np.int64)}
        for column, word in zip(numbers, words, strict=False):
            if not column.is_time:
                word[word == _BLANK] = np.nan
            found[column.name] = word.view(column.dtype)
        return found | {c.name: np.array(field, object) for c, field in zip(texts, fields[1:], strict=True)}

    def distinct(self, column: str, at: Mapping[str, int]) -> list[Any]:
        if not self.exists:
            return []
        value = self.value(self.table[column])
        sql = f'SELECT DISTINCT {value} FROM "{self.name}" t WHERE {self.current()}'
        if column == "resource" and column in self.table.identity and len(self.table.identity) > 1:
            # The index leads with it, so one row in force for each name is found without testing them all.
            sql = f"""SELECT name FROM (SELECT DISTINCT resource AS name FROM "{self.name}") listed WHERE EXISTS (
                SELECT 1 FROM "{self.name}" t WHERE t.resource = listed.name AND {self.current()})"""
        return [row[0] for row in self._db.execute(sql, dict(at))]

    def any(self, at: Mapping[str, int]) -> bool:
        sql = f'SELECT 1 FROM "{self.name}" t WHERE {self.current()} LIMIT 1'
        return self.exists and self._db.execute(sql, dict(at)).fetchone() is not None

    def extreme(self, function: str, column: str, at: Mapping[str, int]) -> int | None:
        """MIN or MAX of a column among the rows in force."""
        if column not in self._stored:
            return None
        rows = f'FROM "{self.name}" t WHERE {self.current()}'
        # Testing every row for being in force is slow, and the extreme of all rows usually is in force.
        of_all = f'(SELECT {function}("{column}") FROM "{self.name}")'
        likely = f'SELECT t."{column}" FROM "{self.name}" t WHERE t."{column}" = {of_all} AND {self.current()} LIMIT 1'
        sql = f'SELECT IFNULL(({likely}), (SELECT {function}(t."{column}") {rows}))'
        found = self._db.execute(sql, dict(at)).fetchone()[0]
        return None if found is None else int(found)

    def extremes(self, function: str, column: str, at: Mapping[str, int]) -> dict[str, Any]:
        """The same, for each resource."""
        if column not in self._stored:
            return {}
        sql = f"""SELECT t.resource, {function}(t."{column}") FROM "{self.name}" t WHERE t."{column}" IS NOT NULL"""
        # As above: only where the extreme of all rows is no longer in force is every row tested.
        likely = f"""SELECT t.resource, best FROM (SELECT resource AS name, {function}("{column}") AS best, rowid AS id
            FROM "{self.name}" GROUP BY resource) LEFT JOIN "{self.name}" t ON t.rowid = id AND {self.current()}
            WHERE best IS NOT NULL"""
        found = dict(self._db.execute(likely, dict(at)).fetchall())
        if None in found:
            del found[None]
            others = f"{sql} AND t.resource NOT IN {RESOURCES} AND {self.current()} GROUP BY t.resource"
            found |= self._db.execute(others, {**at, "resources": json.dumps(list(found))}).fetchall()
        return found

    def write(self, change: int, rows: pd.DataFrame, removed: bool = False) -> None:
        if not len(rows):
            return
        # Even a blank costs time to write and to read, and most optional columns are wholly blank.
        columns = columns_of(rows)
        given = [
            column.name for column in self.table.columns if not column.is_blank(columns[column.name]).all()
        ]
        self._declare([name for name in self.table.names if name in given or name in self.table.identity])
        names = [*given, "origin"]
        marks = ", ".join("?" * len(names))
        opening = f'INSERT INTO "{self.name}" (change_id, removed, {_quoted(names)})'
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            lot = [self._bound(name, columns[name][first : first + _ROWS_AT_ONCE]) for name in names]
            insert_many(self._db, opening, f"({change:d}, {removed:d}, {marks})", zip(*lot, strict=True))

    def erase(self, change: int) -> None:
        """Only of a change that is still being written."""
        self._db.execute(f'DELETE FROM "{self.name}" WHERE change_id = ?', [change])

    def _bound(self, name: str, values: Any) -> list[Any]:
        """SQLite stores NaN as NULL by itself; a blank time has to be made one."""
        if name in self.table and self.table[name].is_time:
            values = np.where(values == NO_TIME, None, values)
        return list(values.tolist())

    def _declare(self, names: Collection[str]) -> None:
        """Create the table, and add each column when it first has a value."""
        if not (missing := [self.table[name] for name in names if name not in self._stored]):
            return
        if not self.exists:
            bookkeeping = "change_id INTEGER NOT NULL, removed INTEGER NOT NULL, origin INTEGER NOT NULL"
            self._db.execute(f'CREATE TABLE "{self.name}" ({bookkeeping})')
        for column in missing:
            default = " DEFAULT ''" if column.is_text else ""
            self._db.execute(
                f'ALTER TABLE "{self.name}" ADD COLUMN "{column.name}" {_sql_type(column)}{default}'
            )
        self._stored |= set(names)
        identity = sorted(self.table.identity, key=lambda name: name != "resource")
        indexed = _quoted([*identity, "change_id", "removed"])  # all that a listing reads
        self._db.execute(f'CREATE INDEX IF NOT EXISTS "{self.name}_identity" ON "{self.name}" ({indexed})')
        in_force = "(SELECT change_id FROM layers WHERE case_id = cases.id AND until IS NULL)"
        shown = ", ".join(
            f't."{name}"' if name in self._stored else f'NULL AS "{name}"' for name in self.table.names
        )
        self._db.execute(f'DROP VIEW IF EXISTS "current_{self.name}"')
        self._db.execute(
            f'CREATE VIEW "current_{self.name}" AS SELECT cases.name AS case_name, {shown} '
            f'FROM cases, "{self.name}" t WHERE {self.current(in_force)}'
        )
