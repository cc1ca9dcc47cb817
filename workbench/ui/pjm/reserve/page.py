"""The PJM Tier 1 page."""

from collections.abc import Callable

import numpy as np

from workbench.core.clock import EASTERN, day_label
from workbench.core.money import cents, number, usd
from workbench.formats.values.cells import time_text
from workbench.markets.pjm import results
from workbench.markets.pjm.reserve.explain import dispatch_step
from workbench.markets.pjm.tables import DISPATCH, RESERVE_UPDATES
from workbench.store.editing import Edit
from workbench.ui.pjm.frame import Panel, PjmPage
from workbench.ui.pjm.parts import ResultTab
from workbench.ui.pjm.reserve.charts import DayChart, PathChart
from workbench.ui.pjm.reserve.focus import Focus
from workbench.ui.pjm.reserve.hours import OpenHours
from workbench.ui.session import Session
from workbench.ui.widgets.controls import button
from workbench.ui.widgets.layout import row
from workbench.ui.widgets.result_view import Tone
from workbench.ui.widgets.row_dialog import add_row
from workbench.ui.widgets.sheet import Record


class ReservePanel(Panel[Focus]):
    """The day's credit, one dispatch's path, and the arithmetic of its hour."""

    def refresh(self) -> None:
        study, today, dispatch = self.focus.study, self.focus.dispatches, self.focus.dispatch
        overstated = study.tier1.overstated[today]
        if overstated.any():
            counts = f"In {np.count_nonzero(overstated)} of {len(today)} dispatches."
            self.say(f"Overstated by up to {number(overstated.max(), 1)} MW", f"{counts} {self._credit()}")
        elif len(today):
            self.say("The estimate was achievable", self._credit())
        else:
            self.say(f"No dispatch on {day_label(self.session.day)}", self._credit())
        steps = []
        if dispatch >= 0:
            own = dispatch_step(study.tier1, dispatch, study.mills["origin"].tolist())
            trees = study.explain(self.session.selection.resource, self.session.day)
            steps = [*own.children, *(tree for tree in trees if tree.start == study.tier1.hour[dispatch])]
        self.tree.show_steps(steps, self.session.case.sources, open_to=0)
        for place in range(min(2, len(steps))):
            self.tree.expand(self.tree.model().index(place, 0))

    def _credit(self) -> str:
        hours = self.focus.in_focus(results.CREDIT)
        paid, earned = (hours[name].to_numpy().sum() for name in ("estimate_credit", "achievable_credit"))
        resource, day = self.session.selection.resource, self.session.day
        self.effect.show(
            f"{resource}'s credit on the estimate for {day_label(day)}", {day: -float(cents(paid))}
        )
        if not len(hours):
            return "Choose another day, or add dispatches under Inputs."
        if np.isnan(paid):
            return "The day's credit is not known: a reserve price is missing."
        return f"The day's credit is {usd(paid)} on the estimate, and {usd(earned)} on the achievable MW."


class Suggestions(ResultTab):
    def __init__(self, focus: Focus) -> None:
        super().__init__(focus, results.SUGGESTIONS, "None is needed: the estimate was achievable all day.")
        self.submit = button("Add these updates", self._submit, "As one undo step")
        self.tools.addLayout(row(self.submit, None))

    def refresh(self) -> None:
        super().refresh()
        self.submit.setEnabled(self.view.rows.rowCount() > 0)

    def _submit(self) -> None:
        rows = self.focus.in_focus(self.table)[RESERVE_UPDATES.names]
        self.session.try_edit(
            "Add the suggested SpinMax updates", Edit(RESERVE_UPDATES.name, rows, overwrite=True)
        )


def _warning_where(marked: Callable[[Record], bool]) -> Tone:
    return lambda record: "warning" if marked(record) else ""


class ReservePage(PjmPage):
    subject, own_tables = (
        "Tier 1 dispatch",
        ("dispatch", "reserve_updates", "mill_points", "tier2_assignments"),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.focus = focus = Focus(session)
        self.chart, self.path, self.hours = DayChart(focus), PathChart(focus), OpenHours(focus)
        self.panel, self.suggestions = ReservePanel(focus, self.path), Suggestions(focus)
        listed = {
            "Updates": (results.UPDATES, "No update is for this day.", lambda row: row["accepted"] == "no"),
            "Estimates": (results.TIER1, "No dispatch on this day.", lambda row: row["overstated_mw"] > 0),
            "Credit": (results.CREDIT, "No dispatch on this day.", lambda row: row["difference"] > 0),
            "Tier 2": (results.TIER2, "No assignment on this day.", lambda row: row["shortfall_mw"] > 0),
        }
        self.results = {
            title: ResultTab(focus, table, none, _warning_where(marked))
            for title, (table, none, marked) in listed.items()
        }
        self.assemble(
            self.chart,
            self.panel,
            {"Hours": self.hours, "Suggested": self.suggestions, **self.results},
            (*self.own_tables, "reserve_prices"),
            "Give it a basepoint, an economic maximum and a ramp rate at each dispatch time, then its mill "
            "points and SpinMax updates. PJM retired Tier 1 in 2022.",
            ("New dispatch…", self._new_dispatch),
        )

    def find_subject(self) -> None:
        super().find_subject()
        self.focus.find_dispatch()

    def _new_dispatch(self) -> None:
        selection = self.session.selection
        given = {"resource": selection.resource, "start": time_text(selection.hour, EASTERN)}
        add_row(self.session, self, DISPATCH.name, "New dispatch", given, lambda _: self.find_subject())
