"""The figures that have names: the determinants of a calculation. A `Frame` makes them."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from workbench.core.arrays import Floats, Ints, changes, matches, rows_between, stops, sum_stretches
from workbench.core.clock import HOUR
from workbench.core.formulas.explanation import YES_OR_NO, Rule
from workbench.core.formulas.figure import Figure, Notation, Reach, Term, Use, Written, figure_of
from workbench.core.formulas.spans import Spans
from workbench.core.lazy import lazy
from workbench.core.precise import Decimals, bounded, denominators, written

Texts = NDArray[Any]
Words = str | Callable[[int], str]  # the same for every row, or worded for one


def words(text: Words, row: int) -> str:
    return text if isinstance(text, str) else text(row)


@dataclass(eq=False, repr=False, kw_only=True)
class Named(Figure):
    """A figure with a step of its own in explanations, a row in `determinants` and a column in workbooks."""

    frame: "Frame"
    name: str  # as the determinants table has it
    unit: str = "$"
    label: str = ""  # as people read it, where that is not the name
    about: str = ""  # what an operator's name for it means
    rule: Rule | None = None
    configuration: Texts | None = None  # of a combined-cycle plant, by row
    table: str = ""  # where it is read from, or where to look when it is missing
    note: Words = ""  # said of a row in place of its formula
    parts: tuple[Figure, ...] = ()  # its formula, if it has one; then any figures that are shown beside it
    is_listed: bool = True  # in `determinants`; a curve is no one number

    @property
    def formula(self) -> Figure | None:
        return self.parts[0]

    @property
    def term(self) -> str:
        """As it appears within a formula."""
        return self.label or self.name

    @property
    def heading(self) -> str:
        return self._title("")

    def title(self, row: int) -> str:
        return self._title("" if self.configuration is None else self.configuration[row])

    def _title(self, which: str) -> str:
        joint = " " if "→" in which else " of "
        title = self.term[0].upper() + self.term[1:] + (joint + which if which else "")
        return title + (f" ({self.about})" if self.about else "")

    def calculated(self) -> Floats:
        return self.values

    def _calculate(self) -> Floats:
        values = self.parts[0].calculated()
        return values if values.ndim else np.full(len(self.frame), values)

    def _narrowed(self, rows: Ints) -> Figure:
        """Several formulas may ask for the same rows, which are then calculated once."""
        last = vars(self).get("_last_narrowed")
        if last is None or not np.array_equal(last[0], rows):
            other = self.with_parts([self.parts[0].narrowed(rows)])
            other.frame = Frame(rows, rows, rows)  # only its length is read
            last = self._last_narrowed = rows, other
        return last[1]

    def gross(self) -> Floats:
        gross = self.parts[0].gross()
        return gross if gross.ndim else np.broadcast_to(gross, len(self.frame))

    def rework(self, rows: Ints) -> Decimals:
        return self.parts[0].rework(rows)

    def denominator(self, rows: Ints) -> Ints:
        return self.parts[0].denominator(rows)

    def uses(self, rows: Ints, reach: Reach) -> Iterator[Use]:
        places = np.arange(len(rows))
        parts = self.parts[: int(self.formula is not None)] if reach is Reach.LIVE else self.parts
        return ((part, places, rows) for part in parts)

    def write(self, row: int, notation: Notation) -> Written:
        return notation.term(self.parts[0], row)


@dataclass(eq=False, repr=False, kw_only=True)
class Input(Named):
    """A figure that is read or counted, and has no formula."""

    read: Callable[[], ArrayLike]
    column: Words = ""
    origins: Ints | Callable[[int], int] | None = None
    # Tells the table's rows apart, where one row of a file can make several.
    records: Ints | Callable[[int], Hashable] | None = None
    what: Words = ""  # completes "no …" when it is missing: "DA price at NODE"
    held_for: int = 0  # seconds, where one value serves several rows, as an hour's award does
    times: Ints | None = None  # that each row's value is for, where that is not the row's start
    reworked: Callable[[Ints], Decimals] | None = None  # where finding it took a division

    @property
    def formula(self) -> None:
        return None

    def origin(self, row: int) -> int:
        if self.origins is None:
            return 0
        return self.origins(row) if callable(self.origins) else int(self.origins[row])

    def since(self, rows: Any) -> Any:
        """When the value that some rows use begins."""
        start = (self.frame.start if self.times is None else self.times)[rows]
        return start // self.held_for * self.held_for if self.held_for else start

    def _calculate(self) -> Floats:
        return np.asarray(self.read(), dtype=np.float64)

    @property
    def _is_at_hand(self) -> bool:
        return True

    def gross(self) -> Floats:
        return np.abs(self.values)

    def rework(self, rows: Ints) -> Decimals:
        return self.reworked(rows) if self.reworked else written(self.values[rows])

    def denominator(self, rows: Ints) -> Ints:
        return np.zeros_like(rows) if self.reworked else denominators(self.values[rows])


@dataclass(eq=False, repr=False, kw_only=True)
class _Hours(Input):
    """Hours that are exact as seconds, though a third of one is not as a decimal."""

    seconds: Floats

    def rework(self, rows: Ints) -> Decimals:
        return written(self.seconds[rows]) / HOUR

    def denominator(self, rows: Ints) -> Ints:
        seconds = np.nan_to_num(self.seconds[rows])
        return np.where(seconds % 1 == 0, HOUR // np.gcd(seconds.astype(np.int64), HOUR), 0)


class Summed(Figure):
    """For each of `count` rows, the sum of the part's rows that it owns. Owner -1 is nobody."""

    def __init__(self, part: Figure, owner: Ints, count: int) -> None:
        self.parts, self.owner, self.count = (part,), owner, count

    @lazy
    def _firsts(self) -> Ints:
        return np.flatnonzero(changes(self.owner))

    def _sums(self, values: Floats) -> Floats:
        """Rows of one owner mostly lie together, and are added up several times as fast that way."""
        owners, stretch_sums = self.owner[self._firsts] + 1, sum_stretches(values, self._firsts)
        return np.bincount(owners, stretch_sums, self.count + 1)[1:].astype(np.float64)

    def _of(self, *operands: Any) -> Floats:
        return self._sums(operands[0])

    def _narrowed(self, rows: Ints) -> Figure:
        places, owned = self.owned(rows)
        return type(self)(self.parts[0].narrowed(owned), places, len(rows))

    def gross(self) -> Floats:
        return self._gross

    @lazy
    def _gross(self) -> Floats:
        return self._sums(np.abs(self.parts[0].values))

    def owned(self, rows: Ints) -> tuple[Ints, Ints]:
        """The part's rows, each after the place of its owner among `rows`."""
        owners = self.owner[self._firsts]
        order = np.argsort(owners, kind="stable")
        places, found = matches(owners[order], rows)
        stretch, owned = rows_between(
            self._firsts[order[found]], stops(self._firsts, len(self.owner))[order[found]]
        )
        return places[stretch], owned

    def uses(self, rows: Ints, reach: Reach) -> Iterator[Use]:
        yield self.parts[0], *self.owned(rows)

    def rework(self, rows: Ints) -> Decimals:
        (places, owned), totals = self.owned(rows), written(np.zeros(len(rows)))
        np.add.at(totals, places, self.parts[0].rework(owned))
        return totals

    def denominator(self, rows: Ints) -> Ints:
        (places, owned), found = self.owned(rows), np.ones_like(rows)
        each = self.parts[0].denominator(owned)
        # Most of a total's terms share the largest one, so this ends in a pass or two.
        while len(places):
            largest = np.zeros_like(found)
            np.maximum.at(largest, places, each)
            largest[places[each == 0]] = 0
            found[places] = bounded(np.lcm(found, largest))[places]
            left = found[places] % np.maximum(each, 1) != 0
            places, each = places[left], each[left]
        return found

    def write(self, row: int, notation: Notation) -> Written:
        owned = self.owned(np.array([row]))[1].tolist()
        return notation.call("sum", *(notation.term(self.parts[0], place) for place in owned))


