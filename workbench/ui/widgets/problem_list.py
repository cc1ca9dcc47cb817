"""What is missing or doubtful, each with a jump to its cause."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox

from workbench.core.cases.case import Case
from workbench.core.cases.market import Scope, Settings
from workbench.core.clock import NO_TIME
from workbench.core.formulas.explanation import InputRow
from workbench.core.problems import Problem, Severity
from workbench.core.progress import Progress
from workbench.core.settling.batches import outcomes
from workbench.core.tables.schema import Column, Kind, Table
from workbench.intake.reviewing import doubts
from workbench.ui.session import Session
from workbench.ui.widgets.answering import Answering
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import OneLine

_LIST = Table("problems", "Problems", "", (Column("kind", Kind.CODE), Column("problem", Kind.TEXT)))


def _all_problems(case: Case, settings: Settings, scope: Scope, progress: Progress) -> list[Problem]:
    found: list[Problem] = []
    for outcome in outcomes(case, settings, scope, progress):
        found += outcome.problems()
    return found


def _tone(record: Record) -> str:
    return "error" if record["kind"] == Severity.INCOMPLETE else ""


class ProblemList(Answering):
    shows_results = True

    def __init__(self, session: Session) -> None:
        super().__init__(session, OneLine(muted=True))
        self.problems: list[Problem] = []
        self.view = ResultView(_LIST, session.market.clock, tone=_tone, whole_rows=True)
        self.view.row_activated.connect(self._jump)
        self.everyone = QCheckBox("All resources")
        self.everyone.toggled.connect(self.invalidate)
        self.setLayout(column(row(self.everyone, self.note, grow=self.note), self.view, margin=4))

    def refresh(self) -> None:
        session, everyone = self.session, self.everyone.isChecked()
        case, settings, scope = session.case, session.settings, session.scope(everyone)
        known = [*session.warnings, *([] if everyone else session.outcome().problems())]
        self._show(known)

        def search(progress: Progress) -> list[Problem]:
            return [
                *known,
                *(_all_problems(case, settings, scope, progress) if everyone else ()),
                *doubts(case, scope, progress),
            ]

        self.ask("Looking for problems", search, self._show)

    def _show(self, problems: Sequence[Problem]) -> None:
        self.problems = sorted(
            dict.fromkeys(problems), key=lambda problem: list(Severity).index(problem.severity)
        )
        columns = {
            "kind": [str(p.severity) for p in self.problems],
            "problem": [str(p) for p in self.problems],
        }
        self.view.show_rows(_LIST.frame(columns).assign(place=range(len(self.problems))))
        found = (
            "Enter or a double click goes to the cause."
            if self.problems
            else "No problems in the days in view."
        )
        self.note.setText(found)

    def _jump(self, record: Record) -> None:
        problem, session = self.problems[record["place"]], self.session
        session.select(
            problem.resource if problem.resource in session.resources else None,
            None if problem.start == NO_TIME else problem.start,
        )
        if problem.table:
            session.input_wanted.emit(InputRow(problem.table, problem.origin, "", problem.start))
