"""The widget for each of `lessons.views`. Most are the pages' own, imported when a step first shows one."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from workbench.core.clock import HOUR, NO_TIME, day_label
from workbench.core.money import number, usd
from workbench.lessons.scene import Scene
from workbench.lessons.views import SUM, TABLE
from workbench.markets.spp.offers import OfferBook
from workbench.markets.spp.outcome import SppOutcome
from workbench.planning.scenarios.deadlines import offer_deadline
from workbench.reports.grid_painter import scaled
from workbench.reports.handout import scene_grid
from workbench.reports.palette import BLUE, GRAY, GREEN, PURPLE, SERIES, VERMILION
from workbench.reports.spp_waterfall import payment_bars
from workbench.reports.waterfall import Bar
from workbench.ui import theme
from workbench.ui.lessons.scene_session import SceneSession
from workbench.ui.page import View
from workbench.ui.widgets.controls import Widget
from workbench.ui.widgets.curve_plot import Curve, CurvePlot
from workbench.ui.widgets.grid_view import GridView
from workbench.ui.widgets.layout import column
from workbench.ui.widgets.plot import Key
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import label
from workbench.ui.widgets.waterfall import Waterfall

_MOST_DAYS = 5  # of a grid that shares the stage, before it scrolls
_LARGEST_TYPE, _LARGEST_BARS = 1.3, 1.6
_INVITATION = "Click an hour to see why it is paid as it is."


def _fitted(widget: QWidget, lines: float, across: float, most: float = _LARGEST_TYPE) -> QFont:
    """Its font, enlarged while it still holds that many lines, and that many line heights across."""
    line = widget.fontMetrics().height()
    return scaled(
        widget.font(),
        max(1.0, min(most, widget.height() / line / lines, widget.width() / line / across)),
    )


class SceneView(View):
    session: SceneSession

    @property
    def scene(self) -> Scene:
        return self.session.scene

    @property
    def hour(self) -> int:
        return self.session.selection.hour

    @property
    def hour_words(self) -> str:
        return f"{day_label(self.session.day)}, HE {self.scene.market.clock.hour_ending(self.hour)}"


class HoursView(SceneView):
    """The grid, over lines that explain an hour. They keep their height, so that a click never moves the grid."""

    def __init__(self, session: SceneSession, covered: bool, is_alone: bool) -> None:
        super().__init__(session)
        self.grid, self.reason = GridView(), label(wrap=True)
        self._covered, self._is_alone = covered, is_alone
        self.reason.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.reason.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.grid.hour_chosen.connect(self._chosen)
        self.setLayout(layout := column(self.grid, self.reason))
        layout.setSpacing(2)

    def refresh(self) -> None:
        self.grid.set_grid(grid := scene_grid(self.scene, self._covered))
        line, days = self.fontMetrics().height(), min(len(grid.days), _MOST_DAYS * (1 + self._is_alone))
        self.grid.setMaximumHeight(round(line * (3.5 + days * (4 if self._is_alone else 2.1))))
        self.grid.setMinimumHeight(round(line * (3.2 + min(days, _MOST_DAYS) * 1.8)))
        self.reason.setFixedHeight(0 if self._covered else 2 * line)
        self._explain()

    def _chosen(self, hour: int) -> None:
        self.session.select(instant=hour)
        self._explain()

    def follow_hour(self) -> None:
        self.grid.set_hour(self.hour)
        self._explain()

    def _explain(self) -> None:
        if self.grid.grid is not None and not self._covered:
            words = "" if self.grid.hour == NO_TIME else self.grid.grid.describe(self.grid.hour)
            self.reason.setText(words.replace("\n", " · ") or _INVITATION)


class TableView(SceneView):
    def __init__(self, session: SceneSession) -> None:
        super().__init__(session)
        step = self.scene.step
        assert step.table is not None
        self._rows, self.table = (
            step.table,
            ResultView(step.table.table, session.market.clock, step.columns, self._tone),
        )
        self._is_compact = False
        self.table.stretch_columns("0" * 9)
        self.setLayout(column(self.table))

    def keep_to_its_rows(self) -> None:
        self._is_compact = True

    def _tone(self, record: Record) -> str:
        wanted = self.scene.step.highlight
        if wanted is None or wanted.table is not self._rows.table:
            return ""
        return "accent" * all(record[name] in values for name, values in wanted.where.items())

    def refresh(self) -> None:
        self.table.show_rows(self.scene.listed_rows())
        self._size_type()

    def _size_type(self) -> None:
        rows = self.table.rows
        if self._is_compact:
            self.setFixedHeight(round(self.fontMetrics().height() * 1.6 * (min(rows.rowCount(), 5) + 1.6)))
        font = _fitted(self, 1.6 * (rows.rowCount() + 2), 7 * rows.columnCount())
        for part in (self.table, self.table.horizontalHeader()):
            part.setFont(font)
        self.table.verticalHeader().setDefaultSectionSize(round(self.table.fontMetrics().height() * 1.6))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._size_type()


class _CurvesView(SceneView):
    def __init__(self, session: SceneSession, colors: Sequence[str]) -> None:
        super().__init__(session)
        self._colors, self.key = colors, Key(wordWrap=True)
        self.plot = _look_only(CurvePlot({str(slot): color for slot, color in enumerate(colors)}))
        self.setLayout(column(self.key, self.plot, grow=self.plot))

    def follow_hour(self) -> None:
        self.refresh()

    def draw(self, offers: dict[str, Record | None], costed: float = 0.0) -> None:
        """By name. The first is shaded up to `costed` MW."""
        named = [(slot, name, offer) for slot, (name, offer) in enumerate(offers.items()) if offer]
        named = named[: len(self._colors)]
        reach = np.fmax.reduce([1.0, *(offer["eco_max"] for _, _, offer in named)])
        self.plot.show_curves({str(slot): Curve.of(offer) for slot, _, offer in named}, reach, ("0", costed))
        key = [("┅" if slot else "━", self._colors[slot], name) for slot, name, _ in named]
        shaded = [
            ("■", self._colors[0], f"Shaded: the offered cost of {number(costed, 1)} MW for the hour")
        ] * (costed > 0)
        self.key.show_lines([("", self._colors[0], f"{self.hour_words}:"), *key, *shaded])


class OfferCurves(_CurvesView):
    """SPP's market and mitigated offers for the selected hour, as they stood when offers closed."""

    def __init__(self, session: SceneSession) -> None:
        super().__init__(session, (BLUE, VERMILION))

    def refresh(self) -> None:
        resource, hour = self.scene.step.resource, np.array([self.hour])
        rows, intervals = self.scene.case.rows("offers", [resource]), self.scene.outcome.table("intervals")
        held = intervals[intervals["start"] // HOUR == self.hour // HOUR]
        market = "RT" if (held["market"] == "RUC").any() or not (rows["market"] == "DA").any() else "DA"
        book, offers = OfferBook(rows, pd.Index([resource], dtype=object)), dict[str, Record | None]()
        for name, is_mitigated in (("Market offer", False), ("Mitigated offer", True)):
            place = book.find(
                np.zeros_like(hour), market == "RT", is_mitigated, hour, offer_deadline(market, hour)
            )[0]
            offers[name] = rows.iloc[place].to_dict() if place >= 0 else None
        self.draw(offers, float(np.nan_to_num(held["mw"].mean())))


class ScheduleCurves(_CurvesView):
    """PJM's schedules as submitted, with no sign of which is selected."""

    def __init__(self, session: SceneSession) -> None:
        super().__init__(session, SERIES)

    def refresh(self) -> None:
        rows = self.scene.case.rows("schedules", [self.scene.step.resource]).sort_values(
            ["schedule", "start"]
        )
        rows = rows[rows["start"] <= max(self.hour, rows["start"].min())]
        self.draw(
            {f"{row['configuration']} {row['schedule']}".strip(): row for row in rows.to_dict("records")}
        )


class Configurations(SceneView):
    def __init__(self, session: SceneSession) -> None:
        from workbench.ui.ercot.diagram import TransitionDiagram

        super().__init__(session)
        self.diagram, self.about = TransitionDiagram(), label(muted=True, wrap=True)
        self.setLayout(column(self.about, self.diagram, grow=self.diagram))

    def follow_hour(self) -> None:
        self.refresh()

    def _at(self, table: str, name: str, hour: int, otherwise: str) -> str:
        rows = self.scene.case.columns(table, [self.scene.step.resource])
        ends = np.where(rows["end"] == NO_TIME, rows["start"] + HOUR, rows["end"])
        return next(filter(None, rows[name][(rows["start"] <= hour) & (hour < ends)]), otherwise)

    def refresh(self) -> None:
        listed = self.scene.case.columns("configurations", [self.scene.step.resource])
        names, written = (
            listed[name][np.argsort(listed["lsl"], kind="stable")] for name in ("configuration", "label")
        )
        labels = {"OFF": "Off"} | {name: own or name for name, own in zip(names, written, strict=True)}
        start_type, moves = self._at("awards", "start_type", self.hour, "intermediate"), {}
        for move in self.scene.outcome.table("transition-costs").sort_values("start").to_dict("records"):
            pair = move["from_configuration"], move["to_configuration"]
            if set(pair) <= set(labels) and (move["start"] <= self.hour or pair not in moves):
                moves[pair] = move[start_type]
        before, now = (
            self._at("telemetry", "configuration", at, "OFF") for at in (self.hour - HOUR, self.hour)
        )
        self.diagram.show_moves(labels, moves, (before, now))
        self.about.setText(
            f"Each move's cost at the {start_type} start-up offers. Marked: {self.hour_words}."
        )


class OomeLimits(SceneView):
    def __init__(self, session: SceneSession) -> None:
        from workbench.ui.oome.timeline import Timeline

        super().__init__(session)
        self.timeline = _look_only(Timeline())
        self.setLayout(column(self.timeline))

    def refresh(self) -> None:
        from workbench.ui.oome.focus import Focus, request_to_show

        if key := request_to_show(self.session, self.scene.case.rows("oome"), None):
            self.timeline.show_focus(Focus(self.session, key), True)


def _look_only(widget: Widget) -> Widget:
    """On its own page it can be dragged to edit the case."""
    widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
    return widget


class PriceChart(SceneView):
    """Framed on the committed hours, with none marked until one is chosen."""

    def __init__(self, session: SceneSession) -> None:
        from workbench.ui.settle.chart import Chart
        from workbench.ui.settle.selected_resource import SelectedResource

        self.chart = Chart(SelectedResource(session), True)  # first, so that it hears of a change first
        super().__init__(session)
        self.setLayout(column(self.chart))

    def refresh(self) -> None:
        rows = self.scene.outcome.table("periods")
        if len(rows):
            self.chart.plot.setXRange(rows["start"].min() - 2 * HOUR, rows["end"].max() + 2 * HOUR, padding=0)
        if not self.session.is_hour_chosen:
            self.chart.plot.mark_hour(0)

    def follow_hour(self) -> None:
        """The chart does."""


def _crossing_curves(session: SceneSession) -> QWidget:
    from workbench.ui.pjm.selection.curves import CurvePane
    from workbench.ui.pjm.selection.focus import Focus

    return _look_only(CurvePane(Focus(session), lambda edit: edit))


def _mill_points(session: SceneSession) -> QWidget:
    from workbench.ui.pjm.reserve.charts import PathChart
    from workbench.ui.pjm.reserve.focus import Focus

    focus = Focus(session)
    if session.scene.step.hour != NO_TIME:
        focus.choose_time(session.scene.step.hour)
    return PathChart(focus)


class _WaterfallView(SceneView):
    def __init__(self, session: SceneSession) -> None:
        super().__init__(session)
        self.waterfall = Waterfall()
        self.waterfall.setParent(self)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)

    def show_bars(self, bars: Sequence[Bar], otherwise: str) -> None:
        self.waterfall.show_bars(bars, otherwise)
        self._place()

    def _place(self) -> None:
        """In the middle, in type as large as the room allows."""
        count = max(2, len(self.waterfall.bars))
        self.waterfall.setFont(_fitted(self, 2.2 * count, 36, _LARGEST_BARS))
        line, inset = self.waterfall.fontMetrics().height(), theme.GAP
        height = min(self.height() - 2, round(line * 2.6 * count) + 2 * inset)
        self.waterfall.setGeometry(inset, (self.height() - height) // 2, self.width() - 2 * inset, height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place()


class PaymentWaterfall(_WaterfallView):
    def refresh(self) -> None:
        outcome = self.scene.outcome
        assert isinstance(outcome, SppOutcome)
        why = "An amount is incomplete." if len(outcome.table("periods")) else "Nothing is committed."
        self.show_bars(
            payment_bars(outcome, *self.session.days, self.scene.settled({"multi_day_rule": "off"})), why
        )


class SumWaterfall(_WaterfallView):
    """Whatever the figures leave unexplained gets a bar of its own, so that the bars always add up."""

    def refresh(self) -> None:
        *terms, (name, total) = self.scene.terms()
        left = round(total - sum(dollars for _, dollars in terms), 2)
        gain = 1 if self.scene.sums_income else -1
        bars = [Bar(words, dollars, False, GREEN if dollars * gain > 0 else GRAY) for words, dollars in terms]
        bars += [Bar("Other" if total else "Never below zero", left, False, PURPLE)] * bool(left)
        bars.append(Bar(name, total, True))
        if self.scene.sums_income and total < 0:
            bars[-1] = Bar(name, total, True, VERMILION, f"{usd(-total)} loss")
        self.show_bars([] if np.isnan(left) else bars, "A figure is missing.")


_MAKERS: dict[str, Callable[[SceneSession], QWidget]] = {
    "waterfall": PaymentWaterfall,
    "chart": PriceChart,
    "curves": OfferCurves,
    "oome-limits": OomeLimits,
    "configurations": Configurations,
    "schedules": ScheduleCurves,
    "crossing-curves": _crossing_curves,
    "mill-points": _mill_points,
    SUM: SumWaterfall,
    TABLE: TableView,
}


def view_named(name: str, session: SceneSession) -> QWidget:
    return _MAKERS[name](session)
