"""The selected day's output against its setpoint and tolerance band, on which exemptions are marked."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush

from workbench.core.clock import CENTRAL, FIVE_MINUTES, HOUR, day_label
from workbench.core.formulas.frames import Frame
from workbench.core.money import is_missing, usd
from workbench.markets.spp.energy import deviation_in
from workbench.markets.spp.tables import DEVIATION
from workbench.markets.spp.terms.disallowance import SMALL_UNIT_DAY
from workbench.markets.spp.terms.tables import CONTROL_STATUS
from workbench.reports.palette import BLUE, GRAY, VERMILION
from workbench.store.editing import Edit
from workbench.ui import theme
from workbench.ui.page import View
from workbench.ui.settle.selected_resource import SelectedResource
from workbench.ui.widgets.controls import button
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.plot import WHOLE_HEIGHT, Backdrop, Key, TimePlot, areas, steps
from workbench.ui.widgets.text import label


class DeviationPane(View):
    shows_results = True

    def __init__(self, unit: SelectedResource) -> None:
        super().__init__(unit.session)
        self.unit, self.plot = unit, TimePlot("Output against setpoint", CENTRAL, "MW")
        self.headline, self.key, self._shading = label(bold=True, wrap=True), Key(), Backdrop()
        self._lines = pg.PlotCurveItem(), pg.PlotCurveItem()
        self.span = pg.LinearRegionItem(
            brush=pg.mkBrush(GRAY + "30"), pen=pg.mkPen(GRAY)
        )  # its edges can be dragged
        for item in (self._shading, self.span):
            self.plot.addItem(item, ignoreBounds=True)
        for line in self._lines:
            self.plot.addItem(line)
        self.exempt = button(
            "Mark exempt", lambda: self._mark(True), "Click an hour, or drag the marker's edges"
        )
        self.unexempt = button("Remove exemption", lambda: self._mark(False))
        self.span.sigRegionChanged.connect(self._name_span)
        self.plot.time_chosen.connect(self.session.point_at)
        self._day: int | None = None
        top = row(self.headline, self.exempt, self.unexempt, grow=self.headline)
        self.setLayout(column(top, self.plot, row(None, self.key), margin=4, grow=self.plot))

    def refresh(self) -> None:
        colors, day = theme.current(), self.session.day
        self._day, start = day, np.arange(CENTRAL.day_start(day), CENTRAL.day_end(day), FIVE_MINUTES)
        end = start + FIVE_MINUTES
        found = deviation_in(self.unit.outcome.facts, Frame(np.zeros_like(start), start, end))
        actual, setpoint = found.actual.values, found.setpoint.values
        low, high = setpoint - found.tolerance.values, setpoint + found.tolerance.values
        self._lines[0].setData(pen=pg.mkPen(BLUE, width=2), **steps(start, end, setpoint))
        self._lines[1].setData(pen=pg.mkPen(colors.text), **steps(start, end, actual))
        whole, beyond = (
            np.where(found.exempt.holds, WHOLE_HEIGHT, np.nan),
            np.where(found.excess.holds, actual, np.nan),
        )
        edge, band = np.clip(beyond, low, high), colors.tint(BLUE, 0.25)
        self._shading.show_areas(
            areas(
                start, end, -whole, whole, QBrush(colors.tint(colors.muted, 0.5), Qt.BrushStyle.BDiagPattern)
            )
            + areas(start, end, low, high, QBrush(band))
            + areas(
                start, end, np.minimum(edge, beyond), np.maximum(edge, beyond), QBrush(pg.mkColor(VERMILION))
            )
        )
        veil = pg.mkColor(colors.text)
        for edge_line in self.span.lines:
            edge_line.setPen(veil, width=2)
        veil.setAlpha(25)
        self.span.setBrush(veil)
        self.span.setHoverBrush(veil)
        self.key.show_lines(
            [
                ("━", colors.text, "Output"),
                ("━", BLUE, "Setpoint"),
                ("■", band.name(), "Tolerance"),
                ("■", VERMILION, "Beyond it"),
                ("▨", colors.muted, "Exempt"),
            ]
        )
        drawn = np.concatenate([actual, setpoint, low, high])
        drawn, shown = (
            drawn[~np.isnan(drawn)],
            start[found.has_setpoint] if found.has_setpoint.any() else start,
        )
        self.plot.setYRange(*((min(drawn.min(), 0), drawn.max()) if len(drawn) else (0, 100)), padding=0.08)
        self.plot.setLimits(xMin=int(start[0]), xMax=int(end[-1]), minXRange=HOUR)
        self.plot.setXRange(int(shown[0]) - HOUR, int(shown[-1]) + HOUR, padding=0)
        self.headline.setText(
            self._in_words(day, bool(found.has_setpoint.any()), int(found.excess.holds.sum()))
        )
        self.follow_hour()

    def _in_words(self, day: int, has_setpoints: bool, beyond: int) -> str:
        if not has_setpoints:
            return f"There are no setpoints for {day_label(day)}. Import them, or enter them under More."
        count = f"{beyond} five-minute interval{'s are' if beyond != 1 else ' is'} beyond the tolerance."
        if day < SMALL_UNIT_DAY:
            return f"{count} Deviation is charged only from Oct 16, 2024."
        (charge,) = (each for each in self.unit.outcome.energy if each.name == DEVIATION)
        amount = float(charge.rounded[charge.rows_on(0, day)].sum())
        return f"{count} The charge is {'incomplete' if is_missing(amount) else usd(amount)}."

    def follow_hour(self) -> None:
        if self.session.day != self._day:
            self.refresh()
        self.span.setRegion((self.session.selection.hour, self.session.selection.hour + HOUR))
        self._name_span()

    @property
    def _chosen(self) -> tuple[int, int]:
        start, end = (round(edge / FIVE_MINUTES) * FIVE_MINUTES for edge in self.span.getRegion())
        return start, max(end, start + FIVE_MINUTES)

    def _name_span(self) -> None:
        self.exempt.setText(f"Mark {CENTRAL.span_label(*self._chosen)} exempt")

    def _mark(self, is_exempt: bool) -> None:
        (start, end), resource = self._chosen, self.session.selection.resource
        held = self.session.case.rows(CONTROL_STATUS.name, [resource])
        hit = held[(held["status"] == "exempt") & (held["start"] < end) & (start < held["end"])]
        kept = [
            record | span for record in hit.to_dict("records") for span in ({"end": start}, {"start": end})
        ]
        kept = [record for record in kept if record["start"] < record["end"]]
        kept += [{"resource": resource, "start": start, "end": end, "status": "exempt"}] * is_exempt
        if not (is_exempt or len(hit)):
            self.session.said.emit("Nothing is exempt in those minutes")
            return
        name = f"{'Exempt' if is_exempt else 'Remove the exemption of'} {CENTRAL.span_label(start, end)}"
        self.session.try_edit(name, Edit(CONTROL_STATUS.name, CONTROL_STATUS.from_records(kept), hit))
