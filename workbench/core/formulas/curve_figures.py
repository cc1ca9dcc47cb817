"""Figures that are read off an offer curve: the area under it, its price at an output, its output at a price."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from workbench.core.arrays import Floats, Ints, across, changes
from workbench.core.formulas.figure import NOTHING, Figure, Notation, Term, Written, figure_of
from workbench.core.formulas.frames import Frame, Input
from workbench.core.offers.curves import Curves
from workbench.core.precise import Decimals, is_precise


@dataclass(eq=False, repr=False, kw_only=True)
class Curve(Input):
    """Each row's offer curve. Its value only says whether there is one."""

    curves: Callable[[], Curves]
    rows: Ints  # among the curves; -1 where there is no offer
    is_listed: bool = False

    def area(self, high: Figure, low: Figure = NOTHING, cap: Figure | None = None) -> Figure:
        """Dollars an hour from one output up to another, with the curve cut off at a price if there is a `cap`."""
        return Area(self, low, high) if cap is None else Area(self, low, high, cap)

    def price_at(self, mw: Figure) -> Figure:
        return PriceAt(self, mw)

    def output_at(self, price: Term, low: Figure, high: Figure) -> Figure:
        """The most MW that it offers at or below a price, held from `low` to `high`."""
        return OutputAt(self, figure_of(price), low, high)


def curve_input(
    frame: Frame, name: str, curves: Callable[[], Curves], records: Ints, **details: Any
) -> Curve:
    def present() -> Floats:
        return np.append(curves().mw[:, 0] * 0, np.nan)[records]

    return Curve(
        frame=frame, name=name, unit="", read=present, curves=curves, rows=records, records=records, **details
    )


class OnCurve(Figure):
    """Its first part is the curve. A notation writes each kind in its own way."""

    def __init__(self, curve: Curve, *parts: Figure) -> None:
        self.curve, self.parts = curve, (curve, *parts)

    def _on(self, curves: Curves, rows: Ints, *operands: Floats) -> Floats:
        raise NotImplementedError

    def _column(self, part: Figure) -> Floats:
        return np.broadcast_to(part.calculated(), len(self.curve.rows))

    def _calculate(self) -> Floats:
        return self._on(self.curve.curves(), self.curve.rows, *map(self._column, self.parts[1:]))

    def _narrowed(self, rows: Ints) -> Figure:
        curve = replace(self.curve, rows=self.curve.rows[rows])
        return type(self)(curve, *(part.narrowed(rows) for part in self.parts[1:]))

    def rework(self, rows: Ints) -> Decimals:
        operands = (part.rework(rows) for part in self.parts[1:])
        return self._on(self.curve.curves(), self.curve.rows[rows], *operands)

    def denominator(self, rows: Ints) -> Ints:
        return np.zeros_like(rows)

    def write(self, row: int, notation: Notation) -> Written:
        raise NotImplementedError


def _area_to(curves: Curves, rows: Ints, mw: Floats) -> Floats:
    """An output that seldom moves, such as a minimum, is looked up once for each stretch."""
    if is_precise(mw) or 2 * len(firsts := np.flatnonzero(changes(rows, mw))) > len(rows):
        return curves.area(rows, mw)
    return across(curves.area(rows[firsts], mw[firsts]), firsts, len(rows))


class Area(OnCurve):
    def _on(self, curves: Curves, rows: Ints, *operands: Floats) -> Floats:
        low, high, *cap = operands
        if not is_precise(high) and 2 * len(offered := np.flatnonzero(rows >= 0)) < len(rows):
            area = np.full(len(rows), np.nan)  # as where only the RUC intervals have an offer as dispatched
            area[offered] = self._on(curves, rows[offered], *(each[offered] for each in operands))
            return area
        area = _area_to(curves, rows, high)
        if self.parts[1] is not NOTHING:
            area = area - _area_to(curves, rows, low)
        return area - curves.area_above(rows, low, high, cap[0]) if cap else area

    def gross(self) -> Floats:
        if self.parts[1] is NOTHING:
            return super().gross()
        below = _area_to(self.curve.curves(), self.curve.rows, self._column(self.parts[1]))
        return np.abs(self.calculated()) + 2 * np.abs(below)

    def denominator(self, rows: Ints) -> Ints:
        curves, own, is_round = (
            self.curve.curves(),
            self.curve.rows[rows],
            np.full(len(rows), len(self.parts) == 3),
        )
        for bound in self.parts[1:3]:
            if bound is not NOTHING:
                is_round &= (bound.denominator(rows) > 0) & curves.area_is_round(own, bound.take(rows))
        return is_round * 2000


class PriceAt(OnCurve):
    def _on(self, curves: Curves, rows: Ints, *operands: Floats) -> Floats:
        return curves.price_at(rows, operands[0])


class OutputAt(OnCurve):
    def _on(self, curves: Curves, rows: Ints, *operands: Floats) -> Floats:
        price, low, high = operands
        return np.asarray(np.clip(curves.output_at(rows, price), low, np.maximum(high, low)))
