"""Declarations of tables and settings. Readers, the store, the command line and editors work from them.

Inside the program a table is a DataFrame with every declared column and an `origin` (see `sources`):

    kind                              holds                       blank is
    TEXT, CODE                        str                         ""
    NUMBER, MONEY, DURATION (hours)   float64                     NaN
    TIME, DAY                         int64 (see `clock`)         NO_TIME
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.internals import create_dataframe_from_blocks

from workbench.core.arrays import Bools, Ints
from workbench.core.clock import NO_TIME
from workbench.core.lazy import lazy
from workbench.core.priority import give_way
from workbench.core.problems import Severity


class Kind(Enum):
    TEXT = auto()
    CODE = auto()
    NUMBER = auto()
    MONEY = auto()
    DURATION = auto()
    TIME = auto()
    DAY = auto()


YES_NO = ("yes", "no")
_SMALL = 2000  # rows


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    help: str = ""
    unit: str = ""
    optional: bool = False  # a file may leave the column out, or any cell of it blank
    blank_ok: bool = False  # a file must have the column, but a cell may be blank
    choices: tuple[str, ...] = ()  # of a CODE
    minimum: float | None = None
    grid: int = 0  # a TIME must be a multiple of this many seconds
    refers_to: str = ""  # the value must be listed in the first column of this table
    synonyms: tuple[str, ...] = ()  # other headers that mean this column
    respell: Callable[[str], str] | None = None  # one spelling for a TEXT that people write several ways
    places: int = 2  # decimals with which a MONEY result is written
    label: str = ""  # for people, where `display.heading` cannot make one of the name
    labels: Mapping[str, str] = field(default_factory=dict, compare=False)  # likewise, of its values

    @lazy
    def is_text(self) -> bool:
        return self.kind in (Kind.TEXT, Kind.CODE)

    @lazy
    def is_time(self) -> bool:
        return self.kind in (Kind.TIME, Kind.DAY)

    @lazy
    def dtype(self) -> type:
        return object if self.is_text else np.int64 if self.is_time else np.float64

    @lazy
    def blank(self) -> Any:
        return "" if self.is_text else NO_TIME if self.is_time else np.nan

    def is_blank(self, values: Any) -> Bools:
        """Of one value or a column of them."""
        return np.asarray(values == self.blank if self.is_text or self.is_time else np.isnan(values))


@dataclass(frozen=True)
class Fault:
    """The rows that fail one check. `message` says what was found and expected, given such a row."""

    where: Bools
    column: str
    message: Callable[[Any], str]
    severity: Severity = Severity.ERROR


@dataclass(frozen=True, eq=False)
class Table:
    """An input or a result table.

    A table with a `step` is a dense series: `key` names the series, the columns `start` and `end` give the
    time, and every other column is a number. It is held packed by day (see `series`). New value columns of a
    series go last, since workspaces store them by position.
    """

    name: str
    title: str
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()  # two rows of a case that agree here must agree everywhere
    versioned_by: tuple[str, ...] = ()  # an import supersedes the rows that agree here; by default, the key
    repeats_count: bool = False  # equal rows add up instead of counting once
    step: Callable[[tuple[str, ...]], int] | None = None  # the seconds in one interval of a keyed series
    check: Callable[[pd.DataFrame], Iterable[Fault]] | None = None  # what each row must meet on its own

    @lazy
    def _by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    def __getitem__(self, name: str) -> Column:
        return self._by_name[name]

    def __contains__(self, name: str) -> bool:
        return name in self._by_name

    @property
    def names(self) -> list[str]:
        return list(self._by_name)

    @property
    def is_series(self) -> bool:
        return self.step is not None

    @lazy
    def value_names(self) -> list[str]:
        return [name for name in self.names if name not in (*self.key, "start", "end")]

    @property
    def identity(self) -> tuple[str, ...]:
        """The columns by which a later version replaces an earlier one."""
        return self.versioned_by or self.key or tuple(self.names)

    def typed(self, columns: Mapping[str, Any]) -> dict[str, Any]:
        """Every column and `origin` as arrays, from some of them. The others are blank; one value is repeated."""
        listed = (each for each in columns.values() if _is_column(each))
        length = max(map(len, listed), default=0)
        typed = {
            column.name: _typed(columns.get(column.name, column.blank), column.dtype, length)
            for column in self.columns
        }
        return typed | {"origin": _typed(columns.get("origin", 0), np.int64, length)}

    def frame(self, columns: Mapping[str, Any] | None = None) -> pd.DataFrame:
        """The table's DataFrame from some of its columns, as `typed` fills them out."""
        give_way()  # for work that is mostly pandas, and seldom passes a `lazy`
        return self._framed(self.typed(columns)) if columns else self._empty.copy(deep=False)

    @lazy
    def _empty(self) -> pd.DataFrame:
        return self._framed(self.typed({}))

    def _framed(self, typed: Mapping[str, Any]) -> pd.DataFrame:
        length = len(typed["origin"])
        # Made from blocks, a frame takes a twentieth of the time, and pandas leaves its text as it is.
        arrays = list(typed.values())
        blocks: list[tuple[Any, Ints]]
        if length > _SMALL or any(isinstance(values, pd.Categorical) for values in arrays):
            blocks = [  # a block for each column, which copies nothing
                (values if isinstance(values, pd.Categorical) else values[None, :], np.array([place]))
                for place, values in enumerate(arrays)
            ]
        else:
            blocks = [
                (np.array([arrays[place] for place in places]), places.copy())
                for places in self._places_by_type
            ]
        return create_dataframe_from_blocks(blocks, pd.RangeIndex(length), self._index.view())

    @lazy
    def _index(self) -> pd.Index:
        return pd.Index([*self.names, "origin"])

    @lazy
    def _places_by_type(self) -> list[Ints]:
        types = [*(column.dtype for column in self.columns), np.int64]
        return [np.flatnonzero([own is kind for own in types]) for kind in dict.fromkeys(types)]

    def stacked(self, parts: Iterable[Mapping[str, Any]], leading: int) -> pd.DataFrame:
        """A result table from lots of its columns, sorted by the first few."""
        lots = [lot for part in parts if len((lot := self.typed(part))["origin"])]
        if not lots:
            return self.frame()
        columns = {name: np.concatenate([lot[name] for lot in lots]) for name in lots[0]}
        order = self.order_of(columns, self.names[:leading])
        return self.frame({name: values[order] for name, values in columns.items()})

    def order_of(self, columns: Mapping[str, Any], by: Sequence[str]) -> Ints:
        """The rows' places when sorted by some columns."""
        keys = (columns[name] for name in reversed(by))
        return np.lexsort([key if key.dtype == np.int64 else pd.factorize(key, sort=True)[0] for key in keys])

    def from_records(self, records: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
        blanks = {column.name: column.blank for column in self.columns} | {"origin": 0}
        if unknown := {name for record in records for name in record} - set(blanks):
            raise KeyError(f"{self.name} has no column {sorted(unknown)}")
        return self.frame({name: [row.get(name, blank) for row in records] for name, blank in blanks.items()})


def _is_column(values: Any) -> bool:
    return bool(
        values.ndim if isinstance(values, np.ndarray) else not isinstance(values, str) and np.ndim(values)
    )


def _typed(values: Any, dtype: type, length: int) -> NDArray[Any] | pd.Categorical:
    if isinstance(values, pd.Categorical):
        return values  # a reader's ten million names stay ten million small codes
    array: NDArray[Any] = np.asarray(values, dtype)
    if array.ndim and len(array) != length:
        raise ValueError(f"a column has {len(array)} values where others have {length}")
    return array if array.ndim else array.repeat(length)


def columns_of(rows: pd.DataFrame) -> dict[str, NDArray[Any]]:
    """To be read, and never written to."""
    # Making a Series of each column would be most of what an edit costs. pandas has no public way around that.
    direct = getattr(rows, "_iter_column_arrays", None)
    held = direct() if direct else (column.array for _, column in rows.items())
    arrays = [array[:] if type(array) is np.ndarray else np.asarray(array)[:] for array in held]
    for array in arrays:
        array.setflags(write=False)
    return dict(zip(rows.columns.tolist(), arrays, strict=True))


@dataclass(frozen=True)
class Setting:
    name: str
    title: str
    values: Mapping[str, str] = field(default_factory=dict)  # each with its meaning; the default is first
    open_reading: bool = False  # the documents allow each value, so the alternatives are priced
    pattern: str = ""  # further values that it takes, such as any number, as a regular expression
    pattern_words: str = ""  # that pattern for a message: "a number of dollars"
    labels: Mapping[str, str] = field(default_factory=dict)  # of its values, in a few words

    @property
    def default(self) -> str:
        return next(iter(self.values))

    def label(self, value: str) -> str:
        return self.labels.get(value, value)

    def in_words(self, value: str) -> str:
        """'Offer test: Any one part'."""
        return f"{self.title}: {self.label(value)}"
