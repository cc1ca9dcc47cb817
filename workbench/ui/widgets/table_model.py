"""The base of every table's model, and short names for Qt's roles and alignments."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from workbench.ui import theme
from workbench.ui.widgets.text import tip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
Role = Qt.ItemDataRole
# Looked up once: a table asks for seven roles of every cell at each repaint.
DISPLAY, EDIT, TIP, ALIGNMENT = Role.DisplayRole, Role.EditRole, Role.ToolTipRole, Role.TextAlignmentRole
BACKGROUND, FOREGROUND = Role.BackgroundRole, Role.ForegroundRole
CHOICES = Role.UserRole + 1  # the values that a cell's editor offers
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTER = Qt.AlignmentFlag.AlignCenter
EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

Heading = tuple[str, str]  # its text, and its tooltip


class TableModel(QAbstractTableModel):
    """A subclass gives `data` and its headings, and changes what it holds inside `showing`."""

    has_check_boxes = False
    is_stretched = False  # its columns are so wide that a centered heading would be far from its cells

    def __init__(self, rows: int = 0, columns: int = 0) -> None:
        super().__init__()
        self._shape = rows, columns

    @contextmanager
    def showing(self, rows: int, columns: int, afresh: bool = False) -> Iterator[None]:
        """A reset loses the cursor, so there is one only for another shape, or if the rows are shown `afresh`."""
        if afresh or (rows, columns) != self._shape:
            self.beginResetModel()
            self._shape = rows, columns
            try:
                yield
            finally:
                self.endResetModel()
        else:
            yield
            self.repaint()

    def repaint(self) -> None:
        rows, columns = self._shape
        if rows and columns:
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, columns - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, rows - 1)
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._shape[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._shape[1]

    def column_heading(self, place: int) -> Heading:
        raise NotImplementedError

    def row_heading(self, place: int) -> Heading:
        return "", ""

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role != DISPLAY and role != TIP and not (self.is_stretched and role == ALIGNMENT):
            return None
        across = orientation == Qt.Orientation.Horizontal
        if not 0 <= section < self._shape[across]:
            return None
        if role == ALIGNMENT:
            return (self.data(self.index(0, section), role) or LEFT) if across and self._shape[0] else None
        text, about = self.column_heading(section) if across else self.row_heading(section)
        return text if role == DISPLAY else tip(about)


def typing_tint(is_wrong: bool) -> QColor:
    """The background of a cell whose typing is not stored."""
    colors = theme.current()
    return colors.tint(colors.error, 0.3) if is_wrong else theme.tone("warning")
