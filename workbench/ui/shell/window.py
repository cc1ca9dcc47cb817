"""The main window. It only puts the parts together."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSize
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow

from workbench.core.bundled import bundled
from workbench.core.problems import InputError
from workbench.reports.palette import DARK, LIGHT
from workbench.ui import theme
from workbench.ui.preferences import note_recent, preferences
from workbench.ui.session import Session
from workbench.ui.shell.files import take_dropped
from workbench.ui.shell.help import HelpWindow
from workbench.ui.shell.menus import Menus
from workbench.ui.shell.navigation import PageList, ResourceList
from workbench.ui.shell.pages import Pages
from workbench.ui.shell.status import Status
from workbench.ui.widgets.controls import choice, fill_choice
from workbench.ui.widgets.dialogs import show_refusal
from workbench.ui.widgets.focus import focus_main
from workbench.ui.widgets.layout import column, holding, row, split_across
from workbench.ui.widgets.text import label

_FIRST_SIZE, _LEAST_FIRST_SIZE = QSize(1600, 940), QSize(1260, 660)
_FRAME = QSize(8, 40)  # room for the title bar, or the status bar would fall off a small screen


class MainWindow(QMainWindow):
    def __init__(self, session: Session, resume: bool = True) -> None:
        """`resume` begins on the page that was last in use, and not on the case's main one."""
        super().__init__()
        self.session, self.pages, self.resources = session, Pages(session), ResourceList(session)
        self.page_list, self.cases = PageList(self.pages.specs), choice("Case", characters=6)
        self.help: HelpWindow | None = None
        self._closed = False

        self.cases.textActivated.connect(session.show_case)
        self.page_list.currentRowChanged.connect(self._page_chosen)
        self.pages.shown.connect(self.page_list.setCurrentRow)
        session.opened.connect(self._describe)
        session.refused.connect(self._show_refusal)

        side = column(
            row(label("Case", muted=True), self.cases, grow=self.cases),
            self.page_list,
            self.resources,
            margin=6,
        )
        splitter = split_across("shell", {holding(side): 160, self.pages: 1206})
        splitter.setStretchFactor(0, 0)
        self.setCentralWidget(splitter)
        self.status, self.menus = Status(session), Menus(self)
        self.setStatusBar(self.status)
        self.setWindowIcon(QIcon(str(bundled("icons", "workbench.png"))))
        self.setAcceptDrops(True)
        room = self.screen().availableGeometry().size() - _FRAME
        self.resize(_FIRST_SIZE.boundedTo(room).expandedTo(_LEAST_FIRST_SIZE))
        if isinstance(geometry := preferences().value("layout/window"), QByteArray):
            self.restoreGeometry(geometry)
        self._describe()
        self.pages.begin(str(preferences().value("layout/page", "")) if resume else "")
        focus_main(self.pages)

    def _page_chosen(self, place: int) -> None:
        if (spec := self.pages.specs[place]) is not self.pages.spec:
            self.pages.show_page(spec.name)

    def go_to(self, place: int) -> None:
        """To a page by the keyboard, which follows."""
        self.pages.show_page(self.pages.specs[place % len(self.pages.specs)].name)
        focus_main(self.pages)

    def _describe(self) -> None:
        workspace, name = self.session.workspace, self.session.case.name
        fill_choice(self.cases, [entry.name for entry in workspace.cases()], name)
        self.setWindowTitle(
            f"{workspace.path.stem}{' (read-only)' * workspace.file.read_only} · {name} · Make-Whole Workbench"
        )
        note_recent(workspace.path)

    def _show_refusal(self, refusal: InputError) -> None:
        show_refusal(self, refusal)

    def set_dark(self, dark: bool) -> None:
        theme.apply(DARK if dark else LIGHT)
        preferences().setValue("theme", "dark" if dark else "light")
        self.menus.dark.setChecked(dark)
        self.session.view_changed.emit()

    def show_help(self, topic: str) -> None:
        self.help = self.help or HelpWindow(self)
        self.help.show_topic(topic)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]:
            event.accept()
            take_dropped(self.session, self, paths)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow() and not self._closed:
            self.session.catch_up()  # an import from the command line shows as soon as the user comes back
        super().changeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._closed = True
        preferences().setValue("layout/window", self.saveGeometry())
        preferences().setValue("layout/page", self.pages.spec.name)
        self.session.close()
        super().closeEvent(event)
