"""What a PJM case holds, and the checks that span rows."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from workbench.core.arrays import Ints, places_in
from workbench.core.cases.case import Case
from workbench.core.cases.checks import to_problems
from workbench.core.cases.market import Scope
from workbench.core.clock import EASTERN
from workbench.core.problems import Problem, Severity
from workbench.core.tables.schema import Fault, columns_of
from workbench.markets.pjm.tables import SCHEDULES

SELECTION_TABLES = ("schedules", "conditions")
RESERVE_TABLES = ("dispatch", "reserve_updates", "mill_points", "tier2_assignments")
_DATED_TABLES = ("conditions", "dispatch", "reserve_updates", "tier2_assignments")


def resource_names(case: Case, tables: Sequence[str] = (*SELECTION_TABLES, *RESERVE_TABLES)) -> list[str]:
    return sorted({name for table in tables for name in case.names(table)})


def case_days(case: Case) -> tuple[int, int] | None:
    times = [time for table in _DATED_TABLES for time in case.extent(table, "start") or ()]
    times = times or list(case.extent("schedules", "start") or ())  # offers with no condition yet
    return (EASTERN.day_of(min(times)), EASTERN.day_of(max(times))) if times else None


def rows_in(case: Case, table: str, scope: Scope) -> pd.DataFrame:
    """The rows that start on the scope's days, in the order of the table's key."""
    if not len(rows := case.rows(table, scope.resources)):
        return rows
    columns, declared = columns_of(rows), case.market.table(table)
    order = declared.order_of(columns, declared.key)
    if "start" in columns:
        order = order[scope.holds(EASTERN.day_of(columns["start"][order]))]
    return declared.frame({name: values[order] for name, values in columns.items()})


def resource_codes(rows: pd.DataFrame, scope: Scope) -> Ints:
    """Each row's resource as its place among the scope's, sorted."""
    return places_in(sorted(scope.resources), rows["resource"].to_numpy())


def placed_at(case: Case, column: str, resources: Sequence[str], priced: set[str]) -> list[str | None]:
    """Each resource's location or reserve zone: the one listed for it, else the only one that has prices."""
    listed = case.rows("resources", resources)
    given = dict(zip(listed["resource"], listed[column], strict=True))
    default = next(iter(priced)) if len(priced) == 1 else "" if "" in priced else None
    return [given.get(resource) or default for resource in resources]


def check_case(case: Case, resources: Sequence[str]) -> list[Problem]:
    rows = case.rows("schedules", resources)
    return to_problems(SCHEDULES, rows, _doubts(rows), case.sources)


def _doubts(rows: pd.DataFrame) -> Iterator[Fault]:
    """These only warn, since an editor passes through them on the way from one sound case to another."""
    names = (rows[name].tolist() for name in ("resource", "schedule", "type", "configuration"))
    firsts: dict[tuple[str, ...], int] = {}
    for place, kind in enumerate(zip(*names, strict=True)):
        firsts.setdefault(kind, place)
    plants = {resource for resource, *_, configuration in firsts if configuration}
    types: dict[tuple[str, str], str] = {}
    retyped, unplaced = np.zeros((2, len(rows)), dtype=bool)
    for (resource, schedule, type_, configuration), place in firsts.items():
        retyped[place] = types.setdefault((resource, schedule), type_) != type_
        unplaced[place] = resource in plants and not configuration
    yield Fault(
        retyped,
        "type",
        lambda row: f"found '{row.type}', but an earlier row of '{row.schedule}' has another type",
        Severity.WARNING,
    )
    yield Fault(
        unplaced,
        "configuration",
        lambda row: f"found a blank, but {row.resource} has configurations; the blank counts as one more",
        Severity.WARNING,
    )
