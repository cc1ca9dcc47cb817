"""Writing an edit as one layer of a case, under the same checks as an import."""

import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from sqlite_utils import Database

from workbench.core.arrays import Bools
from workbench.core.cases.assembly import unknown_names
from workbench.core.cases.case import Case
from workbench.core.cases.checks import check_rows, without_repeats
from workbench.core.cases.packing import Packer
from workbench.core.cases.series import Block, BlockId, Lot
from workbench.core.clock import NO_TIME
from workbench.core.problems import InputError, Problem, Severity, refuse_errors
from workbench.core.tables.schema import Table, columns_of
from workbench.core.tables.sources import EDITED, origin_of
from workbench.store.blocks import BlockTable, overlay
from workbench.store.identity import fingerprints
from workbench.store.rows import RowTable
from workbench.store.stored_case import RECORDS, StoredCase


@dataclass(frozen=True)
class Edit:
    """Rows to take out of one table, as they were read from it, and rows to put in.

    An added row whose key is already there is refused, unless `overwrite` is set. A dense series always overwrites.
    """

    table: str
    add: pd.DataFrame | None = None
    remove: pd.DataFrame | None = None
    overwrite: bool = False


def record_edit(case: StoredCase, kind: str, name: str, body: Any) -> Edit:
    """The edit that stores a JSON record, or deletes it where `body` is None."""
    if body is None:
        rows = case.rows(RECORDS.name)
        return Edit(RECORDS.name, remove=rows[(rows["kind"] == kind) & (rows["name"] == name)])
    return Edit(
        RECORDS.name,
        RECORDS.from_records([{"kind": kind, "name": name, "body": json.dumps(body)}]),
        overwrite=True,
    )


def resources_in(edits: Sequence[Edit]) -> set[str] | None:
    """The resources whose settlement the edits can change; None if it may be any."""
    parts = [
        rows
        for edit in edits
        if edit.table != RECORDS.name
        for rows in (edit.add, edit.remove)
        if rows is not None
    ]
    if any("resource" not in rows for rows in parts):
        return None
    return {name for rows in parts for name in rows["resource"]}


def write_edits(
    db: Database, before: StoredCase, after: StoredCase, label: str, edits: Sequence[Edit]
) -> list[Problem]:
    """Returns the warnings, or raises `InputError`."""
    sql = "INSERT INTO sources (change_id, name, checksum) VALUES (?, ?, '')"
    origin = origin_of(int(db.execute(sql, [after.version, EDITED + label]).lastrowid or 0), 0)
    problems, added, unlisted = list[Problem](), [], False
    for name in dict.fromkeys(edit.table for edit in edits):
        table, own = before.declared(name), [edit for edit in edits if edit.table == name]
        add = _joined(table, [edit.add for edit in own], origin=origin)
        remove = _joined(table, [edit.remove for edit in own], origin=origin)
        add, found = check_rows(table, add, before.market.clock, after.sources)
        problems += found
        refuse_errors(_unplaced(problems, origin))
        if table.is_series:
            _write_series(db, after, table, add, remove)
        else:
            _write_rows(db, before, after, table, add, remove, any(edit.overwrite for edit in own))
        added.append((table, add))
        listing = table.names[0]
        unlisted |= _is_referred_to(after, name) and bool(set(remove[listing]) - set(add[listing]))
    after.is_written = True
    for table, add in added:
        problems += [
            p
            for column in table.columns
            if column.refers_to
            for p in unknown_names(after, table, column, add)
        ]
    if unlisted:
        problems += orphans(after)
    refuse_errors(_unplaced(problems, origin))
    touched = resources_in(edits)
    problems += after.market.check(
        after, after.market.resources(after) if touched is None else sorted(touched)
    )
    refuse_errors(problems := _unplaced(problems, origin))
    return problems


def _unplaced(problems: list[Problem], origin: int) -> list[Problem]:
    """A problem with the edit itself has no file to name."""
    return [replace(problem, file="") if problem.origin == origin else problem for problem in problems]


