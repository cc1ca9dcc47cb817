"""Columns of figures that remember how they are calculated. Nothing is calculated until it is asked for.

A missing value spreads, except where it cannot matter: nothing times an unknown is nothing, and a choice needs only
the side that it takes. A condition is a figure too: 1 for yes, 0 for no, or missing.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from functools import reduce
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Bools, Floats, Ints, distinct
from workbench.core.formulas.explanation import Rule
from workbench.core.lazy import lazy
from workbench.core.precise import Decimals, bounded, common_denominator, denominators, like, missing, written

# How tightly a piece of a formula binds; a looser piece inside a tighter one gets parentheses.
LOGIC, COMPARISON, SUM, PRODUCT, ATOM = range(5)

# A choice's first side is calculated only in its own rows, where they are under this share of over this many.
_FEW, _MANY = 0.25, 20_000

_CALCULATED = frozenset({"values", "holds", "unknown", "_gross", "_last_narrowed"})

Written = tuple[str, int]
# An operand; the places, among the rows asked about, that use it; and its own row for each.
Use = tuple["Figure", Ints, Ints]


class Reach(Enum):
    """Which operands of a row are meant."""

    SHOWN = auto()  # those in its explanation: the side of a choice that it takes
    NEEDED = auto()  # those, and the conditions that chose them
    LIVE = auto()  # those that it could use if an input changed, as in a spreadsheet


class Notation(Protocol):
    """A way to write one row's formula: in names, in values, or for a spreadsheet."""

    is_live: bool

    def term(self, figure: "Figure", row: int) -> Written: ...

    def number(self, value: float) -> Written: ...

    def infix(self, left: Written, sign: str, right: Written, binding: int) -> Written: ...

    def call(self, function: str, *arguments: Written) -> Written: ...

    def remark(self, text: Written, before: str = "", after: str = "") -> Written:
        """With words that only a formula in names has."""


