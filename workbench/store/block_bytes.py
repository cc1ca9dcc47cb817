"""A block of a dense series as the bytes that a workspace holds."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import compress
from zlib import crc32

import numpy as np

from workbench.core.arrays import Floats, Ints, changes
from workbench.core.cases.series import Joined, Lot
from workbench.store.connecting import Damage

_VALUES, _ORIGINS = np.dtype("<f8"), np.dtype("<i8")
_BLANK = np.array([np.nan], _VALUES).tobytes()


def encode(lot: Lot) -> Iterator[tuple[int, int, bytearray, bytearray]]:
    """Each block's intervals, a checksum, its origins, and its columns in turn.

    As bytearrays, which sqlite3 binds without a search for an adapter.
    """
    begin, origins = lot.begin, np.ascontiguousarray(lot.whole.origins, _ORIGINS)
    # Rows of one file are evenly spaced as a rule, and two of them give the rest.
    uneven = np.append(False, changes(np.diff(origins)))
    uneven[begin] = uneven[begin + 1] = False
    kept = np.where(np.logical_or.reduceat(uneven, begin), lot.end, begin + 2)
    values = list(lot.whole.values)
    while len(values) > 1 and np.isnan(values[-1]).all():  # such as the state estimator, which few files have
        values.pop()
    every_origin, columns = origins.data, [np.ascontiguousarray(row, _VALUES).data for row in values]
    for first, stop, last_origin in zip(begin.tolist(), lot.end.tolist(), kept.tolist(), strict=True):
        places, packed = bytearray(every_origin[first:last_origin]), bytearray()
        for column in columns:
            packed += column[first:stop]
        yield stop - first, crc32(packed, crc32(places)), places, packed


def verify(checksums: list[int], places: Sequence[bytes], packed: Sequence[bytes]) -> None:
    """SQLite checks its own structure but not its contents, and a changed byte here would be a wrong price."""
    if list(map(crc32, packed, map(crc32, places))) != checksums:
        raise Damage("a day of stored values fails its checksum")


def decode(lengths: Sequence[int], places: Sequence[bytes], packed: Sequence[bytes]) -> Joined:
    """Many verified blocks, end to end. An interval that was removed keeps its negative origin."""
    return Joined(partial(_column, lengths, packed), partial(_origins, lengths, places))


def padded(packed: bytes, values: int) -> bytes:
    return packed + _BLANK * (values - len(packed) // 8)


def _column(lengths: Sequence[int], packed: Sequence[bytes], column: int) -> Floats:
    """A column past a block's end is blank in it: it was blank throughout, or was declared later."""
    if not column and sum(map(len, packed)) == 8 * sum(lengths):  # each holds that column alone
        return np.frombuffer(b"".join(packed), _VALUES)
    parts = [
        block[8 * intervals * column : 8 * intervals * (column + 1)] or _BLANK * intervals
        for intervals, block in zip(lengths, packed, strict=True)
    ]
    return np.frombuffer(b"".join(parts), _VALUES)


def _origins(intervals: Sequence[int], places: Sequence[bytes]) -> Ints:
    lengths = np.array(intervals, dtype=np.int64)
    first, second = np.frombuffer(b"".join([each[:16] for each in places]), _ORIGINS).reshape(-1, 2).T
    begins, stride = np.cumsum(lengths) - lengths, second - first
    origins = np.repeat(first - begins * stride, lengths)
    origins += np.arange(len(origins)) * np.repeat(stride, lengths)
    if any(uneven := [len(each) > 16 for each in places]):
        origins[np.repeat(uneven, lengths)] = np.frombuffer(b"".join(compress(places, uneven)), _ORIGINS)
    return origins