def _joined(table: Table, parts: Sequence[pd.DataFrame | None], **fixed: Any) -> pd.DataFrame:
    lots = [table.typed(columns_of(rows)) for rows in parts if rows is not None and len(rows)]
    columns = lots[0] if len(lots) == 1 else {}
    if len(lots) > 1:
        columns = {name: np.concatenate([lot[name] for lot in lots]) for name in lots[0]}
    return table.frame(columns and columns | fixed)


def _write_rows(
    db: Database,
    before: StoredCase,
    after: StoredCase,
    table: Table,
    add: pd.DataFrame,
    remove: pd.DataFrame,
    overwrite: bool,
) -> None:
    """A layer holds the whole of every identity that it touches, so the untouched rows of those come along."""
    stored, touched = RowTable(db, after.market.name, table), (columns_of(add), columns_of(remove))
    names, starts = (
        {value for rows in touched for value in rows[name].tolist()} if name in table.identity else None
        for name in ("resource", "start")
    )
    # By their starts where that can be done, so that editing one offer does not read a year of them.
    held = (
        stored.starting(before.at, names, starts)
        if names and starts and NO_TIME not in starts
        else stored.read(before.at, names)
    )
    own, added, removed = (fingerprints(rows, table.identity) for rows in (held, add, remove))
    is_kept = np.isin(own, np.concatenate([added, removed])) & ~_is_removed(held, remove, table)
    if overwrite:
        is_kept &= ~np.isin(own, added)
    rows = _joined(table, [held[is_kept], add]) if is_kept.any() else add
    rows, clashes = without_repeats(table, rows, after.market.clock, after.sources)
    refuse_errors(replace(problem, file="") for problem in clashes)
    stored.write(after.version, rows)
    if (is_emptied := ~np.isin(removed, np.concatenate([own[is_kept], added]))).any():
        emptied = {name: touched[1][name][is_emptied] for name in table.identity}
        stored.write(after.version, table.frame(emptied), removed=True)


def _is_removed(held: pd.DataFrame, remove: pd.DataFrame, table: Table) -> Bools:
    """Each removed row takes one equal row with it, since statement lines may repeat."""
    is_removed = np.zeros(len(held), dtype=bool)
    if not len(remove):
        return is_removed
    places: dict[int, list[int]] = {}
    for place, fingerprint in enumerate(fingerprints(held, table.names).tolist()):
        places.setdefault(fingerprint, []).append(place)
    for fingerprint in fingerprints(remove, table.names).tolist():
        if not places.get(fingerprint):
            raise InputError(
                f"a row of {table.name} was changed elsewhere since it was read; nothing was changed"
            )
        is_removed[places[fingerprint].pop()] = True
    return is_removed


def _write_series(
    db: Database, after: StoredCase, table: Table, add: pd.DataFrame, remove: pd.DataFrame
) -> None:
    layer: dict[BlockId, Block] = {}
    packer = Packer(table, after.market.clock, after.sources)
    cleared = remove.assign(origin=-remove["origin"], **dict.fromkeys(table.value_names, np.nan))
    for rows in (cleared, add):
        for lot in packer.pack(rows):
            for block_id, block in lot.items():
                layer[block_id] = overlay(layer[block_id], block) if block_id in layer else block
    refuse_errors(replace(problem, file="") for problem in packer.problems)
    if layer:
        BlockTable(db, after.market.name, table).write(after.version, Lot.of(layer))


def _is_referred_to(case: Case, name: str) -> bool:
    return any(column.refers_to == name for table in case.market.tables for column in table.columns)


def orphans(case: Case) -> Iterator[Problem]:
    """Names that some table still uses, although the table that should list them no longer does."""
    for table in case.market.tables:
        for column in (column for column in table.columns if column.refers_to):
            listing = case.market.table(column.refers_to)
            known = {"", *case.names(listing.name, listing.names[0])}
            for name in sorted(_unknown(case, table, column.name, known)):
                message = f"'{name}' would no longer be in {listing.name}, but still has rows in {table.name}"
                yield Problem(Severity.ERROR, message, column=listing.names[0], table=listing.name)


def _unknown(case: Case, table: Table, column: str, known: Collection[str]) -> set[str]:
    if not table.is_series:
        return {name for name in case.names(table.name, column) if name not in known}
    series, place = case.series(table.name), table.key.index(column)
    return {key[place] for key in series.keys() if key[place] not in known and len(series.rows([key]))}
