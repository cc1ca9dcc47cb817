"""A request on its resource's timeline. Dragging the instruction moves the limits as it goes."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QWidget

from workbench.core.arrays import changes
from workbench.core.clock import CENTRAL, FIVE_MINUTES, NO_TIME
from workbench.core.tables.schema import columns_of
from workbench.markets.spp.oome.instructions import Stretches
from workbench.markets.spp.oome.limits import Limits
from workbench.markets.spp.oome.tables import OOME
from workbench.markets.spp.oome.timeline import Dispatch, dispatch_between, limits_under
from workbench.markets.spp.oome.wording import LimitWords
from workbench.reports.palette import BLUE, GRAY, GREEN, ORANGE, PURPLE, VERMILION
from workbench.ui import theme
from workbench.ui.oome.focus import MARGIN, Focus
from workbench.ui.widgets.layout import column
from workbench.ui.widgets.plot import WHOLE_HEIGHT, Backdrop, Key, TimePlot, areas, steps


class Instruction(NamedTuple):
    mw: float
    start: int
    end: int  # NO_TIME until further notice


class _Line(pg.PlotCurveItem):
    """Can be taken hold of anywhere along its length."""

    pulled = Signal(object, bool)  # where to, and whether it was let go

    def hoverEvent(self, event: Any) -> None:
        if not event.isExit() and self.mouseShape().contains(event.pos()):
            event.acceptDrags(Qt.MouseButton.LeftButton)

    def mouseDragEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (
            not event.isStart() or self.mouseShape().contains(event.buttonDownPos())
        ):
            event.accept()
            self.pulled.emit(event.pos(), event.isFinish())


class Timeline(QWidget):
    previewed = Signal(str)  # what the limits would be
    dropped = Signal(object)  # an Instruction

    focus: Focus
    instruction: Instruction
    dispatch: Dispatch

    def __init__(self) -> None:
        super().__init__()
        self.plot, self.key, self._fills = (
            TimePlot("OOME timeline", CENTRAL, "MW"),
            Key(wordWrap=True),
            Backdrop(),
        )
        self.lines = {
            name: pg.PlotCurveItem() for name in ("others", "economic", "minimum", "maximum", "metered")
        }
        self.lines["others"].setZValue(9)
        self.line = _Line()
        self.line.setClickable(False, 12)
        self.line.setZValue(10)
        self.line.pulled.connect(self._line_pulled)
        self.handles = {name: self._handle(name) for name in Instruction._fields}
        for item in (self._fills, *self.lines.values(), self.line, *self.handles.values()):
            self.plot.addItem(item, ignoreBounds=True)
        self._placing = False
        layout = column(self.plot, self.key, grow=self.plot)
        layout.setSpacing(2)
        self.setLayout(layout)

    def _handle(self, name: str) -> pg.TargetItem:
        handle = pg.TargetItem(
            size=13 if name == "mw" else 10, symbol="o" if name == "mw" else "s", pen=ORANGE, brush=ORANGE
        )
        handle.setZValue(11)
        handle.setCursor(Qt.CursorShape.SizeVerCursor if name == "mw" else Qt.CursorShape.SizeHorCursor)
        handle.sigPositionChanged.connect(lambda moved: self._pull(name, moved.pos()))
        handle.sigPositionChangeFinished.connect(self._let_go)
        return handle

    def show_focus(self, focus: Focus, reframe: bool) -> None:
        self.focus, request, colors = focus, focus.request, theme.current()
        self.instruction = Instruction(float(np.nan_to_num(request.mw)), int(request.start), int(request.end))
        begin, end = CENTRAL.day_start(focus.days[0]), CENTRAL.day_end(focus.days[1])
        self.dispatch = dispatch = dispatch_between(focus.outcome.facts, begin, end)
        five_minutes = dispatch.start, dispatch.start + FIVE_MINUTES
        self.lines["economic"].setData(
            pen=pg.mkPen(PURPLE, width=2), **steps(*five_minutes, dispatch.economic)
        )
        self.lines["metered"].setData(pen=pg.mkPen(colors.text), **steps(*five_minutes, dispatch.metered))
        self._draw()
        self.key.show_lines(
            [
                ("■", colors.tint(GRAY, 0.45).name(), "Offered"),
                ("━", ORANGE, "Instruction"),
                ("■", BLUE, "Effective limits"),
                ("▨", GREEN, "Reserves"),
                ("▩", VERMILION, "Conflict"),
                ("━", PURPLE, "Economic"),
                ("━", colors.text, "Metered"),
            ]
        )
        mw = np.concatenate([dispatch.eco_min, dispatch.eco_max, dispatch.metered, [self.instruction.mw]])
        low, high = np.nanmin(mw), np.nanmax(mw)
        room = max(high - low, 10) * 0.14
        self.plot.setYRange(low - room, high + room, padding=0)
        self.plot.setLimits(xMin=begin, xMax=end, minXRange=6 * FIVE_MINUTES)
        if reframe:
            self.plot.setXRange(max(begin, request.start - MARGIN), min(end, focus.end + MARGIN), padding=0)

    def _requests(self) -> pd.DataFrame:
        """The resource's requests, with the one shown where it has been dragged to."""
        columns = columns_of(self.focus.requests.rows)
        shown = np.arange(len(columns["start"])) == self.focus.place
        moved = {
            name: np.where(shown, value, columns[name]) for name, value in self.instruction._asdict().items()
        }
        return OOME.frame(columns | moved).assign(shown=shown)

    def _draw(self) -> tuple[Stretches, Limits]:
        stretches, limits = limits_under(self.focus.outcome.facts, self._requests())
        for name, limit in (("minimum", limits.minimum), ("maximum", limits.maximum)):
            self.lines[name].setData(
                pen=pg.mkPen(BLUE, width=2), **steps(stretches.start, stretches.end, limit)
            )
        self._fill(stretches, limits)
        requests = stretches.requests
        shown = requests.rows["shown"].to_numpy()
        others = steps(requests.start[~shown], requests.end[~shown], requests.mw[~shown]) | {
            "connect": "pairs"
        }
        self.lines["others"].setData(pen=pg.mkPen(ORANGE, width=2, style=Qt.PenStyle.DashLine), **others)
        (mw, start, stated_end), end = self.instruction, int(requests.end[shown][0])
        self.line.setData([float(start), float(end)], [mw, mw], pen=pg.mkPen(ORANGE, width=4))
        self._placing = True
        middle = (max(start, self.dispatch.start[0]) + min(end, self.dispatch.start[-1])) / 2
        for name, at in (("mw", middle), ("start", start), ("end", end)):
            self.handles[name].setPos(float(at), mw)
        self.handles["end"].setBrush(theme.current().base if stated_end == NO_TIME else ORANGE)
        self._placing = False
        return stretches, limits

    def _fill(self, stretches: Stretches, limits: Limits) -> None:
        colors, dispatch, offered = theme.current(), self.dispatch, limits.offered
        level = np.flatnonzero(changes(dispatch.eco_min, dispatch.eco_max))
        edges = np.append(dispatch.start[level], dispatch.start[-1] + FIVE_MINUTES)
        spans, hatch = (stretches.start, stretches.end), QBrush(QColor(GREEN), Qt.BrushStyle.BDiagPattern)
        # Only an instruction within the offer's limits has room set aside for reserves.
        cap = np.where(limits.cap <= offered.eco_max, limits.cap, np.nan)
        floor = np.where(limits.floor >= offered.eco_min, limits.floor, np.nan)
        reserves = [
            area
            for brush in (QBrush(colors.tint(GREEN, 0.2)), hatch)
            for low, high in ((limits.maximum, cap), (floor, limits.minimum))
            for area in areas(*spans, low, high, brush)
        ]
        whole = np.where(limits.conflict, WHOLE_HEIGHT, np.nan)
        fills = [
            *areas(
                edges[:-1],
                edges[1:],
                dispatch.eco_min[level],
                dispatch.eco_max[level],
                QBrush(colors.tint(GRAY, 0.16)),
            ),
            *areas(
                *spans, -whole, whole, QBrush(colors.tint(VERMILION, 0.35), Qt.BrushStyle.DiagCrossPattern)
            ),
            *areas(*spans, limits.minimum, limits.maximum, QBrush(colors.tint(BLUE, 0.3))),
            *reserves,
        ]
        self._fills.show_areas(fills)

    def _line_pulled(self, to: Any, let_go: bool) -> None:
        self._pull("mw", to)
        if let_go:
            self._let_go()

    def _pull(self, name: str, to: Any) -> None:
        """To whole MW and five-minute marks, within what is on view."""
        if self._placing:
            return
        (left, right), (low, high) = self.plot.viewRange()
        mw, start, end = self.instruction
        mark = round(min(max(to.x(), left), right) / FIVE_MINUTES) * FIVE_MINUTES
        if name == "mw":
            mw = float(round(min(max(to.y(), low), high)))
        elif name == "start":
            start = min(mark, (self.focus.end if end == NO_TIME else end) - FIVE_MINUTES)
        else:
            end = max(mark, start + FIVE_MINUTES)
        self.instruction = Instruction(mw, start, end)
        stretches, limits = self._draw()
        rows = np.flatnonzero(
            (stretches.end > start) & (stretches.start < (self.focus.end if end == NO_TIME else end))
        )
        row = int(rows[np.argmax(limits.conflict[rows])])
        words, span = (
            LimitWords(limits, row, int(stretches.active[row])),
            CENTRAL.span_label(stretches.start[row], stretches.end[row]),
        )
        self.previewed.emit(
            f"{span}: {words.range}; {f'conflict: {words.loss}' if words.loss else words.reason}"
        )

    def _let_go(self, *_: object) -> None:
        self.dropped.emit(self.instruction)
