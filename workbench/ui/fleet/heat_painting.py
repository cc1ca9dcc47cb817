"""How the heat map's cells are painted, and the key that explains them."""

import numpy as np
from PySide6.QtCore import QPointF, QRect, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from workbench.core.money import usd
from workbench.reports.beside_statements import OVER, SHORT
from workbench.reports.grid import compact
from workbench.reports.grid_painter import scaled
from workbench.reports.palette import BLUE, CLASS_STYLES, ORANGE, Theme
from workbench.ui import theme
from workbench.ui.fleet.heat import TOTALS, Heat
from workbench.ui.widgets.table_model import CENTER, LEFT, RIGHT, Index

_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected, QStyle.StateFlag.State_HasFocus
_SHADES = 12
_OUTLINE = 3  # pixels that the outline of a variance or of the selection takes, with a gap
_WIDE_IN_CHARACTERS = 15  # a column this wide shows whole amounts


def _shades(colors: Theme, hue: str) -> list[QColor]:
    strongest = 0.62 if colors.is_dark else 0.85
    return [colors.tint(hue, 0.1 + (strongest - 0.1) * step / _SHADES) for step in range(_SHADES + 1)]


def _corner(painter: QPainter, rect: QRect, color: str) -> None:
    corner, size = QPointF(rect.right() + 1, rect.top()), min(rect.height() * 0.36, 12)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(color))
    painter.drawPolygon(QPolygonF([corner, corner - QPointF(size, 0), corner + QPointF(0, size)]))
    painter.setBrush(Qt.BrushStyle.NoBrush)


def _rule_bar(painter: QPainter, rect: QRect, kind: str, ink: QColor) -> None:
    """A short bar for mitigated hours and a whole one for ineligible, so that it needs no color."""
    rect = rect.adjusted(_OUTLINE, 0, -_OUTLINE, -_OUTLINE)
    width = rect.width() if kind == "ineligible" else rect.width() // 3
    painter.fillRect(QRect(rect.left(), rect.bottom() - 1, width, 2), ink)


def _variance(painter: QPainter, rect: QRect, mark: str, colors: Theme) -> None:
    painter.setPen(
        QPen(QColor(colors.error if mark == SHORT else colors.warning), 2, j=Qt.PenJoinStyle.MiterJoin)
    )
    painter.drawRect(rect.adjusted(1, 1, -1, -1))
    painter.drawText(rect.adjusted(2, 0, 0, 0), Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop, mark)


