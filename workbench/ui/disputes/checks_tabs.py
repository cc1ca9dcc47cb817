"""The operator's determinants that differ from ours, the names that they go by, and each rule's tally."""

import pandas as pd

from workbench.core.progress import Progress
from workbench.core.settling.batches import scope_of
from workbench.core.tables.display import words_for
from workbench.disputes.comparing.determinant_variances import determinant_variances, names_in
from workbench.disputes.comparing.rule_checks import rule_checks
from workbench.disputes.comparing.tables import DETERMINANT_NAMES, DETERMINANT_VARIANCES, RULE_CHECKS
from workbench.disputes.statements.determinant_names import PASSED_OVER, remember_name
from workbench.disputes.statements.ledger import Ledger
from workbench.ui.disputes.drafting import show_variance
from workbench.ui.importing.flow import choose_statements_to_import
from workbench.ui.page import View
from workbench.ui.session import Session
from workbench.ui.statement_checks import RuleTally, TheirDeterminants
from workbench.ui.widgets.controls import button, choice, fill_choice
from workbench.ui.widgets.dialogs import FormDialog
from workbench.ui.widgets.faces import EmptyState, Faces, leading_to
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import column, holding, row, split_down
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import OneLine, counted, label, title_line

DETERMINANT_COLUMNS = ["label", "start", "ours", "theirs", "unit", "root", "effect"]
_NEEDS = (
    "Operators publish the figures behind each amount. Import them as a table with a resource, a statement, the "
    "determinant's name, its time and its value. Each is then set beside ours, and a variance is traced to its root."
)


def root_tone(record: Record) -> str:
    return "error" if record["root"] == "yes" else ""


