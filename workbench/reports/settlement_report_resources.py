"""The report's section for each resource: its grid, the reasons for its hours, and how each amount was reached."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.core.arrays import changes, stretches
from workbench.core.cases.case import Case
from workbench.core.cases.market import Market, Outcome, Scope, Settings
from workbench.core.clock import Clock, date_label
from workbench.core.formulas.explanation import Step
from workbench.core.progress import Progress
from workbench.reports.beside_statements import Stated, put_beside
from workbench.reports.grid import Grid
from workbench.reports.grid_painter import grid_image
from workbench.reports.market_grids import days_covered, grid_maker, own_grid
from workbench.reports.palette import CLASS_STYLES
from workbench.reports.pdf import Pdf
from workbench.reports.wording import to_the_cent

MOST_RESOURCES, MOST_DAYS, MOST_WORKINGS = 40, 400, 1000
_DAYS_TO_A_PICTURE = 31
_MOST_PARTS = 10


def add_resources(
    pdf: Pdf, case: Case, settings: Settings, scope: Scope, progress: Progress, stated: Stated
) -> None:
    """As many resources as the limits allow. The first always has a section, cut to the limit of days."""
    market, maker, room, lines_left = case.market, grid_maker(case.market), MOST_DAYS, MOST_WORKINGS
    if (days := days_covered(case, scope)) is None:
        return
    for done, name in enumerate(scope.resources):
        progress(done / (min(len(scope.resources), MOST_RESOURCES) + 1), "Drawing")
        outcome = market.settle(case, settings, replace(scope, resources=(name,)))
        if (grid := own_grid(maker, outcome, name, days)) is None:
            continue
        if done >= MOST_RESOURCES or (room < MOST_DAYS and len(grid.days) > room):
            _say_limit(
                pdf, f"{len(scope.resources) - done:,} more of the resources, from {name} on, have none"
            )
            return
        shown, room = grid.days[:room], room - len(grid.days)
        pdf.heading(name)
        _grid(pdf, put_beside(replace(grid, last_day=shown[-1]), stated, name))
        if reasons := list(_reasons(market, outcome, shown[-1])):
            pdf.table(["Day", "Time", "Committed", "Reason, as of its first interval"], reasons)
        lines_left -= _add_workings(pdf, outcome, name, shown, lines_left)
        if room < 0:
            _say_limit(pdf, f"This one stops at {date_label(shown[-1])}, and no other resource has one")
            return


def _add_workings(pdf: Pdf, outcome: Outcome, name: str, days: list[int], room: int) -> int:
    """Whole days, until `room` lines are used. Returns the number used."""
    lines: list[list[str]] = []
    left = list(days)
    while left and len(lines) < room:
        lines += _workings(outcome, name, left.pop(0))
    if lines:
        tops = [at for at, line in enumerate(lines[:-1]) if line[0] and not lines[at + 1][0]]
        pdf.table(["Day", "Figure", "How it was reached", "Value"], lines, (3,), tops)
    if left:
        pdf.paragraph(
            f"Workings stop after {MOST_WORKINGS:,} lines in a report, so those from {date_label(left[0])} on are "
            "left out. The resource's page shows any day's."
        )
    return len(lines)


def _say_limit(pdf: Pdf, left_out: str) -> None:
    pdf.paragraph(
        f"A report gives a section to at most {MOST_RESOURCES} resources and {MOST_DAYS} days in all. {left_out}. "
        "The totals and the tables below cover them all the same."
    )


def _grid(pdf: Pdf, grid: Grid) -> None:
    for first in grid.days[::_DAYS_TO_A_PICTURE]:
        last = min(first + _DAYS_TO_A_PICTURE - 1, grid.last_day)
        pdf.image(grid_image(replace(grid, first_day=first, last_day=last), width=900, sharpness=1.6))


def _reasons(market: Market, outcome: Outcome, last_day: int) -> Iterator[list[str]]:
    """One line for each stretch of a day that is treated alike."""
    table = next((t for t in market.results if {"end", "market", "reason"} <= set(t.names)), None)
    if table is None:
        return
    rows = outcome.table(table.name)
    rows = rows[market.clock.day_of(rows["start"].to_numpy()) <= last_day]
    for first, last in _treated_alike(rows, market.clock):
        style = CLASS_STYLES.get(first.get("class", ""))
        yield [
            date_label(market.clock.day_of(int(first["start"]))),
            market.clock.span_label(first["start"], last["end"]),
            ", ".join(filter(None, [first["market"], style.label if style else first.get("committed", "")])),
            first["reason"][:1].upper() + first["reason"][1:],
        ]


def _treated_alike(rows: pd.DataFrame, clock: Clock) -> Iterator[tuple[pd.Series, pd.Series]]:
    """The first and last row of each stretch. A reason that differs only in counting the hours begins no new one."""
    start, end = rows["start"].to_numpy(), rows["end"].to_numpy()
    wording = rows["reason"].str.replace(r"^hour \d+", "", regex=True).to_numpy()
    kinds = [rows[name].to_numpy() for name in ("market", "class", "committed") if name in rows]
    for first, stop in stretches(changes(clock.day_of(start), wording, *kinds) | (start != np.roll(end, 1))):
        yield rows.iloc[first], rows.iloc[stop - 1]


def _workings(outcome: Outcome, resource: str, day: int) -> Iterator[list[str]]:
    """Each amount, with those of its direct parts that have a formula of their own."""

    def line(step: Step, date: str = "") -> list[str]:
        basis = f" ({step.rule.basis.words})" if step.rule else ""
        return [date, step.label, (to_the_cent(step.formula) + basis).strip(), to_the_cent(step.figure)]

    for tree in outcome.explain(resource, day):
        yield line(tree, date_label(day))
        parts = [part for part in tree.children if part.formula and part.figure]
        if len(parts) <= _MOST_PARTS:
            yield from map(line, parts)
        else:
            yield ["", f"Its {len(parts)} parts", "are listed on the resource's page", ""]