class Figure:
    """An operation on its `parts`, row by row. A subclass gives `_of` and `write`."""

    parts: tuple["Figure", ...] = ()

    @lazy
    def values(self) -> Floats:
        return self._calculate()

    @lazy
    def holds(self) -> Bools:
        """Of a condition: where it is known to be so."""
        return self.values > 0

    @lazy
    def unknown(self) -> Bools:
        return np.isnan(self.values)

    def calculated(self) -> Floats:
        """The values, without keeping them: a step that has no name is seldom wanted twice."""
        return self.values if "values" in vars(self) else self._calculate()

    def _calculate(self) -> Floats:
        return self._of(*[part.calculated() for part in self.parts])

    def _of(self, *operands: Any) -> Floats:
        """The operation, on floats or on decimals."""
        raise NotImplementedError

    def value(self, row: int) -> float:
        return float(self.values[row] if self.values.ndim else self.values)

    def take(self, rows: Ints) -> Floats:
        return self.values[rows] if self.values.ndim else np.full(len(rows), self.values)

    def narrowed(self, rows: Ints) -> "Figure":
        """For calculating just these rows. It is never explained."""
        return _Some(self, rows) if self._is_at_hand else self._narrowed(rows)

    @property
    def _is_at_hand(self) -> bool:
        return "values" in vars(self) and self.values.ndim > 0

    def _narrowed(self, rows: Ints) -> "Figure":
        """A subclass that holds anything by row cuts that down too."""
        return self.with_parts([part.narrowed(rows) for part in self.parts])

    def gross(self) -> Floats:
        """The size of the terms that each value is a sum of, which bounds its float noise."""
        return np.abs(self.calculated())

    def rework(self, rows: Ints) -> Decimals:
        """Some rows' values, calculated again from the inputs in decimals."""
        return self._of(*(part.rework(rows) for part in self.parts))

    def denominator(self, rows: Ints) -> Ints:
        """For some rows, a number that makes the exact value whole; 0 where none is known."""
        return reduce(common_denominator, (part.denominator(rows) for part in self.parts))

    def uses(self, rows: Ints, reach: Reach) -> Iterator[Use]:
        places = np.arange(len(rows))
        return ((part, places, rows) for part in self.parts)

    def write(self, row: int, notation: Notation) -> Written:
        raise NotImplementedError

    def taken(self, row: int) -> tuple["Figure", int, Rule | None]:
        """What a row comes down to once its choices are made, and any rule cited on the way."""
        return self, row, None

    def with_parts(self, parts: Sequence["Figure"]) -> Self:
        other = object.__new__(type(self))
        vars(other).update((name, held) for name, held in vars(self).items() if name not in _CALCULATED)
        other.parts = tuple(parts)
        return other

    def __add__(self, other: "Term") -> "Figure":
        if self is NOTHING or other is NOTHING:
            return figure_of(other) if self is NOTHING else self
        return _Sum("+", self, figure_of(other))

    def __radd__(self, other: float) -> "Figure":
        return figure_of(other) + self

    def __sub__(self, other: "Term") -> "Figure":
        return self if other is NOTHING else _Sum("−", self, figure_of(other))

    def __rsub__(self, other: float) -> "Figure":
        return figure_of(other) - self

    def __mul__(self, other: "Term") -> "Figure":
        return _Product(self, figure_of(other))

    def __rmul__(self, other: float) -> "Figure":
        return figure_of(other) * self

    def __truediv__(self, other: "Term") -> "Figure":
        return _Quotient(self, figure_of(other))

    def __neg__(self) -> "Figure":
        return _Function("−", lambda values: 0 - values, self)

    def __abs__(self) -> "Figure":
        return _Function("abs", np.abs, self)

    def __lt__(self, other: "Term") -> "Figure":
        return _Comparison("<", operator.lt, self, figure_of(other))

    def __le__(self, other: "Term") -> "Figure":
        return _Comparison("≤", operator.le, self, figure_of(other))

    def __gt__(self, other: "Term") -> "Figure":
        return _Comparison(">", operator.gt, self, figure_of(other))

    def __ge__(self, other: "Term") -> "Figure":
        return _Comparison("≥", operator.ge, self, figure_of(other))

    def equals(self, other: "Term") -> "Figure":
        return _Comparison("=", operator.eq, self, figure_of(other))

    def __and__(self, other: "Figure") -> "Figure":
        return _Logic("and", self, other)

    def __or__(self, other: "Figure") -> "Figure":
        return _Logic("or", self, other)

    def __invert__(self) -> "Figure":
        return _Function("not", lambda holds: 1 - holds, self)

    def at(self, rows: Ints) -> "Figure":
        """Each of `rows` in turn. Row -1 is a figure that does not arise, and so is zero."""
        return _Picked(self, rows)

    def tagged(self, tag: str) -> "Figure":
        """Written as SUPR_before, say, where a formula has the same figure for two configurations."""
        return _Remarked(self, after=tag)

    def under(self, rule: Rule) -> "Figure":
        """Cites a rule in the rows that take this side of a choice."""
        return _Remarked(self, rule=rule)

    def needing(self, *others: "Figure") -> "Figure":
        """Missing wherever one of the others is, even if that could not change it."""
        return _Needing(self, *others)


Term = Figure | float


class Constant(Figure):
    """A number that is part of the formula itself: one for all rows, or one for each."""

    def __init__(self, values: ArrayLike) -> None:
        self.values = np.asarray(values, dtype=np.float64)

    def narrowed(self, rows: Ints) -> Figure:
        return Constant(self.values[rows]) if self.values.ndim else self

    def rework(self, rows: Ints) -> Decimals:
        return written(self.take(rows))

    def denominator(self, rows: Ints) -> Ints:
        if self.values.ndim:
            return denominators(self.values[rows])
        return np.full(len(rows), denominators(self.values[None])[0])

    def write(self, row: int, notation: Notation) -> Written:
        return notation.number(self.value(row))


NOTHING = Constant(0)  # a term that does not arise, and is left out of a sum's explanation


