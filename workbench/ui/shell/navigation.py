"""The pages and the resources, down the left of the window."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QSize, QSortFilterProxyModel, QStringListModel, Qt
from PySide6.QtWidgets import QListView, QListWidget, QListWidgetItem

from workbench.ui.page import View
from workbench.ui.registry import PageSpec
from workbench.ui.session import Session
from workbench.ui.widgets.controls import filter_field, named
from workbench.ui.widgets.layout import column
from workbench.ui.widgets.text import label


class PageList(QListWidget):
    def __init__(self, pages: Sequence[PageSpec]) -> None:
        super().__init__()
        self.setAccessibleName("Pages")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        height = self.fontMetrics().height() + 10
        for page in pages:
            QListWidgetItem(f" {page.title}", self).setSizeHint(QSize(0, height))
        self.setFixedHeight(height * len(pages) + 2 * self.frameWidth())


class ResourceList(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._names, self._shown = QStringListModel(self), QSortFilterProxyModel(self)
        self._shown.setSourceModel(self._names)
        self._shown.setFilterCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.filter = filter_field("Filter resources")
        self.filter.textChanged.connect(self._filtered)
        self.filter.returnPressed.connect(lambda: self.list.setCurrentIndex(self._shown.index(0, 0)))
        self.list: QListView = named(QListView(uniformItemSizes=True), "Resources")
        self.list.setModel(self._shown)
        self.list.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.list.selectionModel().currentChanged.connect(self._chosen)
        self.title, self._quiet = label(muted=True), False
        self.setLayout(column(self.title, self.filter, self.list))

    def refresh(self) -> None:
        names = self.session.resources
        self._quiet = True
        if names != self._names.stringList():
            self._names.setStringList(names)
        self.title.setText(f"Resources ({len(names):,})")
        place = (
            names.index(self.session.selection.resource) if self.session.selection.resource in names else -1
        )
        self.list.setCurrentIndex(self._shown.mapFromSource(self._names.index(place)))
        self._quiet = False

    def _filtered(self, text: str) -> None:
        self._quiet = True  # Qt moves the cursor off a hidden row, which is no choice of the user's
        self._shown.setFilterFixedString(text)
        self.refresh()

    def _chosen(self, index: QModelIndex) -> None:
        if index.isValid() and not self._quiet:
            self.session.select(index.data())
