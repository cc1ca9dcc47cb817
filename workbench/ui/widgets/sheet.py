"""An input table being edited, without Qt: its rows, their order, and typing that is not stored yet."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.cases.checks import check_rows
from workbench.core.clock import NO_TIME, Clock
from workbench.core.problems import InputError, Severity
from workbench.core.tables.display import code_for, column_label
from workbench.core.tables.schema import Table, columns_of
from workbench.formats.values.cells import cell_text, parse_cell
from workbench.store.editing import Edit
from workbench.store.identity import fingerprints
from workbench.ui.widgets.column_filter import ColumnFilter, cell_words, filtered, search_terms

Record = dict[str, Any]


@dataclass(eq=False)
class Line:
    """A row on screen: a stored row, a new one, or a stored row with typing over it."""

    stored: int | None = None
    typed: dict[str, str] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)  # by column: why the line is not stored
    held: bool = (
        False  # sound in itself, but refused along with others, so it is tried again with the next edit
    )
    becomes: int | None = None  # the fingerprint of the row that it is being stored as


def labels_of(table: Table, names: Iterable[str]) -> str:
    return ", ".join(column_label(table[name]) if name in table else name for name in names)


def parse_row(
    table: Table, base: Mapping[str, Any], typed: Mapping[str, str], clock: Clock
) -> tuple[Record, dict[str, str]]:
    """The record that typing makes of `base`, and a message for each cell that cannot be read."""
    record, faults = dict(base), {}
    for name, text in typed.items():
        try:
            record[name] = parse_cell(table[name], code_for(table[name], text), clock)
        except ValueError as error:
            faults[name] = str(error)
    return record, faults


def row_faults(table: Table, records: Sequence[Record], clock: Clock) -> list[dict[str, str]]:
    """For each record, a message for each cell that fails the table's checks."""
    rows = table.from_records(records).assign(origin=np.arange(len(records)) + 1)
    passed, problems = check_rows(table, rows, clock, {})
    faults: list[dict[str, str]] = [{} for _ in records]
    for problem in problems:
        if problem.severity is Severity.ERROR and problem.origin:
            faults[problem.origin - 1].setdefault(problem.column, problem.message)
    for place in set(range(len(records))) - set(passed["origin"] - 1):
        faults[place] = faults[place] or {table.names[0]: "refused for the same cause as the rows above"}
    return faults


