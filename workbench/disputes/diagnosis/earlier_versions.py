"""Hypotheses that a statement was worked out on inputs that have since been corrected."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.cases.case import Case
from workbench.core.cases.market import Scope
from workbench.core.cases.series import Block, BlockId, Key, Series
from workbench.core.settling.hypotheses import CauseKind, Hypothesis
from workbench.core.tables.schema import Table
from workbench.disputes.diagnosis.what_ifs import settled_inputs
from workbench.store.blocks import overlay
from workbench.store.corrections import corrections
from workbench.store.stored_case import StoredCase

MOST_VERSIONS = 20  # of each table; the latest are tried
_ADVICE = (
    "Check which value is right. If it is ours, a later statement should pick it up; "
    "dispute the day if none does before the window closes."
)


class _EarlierSeries(Series):
    """The earlier values. Those that arrived only later were not corrections, so they stay."""

    def __init__(self, earlier: Series, current: Series) -> None:
        super().__init__(current.table, current.clock)
        self._earlier, self._current = earlier, current

    def keys(self) -> list[Key]:
        return self._current.keys()

    def days(self, key: Key) -> list[int]:
        return self._current.days(key)

    def blocks(self, wanted: Sequence[BlockId]) -> Mapping[BlockId, Block]:
        held = dict(self._current.blocks(wanted))
        for block_id, block in self._earlier.blocks(wanted).items():
            held[block_id] = overlay(held[block_id], block) if block_id in held else block
        return held


def _as_it_was(case: StoredCase, version: int, table: Table, scope: Scope) -> Series | pd.DataFrame:
    before = case.as_of(version - 1)
    if table.is_series:
        return _EarlierSeries(before.series(table.name), case.series(table.name))
    earlier, current = (part.rows(table.name, scope.resources) for part in (before, case))
    # A resource, or whatever else the table lists, that arrived only later keeps its rows.
    listed = table.names[0]
    arrived = ~np.asarray(current[listed].isin(earlier[listed]))
    return pd.concat([earlier, current[arrived]], ignore_index=True)


def earlier_versions(case: Case, scope: Scope) -> Iterator[Hypothesis]:
    """For each correction that may touch the scope: each table as it stood before, then all of them together."""
    if not isinstance(case, StoredCase):
        return
    corrected: dict[tuple[int, str], dict[str, Any]] = {}
    for table in map(case.market.table, settled_inputs(case)):
        for version, label in corrections(case, table, scope)[:MOST_VERSIONS]:
            corrected.setdefault((version, label), {})[table.name] = _as_it_was(case, version, table, scope)
    for (version, label), tables in sorted(corrected.items(), key=lambda item: -item[0][0]):
        choices = {name: {name: rows} for name, rows in tables.items()}
        for name, chosen in (choices | ({"inputs": tables} if len(tables) > 1 else {})).items():
            meaning = f"the {' and '.join(chosen)} data are as they stood before version {version} ({label})"
            yield Hypothesis(
                f"earlier-{name}",
                CauseKind.OUR_DATA,
                meaning,
                _ADVICE,
                label=f"Settled on the {name.replace('_', ' ')} before a correction",
                tables=chosen,
            )