class HeatCells(QStyledItemDelegate):
    """Paints from the arrays. Qt's own painting would ask the model for seven roles of each of a thousand cells."""

    def __init__(self, view: QWidget) -> None:
        super().__init__(view)
        self._view = view

    def prepare(self, heat: Heat) -> None:
        self._heat, self._colors, font = heat, theme.current(), self._view.font()
        self._above, self._below = _shades(self._colors, BLUE), _shades(self._colors, ORANGE)
        self._blank, self._ink = self._colors.tint(self._colors.line, 0.25), QColor(self._colors.text)
        self._lacking = self._colors.tint(self._colors.error, 0.25)
        self._font, self._small, self._tiny = font, scaled(font, 0.82), scaled(font, 0.62)
        self._wide = self._view.fontMetrics().averageCharWidth() * _WIDE_IN_CHARACTERS

    def _fill(self, dollars: float) -> QColor:
        if dollars != dollars:
            return self._lacking
        step = round(min(1.0, abs(dollars) / (self._heat.full_scale or 1)) * _SHADES)
        return (self._above if dollars >= 0 else self._below)[step]

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        heat, row, place, state = self._heat, index.row(), index.column() - TOTALS, option.state
        rect = option.rect.adjusted(0, 0, -1, -1)
        painter.setPen(self._ink)
        if place < 0:
            painter.setFont(self._font)
            painter.drawText(rect.adjusted(0, 0, -6, 0), RIGHT, index.data() or "")
        else:
            self._paint_day(painter, rect, row, place)
            if mark := heat.mark(row, place):
                painter.setFont(self._small if rect.width() >= self._wide else self._tiny)
                _variance(painter, rect, mark, self._colors)
            if heat.troubled[row, place]:
                _corner(painter, rect, self._colors.error)
        if state & _SELECTED:
            painter.setPen(QPen(QColor(self._colors.accent) if state & _FOCUSED else self._ink, 2))
            painter.drawRect(rect.adjusted(1, 1, -1, -1))

    def _paint_day(self, painter: QPainter, rect: QRect, row: int, place: int) -> None:
        heat, is_wide = self._heat, rect.width() >= self._wide
        dollars, has_amount, kind = (
            float(heat.dollars[row, place]),
            heat.has_amount[row, place],
            heat.ruled[row, place],
        )
        painter.fillRect(rect, self._fill(dollars) if has_amount else self._blank)
        if not (has_amount or kind):
            return
        painter.setFont(self._font if is_wide else self._small)
        if not has_amount:
            painter.drawText(rect, CENTER, "self")
        elif is_wide:
            painter.drawText(
                rect.adjusted(0, 0, -8, 0), RIGHT, usd(dollars) if dollars == dollars else "incomplete"
            )
        else:
            painter.drawText(rect, CENTER, compact(dollars))
        if kind and kind != "self":
            _rule_bar(painter, rect, kind, self._ink)
            if is_wide:
                painter.drawText(rect.adjusted(13, 0, 0, 0), LEFT, CLASS_STYLES[kind].letter)


class HeatKey(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._heat: Heat | None = None
        self.setFont(scaled(self.font(), 0.9))

    def show_heat(self, heat: Heat) -> None:
        self._heat = heat
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(1, self.fontMetrics().height() + 4)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._heat is None:
            return
        colors, size, left = theme.current(), self.fontMetrics().height(), 0
        top = f"${compact(self._heat.full_scale)} or more" if self._heat.full_scale else "$0"
        heat = self._heat
        entries = {"scale": f"$0 to {top}"}
        entries |= {SHORT: "Statement is short", OVER: "Statement is over"} if heat.stated else {}
        entries |= {"below": "Below zero"} if (heat.dollars < 0).any() else {}
        entries |= {"lacking": "Incomplete"} if np.isnan(heat.dollars).any() else {}
        entries |= {
            kind: f"{CLASS_STYLES[kind].label} hours ({CLASS_STYLES[kind].letter})"
            for kind in ("mitigated", "ineligible")
        }
        entries |= {"problem": "Data problem"} if heat.troubled.any() else {}
        fills = {"below": _shades(colors, ORANGE)[6], "lacking": colors.tint(colors.error, 0.25)}
        with QPainter(self) as painter:
            for key, words in entries.items():
                rect = QRect(left, 2, 5 * (_SHADES + 1) if key == "scale" else round(size * 1.6), size)
                painter.fillRect(rect, fills.get(key, colors.tint(colors.line, 0.25)))
                painter.setPen(QColor(colors.text))
                if key == "scale":
                    for step, shade in enumerate(_shades(colors, BLUE)):
                        painter.fillRect(QRect(left + 5 * step, 2, 5, size), shade)
                elif key == "lacking":
                    painter.drawText(rect, CENTER, "?")
                elif key in (SHORT, OVER):
                    _variance(painter, rect, key, colors)
                elif key == "problem":
                    _corner(painter, rect, colors.error)
                elif key in CLASS_STYLES:
                    _rule_bar(painter, rect, key, QColor(colors.text))
                painter.setPen(QColor(colors.line))
                painter.drawRect(rect.adjusted(-1, -1, 0, 0))
                painter.setPen(QColor(colors.muted))
                painter.drawText(QRect(rect.right() + 6, 2, self.width(), size), LEFT, words)
                left = rect.right() + self.fontMetrics().horizontalAdvance(words) + 20
