"""Presenting on two screens. Qt settles its screens when it starts, so this runs in a process of its own."""

import json
import os
import subprocess
import sys

SCREENS = [
    {"name": "laptop", "x": 0, "y": 0, "width": 1366, "height": 768},
    {"name": "projector", "x": 1366, "y": 0, "width": 1280, "height": 720},
]


def present_and_swap():
    """Where the room's window and the notes are: at first, and after each of two swaps."""
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication, QWidget

    from workbench.lessons.library import shipped_lessons
    from workbench.lessons.reading import read_lesson
    from workbench.ui.lessons.player import Sitting
    from workbench.ui.lessons.presenter import Presenter

    application, window = QApplication([]), QWidget()
    window.show()
    presenter = Presenter(window, read_lesson(shipped_lessons()[0].path), 1, Sitting())
    presenter.begin()

    def holding(widget):
        return [each.name() for each in application.screens() if each.geometry().contains(widget.geometry())]

    for _ in range(3):
        application.processEvents()
        yield {
            "room": holding(presenter),
            "size": presenter.size().toTuple(),
            "notes": holding(presenter.notes),
            "shown": presenter.isFullScreen() and presenter.isVisible() and presenter.notes.isVisible(),
            "step": presenter.player.place,
        }
        QTest.mouseClick(presenter.notes.swap, Qt.MouseButton.LeftButton)


def test_swap_screens_trades_the_lesson_and_the_notes(tmp_path):
    screens = [screen | {"logicalDpi": 96, "logicalBaseDpi": 96, "dpr": 1} for screen in SCREENS]
    (tmp_path / "screens.json").write_text(json.dumps({"screens": screens}))
    # The file's name is relative, since the colon of a Windows drive would end the option.
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen:configfile=screens.json"}
    ran = subprocess.run(
        [sys.executable, __file__], cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120
    )
    assert ran.returncode == 0, ran.stderr
    first = {"room": ["projector"], "size": [1280, 720], "notes": ["laptop"], "shown": True, "step": 1}
    swapped = first | {"room": ["laptop"], "size": [1366, 768], "notes": ["projector"]}
    assert json.loads(ran.stdout) == [first, swapped, first]


if __name__ == "__main__":
    print(json.dumps(list(present_and_swap())))