class _AnyOf(Summed):
    def _of(self, *operands: Any) -> Floats:
        known = self._sums((operands[0] > 0) * 1.0)
        return np.where(known > 0, 1.0, super()._of(*operands))

    def rework(self, rows: Ints) -> Decimals:
        return written(self.values[rows])

    def write(self, row: int, notation: Notation) -> Written:
        part, owned = self.parts[0], self.owned(np.array([row]))[1]
        known = owned[~np.isnan(part.values[owned])].tolist()
        count = notation.call("sum", *(notation.term(part, place) for place in known))
        return notation.call("min", notation.number(1), count)


class Frame(Spans):
    """Rows, and the named figures on them. `details` are fields of `Named` or `Input`, or `beside`: figures that
    were used to find this one, though not by a formula.
    """

    def input(
        self,
        name: str,
        values: ArrayLike | Callable[[], ArrayLike],
        unit: str = "$",
        **details: Any,
    ) -> Input:
        read = values if callable(values) else lambda: values
        return Input(
            frame=self, name=name, unit=unit, read=read, parts=tuple(details.pop("beside", ())), **details
        )

    def counted(self, name: str, counts: ArrayLike, unit: str, **details: Any) -> Input:
        """A plain count or fact, which needs no step of its own."""
        return self.input(name, counts, unit, origins=lambda _: 0, **details)

    def hours(self, name: str, seconds: Floats, **details: Any) -> Input:
        """A length of time that is counted."""
        details.update(unit="h", read=lambda: seconds / HOUR, origins=lambda _: 0)
        return _Hours(frame=self, name=name, seconds=seconds, **details)

    def figure(self, name: str, formula: Term, unit: str = "$", **details: Any) -> Named:
        return Named(
            frame=self,
            name=name,
            unit=unit,
            parts=(figure_of(formula), *details.pop("beside", ())),
            **details,
        )

    def flag(self, name: str, condition: Figure, **details: Any) -> Named:
        return self.figure(name, condition, YES_OR_NO, **details)

    def total(self, name: str, part: Named, owner: Ints, **details: Any) -> Named:
        """For each row here, the sum of the rows of `part` that it owns. Owner -1 is nobody."""
        return self.figure(name, Summed(part, owner, len(self)), **{"unit": part.unit, **details})

    def any_of(self, name: str, flag: Named, owner: Ints, **details: Any) -> Named:
        """Whether a flag holds in any row that it owns. One yes decides it, whatever is unknown."""
        return self.flag(name, _AnyOf(flag, owner, len(self)), **details)
