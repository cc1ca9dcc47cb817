"""The operator's determinants beside ours, in an explanation tree and on a grid."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Ints
from workbench.core.clock import HOUR
from workbench.core.formulas.explanation import Step, with_unit
from workbench.core.formulas.figure import Reach
from workbench.core.formulas.frames import Named
from workbench.core.formulas.tracing import named_operands
from workbench.disputes.diagnosis.determinants import DeterminantCheck
from workbench.disputes.diagnosis.roots import differences_in_words
from workbench.reports.grid import Cell, Grid, compact

DIFFERS = "≠ "


def _stated(pair: Any) -> str:
    verdict = "a root difference" if pair.root else "which differs" if pair.differs else "which agrees"
    frame, (theirs, ours) = (
        pair.figure.frame,
        (with_unit(n, pair.figure.unit) for n in (pair.theirs, pair.ours)),
    )
    if pair.end - pair.start > frame.end[pair.row] - frame.start[pair.row]:
        theirs += f" for {frame.clock.span_label(pair.start, pair.end)}, against {ours} expected"
    return f"On {pair.statement}: {theirs}, {verdict}"


def _read_by(figure: Named, rows: Ints, shown: Collection[str]) -> Iterator[tuple[Named, int]]:
    """The inputs beneath some rows, down to the figures that have steps of their own."""
    for operand, _, its in named_operands(figure, rows, Reach.SHOWN):
        if operand.formula is None and operand.name not in shown:
            yield from ((operand, row) for row in its.tolist())
        elif operand.name not in shown and len(its) == 1:
            yield from _read_by(operand, its, shown)


class TheirFigures:
    """Some of a check's pairs: one resource's, with one statement for each day. Making it is the slow part."""

    def __init__(self, check: DeterminantCheck, pairs: pd.DataFrame) -> None:
        self._clock = check.ledger.case.market.clock
        self._named = {figure.name: figure for figure in check.used} if len(pairs) else {}
        self._by_row = {(pair.figure, pair.row): pair for pair in pairs.itertuples()}
        self._by_time = {
            (figure.name, figure.frame.start[row], figure.frame.end[row]): pair
            for (figure, row), pair in self._by_row.items()
        }
        self._roots = roots = pairs[pairs["root"] & (pairs["end"] - pairs["start"] <= HOUR)]
        self._hours: dict[int, Ints] = roots.groupby(roots["start"] // HOUR * HOUR).indices

    def in_hour(self, hour: int) -> str:
        """Its root differences, if it has any."""
        if hour not in self._hours:
            return ""
        own = self._roots.iloc[self._hours[hour]]
        return f"On {own['statement'].iat[0]}, {differences_in_words(own, self._clock)}."

    def on_grid(self, grid: Grid, measure: str = "") -> Grid:
        """Each hour with a root difference is marked. If the cells show that figure, theirs goes beneath it."""
        cells = dict(grid.cells)
        for hour in self._hours:
            cell, pair = cells.get(hour, Cell()), self._by_time.get((measure, hour, hour + HOUR))
            tag = f"≠{compact(pair.theirs)}" if pair and pair.differs else cell.tag
            cells[hour] = replace(cell, differs=True, tag=tag)
        return replace(
            grid, cells=cells, describe=lambda at: f"{grid.describe(at)}\n{self.in_hour(at)}".strip()
        )

    def in_tree(self, steps: Sequence[Step]) -> list[Step]:
        """What differs is marked, so that it can be followed down."""
        return list(map(self._beside, steps) if self._by_row else steps)

    def _beside(self, step: Step) -> Step:
        if (old := step).parts:
            step = replace(old, parts=lambda: [*self._inputs(old), *self.in_tree(old.children)])
        if (pair := self._by_time.get((step.determinant, step.start, step.end))) is None:
            return step
        formula = f"{step.formula}\n{_stated(pair)}".strip()
        return replace(step, label=DIFFERS * pair.differs + step.label, formula=formula)

    def _inputs(self, step: Step) -> Iterator[Step]:
        """One that is only cited gets a step of its own, if it differs."""
        if (figure := self._named.get(step.determinant)) is not None:
            rows = np.flatnonzero((figure.frame.start == step.start) & (figure.frame.end == step.end))[:1]
            for key in dict.fromkeys(_read_by(figure, rows, {each.determinant for each in step.children})):
                if (pair := self._by_row.get(key)) and pair.differs:
                    expected = f"Expected: {with_unit(pair.ours, pair.figure.unit)}"
                    yield Step(DIFFERS + pair.figure.heading, None, f"{expected}. {_stated(pair)}")
