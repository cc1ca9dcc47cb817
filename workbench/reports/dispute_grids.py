"""A variance's day as two commitment grids, ours and the statement's, with the hours that differ marked."""

from workbench.core.cases.market import Scope
from workbench.core.clock import HOUR, NO_TIME
from workbench.core.money import usd
from workbench.disputes.claims.claim import Claim
from workbench.reports.beside_determinants import TheirFigures
from workbench.reports.grid import Cell, Grid
from workbench.reports.market_grids import grid_maker

_MOST_DAYS_OF_A_RUN = 5
_FIGURE_SPACE = "\N{FIGURE SPACE}"


def _leave_out(grid: Grid, start: int, end: int) -> None:
    for hour in range(start // HOUR * HOUR, end, HOUR):
        cell, begins, ends = grid.cells[hour], start - hour, end - hour
        sides = (((a, min(b, begins), style), (max(a, ends), b, style)) for a, b, style in cell.slices)
        cell.slices = [part for pair in sides for part in pair if part[0] < part[1]]
        if not cell.slices:
            cell.text, cell.tag = "Left", "out"


def outcome_grids(claim: Claim) -> tuple[Grid | None, Grid | None]:
    """The statement has a grid only where a cause reproduces it, and classes some hour otherwise."""
    variance, day = claim.variance, claim.variance.operating_day
    if claim.is_sum or variance.charge_type in claim.operator.optional:
        return None, None
    draw = grid_maker(claim.case.market)
    ours, theirs = (
        draw(outcome, variance.resource, day, day) if outcome else None
        for outcome in (claim.ours, claim.theirs)
    )
    if theirs and claim.left_out:
        _leave_out(theirs, *claim.left_out)
    hours = [hour for start, end in claim.differing for hour in range(start // HOUR * HOUR, end, HOUR)]
    # The totals are padded to one width, so that the hours line up.
    width = max(13, *(len(usd(0 - amount)) for amount in (variance.ours, variance.theirs)))
    for grid, heading, amount in (
        (ours, "Expected", variance.ours),
        (theirs, "On statement", variance.theirs),
    ):
        if grid:
            grid.total_heading = heading
            grid.totals = {day: usd(0 - amount).rjust(width, _FIGURE_SPACE)}
            grid.trim_legend()
            grid.marks = [
                (at, mark)
                for at, mark in grid.marks
                if grid.clock.day_start(day) <= at <= grid.clock.day_end(day)
            ]
            for cell in grid.cells.values():
                cell.differs = False  # ERCOT's own grid marks a plant that ran otherwise than committed
            for hour in hours:
                grid.cells.setdefault(hour, Cell()).differs = True
    rows, figures = claim.intervals, TheirFigures(claim.check, claim.determinants)
    if theirs and rows is not None and (rows["class"] != rows["their_class"]).any():
        return ours and figures.on_grid(ours), figures.on_grid(theirs)
    return ours and figures.on_grid(ours), None


def run_grid(claim: Claim) -> Grid | None:
    """The days of the run up to the disputed one, where it began earlier: they decide its classes."""
    variance, day = claim.variance, claim.variance.operating_day
    market, began = claim.case.market, [part.start for step in claim.steps for part in step.children]
    first = min((market.clock.day_of(start) for start in began if start != NO_TIME), default=day)
    first = max(first, day - _MOST_DAYS_OF_A_RUN + 1)
    if first >= day:
        return None
    outcome = market.settle(claim.case, claim.settings, Scope((variance.resource,), first, day))
    return grid_maker(market)(outcome, variance.resource, first, day)