class DeterminantsTab(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        clock, self._labels, self._names = session.market.clock, dict[str, str](), DETERMINANT_NAMES.frame()
        self.title, self.summary = title_line(), OneLine(muted=True)
        shown = ["resource", "statement", *DETERMINANT_COLUMNS, "their_name"]
        self.list = ResultView(DETERMINANT_VARIANCES, clock, shown, root_tone, whole_rows=True)
        self.list.row_activated.connect(
            lambda record: show_variance(session, record["resource"], int(record["operating_day"]))
        )
        self.names = ResultView(
            DETERMINANT_NAMES,
            clock,
            None,
            lambda record: "warning" * (record["status"] == "unknown"),
            whole_rows=True,
        )
        self.names.row_activated.connect(self._match)
        self.match = button(
            "&Match…", self._match_current, "Say which of our figures the selected name means."
        )
        self.accept = button(
            "Match all by their &values", self._accept, "The workspace remembers each match.", primary=True
        )
        below = holding(column(row(self.summary, self.match, self.accept, grow=self.summary), self.names))
        parts = split_down("determinant-rows", {self.list: 380, below: 220})
        self.work = leading_to(self.list, column(self.title, parts, margin=4, grow=parts))
        offer = ("Import determinants…", self.choose_files)
        self.empty = EmptyState("This case has none of the operator's determinants", _NEEDS, [offer])
        self._faces = Faces(self.empty, self.work)
        self.setLayout(column(self._faces))
        set_main(self, self._faces)

    def choose_files(self) -> None:
        choose_statements_to_import(self.session, self, "statement_determinants")

    def follow_resource(self) -> None:
        """It lists every resource."""

    def is_affected(self, resources: set[str] | None) -> bool:
        return resources != set()

    def refresh(self) -> None:
        case, settings = self.session.case, self.session.settings
        self._faces.turn_to(self.work if (has_any := case.has("statement_determinants")) else self.empty)

        def compare(progress: Progress) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, str]]:
            ledger, scope = Ledger(case, settings), scope_of(case)
            return determinant_variances(ledger, scope, progress).rows, *names_in(ledger, scope, progress)

        self.list.show_rows(DETERMINANT_VARIANCES.frame())
        self.title.setText("Comparing…")
        if has_any:
            self.background.run("Comparing determinants", compare, self._show)

    def _words(self, name: str) -> str:
        ours = name.removeprefix("-")
        return self._labels.get(ours, words_for(ours)) + ", with the opposite sign" * (ours != name)

    def _show(self, found: tuple[pd.DataFrame, pd.DataFrame, dict[str, str]]) -> None:
        rows, self._names, self._labels = found
        roots, unknown = int((rows["root"] == "yes").sum()), int((self._names["status"] == "unknown").sum())
        differing = f"{counted(roots, 'root difference')}, and {len(rows) - roots:,} downstream"
        if not (self._names["status"] == "matched").any():
            self.title.setText("Nothing is compared yet: match the statement's names below")
        else:
            waiting = f"; {counted(unknown, 'name')} not compared yet" * bool(unknown)
            self.title.setText(
                (differing if len(rows) else "No determinant that was compared differs") + waiting
            )
        self.summary.setText(
            f"{counted(unknown, 'name')} not matched: kept, but not compared."
            if unknown
            else "Every name is matched."
        )
        self.list.show_rows(rows.sort_values("root", ascending=False, kind="stable"))
        words = {name: self._names[name].map(self._words) for name in ("determinant", "suggestion")}
        codes = self._names["determinant"].where(
            self._names["status"] != "unknown", self._names["suggestion"]
        )
        self.names.show_rows(
            self._names.assign(**words, code=codes).sort_values("status", ascending=False, kind="stable")
        )
        self.names.selectRow(0)
        self.accept.setVisible(bool((self._names["suggestion"] != "").any()))

    def _remember(self, matches: dict[str, str]) -> None:
        for theirs, ours in matches.items():
            remember_name(self.session.case, theirs, ours)
        for shared in (TheirDeterminants, RuleTally):
            shared.of(self.session).forget()
        self.session.changed.emit(None)  # causes rest on the names too

    def _accept(self) -> None:
        rows = self._names[self._names["suggestion"] != ""]
        with self.session.showing_refusal():
            self._remember(dict(zip(rows["their_name"], rows["suggestion"], strict=True)))

    def _match_current(self) -> None:
        if (at := self.names.currentIndex().row()) >= 0:
            self._match(self.names.rows.record(at))

    def _match(self, record: Record) -> None:
        ours, sign = choice("It means"), choice("Sign", {"": "The same as ours", "-": "The opposite of ours"})
        labels = dict(sorted(self._labels.items(), key=lambda item: item[1]))
        fill_choice(
            ours,
            {PASSED_OVER: "Nothing that the workbench calculates", **labels},
            record["code"].removeprefix("-"),
        )
        sign.setCurrentIndex(record["code"].startswith("-"))

        def apply() -> None:
            self._remember(
                {record["their_name"]: ours.currentData() and sign.currentData() + ours.currentData()}
            )

        about = f"Which of our figures is “{record['their_name']}”? The workspace remembers your answer."
        FormDialog(
            self, "Match a determinant", [("It means", ours), ("Sign", sign)], apply, about, "Match"
        ).open()


class RuleChecksTab(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.title, self.list = title_line(), ResultView(RULE_CHECKS, session.market.clock, tone=self._tone)
        about = (
            "A day counts for a rule when the rule took part in an amount that agrees with the day's latest statement, "
            "or when the operator's determinant for its step agrees. It is evidence from your statements, not proof."
        )
        self.setLayout(column(self.title, label(about, muted=True, wrap=True), self.list, margin=4))
        set_main(self, self.list)

    @staticmethod
    def _tone(record: Record) -> str:
        return "error" if record["days_differed"] else "good" if record["days_matched"] else ""

    def follow_resource(self) -> None:
        """It counts every resource."""

    def refresh(self) -> None:
        case, settings = self.session.case, self.session.settings
        self.title.setText("Counting…")
        self.background.run(
            "Checking the rules",
            lambda progress: rule_checks(Ledger(case, settings), scope_of(case), progress),
            self._show,
        )

    def _show(self, rows: pd.DataFrame) -> None:
        doubtful = rows[rows["basis"] != "published"]
        count = (doubtful["days_matched"] > 0).sum()
        matched = f"{count} of {len(doubtful)} unverified or interpreted rules have matched a statement"
        self.title.setText(matched if len(rows) else "No statement has matched an expected amount yet")
        self.list.show_rows(
            rows.sort_values(["days_differed", "days_matched"], ascending=False, kind="stable")
        )