def figure_of(term: Term) -> Figure:
    return term if isinstance(term, Figure) else Constant(term)


class _Sum(Figure):
    def __init__(self, sign: str, left: Figure, right: Figure) -> None:
        self.sign, self.parts = sign, (left, right)

    def _of(self, *operands: Any) -> Floats:
        return np.asarray(operands[0] + operands[1] if self.sign == "+" else operands[0] - operands[1])

    def gross(self) -> Floats:
        return self.parts[0].gross() + self.parts[1].gross()

    def taken(self, row: int) -> tuple[Figure, int, Rule | None]:
        left, right = (part.taken(row) for part in self.parts)
        if right[0] is NOTHING:
            return left
        return right if left[0] is NOTHING and self.sign == "+" else (self, row, None)

    def write(self, row: int, notation: Notation) -> Written:
        left, right = self.parts
        if not notation.is_live and self.taken(row)[0] is not self:
            return notation.term(left if right.taken(row)[0] is NOTHING else right, row)
        return notation.infix(notation.term(left, row), self.sign, notation.term(right, row), SUM)


class _Product(Figure):
    def __init__(self, left: Figure, right: Figure) -> None:
        self.parts = left, right

    def _of(self, *operands: Any) -> Floats:
        a, b = operands
        product = np.asarray(a * b)
        return (
            np.where((a == 0) | (b == 0), like(product, 0.0), product) if missing(product).any() else product
        )

    def denominator(self, rows: Ints) -> Ints:
        return bounded(self.parts[0].denominator(rows) * self.parts[1].denominator(rows))

    def write(self, row: int, notation: Notation) -> Written:
        left, right = (notation.term(part, row) for part in self.parts)
        unknown = [np.isnan(part.value(row)) for part in self.parts] if notation.is_live else []
        if any(unknown):  # a spreadsheet would not let nothing times an unknown be nothing
            known, absent, zero = *((right, left) if unknown[0] else (left, right)), notation.number(0)
            return notation.call("if", notation.infix(known, "=", zero, COMPARISON), zero, absent)
        return notation.infix(left, "×", right, PRODUCT)


class _Quotient(Figure):
    def __init__(self, left: Figure, right: Figure) -> None:
        self.parts = left, right

    def _of(self, *operands: Any) -> Floats:
        a, b = operands
        return np.asarray(a / (np.where(b == 0, like(b, np.nan), b) if (b == 0).any() else b))

    def denominator(self, rows: Ints) -> Ints:
        above, below = (part.denominator(rows) for part in self.parts)
        divisor = bounded(np.rint(np.nan_to_num(np.abs(self.parts[1].take(rows)) * below)))
        found = bounded(above * divisor)
        if isinstance(self.parts[1], Constant):
            return found
        dividend = bounded(np.rint(np.nan_to_num(np.abs(self.parts[0].take(rows)) * above)))
        return found // np.where(dividend > 0, np.maximum(np.gcd(dividend, found), 1), 1)

    def taken(self, row: int) -> tuple[Figure, int, Rule | None]:
        return self.parts[0].taken(row) if self._is_by_one(row) else (self, row, None)

    def _is_by_one(self, row: int) -> bool:
        return isinstance(self.parts[1], Constant) and self.parts[1].value(row) == 1

    def write(self, row: int, notation: Notation) -> Written:
        left, right = (notation.term(part, row) for part in self.parts)
        return left if self._is_by_one(row) else notation.infix(left, "÷", right, PRODUCT)


class _Function(Figure):
    """One whose value is always one of its operands, give or take the sign."""

    def __init__(self, word: str, function: Callable[..., Any], *parts: Figure) -> None:
        self.word, self._function, self.parts = word, function, parts

    def _of(self, *operands: Any) -> Floats:
        return np.asarray(self._function(*operands))

    def gross(self) -> Floats:
        return reduce(np.fmax, (part.gross() for part in self.parts))

    def write(self, row: int, notation: Notation) -> Written:
        return notation.call(self.word, *(notation.term(part, row) for part in self.parts))


