"""Column operations that stand in for loops over intervals."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]


def expand(counts: Ints) -> tuple[Ints, Ints]:
    """One entry per counted item: the index of its owner, and its place within that owner."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts, counts)


def changes(*columns: NDArray[Any]) -> Bools:
    """True at the first row, and wherever any column differs from the row before."""
    changed = np.zeros(len(columns[0]), dtype=bool)
    changed[:1] = True
    for column in columns:
        changed[1:] |= column[1:] != column[:-1]
    return changed


def distinct(values: Ints) -> Ints:
    """Sorted. `np.unique` hashes integers, which takes several times as long where they are nearly in order."""
    in_order = np.sort(values)
    return in_order[changes(in_order)]


def stretches(begins: Bools) -> list[tuple[int, int]]:
    """Each stretch's first row, and the row after its last. `begins` is as `changes` gives it."""
    return list(pairwise([*np.flatnonzero(begins).tolist(), len(begins)]))


def stops(firsts: Ints, length: int) -> Ints:
    """The row after each stretch's last, where consecutive stretches begin at `firsts`."""
    return np.append(firsts[1:], length)[: len(firsts)]


def across(values: NDArray[Any], firsts: Ints, length: int) -> NDArray[Any]:
    """Each stretch's value in every one of its rows. Repeating is several times as fast as indexing."""
    return np.repeat(values, stops(firsts, length) - firsts)


def first_of_stretch(begins: Bools) -> Ints:
    """For each row, the first row of its stretch."""
    return across(firsts := np.flatnonzero(begins), firsts, len(begins))


def rows_between(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """One entry per row from each `first` up to its `stop`: the index of that pair, and the row."""
    owner, place = expand(stop - first)
    return owner, first[owner] + place


def matches(listed: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """Every pair of a place in `wanted` and a place in the sorted `listed` that holds the same value."""
    return rows_between(np.searchsorted(listed, wanted), np.searchsorted(listed, wanted, side="right"))


def sum_stretches(values: Floats, firsts: Ints) -> Floats:
    """Sum consecutive stretches that begin at `firsts`. A missing value makes its sum missing."""
    return np.add.reduceat(values, firsts) if len(firsts) else np.zeros(0)


def take(values: Floats, rows: Ints) -> Floats:
    """`values[rows]`, with row -1 (no such row) giving a missing value."""
    return np.append(values, np.nan)[rows]


def places_in(listed: Iterable[str], names: NDArray[np.object_]) -> Ints:
    """Each name's place in a list; -1 if it has none. Rows of one name mostly lie together, and are sought once."""
    place, firsts = {name: place for place, name in enumerate(listed)}, np.flatnonzero(changes(names))
    return across(np.array([place.get(name, -1) for name in names[firsts]], np.int64), firsts, len(names))


def named(names: Sequence[str], codes: Ints) -> NDArray[np.object_]:
    return np.array(names, dtype=object)[codes]


def tidy(mw: Floats) -> Floats:
    """Without the float noise that would put 110.3 − 10.1 − 0.2 below 100, so that equal MW compare as equal."""
    return np.round(mw, 9) + 0.0


def timeline_key(code: Ints, time: Ints | int) -> Ints:
    """One integer that sorts by a small code (a resource, say) and then by time."""
    return (code << 34) + time
