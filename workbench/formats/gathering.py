"""Joining small pieces of a dense series."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from workbench.core.case import Piece
from workbench.core.schema import Table

_ENOUGH_ROWS = 400_000


def gathered(pieces: Iterable[Piece]) -> Iterator[Piece]:
    """A file for each five minutes would otherwise have every day's block packed and stored 288 times."""
    held: dict[Table, list[pd.DataFrame]] = {}
    counts: dict[Table, int] = {}
    for piece in pieces:
        table = piece.table
        if not len(piece.rows):
            continue
        if not table.is_series or (len(piece.rows) >= _ENOUGH_ROWS // 2 and not counts.get(table)):
            yield piece
            continue
        held.setdefault(table, []).append(piece.rows)
        counts[table] = counts.get(table, 0) + len(piece.rows)
        if counts[table] >= _ENOUGH_ROWS:
            counts[table] = 0
            yield _joined(table, held.pop(table))
    for table, parts in held.items():
        yield _joined(table, parts)


def _joined(table: Table, parts: list[pd.DataFrame]) -> Piece:
    if len(parts) == 1:
        return Piece(table, parts[0])

    def column(name: str) -> np.ndarray | pd.Categorical:
        if name in table.key:
            return union_categoricals([_categorical(part[name]) for part in parts])
        return np.concatenate([part[name].to_numpy() for part in parts])

    return Piece(table, table.frame({name: column(name) for name in (*table.names, "origin")}))


def _categorical(cells: pd.Series) -> pd.Categorical:
    names = cells.array if isinstance(cells.dtype, pd.CategoricalDtype) else pd.Categorical(cells)
    return (
        names
        if names.categories.dtype == object
        else names.rename_categories(names.categories.astype(object))
    )
