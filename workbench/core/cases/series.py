"""Dense series (prices, meter, awards), packed as one block per series and Operating Day."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.core.arrays import Bools, Floats, Ints, changes
from workbench.core.clock import FIRST_DAY, LAST_DAY, Clock
from workbench.core.lazy import lazy
from workbench.core.tables.schema import Table

Key = tuple[str, ...]
BlockId = tuple[Key, int]  # a series and an Operating Day


class Block(NamedTuple):
    values: Floats  # value columns × the day's intervals
    origins: Ints  # 0 where no row covers the interval


@dataclass(frozen=True)
class Lot:
    """Distinct blocks end to end, so that thousands can be handled as a few arrays."""

    keys: Sequence[Key]
    code: Ints  # by block: its series in `keys`, its day, and where it ends in `whole`
    day: Ints
    end: Ints
    whole: Block

    @classmethod
    def of(cls, blocks: Mapping[BlockId, Block]) -> "Lot":
        """Of at least one block."""
        keys, code, day = coded(blocks)
        end = np.cumsum([len(block.origins) for block in blocks.values()])
        return cls(keys, code, day, end, _end_to_end(blocks.values()))

    @property
    def begin(self) -> Ints:
        return np.append(0, self.end[:-1])

    def items(self, chosen: Bools | slice = slice(None)) -> Iterator[tuple[BlockId, Block]]:
        """Each block is a view of `whole`."""
        values, origins = self.whole
        fields = (field[chosen].tolist() for field in (self.code, self.day, self.begin, self.end))
        for code, day, begin, end in zip(*fields, strict=True):
            yield (self.keys[code], day), Block(values[:, begin:end], origins[begin:end])


def coded(blocks: Iterable[BlockId]) -> tuple[list[Key], Ints, Ints]:
    """The distinct series of some blocks; and by block, its place among those, and its day."""
    codes: dict[Key, int] = {}
    pairs = np.array([(codes.setdefault(key, len(codes)), day) for key, day in blocks], dtype=np.int64)
    code, day = pairs.reshape(-1, 2).T
    return list(codes), code, day


def _end_to_end(blocks: Iterable[Block]) -> Block:
    values, origins = (np.concatenate(arrays, axis=-1) for arrays in zip(*blocks, strict=True))
    return Block(values, origins)


class Joined(NamedTuple):
    """Blocks end to end. Most lookups want one column and no origins, so each is unpacked when it is asked for."""

    column: Callable[[int], Floats]
    origins: Callable[[], Ints]

    @classmethod
    def of(cls, whole: Block) -> "Joined":
        return cls(whole.values.__getitem__, lambda: whole.origins)

    def unpacked(self, columns: int) -> Block:
        return Block(np.array([self.column(place) for place in range(columns)]), self.origins())


@dataclass(frozen=True)
class Found:
    """What a series holds at the times asked for: NaN, and origin 0, where it holds nothing."""

    names: Sequence[str]
    held: Joined
    place: Ints | None  # of each time, in `held`; -1 where its block is absent. None where they are all of it
    has_gaps: bool

    def _at_places(self, held: NDArray[Any], blank: float) -> NDArray[Any]:
        if self.place is None:
            return held
        return (np.append(held, blank) if self.has_gaps else held).take(self.place)

    def __getitem__(self, column: str) -> Floats:
        return self._at_places(self.held.column(self.names.index(column)), np.nan)

    @lazy
    def origins(self) -> Ints:
        return self._at_places(self.held.origins(), 0)


def _nothing(table: Table) -> Block:
    return Block(np.empty((len(table.value_names), 0)), np.empty(0, np.int64))


class Series(ABC):
    """Every series of one table."""

    def __init__(self, table: Table, clock: Clock) -> None:
        assert table.step is not None
        self.table, self.clock, self.step = table, clock, table.step

    @abstractmethod
    def keys(self) -> list[Key]:
        """Sorted."""

    @abstractmethod
    def days(self, key: Key) -> list[int]:
        """Sorted."""

    @abstractmethod
    def blocks(self, wanted: Sequence[BlockId]) -> Mapping[BlockId, Block]:
        """Those of the wanted blocks that exist."""

    def days_of(self, keys: Sequence[Key]) -> tuple[Ints, Ints]:
        """Every block of some series, in order: its place among those, and its day."""
        found = [(place, day) for place, key in enumerate(keys) for day in self.days(key)]
        place, day = np.array(found, dtype=np.int64).reshape(-1, 2).T
        return place, day

    def last_days(self) -> dict[Key, int]:
        return {key: self.days(key)[-1] for key in self.keys()}

    def joined(self, keys: Sequence[Key], code: Ints, day: Ints) -> tuple[Joined, Ints]:
        """The blocks `(keys[code[i]], day[i])` end to end, and where each begins; -1 for one that is absent."""
        wanted = [(keys[c], d) for c, d in zip(code.tolist(), day.tolist(), strict=True)]
        held = self.blocks(list(dict.fromkeys(wanted)))
        parts = [_nothing(self.table), *held.values()]
        begins = dict(zip(held, accumulate(len(block.origins) for block in parts), strict=False))
        return Joined.of(_end_to_end(parts)), np.array(
            [begins.get(block, -1) for block in wanted], dtype=np.int64
        )

    def at(self, keys: Sequence[Key], code: Ints, time: Ints, day: Ints | None = None) -> Found:
        """For each i, the interval of series `keys[code[i]]` that holds `time[i]`, whose `day` may be known."""
        if not len(time):
            return Found(self.table.value_names, Joined.of(_nothing(self.table)), time, False)
        day = self.clock.day_of(time) if day is None else day
        # Times come in stretches within one block, so blocks are sought per stretch and not per interval.
        firsts = np.flatnonzero(changes(code, day))
        code, day, lengths = code[firsts], day[firsts], np.diff(firsts, append=len(time))
        held, begins = self.joined(keys, code, day)
        used, key = np.unique(code, return_inverse=True)
        step = np.array([self.step(keys[c]) for c in used.tolist()], dtype=np.int64)[key]
        place = time - np.repeat(self.clock.day_start(day) - begins * step, lengths)
        place //= step[0] if len(step) and (step == step[0]).all() else np.repeat(step, lengths)
        if has_gaps := bool((begins < 0).any()):
            place[np.repeat(begins < 0, lengths)] = -1
        return Found(self.table.value_names, held, place, has_gaps)

    def throughout(self, keys: Sequence[Key], code: Ints, day: Ints, counts: Ints) -> Found:
        """As `at`, for each of the `counts[i]` intervals of each block in turn."""
        held, begins = self.joined(keys, code, day)
        before, names = np.cumsum(counts) - counts, self.table.value_names
        if (begins == before).all():
            return Found(names, held, None, False)
        place = np.repeat(begins - before, counts) + np.arange(counts.sum())
        if has_gaps := bool((begins < 0).any()):
            place[np.repeat(begins < 0, counts)] = -1
        return Found(names, held, place, has_gaps)

    def of(self, key: Key, time: Ints) -> Found:
        return self.at([key], np.zeros(len(time), dtype=np.int64), time)

    def rows(
        self, keys: Iterable[Key] | None = None, first_day: int = FIRST_DAY, last_day: int = LAST_DAY
    ) -> pd.DataFrame:
        """A row per interval, by series and time."""
        keys = self.keys() if keys is None else keys
        wanted = [(key, day) for key in keys for day in self.days(key) if first_day <= day <= last_day]
        held = self.blocks(wanted)
        return unpack(self.table, self.clock, {block: held[block] for block in wanted if block in held})


class MemorySeries(Series):
    def __init__(self, table: Table, clock: Clock, blocks: Mapping[BlockId, Block]) -> None:
        super().__init__(table, clock)
        self._blocks = blocks
        self._days: dict[Key, list[int]] = {}
        for key, day in sorted(blocks):
            self._days.setdefault(key, []).append(day)

    def keys(self) -> list[Key]:
        return list(self._days)

    def days(self, key: Key) -> list[int]:
        return self._days.get(key, [])

    def blocks(self, wanted: Sequence[BlockId]) -> Mapping[BlockId, Block]:
        return {block: self._blocks[block] for block in wanted if block in self._blocks}


def unpack(table: Table, clock: Clock, blocks: Mapping[BlockId, Block]) -> pd.DataFrame:
    """The blocks as rows of their table, one per interval."""
    if not blocks:
        return table.frame()
    assert table.step is not None
    lengths = np.array([len(block.origins) for block in blocks.values()])
    origins = np.concatenate([block.origins for block in blocks.values()])
    kept = np.flatnonzero(origins)
    owner = np.repeat(np.arange(len(blocks)), lengths)[kept]
    step = np.array([table.step(key) for key, _ in blocks])[owner]
    slot = kept - (np.cumsum(lengths) - lengths)[owner]
    start = clock.day_start(np.array([day for _, day in blocks]))[owner] + slot * step
    values = np.concatenate([block.values for block in blocks.values()], axis=1)[:, kept]
    names = {
        name: np.array([key[place] for key, _ in blocks], dtype=object)[owner]
        for place, name in enumerate(table.key)
    }
    times = {"start": start, "end": start + step, "origin": origins[kept]}
    return table.frame(names | times | dict(zip(table.value_names, values, strict=True)))
