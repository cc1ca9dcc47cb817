"""An editor for any input table, driven by its declaration."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QModelIndex, Qt

from workbench.core.clock import HOUR, NO_TIME
from workbench.core.formulas.explanation import InputRow
from workbench.core.problems import InputError
from workbench.core.tables.display import heading
from workbench.reports.plain_words import plain_words
from workbench.store.editing import Edit
from workbench.ui.page import View
from workbench.ui.session import Session
from workbench.ui.widgets.controls import add_action, button, filter_field
from workbench.ui.widgets.filter_header import FilterHeader
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.row_scope import RowScope
from workbench.ui.widgets.sheet import Line, Sheet, labels_of
from workbench.ui.widgets.sheet_model import SheetModel
from workbench.ui.widgets.span_totals import ask_if_total, in_doubt
from workbench.ui.widgets.spreadsheet import Spreadsheet
from workbench.ui.widgets.text import Banner, OneLine, counted

MOST_PASTED_ROWS = 20_000


class TableEditor(View):
    def __init__(self, session: Session, table: str, everyone: bool = False) -> None:
        """`everyone` begins with all resources' rows shown."""
        super().__init__(session)
        self.markets, self.table = (session.market.name,), session.market.table(table)
        self.sheet = Sheet(self.table, session.market.clock, plain_words(session.market).charge)
        self.model = SheetModel(self.sheet, self._enter, lambda origin: session.case.describe(origin))
        self.objection, self.count = Banner(), OneLine(muted=True)
        self.view = Spreadsheet(self.table.title)
        self.header = FilterHeader(self.view, self.table.columns, self.sheet.clock, lambda: self.sheet.rows)
        self.sheet.column_filters = self.header.filters
        self.header.changed.connect(self._filtered)
        self.view.setModel(self.model)
        self.view.entered.connect(self._enter_by_position)
        self.view.escaped.connect(self._discard)
        self.view.overflowed.connect(lambda text: self.objection.say(text, "error"))
        add_action(self.view, "Delete rows", "Ctrl+-", self.delete_rows)
        add_action(
            self.view,
            "Sort by this column",
            "Alt+Down",
            lambda: self.sort_by(max(0, self.view.currentIndex().column())),
        )
        self.view.selectionModel().currentChanged.connect(self._on_current)
        self.view.horizontalHeader().sectionClicked.connect(self.sort_by)
        self.filter = filter_field("Filter rows")
        self.filter.textChanged.connect(self._filtered)
        self.scope = RowScope(session, self.table, everyone)
        self.scope.changed.connect(self._load)
        self._shown: Any = None
        self._following, self._hour = False, NO_TIME  # the selected hour, when the cursor last went to it
        tools = row(
            self.filter,
            self.scope,
            self.count,
            button("Delete rows", self.delete_rows, "Ctrl+-"),
            grow=self.count,
        )
        self.setLayout(column(tools, self.view, self.objection, margin=4))
        set_main(self, self.view)

    def is_affected(self, resources: set[str] | None) -> bool:
        return resources is None or self.scope.includes(resources)

    def refresh(self) -> None:
        self.scope.list_series()
        self._load()

    def _load(self) -> None:
        shown, self.sheet.defaults = self.scope.place, self.scope.defaults
        same, was_empty = shown == self._shown, not len(self.sheet.rows)
        self._shown = shown
        with self.model.changing():
            self.sheet.load(self.scope.rows(), keep_places=same)
        if not same or was_empty:
            self._fit()
        self._describe()
        if not same or self._hour != self.session.selection.hour:
            self.follow_hour()

    def _fit(self) -> None:
        self.view.fit_columns()
        least = self.fontMetrics().horizontalAdvance("Oct 22, 2023 00:00") + 14
        for place, declared in enumerate(self.table.columns):
            if declared.is_time:
                self.view.setColumnWidth(place, max(least, self.view.columnWidth(place)))

    def _describe(self) -> None:
        total, shown = len(self.sheet.rows), sum(line.stored is not None for line in self.sheet.lines)
        words = f"{shown:,} of {total:,} rows" if shown < total else counted(total, "row")
        self.count.setText(words if total else "No rows yet: type or paste into the + line")
        current = self.sheet.lines[min(max(self.view.currentIndex().row(), 0), len(self.sheet.lines) - 1)]
        line = (
            current if current.faults else next((line for line in self.sheet.lines if line.faults), current)
        )
        wrong = any(self.sheet.is_wrong(line, name) for name in line.faults)
        self.objection.say(self.sheet.objection(line), "error" if wrong else "warning")

    def _enter_by_position(self, cells: Mapping[tuple[int, int], str], verb: str) -> None:
        top = min(at for at, _ in cells)
        if max(at for at, _ in cells) - top >= MOST_PASTED_ROWS:
            self.objection.say(
                f"Nothing was pasted: the limit is {MOST_PASTED_ROWS:,} rows. Import the file instead.",
                "error",
            )
            return
        columns = self.table.columns
        first = [(columns[place], text) for (at, place), text in cells.items() if at == top]
        if len(first) > 1 and all(text in (declared.name, heading(declared)) for declared, text in first):
            cells = {
                (at - 1, place): text for (at, place), text in cells.items() if at > top
            }  # headings came along
        if cells:
            self._enter({(at, columns[place].name): text for (at, place), text in cells.items()}, verb)

    def _enter(self, cells: Mapping[tuple[int, str], str], verb: str) -> None:
        with self.model.changing():
            edit, lines = self.sheet.propose(self.sheet.type(cells))
        if edit is not None:
            names = {name for _, name in cells}
            what = (
                f"{labels_of(self.table, names)} in {self.table.title}"
                if verb == "Edit"
                else self.table.title
            )
            label = (
                f"{verb} {what}"
                if edit.remove is not None and len(edit.remove)
                else f"Add to {self.table.title}"
            )
            if edit.add is not None and len(in_doubt(self.table, edit.add)):
                self._ask_if_total(label, edit, edit.add, lines)
            else:
                self._store(label, edit, lines)
        self._describe()

    def _ask_if_total(self, label: str, edit: Edit, rows: pd.DataFrame, lines: list[Line]) -> None:
        def store(spread: pd.DataFrame) -> None:
            self._store(label, replace(edit, add=spread), lines)
            self._describe()

        def keep_typing() -> None:
            with self.model.changing():
                for line in lines:
                    line.becomes = None
                    line.faults = {
                        self.table.value_names[0]: "enter it again, and say whether it is the total"
                    }
            self._describe()

        ask_if_total(self, self.table, rows, self.sheet.clock, store).rejected.connect(keep_typing)

    def _store(self, label: str, edit: Edit, lines: list[Line]) -> None:
        try:
            self.session.edit(label, edit)
        except InputError as refusal:
            with self.model.changing():
                self.sheet.refuse(lines, refusal)
            return
        if any(line.becomes for line in self.sheet.lines):  # stored, but under another resource
            self._load()
        if edit.add is not None:
            self.scope.turn_to(edit.add)

    def delete_rows(self) -> None:
        lines = [self.sheet.lines[at] for at in self.view.block()[0]]
        with self.model.changing():
            self.sheet.discard(lines)
        if len(rows := self.sheet.stored_rows(lines)):
            try:
                self.session.edit(
                    f"Delete {counted(len(rows), 'row')} of {self.table.title}",
                    Edit(self.table.name, remove=rows),
                )
            except InputError as refusal:
                self.objection.say(f"Not deleted: {refusal.problems[0].message}.", "error")
                return
        self._describe()

    def _discard(self) -> None:
        with self.model.changing():
            self.sheet.discard(self.sheet.lines)
        self._describe()

    def sort_by(self, place: int) -> None:
        name = self.table.columns[place].name
        descending = self.sheet.order == (name, False)
        self.sheet.order = (name, descending)
        header = self.view.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.setSortIndicator(
            place, Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        )
        self._filtered()

    def _filtered(self) -> None:
        self.sheet.filter = self.filter.text()
        with self.model.changing():
            self.sheet.rearrange()
        self.view.scrollToTop()
        self._describe()

    def _on_current(self, index: QModelIndex) -> None:
        self._describe()
        if self._following or not self.view.hasFocus() or not 0 <= index.row() < len(self.sheet.lines):
            return
        self._following = True
        self.session.point_at(self.sheet.record(self.sheet.lines[index.row()]).get("start", NO_TIME))
        self._following = False

    def follow_hour(self) -> None:
        self._hour = self.session.selection.hour
        if "start" not in self.table or self._following:
            return
        hour, start = self.session.selection.hour, self.sheet.rows["start"].to_numpy()
        end = self.sheet.rows["end"].to_numpy() if "end" in self.table else start
        self._go_to((start < hour + HOUR) & ((start >= hour) | (end > hour)))

    def show_input(self, wanted: InputRow) -> None:
        """Put the cursor on an input row; with no origin, on its hour."""
        self.filter.clear()
        self.header.clear_filters()
        rows = self.sheet.rows
        found = (
            rows["origin"].to_numpy() == wanted.origin if wanted.origin else np.ones(len(rows), dtype=bool)
        )
        if wanted.start != NO_TIME and "start" in self.table and (self.table.is_series or not wanted.origin):
            found &= rows["start"].to_numpy() == wanted.start
        self._following = True  # taking the focus moves the cursor to the first row
        self.view.setFocus()
        self._following = False
        if not self._go_to(found):
            self.view.setCurrentIndex(
                self.model.index(len(self.sheet.lines) - 1, int(bool(self.sheet.defaults)))
            )

    def _go_to(self, where: np.ndarray) -> bool:
        at = next(
            (
                at
                for at, line in enumerate(self.sheet.lines)
                if line.stored is not None and where[line.stored]
            ),
            None,
        )
        if at is not None:
            self._following = True
            self.view.setCurrentIndex(self.model.index(at, max(0, self.view.currentIndex().column())))
            self._following = False
            self.view.updateGeometries()  # rows that have just come are not yet in the scroll bar's range
            if (
                not self.view.viewport()
                .rect()
                .contains(self.view.visualRect(self.view.currentIndex()).center())
            ):
                self.view.scrollTo(self.view.currentIndex(), self.view.ScrollHint.PositionAtCenter)
        return at is not None
