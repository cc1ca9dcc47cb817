"""Price, offer and mitigated offer over time, shaded by class."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush

from workbench.core.arrays import Ints, changes
from workbench.core.clock import CENTRAL, DAY, HOUR
from workbench.markets.spp.offers import Applied
from workbench.markets.spp.settlement import Settlement
from workbench.markets.spp.tables import CLASSES
from workbench.reports.palette import BLUE, CLASS_STYLES, VERMILION
from workbench.ui import theme
from workbench.ui.page import View
from workbench.ui.settle.selected_resource import SelectedResource
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.plot import WHOLE_HEIGHT, Backdrop, Key, TimePlot, areas, steps

_MOST_DAYS_AT_FIRST = 8


class Chart(View):
    shows_results = True

    def __init__(self, unit: SelectedResource, is_projected: bool = False) -> None:
        """Projected, its lines are heavy, and the prices of other hours are left out."""
        super().__init__(unit.session)
        self._is_projected = is_projected
        self.unit, self.plot, self.key, self.shading = (
            unit,
            TimePlot("Price and offers", CENTRAL, "$/MWh"),
            Key(),
            Backdrop(),
        )
        self.plot.addItem(self.shading, ignoreBounds=True)
        self.lines = {name: pg.PlotCurveItem() for name in ("context", "price", "market", "mitigated")}
        for line in self.lines.values():
            self.plot.addItem(line)
        self.plot.time_chosen.connect(self.session.point_at)
        self.plot.setMinimumHeight(70)
        self._framed: object = None
        layout = column(row(None, self.key), self.plot, grow=self.plot)
        layout.setSpacing(1)
        self.setLayout(layout)

    def refresh(self) -> None:
        settlement, colors, (first, last) = self.unit.settlement, theme.current(), self.session.days
        facts, intervals = settlement.facts, settlement.facts.intervals
        rows = np.flatnonzero(facts.in_scope)
        start, end, mw = intervals.start[rows], intervals.end[rows], settlement.mw.values[rows]

        def offered(offer: Applied) -> np.ndarray:
            """The price of the last MW, on the offer that costs it."""
            above = intervals.is_ruc[rows] & (mw > settlement.terms.interval.eco_min.values[rows])
            return facts.book.curves.price_at(
                np.where(above, offer.dispatched[rows], offer.committed[rows]), mw
            )

        hours = np.arange(CENTRAL.day_start(first), CENTRAL.day_end(last), HOUR)
        day_ahead = np.full(len(hours), np.nan)
        if not (self._is_projected and len(rows)):
            location = facts.resources["location"].iloc[0]
            day_ahead = self.session.case.series("prices").of((location, "DA"), hours)["lmp"]
        drawn = {
            "context": steps(hours, hours + HOUR, day_ahead),
            "price": steps(start, end, settlement.price.values[rows]),
            "market": steps(start, end, offered(facts.market_offer)),
            "mitigated": steps(start, end, offered(facts.mitigated_offer)),
        }
        looks = {
            "price": ("━", colors.text, "Price" if self._is_projected else "Price while committed"),
            "context": ("━", colors.tint(colors.muted, 0.55).name(), "DA price, all hours"),
            "market": ("━", BLUE, "Market offer"),
            "mitigated": ("┅", VERMILION, "Mitigated offer"),
        }
        for name, (symbol, color, _) in looks.items():
            width = 1 + (name in ("market", "mitigated")) + 2 * self._is_projected
            style = Qt.PenStyle.DotLine if symbol == "┅" else Qt.PenStyle.SolidLine
            self.lines[name].setData(pen=pg.mkPen(color, width=width, style=style), **drawn[name])
        self.key.show_lines([look for name, look in looks.items() if len(drawn[name]["y"])])
        self._shade(settlement, rows)
        values = np.concatenate([points["y"] for points in drawn.values()])
        self.plot.setYRange(*((values.min(), values.max()) if len(values) else (0, 50)), padding=0.08)
        if self._framed != self.session.days:
            self._framed, low, high = self.session.days, int(hours[0]), int(hours[-1]) + HOUR
            self.plot.setLimits(xMin=low, xMax=high, minXRange=2 * HOUR)
            self.plot.setXRange(low, min(high, low + _MOST_DAYS_AT_FIRST * DAY), padding=0)
        self.follow_hour()

    def _shade(self, settlement: Settlement, rows: Ints) -> None:
        intervals, classes = settlement.facts.intervals, settlement.classes[rows]
        cuts = changes(classes, intervals.run[rows])
        start, end = intervals.start[rows][cuts], intervals.end[rows][np.roll(cuts, -1)]
        bands = []
        for code, name in enumerate(CLASSES):
            height = np.where(classes[cuts] == code, WHOLE_HEIGHT, np.nan)
            bands += areas(
                start, end, -height, height, QBrush(theme.current().tint(CLASS_STYLES[name].color, 0.22))
            )
        self.shading.show_areas(bands)

    def follow_hour(self) -> None:
        hour, (low, high) = self.session.selection.hour, self.plot.viewRange()[0]
        self.plot.mark_hour(hour)
        if not low <= hour < high:
            self.plot.setXRange(hour - (high - low) / 2, hour + (high - low) / 2, padding=0)
