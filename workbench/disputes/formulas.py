"""Spreadsheet formulas that carry their own value, so that a workbook is checked before it is written."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from workbench.core.money import to_cent

_COMPARISON, _SUM, _PRODUCT, _ATOM = range(4)
# Float noise must not tip an exact half cent, in a spreadsheet as in the engine.
_NOISE_PLACES = 8


@dataclass(frozen=True)
class Formula:
    text: str
    value: Any
    binding: int = _ATOM

    @property
    def is_missing(self) -> bool:
        return isinstance(self.value, float) and math.isnan(self.value)

    def __add__(self, other: "Term") -> "Formula":
        return _infix(self, "+", other, operator.add, _SUM)

    def __sub__(self, other: "Term") -> "Formula":
        return _infix(self, "-", other, operator.sub, _SUM)

    def __mul__(self, other: "Term") -> "Formula":
        return _infix(self, "*", other, operator.mul, _PRODUCT)

    def __truediv__(self, other: "Term") -> "Formula":
        return _infix(self, "/", other, operator.truediv, _PRODUCT)

    def __neg__(self) -> "Formula":
        return MISSING if self.is_missing else Formula(f"-{self.within(_ATOM)}", 0.0 - self.value, _SUM)

    def __lt__(self, other: "Term") -> "Formula":
        return _infix(self, "<", other, operator.lt, _COMPARISON)

    def __gt__(self, other: "Term") -> "Formula":
        return _infix(self, ">", other, operator.gt, _COMPARISON)

    def equals(self, other: "Term") -> "Formula":
        return _infix(self, "=", other, operator.eq, _COMPARISON)

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


Term = Formula | float | str
MISSING = Formula("NA()", math.nan)  # a blank would be read as zero


def literal(term: Term) -> Formula:
    if isinstance(term, Formula):
        return term
    if isinstance(term, str):
        return Formula('"' + term.replace('"', '""') + '"', term)
    return Formula(repr(float(term)).removesuffix(".0"), float(term), _SUM if term < 0 else _ATOM)


def _infix(left: Formula, sign: str, term: Term, work: Callable[[Any, Any], Any], binding: int) -> Formula:
    right = literal(term)
    if left.is_missing or right.is_missing:
        return MISSING
    text = f"{left.within(binding)}{sign}{right.within(binding + 1)}"
    return Formula(text, work(left.value, right.value), binding)


def call(name: str, work: Callable[..., Any], *terms: Term) -> Formula:
    parts = [literal(term) for term in terms]
    if any(part.is_missing for part in parts):
        return MISSING
    return Formula(f"{name}({','.join(part.text for part in parts)})", work(*(part.value for part in parts)))


def least(*terms: Term) -> Formula:
    return call("MIN", lambda *values: min(values), *terms)


def most(*terms: Term) -> Formula:
    return call("MAX", lambda *values: max(values), *terms)


def product(first: Formula, second: Formula) -> Formula:
    """Where one factor is nothing, the other may be missing."""
    found = first * second
    return literal(0) if found.is_missing and 0 in (first.value, second.value) else found


def either(*conditions: Formula) -> Formula:
    return call("OR", lambda *values: any(values), *conditions)


def both(*conditions: Formula) -> Formula:
    return call("AND", lambda *values: all(values), *conditions)


def negated(condition: Formula) -> Formula:
    return call("NOT", operator.not_, condition)


def first_number(cell: Formula, fallback: Formula) -> Formula:
    if cell.is_missing or fallback.is_missing:
        return fallback if cell.is_missing else cell
    return when(call("ISNUMBER", lambda _: True, cell), cell, fallback)


def when(condition: Formula, then: Term, otherwise: Term) -> Formula:
    """A branch that is missing matters only if it is the one taken."""
    yes, no = literal(then), literal(otherwise)
    if condition.is_missing or (taken := yes if condition.value else no).is_missing:
        return MISSING
    return Formula(f"IF({condition.text},{yes.text},{no.text})", taken.value)


def rounded(term: Formula, places: int = _NOISE_PLACES) -> Formula:
    return call("ROUND", lambda value, _: round(value, places), term, places)


def to_the_cent(term: Formula) -> Formula:
    return call("ROUND", lambda value, _: float(to_cent(value)), rounded(term), 2)


def over(name: str, work: Callable[[list[Any]], Any], cells: Sequence[Formula]) -> Formula:
    """A function of cells that lie one below another."""
    if any(cell.is_missing for cell in cells):
        return MISSING
    return Formula(f"{name}({area(cells[0], cells[-1])})", work([cell.value for cell in cells]))


def total(cells: Sequence[Formula]) -> Formula:
    return over("SUM", math.fsum, cells) if cells else literal(0)


def area(first: Formula, last: Formula) -> str:
    return f"{first.text}:{last.text.partition('!')[2]}"
