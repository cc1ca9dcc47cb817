"""What the two PJM pages have in common."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QWidget

from workbench.ui import theme
from workbench.ui.edit_effect import EditEffect
from workbench.ui.importing.flow import choose_files_to_import
from workbench.ui.pjm.parts import AnyFocus, Part
from workbench.ui.resource_page import ResourcePage
from workbench.ui.widgets.explanation_tree import ExplanationTree
from workbench.ui.widgets.faces import EmptyState
from workbench.ui.widgets.layout import column, split_down
from workbench.ui.widgets.table_chooser import TableChooser
from workbench.ui.widgets.text import label


class Panel(Part[AnyFocus]):
    """A verdict, a sentence on it, a plot, and the arithmetic."""

    def __init__(self, focus: AnyFocus, plot: QWidget) -> None:
        super().__init__(focus)
        self.headline, self.detail = label(size=theme.TITLE, bold=True, wrap=True), label(wrap=True)
        self.tree, self.effect = ExplanationTree(), EditEffect(self.session)
        self.tree.input_chosen.connect(self.session.input_wanted)
        parts = split_down("pjm-panel", {plot: 290, self.tree: 320})
        self.setLayout(column(self.headline, self.detail, parts, grow=parts))

    def say(self, headline: str, detail: str) -> None:
        self.headline.setText(headline)
        self.detail.setText(detail)


class PjmPage(ResourcePage):
    subject: str  # what a resource must have for this page to show it
    own_tables: Sequence[str]  # the tables that hold it, the one that dates it first

    def assemble(
        self,
        overview: QWidget,
        panel: QWidget,
        tabs: Mapping[str, QWidget],
        inputs: Sequence[str],
        needs: str,
        begin: tuple[str, Callable[[], object]],
    ) -> None:
        """`needs` and `begin` are for a resource that has nothing to show: what to enter, and a button for it."""
        session = self.session
        self.inputs = TableChooser(session, [session.market.table(name) for name in inputs])
        offers = [
            begin,
            ("Import files…", lambda: choose_files_to_import(session, self)),
            ("Show one that has", self.find_subject),
        ]
        name, empty = f"pjm-{self.own_tables[0]}", EmptyState("", needs, offers)
        self.arrange(name, {overview: 290}, {**tabs, "Inputs": self.inputs}, panel, empty)

    def has_subject(self) -> bool:
        resource = self.session.selection.resource
        return any(len(self.session.case.rows(table, [resource])) for table in self.own_tables)

    def _first_with_subject(self) -> str:
        return next((name for table in self.own_tables for name in self.session.case.names(table)), "")

    def find_subject(self) -> None:
        """Go to a resource, and to days, that this page can show."""
        session = self.session
        resource = session.selection.resource if self.has_subject() else self._first_with_subject()
        starts = session.case.rows(self.own_tables[0], [resource])["start"].to_numpy()
        days = session.market.clock.day_of(starts)
        in_view = ((days >= session.days[0]) & (days <= session.days[1])).any()
        session.select(resource or None, None if in_view or not len(starts) else int(starts.min()))

    def prepare(self) -> None:
        self.find_subject()  # a PJM case often holds schedules for some resources and reserve for others
        super().prepare()

    def refresh(self) -> None:
        if not self.has_subject():
            self.empty.title.setText(
                f"{self.session.selection.resource or 'This case'} has no {self.subject}"
            )
            self.empty.buttons[-1].setVisible(bool(self._first_with_subject()))
        super().refresh()
