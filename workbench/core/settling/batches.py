"""Settling any market's case in batches of resources, so that memory stays level however large it is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from workbench.core.cases.case import Case
from workbench.core.cases.market import Outcome, Scope, Settings
from workbench.core.clock import FIRST_DAY, LAST_DAY
from workbench.core.problems import InputError, Problem, Severity
from workbench.core.progress import Progress, silent

# Each batch has a fixed cost, but a larger one touches more fresh memory, and holds a window up for longer.
_RESOURCE_DAYS = 2600


def scope_of(
    case: Case, resources: Sequence[str] = (), first_day: int | None = None, last_day: int | None = None
) -> Scope:
    """The named resources, or all; the given days, or all."""
    known = case.market.resources(case)
    if unknown := sorted(set(resources) - set(known)):
        examples = ", ".join(known[:8]) + (", …" if len(known) > 8 else "") if known else "none"
        raise InputError(f"found the unknown resource '{unknown[0]}'; this case has {examples}")
    first, last = FIRST_DAY if first_day is None else first_day, LAST_DAY if last_day is None else last_day
    if first > last:
        raise InputError("the first day is after the last day")
    return Scope(tuple(sorted(set(resources)) or known), first, last)


def batches(case: Case, scope: Scope, resource_days: int = _RESOURCE_DAYS) -> list[Scope]:
    """At least one, so that an empty case gives empty tables."""
    first, last = case.market.days(case) or (0, 0)
    size = max(1, resource_days // max(1, min(last, scope.last_day) - max(first, scope.first_day) + 1))
    names = scope.resources
    return [replace(scope, resources=names[at : at + size]) for at in range(0, len(names) or 1, size)]


def outcomes(case: Case, settings: Settings, scope: Scope, progress: Progress = silent) -> Iterator[Outcome]:
    scopes = batches(case, scope)
    for done, batch in enumerate(scopes):
        progress(done / len(scopes), "Settling")
        yield case.market.settle(case, settings, batch)
    progress(1.0, "Settling")


@dataclass(frozen=True)
class Settled:
    rows: pd.DataFrame
    problems: list[Problem]

    @property
    def complete(self) -> bool:
        return all(problem.severity is not Severity.INCOMPLETE for problem in self.problems)