class Sheet:
    """The last line is always blank, for typing a new row into."""

    def __init__(self, table: Table, clock: Clock, charge_words: Callable[[str], str] = str) -> None:
        self.table, self.clock, self._charge_words = table, clock, charge_words
        self.defaults: Record = {}  # what a new row begins with
        self.order: tuple[str, bool] | None = None  # the column sorted by, and whether descending
        self.filter = ""
        self.column_filters: dict[str, ColumnFilter] = {}
        self.lines = [Line()]
        self._adopt(table.frame())

    def _adopt(self, rows: pd.DataFrame) -> None:
        # A dense series is listed by interval. Its `end` stays blank, so that changing a start moves the row.
        self.rows = rows.assign(end=NO_TIME) if self.table.is_series else rows
        self._values = columns_of(self.rows)
        self._prints: list[int] = fingerprints(self.rows, self.table.names).tolist()

    def load(self, rows: pd.DataFrame, keep_places: bool = False) -> None:
        """With `keep_places`, rows stay where they were and keep their typing, as in a spreadsheet."""
        before = [
            (line, line.becomes or (None if line.stored is None else self._prints[line.stored]))
            for line in self.lines[:-1]
        ]
        self._adopt(rows)
        wanted = self._sorted()
        places: dict[int, list[int]] = {}
        for place, fingerprint in enumerate(self._prints):
            places.setdefault(fingerprint, []).append(place)
        lines: list[Line] = []
        for line, known_as in before if keep_places else ():
            if known_as is None:
                lines.append(line)
            elif places.get(known_as):
                place = places[known_as].pop(0)
                lines.append(Line(place) if line.becomes else Line(place, line.typed, line.faults, line.held))
        shown = {line.stored for line in lines}
        arrived = [Line(place) for place in wanted if place not in shown]
        lines += arrived
        if arrived and len(arrived) < len(lines) and not any(line.typed for line in lines):
            rank = {
                place: at for at, place in enumerate(wanted)
            }  # rows that an undo brings back go where they belong
            lines.sort(key=lambda line: rank.get(line.stored or 0, len(rank)))
        self.lines = [*lines, Line()]

    def _sorted(self) -> list[int]:
        identity = list(self.table.key) + ["start"] * self.table.is_series or list(self.table.identity)
        if not self.table.key and "start" in identity:
            identity.sort(key=lambda name: (name != "resource", name != "start"))
        rows = filtered(self.rows.reset_index(drop=True), self.table, self.column_filters, self.clock)
        rows = rows.sort_values(identity, kind="stable")
        if self.order:
            rows = rows.sort_values(self.order[0], ascending=not self.order[1], kind="stable")
        places: list[int] = rows.index.tolist()
        for term in search_terms(self.filter):
            places = [
                p for p in places if any(term.search(self._searched(p, name)) for name in self.table.names)
            ]
        return places

    def rearrange(self) -> None:
        """Apply `order` and `filter`. Lines with typing stay, at the end if they are filtered out or new."""
        typed = {line.stored: line for line in self.lines if line.typed and line.stored is not None}
        drafts = [line for line in self.lines if line.typed and line.stored is None]
        self.lines = [
            *(typed.pop(place, Line(place)) for place in self._sorted()),
            *typed.values(),
            *drafts,
            Line(),
        ]

    def _searched(self, place: int, name: str) -> str:
        value = self._values[name][place]
        return f"{cell_text(self.table[name], value, self.clock)} {self._words(name, value)}"

    def _words(self, name: str, value: Any) -> str:
        if name == "charge_type":
            return self._charge_words(value)
        return cell_words(self.table[name], value, self.clock)

    def record(self, line: Line) -> Record:
        if line.stored is None:
            return dict(self.defaults)
        return {name: values[line.stored] for name, values in self._values.items()}

    def origin(self, line: Line) -> int:
        return 0 if line.stored is None else int(self._values["origin"][line.stored])

    def text(self, line: Line, name: str, for_reading: bool = False) -> str:
        """For editing and copying it is exact; for reading it has separators."""
        if name in line.typed:
            return line.typed[name]
        column = self.table[name]
        value = (
            self.defaults.get(name, column.blank) if line.stored is None else self._values[name][line.stored]
        )
        return self._words(name, value) if for_reading else cell_text(column, value, self.clock)

    def type(self, cells: Mapping[tuple[int, str], str]) -> list[Line]:
        """Put text in cells, by line number and column. Lines are added as needed. Returns those changed."""
        self.lines += [Line() for _ in range(max(at for at, _ in cells) + 1 - len(self.lines))]
        touched: dict[Line, None] = {}
        for (at, name), text in cells.items():
            line = self.lines[at]
            if text != self.text(line, name) or name in line.faults:
                line.typed[name] = text
                touched[line] = None
        self._tidy()
        return list(touched)

    def _tidy(self) -> None:
        self.lines = [*(line for line in self.lines if line.stored is not None or line.typed), Line()]

    def propose(self, touched: Sequence[Line]) -> tuple[Edit | None, list[Line]]:
        """Check the lines. Returns the edit that stores the sound ones, and those lines."""
        records: dict[Line, Record] = {}
        for line in dict.fromkeys([*touched, *(line for line in self.lines if line.held)]):
            record, line.faults = parse_row(self.table, self.record(line), line.typed, self.clock)
            line.held = False
            values = self.table.value_names
            if (
                self.table.is_series
                and line.stored is None
                and not any(line.typed.get(name) for name in values)
            ):
                # Stored without its value, a span would become many blank rows, each to be filled in.
                line.faults[values[0]] = "found a blank; expected a value"
            if not line.faults:
                records[line] = record
        for line, faults in zip(
            list(records), row_faults(self.table, list(records.values()), self.clock), strict=True
        ):
            line.faults = faults
        if not (sound := [line for line in records if not line.faults]):
            return None, []
        add = self.table.from_records([records[line] for line in sound])
        for line, fingerprint in zip(sound, fingerprints(add, self.table.names).tolist(), strict=True):
            line.becomes = fingerprint
        return Edit(self.table.name, add, self.stored_rows(sound)), sound

    def refuse(self, lines: Sequence[Line], refusal: InputError) -> None:
        problem = refusal.problems[0]
        for line in lines:
            column = (
                problem.column
                if problem.table == self.table.name and problem.column in line.typed
                else next(reversed(line.typed))
            )
            line.faults, line.held, line.becomes = (
                {column: str(problem) if problem.file else problem.message},
                True,
                None,
            )

    def stored_rows(self, lines: Sequence[Line]) -> pd.DataFrame:
        return self.rows.iloc[[line.stored for line in lines if line.stored is not None]]

    def discard(self, lines: Sequence[Line]) -> None:
        """Drop the typing that could not be stored."""
        for line in lines:
            line.typed, line.faults, line.held = {}, {}, False
        self._tidy()

    def is_wrong(self, line: Line, name: str) -> bool:
        """A cell that a new row merely has yet to be given is not wrong."""
        return name in line.faults and (line.stored is not None or bool(self.text(line, name)))

    def objection(self, line: Line) -> str:
        wrong = [
            f"{labels_of(self.table, [name])}: {text}"
            for name, text in line.faults.items()
            if self.is_wrong(line, name)
        ]
        if wrong or not line.faults:
            return f"Not stored. {'; '.join(wrong)}. Esc discards the typing." if wrong else ""
        return f"Not stored yet. It still needs {labels_of(self.table, line.faults)}."
