"""A workspace's cases and their history. Every method that changes anything is one transaction."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from types import TracebackType
from typing import Self, TypeVar

from sqlite_utils import Database

from workbench.core.cases.case import Piece
from workbench.core.cases.market import Market
from workbench.core.problems import InputError, Problem, refuse_errors
from workbench.core.progress import Progress, silent
from workbench.core.tables.sources import Sources
from workbench.markets import market_named
from workbench.store.connecting import WorkspaceError
from workbench.store.drafts import copy_into, drafting
from workbench.store.editing import Edit, orphans, write_edits
from workbench.store.file import PATIENCE, WorkspaceFile
from workbench.store.importing import Importer, ImportSummary
from workbench.store.memory import Memory
from workbench.store.stored_case import StoredCase

MAIN = "main"
Result = TypeVar("Result")


@dataclass(frozen=True)
class CaseEntry:
    name: str
    market: str
    parent: str  # the case it was branched from; blank if none


@dataclass(frozen=True)
class Change:
    """An entry of the audit log. Its `id` is also the version of the case that it left."""

    id: int
    kind: str  # create, branch, import, edit, take-back or restore
    label: str
    made_at: str
    in_force: bool  # for an import or an edit: it has not been taken back


class _Discard(Exception):
    """Rolls back an import that changed nothing."""


class Workspace:
    def __init__(self, file: WorkspaceFile) -> None:
        self.file, self.memory = file, Memory(file)
        self._edited: StoredCase | None = None  # as the latest edit left it, with what it has looked up

    @classmethod
    def open(cls, path: Path, patience: float = PATIENCE, read_only: bool = False) -> Self:
        return cls(WorkspaceFile(path, patience, read_only))

    @classmethod
    def create(cls, path: Path, fill: Callable[[Self], Result]) -> Result:
        """Make a new workspace, which appears only if `fill` succeeds. Never replaces a file."""
        with drafting(path) as draft, closing(WorkspaceFile(draft, draft_of=path)) as file:
            return fill(cls(file))

    @property
    def path(self) -> Path:
        return self.file.shown_path

    def copy_to(self, path: Path, progress: Progress = silent) -> None:
        with drafting(path) as draft, self.file.reading() as db:
            copy_into(db.conn, draft, lambda share: progress(share, "Copying the workspace"))

    def close(self) -> None:
        self.file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self.close()

    def cases(self) -> list[CaseEntry]:
        sql = """SELECT own.name, own.market, IFNULL(parent.name, '') FROM cases own
            LEFT JOIN cases parent ON parent.id = own.parent_id ORDER BY own.id"""
        with self.file.reading() as db:
            return [CaseEntry(*row) for row in db.execute(sql)]

    def has_case(self, name: str) -> bool:
        return any(entry.name == name for entry in self.cases())

    def case(self, name: str = MAIN, as_of: int | None = None) -> StoredCase:
        """The case as it stands, or as an earlier change left it."""
        sql = "SELECT id, market, (SELECT MAX(change_id) FROM history WHERE case_id = id) FROM cases WHERE name = ?"
        with self.file.reading() as db:
            found = db.execute(sql, [name]).fetchone()
        if found is None:
            names = ", ".join(entry.name for entry in self.cases()) or "none"
            raise WorkspaceError(self.path, f"has no case '{name}'; its cases are: {names}")
        if as_of is not None and as_of not in (versions := [change.id for change in self.history(name)]):
            listed = ", ".join(map(str, versions[-12:]))
            raise WorkspaceError(self.path, f"case '{name}' has no version {as_of}; its latest are {listed}")
        version, edited = found[2] if as_of is None else as_of, self._edited
        if edited and (edited.id, edited.name, edited.version) == (found[0], name, version):
            return edited
        return StoredCase(self.file, found[0], name, market_named(found[1]), version)

    def history(self, name: str) -> list[Change]:
        """Oldest first. A branch inherits the history of its parent."""
        sql = """SELECT changes.id, kind, label, made_at, EXISTS (SELECT 1 FROM layers
                WHERE layers.case_id = cases.id AND layers.change_id = changes.id AND until IS NULL)
            FROM cases JOIN history ON history.case_id = cases.id JOIN changes ON changes.id = history.change_id
            WHERE name = ? ORDER BY changes.id"""
        with self.file.reading() as db:
            return [
                Change(id, kind, label, at, bool(live))
                for id, kind, label, at, live in db.execute(sql, [name])
            ]

    def checksums(self, name: str) -> dict[str, str]:
        """Of each file that a case has imported, by its name, as of its latest import in force."""
        sql = """SELECT sources.name, checksum FROM cases JOIN layers ON case_id = cases.id AND until IS NULL
            JOIN sources USING (change_id) WHERE cases.name = ? AND checksum != '' ORDER BY sources.id"""
        with self.file.reading() as db:
            return dict(db.execute(sql, [name]).fetchall())

    def create_case(self, name: str, market: Market) -> None:
        with self.file.writing() as db:
            self._check_name(name)
            case = db.execute("INSERT INTO cases (name, market) VALUES (?, ?)", [name, market.name]).lastrowid
            _log(db, int(case or 0), "create", "Create the case")

    def branch(self, name: str, new_name: str) -> None:
        """A what-if: it shares its parent's layers so far, and nothing later."""
        with self.file.writing() as db:
            self._check_name(new_name)
            parent = self.case(name)
            sql = "INSERT INTO cases (name, market, parent_id) VALUES (?, ?, ?)"
            case = int(db.execute(sql, [new_name, parent.market.name, parent.id]).lastrowid or 0)
            db.execute(
                "INSERT INTO history SELECT ?, change_id FROM history WHERE case_id = ?", [case, parent.id]
            )
            db.execute(
                "INSERT INTO layers SELECT ?, change_id, since, until FROM layers WHERE case_id = ?",
                [case, parent.id],
            )
            _log(db, case, "branch", f"Branch {new_name} from {name}")

    def rename_case(self, name: str, new_name: str) -> None:
        with self.file.writing() as db:
            self._check_name(new_name)
            db.execute("UPDATE cases SET name = ? WHERE id = ?", [new_name, self.case(name).id])

    def delete_case(self, name: str) -> None:
        """For good, with every layer that no other case shares."""
        self._edited = None  # a new case may be given its number and versions
        with self.file.writing(discards=True) as db:
            db.execute("DELETE FROM cases WHERE id = ?", [self.case(name).id])
            unused = "NOT IN (SELECT change_id FROM history)"
            for table in db.tables:
                if table.name == "blocks" or "removed" in table.columns_dict:
                    db.execute(f'DELETE FROM "{table.name}" WHERE change_id {unused}')
            db.execute(f"DELETE FROM changes WHERE id {unused}")

    def _check_name(self, name: str) -> None:
        if not name.strip():
            raise InputError("a case needs a name")
        if self.has_case(name):
            raise InputError(f"there is already a case named '{name}'")

    def import_pieces(
        self,
        name: str,
        market: Market,
        pieces: Iterable[Piece],
        sources: Sources,
        label: str,
        progress: Progress = silent,
    ) -> ImportSummary:
        """Add to a case, creating it if need be."""
        self.file.verify()
        try:
            with self.file.writing() as db:
                if is_new := not self.has_case(name):
                    self.create_case(name, market)
                before = self.case(name)
                if before.market is not market:
                    raise InputError(
                        f"these are {market.title} files, but the case '{name}' is {before.market.title}'s. "
                        "Import them into a case of their own"
                    )
                change = _add_layer(db, before, "import", label)
                summary = Importer(db, before, change, progress).run(pieces, sources)
                if not (summary.differs or is_new):
                    raise _Discard
                summary.change = change
        except _Discard:
            pass
        return summary

    def edit(
        self, name: str, label: str, edits: Sequence[Edit], known: StoredCase | None = None
    ) -> tuple[int, list[Problem]]:
        """The change's id, and any warnings. What a `known` case has looked up is kept, if it is the one edited."""
        with self.file.writing() as db:
            before = self.case(name)
            if known and known.file is self.file and known.at == before.at:
                before.recall(known, ())
            after = before.as_of(change := _add_layer(db, before, "edit", label))
            after.recall(before, [edit.table for edit in edits])
            warnings = write_edits(db, before, after, label, edits)
        self._edited = None if db.conn.in_transaction else after  # a larger change may yet be rolled back
        return change, warnings

    def amend(self, name: str, change: int, label: str, edits: Sequence[Edit]) -> list[Problem]:
        """Make some edits a part of the import just made, so that they are undone with it."""
        with self.file.writing() as db:
            if db.execute("SELECT MAX(id) FROM changes").fetchone()[0] != change:
                raise RuntimeError(
                    "only the latest change can be amended, since rows lie in the order of changes"
                )
            return write_edits(db, self.case(name, change), self.case(name, change), label, edits)

    def take_back(self, name: str, change: int, checked: bool = True) -> int:
        """Put an import or an edit out of force; later ones stay. Undoing the latest needs no check."""
        return self._set_in_force(name, change, False, checked)

    def restore(self, name: str, change: int, checked: bool = True) -> int:
        return self._set_in_force(name, change, True, checked)

    def _set_in_force(self, name: str, change: int, in_force: bool, checked: bool) -> int:
        with self.file.writing() as db:
            case = self.case(name)
            entry = next((entry for entry in self.history(name) if entry.id == change), None)
            if entry is None or entry.kind not in ("import", "edit"):
                raise InputError(f"version {change} is not an import or an edit of the case '{name}'")
            if entry.in_force == in_force:
                raise InputError(f"version {change} is already {'in force' if in_force else 'taken back'}")
            if in_force:
                version = _log(db, case.id, "restore", f"Restore: {entry.label}")
                db.execute("INSERT INTO layers VALUES (?, ?, ?, NULL)", [case.id, change, version])
            else:
                version = _log(db, case.id, "take-back", f"Take back: {entry.label}")
                sql = "UPDATE layers SET until = ? WHERE case_id = ? AND change_id = ? AND until IS NULL"
                db.execute(sql, [version, case.id, change])
            if checked:
                after = case.as_of(version)
                refuse_errors(orphans(after))
                refuse_errors(after.market.check(after, after.market.resources(after)))
            return version


def _log(db: Database, case: int, kind: str, label: str) -> int:
    now = datetime.now(UTC).isoformat(timespec="seconds")
    sql = "INSERT INTO changes (kind, label, made_at) VALUES (?, ?, ?)"
    change = int(db.execute(sql, [kind, label, now]).lastrowid or 0)
    db.execute("INSERT INTO history VALUES (?, ?)", [case, change])
    return change


def _add_layer(db: Database, case: StoredCase, kind: str, label: str) -> int:
    change = _log(db, case.id, kind, label)
    db.execute("INSERT INTO layers VALUES (?, ?, ?, NULL)", [case.id, change, change])
    return change
