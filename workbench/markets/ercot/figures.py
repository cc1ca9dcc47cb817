"""Columns of figures that remember how they were worked out.

A rule writes its formula once, with ordinary operators. That one expression gives the values, the formula
with a row's values filled in, the determinants used, the inputs that are missing, the size of its float
noise, and its rework in decimals. An explanation therefore cannot drift from the calculation.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints
from workbench.core.lazy import lazy
from workbench.core.money import number
from workbench.core.precise import Decimals, like, written

if TYPE_CHECKING:
    from workbench.markets.ercot.named import Named

# How tightly a piece of a formula binds; a looser piece inside a tighter one gets brackets.
SUM, PRODUCT, ATOM = 1, 2, 3

Written = tuple[str, int]
Used = Iterator[tuple["Figure", int]]
Reached = Iterator[tuple["Figure", Bools]]


class Figure:
    values: Floats

    @lazy
    def gross(self) -> Floats:
        """The size of the terms behind each value, which bounds its float noise (see `money.cents`)."""
        return np.abs(self.values)

    def rework(self, rows: Ints) -> Decimals:
        """Some rows' values, worked out again from the inputs in decimals."""
        return written(self.values[rows])

    def text(self, row: int, filled: bool) -> Written:
        """One row's formula, in names or `filled` with values."""
        raise NotImplementedError

    def operands(self, row: int) -> Used:
        """The figures that one row was made from, each with its own row."""
        return iter(())

    def sources(self, rows: Bools) -> Reached:
        """The same for many rows at once."""
        return iter(())

    def named_operands(self, row: int) -> Iterator[tuple["Named", int]]:
        """The nearest figures with names: those that appear in the row's formula."""
        for figure, place in self.operands(row):
            yield from figure.named_operands(place)

    def __add__(self, other: "Figure | float") -> "Figure":
        return _Arithmetic("+", self, _figure(other))

    def __radd__(self, other: float) -> "Figure":
        return _figure(other) + self

    def __sub__(self, other: "Figure | float") -> "Figure":
        return _Arithmetic("−", self, _figure(other))

    def __rsub__(self, other: float) -> "Figure":
        return _figure(other) - self

    def __mul__(self, other: "Figure | float") -> "Figure":
        return _Arithmetic("×", self, _figure(other))

    def __rmul__(self, other: float) -> "Figure":
        return _figure(other) * self

    def __truediv__(self, other: "Figure | float") -> "Figure":
        return _Arithmetic("/", self, _figure(other))

    def __neg__(self) -> "Figure":
        return _Negative(self)

    def tagged(self, tag: str) -> "Figure":
        """Written as SUPR_before, say, where a formula has the same figure for two configurations."""
        return _Tagged(self, tag)

    def at(self, rows: Ints) -> "Figure":
        """Each of `rows` in turn. Row -1 is a figure that does not arise, and so is zero."""
        return _Picked(self, rows)


def write_number(value: float) -> Written:
    return number(value), SUM if value < 0 else ATOM


def _within(figure: Figure, row: int, filled: bool, binding: int) -> str:
    text, own = figure.text(row, filled)
    return f"({text})" if own < binding else text


class _Constant(Figure):
    def __init__(self, value: float) -> None:
        self.values = np.asarray(value, dtype=np.float64)

    def rework(self, rows: Ints) -> Decimals:
        return np.full(len(rows), written(self.values))

    def text(self, row: int, filled: bool) -> Written:
        return write_number(float(self.values))


def _figure(value: Figure | float) -> Figure:
    return value if isinstance(value, Figure) else _Constant(value)


class _Compound(Figure):
    parts: tuple[Figure, ...]

    def operands(self, row: int) -> Used:
        return ((part, row) for part in self.parts)

    def sources(self, rows: Bools) -> Reached:
        return ((part, rows) for part in self.parts)


class _Arithmetic(_Compound):
    def __init__(self, sign: str, left: Figure, right: Figure) -> None:
        self.sign, self.parts = sign, (left, right)
        self.values = self._of(left.values, right.values)

    def _of(self, a: Floats, b: Floats) -> Floats:
        if self.sign == "×":
            # Nothing times an unknown price is still nothing, so that input is not needed.
            return np.where((a == 0) | (b == 0), like(a, 0.0), a * b)
        if self.sign == "/":
            return a / np.where(b == 0, like(b, np.nan), b)
        return a + b if self.sign == "+" else a - b

    def rework(self, rows: Ints) -> Decimals:
        return self._of(*(part.rework(rows) for part in self.parts))

    @lazy
    def gross(self) -> Floats:
        left, right = self.parts
        if self.sign == "×":
            either = np.fmax(left.gross * np.abs(right.values), np.abs(left.values) * right.gross)
            return np.fmax(either, 0.0)  # nothing times a missing value has no noise
        if self.sign == "/":
            size = np.where(right.values == 0, np.nan, np.abs(right.values))
            return np.fmax(left.gross, np.abs(self.values) * right.gross) / size
        return left.gross + right.gross

    def text(self, row: int, filled: bool) -> Written:
        binding = SUM if self.sign in "+−" else PRODUCT
        left = _within(self.parts[0], row, filled, binding)
        right = _within(self.parts[1], row, filled, binding + (self.sign in "−/"))
        right = f"({right})" if right.startswith("−") else right
        is_fraction = self.sign == "/" and isinstance(self.parts[1], _Constant)
        return f"{left}/{right}" if is_fraction else f"{left} {self.sign} {right}", binding


