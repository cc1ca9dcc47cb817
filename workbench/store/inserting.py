"""Inserting many rows at a time."""

import sqlite3
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any

from sqlite_utils import Database

_MOST_VALUES = 8000


def insert_many(db: Database, opening: str, one_row: str, rows: Iterable[Sequence[Any]]) -> None:
    """`one_row` is the bracket for a row, such as "(?, ?)".

    `executemany` gives up the interpreter at every row, and then waits for it behind any busy thread.
    """
    most = min(_MOST_VALUES, db.conn.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER))
    remaining, at_once = iter(rows), max(1, most // one_row.count("?"))
    while lot := list(islice(remaining, at_once)):
        db.conn.execute(f"{opening} VALUES {', '.join([one_row] * len(lot))}", list(chain.from_iterable(lot)))
