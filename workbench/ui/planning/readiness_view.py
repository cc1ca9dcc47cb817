"""The readiness check, with a button that fixes each failure."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QPushButton, QWidget

from workbench.core.tables.schema import Column, Kind
from workbench.planning.readiness.checks import FINDINGS, Finding, Readiness, Status
from workbench.reports.wording import BASES
from workbench.ui.planning.choices import Choices
from workbench.ui.planning.copy_notice import CopyNotice
from workbench.ui.planning.fields import WordyView
from workbench.ui.session import Session
from workbench.ui.widgets.controls import button
from workbench.ui.widgets.layout import column, holding, row
from workbench.ui.widgets.result_view import Record
from workbench.ui.widgets.text import counted, label

_BASIS = replace(
    FINDINGS["basis"],
    help=BASES,
    labels={"published": "Published by SPP", "unverified": "Not verified", "reading": "Our interpretation"},
)
_SHOWN = replace(
    FINDINGS,
    columns=(*FINDINGS.columns[:-1], _BASIS, Column("fix", Kind.TEXT, "Enter on a row also fixes it")),
)
_PLANNED = (
    "“Offers to submit” and the amounts above already include {}. Fix is optional: it records a change in the "
    "planning copy, so that “Would it be committed?” can study it as the unit's own offer."
)


class ReadinessView(QWidget):
    def __init__(self, session: Session, choices: Choices) -> None:
        super().__init__()
        self._choices, self.notice = choices, CopyNotice(session, choices)
        self.readiness: Readiness | None = None
        self.buttons: dict[str, QPushButton] = {}
        self.summary = label(wrap=True)
        self.fix_all = button(
            "Fix all",
            self._fix,
            "Changes the offers of the scenario's days in a planning copy. Your actuals stay as they are.",
        )
        self.table = WordyView(_SHOWN, _SHOWN.names, ["change"], self._tone)
        self.table.setSortingEnabled(False)  # the buttons belong to their rows

        self.table.row_activated.connect(lambda record: self._fix(record["check"]))
        self.setLayout(
            column(self.notice, row(self.summary, self.fix_all, grow=self.summary), self.table, margin=4)
        )

    @property
    def _changes(self) -> list[Finding]:
        findings = self.readiness.findings if self.readiness else []
        return [finding for finding in findings if finding.status is Status.CHANGE]

    @property
    def _unplanned(self) -> list[str]:
        """The checks that no market offer can meet, so that the plan's do not either."""
        return [finding.check for finding in self._changes if not finding.can_fix]

    def _tone(self, record: Record) -> str:
        return (
            "error" if record["check"] in self._unplanned else "warning" * (record["status"] == Status.REVIEW)
        )

    @property
    def verdict(self) -> str:
        if self._unplanned:
            return f"{len(self._unplanned)} to change"
        return f"{counted(len(self._changes), 'change')} planned" if self._changes else "ready"

    def show_readiness(self, readiness: Readiness) -> None:
        self.readiness, current = readiness, self.table.currentIndex().row()
        state = "are ready" if readiness.is_ready else f"need {counted(len(self._changes), 'change')}"
        words = f"The standing offers of {readiness.resource} {state} for {readiness.scenario.title}. "
        if len(self._changes) > len(self._unplanned):
            words += _PLANNED.format("all but those in red" if self._unplanned else "every one")
        self.summary.setText(words.strip())
        self.notice.refresh()
        findings = readiness.findings
        order = sorted(range(len(findings)), key=lambda place: findings[place].status is Status.READY)
        self.table.show_rows(readiness.table().iloc[order].reset_index(drop=True).assign(fix=""))
        self.buttons, last = {}, len(_SHOWN.columns) - 1
        for place, finding in enumerate(findings[at] for at in order):
            if finding.can_fix:
                fix = self.buttons[finding.check] = button(
                    "Fix", partial(self._fix, finding.check), finding.change
                )
                fix.setAccessibleName(f"Fix {finding.check}")
                self.table.setIndexWidget(self.table.rows.index(place, last), holding(column(fix)))
        for place in map(_SHOWN.names.index, ("found", "needed")):  # a ten-point curve wraps
            self.table.setColumnWidth(
                place, min(self.table.columnWidth(place), self.fontMetrics().averageCharWidth() * 28)
            )
        self.table.setColumnWidth(last, self.fix_all.sizeHint().width())
        self.fix_all.setEnabled(bool(self.buttons))
        if current >= 0:
            self.table.selectRow(current)

    def _fix(self, check: str = "") -> None:
        if self.readiness and (not check or check in self.buttons):
            whose = f"{self.readiness.resource} for {self.readiness.scenario.title}"
            what = f"Fix {check.lower() or 'the offers'} of {whose}"
            self._choices.edit_copy(what, self.readiness.fix([check] if check else None))