class _Negative(_Compound):
    def __init__(self, part: Figure) -> None:
        self.parts, self.values = (part,), 0.0 - part.values

    def rework(self, rows: Ints) -> Decimals:
        return -self.parts[0].rework(rows)

    @lazy
    def gross(self) -> Floats:
        return self.parts[0].gross

    def text(self, row: int, filled: bool) -> Written:
        return "−" + _within(self.parts[0], row, filled, PRODUCT), PRODUCT


class _Tagged(_Compound):
    def __init__(self, part: Figure, tag: str) -> None:
        self.parts, self.values, self.tag = (part,), part.values, tag

    def rework(self, rows: Ints) -> Decimals:
        return self.parts[0].rework(rows)

    @lazy
    def gross(self) -> Floats:
        return self.parts[0].gross

    def text(self, row: int, filled: bool) -> Written:
        text, binding = self.parts[0].text(row, filled)
        return text if filled else f"{text}{' ' if ' ' in text else '_'}{self.tag}", binding


class _Extreme(_Compound):
    def __init__(self, word: str, first: Figure, second: Figure) -> None:
        self.word, self.parts = word, (first, second)
        self._pick = np.maximum if word == "max" else np.minimum
        self.values = self._pick(first.values, second.values)

    def rework(self, rows: Ints) -> Decimals:
        return np.asarray(self._pick(*(part.rework(rows) for part in self.parts)))

    @lazy
    def gross(self) -> Floats:
        first, second = self.parts
        return np.where(self.values == first.values, first.gross, second.gross)

    def text(self, row: int, filled: bool) -> Written:
        return f"{self.word}({', '.join(part.text(row, filled)[0] for part in self.parts)})", ATOM


class _Choice(Figure):
    def __init__(self, condition: Bools, then: Figure, otherwise: Figure) -> None:
        self.condition, self.then, self.otherwise = condition, then, otherwise
        self.values = np.where(condition, then.values, otherwise.values)

    @lazy
    def gross(self) -> Floats:
        return np.where(self.condition, self.then.gross, self.otherwise.gross)

    def rework(self, rows: Ints) -> Decimals:
        holds, values = self.condition[rows], np.empty(len(rows), dtype=object)
        for side, taken in ((self.then, holds), (self.otherwise, ~holds)):
            if taken.any():
                values[taken] = side.rework(rows[taken])
        return values

    def _chosen(self, row: int) -> Figure:
        return self.then if self.condition[row] else self.otherwise

    def text(self, row: int, filled: bool) -> Written:
        return self._chosen(row).text(row, filled)

    def operands(self, row: int) -> Used:
        yield self._chosen(row), row

    def sources(self, rows: Bools) -> Reached:
        yield self.then, rows & self.condition
        yield self.otherwise, rows & ~self.condition


class _Picked(Figure):
    def __init__(self, source: Figure, rows: Ints) -> None:
        self.source, self.rows = source, rows
        self.values = np.append(source.values, 0.0)[rows]

    def rework(self, rows: Ints) -> Decimals:
        values, picked = written(np.zeros(len(rows))), self.rows[rows]
        values[picked >= 0] = self.source.rework(picked[picked >= 0])
        return values

    @lazy
    def gross(self) -> Floats:
        return np.append(self.source.gross, 0.0)[self.rows]

    def text(self, row: int, filled: bool) -> Written:
        return ("0", ATOM) if self.rows[row] < 0 else self.source.text(int(self.rows[row]), filled)

    def operands(self, row: int) -> Used:
        if self.rows[row] >= 0:
            yield self.source, int(self.rows[row])

    def sources(self, rows: Bools) -> Reached:
        picked = np.zeros(len(self.source.values) + 1, dtype=bool)
        picked[self.rows[rows]] = True
        yield self.source, picked[:-1]


def greatest(first: Figure | float, second: Figure | float) -> Figure:
    return _Extreme("max", _figure(first), _figure(second))


def least(first: Figure | float, second: Figure | float) -> Figure:
    return _Extreme("min", _figure(first), _figure(second))


def where(condition: Bools, then: Figure | float, otherwise: Figure | float) -> Figure:
    """Only the side that a row takes appears in its explanation, or can make it incomplete."""
    return _Choice(condition, _figure(then), _figure(otherwise))
