"""Connecting to an SQLite file wherever it lies, and saying in a user's words why that failed."""

import os
import sqlite3
import string
import struct
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePath

from workbench.core.problems import InputError, Problem, Severity

READ_ONLY = "the workspace is read-only; nothing was changed. Work on a copy"

# What a URI holds unescaped. The product imports no networking library, not even for `urllib.parse.quote`.
_PLAIN = f"{string.ascii_letters}{string.digits}_.-~/:".encode()


class WorkspaceError(InputError):
    def __init__(self, path: Path, message: str) -> None:
        super().__init__([Problem(Severity.ERROR, message, str(path))])
        self.path = path


class Unreadable(WorkspaceError):
    """The file is damaged, or is no workspace at all, so a backup may be the remedy."""


class Damaged(Unreadable):
    def __init__(self, path: Path, how: str) -> None:
        advice = "Open it in the window to restore a backup"
        super().__init__(path, f"the workspace is damaged ({how}) and was left untouched. {advice}")


class Damage(sqlite3.DatabaseError):
    """Damage that the workbench finds, where SQLite itself sees none."""


def address(path: PurePath, mode: str) -> str:
    """Of an absolute path. `as_uri` would make a share's server the URI's host, which SQLite rejects."""
    text = path.as_posix().replace("//?/UNC/", "//", 1).removeprefix("//?/")
    escaped = "".join(chr(byte) if byte in _PLAIN else f"%{byte:02X}" for byte in os.fsencode(text))
    return f"file://{'' if text.startswith('/') else '/'}{escaped}?mode={mode}"


def connect(path: Path, mode: str = "rw", patience: float = 60.0) -> sqlite3.Connection:
    """`patience` is the seconds to wait for a lock."""
    db = sqlite3.connect(address(path.absolute(), mode), timeout=patience, uri=True, check_same_thread=False)
    db.create_function("pack", -1, struct.pack)  # sqlite3 hands over one blob far faster than thirty numbers
    return db


def is_busy(error: sqlite3.Error) -> bool:
    return _name(error).startswith(("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_PROTOCOL"))


def _name(error: sqlite3.Error) -> str:
    return str(getattr(error, "sqlite_errorname", ""))


def refusal(path: Path, error: sqlite3.Error) -> WorkspaceError:
    name = _name(error)
    if isinstance(error, Damage) or name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
        return Damaged(path, str(error))
    if is_busy(error) or name in ("SQLITE_IOERR_LOCK", "SQLITE_IOERR_RDLOCK"):
        words = (
            "another program is writing to this workspace, or holding it; nothing was changed. "
            "Try again when it has finished"
        )
    elif name == "SQLITE_READONLY_DBMOVED":
        words = "the workspace was moved or replaced while it was open; nothing was changed. Open it again"
    elif name.startswith("SQLITE_READONLY"):
        words = READ_ONLY
    elif name.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
        words = f"the disk is full, failing or disconnected ({error}); nothing was changed"
    elif name.startswith(("SQLITE_CANTOPEN", "SQLITE_PERM")):
        words = (
            "the workspace cannot be opened or changed: check that its folder can be reached, "
            "that you may write there, and that no other program is holding the file"
        )
    else:
        words = f"the workspace could not be used ({error}); nothing was changed"
    return WorkspaceError(path, words)


@contextmanager
def in_words(path: Path) -> Iterator[None]:
    """SQLite's errors become refusals, except those that are this program's own faults."""
    try:
        yield
    except (sqlite3.ProgrammingError, sqlite3.IntegrityError):
        raise
    except sqlite3.DatabaseError as error:
        raise refusal(path, error) from error


@contextmanager
def claim(path: Path, mode: str = "rwc", patience: float = 5.0) -> Iterator[None]:
    """A lock that lasts as long as its process, on every system, and so tells the living from the dead."""
    with closing(connect(path, mode, patience)) as lock:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
        yield


def is_claimed(path: Path) -> bool:
    try:
        with claim(path, "rw", patience=0):
            return False
    except sqlite3.Error as error:
        return is_busy(error)
