"""The list of lessons: the user's own, and those that come with the workbench."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from workbench.lessons import library
from workbench.lessons.library import Listing
from workbench.reports.grid_painter import scaled
from workbench.ui import theme
from workbench.ui.icons import icon
from workbench.ui.widgets.controls import button, named
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.text import label, tip

_PLACE = Qt.ItemDataRole.UserRole


class LibraryView(QWidget):
    chosen = Signal(object)  # a Listing

    def __init__(self, make: Callable[[], object], open_file: Callable[[], object]) -> None:
        super().__init__()
        self.listings: list[Listing] = []
        self.lines: list[QTreeWidgetItem] = []
        self.tree = named(QTreeWidget(), "Lessons")
        self.tree.setRootIsDecorated(False)
        self.tree.setIndentation(8)
        self.tree.setHeaderLabels(["Lesson", "Steps", "What it shows"])
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.tree.header().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)
        self.tree.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        for signal in (self.tree.itemClicked, self.tree.itemActivated):
            signal.connect(self._picked)
        self.make = button("Make a lesson from this case…", make, icon="plus", primary=True)
        self.open = button("Open a lesson file…", open_file, "It stays in this list", "folder-open-outline")
        title = label("Choose a lesson to play or present", theme.TITLE, bold=True)
        self.setLayout(column(row(title, None, self.open, self.make), self.tree, grow=self.tree))
        set_main(self, self.tree)

    def refresh(self) -> None:
        self.tree.clear()
        self.listings, self.lines = [], []
        groups = {"Your lessons": library.user_lessons(), "With the workbench": library.shipped_lessons()}
        for name, listings in groups.items():
            if listings:
                heading = QTreeWidgetItem(self.tree, [name])
                heading.setFont(0, scaled(self.font(), 1, bold=True))
                heading.setSizeHint(1, QSize(0, 2 * self.fontMetrics().height()))
                heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
                for listing in listings:
                    self._add(heading, listing)
        self.tree.expandAll()

    def _add(self, heading: QTreeWidgetItem, listing: Listing) -> None:
        about = listing.fault or listing.summary
        line = QTreeWidgetItem(heading, [listing.title[:80], str(listing.steps or ""), about])
        line.setIcon(
            0, icon("alert-outline", "error") if listing.fault else icon("play-circle-outline", "accent")
        )
        line.setForeground(2, QColor(theme.current().error if listing.fault else theme.current().muted))
        line.setTextAlignment(1, Qt.AlignmentFlag.AlignCenter)
        line.setToolTip(2, tip(about))
        line.setData(0, _PLACE, len(self.listings))
        line.setSizeHint(1, QSize(0, 2 * self.fontMetrics().height()))
        self.listings.append(listing)
        self.lines.append(line)

    def _picked(self, line: QTreeWidgetItem) -> None:
        if self.isVisible() and (place := line.data(0, _PLACE)) is not None:
            self.chosen.emit(self.listings[place])
