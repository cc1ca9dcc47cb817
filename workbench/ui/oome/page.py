"""The OOME page: the case's requests, and one of them on its timeline, with its limits, chain and payment."""

from collections.abc import Callable

import pandas as pd

from workbench.core.clock import CENTRAL, days_label
from workbench.core.formulas.explanation import InputRow
from workbench.markets.spp.oome.requests import shares_without_request
from workbench.markets.spp.oome.tables import OOME, OOME_LOG
from workbench.markets.spp.terms import tables as term_tables
from workbench.ui.edit_effect import EditEffect
from workbench.ui.importing.flow import choose_files_to_import
from workbench.ui.oome import request_edits
from workbench.ui.oome.chain_pane import ChainPane
from workbench.ui.oome.focus import Focus, RequestKey, request_to_show
from workbench.ui.oome.request_dialog import RequestDialog, ask_end
from workbench.ui.oome.result_panes import LimitsPane, PaymentPane
from workbench.ui.oome.timeline import Instruction, Timeline
from workbench.ui.page import Page
from workbench.ui.session import Session
from workbench.ui.shell.files import ways_to_data
from workbench.ui.widgets.controls import button
from workbench.ui.widgets.faces import EmptyState, Faces
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import Tabs, column, holding, row, split_across, split_down
from workbench.ui.widgets.missing_input import MissingInput
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.setting_box import SettingBox
from workbench.ui.widgets.table_chooser import TableChooser
from workbench.ui.widgets.text import Banner, OneLine, title_line

_HINT = "Drag the orange line for the MW, or its ends for the times."


