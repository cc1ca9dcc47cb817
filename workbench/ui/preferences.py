"""What the window remembers between launches: layout, theme and recent workspaces."""

import json
from pathlib import Path

from PySide6.QtCore import QSettings

from workbench.core.home import home

_MOST_RECENT = 8


def preferences() -> QSettings:
    return QSettings(str(home() / "preferences.ini"), QSettings.Format.IniFormat)


def recent_workspaces() -> list[Path]:
    try:
        return [
            path for path in map(Path, json.loads(str(preferences().value("recent", "[]")))) if path.is_file()
        ]
    except (ValueError, TypeError):
        return []


def note_recent(path: Path) -> None:
    paths = dict.fromkeys(map(str, [path.resolve(), *recent_workspaces()]))
    preferences().setValue("recent", json.dumps(list(paths)[:_MOST_RECENT]))
