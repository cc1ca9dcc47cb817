"""What the difference between two versions or branches does to each day's amounts."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.core.cases.case import Case
from workbench.core.cases.market import Market, Scope
from workbench.core.progress import Progress, silent
from workbench.core.settling.batches import batches
from workbench.core.settling.readings import DAY_KEY, cents_by_key
from workbench.core.tables.common import CHARGE_TYPE, OPERATING_DAY, PERIODS, RESOURCE
from workbench.core.tables.schema import Column, Kind, Table

AMOUNT_CHANGES = Table(
    "amounts",
    "Amounts",
    "Each day's total of one charge type in two versions. A negative amount is paid to the participant.",
    (
        RESOURCE,
        OPERATING_DAY,
        CHARGE_TYPE,
        Column("before", Kind.MONEY, "Blank if incomplete; zero if the day had no such period", "$"),
        Column("after", Kind.MONEY, "The same, in the later version", "$"),
        Column("difference", Kind.MONEY, "After less before", "$"),
        Column("status", Kind.CODE, "Incomplete if either is", choices=("complete", "incomplete")),
    ),
)


def has_amounts(market: Market) -> bool:
    return any(table.name == PERIODS.name for table in market.results)


def days_beside(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """`AMOUNT_CHANGES` from two `periods` tables, with `differs`, and whether the day is `in_before` and `in_after`."""
    old, new = cents_by_key(before), cents_by_key(after)
    days = sorted(old.keys() | new.keys())
    was, now = (np.array([side.get(day, 0.0) for day in days]) for side in (old, new))
    columns = {name: [day[place] for day in days] for place, name in enumerate(DAY_KEY)}
    figures = {"before": was / 100, "after": now / 100, "difference": (now - was) / 100}
    status = np.where(np.isnan(now - was), "incomplete", "complete")
    return AMOUNT_CHANGES.frame({**columns, **figures, "status": status}).assign(
        differs=(was != now) & ~(np.isnan(was) & np.isnan(now)),
        in_before=np.array([day in old for day in days], dtype=bool),
        in_after=np.array([day in new for day in days], dtype=bool),
    )


def _periods(case: Case, known: set[str], scope: Scope, overrides: Mapping[str, str]) -> pd.DataFrame:
    own = replace(scope, resources=tuple(name for name in scope.resources if name in known))
    return case.market.settle(case, case.market.resolve(case.settings, overrides), own).table(PERIODS.name)


def amount_changes(
    before: Case,
    after: Case,
    scope: Scope,
    progress: Progress = silent,
    only_changed: bool = True,
    overrides: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Each case is settled under its own settings. The scope may name a resource that only one of them has."""
    parts = [AMOUNT_CHANGES.frame()]
    known = [set(case.market.resources(case)) for case in (before, after)]
    lots = max(batches(before, scope), batches(after, scope), key=len) if has_amounts(after.market) else []
    for done, lot in enumerate(lot for lot in lots if lot.resources):
        progress(done / len(lots), "Settling both")
        old, new = (
            _periods(case, names, lot, overrides or {})
            for case, names in zip((before, after), known, strict=True)
        )
        rows = days_beside(old, new)
        parts.append((rows[rows["differs"]] if only_changed else rows)[list(AMOUNT_CHANGES.names)])
    return pd.concat(parts, ignore_index=True)
