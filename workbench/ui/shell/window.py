"""The main window. It only puts the parts together."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QResizeEvent
from PySide6.QtWidgets import QMainWindow, QScrollArea

from workbench.core.bundled import bundled
from workbench.core.problems import InputError
from workbench.reports.palette import DARK, LIGHT
from workbench.ui import icons, theme
from workbench.ui.cases import case_label
from workbench.ui.importing.refresh import RefreshOffer
from workbench.ui.preferences import note_recent, preferences
from workbench.ui.session import Session
from workbench.ui.shell.files import open_workspace, take_dropped
from workbench.ui.shell.help import HelpWindow
from workbench.ui.shell.menus import Menus
from workbench.ui.shell.navigation import PageList
from workbench.ui.shell.pages import Pages
from workbench.ui.shell.safekeeping import greet, offer_backups
from workbench.ui.shell.status import Status
from workbench.ui.shell.toolbar import Toolbar
from workbench.ui.widgets.dialogs import show_refusal
from workbench.ui.widgets.focus import focus_main
from workbench.ui.widgets.layout import column, holding, row

_FIRST_SIZE = QSize(1600, 940)
_LEAST_SIZE = QSize(720, 420)
_FRAME = QSize(8, 40)  # room for the title bar, or the status bar would fall off a small screen


class MainWindow(QMainWindow):
    def __init__(self, session: Session, resume: bool = True) -> None:
        """`resume` begins on the page that was last in use, and not on the first."""
        super().__init__()
        self.session, self.pages = session, Pages(session)
        self.page_list, self.status = PageList(self.pages), Status(session)
        self.menus = Menus(self, session, self.pages)
        self.toolbar = Toolbar(session, self.pages, self.menus)
        self.cases = self.toolbar.cases
        self.help: HelpWindow | None = None
        self._closed = False
        self._greeted: object = None  # the workspace
        self.menus.page_wanted.connect(self.go_to)
        self.menus.find_wanted.connect(self.toolbar.search.setFocus)
        self.menus.dark_wanted.connect(self.set_dark)
        self.menus.help_wanted.connect(self.show_help)
        self.pages.shown.connect(self.status.effect.clear)
        session.opened.connect(self._describe)
        session.workspace_wanted.connect(partial(open_workspace, session))
        session.opened.connect(self.greet)
        session.refused.connect(self._show_refusal)

        area = QScrollArea(widgetResizable=True)  # it scrolls only on a screen too small for the page
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setWidget(self.pages)
        self.refresh_offer = RefreshOffer(session)
        beside = holding(column(self.refresh_offer, area, grow=area))
        self.setCentralWidget(holding(body := row(self.page_list, beside, grow=beside)))
        body.setSpacing(0)
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.setWindowIcon(QIcon(str(bundled("icons", "workbench.png"))))
        self.setAcceptDrops(True)
        room = self.screen().availableGeometry().size() - _FRAME
        self.resize(_FIRST_SIZE.boundedTo(room))
        self.setMinimumSize(_LEAST_SIZE.boundedTo(room))
        if isinstance(geometry := preferences().value("layout/window"), QByteArray):
            self.restoreGeometry(geometry)
        self._describe()
        self.pages.show_page(str(preferences().value("layout/page", "")) if resume else "")
        focus_main(self.pages)

    def go_to(self, place: int) -> None:
        """To a page by the keyboard, which follows."""
        self.pages.show_page(self.pages.specs[place % len(self.pages.specs)].name)
        focus_main(self.pages)

    def _describe(self) -> None:
        workspace, name = self.session.workspace, case_label(self.session.case.name)
        self.page_list.fill()
        self.setWindowTitle(
            f"{workspace.path.stem}{' (read-only)' * workspace.file.read_only} · {name} · Make-Whole Workbench"
        )
        note_recent(workspace.path)

    def _show_refusal(self, refusal: InputError) -> None:
        if not offer_backups(self.session, self, refusal):
            show_refusal(self, refusal)

    def greet(self) -> None:
        if self._greeted is not self.session.workspace:
            self._greeted = self.session.workspace
            greet(self.session, self)

    def set_dark(self, dark: bool) -> None:
        theme.apply(DARK if dark else LIGHT)
        preferences().setValue("theme", "dark" if dark else "light")
        self.menus.dark.setChecked(dark)
        icons.recolor()
        self.page_list.fill()
        self.session.view_changed.emit()

    def show_help(self, topic: str) -> None:
        self.help = self.help or HelpWindow(self)
        self.help.show_topic(topic)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.toolbar.fit(event.size().width())
        super().resizeEvent(event)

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
