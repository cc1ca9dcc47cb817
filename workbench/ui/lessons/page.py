"""The Lessons page. A lesson plays on cases of its own, so it never changes the workspace."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from workbench.core.problems import InputError
from workbench.lessons import library
from workbench.lessons.draft import Draft
from workbench.lessons.library import Listing, Origin, listing_of
from workbench.lessons.reading import read_lesson
from workbench.lessons.scene import rehearse
from workbench.ui import theme
from workbench.ui.lessons.library_view import LibraryView
from workbench.ui.lessons.pictures import handout_of
from workbench.ui.lessons.player import Player
from workbench.ui.lessons.presenter import Presenter
from workbench.ui.lessons.writing.dialogs import ask_new_lesson
from workbench.ui.lessons.writing.editor import Editor
from workbench.ui.page import Page
from workbench.ui.session import Session
from workbench.ui.widgets.controls import button
from workbench.ui.widgets.dialogs import choose_files, confirm
from workbench.ui.widgets.faces import EmptyState, Faces, leading_to
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.handing_over import file_stem, save_file
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.text import OneLine


class LessonsPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.listing: Listing | None = None
        self.presenter: Presenter | None = None
        self.library, self.editor = LibraryView(self.ask_new, self._ask_file), Editor(session)
        self.library.chosen.connect(self.play)
        self.editor.done.connect(lambda path, place: self.play(listing_of(path, Origin.OWN), place))
        self.player, self.name, self.broken = (
            Player(),
            OneLine(muted=True),
            EmptyState("", "", icon="alert-outline"),
        )
        self.all = button("All lessons", self._show_library, icon="arrow-left")
        self.edit = button("Edit", self._edit, icon="pencil-outline")
        self.remove = button("Remove…", self._ask_to_remove)
        self.handout = button("Handout…", self._save_handout, "For paper, with the answers at the end")
        self.present = button("Present", self._present, "Full screen (Shift+F5)", icon="presentation-play")
        self.present.setShortcut("Shift+F5")
        self._playing = Faces(self.player, self.broken)
        bar = row(self.all, self.name, self.remove, self.edit, self.handout, self.present, grow=self.name)
        self._lesson = leading_to(self.player.forward, column(bar, self._playing, grow=self._playing))
        self.faces = Faces(self.library, self._lesson, self.editor)
        self.setLayout(column(self.faces, margin=theme.MARGIN))
        set_main(self, self.faces)

    def is_affected(self, resources: set[str] | None) -> bool:
        """A lesson carries its own case."""
        return False

    def follow_resource(self) -> None:
        """And its own resource."""

    def refresh(self) -> None:
        if self.faces.currentWidget() is self.library:
            self.library.refresh()

    def _show_library(self) -> None:
        self.library.refresh()
        self.faces.turn_to(self.library)

    def play(self, listing: Listing, place: int = 0) -> None:
        self.listing, lesson = listing, None
        try:
            lesson = read_lesson(listing.path)
            if listing.origin is not Origin.SHIPPED:
                rehearse(lesson)
            self.player.play(lesson, place)
        except InputError as refusal:
            lesson = None
            self.broken.say("This lesson cannot be played", str(refusal))
        self.name.setText(listing.title)
        self.edit.setText("Edit" if listing.origin is Origin.OWN else "Edit a copy")
        self.remove.setVisible(listing.origin is not Origin.SHIPPED)
        for action in (self.present, self.handout):
            action.setEnabled(lesson is not None)
        self._playing.turn_to(self.player if lesson else self.broken)
        self.faces.turn_to(self._lesson)

    def _ask_file(self) -> None:
        def take(paths: list[Path]) -> None:
            with self.session.showing_refusal():
                for path in paths:
                    library.remember(path)
                known = [*library.user_lessons(), *library.shipped_lessons()]
                self.play(next(each for each in known if each.path.resolve() == paths[0].resolve()))

        choose_files(self, "Open a lesson", "Lessons (*.toml)", take)

    def ask_new(self) -> None:
        ask_new_lesson(self.session, self, self._write)

    def _edit(self) -> None:
        assert self.listing is not None
        with self.session.showing_refusal():
            draft = Draft.of_file(self.listing.path)
            if self.listing.origin is not Origin.OWN:
                draft.path = library.new_path(self.listing.title)
                draft.document["title"] = f"{self.listing.title} (my copy)"
                draft.save()
            self._write(draft, self.player.place if self.present.isEnabled() else 0)

    def _write(self, draft: Draft, place: int = 0) -> None:
        self.editor.edit(draft, place)
        self.faces.turn_to(self.editor)

    def _ask_to_remove(self) -> None:
        listing = self.listing
        assert listing is not None

        def remove() -> None:
            library.remove(listing)
            self._show_library()

        if listing.origin is Origin.OWN:
            question = (
                f"Delete the lesson “{listing.title}”? This cannot be undone. Files saved from it stay."
            )
        else:
            question = f"Take “{listing.title}” off the list? Its file stays where it is."
        confirm(self, "Remove the lesson", question, "Remove", remove)

    def _present(self) -> None:
        if self.player.lesson:
            self.presenter = Presenter(self, self.player.lesson, self.player.place, self.player.sitting)
            self.presenter.left.connect(self.player.show_step)
            self.presenter.begin()

    def _save_handout(self) -> None:
        if lesson := self.player.lesson:
            pdf, name = handout_of(lesson), f"{file_stem(lesson.title)}.pdf"
            save_file(self.session, self, "the handout", "PDF (*.pdf)", name, lambda path, _: pdf.save(path))


def make_lesson(session: Session, parent: QWidget) -> None:
    session.page_wanted.emit("lessons")
    if page := parent.window().findChild(LessonsPage):
        page.ask_new()
