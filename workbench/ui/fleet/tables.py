"""The tabs under the heat map: the gaming screen, the totals and the problems."""

from collections.abc import Callable, Sequence

import pandas as pd
from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from workbench.core.clock import CENTRAL
from workbench.core.problems import Severity
from workbench.core.tables.schema import Column, Kind, Table
from workbench.markets.spp.fleet.gaming import SCREEN, ranked
from workbench.markets.spp.fleet.totals import ALL, BY_CHARGE_TYPE, BY_CLASS, BY_OWNER, Totals, troubles
from workbench.reports.palette import CLASS_STYLES
from workbench.ui.widgets.layout import Tabs, column
from workbench.ui.widgets.result_view import ResultView, Tone
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import label

_PROBLEMS = Table("problems", "Problems", "", (Column("severity", Kind.CODE), Column("problem", Kind.TEXT)))
_PATTERNS = "These are patterns, not findings: a change in fuel price or plant condition can cause either."
_LEFT_OUT = "A resource's day with any incomplete amount is left out of the dollars, and counted beside them."


class _Tab(QWidget):
    def __init__(
        self,
        table: Table,
        rows: Callable[[Totals], pd.DataFrame],
        names: Sequence[str] = (),
        tone: Tone | None = None,
    ) -> None:
        super().__init__()
        self.title, self.rows_of = table.title, rows
        self.view, self.note = ResultView(table, CENTRAL, names or None, tone), label(muted=True, wrap=True)
        self.setLayout(column(self.note, self.view, margin=4))

    def wrap_sentences(self) -> None:
        """Only the rows in sight are measured, once the columns have settled, since a fleet can have thousands."""
        view, fitting = self.view, QTimer(self, singleShot=True, interval=0)
        view.setWordWrap(True)
        view.verticalHeader().setMinimumSectionSize(view.verticalHeader().defaultSectionSize())
        fitting.timeout.connect(self._fit_rows)
        for moved in (
            view.header.sectionResized,
            view.rows.modelReset,
            view.verticalScrollBar().valueChanged,
        ):
            moved.connect(lambda *_: fitting.start())

    def _fit_rows(self) -> None:
        view = self.view
        for row in range(max(0, view.rowAt(0)), view.rows.rowCount()):
            if view.rowViewportPosition(row) > view.viewport().height():
                break
            view.resizeRowToContents(row)


def _by_class(totals: Totals) -> pd.DataFrame:
    labels = {name: style.label for name, style in CLASS_STYLES.items()}
    return totals.by_class.replace({"class": labels})


def _problems(totals: Totals) -> pd.DataFrame:
    gravity = {str(severity): place for place, severity in enumerate(Severity)}
    return totals.fleet.problems.sort_values("severity", key=lambda words: words.map(gravity), kind="stable")


def _mark_total(record: Record) -> str:
    return "muted" if next(iter(record.values())) == ALL else ""


class FleetTables(Tabs):
    """Only the tab in front is worked out."""

    opened = Signal(str, object)  # a resource and an instant

    def __init__(self) -> None:
        self._tabs = [
            _Tab(SCREEN, lambda totals: ranked(totals.fleet.screen), SCREEN.names[:-1]),
            _Tab(BY_CLASS, _by_class, tone=_mark_total),
            _Tab(BY_CHARGE_TYPE, lambda totals: totals.by_charge_type, tone=_mark_total),
            _Tab(BY_OWNER, lambda totals: totals.by_owner, tone=_mark_total),
            _Tab(_PROBLEMS, _problems),
        ]
        super().__init__("Fleet totals", {tab.title: tab for tab in self._tabs})
        self.screen_tab, self.by_class, self.by_charge_type, self.by_owner, self.problems = self._tabs
        self._totals: Totals | None = None
        self.screen_tab.wrap_sentences()
        for tab in (self.by_class, self.by_charge_type, self.by_owner):
            tab.note.setText(f"{_LEFT_OUT} {BY_CLASS.help}" if tab is self.by_class else _LEFT_OUT)

        self.screen_tab.view.row_activated.connect(
            lambda row: self.opened.emit(row["resource"], row["must_run_from"])
        )
        self.problems.view.row_activated.connect(lambda row: self.opened.emit(row["resource"], row["start"]))
        self.currentChanged.connect(self._fill)

    def show_totals(self, totals: Totals) -> None:
        self._totals, fleet = totals, totals.fleet
        self.annotate(self.screen_tab, len(fleet.screen))
        self.annotate(self.problems, len(troubles(fleet)))
        notes = [f"{_PATTERNS} Enter opens a run." if len(fleet.screen) else "No run shows either pattern."]
        notes += ["A blank stake lacks an input."] * bool(fleet.screen["at_stake"].isna().any())
        if unscreened := fleet.owners["unscreened"].sum():
            notes.append(f"Runs not screened, for lack of an input: {unscreened:,}.")
        self.screen_tab.note.setText(" ".join(notes))
        self.problems.note.setText(
            "Enter opens the resource there." if len(fleet.problems) else "Nothing is missing or doubtful."
        )
        self._fill()

    def _fill(self) -> None:
        if self._totals is None:
            return
        tab = self._tabs[self.currentIndex()]
        tab.view.show_rows(rows := tab.rows_of(self._totals))
        if "withheld_unknown" in rows:
            tab.view.hide_column("withheld_unknown", not rows["withheld_unknown"].any())
