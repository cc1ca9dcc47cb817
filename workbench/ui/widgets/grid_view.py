"""The commitment grid as a widget: hover, selection, and dragging or keying over a span of hours."""

from bisect import bisect_left

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from workbench.core.clock import HOUR, NO_TIME
from workbench.reports.grid import Grid
from workbench.reports.grid_layout import GridLayout
from workbench.reports.grid_painter import GridPainter
from workbench.ui import theme
from workbench.ui.widgets.controls import trigger_action
from workbench.ui.widgets.pictures import offer_picture
from workbench.ui.widgets.text import tip

_Key = Qt.Key
_SHORTEST_ROW_IN_LINES, _TALLEST_ROW_IN_LINES = 1.75, 3.2  # within these, rows stretch to avoid scrolling


class GridView(QAbstractScrollArea):
    # Instants travel as objects, since Qt's int is too small for them after 2038.
    hour_chosen = Signal(object)
    dragged = Signal(object, object)  # the instants under the pointer when pressed and when released

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Commitment grid")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.grid: Grid | None = None
        self.drawing: GridPainter | None = None
        self.hour = self.anchor = NO_TIME  # the current hour, and the other end of the chosen span
        self._pressed, self._legend_height = NO_TIME, 0
        offer_picture(self)

    def set_grid(self, grid: Grid) -> None:
        self.grid, before = grid, self.drawing
        self._lay_out(repaint=False)
        assert self.drawing is not None
        if (days := self.drawing.days_unlike(before)) is None:
            self.viewport().update()
        for day in days or ():  # an edit changes few
            layout = self.drawing.layout
            row = QRectF(0, layout.row_top(day), layout.width, layout.row_height).translated(self._origin())
            self.viewport().update(row.toAlignedRect())

    def set_hour(self, hour: int) -> None:
        if hour != self.hour:
            self.hour = self.anchor = hour
            self._show_hour()

    @property
    def span(self) -> tuple[int, int]:
        return min(self.hour, self.anchor), max(self.hour, self.anchor) + HOUR

    def point_of(self, instant: int) -> QPoint:
        """Where in the viewport an instant is drawn."""
        assert self.drawing is not None
        hour, layout = instant // HOUR * HOUR, self.drawing.layout
        rect = layout.rect(layout.grid.clock.day_of(hour), hour)
        across = rect.left() + rect.width() * (instant - hour) / HOUR
        return (QPointF(across, rect.center().y()) + self._origin()).toPoint()

    def sizeHint(self) -> QSize:
        if self.drawing is None or self.grid is None:
            return QSize(800, 200)
        layout = GridLayout(self.grid, self.viewport().width(), self.font())
        return QSize(800, round(layout.header_height + layout.body_height) + self._legend_height + 4)

    def _lay_out(self, repaint: bool = True) -> None:
        if self.grid is None:
            return
        width, colors = self.viewport().width(), theme.current()
        layout = GridLayout(self.grid, width, self.font())
        self._legend_height = GridPainter(layout, colors).legend_height(width)
        room = self.viewport().height() - layout.header_height - self._legend_height
        if room >= len(self.grid.days) * layout.line * _SHORTEST_ROW_IN_LINES:
            height = int(min(room / len(self.grid.days), layout.line * _TALLEST_ROW_IN_LINES))
            layout = GridLayout(self.grid, width, self.font(), height)
        self.drawing = GridPainter(layout, colors)
        for bar, extent, page in (
            (self.verticalScrollBar(), layout.body_height, room),
            (self.horizontalScrollBar(), layout.width, width),
        ):
            bar.setRange(0, max(0, round(extent - page)))
            bar.setPageStep(max(1, page))
            bar.setSingleStep(round(layout.row_height))
        if repaint:
            self.viewport().update()

    def _origin(self) -> QPointF:
        header = self.drawing.layout.header_height if self.drawing else 0
        return QPointF(-self.horizontalScrollBar().value(), header - self.verticalScrollBar().value())

    def _day(self) -> int | None:
        """The current hour's day, if it is in the grid."""
        if self.grid is None or self.hour == NO_TIME:
            return None
        day = self.grid.clock.day_of(self.hour)
        return day if self.grid.first_day <= day <= self.grid.last_day else None

    def _show_hour(self) -> None:
        if self.drawing and (day := self._day()) is not None:
            layout, bar = self.drawing.layout, self.verticalScrollBar()
            top = layout.row_top(day)
            bar.setValue(round(min(top, max(bar.value(), top + layout.row_height - bar.pageStep()))))
            self.setAccessibleDescription(layout.grid.describe(self.hour))
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()
        self._show_hour()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self._lay_out()
        super().changeEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.drawing is None:
            return
        layout, colors, origin = self.drawing.layout, self.drawing.theme, self._origin()
        width, foot = self.viewport().width(), self.viewport().height() - self._legend_height
        # With a row's neighbors, since the outline of the current hour reaches a little into those.
        top, bottom = event.rect().top() - layout.row_height - 2, min(foot, event.rect().bottom() + 3)
        days = [day for day in layout.days if top < layout.row_top(day) + origin.y() < bottom]
        with QPainter(self.viewport()) as painter:
            painter.translate(origin)
            self.drawing.body(painter, days)
            self._paint_span(painter, layout, days)
            painter.translate(0, -origin.y())
            if event.rect().top() <= layout.header_height:
                self.drawing.header(painter)
            painter.translate(-origin.x(), foot)
            if event.rect().bottom() >= foot:
                painter.fillRect(QRectF(0, 0, width, self._legend_height), QColor(colors.base))
                self.drawing.legend(painter, width)

    def _paint_span(self, painter: QPainter, layout: GridLayout, days: list[int]) -> None:
        if (current := self._day()) is None or current not in layout.days:
            return
        colors, (start, end) = theme.current(), self.span
        wash = QColor(colors.accent)
        wash.setAlpha(70)
        for day in days if end - start > HOUR else ():
            for hour in layout.hours(day):
                if start <= hour < end:
                    painter.fillRect(layout.rect(day, hour), wash)
        painter.setPen(QPen(QColor(colors.accent if self.hasFocus() else colors.text), 2))
        painter.drawRect(layout.rect(current, self.hour).adjusted(0, 1, -1, -1))

    def _instant_at(self, point: QPointF) -> int:
        assert self.drawing is not None
        return self.drawing.layout.instant_at(point - self._origin())

    def _is_on_hours(self, point: QPointF) -> bool:
        if self.drawing is None:
            return False
        layout, inner = self.drawing.layout, point - self._origin()
        clear = layout.header_height <= point.y() < self.viewport().height() - self._legend_height
        return (
            clear
            and inner.y() < layout.body_height
            and layout.left <= inner.x() < layout.width - layout.right
        )

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.grid is not None:
            point = QPointF(event.pos())
            text = (
                self.grid.describe(self._instant_at(point) // HOUR * HOUR) if self._is_on_hours(point) else ""
            )
            QToolTip.showText(event.globalPos(), tip(text), self.viewport())
            return True
        return super().viewportEvent(event)

    def _move_to(self, instant: int, extend: bool) -> None:
        hour = instant // HOUR * HOUR
        moved, self.hour, self.anchor = (
            hour != self.hour,
            hour,
            self.anchor if extend and self.anchor != NO_TIME else hour,
        )
        self._show_hour()
        if moved:
            self.hour_chosen.emit(hour)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._is_on_hours(event.position()):
            self._pressed = self._instant_at(event.position())
            self._move_to(self._pressed, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed != NO_TIME:
            self._move_to(self._instant_at(event.position()), extend=True)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed != NO_TIME and event.button() == Qt.MouseButton.LeftButton:
            pressed, self._pressed, released = self._pressed, NO_TIME, self._instant_at(event.position())
            self._move_to(released, extend=True)
            self.dragged.emit(pressed, released)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if trigger_action(self, event):
            return None
        if self.drawing is None or (day := self._day()) is None:
            return super().keyPressEvent(event)
        layout, grid = self.drawing.layout, self.drawing.grid

        def in_row(step: int) -> int:
            row = min(max(bisect_left(layout.days, day) + step, 0), len(layout.days) - 1)
            return layout.hour_in_column(layout.days[row], layout.column(day, self.hour))

        targets = {
            _Key.Key_Left: max(self.hour - HOUR, layout.hours(grid.first_day)[0]),
            _Key.Key_Right: min(self.hour + HOUR, layout.hours(grid.last_day)[-1]),
            _Key.Key_Up: in_row(-1),
            _Key.Key_Down: in_row(1),
            _Key.Key_PageUp: in_row(-7),
            _Key.Key_PageDown: in_row(7),
            _Key.Key_Home: layout.hours(day)[0],
            _Key.Key_End: layout.hours(day)[-1],
        }
        if event.key() not in targets:
            return super().keyPressEvent(event)
        return self._move_to(
            targets[_Key(event.key())], bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        )
