"""Reading a table's keys first, and its other columns only for the rows that prove to be needed."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sqlite_utils import Database

from workbench.core.arrays import Ints
from workbench.core.clock import NO_TIME
from workbench.core.priority import give_way
from workbench.core.tables.schema import Column, Table
from workbench.store.connecting import WorkspaceError
from workbench.store.file import WorkspaceFile
from workbench.store.format import LAYERS, RESOURCES
from workbench.store.rows import RowTable

_ROWS_BEFORE = 10
_ROWS_AT_ONCE = 2000  # an edit cannot be stored until the statement that is running has ended


class StoredListing:
    """Some resources' rows in force, of a table that the file has and whose key is text and times."""

    def __init__(
        self,
        file: WorkspaceFile,
        market: str,
        table: Table,
        at: Mapping[str, int],
        resources: Collection[str],
        since: int | None = None,
    ) -> None:
        """With `since`, each series of rows is listed only from a few rows before that time."""
        self._since = since
        self._file, self._market, self._table = file, market, table
        self._parameters = {**at, "resources": json.dumps(list(resources))}
        with file.reading() as db:
            self._schema = _schema_version(db)
            self.keys, self._ids = self._list(db)

    def _list(self, db: Database) -> tuple[pd.DataFrame, Ints]:
        stored, key = RowTable(db, self._market, self._table), [self._table[name] for name in self._table.key]
        texts, times = ([column for column in key if column.is_text is is_text] for is_text in (True, False))
        grouped = ", ".join(map(stored.column, texts))
        # Each value that sqlite3 hands over costs several times what SQLite takes to join it to a text.
        joined = ", ".join(
            f"group_concat({value})"
            for value in ["t.rowid", *(f"IFNULL({stored.column(c)}, 0)" for c in times)]
        )
        rows = f'"{stored.name}" t WHERE t.resource IN {RESOURCES}'
        if self._since is not None:
            named = ", ".join(f"{stored.column(column)} AS k{place}" for place, column in enumerate(texts))
            same = " AND ".join(
                f"{stored.column(column)} = own.k{place}" for place, column in enumerate(texts)
            )
            earliest = f"""SELECT t.start FROM "{stored.name}" t WHERE {same} AND t.start < {self._since:d}
                AND {stored.current()} ORDER BY t.start DESC LIMIT 1 OFFSET {_ROWS_BEFORE - 1}"""
            rows = f"""(SELECT DISTINCT {named} FROM {rows}) own
                CROSS JOIN "{stored.name}" t WHERE {same} AND t.start >= IFNULL(({earliest}), {NO_TIME + 1})"""
        sql = f"SELECT {grouped}, COUNT(*), {joined} FROM {rows} AND {stored.current()} GROUP BY {grouped}"
        groups = db.execute(sql, self._parameters).fetchall()
        fields = [[group[field] for group in groups] for field in range(len(key) + 2)]
        labels = [
            np.repeat(np.array(field, dtype=object), fields[len(texts)]) for field in fields[: len(texts)]
        ]
        ids, *instants = (
            np.fromstring(",".join(field), np.int64, sep=",") for field in fields[len(texts) + 1 :]
        )
        instants = [np.where(values == 0, NO_TIME, values) for values in instants]  # 0 is shorter to write
        columns = {
            column.name: values for column, values in zip(texts + times, labels + instants, strict=True)
        }
        return replace(self._table, columns=tuple(key)).frame(columns), ids

    def read(self, places: Ints, names: Collection[str] | None = None) -> dict[str, NDArray[Any]]:
        """The rows at these places in `keys`: the named columns, or all but the key."""
        names = set(self._table.names) - set(self._table.key) if names is None else names
        columns, ids = [self._table[name] for name in self._table.names if name in names], self._ids[places]
        lots = [
            self._fetch(columns, ids[first : first + _ROWS_AT_ONCE])
            for first in range(0, len(ids) or 1, _ROWS_AT_ONCE)
        ]
        return (
            lots[0]
            if len(lots) == 1
            else {name: np.concatenate([lot[name] for lot in lots]) for name in lots[0]}
        )

    def _fetch(self, columns: Sequence[Column], ids: Ints) -> dict[str, NDArray[Any]]:
        give_way()
        with self._file.reading() as db:
            stored = RowTable(db, self._market, self._table)
            found = stored.fetch(
                columns,
                f'json_each(:ids) id CROSS JOIN "{stored.name}" t ON t.rowid = id.value WHERE +t.change_id IN {LAYERS}',
                {**self._parameters, "ids": json.dumps(ids.tolist())},
            )
            # The case may have been deleted meanwhile, and a VACUUM, which counts as a new schema, renumbers rows.
            is_renumbered = _schema_version(db) != self._schema and not np.array_equal(
                self._list(db)[1], self._ids
            )
        if is_renumbered or len(found["origin"]) != len(ids):
            raise WorkspaceError(self._file.shown_path, "was rewritten while it was read; open it again")
        return found


def _schema_version(db: Database) -> int:
    return int(db.execute("PRAGMA schema_version").fetchone()[0])