class Decided(Figure):
    """A figure whose float is taken as exact, since it is a yes or no, or has been rounded."""

    def rework(self, rows: Ints) -> Decimals:
        return written(self.take(rows))

    def denominator(self, rows: Ints) -> Ints:
        return denominators(self.take(rows))


class _Comparison(Decided):
    def __init__(self, sign: str, test: Callable[[Any, Any], Any], left: Figure, right: Figure) -> None:
        self.sign, self._test, self.parts = sign, test, (left, right)

    def _of(self, *operands: Any) -> Floats:
        holds = np.array(self._test(*operands), dtype=np.float64)
        for operand in operands:
            if (unknown := np.isnan(operand)).any():
                np.copyto(holds, np.nan, where=unknown)
        return holds

    def write(self, row: int, notation: Notation) -> Written:
        left, right = (notation.term(part, row) for part in self.parts)
        return notation.infix(left, self.sign, right, COMPARISON)


class _Logic(Decided):
    """One side may decide it although the other is unknown."""

    def __init__(self, word: str, left: Figure, right: Figure) -> None:
        self.word, self.parts = word, (left, right)

    def _of(self, *operands: Any) -> Floats:
        a, b = operands
        deciding = float(self.word == "or")
        both = np.asarray((np.maximum if deciding else np.minimum)(a, b))
        return np.where((a == deciding) | (b == deciding), deciding, both) if missing(both).any() else both

    def write(self, row: int, notation: Notation) -> Written:
        left, right = (notation.term(part, row) for part in self.parts)
        if not notation.is_live:
            return notation.infix(left, self.word, right, LOGIC)
        unknown = [np.isnan(part.value(row)) for part in self.parts]
        if not any(unknown):
            return notation.call(self.word, left, right)
        known, absent = (right, left) if unknown[0] else (left, right)
        sides = (notation.number(1), absent) if self.word == "or" else (absent, notation.number(0))
        return notation.call("if", known, *sides)


class _Tidied(Decided):
    def __init__(self, part: Figure, places: int) -> None:
        self.parts, self.places = (part,), places

    def _of(self, *operands: Any) -> Floats:
        return np.asarray(np.round(operands[0], self.places) + 0.0)

    def write(self, row: int, notation: Notation) -> Written:
        text = notation.term(self.parts[0], row)
        return notation.call("round", text, notation.number(self.places)) if notation.is_live else text


class _RoundedDown(Decided, _Function):
    pass


class _Remarked(Figure):
    def __init__(self, part: Figure, before: str = "", after: str = "", rule: Rule | None = None) -> None:
        self.parts, self.before, self.after, self.rule = (part,), before, after, rule

    def _of(self, *operands: Any) -> Floats:
        return np.asarray(operands[0])

    def gross(self) -> Floats:
        return self.parts[0].gross()

    def taken(self, row: int) -> tuple[Figure, int, Rule | None]:
        figure, place, rule = (self, row, None) if self.before else self.parts[0].taken(row)
        return figure, place, rule or self.rule

    def write(self, row: int, notation: Notation) -> Written:
        return notation.remark(notation.term(self.parts[0], row), self.before, self.after)


class _Needing(_Remarked):
    def __init__(self, part: Figure, *others: Figure) -> None:
        super().__init__(part)
        self.parts = part, *others

    def _calculate(self) -> Floats:
        unknown, values = (
            reduce(operator.or_, (part.unknown for part in self.parts[1:])),
            self.parts[0].calculated(),
        )
        return np.where(unknown, np.nan, values) if unknown.any() else values

    def rework(self, rows: Ints) -> Decimals:
        return self.parts[0].rework(rows)

    def denominator(self, rows: Ints) -> Ints:
        return self.parts[0].denominator(rows)

    def uses(self, rows: Ints, reach: Reach) -> Iterator[Use]:
        places = np.arange(len(rows))
        return ((part, places, rows) for part in self.parts[: None if reach is Reach.NEEDED else 1])


