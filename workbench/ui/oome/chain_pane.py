"""A request's chain beside its log. Notices are recorded here; none is sent."""

import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from workbench.core.cases.case import Case
from workbench.core.clock import CENTRAL, DAY, MINUTE, NO_TIME
from workbench.formats.values.cells import time_text
from workbench.formats.writing.atomic import new_file
from workbench.formats.writing.results import write_csv
from workbench.formats.writing.sheet_writer import new_workbook
from workbench.markets.spp.oome import rules
from workbench.markets.spp.oome.chain import (
    OPERATOR,
    Logbook,
    Logged,
    against_log,
    chain_of,
    step_records,
    steps_table,
)
from workbench.markets.spp.oome.tables import CHAINS, OOME_LOG
from workbench.store.editing import Edit
from workbench.ui.oome import request_edits
from workbench.ui.oome.chain_diagram import ChainDiagram
from workbench.ui.oome.focus import Focus
from workbench.ui.widgets.controls import button
from workbench.ui.widgets.dialogs import FormDialog
from workbench.ui.widgets.handing_over import save_file
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.row_dialog import parsed
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import OneLine, tip


def write_log(case: Case, path: Path) -> None:
    """Every request's steps, as a workbook or as CSV."""
    rows = steps_table(case, case.rows("oome").sort_values(["resource", "start", "type"]))
    if path.suffix.lower() == ".xlsx":
        with new_workbook(path) as book:
            book.write_table(CHAINS, [rows], CENTRAL)
        return
    with new_file(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as stream:
        write_csv(CHAINS, rows, CENTRAL, stream, guard=True)


def _tone(record: Record) -> str:
    return {"logged": "", "missing": "error"}.get(record["status"], "warning")


class ChainPane(QWidget):
    focus: Focus

    def __init__(self) -> None:
        super().__init__()
        self.diagram, self.steps = ChainDiagram(), list[Logged]()
        self.log = ResultView(CHAINS, CENTRAL, ["step", "status", "at", "by", "note"], _tone, whole_rows=True)
        self.log.setSortingEnabled(False)

        self.direct, self.gop_asks = (
            QCheckBox("RC goes straight to the GOP"),
            QCheckBox("GOP asks for the MP"),
        )
        for choice in (self.direct, self.gop_asks):
            choice.clicked.connect(lambda: self._show_chain())
        self.basis = OneLine(muted=True)
        self.basis.setToolTip(
            tip("\n".join(f"{rule.citation}. {rule.text}" for rule in (rules.CHAIN, rules.STEP_KINDS)))
        )
        self.log_button = button(
            "&Log step…", lambda: self.log_step(self.diagram.current), "Or press Enter on a step"
        )
        self.remove_button = button("Remove entry", self.remove_entry)
        self.export_button = button("Save log…", self.export, "Every request's steps, as a workbook or CSV")
        self.diagram.step_chosen.connect(self._go_to)
        self.diagram.step_activated.connect(self.log_step)
        self.log.row_chosen.connect(lambda record: self._mark(record["step"]))
        self.log.row_activated.connect(lambda record: self.log_step(record["step"]))
        sides = row(self.diagram, self.log)
        sides.setStretch(0, 3)
        sides.setStretch(1, 2)
        buttons = self.log_button, self.remove_button, self.export_button
        self.setLayout(
            column(row(self.direct, self.gop_asks, self.basis, *buttons, grow=self.basis), sides, margin=4)
        )

    def show_focus(self, focus: Focus, is_another: bool) -> None:
        """A way that the log shows is no longer a choice."""
        self.focus, logbook = focus, Logbook(focus.case, [focus.key.resource])
        self._route, self._entries = logbook.route(focus.request), logbook.of(focus.request)
        for choice, taken, steps in (
            (self.direct, self._route.direct, {"rc-gop", "ba-gop", "ba-operator"}),
            (self.gop_asks, self._route.gop_asks, {"gop-operator", "mp-operator"}),
        ):
            choice.setEnabled(is_open := steps.isdisjoint(self._entries))
            choice.setChecked(taken or (is_open and not is_another and choice.isChecked()))
        self.direct.setVisible(self._route.may_go_direct)
        basis = f"Chain: {rules.CHAIN.basis.words}; reliability or market: {rules.STEP_KINDS.basis.words}. "
        basis += "Notices are recorded, not sent."
        self.basis.setText(
            basis
            if self._route.issuer_type
            else "Give the request an issuer type to see the steps before the GOP."
        )
        self._show_chain()

    def _show_chain(self) -> None:
        route = replace(self._route, direct=self.direct.isChecked(), gop_asks=self.gop_asks.isChecked())
        self.gop_asks.setVisible(route.has_gop)
        self.steps = against_log(chain_of(route), self._entries)
        self.diagram.names = names = {OPERATOR: "WEIS Operator"} if self.focus.outcome.facts.is_weis else {}
        self.diagram.show_steps(self.steps)
        records = [
            record | {side: names.get(record[side], record[side]) for side in ("from_party", "to_party")}
            for record in step_records(self.focus.request, self.steps)
        ]
        self.log.show_rows(CHAINS.from_records(records))
        self.log.setColumnWidth(self.log.rows.columnCount() - 1, 0)  # it stretches over what is left
        self._go_to(next((step for step in self.steps if step.status != "logged"), self.steps[0]).link.step)

    def _go_to(self, step: str) -> None:
        self.log.go_to(lambda record: record["step"] == step)
        self._mark(step)

    def _mark(self, step: str) -> None:
        self.diagram.mark(step)
        self.remove_button.setEnabled(step in self._entries)

    def _likely_time(self, place: int) -> int:
        """Now, for a request of today; otherwise the time of the step before."""
        start, now = self.focus.key.start, int(time.time()) // MINUTE * MINUTE
        earlier = [step.at for step in self.steps[:place] if step.at != NO_TIME]
        return now if abs(now - start) < DAY else max(earlier, default=start)

    def log_step(self, name: str) -> None:
        place, focus = [step.link.step for step in self.steps].index(name), self.focus
        step = self.steps[place]
        at = QLineEdit(time_text(self._likely_time(place) if step.at == NO_TIME else step.at, CENTRAL))
        by, note = QLineEdit(step.by), QLineEdit(step.note)
        at.selectAll()

        def store() -> None:
            entry = parsed(
                OOME_LOG, {"step": name, "at": at.text(), "by": by.text(), "note": note.text()}, CENTRAL
            )
            focus.session.edit(f"Log {name}", request_edits.logging(focus, entry))

        about = f"{step.link.teller} → {step.link.told}: {step.link.what}"
        FormDialog(self, "Log a step", [("At", at), ("By", by), ("Note", note)], store, about, "Log").open()

    def remove_entry(self) -> None:
        log, step = self.focus.of_shares("oome_log"), self.diagram.current
        self.focus.session.try_edit(
            f"Remove {step} from the log", Edit(OOME_LOG.name, remove=log[log["step"] == step])
        )

    def export(self) -> None:
        case, kinds = self.focus.case, "Workbooks and CSV (*.xlsx *.csv)"
        save_file(
            self.focus.session,
            self,
            "the OOME log",
            kinds,
            "oome-steps.xlsx",
            lambda path, _: write_log(case, path),
        )
