"""Presenter mode: the player full screen, in large type, driven by the arrow keys or a clicker."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent, QKeyEvent, QResizeEvent, QScreen
from PySide6.QtWidgets import QWidget

from workbench.lessons.lesson import Lesson
from workbench.ui import theme
from workbench.ui.lessons.player import Player, Sitting
from workbench.ui.lessons.speaker_notes import SpeakerNotes
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.text import OneLine

_Key = Qt.Key
KEYS = (
    "← → step    Home first step    ↑ ↓ move the control    Tab next control ▸    1 2 3 answer    R reset    "
    "N notes    Esc leave"
)
_HINT_LINES = 40  # the hint's type is this part of the screen's height, so that it can be read on a projector


def screens_for(own: QScreen) -> tuple[QScreen, QScreen | None]:
    """The audience's, and the presenter's if there are two. The window is taken to be on the presenter's."""
    other = next((screen for screen in own.virtualSiblings() if screen is not own), None)
    return (other, own) if other else (own, None)


class Presenter(QWidget):
    left = Signal(int)  # the step it was on

    def __init__(self, parent: QWidget, lesson: Lesson, place: int, sitting: Sitting) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(lesson.title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.player, self.hint, self._control = Player(), OneLine(muted=True), 0
        slide = row(self.player, grow=self.player)
        self.setLayout(layout := column(slide, self.hint, margin=2 * theme.MARGIN))
        layout.setStretchFactor(slide, 1)
        self.player.play(lesson, place, sitting)
        self.player.turned.connect(self._keep_keys)
        self.notes = SpeakerNotes(self, self.player, KEYS)
        self.notes.key_pressed.connect(self.keyPressEvent)
        self.notes.swap_wanted.connect(self._swap)
        self._audience, self._own = screens_for(parent.screen())
        if self._own is None:  # a window of their own would cover the slide
            self.notes.dock()
            slide.addWidget(self.notes)

    def begin(self) -> None:
        """With one screen the notes stay hidden until they are asked for, since the room would see them."""
        self.hide()  # a full-screen window cannot be moved
        self.setScreen(self._audience)
        self.setGeometry(self._audience.geometry())
        self.showFullScreen()
        self.hint.setVisible(self._own is None)
        self.notes.swap.setVisible(self._own is not None)
        if self._own:
            self.notes.setScreen(self._own)
            self.notes.move(self._own.availableGeometry().center() - self.notes.rect().center())
            self.notes.show()
        self.activateWindow()
        self._keep_keys()

    def _swap(self) -> None:
        if self._own:
            self._audience, self._own = self._own, self._audience
            self.begin()

    def _keep_keys(self) -> None:
        """The arrow keys must keep stepping after a click on a slider or the grid."""
        for child in self.player.findChildren(QWidget):
            child.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        controls = list(self.player.controls.values())
        for place, control in enumerate(controls):
            control.mark(len(controls) > 1 and place == self._control % len(controls))
        self.setFocus()
        self._hint_keys()

    def _hint_keys(self) -> None:
        """Only those that do something on this step, so that one line holds them in large type."""
        player = self.player
        moves = 0 if player.covered else len(player.controls)
        keys = {
            "← → step": True,
            "↑ ↓ move the control": moves,
            "Tab next control": moves > 1,
            f"1–{len(player.answers)} answer": player.covered,
            "R reset": moves,
            "N notes": True,
            "Esc leave": True,
        }
        self.hint.setText("   ·   ".join(words for words, applies in keys.items() if applies))

    def resizeEvent(self, event: QResizeEvent) -> None:
        font = self.font()
        font.setPixelSize(max(12, min(self.height(), self.width() * 9 // 16) // _HINT_LINES))
        self.hint.setFont(font)

    def focusNextPrevChild(self, forward: bool) -> bool:
        self._control += 1 if forward else -1
        self._keep_keys()
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, player, place = event.key(), self.player, self.player.place
        if key in (_Key.Key_Right, _Key.Key_PageDown, _Key.Key_Space):
            player.turn(1)
        elif key in (_Key.Key_Left, _Key.Key_PageUp, _Key.Key_Backspace):
            player.turn(-1)
        elif key in (_Key.Key_Up, _Key.Key_Down):
            self._nudge(1 if key == _Key.Key_Up else -1)
        elif key == _Key.Key_R:
            player.reset_step()
        elif key == _Key.Key_Home:
            player.show_step(0)
        elif 0 <= key - _Key.Key_1 < len(player.answers):
            player.reveal(key - _Key.Key_1)
        elif key in (_Key.Key_Tab, _Key.Key_Backtab):  # from the notes' window
            self.focusNextPrevChild(key == _Key.Key_Tab)
        elif key == _Key.Key_N:
            self.notes.setVisible(not self.notes.isVisible())
        elif key == _Key.Key_Escape:
            self.close()
            return
        if player.place != place:
            self._control = 0
        self._keep_keys()

    def _nudge(self, direction: int) -> None:
        if not (names := list(self.player.controls)) or self.player.covered:
            return
        name = names[self._control % len(names)]
        moved = self.player.controls[name]
        if moved.slider:
            moved.slider.setValue(moved.slider.value() + direction)
        else:
            choices = moved.control.choices
            moved.buttons[
                choices[(choices.index(str(self.player.values[name])) + direction) % len(choices)]
            ].click()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.notes.close()
        self.left.emit(self.player.place)
        super().closeEvent(event)