class _Choice(Figure):
    """Its parts are the two sides, and then the condition if that is a figure."""

    def __init__(self, condition: Figure | Bools, then: Figure, otherwise: Figure) -> None:
        self._fixed = None if isinstance(condition, Figure) else np.asarray(condition)
        self.parts = (then, otherwise, condition) if isinstance(condition, Figure) else (then, otherwise)

    def _holds(self, rows: Any = ...) -> Bools:
        return (self.parts[2].holds if self._fixed is None else self._fixed)[rows]

    def _choose(self, column: Callable[[Figure], Floats]) -> Floats:
        holds = self._holds()
        if (count := np.count_nonzero(holds)) in (0, holds.size):
            side = column(self.parts[0 if count else 1])
            return side if side.ndim else np.full(len(holds), side)
        return np.where(holds, column(self.parts[0]), column(self.parts[1]))

    def _narrowed(self, rows: Ints) -> Figure:
        other = self.with_parts([part.narrowed(rows) for part in self.parts])
        if self._fixed is not None and self._fixed.ndim:
            other._fixed = self._fixed[rows]
        return other

    def _calculate(self) -> Floats:
        if (holds := self._holds()).size > _MANY and 0 < np.count_nonzero(holds) < _FEW * holds.size:
            chosen, rows = np.full(len(holds), self.parts[1].calculated()), np.flatnonzero(holds)
            chosen[rows] = self.parts[0].narrowed(rows).calculated()
        else:
            chosen = self._choose(lambda side: side.calculated())
        if self._fixed is None and len(self.parts) > 2 and (unknown := self.parts[2].unknown).any():
            return np.where(unknown, np.nan, chosen)
        return chosen

    def gross(self) -> Floats:
        return self._choose(lambda side: side.gross())

    def _sides(self, rows: Ints) -> Iterator[Use]:
        holds = self._holds(rows)
        for side, places in zip(self.parts, (np.flatnonzero(holds), np.flatnonzero(~holds)), strict=False):
            if len(places):
                yield side, places, rows[places]

    def rework(self, rows: Ints) -> Decimals:
        values = np.empty(len(rows), dtype=object)
        for side, places, own in self._sides(rows):
            values[places] = side.rework(own)
        return values

    def denominator(self, rows: Ints) -> Ints:
        found = np.empty(len(rows), dtype=np.int64)
        for side, places, own in self._sides(rows):
            found[places] = side.denominator(own)
        return found

    def uses(self, rows: Ints, reach: Reach) -> Iterator[Use]:
        """Where the condition is unknown, the second side stands for what is usually needed."""
        if len(self.parts) > 2 and reach is not Reach.SHOWN:
            yield self.parts[2], np.arange(len(rows)), rows
        if reach is Reach.LIVE and len(self.parts) > 2:
            yield from ((side, np.arange(len(rows)), rows) for side in self.parts[:2])
        else:
            yield from self._sides(rows)

    def _side(self, row: int) -> Figure:
        return self.parts[0 if self._holds(row) else 1]

    def taken(self, row: int) -> tuple[Figure, int, Rule | None]:
        return self._side(row).taken(row)

    def write(self, row: int, notation: Notation) -> Written:
        if notation.is_live and len(self.parts) > 2:
            return notation.call("if", *(notation.term(self.parts[place], row) for place in (2, 0, 1)))
        return notation.term(self._side(row), row)


class _FirstKnown(_Choice):
    def __init__(self, first: Figure, fallback: Figure) -> None:
        self._fixed, self.parts = None, (first, fallback)

    def _holds(self, rows: Any = ...) -> Bools:
        return ~self.parts[0].unknown[rows]

    def uses(self, rows: Ints, reach: Reach) -> Iterator[Use]:
        yield from self._sides(rows)
        if reach is Reach.NEEDED and len(neither := np.flatnonzero(np.isnan(self.take(rows)))):
            yield self.parts[0], neither, rows[neither]