class OomePage(Page):
    shows_results = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.focus: Focus | None = None
        self._wanted: RequestKey | None = None
        self._next: Focus | None = None  # being settled after an edit
        self._dragged, self._effect = False, EditEffect(session)
        self.title, self.notice, self.hint = title_line(), Banner(), OneLine(muted=True)
        self.missing = MissingInput(session)
        self.market = SettingBox(session, "spp_market")
        self.new_button = button(
            "&New…", self.new_request, "Enter a request, for every share of a joint unit"
        )
        self.change_button, self.end_button = button("&Change…", self.change), button("En&d…", self.end)
        self.delete_button = button("Delete", self.delete, "The request, on every share, and its log")
        import_button = button("Import…", self._import, "Requests from a workbook or a CSV file")

        self.requests = ResultView(OOME, CENTRAL, ["resource", "type", "mw", "start"], whole_rows=True)
        self.requests.row_chosen.connect(
            lambda r: self.choose(RequestKey(r["resource"], int(r["start"]), r["type"]))
        )
        self.requests.row_activated.connect(lambda _: self.change())
        self.timeline = Timeline()
        self.timeline.previewed.connect(self.hint.setText)
        self.timeline.dropped.connect(self._drop)
        self.timeline.plot.time_chosen.connect(self._choose_time)
        self.limits, self.chain = LimitsPane(session), ChainPane()
        self.payment, self.inputs = (
            PaymentPane(session),
            TableChooser(session, (OOME, OOME_LOG, *term_tables.INPUTS)),
        )
        self.payment.tree.time_chosen.connect(self._choose_time)
        for table in (self.limits.table, self.payment.table):
            table.row_activated.connect(lambda record: self._choose_time(int(record["start"])))
        self.tabs = Tabs(
            "The request",
            {
                "Limits": self.limits,
                "Who tells whom": self.chain,
                "Payment": self.payment,
                "Inputs": self.inputs,
            },
        )

        buttons = self.new_button, self.change_button, self.end_button, self.delete_button, import_button
        listing = holding(column(row(*buttons), self.requests))
        drawing = holding(column(self.hint, self.timeline, grow=self.timeline))
        self.work = split_across("oome-columns", {listing: 440, drawing: 750})
        self.work.setStretchFactor(0, 0)
        about = (
            "An out-of-merit energy request caps, floors or fixes a unit's dispatch. It needs a resource with a "
            "real-time market offer."
        )
        set_main(self.work, self.requests)
        offers = [("New request…", self.new_request), *ways_to_data(session, self)]
        self.empty = EmptyState("This case has no OOME requests", about, offers)
        self._faces = Faces(self.empty, self.work)
        rows = split_down("oome-rows", {self._faces: 370, self.tabs: 270})
        self.setLayout(
            column(
                row(self.title, self.market, grow=self.title),
                self.notice,
                self.missing,
                rows,
                margin=4,
                grow=rows,
            )
        )
        set_main(self, self._faces)

    def _requests(self) -> pd.DataFrame:
        return self.session.case.rows(OOME.name).sort_values(["start", "resource", "type"])

    def groundwork(self) -> Callable[[], object] | None:
        if (key := request_to_show(self.session, self._requests(), self._wanted)) is None:
            return None
        self._next = focus = Focus(self.session, key)
        return lambda: focus.outcome.table("oome-intervals")

    def refresh(self) -> None:
        self._all = self._requests()
        self.requests.show_rows(self._all)
        self._show_request()

    def follow_resource(self) -> None:
        self._show_request()

    def follow_hour(self) -> None:
        focus = self.focus
        if focus and focus.is_whole and request_to_show(self.session, self._all, self._wanted) == focus.key:
            self.timeline.plot.mark_hour(self.session.selection.hour)
            self.limits.show_focus(focus)
        else:
            self._show_request()

    def _show_request(self) -> None:
        session, before = self.session, self.focus
        key = self._wanted = request_to_show(session, self._all, self._wanted)
        self.focus = focus = Focus(session, key) if key else None
        if (
            focus
            and (ready := self._next)
            and (ready.case, ready.outcome.scope) == (focus.case, focus.outcome.scope)
        ):
            focus.outcome = ready.outcome
        is_dragged, self._dragged, self._next = self._dragged, False, None
        self._faces.turn_to(self.work if focus else self.empty)
        self.empty.buttons[0].setEnabled(bool(session.resources))
        for pane in (self.limits, self.chain, self.payment):
            self.tabs.setTabVisible(self.tabs.indexOf(pane), focus is not None)
        self.title.setText(f"{focus.title} · {focus.request.issuer}" if focus else "Out-of-merit energy")
        if focus is None:
            self.notice.say("")
            self.missing.show_problems([])
            return
        if before is None and not self.inputs.isAncestorOf(self.window().focusWidget() or self):
            self.tabs.setCurrentWidget(self.limits)
        # What the user has just dragged stays where they left it.
        is_another = not is_dragged and (before is None or before.key != focus.key)
        has_grown = (
            not is_dragged and before is not None and (before.end, before.days) != (focus.end, focus.days)
        )
        self.requests.go_to(lambda record: (record["resource"], record["start"], record["type"]) == focus.key)
        self.timeline.show_focus(focus, reframe=is_another or has_grown)
        self.timeline.plot.mark_hour(session.selection.hour)
        self.limits.show_focus(focus)
        self.chain.show_focus(focus, is_another)
        self.payment.show_focus(focus)
        self._say_findings(focus)
        self._say_effect(focus)

    def _say_effect(self, focus: Focus) -> None:
        """Over the request's whole days, which a drag seldom changes."""
        first = max(focus.days[0], CENTRAL.day_of(focus.key.start))
        last = max(first, min(focus.days[1], CENTRAL.day_of(focus.end - 1)))
        cents = {}
        if oome := focus.outcome.settlement.oome:
            for day in range(first, last + 1):
                cents[day] = float((oome.charge.rounded[oome.charge.rows_on(0, day)] * 100).round().sum())
        self._effect.show(f"{focus.key.resource}'s out-of-merit payment for {days_label(first, last)}", cents)

    def _say_findings(self, focus: Focus) -> None:
        selected, limits = self.session.selection.resource, focus.outcome.table("oome-limits")
        self.hint.setText(
            _HINT
            if selected == focus.key.resource
            else f"{selected} has no request, so another is shown. {_HINT}"
        )
        lacking = shares_without_request(focus.case, [focus.key.resource])
        self.notice.say(
            "\n".join(f"{problem.message}." for problem in lacking if problem.start == focus.key.start)
        )
        self.missing.show_problems(
            [*focus.outcome.problems("oome-limits"), *focus.outcome.problems("oome-intervals")]
        )
        conflicts, unlogged = (
            int((limits["conflict"] == "yes").sum()),
            sum(s.status == "missing" for s in self.chain.steps),
        )
        self.tabs.annotate(self.limits, conflicts and f"{conflicts} in conflict")
        self.tabs.annotate(self.chain, unlogged and f"{unlogged} missing")
        self.tabs.annotate(self.payment, self.payment.headline.text().lower())

    def choose(self, key: RequestKey) -> None:
        self._wanted, before = key, self.session.selection
        self.session.select(key.resource, key.start)
        if self.session.selection == before and self.is_live:
            self.follow_hour()

    def _choose_time(self, instant: int) -> None:
        if self.focus:
            self.session.select(self.focus.key.resource, instant)

    def _drop(self, to: Instruction) -> None:
        if (focus := self.focus) is None:
            return
        request, key = focus.request, focus.key._replace(start=to.start)
        self._dragged, self._wanted = True, key
        if to != (request.mw, request.start, request.end) and self.session.try_edit(
            f"Move the OOME {request.type}", *request_edits.moved(focus, *to)
        ):
            self.choose(key)
        else:
            self._wanted = focus.key
            self._show_request()

    def new_request(self) -> None:
        RequestDialog(self.session, self, None, self.choose).open()

    def change(self) -> None:
        if self.focus:
            RequestDialog(self.session, self, self.focus, self.choose).open()

    def end(self) -> None:
        if self.focus:
            ask_end(self, self.focus)

    def delete(self) -> None:
        if focus := self.focus:
            self.session.try_edit(
                f"Delete the OOME {focus.key.type}", *request_edits.replacing(focus, OOME.frame())
            )

    def _import(self) -> None:
        choose_files_to_import(self.session, self)

    def show_input(self, row: InputRow) -> bool:
        if row.table not in self.inputs.names:
            return False
        self.tabs.setCurrentWidget(self.inputs)
        self.inputs.show_input(row)
        return True
