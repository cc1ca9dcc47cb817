"""The Fleet page: every resource's days at a glance, their totals, and the gaming screen."""

import math

from PySide6.QtWidgets import QCheckBox

from workbench.core.clock import NO_TIME
from workbench.core.money import is_missing, usd
from workbench.markets.spp.fleet.summary import Fleet
from workbench.markets.spp.fleet.totals import Totals, troubles
from workbench.reports.beside_statements import SHORT, Stated
from workbench.ui import theme
from workbench.ui.awaited import OnStatements
from workbench.ui.fleet.heat import MEASURES, TOTALS, heat_of
from workbench.ui.fleet.heat_map import HeatMap
from workbench.ui.fleet.heat_painting import HeatKey
from workbench.ui.fleet.tables import FleetTables
from workbench.ui.fleet.upkeep import Upkeep
from workbench.ui.page import Page
from workbench.ui.session import Session
from workbench.ui.shell.files import ways_to_data
from workbench.ui.widgets.controls import choice, filter_field
from workbench.ui.widgets.day_panel import expected_words
from workbench.ui.widgets.faces import EmptyState, Faces, leading_to
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import column, holding, row, split_down
from workbench.ui.widgets.text import Banner, OneLine, counted, label, tip, title_line


class FleetPage(Page):
    def __init__(self, session: Session) -> None:
        upkeep = Upkeep(session)  # before the page, so that it hears of another case first
        super().__init__(session)
        self.upkeep, self.map, self.key, self.tables = upkeep, HeatMap(), HeatKey(), FleetTables()
        upkeep.setParent(self)
        self.paid, self.withheld, self.count = title_line(), label(muted=True), label(muted=True)
        self.stated, self._statements = OneLine(theme.TITLE, bold=True), OnStatements(session, everyone=True)
        self.notice, self.filter = Banner(), filter_field("Filter by resource or asset owner")
        self.filter.setPlaceholderText("Resource or asset owner")
        self.filter.setMinimumWidth(self.fontMetrics().averageCharWidth() * 28)
        self.problems_only = QCheckBox("Needs &attention")
        self.problems_only.setToolTip(
            tip("Only the resources with a variance, a missing input or a warning on these days")
        )
        self.measure, self.order = (
            choice("Cells show", MEASURES),
            choice("Order", ("By name", "Largest first")),
        )
        self._connect()

        splitter = split_down(
            "fleet", {holding(column(self.map, self.key, grow=self.map)): 380, self.tables: 230}
        )
        tools = row(self.filter, self.problems_only, self.count, None, self.measure, self.order)
        self.work = leading_to(self.map, column(tools, self.notice, splitter, grow=splitter))
        self.waiting = EmptyState("Settling the fleet…", "You can use the other pages meanwhile.")
        self.stopped = EmptyState(
            "Stopped",
            "The fleet was not settled, so no figures are shown.",
            [("Settle the fleet", self._resume)],
        )

        self.empty = EmptyState(
            "This case has no resources yet",
            "Import a fleet, or add a resource on the Resource page.",
            ways_to_data(session, self),
        )
        self._faces = Faces(self.waiting, self.work, self.stopped, self.empty)
        top = row(self.paid, self.stated, None, self.withheld)
        top.insertSpacing(1, 18)
        self.setLayout(column(top, self._faces, margin=4, grow=self._faces))
        set_main(self, self._faces)

    def _connect(self) -> None:
        self.upkeep.ended.connect(self.invalidate)
        self._statements.ended.connect(self.invalidate)
        self.filter.textChanged.connect(self.invalidate)
        self.problems_only.toggled.connect(self.invalidate)
        self.measure.currentIndexChanged.connect(self.invalidate)
        self.order.currentIndexChanged.connect(self.invalidate)
        self.map.chosen.connect(self._select_cell)
        self.map.opened.connect(self._open_cell)
        self.tables.opened.connect(self._open)

    def _resume(self) -> None:
        self.upkeep.resume()
        self.invalidate()

    def refresh(self) -> None:
        upkeep = self.upkeep
        if self.session.resources and (fleet := upkeep.current()):
            self._faces.turn_to(self.work)
            self._show(fleet)
            return
        self.paid.setText("Fleet")
        self.stated.clear()
        self.withheld.clear()
        if not self.session.resources:
            self._faces.turn_to(self.empty)
        elif upkeep.is_stopped:
            self._faces.turn_to(self.stopped)
        elif upkeep.held is None:
            self._faces.turn_to(self.waiting)
        else:
            self.withheld.setText("Resettling. The figures below are from before the change.")

    def _filtered(self, fleet: Fleet, stated: Stated) -> Fleet:
        owners, words = fleet.owners, self.filter.text().lower().split()
        if not words and not self.problems_only.isChecked():
            return fleet
        kept = {
            name
            for name, owner in zip(owners["resource"], owners["asset_owner"], strict=True)
            if all(word in f"{name} {owner}".lower() for word in words)
        }
        troubled = {
            *troubles(fleet)["resource"],
            *(name for (name, _), day in stated.items() if day.is_problem),
        }
        return fleet.only(kept & troubled if self.problems_only.isChecked() else kept)

    def _show(self, fleet: Fleet) -> None:
        stated = self._statements.days()
        totals, (first, last) = Totals(self._filtered(fleet, stated)), self.session.days
        heat = heat_of(
            totals, range(first, last + 1), self.measure.currentData(), self.order.currentIndex() == 1, stated
        )
        self.map.show_heat(heat)
        self.key.show_heat(heat)
        self.tables.show_totals(totals)
        self._sum_up(totals)
        self._sum_statements(stated, set(heat.resources))
        shown, count = len(heat.resources), len(fleet.owners)
        everyone = counted(count, "resource")
        self.count.setText(everyone if shown == count else f"{shown:,} of {everyone}; the totals are theirs")
        self.follow_hour()

    def _sum_statements(self, stated: Stated, resources: set[str]) -> None:
        days = [day for (name, _), day in stated.items() if name in resources]
        short = sum(day.mark == SHORT for day in days)
        total = usd(round(math.fsum(day.dollars for day in days), 2))
        self.stated.setText(
            f"On statement {total}" * bool(days) + f" · {counted(short, 'resource-day')} short" * bool(short)
        )

    def _sum_up(self, totals: Totals) -> None:
        overall, notes = totals.overall, []
        lacking, unknown = int(overall["incomplete_days"]), int(overall["withheld_unknown"])
        self.paid.setText(expected_words(overall["paid"]) + " *" * bool(lacking and overall["complete_days"]))
        if self.session.settings["multi_day_rule"] == "off":
            self.withheld.setText("The multi-day rule is off")
        elif is_missing(withheld := overall["withheld_by_the_rule"]):
            self.withheld.setText("Withheld by the rule: unknown")
        else:
            self.withheld.setText(f"Withheld by the rule: {usd(withheld)}" + " *" * bool(lacking or unknown))
        if lacking:
            notes.append(
                f"* Not final: the totals leave out {counted(lacking, 'resource-day')} with an incomplete amount."
            )
        if unknown:
            notes.append(
                f"* What the rule withholds is unknown on {counted(unknown, 'resource-day')} that it leaves complete."
            )
        if not len(totals.fleet.owners):
            notes.append("No resource passes the filter.")
        elif not len(totals.fleet.classes) and not len(totals.days):
            notes.append("Nothing is committed on these days.")
        self.notice.say(" ".join(notes), "warning" if lacking or unknown else "accent")

    def follow_resource(self) -> None:
        self.follow_hour()

    def follow_hour(self) -> None:
        heat, at, session = self.map.cells.heat, self.map.currentIndex(), self.session
        is_there = (
            heat
            and at.isValid()
            and heat.resources[at.row()] == session.selection.resource
            and (at.column() < TOTALS or heat.days[at.column() - TOTALS] == session.day)
        )
        if not is_there:
            self.map.go_to(session.selection.resource, session.day)

    def _select_cell(self, line: int, place: int) -> None:
        if (heat := self.map.cells.heat) and heat.resources[line] in self.session.resources:
            self.session.select(heat.resources[line], heat.first_instant(line, place) if place >= 0 else None)

    def _open_cell(self, line: int, place: int) -> None:
        self._select_cell(line, place)
        self.session.page_wanted.emit("settle")

    def _open(self, resource: str, instant: int) -> None:
        if resource in self.session.resources:
            self.session.select(resource, None if instant == NO_TIME else instant)
            self.session.page_wanted.emit("settle")
