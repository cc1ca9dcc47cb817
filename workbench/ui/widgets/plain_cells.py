"""Painting a table's ordinary cells directly, which takes a third of the time.

Qt asks the model nine questions about each cell, and then goes through the style sheet.
"""

from collections.abc import Callable, Iterator

from PySide6.QtCore import QLine, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QRegion
from PySide6.QtWidgets import QHeaderView, QStyle, QStyleOptionViewItem, QTableView

from workbench.ui.widgets.table_model import ALIGNMENT, BACKGROUND, DISPLAY, FOREGROUND, LEFT, TableModel

_MARGIN = 3  # pixels beside the text, as Qt leaves
_ONE_LINE = Qt.TextFlag.TextSingleLine.value


def _sections(header: QHeaderView, low: int, high: int) -> Iterator[tuple[int, int, int]]:
    """Those that show between two pixels: each one's number, first pixel and size."""
    first, last = header.logicalIndexAt(low), header.logicalIndexAt(high)
    for place in range(first, header.count() if last < 0 else last + 1) if first >= 0 else ():
        if size := header.sectionSize(place):
            yield place, header.sectionViewportPosition(place), size


def paint_plain_cells(
    view: QTableView, model: TableModel, area: QRect, width_of: Callable[[str], int]
) -> QRegion:
    """Returns what is left for Qt: the selected cells, the current one, and any whose text does not fit."""
    rows = list(_sections(view.verticalHeader(), area.top(), area.bottom()))
    columns = list(_sections(view.horizontalHeader(), area.left(), area.right()))
    if not rows or not columns:
        return QRegion(area)
    option = QStyleOptionViewItem()
    view.initViewItemOption(option)
    ink, stripe, gap = option.palette.text().color(), option.palette.alternateBase(), int(view.showGrid())
    (_, left, _), (_, top, _) = columns[0], rows[0]
    right, bottom = sum(columns[-1][1:]) - 1, sum(rows[-1][1:]) - 1
    others = view.visualRegionForSelection(view.selectionModel().selection()) + view.visualRect(
        view.currentIndex()
    )
    has_stripes, has_others, data = view.alternatingRowColors(), others.intersects(area), model.data
    has_hidden = (header := view.verticalHeader()).hiddenSectionCount() > 0
    with QPainter(view.viewport()) as painter:
        for row, y, height in rows:
            if has_stripes and (header.sectionPosition(row) // height if has_hidden else row) % 2:
                painter.fillRect(left, y, right - left + 1 - gap, height - gap, stripe)
            for column, x, width in columns:
                cell = QRect(x, y, width - gap, height - gap)
                if has_others and others.intersects(cell):
                    continue
                text = data(index := model.createIndex(row, column), DISPLAY)
                if text and (
                    not isinstance(text, str) or "\n" in text or width_of(text) >= width - 2 * _MARGIN
                ):
                    others += cell
                    continue
                if (background := data(index, BACKGROUND)) is not None:
                    painter.fillRect(cell, background)
                if text:
                    painter.setPen(data(index, FOREGROUND) or ink)
                    cell.adjust(_MARGIN, 0, -_MARGIN, 0)
                    painter.drawText(cell, int(data(index, ALIGNMENT) or LEFT) | _ONE_LINE, text)
        if not gap:
            return others.intersected(area)
        line = view.style().styleHint(QStyle.StyleHint.SH_Table_GridLineColor, option, view)
        painter.setPen(QColor.fromRgba(line & 0xFFFFFFFF))
        painter.drawLines(
            [QLine(left, y + height - 1, right, y + height - 1) for _, y, height in rows]
            + [QLine(x + width - 1, top, x + width - 1, bottom) for _, x, width in columns]
        )
    return others.intersected(area)
