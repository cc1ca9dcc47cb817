"""Table views with a spreadsheet's habits."""

from collections.abc import Callable
from functools import lru_cache
from itertools import count

from PySide6.QtCore import QItemSelection, Qt, QTimer, Signal
from PySide6.QtGui import QFont, QHideEvent, QKeyEvent, QKeySequence, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QCompleter,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from workbench.formats.clipboard import block_text, parse_block
from workbench.ui.widgets.controls import add_action, named, trigger_action
from workbench.ui.widgets.plain_cells import paint_plain_cells
from workbench.ui.widgets.selection_sum import MOST_CELLS, SelectionSum, summary
from workbench.ui.widgets.table_model import CHOICES, DISPLAY, EDIT, Index, TableModel

_ROWS_MEASURED, _MOST_MEASURED = 12, 2048
_SUM_AFTER_MS = 60  # so that a drag is summed once
_WIDEST_IN_CHARACTERS = 70


class CopyTable(QTableView):
    """Its selection can be copied to Excel. Tab leaves it, so that the keyboard is never trapped."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._measuring: tuple[QFont, Callable[[str], int]] | None = None
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)

        self.verticalHeader().setMinimumSectionSize(8)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setHighlightSections(False)
        add_action(self, "Copy", QKeySequence.StandardKey.Copy, self.copy)
        add_action(self, "Copy with headings", "Ctrl+Shift+C", lambda: self.copy(headings=True))
        self._summing = QTimer(self, singleShot=True, interval=_SUM_AFTER_MS)
        self._summing.timeout.connect(self._sum_up)

    def stretch_columns(self, narrowest: str = "") -> None:
        """They share the width, but each keeps room for that text."""
        if isinstance(model := self.model(), TableModel):
            model.is_stretched = True
        if narrowest:
            self.horizontalHeader().setMinimumSectionSize(self.fontMetrics().horizontalAdvance(narrowest) + 8)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not trigger_action(self, event):
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        model = self.model()
        if not (isinstance(model, TableModel) and not model.has_check_boxes and self._is_plain()):
            super().paintEvent(event)
        elif not (rest := paint_plain_cells(self, model, event.rect(), self._measure())).isEmpty():
            super().paintEvent(QPaintEvent(rest))

    def _measure(self) -> Callable[[str], int]:
        """Measuring a text takes as long as drawing it, and an edit leaves most cells as they were."""
        if self._measuring is None or self._measuring[0] != self.font():
            self._measuring = self.font(), lru_cache(_MOST_MEASURED)(self.fontMetrics().horizontalAdvance)
        return self._measuring[1]

    def _is_plain(self) -> bool:
        """Whether Qt would paint each cell as one line of text."""
        return (
            self.isEnabled()
            and not self.wordWrap()
            and type(self.itemDelegate()) in (QStyledItemDelegate, _CellDelegate)
            and not any(map(self.itemDelegateForColumn, range(self.model().columnCount())))
        )

    def block(self) -> tuple[list[int], list[int]]:
        """The selected rows and visible columns."""
        ranges = list(self.selectionModel().selection())  # type: ignore[call-overload]
        rows = {row for part in ranges for row in range(part.top(), part.bottom() + 1)}
        columns = {column for part in ranges for column in range(part.left(), part.right() + 1)}
        if not rows and self.currentIndex().isValid():
            rows, columns = {self.currentIndex().row()}, {self.currentIndex().column()}
        rows = {row for row in rows if not self.isRowHidden(row)}
        return sorted(rows), sorted(column for column in columns if not self.isColumnHidden(column))

    def is_dollars(self, column: int) -> bool:
        return "($)" in str(self.model().headerData(column, Qt.Orientation.Horizontal))

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if self.hasFocus():
            self._summing.start()

    def hideEvent(self, event: QHideEvent) -> None:
        if (shown := SelectionSum.around(self)) is not None:
            shown.clear()
        super().hideEvent(event)

    def _sum_up(self) -> None:
        """Of a list of whole rows, the current column is summed."""
        if (shown := SelectionSum.around(self)) is None:
            return
        is_by_rows = self.selectionBehavior() == QTableView.SelectionBehavior.SelectRows
        blocks = [
            (
                range(part.top(), part.bottom() + 1),
                [self.currentIndex().column()] if is_by_rows else range(part.left(), part.right() + 1),
            )
            for part in self.selectionModel().selection()  # type: ignore[attr-defined]
        ]
        if (size := sum(len(rows) * len(columns) for rows, columns in blocks)) > MOST_CELLS:
            shown.setText(f"{size:,} cells: too many to sum")
            return
        cells = {
            (row, column)
            for rows, columns in blocks
            for column in columns
            if not self.isColumnHidden(column)
            for row in rows
            if not self.isRowHidden(row)
        }
        are_dollars = all(map(self.is_dollars, {column for _, column in cells}))
        shown.setText(summary([self.exact(*cell) for cell in cells], are_dollars) if len(cells) > 1 else "")

    def exact(self, row: int, column: int) -> str:
        index = self.model().index(row, column)
        text = index.data(EDIT)
        return str((index.data() or "") if text is None else text)

    def copy(self, headings: bool = False) -> None:
        rows, columns = self.block()
        head = [
            [str(self.model().headerData(column, Qt.Orientation.Horizontal)) for column in columns]
        ] * headings
        QApplication.clipboard().setText(
            block_text([*head, *([self.exact(row, column) for column in columns] for row in rows)])
        )

    def fit_columns(self) -> None:
        """From the headings and the first and last rows. Qt's own way asks for every role of every cell."""
        model, metrics, width_of = self.model(), self.fontMetrics(), self._measure()
        length, widest = model.rowCount(), metrics.averageCharWidth() * _WIDEST_IN_CHARACTERS
        rows = sorted({*range(min(length, _ROWS_MEASURED)), *range(max(0, length - 2), length)})
        for column in range(model.columnCount()):
            title = max(
                str(model.headerData(column, Qt.Orientation.Horizontal, DISPLAY)).split("\n"), key=width_of
            )
            cells = [str(model.data(model.createIndex(row, column), DISPLAY) or "") for row in rows]
            needed = max([width_of(title) + 10, *map(width_of, cells)])
            self.setColumnWidth(column, min(needed + 14, widest))


