"""A read-only table for any declared result: sort, filter, and copy to Excel."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QLineEdit

from workbench.core.clock import Clock
from workbench.core.tables.display import heading
from workbench.core.tables.schema import Column, Table, columns_of
from workbench.formats.values.cells import cell_text
from workbench.reports.plain_words import BY_THEIR_ROW, PlainWords
from workbench.ui import theme
from workbench.ui.widgets.column_filter import ColumnFilter, cell_words, filtered, is_numeric, search_terms
from workbench.ui.widgets.controls import add_action, filter_field
from workbench.ui.widgets.filter_header import FilterHeader
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.speaking import words_around
from workbench.ui.widgets.spreadsheet import CopyTable
from workbench.ui.widgets.table_model import (
    ALIGNMENT,
    BACKGROUND,
    DISPLAY,
    EDIT,
    LEFT,
    RIGHT,
    TIP,
    Heading,
    Index,
    TableModel,
)
from workbench.ui.widgets.text import tip

Tone = Callable[[Record], str]  # names a row's `theme.tone`, or is blank for none


class ResultModel(TableModel):
    def __init__(self, table: Table, clock: Clock, names: Sequence[str], tone: Tone | None) -> None:
        super().__init__()
        self.filters: dict[str, ColumnFilter] = {}
        self.table, self.clock, self.columns = table, clock, [table[name] for name in names]
        self._tone = tone
        self.words: PlainWords | None = None
        self._values: dict[str, Any] = {}
        self._places = np.zeros(0, dtype=np.int64)
        self._order: tuple[int, bool] | None = None
        self._filter = ""
        # Fitting the columns and each repaint ask for the same cells.
        self._texts: dict[tuple[int, int], str] = {}
        self._tones: dict[int, str] = {}
        self.set_rows(table.frame())

    def set_rows(self, rows: pd.DataFrame) -> None:
        self.all_rows = rows.reset_index(drop=True)
        self.arrange()

    def set_filter(self, text: str) -> None:
        self._filter = text
        self.arrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order == Qt.SortOrder.AscendingOrder) if column >= 0 else None
        self.arrange()

    def arrange(self) -> None:
        rows = filtered(self.all_rows, self.table, self.filters, self.clock)
        for term in search_terms(self._filter):
            found = np.zeros(len(rows), dtype=bool)
            for column in self.columns:
                codes, values = pd.factorize(rows[column.name], use_na_sentinel=False)
                found |= np.array([bool(term.search(self._read(column, v))) for v in values], dtype=bool)[
                    codes
                ]
            rows = rows[found]
        if self._order:
            rows = rows.sort_values(
                self.columns[self._order[0]].name, ascending=self._order[1], kind="stable"
            )
        with self.showing(len(rows), len(self.columns), afresh=True):
            self._values, self._places = columns_of(self.all_rows), rows.index.to_numpy()
            self._texts, self._tones = {}, {}

    def record(self, row: int) -> Record:
        """With every column of the rows given, shown or not."""
        return {name: values[self._places[row]] for name, values in self._values.items()}

    def column_heading(self, place: int) -> Heading:
        column = self.columns[place]
        return heading(column), self.words.text(column.help) if self.words else column.help

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role == ALIGNMENT and section == len(self.columns) - 1 and self.columns[section].is_text:
            return LEFT  # that column stretches, which would leave a centered heading far from its text
        return super().headerData(section, orientation, role)

    def _worded(self, column: Column, value: Any, row: int) -> str | None:
        if self.words is None or not column.is_text:
            return None
        return self.words.cell(column, str(value), self.record(row) if column.name in BY_THEIR_ROW else {})

    def _read(self, column: Column, value: Any) -> str:
        if self.words and column.name in ("charge_type", "charge"):
            return self.words.charge(value)
        return cell_words(column, value, self.clock)

    def _text(self, row: int, place: int, exact: bool = False) -> str:
        column = self.columns[place]
        value = self._values[column.name][self._places[row]]
        text = self._worded(column, value, row)
        if text is not None:
            return text
        return cell_text(column, value, self.clock) if exact else self._read(column, value)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == DISPLAY:
            if (cell := (index.row(), index.column())) not in self._texts:
                self._texts[cell] = self._text(*cell)
            return self._texts[cell]
        if role == ALIGNMENT:
            return RIGHT if is_numeric(self.columns[index.column()]) else None
        if role == BACKGROUND and self._tone:
            if (row := index.row()) not in self._tones:
                self._tones[row] = self._tone(self.record(row))
            return theme.tone(self._tones[row]) if self._tones[row] else None
        if role in (EDIT, TIP):
            text = self._text(index.row(), index.column(), exact=role == EDIT)
            return tip(text) if role == TIP else text
        return None


class ResultView(CopyTable):
    row_chosen = Signal(object)  # the record under the cursor, when the user moves it
    row_activated = Signal(object)  # on Enter or a double click

    def __init__(
        self,
        table: Table,
        clock: Clock,
        names: Sequence[str] | None = None,
        tone: Tone | None = None,
        whole_rows: bool = False,
    ) -> None:
        """`names` picks and orders the columns shown. `whole_rows` is for a list to choose from."""
        super().__init__(table.title)
        self.rows = ResultModel(table, clock, names or table.names, tone)
        if whole_rows:
            self.setSelectionBehavior(CopyTable.SelectionBehavior.SelectRows)
        self.header = FilterHeader(self, self.rows.columns, clock, lambda: self.rows.all_rows)
        self.rows.filters = self.header.filters
        self.header.changed.connect(self.rows.arrange)
        self.setModel(self.rows)
        self.verticalHeader().hide()
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setStretchLastSection(self.rows.columns[-1].is_text)
        self.setSortingEnabled(True)
        add_action(self, "Sort by this column", "Alt+Down", self._sort_by_current)
        self.selectionModel().currentRowChanged.connect(self._on_current)
        self.activated.connect(lambda index: self.row_activated.emit(self.rows.record(index.row())))
        self._quiet = False

    def show_rows(self, rows: pd.DataFrame) -> None:
        self.rows.words = words_around(self)
        self.rows.set_rows(rows)
        self.fit_columns()

    def is_dollars(self, column: int) -> bool:
        return self.rows.columns[column].unit == "$"

    def filter_field(self, name: str = "Filter rows") -> QLineEdit:
        field = filter_field(name)
        field.textChanged.connect(self.rows.set_filter)
        return field

    def hide_column(self, name: str, hidden: bool) -> None:
        self.setColumnHidden([column.name for column in self.rows.columns].index(name), hidden)

    def go_to(self, fits: Callable[[Record], bool]) -> None:
        """Move the cursor to the first row that fits, without a signal."""
        if (
            row := next((row for row in range(self.rows.rowCount()) if fits(self.rows.record(row))), None)
        ) is not None:
            self._quiet = True
            self.selectRow(row)
            self._quiet = False

    def _on_current(self, index: QModelIndex) -> None:
        if index.isValid() and not self._quiet:
            self.row_chosen.emit(self.rows.record(index.row()))

    def _sort_by_current(self) -> None:
        column, header = max(0, self.currentIndex().column()), self.horizontalHeader()
        again = (
            header.sortIndicatorSection() == column
            and header.sortIndicatorOrder() == Qt.SortOrder.AscendingOrder
        )
        self.sortByColumn(column, Qt.SortOrder.DescendingOrder if again else Qt.SortOrder.AscendingOrder)
