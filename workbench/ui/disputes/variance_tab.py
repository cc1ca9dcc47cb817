"""The variances: sorted, narrowed to problems or to one cause, and drafted as disputes."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox

from workbench.core.money import is_missing, usd
from workbench.core.problems import Problem, Severity
from workbench.core.progress import Progress
from workbench.core.settling.batches import scope_of
from workbench.disputes.comparing import triage
from workbench.disputes.comparing.reviews import reviewed, reviews_of
from workbench.disputes.comparing.tables import INCOMPLETE, VARIANCES
from workbench.disputes.comparing.variances import Comparison
from workbench.disputes.statements.holidays import holidays_of
from workbench.disputes.tracking.dispute import disputes_of
from workbench.disputes.tracking.worklists import WORKLIST, worklist
from workbench.ui.disputes.account import Key
from workbench.ui.disputes.claim_pane import ClaimPane
from workbench.ui.disputes.days_left import DaysLeft
from workbench.ui.disputes.drafting import draft_variances
from workbench.ui.page import View
from workbench.ui.session import Session
from workbench.ui.widgets.controls import button, choice, fill_choice, filter_field
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import column, row, split_down
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import Banner, counted, label, tip, title_line

_SHOWN = [*WORKLIST.names[:7], "days_left", "dispute", "summary"]
_LABELS = {"variance": "Short", "operating_day": "Day"}
_LIST = replace(
    WORKLIST,
    columns=tuple(
        replace(each, label=_LABELS[each.name]) if each.name in _LABELS else each for each in WORKLIST.columns
    ),
)
_CHARGE = _SHOWN.index("charge_type")
_ORDERS = ("Largest first", "Fewest days left", "By resource and day")
_URGENT_DAYS = 10
_MOST_WARNINGS = 2


def _key(record: Record) -> Key:
    return record["resource"], int(record["operating_day"]), record["charge_type"], record["statement"]


def _tone(record: Record) -> str:
    if record["cause"] == INCOMPLETE:
        return "warning"
    is_urgent = (
        0 <= record["days_left"] <= _URGENT_DAYS
        and abs(record["variance"]) > record["allowance"]
        and not record["dispute"]
    )
    return "error" if is_urgent else ""


class _VarianceList(ResultView):
    """In a narrow window the charge type gives up its code, so that the cause can be read."""

    _charge_width = _whole_width = 0

    def fit_columns(self) -> None:
        self.header.setStretchLastSection(False)
        super().fit_columns()
        self._charge_width, self._whole_width = self.columnWidth(_CHARGE), self.header.length()
        self.header.setStretchLastSection(True)
        self._make_room()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._whole_width and event.size().width() != event.oldSize().width():
            self._make_room()

    def _make_room(self) -> None:
        spare = self.viewport().width() - self._whole_width
        narrowest = self.fontMetrics().horizontalAdvance("RUC make-whole …") + 8
        self.setColumnWidth(_CHARGE, min(self._charge_width, max(narrowest, self._charge_width + spare)))


class VarianceTab(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._comparison: Comparison | None = None
        self._variances, self._is_current = VARIANCES.frame(), False
        self._chosen: Key | None = None
        self._patterns: dict[Key, str] = {}
        session.opened.connect(self._forget)

        self.problems_only, self.latest_only = QCheckBox("Problems only"), QCheckBox("Latest statement")
        self.latest_only.setToolTip(
            tip("Each day on its last statement only, since that supersedes the others.")
        )
        self.order, self.cause = choice("Order", _ORDERS), choice("Cause", characters=28)
        self.filter = filter_field("Filter the variances")
        self.draft = button(
            "Draft &dispute",
            self._draft_selected,
            "Fill in the form for each selected variance.",
            primary=True,
        )
        self.draft_all = button(
            "Draft &all shown", self._draft_shown, "Choose a cause to draft its whole group."
        )
        self.banner, self.summary = Banner(), title_line()
        self.list = _VarianceList(_LIST, session.market.clock, _SHOWN, _tone, whole_rows=True)
        DaysLeft(self.list)

        self.pane = ClaimPane(session)

        for box in (self.problems_only, self.latest_only):
            box.setChecked(True)
            box.toggled.connect(self._list)
        self.order.activated.connect(self._reorder)
        self.cause.activated.connect(self._list)
        self.filter.textChanged.connect(self._narrow)
        self.list.row_chosen.connect(self._choose)
        self.list.clicked.connect(lambda index: self._choose(self.list.rows.record(index.row())))
        self.list.selectionModel().selectionChanged.connect(self._enable)
        controls = row(
            self.problems_only,
            self.latest_only,
            self.order,
            self.cause,
            self.filter,
            None,
            label("Payments are positive", muted=True),
        )
        top = row(self.summary, self.draft_all, self.draft, grow=self.summary)
        parts = split_down("variance-rows", {self.list: 170, self.pane: 410})
        self.setLayout(column(top, controls, self.banner, parts, margin=4, grow=parts))
        set_main(self, self.list)

    def _forget(self) -> None:
        self.background.abandon()
        self._is_current, self._chosen = False, None
        self.invalidate()

    def is_affected(self, resources: set[str] | None) -> bool:
        # A dispute's own edits touch no resource, and leave the variances as they are.
        if (
            resources != set()
            or not self._comparison
            or self._comparison.holidays != holidays_of(self.session.case)
        ):
            self._is_current = False
        return True

    def follow_resource(self) -> None:
        self.follow_hour()

    def follow_hour(self) -> None:
        if (key := self._nearest()) and key != self._chosen:
            self._go_to(key)

    def _nearest(self) -> Key | None:
        """Of those listed: the selected day's, else the one on show, else the first."""
        resource, day = self.session.selection.resource, self.session.day
        return max(
            self._keys(),
            key=lambda key: (key[:2] == (resource, day), key == self._chosen),
            default=None,
        )

    def refresh(self) -> None:
        if self._is_current:
            if self._comparison:
                self._list()
            return
        case, settings = self.session.case, self.session.settings

        def compare(progress: Progress) -> tuple[Comparison, pd.DataFrame, list[Problem]]:
            comparison = Comparison(
                case, settings, reviews={}
            )  # they are laid over the rows as they are listed
            parts = list(comparison.parts(scope_of(case), progress))
            patterns = [
                [part.evidence[at].pattern if at in part.evidence else "" for at in part.rows.index]
                for part in parts
            ]
            rows = pd.concat(
                [part.rows.assign(pattern=own) for part, own in zip(parts, patterns, strict=True)],
                ignore_index=True,
            )
            return comparison, rows, [problem for part in parts for problem in part.problems]

        # Old figures must not stay on show while the new ones are worked out.
        self._comparison, self._variances, self._is_current = None, VARIANCES.frame(), True
        self.list.show_rows(WORKLIST.frame())
        self.pane.clear()
        self.banner.say("")
        self.summary.setText("Comparing…")
        self._enable()
        self.background.run("Comparing statements", compare, self._compared, stopped=self._stopped)

    def _stopped(self) -> None:
        self._is_current = False
        self.summary.setText("The comparison was stopped. Change any choice above to run it again.")

    def _compared(self, found: tuple[Comparison, pd.DataFrame, list[Problem]]) -> None:
        self._comparison, self._variances, problems = found
        self._patterns = {
            _key(row): row["pattern"] for row in found[1][found[1]["pattern"] != ""].to_dict("records")
        }
        # Those about a whole file come last from the comparison, and matter most.
        said = [
            f"{str(p).rstrip('.')}."
            for p in reversed(problems)
            if p.table == "statements" and p.severity is Severity.WARNING
        ]
        more = [f"And {len(said) - _MOST_WARNINGS:,} more."] if len(said) > _MOST_WARNINGS else []
        self.banner.say("\n".join([*said[:_MOST_WARNINGS], *more]))
        self._list()

    def _reorder(self) -> None:
        self.list.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self._list()

    def _list(self) -> None:
        if not self._is_current:
            self.invalidate()
        if not self._comparison:
            return
        if (reviews := reviews_of(self.session.case)) != self._comparison.reviews:
            self._comparison.reviews = reviews
            self.pane.clear()
        rows, today = reviewed(self._variances, reviews), self.session.today
        self._sum_up(triage.problems_only(triage.latest(rows)))
        rows = triage.latest(rows) if self.latest_only.isChecked() else rows
        rows = triage.problems_only(rows) if self.problems_only.isChecked() else rows
        self._offer_causes(rows)
        if cause := self.cause.currentData():
            rows = rows[rows["cause"] == cause]
        if self.order.currentIndex() < 2:
            rows = triage.by_days_left(rows, today) if self.order.currentIndex() else triage.by_dollars(rows)
        paid = rows.assign(
            ours=0 - rows["ours"],
            theirs=0 - rows["theirs"],
            summary=rows["summary"] + rows["accepted"].replace("yes", " (accepted)"),
        )
        self.list.show_rows(worklist(paid, disputes_of(self.session.case), today))
        self._narrow()

    def _sum_up(self, problems: pd.DataFrame) -> None:
        """Each day once, on its latest statement, whatever is listed."""
        variance = problems["variance"][problems["counted"] == "yes"]
        sides = {"short": variance[variance > 0], "overpaid": -variance[variance < 0]}
        said = [
            f"{usd(own.sum())} {way} in {counted(len(own), 'amount')}"
            for way, own in sides.items()
            if len(own)
        ]
        said += [f"{variance.isna().sum():,} not compared"] * bool(variance.isna().any())
        self.summary.setText(", ".join(said) or "The latest statements leave no problem")

    def _offer_causes(self, rows: pd.DataFrame) -> None:
        causes = {"": "All causes"}
        for group in triage.by_cause(rows).rename(columns={"count": "size"}).itertuples():
            total = "" if is_missing(group.variance) else f", {usd(group.variance)}"
            causes[group.cause] = f"{group.summary} ({group.size:,}{total})"
        fill_choice(self.cause, causes)
        self.cause.view().setMinimumWidth(self.cause.view().sizeHintForColumn(0) + 24)

    def _narrow(self) -> None:
        self.list.rows.set_filter(self.filter.text())
        if key := self._nearest():
            self._go_to(key)
        elif self._comparison:
            clean = self.problems_only.isChecked() and not self.filter.text()
            self.pane.clear(
                "Every amount compared matches, but for rounding, the tolerance and what you have accepted."
                if clean
                else "No variance is shown."
            )
        self._enable()

    def _keys(self) -> Iterator[Key]:
        return (_key(self.list.rows.record(place)) for place in range(self.list.rows.rowCount()))

    def _go_to(self, key: Key) -> None:
        self.list.go_to(lambda record: _key(record) == key)
        self._study(key)

    def _choose(self, record: Record) -> None:
        """Only the user's own choice moves the selection that every page shares."""
        key, session = _key(record), self.session
        self._study(key)
        if key[:2] != (session.selection.resource, session.day):
            session.select(key[0], session.market.clock.day_start(key[1]))
            self.pane.select_disputed()

    def _study(self, key: Key) -> None:
        shown = not self.pane.is_empty and self._chosen == key
        self._chosen = key
        if self._comparison and not shown:
            self.pane.study(self._comparison, key, self._patterns.get(key, ""))

    def _disputable(self, places: list[int] | range) -> list[Key]:
        return [
            _key(record)
            for record in map(self.list.rows.record, places)
            if abs(record["variance"]) > record["allowance"]
        ]

    def _enable(self) -> None:
        self.draft.setEnabled(bool(self._disputable(self.list.block()[0][:200])))
        self.draft_all.setEnabled(self.list.rows.rowCount() > 0)

    def _draft_selected(self) -> None:
        draft_variances(self.session, self._disputable(self.list.block()[0]))

    def _draft_shown(self) -> None:
        if keys := self._disputable(range(self.list.rows.rowCount())):
            draft_variances(self.session, keys)
        else:
            self.session.said.emit("None of these has a variance to dispute")
