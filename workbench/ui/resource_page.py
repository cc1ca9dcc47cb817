"""The frame of a market's page: an overview of the selected resource above tabs, beside a panel."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QWidget

from workbench.core.formulas.explanation import InputRow
from workbench.ui.page import Page
from workbench.ui.theme import GAP
from workbench.ui.widgets.faces import EmptyState, Faces, leading_to
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import Tabs, column, split_across, split_down
from workbench.ui.widgets.problem_list import ProblemList
from workbench.ui.widgets.table_chooser import TableChooser
from workbench.ui.widgets.table_editor import TableEditor

_HEIGHT = 700


class ResourcePage(Page):
    shows_results = True

    def arrange(
        self,
        name: str,
        overviews: Mapping[QWidget, int],
        tabs: Mapping[str, QWidget],
        panel: QWidget,
        empty: EmptyState,
    ) -> None:
        """`overviews` have their heights on a small screen, and the first takes the keyboard."""
        self.empty, self.problems = empty, ProblemList(self.session)
        self.tabs = Tabs("Details", {**tabs, "Problems": self.problems})
        self.rows = split_down(f"{name}-rows", {**overviews, self.tabs: _HEIGHT - sum(overviews.values())})
        panel.setContentsMargins(GAP, 0, 0, 0)
        across = split_across(f"{name}-columns", {self.rows: 870, panel: 330})
        self.work = leading_to(next(iter(overviews)), column(across, margin=4))
        self._faces = Faces(empty, self.work)
        self.setLayout(column(self._faces))
        set_main(self, self._faces)

    def has_subject(self) -> bool:
        """Whether the selected resource has anything for this page to show."""
        return bool(self.session.selection.resource)

    def groundwork(self) -> Callable[[], object] | None:
        return self.session.outcome().problems if self.has_subject() else None

    def prepare(self) -> None:
        self._turn_face()

    def _turn_face(self) -> None:
        self._faces.turn_to(self.work if self.has_subject() else self.empty)

    def refresh(self) -> None:
        # The page hears of a change before its parts do, so they are hidden before they could look for a resource.
        self._turn_face()
        self.tabs.annotate(self.problems, self.problem_count())

    def problem_count(self) -> int:
        return len(self.session.warnings) + len(self.session.outcome().problems())

    def show_input(self, row: InputRow) -> bool:
        """In the tab that edits that table alone, or else in one that chooses among several."""
        tabs = [self.tabs.widget(place) for place in range(self.tabs.count())]
        editors: list[TableEditor | TableChooser] = [
            *(tab for tab in tabs if isinstance(tab, TableEditor) and tab.table.name == row.table),
            *(tab for tab in tabs if isinstance(tab, TableChooser) and row.table in tab.names),
        ]
        if not editors or not self.has_subject():
            return False
        self.tabs.setCurrentWidget(editors[0])
        editors[0].show_input(row)
        return True
