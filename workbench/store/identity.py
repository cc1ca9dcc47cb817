"""Matching rows between two versions of a table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.core.tables.schema import columns_of

_ODD, _HALF = np.uint64(0xD6E8FEB86659FD93), np.uint64(32)
_CELLS_AT_ONCE = 20_000  # an edit's few rows take all their columns in one step


def fingerprints(rows: pd.DataFrame, columns: Sequence[str]) -> NDArray[np.uint64]:
    """One 64-bit number for each row, equal where the rows agree in those columns. Never to be stored."""
    total = np.zeros(len(rows), dtype=np.uint64)
    if not len(rows):
        return total
    held, at_once = columns_of(rows), max(1, _CELLS_AT_ONCE // len(rows))
    for first in range(0, len(columns), at_once):
        lot = [held[name] for name in columns[first : first + at_once]]
        mixed, is_float = np.array(list(map(_bits, lot))), np.array([each.dtype.kind == "f" for each in lot])
        numbers = mixed[is_float].view(np.float64)
        mixed[is_float] = np.where(np.isnan(numbers), np.nan, numbers + 0.0).view(
            np.uint64
        )  # equal in bits too
        mixed ^= _mixed(np.arange(first + 1, first + len(lot) + 1, dtype=np.uint64))[:, None]
        total += _mixed(mixed).sum(axis=0)
    return _mixed(total)


def _mixed(bits: NDArray[np.uint64]) -> NDArray[np.uint64]:
    for _ in range(2):
        bits ^= bits >> _HALF
        bits *= _ODD
    bits ^= bits >> _HALF
    return bits


def _bits(values: NDArray[Any]) -> NDArray[np.uint64]:
    if values.dtype.kind == "O":
        values = np.fromiter(map(hash, values), np.int64, len(values))
    return values.view(np.uint64)


def group_contents(rows: pd.DataFrame, identity: Sequence[str], columns: Sequence[str]) -> pd.Series:
    """For each identity's fingerprint, a fingerprint of all its rows, whatever their order."""
    return pd.Series(fingerprints(rows, columns)).groupby(fingerprints(rows, identity)).sum()
