"""Dense series in the workspace: a row for each series, day and change, holding a packed array."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from json.encoder import encode_basestring_ascii

import numpy as np
from numpy.typing import NDArray
from sqlite_utils import Database

from workbench.core.arrays import Bools, Ints, changes, distinct, matches
from workbench.core.cases.series import Block, BlockId, Joined, Key, Lot, Series, coded
from workbench.core.clock import Clock
from workbench.core.tables.schema import Table
from workbench.store.block_bytes import decode, encode, verify
from workbench.store.file import WorkspaceFile
from workbench.store.format import LAYERS, series_name
from workbench.store.inserting import insert_many

_DAY_BITS = 16
_MOST_KEPT = 12_000  # blocks of one table: both markets' prices for a batch
# Numbers go in pairs, since each value that sqlite3 hands over costs more than finding it.
_FETCHED = "(slot.key << 31) + change_id, (crc << 31) + intervals, origins, packed"


def key_text(key: Key) -> str:
    """As `json.dumps` writes it, in a fifth of the time."""
    return f"[{', '.join(map(encode_basestring_ascii, key))}]"


def overlay(under: Block, over: Block) -> Block:
    covered = over.origins != 0
    return Block(np.where(covered, over.values, under.values), np.where(covered, over.origins, under.origins))


def _among(values: Ints, in_order: Ints) -> Bools:
    return in_order.searchsorted(values) != in_order.searchsorted(values, "right")


@dataclass(frozen=True)
class Fetched:
    """Stored blocks of one version that have been read and checked, in order. A slot stands for a series and a day."""

    sought: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    # Each block's slot, change and length.
    heads: Ints = field(default_factory=lambda: np.zeros((0, 3), dtype=np.int64))
    # Each one's origins and values, as they are stored.
    contents: NDArray[np.object_] = field(default_factory=lambda: np.zeros((2, 0), dtype=object))

    ids: dict[Key, int] = field(default_factory=dict)  # of the series looked up so far; none is ever deleted

    def serves(self, slots: Ints) -> bool:
        """Work moves on from one lot of resources to the next, and so does what is kept."""
        if not len(self.sought) or len(self.sought) > _MOST_KEPT:
            return False
        return bool(_among(slots >> _DAY_BITS, self.sought >> _DAY_BITS).any())

    def adding(self, slots: Ints, found: Sequence[tuple[int, int, bytes, bytes]]) -> "Fetched":
        """`found` are rows of `_FETCHED`."""
        *paired, origins, packed = zip(*found, strict=True) if found else ((),) * 4
        (place, checksum), (change, length) = np.divmod(np.array(paired, dtype=np.int64), 1 << 31)
        verify(checksum.tolist(), origins, packed)
        heads = np.concatenate([self.heads, np.column_stack([slots[place], change, length])])
        contents = np.hstack([self.contents, [np.fromiter(each, object) for each in (origins, packed)]])
        order = np.lexsort((heads[:, 1], heads[:, 0]))
        return Fetched(
            np.sort(np.concatenate([self.sought, slots])), heads[order], contents[:, order], self.ids
        )

    def layers_of(self, slots: Ints) -> tuple[Ints, Ints, Joined]:
        """Of some sorted slots, from the lowest layer up: each one's place among those, its length, and them all."""
        owner, rows = matches(self.heads[:, 0], slots)
        length = self.heads[rows, 2]
        return owner, length, decode(length.tolist(), *self.contents[:, rows].tolist())


