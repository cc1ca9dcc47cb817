"""Every version of any value, and where each came from."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.cases.series import Block, BlockId, unpack
from workbench.core.clock import FIRST_DAY, LAST_DAY, Clock
from workbench.core.problems import InputError
from workbench.core.tables.schema import Column, Kind, Table
from workbench.core.tables.sources import EDITED, locate, source_of
from workbench.store.audit import CHECKSUM, FILE, MADE_AT, VERSION, instant
from workbench.store.block_bytes import decode, verify
from workbench.store.format import EVER, series_name
from workbench.store.history import layers_of
from workbench.store.identity import fingerprints
from workbench.store.rows import RowTable
from workbench.store.stored_case import StoredCase

MOST_TRACED_DAYS = 3000  # of series, which is about a million five-minute values
STATES = CURRENT, SUPERSEDED, TAKEN_BACK, REMOVED = ("current", "superseded", "taken back", "removed")


def traced(table: Table) -> Table:
    """The declaration of what `trace` gives for an input table."""
    state = Column(
        "state",
        Kind.CODE,
        "Whether this is the active value, and if not why",
        choices=STATES,
        labels={TAKEN_BACK: "Undone"},
    )
    row = Column("row", Kind.NUMBER, "Its row there, as a spreadsheet numbers it")
    own = [column for column in table.columns if not (table.is_series and column.name == "end")]
    extra = (VERSION, state, FILE, row, MADE_AT, CHECKSUM)
    return Table(table.name, table.title, "Every version of some values, and its source.", (*own, *extra))


def trace(
    case: StoredCase, table: Table, where: Mapping[str, Any], span: tuple[int, int] | None = None
) -> pd.DataFrame:
    """Every version of the rows that equal `where` and bear on the span. A value's latest version is first."""
    layers = _series_layers(case, table, where, span) if table.is_series else _row_layers(case, table, where)
    rows = pd.concat([table.frame().assign(version=0, removed=False), *layers], ignore_index=True)
    identity = [*table.identity, *["start"] * table.is_series]
    version, is_live = rows["version"].to_numpy(), rows["version"].isin(layers_of(case)).to_numpy()
    group = fingerprints(rows, identity)
    latest = pd.Series(version * is_live).groupby(group).transform("max").to_numpy()
    state = np.select(
        [~is_live, rows["removed"].to_numpy(), version < latest], [TAKEN_BACK, REMOVED, SUPERSEDED], CURRENT
    )
    wanted = _bearing(table, rows, span, case.market.clock, state == CURRENT)
    for name, value in where.items():
        wanted &= rows[name].to_numpy() == value
    # A row that matches in any one version is shown in all of them.
    rows = rows.assign(state=state)[np.isin(group, group[wanted])]
    rows = rows.sort_values([*identity, "version"], ascending=[*[True] * len(identity), False], kind="stable")
    return _with_sources(case, table, rows)


def _bearing(
    table: Table, rows: pd.DataFrame, span: tuple[int, int] | None, clock: Clock, current: Any
) -> Any:
    if span is None or not ("start" in table or "operating_day" in table):
        return np.ones(len(rows), dtype=bool)
    if "operating_day" in table:
        return (
            rows["operating_day"].between(clock.day_of(span[0]), clock.day_of(span[1] - 1)).to_numpy().copy()
        )
    start = rows["start"].to_numpy()
    end = rows["end"].to_numpy() if "end" in table else np.full(len(rows), -1)
    # A row with no end rolls forward, so the last one to begin before the span bears on it too.
    rolling = [name for name in table.identity if not table[name].is_time]
    begun = pd.Series(np.where(current & (start <= span[0]), start, -1))
    last = begun.groupby(fingerprints(rows, rolling) if rolling else np.zeros(len(rows))).transform("max")
    return (start < span[1]) & np.where(end < 0, start >= last.to_numpy(), end > span[0])


def _with_sources(case: StoredCase, table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    with case.file.reading() as db:
        sql = f"SELECT id, made_at, label FROM changes WHERE id IN {EVER}"
        changes = {id: (instant(at), label) for id, at, label in db.execute(sql, case.at)}
    origins, versions = rows["origin"].tolist(), rows["version"].tolist()
    places = [locate(case.sources, origin) for origin in origins]
    found = {
        "version": versions,
        "made_at": [changes[version][0] for version in versions],
        "file": [name or EDITED + changes[v][1] for (name, _), v in zip(places, versions, strict=True)],
        "row": [row or np.nan for _, row in places],
        "checksum": [case.sources[source_of(origin)].checksum if origin else "" for origin in origins],
    }
    return traced(table).frame(found | {name: rows[name].to_numpy() for name in rows})


def _row_layers(case: StoredCase, table: Table, where: Mapping[str, Any]) -> list[pd.DataFrame]:
    own = "AND t.resource = :resource" if "resource" in where and "resource" in table.identity else ""
    bookkeeping = (Column("change_id", Kind.DAY), Column("removed", Kind.DAY))  # read as whole numbers
    with case.file.reading() as db:
        stored = RowTable(db, case.market.name, replace(table, columns=(*table.columns, *bookkeeping)))
        rows = stored.select(f"+t.change_id IN {EVER} {own}", {**case.at, "resource": where.get("resource")})
    return [rows.rename(columns={"change_id": "version"}).astype({"removed": bool})]


def _series_layers(
    case: StoredCase, table: Table, where: Mapping[str, Any], span: tuple[int, int] | None
) -> list[pd.DataFrame]:
    clock = case.market.clock
    first, last = (clock.day_of(span[0]), clock.day_of(span[1] - 1)) if span else (FIRST_DAY, LAST_DAY)
    own = "".join(
        f" AND json_extract(key, '$[{at}]') = :{name}" for at, name in enumerate(table.key) if name in where
    )
    with case.file.reading() as db:
        sql = f"""SELECT change_id, key, day, intervals, crc, origins, packed
            FROM series CROSS JOIN blocks ON series_id = series.id
            WHERE table_name = :table {own} AND day BETWEEN :first AND :last AND +change_id IN {EVER} LIMIT :most"""
        limits = {
            "table": series_name(case.market.name, table),
            "first": first,
            "last": last,
            "most": MOST_TRACED_DAYS + 1,
        }
        if len(written := db.execute(sql, {**where, **case.at, **limits}).fetchall()) > MOST_TRACED_DAYS:
            raise InputError(
                f"that is over {MOST_TRACED_DAYS:,} days of {table.name}; name a {table.key[0]} and a day or a time"
            )
        layers: dict[int, dict[BlockId, Block]] = {}
        for change, key, day, intervals, crc, origins, packed in written:
            verify([crc], [origins], [packed])
            block = decode([intervals], [origins], [packed]).unpacked(len(table.value_names))
            layers.setdefault(change, {})[tuple(json.loads(key)), day] = block
    unpacked = {change: unpack(table, clock, blocks) for change, blocks in layers.items()}
    return [
        rows.assign(version=change, removed=rows["origin"] < 0, origin=rows["origin"].abs())
        for change, rows in unpacked.items()
    ]


def without_blank_columns(table: Table, rows: pd.DataFrame) -> Table:
    """For reading: an offer has some fifty columns, of which few are used."""
    used = tuple(
        column for column in table.columns if not column.is_blank(rows[column.name].to_numpy()).all()
    )
    return replace(table, columns=used) if len(rows) else table
