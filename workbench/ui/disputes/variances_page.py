"""The Variances page: the variances and their causes, what the statements hold, and how the rules have fared."""

from PySide6.QtCore import QUrl

from workbench.core.formulas.explanation import InputRow
from workbench.ui.disputes.checks_tabs import DeterminantsTab, RuleChecksTab
from workbench.ui.disputes.options import edit_holidays, edit_options
from workbench.ui.disputes.variance_tab import VarianceTab
from workbench.ui.importing.flow import choose_statements_to_import
from workbench.ui.importing.template import save_template
from workbench.ui.page import Page
from workbench.ui.session import Session
from workbench.ui.widgets.controls import button
from workbench.ui.widgets.faces import EmptyState, Faces
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import Tabs, column, holding, row
from workbench.ui.widgets.table_editor import TableEditor

_NEEDS = (
    "Import the operator's statement as you have it, with a resource or settlement location, a day, a charge type "
    "and an amount on each line. Each line is then compared with the expected amount."
)


class VariancesPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.variances, self.determinants, self.rules = (
            VarianceTab(session),
            DeterminantsTab(session),
            RuleChecksTab(session),
        )
        offers = [
            ("Import statements…", self._import),
            ("Type or paste lines", self._show_lines),
            ("Save a template…", lambda: save_template(session, self)),
        ]
        self.empty = EmptyState("This case has no statements yet", _NEEDS, offers)
        self._list, self._lines = Faces(self.empty, self.variances), Faces()
        tabs = {"Variances": self._list, "Statement lines": self._lines}
        self.tabs = Tabs("Variances", {**tabs, "Determinants": self.determinants, "Rule checks": self.rules})
        self.variances.pane.account.anchorClicked.connect(self._follow_link)
        self._editors: dict[str, TableEditor] = {}
        self.importer = button("&Import statements…", self._import)
        self.options = button(
            "Statement &options…", lambda: edit_options(session, self), "Sign, changes and tolerance."
        )
        self.holidays = button("Holida&ys…", lambda: edit_holidays(session, self))
        self.tabs.setCornerWidget(holding(row(self.importer, self.options, self.holidays)))
        self.setLayout(column(self.tabs, margin=4))
        set_main(self, self.tabs)

    @property
    def lines(self) -> TableEditor:
        return self._editors[self.session.market.name]

    def _show_lines(self) -> None:
        self.tabs.setCurrentWidget(self._lines)

    def _follow_link(self, link: QUrl) -> None:
        self.tabs.setCurrentWidget(self.determinants)  # it says what the file must hold
        if link.toString() == "import":
            self.determinants.choose_files()

    def _import(self) -> None:
        choose_statements_to_import(self.session, self)

    def follow_resource(self) -> None:
        """It lists every resource."""

    def refresh(self) -> None:
        session = self.session
        if session.market.name not in self._editors:
            self._editors[session.market.name] = TableEditor(session, "statements", everyone=True)
        self._list.turn_to(self.variances if session.case.has("statements") else self.empty)
        self._lines.turn_to(self.lines)

    def show_input(self, row: InputRow) -> bool:
        if row.table == "statements":
            self._show_lines()
            self.lines.show_input(row)
        elif row.table == "variances":
            self.tabs.setCurrentWidget(self._list)
        return row.table in ("statements", "variances")
