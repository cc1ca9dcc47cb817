"""Two versions side by side: the inputs that differ, and the amounts."""

from dataclasses import replace

import pandas as pd
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox

from workbench.core.money import usd
from workbench.core.progress import Progress
from workbench.core.tables.schema import Table
from workbench.store.amounts import AMOUNT_CHANGES, amount_changes, has_amounts
from workbench.store.comparison import DIFFERENCES, Comparison, affected, compare
from workbench.store.history import days_to_compare
from workbench.store.stored_case import StoredCase
from workbench.ui.session import Session
from workbench.ui.widgets.answering import Answering
from workbench.ui.widgets.controls import button
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.result_view import ResultView, Tone
from workbench.ui.widgets.sheet import Record

_MOST_LISTED = 2000
MOST_DAYS_UNASKED = 10_000  # of series: a second or two of work
_TONES = {"changed": "warning", "added": "good", "removed": "error"}


class Sided(Answering):
    def __init__(self, session: Session, table: Table, tone: Tone | None = None) -> None:
        super().__init__(session)
        self.table, self.view = table, ResultView(table, session.market.clock, tone=tone)
        self.filter = self.view.filter_field()
        self._sides: tuple[StoredCase, StoredCase] | None = None
        self._shown: object = None

    def set_sides(self, sides: tuple[StoredCase, StoredCase] | None) -> None:
        self._sides = sides
        self.invalidate()

    def follow_resource(self) -> None:
        """It shows every resource."""

    def question(self) -> object:
        return self._sides and [(side.file, side.id, side.version) for side in self._sides]

    def refresh(self) -> None:
        """A version never changes, so the same question is not asked twice."""
        if self._sides and self._sides[1].file is not self.session.workspace.file:
            self._sides = None  # of a workspace that has been closed
        if self._sides is None or self.question() != self._shown:
            self.background.abandon()
            self._shown = None
            self.view.rows.clock = self.session.market.clock
            self.view.show_rows(self.table.frame())
            if self._sides:
                self.answer(*self._sides)

    def answer(self, before: StoredCase, after: StoredCase) -> None:
        raise NotImplementedError

    def present(self, rows: pd.DataFrame, note: str) -> None:
        self._shown = self.question()
        self.view.show_rows(rows)
        self.note.setText(note)


class ChangesView(Sided):
    value_wanted = Signal(object)  # a line of the comparison, to trace

    def __init__(self, session: Session) -> None:
        super().__init__(session, DIFFERENCES, lambda record: _TONES[record["change"]])
        self.view.row_activated.connect(self.value_wanted)
        self.anyway = button("Compare", self._insist)
        self.anyway.hide()
        top = row(self.filter, self.anyway, self.note, grow=self.note)
        self.setLayout(column(top, self.view, margin=4, grow=self.view))

    def answer(self, before: StoredCase, after: StoredCase, asked: bool = False) -> None:
        def work(progress: Progress) -> Comparison | None:
            is_large = not asked and days_to_compare(before, after) > MOST_DAYS_UNASKED
            return None if is_large else compare(before, after, _MOST_LISTED, progress)

        self.anyway.hide()
        self.ask("Comparing", work, lambda found: self._show(found) if found else self._offer())

    def _insist(self) -> None:
        if self._sides:
            self.answer(*self._sides, asked=True)

    def _offer(self) -> None:
        self.note.setText("Much differs between these two, so comparing them will take a while.")
        self.anyway.show()

    def _show(self, found: Comparison) -> None:
        cut = "" if found.is_whole else f" The first {_MOST_LISTED:,} of each kind are listed."
        titled = {self.session.market.table(name).title: each for name, each in found.counts.items()}
        self.present(
            found.rows,
            f"{replace(found, counts=titled).words}.{cut}" if found.counts else "No input differs.",
        )


class AmountsView(Sided):
    def __init__(self, session: Session) -> None:
        super().__init__(session, AMOUNT_CHANGES)
        self.everything = QCheckBox("Unchanged days too")
        self.everything.toggled.connect(self.invalidate)
        self.view.row_chosen.connect(self._chosen)
        top = row(self.filter, self.everything, self.note, grow=self.note)
        self.setLayout(column(top, self.view, margin=4, grow=self.view))

    def question(self) -> object:
        return super().question(), self.everything.isChecked()

    def answer(self, before: StoredCase, after: StoredCase) -> None:
        if not has_amounts(after.market):
            self.note.setText(
                f"{after.market.title} has no amounts. Open a version as a case to see its results."
            )
            return
        everything = self.everything.isChecked()

        def settle(progress: Progress) -> pd.DataFrame:
            found = Comparison(resources=None) if everything else compare(before, after, 0, progress, ())
            return amount_changes(before, after, affected(found, before, after), progress, not everything)

        self.ask("Settling both", settle, self._show)

    def _show(self, rows: pd.DataFrame) -> None:
        net, unknown = float(rows["difference"].sum()), int(rows["difference"].isna().sum())
        note = (
            f"In all, {usd(abs(net))} {'more' if net < 0 else 'less'} is paid"
            if round(net, 2)
            else "No net change"
        )
        note += f", leaving out {unknown:,} incomplete." if unknown else "."
        self.present(
            rows,
            f"{note} A negative amount is paid to the participant." if len(rows) else "No amount differs.",
        )

    def _chosen(self, record: Record) -> None:
        if record["resource"] in self.session.resources:
            self.session.select(
                record["resource"], self.session.market.clock.day_start(int(record["operating_day"]))
            )
