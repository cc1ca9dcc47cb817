"""Qt cannot measure or draw text until an application object exists."""

import os
import sys

from PySide6.QtWidgets import QApplication

_kept: list[QApplication] = []


def ensure_application() -> None:
    """Call before drawing. It needs no display."""
    if QApplication.instance() is None:
        if sys.platform.startswith("linux"):
            # Elsewhere that platform has no fonts, and none is needed.
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        _kept.append(QApplication(["workbench"]))
