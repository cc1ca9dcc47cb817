"""The two cases' results side by side, and the inputs that differ."""

from dataclasses import replace

import pandas as pd
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox

from workbench.api.results import whole_result
from workbench.core.formulas.explanation import InputRow
from workbench.core.progress import Progress, within
from workbench.core.tables.schema import Table
from workbench.store.comparison import DIFFERENCES, Comparison, compare
from workbench.ui.cases import case_label
from workbench.ui.what_if.contrast import (
    AMOUNTS,
    amounts_beside,
    amounts_in_words,
    rows_beside,
    with_case_column,
)
from workbench.ui.what_if.pair import Pair
from workbench.ui.widgets.answering import Answering
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.result_view import ResultView, Tone
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import OneLine

_MOST_LINES = 2000


class _Listing(Answering):
    """A table of the pair that may take long to work out."""

    def __init__(self, pair: Pair, table: Table, *tools: QCheckBox, tone: Tone | None = None) -> None:
        super().__init__(pair.session, OneLine(muted=True))
        self.pair, self.table = pair, table
        self.view = ResultView(table, self.session.market.clock, tone=tone)
        self.filter = self.view.filter_field()
        self.view.row_chosen.connect(self.session.point_at_row)
        self.setLayout(column(row(self.filter, *tools, self.note, grow=self.note), self.view, margin=4))

    def clear(self) -> None:
        self.background.abandon()
        self.view.show_rows(self.table.frame())


class Results(_Listing):
    """Amounts by day; for a market that has none, its main table."""

    shows_results = True

    def __init__(self, pair: Pair) -> None:
        self.main = pair.session.market.results[0]
        self.has_amounts = self.main.name == "periods"
        everyone, differing = QCheckBox("All resources"), QCheckBox("Differences only")
        super().__init__(
            pair,
            AMOUNTS if self.has_amounts else with_case_column(self.main),
            everyone,
            differing,
            tone=lambda record: "warning" if record["differs"] else "",
        )
        self.everyone, self.differing = everyone, differing
        self._rows: pd.DataFrame | None = None

        everyone.toggled.connect(self.invalidate)
        differing.toggled.connect(self._list)

    def follow_resource(self) -> None:
        if not self.everyone.isChecked():
            self.refresh()

    def refresh(self) -> None:
        self._rows, other = None, self.pair.other
        if other is None or self.everyone.isChecked():
            self.clear()
        if other is None:
            return
        session, main = self.session, self.main
        names = case_label(other.name), case_label(session.case.name)

        def beside(theirs: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
            return (
                amounts_beside(theirs, own, names)
                if self.has_amounts
                else rows_beside(main, theirs, own, names)
            )

        if not self.everyone.isChecked():
            self.background.abandon()
            own = (outcome.table(main.name) for outcome in self.pair.outcomes(other))
            self._show(self.pair.amounts(other) if self.has_amounts else beside(*own), names[0])
            return
        scope = session.scope(everyone=True)
        sides = [(other, replace(scope, resources=tuple(self.pair.other_resources))), (session.case, scope)]

        def work(progress: Progress) -> pd.DataFrame:
            tables = [
                whole_result(
                    case, case.market.resolve(case.settings), some, main, within(progress, at, at + 0.5)
                ).rows
                for (case, some), at in zip(sides, (0.0, 0.5), strict=True)
            ]
            return beside(*tables)

        self.ask("Comparing", work, lambda rows: self._show(rows, names[0]))

    def _show(self, rows: pd.DataFrame, other: str) -> None:
        self._rows, count = rows, int(rows["differs"].sum())
        words = amounts_in_words(rows, other) if self.has_amounts else "Tinted rows are in one case only"
        self.note.setText(f"{words}. Rows that differ: {count:,} of {len(rows):,}.")
        self._list()

    def _list(self) -> None:
        if (rows := self._rows) is not None:
            self.view.show_rows(rows[rows["differs"]] if self.differing.isChecked() else rows)


class Inputs(_Listing):
    """Of every resource and day, since an input on one day can move another's amount."""

    wanted = Signal(object)  # an InputRow to change

    def __init__(self, pair: Pair) -> None:
        super().__init__(pair, DIFFERENCES)
        self.view.row_activated.connect(self._activated)

    def follow_resource(self) -> None:
        """It lists every resource."""

    def refresh(self) -> None:
        self.clear()
        if (other := self.pair.other) is not None:
            case = self.session.case
            self.ask(
                "Comparing",
                lambda progress: compare(other, case, _MOST_LINES, progress),
                lambda found: self._show(found, case_label(other.name)),
            )

    def _show(self, found: Comparison, other: str) -> None:
        self.view.show_rows(found.rows)
        cut = f" Only the first {_MOST_LINES:,} of each kind are listed." * (not found.is_whole)
        self.note.setText(
            f"From {other} (before) to {case_label(self.session.case.name)} (after): {found.words}.{cut}"
            if found.counts
            else f"Every input is the same as in {other}."
        )

    def _activated(self, record: Record) -> None:
        self.session.point_at_row(record)
        self.wanted.emit(
            InputRow(record["table"], int(record["origin"]), record["item"], int(record["start"]))
        )
