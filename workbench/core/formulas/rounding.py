"""Rounding a figure to the cent, half away from zero, so that float noise never tips it (docs/accuracy.md)."""

from decimal import localcontext

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints
from workbench.core.formulas.figure import Decided, Figure, Notation, Written
from workbench.core.money import cents, noise
from workbench.core.precise import ARITHMETIC, NOISE, Decimals

_ERROR = 20  # times the noise: what a float may be off by, since parts of one term can cancel unseen
_DOUBT = 100  # times that error: how near a half cent is worth a second look
_NOISE_PLACES = 8  # a spreadsheet has no decimals to turn to


def exact_cents(figure: Figure, among: Bools | bool = True) -> Floats:
    """Whole cents. Only `among` some rows is a value near a half cent made sure of."""
    dollars, gross = figure.values, figure.gross()
    rounded, error = cents(dollars, gross), _ERROR * noise(gross)
    rows = np.flatnonzero(_near_half_cent(dollars, _DOUBT * error) & among)
    if not len(rows):
        return rounded
    # A value that moves in steps much larger than its error is on the nearest step.
    steps = np.lcm(figure.denominator(rows), 200)
    proven = _is_proof(steps, error[rows])
    size, steps = np.rint(np.abs(dollars[rows[proven]]) * steps[proven]).astype(np.int64), steps[proven]
    rounded[rows[proven]] = np.copysign((100 * size + steps // 2) // steps, dollars[rows[proven]]) + 0.0
    if len(rows := rows[~proven]):
        with localcontext(ARITHMETIC):
            precise = figure.rework(rows)
            # A rework only moves the last digits. One that loses the amount must not replace it.
            agrees = _agrees(precise, dollars[rows], _DOUBT * error[rows])
            whole = [int((200 * (abs(each) + NOISE) + 1) // 2) for each in precise[agrees]]
        rounded[rows[agrees]] = np.copysign(whole, dollars[rows[agrees]]) + 0.0
    return rounded


def _near_half_cent(dollars: Floats, doubt: Floats) -> Bools:
    size = np.abs(dollars) * 100
    return np.asarray(np.abs(size - np.floor(size) - 0.5) <= 100 * doubt)


def _is_proof(steps: Ints, error: Floats) -> Bools:
    return (steps > 0) & (steps * error < 0.5)


def _agrees(precise: Decimals, dollars: Floats, doubt: Floats) -> Bools:
    return np.asarray(np.abs(precise.astype(np.float64) - dollars) <= doubt)


class _ToCent(Decided):
    def __init__(self, part: Figure, among: Bools | bool) -> None:
        self.parts, self._among = (part,), among

    def _calculate(self) -> Floats:
        return exact_cents(self.parts[0], self._among) / 100

    def _narrowed(self, rows: Ints) -> Figure:
        among = self._among if isinstance(self._among, bool) else self._among[rows]
        return _ToCent(self.parts[0].narrowed(rows), among)

    def write(self, row: int, notation: Notation) -> Written:
        text = notation.term(self.parts[0], row)
        if notation.is_live:
            clean = notation.call("round", text, notation.number(_NOISE_PLACES))
            return notation.call("round", clean, notation.number(2))
        return notation.remark(text, after=", to the cent")


def to_the_cent(figure: Figure, among: Bools | bool = True) -> Figure:
    """`among` may leave out rows that are never used."""
    return _ToCent(figure, among)
