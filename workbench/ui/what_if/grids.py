"""The selected resource's grid in both cases, with the hours that differ marked."""

from dataclasses import replace

from workbench.reports.grid_painter import scaled
from workbench.reports.market_grids import grid_maker
from workbench.ui.cases import case_label
from workbench.ui.page import View
from workbench.ui.what_if.contrast import mark_differences
from workbench.ui.what_if.pair import Pair
from workbench.ui.widgets.grid_view import GridView
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.text import OneLine


class Grids(View):
    shows_results = True

    def __init__(self, pair: Pair) -> None:
        super().__init__(pair.session)
        self._pair, self._maker = pair, grid_maker(self.session.market)
        self.other, self.own = GridView(), GridView()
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
        differing = (
            "1 hour differs" if count == 1 else f"{count:,} hours differ" if count else "no hour differs"
        )
        self.titles[0].setText(case_label(other.name) + f" (has no {resource})" * (not is_there))
        self.titles[1].setText(f"{case_label(session.case.name)} (open): {differing}")
        for view, grid, name in ((self.other, theirs, other.name), (self.own, own, session.case.name)):
            grid.trim_legend()
            view.set_grid(grid)
            view.setAccessibleName(f"Commitment grid of {name}")
        self.follow_hour()

    def follow_hour(self) -> None:
        for view in (self.other, self.own):
            view.set_hour(self.session.selection.hour)
