"""The Lessons page. A lesson plays on cases of its own, so it reads nothing of the workspace and changes nothing."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QListWidget, QScrollArea

from workbench.lessons.lesson import Lesson
from workbench.lessons.reading import read_lesson, shipped_lessons
from workbench.lessons.scene import rehearse
from workbench.reports.grid_painter import scaled
from workbench.reports.handout import write_handout
from workbench.ui.lessons.player import Player
from workbench.ui.lessons.presenter import Presenter
from workbench.ui.page import Page
from workbench.ui.session import Session
from workbench.ui.widgets.controls import button, named
from workbench.ui.widgets.dialogs import choose_files
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.handing_over import save_file
from workbench.ui.widgets.layout import column, holding, split_across
from workbench.ui.widgets.text import label


class LessonsPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        listings = shipped_lessons()
        self.paths = [listing.path for listing in listings]
        self.list, self.summary, self.player = (
            named(QListWidget(), "Lessons"),
            label(muted=True, wrap=True),
            Player(),
        )
        self.presenter: Presenter | None = None
        self.list.setWordWrap(True)
        self.list.setSpacing(3)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.addItems([listing.title for listing in listings])
        self.list.currentRowChanged.connect(self._chosen)

        self.present, self.handout = (
            button("Present (F5)", self._present),
            button("Handout…", self._choose_handout),
        )
        self.present.setShortcut("F5")
        self.own = button(
            "Open a lesson file…",
            lambda: choose_files(
                self, "Open a lesson", "Lessons (*.toml)", lambda paths: self._add(paths[0])
            ),
        )
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(holding(column(self.player, margin=6)))
        side = holding(column(self.list, self.summary, self.present, self.handout, self.own, grow=self.list))
        self.setLayout(column(split_across("lessons", {side: 220, scroll: 980}), margin=4))
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        set_main(self, self.list)
        self.list.setCurrentRow(0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The type grows with the page, as it does in presenter mode."""
        size = min(max(min(self.width() / 890, self.height() / 510), 1.2), 2.0)
        self.player.set_type(scaled(self.font(), round(size * 20) / 20))

    def refresh(self) -> None:
        self.player.update()

    def _chosen(self, place: int) -> None:
        with self.session.showing_refusal():
            self._play(read_lesson(self.paths[place]))

    def _play(self, lesson: Lesson) -> None:
        self.summary.setText(lesson.summary)
        self.player.play(lesson)

    def _add(self, path: Path) -> None:
        with self.session.showing_refusal():
            rehearse(lesson := read_lesson(path))
            if path not in self.paths:
                self.paths.append(path)
                self.list.addItem(lesson.title)
            self.list.setCurrentRow(self.paths.index(path))
            self._play(lesson)

    def _present(self) -> None:
        if self.player.lesson:
            self.presenter = Presenter(self, self.player.lesson, self.player.place)
            self.presenter.left.connect(self.player.show_step)
            self.presenter.showFullScreen()
            self.presenter.activateWindow()

    def _choose_handout(self) -> None:
        if lesson := self.player.lesson:
            name = f"{lesson.path.stem}.pdf"
            save_file(self.session, self, "the handout", "PDF (*.pdf)", name, partial(write_handout, lesson))
