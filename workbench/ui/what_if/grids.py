"""The selected resource's grid in both cases, with the hours that differ marked."""

from dataclasses import replace

from PySide6.QtGui import QResizeEvent

from workbench.reports.grid import Grid
from workbench.reports.grid_painter import scaled
from workbench.reports.market_grids import grid_maker
from workbench.ui.cases import case_label
from workbench.ui.page import View
from workbench.ui.what_if.contrast import mark_differences
from workbench.ui.what_if.pair import Pair
from workbench.ui.widgets.grid_view import GridView
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.text import OneLine

_NARROW_LINES = 85  # under this width, in lines of text, a cell has no room for two lines


def _drop_common_tags(one: Grid, other: Grid) -> None:
    for hour in one.cells.keys() & other.cells.keys():
        if one.cells[hour].tag == other.cells[hour].tag and one.cells[hour].text and other.cells[hour].text:
            one.cells[hour].tag = other.cells[hour].tag = ""


class Grids(View):
    shows_results = True

    def __init__(self, pair: Pair) -> None:
        super().__init__(pair.session)
        self._pair, self._maker = pair, grid_maker(self.session.market)
        self.other, self.own, self._is_narrow = GridView(), GridView(), False
        self.titles = OneLine(bold=True), OneLine(bold=True)
        sides = row()
        for view, title, twin in zip(
            (self.other, self.own), self.titles, (self.own, self.other), strict=True
        ):
            view.setFont(scaled(self.font(), 0.88))  # so that two days of 24 hours fit a small screen
            view.hour_chosen.connect(self.session.point_at)
            view.verticalScrollBar().valueChanged.connect(twin.verticalScrollBar().setValue)
            view.horizontalScrollBar().valueChanged.connect(twin.horizontalScrollBar().setValue)

            sides.addLayout(column(title, view, grow=view), 1)
        self.setLayout(sides)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if (is_narrow := self.width() < _NARROW_LINES * self.fontMetrics().height()) != self._is_narrow:
            self._is_narrow = is_narrow
            self.invalidate()

    def refresh(self) -> None:
        session, resource = self.session, self.session.selection.resource
        if (other := self._pair.other) is None or not resource:
            return
        outcomes, is_there = self._pair.outcomes(other), resource in self._pair.other_resources
        own = self._maker(outcomes[1], resource, *session.days)
        theirs = (
            self._maker(outcomes[0], resource, *session.days)
            if is_there
            else replace(own, cells={}, totals={}, marks=[], describe=lambda hour: "")
        )
        count = mark_differences(session.market, outcomes, (theirs, own))
        if self._is_narrow and session.market.name == "spp":  # the others' tags are no mere market
            _drop_common_tags(theirs, own)
        theirs.left_out = own.left_out = (theirs.idle_days() & own.idle_days()) - {session.day}
        differing = (
            "1 hour differs" if count == 1 else f"{count:,} hours differ" if count else "no hour differs"
        )
        self.titles[0].setText(case_label(other.name) + f" (has no {resource})" * (not is_there))
        self.titles[1].setText(f"{case_label(session.case.name)} (open): {differing}")
        for view, grid, name in ((self.other, theirs, other.name), (self.own, own, session.case.name)):
            grid.trim_legend()
            view.set_grid(grid)
            view.setAccessibleName(f"Commitment grid of {name}")
        self._show_hour()

    def follow_hour(self) -> None:
        if self.own.grid and self.session.day in self.own.grid.left_out:
            self.refresh()
        else:
            self._show_hour()

    def _show_hour(self) -> None:
        for view in (self.other, self.own):
            view.set_hour(self.session.selection.hour)
