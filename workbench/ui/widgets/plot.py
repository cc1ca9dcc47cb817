"""pyqtgraph plots that follow the theme and the market's clock."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QPainter, QTransform
from PySide6.QtWidgets import QLabel

from workbench.core.arrays import Floats, Ints
from workbench.core.clock import DAY, FIRST_DAY, HOUR, LAST_DAY, Clock, day_label
from workbench.ui import theme
from workbench.ui.widgets.pictures import offer_picture


class Plot(pg.PlotWidget):
    """Axis titles are plain text. The keyboard passes over it, since editors beside it hold the same figures."""

    def __init__(self, name: str, left: str = "", bottom: str = "", **options: Any) -> None:
        super().__init__(**options)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMenuEnabled(False)
        self.hideButtons()
        self.setMouseEnabled(False, False)
        self.getPlotItem().layout.setContentsMargins(2, 6, 8, 7 if bottom else 2)
        self._titles = {"left": left, "bottom": bottom}
        self.restyle()
        offer_picture(self)

    def restyle(self) -> None:
        colors = theme.current()
        self.setBackground(colors.base)
        for side, title in self._titles.items():
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(colors.line)
            axis.setTextPen(colors.muted)
            if title:
                axis.setLabel(escape(title), color=colors.muted)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and "_titles" in self.__dict__:
            self.restyle()
        super().changeEvent(event)


class _TimeAxis(pg.AxisItem):
    def __init__(self, clock: Clock) -> None:
        super().__init__("bottom")
        self.clock = clock

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if low < FIRST_DAY * DAY or high > LAST_DAY * DAY:
            return []
        wanted = (high - low) / max(1, size / 85)
        step = next(
            (hours * HOUR for hours in (1, 2, 3, 6, 12, 24, 48, 96, 168) if hours * HOUR >= wanted), 14 * DAY
        )
        days = range(self.clock.day_of(int(low)), self.clock.day_of(int(high)) + 1, max(1, step // DAY))
        ticks = [
            self.clock.at_hour(day, hour) for day in days for hour in range(0, 24, min(24, step // HOUR))
        ]
        return [(step, [tick for tick in ticks if low <= tick <= high])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        times = [self.clock.time_label(int(value)) for value in values]
        return [
            day_label(self.clock.day_of(int(v))) if time == "00:00" else time
            for v, time in zip(values, times, strict=True)
        ]


class TimePlot(Plot):
    """Instants across. The wheel zooms and a drag pans; a click chooses an hour."""

    time_chosen = Signal(object)

    def __init__(self, name: str, clock: Clock, left: str = "") -> None:
        super().__init__(name, left, axisItems={"bottom": _TimeAxis(clock)})
        self.setMouseEnabled(True, False)
        self._cursor = pg.LinearRegionItem(movable=False)
        self._cursor.setZValue(5)
        self.addItem(self._cursor, ignoreBounds=True)
        self.scene().sigMouseClicked.connect(self._clicked)

    def mark_hour(self, hour: int) -> None:
        color = pg.mkColor(theme.current().text)
        for line in self._cursor.lines:
            line.setPen(color)
        color.setAlpha(30)
        self._cursor.setBrush(color)
        self._cursor.setRegion((hour, hour + HOUR))

    def _clicked(self, event: Any) -> None:
        box = self.getViewBox()
        if box.sceneBoundingRect().contains(event.scenePos()):
            self.time_chosen.emit(int(box.mapSceneToView(event.scenePos()).x()))


Area = tuple[QRectF, QBrush]
WHOLE_HEIGHT = 1e9  # an area from minus this to plus this fills the plot from bottom to top


def areas(start: Ints, end: Ints, low: Floats, high: Floats, brush: QBrush) -> list[Area]:
    corners = zip(start.tolist(), end.tolist(), low.tolist(), high.tolist(), strict=True)
    return [(QRectF(a, bottom, b - a, top - bottom), brush) for a, b, bottom, top in corners if top > bottom]


class Backdrop(pg.GraphicsObject):
    """Filled areas behind a plot's lines."""

    def __init__(self) -> None:
        super().__init__()
        self.areas: list[Area] = []
        self.setZValue(-10)

    def show_areas(self, shown: list[Area]) -> None:
        self.areas = shown
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(self.viewRect() or QRectF())

    def viewRangeChanged(self) -> None:
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: object) -> None:
        view, to_pixels = self.boundingRect(), painter.worldTransform()
        painter.setWorldTransform(QTransform())  # a hatch is drawn in pixels, not in seconds and MW
        for rect, brush in self.areas:
            painter.fillRect(to_pixels.mapRect(rect.intersected(view)), brush)


def steps(start: Ints, end: Ints, values: Floats) -> dict[str, Any]:
    """Arguments for `setData` that hold each value level from its start to its end, with gaps left open."""
    joined = np.append(end[:-1] == start[1:], False)[: len(start)] & ~np.isnan(np.roll(values, -1))
    known = ~np.isnan(values)
    return {
        "x": np.column_stack([start, end])[known].ravel().astype(float),
        "y": np.repeat(values[known], 2),
        "connect": np.column_stack([known, joined])[known].ravel(),
    }


class Key(QLabel):
    """A plot's legend as one line beside it, where it hides no data."""

    def show_lines(self, lines: Sequence[tuple[str, str, str]]) -> None:
        """Each is (symbol, color, name), such as ("━", BLUE, "Price")."""
        parts = [
            f'<b style="color:{color}">{symbol}</b>&nbsp;{escape(name)}' for symbol, color, name in lines
        ]
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setText(" &nbsp; ".join(parts))