class _NotNegative(_Function):
    def __init__(self, part: Figure) -> None:
        super().__init__("max", np.maximum, Constant(0), part)

    def taken(self, row: int) -> tuple[Figure, int, Rule | None]:
        return (self, row, None) if self.parts[1].value(row) < 0 else self.parts[1].taken(row)

    def write(self, row: int, notation: Notation) -> Written:
        matters = notation.is_live or self.parts[1].value(row) < 0
        return super().write(row, notation) if matters else notation.term(self.parts[1], row)


class _Picked(Figure):
    def __init__(self, source: Figure, rows: Ints) -> None:
        self.parts, self.rows = (source,), rows

    def _of(self, *operands: Any) -> Floats:
        return np.asarray(np.concatenate((operands[0], [0.0]), axis=None).take(self.rows))

    def _narrowed(self, rows: Ints) -> Figure:
        own = self.rows[rows]
        if self.parts[0]._is_at_hand:
            return _Picked(self.parts[0], own)
        used = distinct(own[own >= 0])
        return _Picked(self.parts[0].narrowed(used), np.where(own < 0, -1, used.searchsorted(own)))

    def gross(self) -> Floats:
        return self._of(self.parts[0].gross())

    def uses(self, rows: Ints, reach: Reach) -> Iterator[Use]:
        if len(places := np.flatnonzero(self.rows[rows] >= 0)):
            yield self.parts[0], places, self.rows[rows[places]]

    def _spread(self, rows: Ints, found: Any, find: Callable[[Ints], Any]) -> Any:
        for _, places, own in self.uses(rows, Reach.SHOWN):
            used, which = np.unique(own, return_inverse=True)
            found[places] = find(used)[which]
        return found

    def rework(self, rows: Ints) -> Decimals:
        return self._spread(rows, written(np.zeros(len(rows))), self.parts[0].rework)

    def denominator(self, rows: Ints) -> Ints:
        return self._spread(rows, np.ones(len(rows), dtype=np.int64), self.parts[0].denominator)

    def taken(self, row: int) -> tuple[Figure, int, Rule | None]:
        return (NOTHING, row, None) if self.rows[row] < 0 else self.parts[0].taken(int(self.rows[row]))

    def write(self, row: int, notation: Notation) -> Written:
        return notation.number(0) if self.rows[row] < 0 else notation.term(self.parts[0], int(self.rows[row]))


class _Some(_Picked):
    """With no row -1, so that the source need not be copied."""

    def _of(self, *operands: Any) -> Floats:
        return np.asarray(operands[0].take(self.rows))


def greatest(first: Term, second: Term) -> Figure:
    return _Function("max", np.maximum, figure_of(first), figure_of(second))


def least(first: Term, second: Term) -> Figure:
    return _Function("min", np.minimum, figure_of(first), figure_of(second))


def where(condition: Figure | Bools, then: Term, otherwise: Term = NOTHING) -> Figure:
    """Only the side that a row takes appears in its explanation, or can make it incomplete.

    A condition on figures follows them when they change. One given as plain booleans is a fixed fact of the row.
    """
    return _Choice(condition, figure_of(then), figure_of(otherwise))


def first_known(first: Figure, fallback: Term) -> Figure:
    return _FirstKnown(first, figure_of(fallback))


def total_of(*terms: Figure) -> Figure:
    return reduce(operator.add, terms, NOTHING)


def none(why: str, rule: Rule | None = None) -> Figure:
    """Zero, with the words that stand in for its formula."""
    return _Remarked(Constant(0), before=why, rule=rule)


def not_negative(figure: Figure) -> Figure:
    """As `greatest(0, figure)`, but its explanation mentions that only where it matters."""
    return _NotNegative(figure)


def tidied(figure: Figure, places: int = 9) -> Figure:
    """Without the float noise that would put 110.3 − 10.1 − 0.2 below 100, so that equals compare as equal."""
    return _Tidied(figure, places)


def rounded_down(figure: Figure) -> Figure:
    return _RoundedDown("floor", np.floor, figure)
