"""Making a checked case out of the pieces that readers give."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Ints
from workbench.core.cases.case import Case, MemoryCase, Piece
from workbench.core.cases.checks import check_rows, show, to_problems, without_repeats
from workbench.core.cases.market import Market
from workbench.core.cases.packing import Packer, interval_counts
from workbench.core.cases.series import Block, BlockId, Lot, MemorySeries
from workbench.core.clock import FIVE_MINUTES, HOUR, NO_TIME
from workbench.core.problems import InputError, Problem, Severity, refuse_errors
from workbench.core.tables.schema import Column, Fault, Table, columns_of
from workbench.core.tables.sources import Source, Sources, locate, origin_of

# Rows with an `end` are expanded to intervals, so a small file could otherwise ask for any amount of memory.
MOST_SPANNED_INTERVALS = 40_000_000

# Takes a lot of blocks, and joins any that it already holds with the packer's `merge`.
BlockSink = Callable[[Packer, Lot], None]


class Intake:
    """Checks pieces as they come. Dense series go straight to a sink, so that they need not fit in memory."""

    def __init__(
        self,
        market: Market,
        sources: Sources,
        sink: BlockSink,
        on_rows: Callable[[Piece], None] | None = None,
    ) -> None:
        """`on_rows` takes the other tables' sound rows, repeats and all. Without it they are kept in `tables`."""
        self.market, self.sources, self._sink, self._on_rows = market, sources, sink, on_rows
        self.problems: list[Problem] = []
        self.tables: dict[str, pd.DataFrame] = {}
        self._mentions: dict[tuple[str, str], list[pd.DataFrame]] = {}
        self._listed: dict[str, set[str]] = {}
        self._packers: dict[str, Packer] = {}
        self._spanned = self._committed = 0

    def read(self, pieces: Iterable[Piece]) -> None:
        """Take every piece. A reader's own refusal joins the other problems, so that all are reported."""
        frames: dict[str, list[pd.DataFrame]] = {}
        try:
            for piece in pieces:
                table, rows = piece.table, self._checked(piece)
                self._limit_commitments(table, rows)
                if table.is_series and len(rows):
                    self._pack(table, rows)
                elif len(rows) and self._on_rows:
                    self._on_rows(Piece(table, table.frame(columns_of(rows))))
                elif len(rows):
                    frames.setdefault(table.name, []).append(table.frame(columns_of(rows)))
        except InputError as refusal:
            self.problems += refusal.problems
        for name, parts in frames.items():
            self.tables[name] = self.once_each(self.market.table(name), pd.concat(parts, ignore_index=True))
        self.problems += [problem for packer in self._packers.values() for problem in packer.problems]

    def once_each(self, table: Table, rows: pd.DataFrame) -> pd.DataFrame:
        rows, found = without_repeats(table, rows, self.market.clock, self.sources)
        self.problems += found
        return rows

    def _checked(self, piece: Piece) -> pd.DataFrame:
        table = piece.table
        if not table.is_series and table.columns[0].is_text:
            # A resource whose own row is refused is not also reported as unknown everywhere else.
            self._listed.setdefault(table.name, set()).update(piece.rows[table.names[0]].unique())
        for column in table.columns:
            if column.refers_to:
                firsts = piece.rows[[column.name, "origin"]].drop_duplicates(column.name)
                self._mentions.setdefault((table.name, column.name), []).append(
                    firsts.astype({column.name: object})
                )
        rows, found = check_rows(table, piece.rows, self.market.clock, self.sources)
        self.problems += found
        return rows

    def _limit_commitments(self, table: Table, rows: pd.DataFrame) -> None:
        """Settling makes a row of each committed interval: five minutes of RUC, or else an hour."""
        if table.name == "commitments" and "end" in table:
            step = np.where(rows["market"] == "RUC", FIVE_MINUTES, HOUR) if "market" in table else HOUR
            counts = np.where(rows["end"] == NO_TIME, 0, rows["end"] - rows["start"]) // step
            self._committed += int(counts.sum())
            self._check_spans(self._committed, rows, counts.astype(np.int64))

    def _check_spans(self, total: int, rows: pd.DataFrame, counts: Ints) -> None:
        if total > MOST_SPANNED_INTERVALS:
            file, row = locate(self.sources, rows["origin"].iloc[int(np.argmax(counts))])
            message = (
                f"the spans read so far cover more than the limit of {MOST_SPANNED_INTERVALS:,} intervals"
            )
            raise InputError([Problem(Severity.ERROR, message, file, row, "end")])

    def _pack(self, table: Table, rows: pd.DataFrame) -> None:
        if (rows["end"].to_numpy() != NO_TIME).any():
            counts = interval_counts(table, rows)[3]
            self._spanned += int((counts - 1).sum())
            self._check_spans(self._spanned, rows, counts)
        packer = self._packers.setdefault(table.name, Packer(table, self.market.clock, self.sources))
        for lot in packer.pack(rows):
            self._sink(packer, lot)

    def finish(self, case: Case) -> list[Problem]:
        """Check what was read against the whole case it is now part of. Returns the warnings."""
        for (name, column), parts in self._mentions.items():
            table = self.market.table(name)
            mentions = pd.concat(parts, ignore_index=True).drop_duplicates(column)
            also = self._listed.get(table[column].refers_to, set())
            self.problems += unknown_names(case, table, table[column], mentions, also)
        refuse_errors(self.problems)
        self.problems += self.market.check(case, self.market.resources(case))
        refuse_errors(self.problems)
        return self.problems


def unknown_names(
    case: Case, table: Table, column: Column, rows: pd.DataFrame, also: Iterable[str] = ()
) -> list[Problem]:
    """Rows whose value in a column is not listed in the table that the column refers to."""
    listing = case.market.table(column.refers_to)
    known = {"", *also, *case.names(listing.name, listing.names[0])}

    def message(row: Any) -> str:
        name = show(column, getattr(row, column.name), case.market.clock)
        return f"found the unknown {listing.names[0]} {name}; expected one listed in the {listing.name} table"

    if known.issuperset((names := rows[column.name]).unique()):
        return []
    fault = Fault(~names.isin(known).to_numpy(), column.name, message)
    return to_problems(table, rows, [fault], case.sources)


def assemble(
    market: Market, pieces: Iterable[Piece], sources: Sources, warnings: Sequence[Problem] = ()
) -> MemoryCase:
    """A case in memory, or `InputError` with every problem found. `warnings` may grow as pieces are read."""
    held: dict[str, dict[BlockId, Block]] = {}

    def keep(packer: Packer, lot: Lot) -> None:
        kept = held.setdefault(packer.table.name, {})
        for block_id, block in lot.items():
            kept[block_id] = packer.merge(block_id, kept[block_id], block) if block_id in kept else block

    intake = Intake(market, sources, keep)
    intake.read(pieces)
    dense = {name: MemorySeries(market.table(name), market.clock, blocks) for name, blocks in held.items()}
    case = MemoryCase(market, intake.tables, dense, sources)
    case.warnings = [*warnings, *intake.finish(case)]
    return case


def build_case(market: Market, **tables: pd.DataFrame | Sequence[Mapping[str, Any]]) -> MemoryCase:
    """A checked case from typed rows made in code, numbered as if each table were a file of its own."""
    pieces, sources = [], {}
    for number, (name, given) in enumerate(tables.items(), start=1):
        table = market.table(name)
        rows = given if isinstance(given, pd.DataFrame) else table.from_records(given)
        sources[number] = Source(name)
        pieces.append(Piece(table, rows.assign(origin=origin_of(number, np.arange(len(rows)) + 2))))
    return assemble(market, pieces, sources)
