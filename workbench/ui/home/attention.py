"""Home's list of what needs attention, each line with the button that deals with it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QSizePolicy, QWidget

from workbench.ui import theme
from workbench.ui.widgets.controls import button
from workbench.ui.widgets.text import OneLine, label

_MARKS = {"error": "●", "warning": "▲", "good": "✔", "muted": "○"}


class Entry(NamedTuple):
    tone: str
    subject: str
    dollars: str
    words: str
    time_left: str
    verb: str
    act: Callable[[], object]
    look: Callable[[], object] | None = None  # on a click on its words
    is_urgent: bool = False


class _Line(QObject):
    def __init__(self, layout: QGridLayout, place: int) -> None:
        super().__init__(layout)
        self.entry: Entry | None = None
        self.mark, self.subject, self.dollars = OneLine(), OneLine(bold=True), OneLine(bold=True)
        self.words, self.time_left = OneLine(), OneLine()
        self.button = button("", lambda: self.entry and self.entry.act())
        self.parts: tuple[QLabel | QPushButton, ...] = (
            self.mark,
            self.subject,
            self.dollars,
            self.words,
            self.time_left,
            self.button,
        )
        for part in (self.dollars, self.time_left):
            part.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        for column, widget in enumerate(self.parts):
            layout.addWidget(widget, place, column)
        for part in (self.subject, self.dollars, self.words):
            part.setCursor(Qt.CursorShape.PointingHandCursor)
            part.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonRelease and self.entry:
            (self.entry.look or self.entry.act)()
        return False

    def show(self, entry: Entry | None) -> None:
        self.entry = entry
        if entry:
            self.mark.tone, self.time_left.tone = entry.tone, "error" if entry.is_urgent else "muted"
            for part, text in zip(self.parts, (_MARKS[entry.tone], *entry[1:6]), strict=True):
                part.setText(text)
            self.mark.update()
            self.button.setAccessibleName(f"{entry.verb}: {entry.subject} {entry.dollars} {entry.words}")
        for widget in self.parts:
            widget.setVisible(entry is not None)


class AttentionList(QWidget):
    """As many lines as fit. Some room is always kept for the entries that are `pinned`."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[_Line] = []
        self._entries: Sequence[Entry] = ()
        self._pinned: Sequence[Entry] = ()
        self.note, self._grid = label(muted=True, wrap=True), QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(14)
        self._grid.setVerticalSpacing(theme.GAP // 2)
        self._grid.setColumnStretch(3, 1)
        self._grid.addWidget(self.note, 98, 0, 1, 6)
        self._grid.setRowStretch(99, 1)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    @property
    def shown(self) -> list[Entry]:
        return [line.entry for line in self.lines if line.entry]

    def _line_height(self) -> int:
        return max(self.fontMetrics().height(), 17) + 8 + theme.GAP // 2

    def minimumSizeHint(self) -> QSize:
        return QSize(1, 2 * self._line_height())

    def sizeHint(self) -> QSize:
        return QSize(1, max(2, len(self._entries) + len(self._pinned)) * self._line_height())

    def show_entries(self, entries: Sequence[Entry], pinned: Sequence[Entry], otherwise: str) -> None:
        self._entries, self._pinned = entries, pinned
        self.note.setText(otherwise)
        self.note.setVisible(not (entries or pinned))
        self.updateGeometry()
        self._fill()

    def _fill(self) -> None:
        room = max(2, (self.height() + theme.GAP // 2) // self._line_height())
        pinned = self._pinned[: max(room // 3, 1, room - len(self._entries))]
        entries = [*self._entries[: room - len(pinned)], *pinned]
        self.lines += [_Line(self._grid, place) for place in range(len(self.lines), len(entries))]
        for place, line in enumerate(self.lines):
            line.show(entries[place] if place < len(entries) else None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fill()
