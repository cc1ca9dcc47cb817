"""Handing work to the user: as a file, or on the clipboard."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from workbench.core.progress import Progress
from workbench.reports.destination import guard_inputs
from workbench.ui.session import Session
from workbench.ui.widgets.dialogs import choose_target


def file_stem(*parts: object) -> str:
    """Users' names joined into one that every file system takes."""
    return re.sub(r"[^\w-]+", "-", "-".join(map(str, parts)))[:100]


def save_file(
    session: Session,
    parent: QWidget,
    what: str,
    kinds: str,
    name: str,
    write: Callable[[Path, Progress], object],
) -> None:
    """Ask where, and then `write` in the background. `what` is such as "the handout"."""
    workspace = session.workspace.path

    def chosen(path: Path) -> None:
        def work(progress: Progress) -> None:
            guard_inputs([workspace], path)
            write(path, progress)

        session.tasks.run(f"Saving {what}", work, lambda _: session.said.emit(f"Saved {what} as {path}"))

    choose_target(parent, f"Save {what}", kinds, name, chosen)


def copy_text(session: Session, what: str, text: str) -> None:
    QApplication.clipboard().setText(text)
    session.said.emit(f"Copied {what}")