class _CellDelegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = named(
            QLineEdit(parent), str(index.model().headerData(index.column(), Qt.Orientation.Horizontal))
        )
        editor.setFrame(False)
        if choices := index.data(CHOICES):
            completer = QCompleter(choices, editor)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
            editor.setCompleter(completer)
        return editor


class Spreadsheet(CopyTable):
    """Editable: type over a cell, paste a block, fill down, clear. Enter moves down and Tab across.

    From the end of a row that was just typed in, Tab goes on to the next row. From any other, it leaves the table.
    """

    entered = Signal(object, str)  # {(row, column): text}, and a verb for the undo step
    escaped = Signal()
    overflowed = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setItemDelegate(_CellDelegate(self))
        self._typed_in = -1  # the row
        add_action(self, "Paste", QKeySequence.StandardKey.Paste, self.paste)
        add_action(self, "Fill down", "Ctrl+D", self.fill_down)
        add_action(self, "Clear", QKeySequence.StandardKey.Delete, self.clear_cells)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.escaped.emit()
        elif (
            event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
            and self.state() != QTableView.State.EditingState
        ):
            self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QStyledItemDelegate.EndEditHint) -> None:
        hints, index = QStyledItemDelegate.EndEditHint, self.currentIndex()
        super().closeEditor(editor, hints.NoHint)
        self._typed_in = index.row()
        if hint in (hints.EditNextItem, hints.EditPreviousItem):
            self._move_across(forward=hint == hints.EditNextItem)
        elif hint == hints.SubmitModelCache:
            self._move_down(index.column())

    def _move_down(self, column: int) -> bool:
        below = range(self.currentIndex().row() + 1, self.model().rowCount())
        if (row := next((row for row in below if not self.isRowHidden(row)), None)) is not None:
            self.setCurrentIndex(self.model().index(row, column))
        return row is not None

    def _move_across(self, forward: bool) -> bool:
        row, at = self.currentIndex().row(), self.currentIndex().column()
        shown = [column for column in range(self.model().columnCount()) if not self.isColumnHidden(column)]
        if beyond := [column for column in shown if column != at and (column > at) == forward]:
            self.setCurrentIndex(self.model().index(row, beyond[0 if forward else -1]))
            return True
        return forward and row == self._typed_in and self._move_down(shown[0])

    def focusNextPrevChild(self, forward: bool) -> bool:
        is_on_cell = self.hasFocus() and self.currentIndex().isValid()
        return (is_on_cell and self._move_across(forward)) or super().focusNextPrevChild(forward)

    def paste(self) -> None:
        rows, columns = self.block()
        if not rows or not (block := parse_block(QApplication.clipboard().text())):
            return
        if len(block) == 1 and len(block[0]) == 1:  # one value fills the whole selection
            self.entered.emit(
                {(row, column): block[0][0] for row in rows for column in columns}, "Paste into"
            )
            return
        room = [
            column
            for column in range(columns[0], self.model().columnCount())
            if not self.isColumnHidden(column)
        ]
        if any(text for line in block for text in line[len(room) :]):
            self.overflowed.emit(
                f"Nothing was pasted: the block has {max(map(len, block))} columns, and there is room for {len(room)}."
            )
            return
        shown = (
            row for row in count(rows[0]) if not self.isRowHidden(row)
        )  # as a copy skipped the hidden ones
        cells = {
            (row, column): text
            for row, line in zip(shown, block, strict=False)
            for column, text in zip(room, line, strict=False)
        }
        self.entered.emit(cells, "Paste into")

    def fill_down(self) -> None:
        """From the top of the selection, or from the row above where only one row is selected."""
        rows, columns = self.block()
        source, targets = (rows[0], rows[1:]) if len(rows) > 1 else (rows[0] - 1 if rows else -1, rows)
        if source >= 0:
            self.entered.emit(
                {(row, column): self.exact(source, column) for row in targets for column in columns},
                "Fill down in",
            )

    def clear_cells(self) -> None:
        rows, columns = self.block()
        if rows and columns:
            self.entered.emit({(row, column): "" for row in rows for column in columns}, "Clear cells in")
