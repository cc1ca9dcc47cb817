"""Every input and result table of the case, for any market."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QStackedWidget, QWidget

from workbench.api.results import result_tables, whole_result
from workbench.core.formulas.explanation import InputRow
from workbench.core.settling.batches import Settled
from workbench.core.tables.schema import Table
from workbench.reports.grid_painter import scaled
from workbench.ui import theme
from workbench.ui.page import Page
from workbench.ui.session import Session
from workbench.ui.widgets.answering import Answering
from workbench.ui.widgets.controls import named
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import column, holding, row, split_across
from workbench.ui.widgets.problem_list import ProblemList
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.settings_form import SettingsForm
from workbench.ui.widgets.table_editor import TableEditor
from workbench.ui.widgets.text import OneLine, counted, label, title_line

_PROBLEMS = Table("problems", "Problems", "What is missing or doubtful in the days in view.", ())


class ResultTable(Answering):
    def __init__(self, session: Session, table: Table) -> None:
        super().__init__(session, OneLine(muted=True))
        self.markets, self.table = (session.market.name,), table
        names = [
            name for name in table.names if not (name == "cause" and "summary" in table)
        ]  # the same, as a code
        self.view = ResultView(table, session.market.clock, names)
        self.view.row_chosen.connect(session.point_at_row)
        self.filter, self.everyone = self.view.filter_field(), QCheckBox("All resources")
        self.everyone.toggled.connect(self.invalidate)
        self.setLayout(
            column(row(self.filter, self.everyone, self.note, grow=self.note), self.view, margin=4)
        )

    def follow_resource(self) -> None:
        if not self.everyone.isChecked():
            self.refresh()

    def refresh(self) -> None:
        session = self.session
        case, settings, scope = session.case, session.settings, session.scope(self.everyone.isChecked())
        self.view.show_rows(self.table.frame())  # figures of an earlier version must not linger
        self.ask(
            "Settling", lambda progress: whole_result(case, settings, scope, self.table, progress), self._show
        )

    def _show(self, settled: Settled) -> None:
        self.view.show_rows(settled.rows)
        notes = [f"{counted(len(settled.rows), 'row')} in the days in view."]
        notes += ["As on a statement, a negative amount is paid to you."] * ("amount" in self.table)
        notes += ["Some are incomplete: see Problems."] * (not settled.complete)
        self.note.setText(" ".join(notes))


class TablesPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.list, self.stack = named(QListWidget(), "Tables"), QStackedWidget()
        self.title, self.about = title_line(), label(muted=True, wrap=True)
        self.views: dict[Table, QWidget] = {}
        self._listed: list[Table | None] = []
        self._market = ""
        self.list.currentRowChanged.connect(self._show_table)
        top = row(self.title, grow=self.title)
        beside = holding(column(top, self.about, self.stack, margin=4, grow=self.stack))
        splitter = split_across("tables", {self.list: 190, beside: 1000})
        splitter.setStretchFactor(0, 0)
        self.setLayout(column(splitter, margin=4))
        set_main(self, self.list)

    def refresh(self) -> None:
        market = self.session.market
        if market.name == self._market:
            return
        self._market, self._listed = market.name, []
        self.list.clear()
        for view in self.views.values():
            self.stack.removeWidget(view)
            view.deleteLater()
        self.views = {}
        for group, tables in (
            ("Inputs", market.tables),
            ("Results", (*result_tables(market).values(), _PROBLEMS)),
        ):
            title = QListWidgetItem(group.upper(), self.list)
            title.setFont(scaled(self.font(), theme.SMALL, bold=True))
            title.setFlags(Qt.ItemFlag.NoItemFlags)
            self.list.addItems([f"  {table.title}" for table in tables])
            self._listed += [None, *tables]
        self.list.setCurrentRow(1)

    def _show_table(self, place: int) -> None:
        if not 0 <= place < len(self._listed) or (table := self._listed[place]) is None:
            return
        if table not in self.views:
            self.views[table] = self._view_of(table)
            self.stack.addWidget(self.views[table])
        self.title.setText(table.title)
        self.about.setText(table.help)
        self.stack.setCurrentWidget(self.views[table])

    def _view_of(self, table: Table) -> QWidget:
        if table is _PROBLEMS:
            return ProblemList(self.session)
        if table.name == "settings":
            return SettingsForm(self.session)
        if table in self.session.market.tables:
            return TableEditor(
                self.session, table.name, everyone=table.key == ("resource",) and not table.is_series
            )
        return ResultTable(self.session, table)

    def show_input(self, row: InputRow) -> bool:
        table = self.session.market.table(row.table)
        self.list.setCurrentRow(self._listed.index(table))
        editor = self.views[table]
        if isinstance(editor, TableEditor):
            editor.show_input(row)
        return True
