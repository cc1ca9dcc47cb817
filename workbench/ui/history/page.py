"""The History page."""

from PySide6.QtWidgets import QWidget

from workbench.core.clock import NO_TIME
from workbench.ui.history.coverage import CoverageView
from workbench.ui.history.tracing import TraceView
from workbench.ui.history.versions import VersionsView
from workbench.ui.page import Page
from workbench.ui.session import Session
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import Tabs, column
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.table_editor import TableEditor


class HistoryPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.versions, self.tracing, self.coverage = (
            VersionsView(session),
            TraceView(session),
            CoverageView(session),
        )
        self.tabs = Tabs(
            "History", {"Versions": self.versions, "Trace a value": self.tracing, "Coverage": self.coverage}
        )
        self.versions.changes.value_wanted.connect(
            lambda line: self.trace(line["table"], line["resource"], line["series"], int(line["start"]))
        )
        self.setLayout(column(self.tabs, margin=4))
        set_main(self, self.tabs)

    def refresh(self) -> None:
        """Each tab keeps itself up to date."""

    def trace(self, table: str, resource: str = "", series: str = "", start: int = NO_TIME) -> None:
        self.tracing.aim(table, resource, series, start)
        self.tabs.setCurrentWidget(self.tracing)


def trace_focused(session: Session, window: QWidget) -> None:
    """The row under the cursor of a table editor; from anywhere else, the selected hour."""
    widget: QWidget | None = window.focusWidget()
    while widget is not None and not isinstance(widget, TableEditor):
        widget = widget.parentWidget()
    record: Record = {}
    if widget is not None and 0 <= (at := widget.view.currentIndex().row()) < len(widget.sheet.lines):
        record = dict(widget.sheet.record(widget.sheet.lines[at]))
    session.page_wanted.emit("history")
    page = window.findChild(HistoryPage)
    assert page is not None
    if widget is None:
        page.tabs.setCurrentWidget(page.tracing)
        return
    table = widget.table
    series = record.get(table.key[0], "") if table.is_series else ""
    page.trace(table.name, record.get("resource", ""), series, int(record.get("start", NO_TIME)))