class BlockTable:
    """In a stored block a negative origin marks an interval that the change removed."""

    def __init__(self, db: Database, market: str, table: Table, fetched: Fetched | None = None) -> None:
        """`fetched` is for reading one version only. It spares reading those blocks again, and is kept up."""
        self.fetched = fetched
        self._db, self._columns, self.name = db, len(table.value_names), series_name(market, table)

    def _ids(self, keys: Sequence[Key], code: Ints, create: bool = False) -> Ints:
        """The id of each series `keys[code[i]]`; -1 for one that is not stored."""
        used, key = np.unique(code, return_inverse=True)
        wanted, ids = [keys[c] for c in used.tolist()], self.fetched.ids if self.fetched else {}
        if unknown := [each for each in wanted if each not in ids]:
            texts = json.dumps([key_text(each) for each in unknown])
            if create:
                sql = "INSERT OR IGNORE INTO series (table_name, key) SELECT ?, value FROM json_each(?)"
                self._db.execute(sql, [self.name, texts])
            sql = """SELECT IFNULL((SELECT id FROM series WHERE table_name = ? AND series.key = wanted.value), -1)
                FROM json_each(?) wanted ORDER BY wanted.key"""
            ids.update(
                zip(unknown, [row[0] for row in self._db.execute(sql, [self.name, texts])], strict=True)
            )
        return np.array([ids[each] for each in wanted], dtype=np.int64)[key]

    def joined(
        self, keys: Sequence[Key], code: Ints, day: Ints, layers: str, parameters: Mapping[str, int]
    ) -> tuple[Joined, Ints, Ints]:
        """As `Series.joined`, with each block's length, as the changes in the SQL list `layers` leave them."""
        slots, slot = np.unique((self._ids(keys, code) << _DAY_BITS) + day, return_inverse=True)
        fetched = self.fetched or Fetched()
        fetched = fetched if fetched.serves(slots) else Fetched(ids=fetched.ids)
        if len(unread := slots[~_among(slots, fetched.sought)]):
            sql = f"""SELECT {_FETCHED} FROM json_each(:slots) slot CROSS JOIN blocks
                ON series_id = slot.value >> {_DAY_BITS} AND day = slot.value & {(1 << _DAY_BITS) - 1}
                WHERE +change_id IN {layers}"""
            found = self._db.execute(sql, {**parameters, "slots": json.dumps(unread.tolist())}).fetchall()
            fetched = fetched.adding(unread, found)
        if self.fetched:
            self.fetched = fetched
        owner, length, whole = fetched.layers_of(slots)
        first = np.cumsum(length) - length
        if len(later := np.flatnonzero(~changes(owner))):
            values, origins = layered = whole.unpacked(self._columns)
            whole = Joined.of(layered)
            # Each layer takes in the one under it, so that the last of a block's layers holds the result.
            for layer in later.tolist():
                under, over = (slice(first[n], first[n] + length[n]) for n in (layer - 1, layer))
                values[:, over], origins[over] = overlay(
                    Block(values[:, under], origins[under]), Block(values[:, over], origins[over])
                )
        last = np.roll(changes(owner), -1)
        begins, lengths = np.full(len(slots), -1), np.zeros(len(slots), dtype=np.int64)
        begins[owner[last]], lengths[owner[last]] = first[last], length[last]
        return Joined(whole.column, lambda: np.maximum(whole.origins(), 0)), begins[slot], lengths[slot]

    def read(
        self, wanted: Sequence[BlockId], layers: str, parameters: Mapping[str, int]
    ) -> dict[BlockId, Block]:
        """Those of the wanted blocks that exist."""
        if not wanted:
            return {}
        joined, begins, lengths = self.joined(*coded(wanted), layers, parameters)
        values, origins = joined.unpacked(self._columns)
        spans = zip(wanted, begins.tolist(), (begins + lengths).tolist(), strict=True)
        return {block: Block(values[:, a:b], origins[a:b]) for block, a, b in spans if a >= 0}

    def write(self, change: int, lot: Lot) -> None:
        blocks = zip(
            self._ids(lot.keys, lot.code, create=True).tolist(), lot.day.tolist(), encode(lot), strict=True
        )
        insert_many(
            self._db,
            "INSERT OR REPLACE INTO blocks (change_id, series_id, day, intervals, crc, origins, packed)",
            f"({change:d}, ?, ?, ?, ?, ?, ?)",
            ((series, day, *stored) for series, day, stored in blocks),
        )


class StoredSeries(Series):
    """`keys` and `days` may list a block whose every value was since removed."""

    def __init__(
        self,
        file: WorkspaceFile,
        market: str,
        table: Table,
        clock: Clock,
        at: Mapping[str, int],
        kept: dict[str, Fetched],
    ) -> None:
        """`kept` holds the blocks that were last read of each of the version's tables."""
        super().__init__(table, clock)
        self._kept = kept
        self._file, self._market, self._at = file, market, dict(at)
        self._name = series_name(market, table)

    def keys(self) -> list[Key]:
        sql = f"""SELECT key FROM series WHERE table_name = :table
            AND EXISTS (SELECT 1 FROM blocks WHERE series_id = series.id AND +change_id IN {LAYERS})"""
        with self._file.reading() as db:
            return sorted(
                tuple(json.loads(row[0])) for row in db.execute(sql, {**self._at, "table": self._name})
            )

    def has_any(self) -> bool:
        sql = f"""SELECT 1 FROM series WHERE table_name = :table
            AND EXISTS (SELECT 1 FROM blocks WHERE series_id = series.id AND +change_id IN {LAYERS}) LIMIT 1"""
        with self._file.reading() as db:
            return db.execute(sql, {**self._at, "table": self._name}).fetchone() is not None

    def days(self, key: Key) -> list[int]:
        return self.days_of([key])[1].tolist()

    def days_of(self, keys: Sequence[Key]) -> tuple[Ints, Ints]:
        # As one text, since each value that sqlite3 hands over costs more than finding it.
        sql = f"""SELECT IFNULL(group_concat((wanted.key << {_DAY_BITS}) + day), '') FROM json_each(:keys) wanted
            CROSS JOIN series ON table_name = :table AND series.key = wanted.value
            CROSS JOIN blocks ON series_id = series.id WHERE +change_id IN {LAYERS}"""
        named = {**self._at, "table": self._name, "keys": json.dumps([key_text(key) for key in keys])}
        with self._file.reading() as db:
            found = distinct(np.fromstring(db.execute(sql, named).fetchone()[0], np.int64, sep=","))
        return found >> _DAY_BITS, found & ((1 << _DAY_BITS) - 1)

    def last_days(self) -> dict[Key, int]:
        sql = f"""SELECT key, (SELECT day FROM blocks WHERE series_id = series.id AND +change_id IN {LAYERS}
            ORDER BY day DESC LIMIT 1) FROM series WHERE table_name = :table"""
        with self._file.reading() as db:
            found = db.execute(sql, {**self._at, "table": self._name}).fetchall()
        return {tuple(json.loads(key)): day for key, day in found if day is not None}

    def blocks(self, wanted: Sequence[BlockId]) -> Mapping[BlockId, Block]:
        with self._file.reading() as db:
            return BlockTable(db, self._market, self.table).read(wanted, LAYERS, self._at)

    def joined(self, keys: Sequence[Key], code: Ints, day: Ints) -> tuple[Joined, Ints]:
        with self._file.reading() as db:
            kept = {} if db.conn.in_transaction else self._kept  # a change is still being written
            stored = BlockTable(db, self._market, self.table, kept.get(self.table.name, Fetched()))
            held, begins, _ = stored.joined(keys, code, day, LAYERS, self._at)
        kept[self.table.name] = stored.fetched or Fetched()
        return held, begins
