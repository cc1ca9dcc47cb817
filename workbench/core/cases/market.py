"""What a market declares, so that everything above the rules can serve any market."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
import pandas as pd

from workbench.core.arrays import Bools, Ints
from workbench.core.clock import FIRST_DAY, LAST_DAY, Clock
from workbench.core.formulas.explanation import Rule, Step
from workbench.core.lazy import lazy
from workbench.core.problems import InputError, Problem, Severity
from workbench.core.settling.charges import Charge
from workbench.core.tables.schema import Column, Fault, Kind, Setting, Table

Settings = Mapping[str, str]
AnyCase = TypeVar("AnyCase")  # a case knows its market, so a market cannot name its type


@dataclass(frozen=True)
class Scope:
    """What to settle. Both days are included."""

    resources: tuple[str, ...]
    first_day: int = FIRST_DAY
    last_day: int = LAST_DAY

    def holds(self, day: Ints) -> Bools:
        return (day >= self.first_day) & (day <= self.last_day)


class Outcome(Protocol):
    """The settlement of one scope. Its tables and explanations are worked out when asked for."""

    @property
    def charges(self) -> Sequence[Charge]:
        """The formulas of every amount that a statement may have."""

    def table(self, name: str) -> pd.DataFrame:
        """A declared result table, typed as in `schema` and sorted by its leading columns."""

    def problems(self, table: str | None = None) -> list[Problem]:
        """What is missing, doubtful or worth saying: about one result table, or about all."""

    def explain(self, resource: str, day: int, every_charge: bool = False) -> Sequence[Step]:
        """A tree for each of that day's periods, or for `every_charge` that the market calculates."""


def _no_problems(case: object, resources: Sequence[str]) -> Iterable[Problem]:
    return ()


@dataclass(frozen=True, eq=False, repr=False)
class Market(Generic[AnyCase]):
    name: str
    title: str
    clock: Clock
    inputs: tuple[Table, ...]
    settings: tuple[Setting, ...]
    results: tuple[Table, ...]  # the main one first
    rules: tuple[Rule, ...]
    resources: Callable[[AnyCase], list[str]]  # what can be settled, sorted; each settles on its own
    days: Callable[
        [AnyCase], tuple[int, int] | None
    ]  # the first and last Operating Day with anything to settle
    settle: Callable[[AnyCase, Settings, Scope], Outcome]
    check: Callable[[AnyCase, Sequence[str]], Iterable[Problem]] = (
        _no_problems  # across tables, on every change
    )
    review: Callable[[AnyCase, Sequence[str]], Iterable[Problem]] = _no_problems  # data checks that only warn
    estimated_from: tuple[str, ...] = ()  # the inputs whose amounts are only estimates

    @lazy
    def tables(self) -> tuple[Table, ...]:
        """The input tables and `settings`."""
        columns = (
            Column("setting", Kind.TEXT, "The setting's name", respell=_name, synonyms=("name",)),
            Column("value", Kind.TEXT, "Its value", respell=_value),
        )
        about = "Choices that apply to the whole case."
        return (*self.inputs, Table("settings", "Settings", about, columns, ("setting",), check=self._faults))

    @lazy
    def _by_name(self) -> dict[str, Table]:
        return {table.name: table for table in self.tables}

    def table(self, name: str) -> Table:
        return self._by_name[name]

    def result(self, name: str) -> Table:
        return {table.name: table for table in self.results}[name]

    def setting(self, name: str) -> Setting:
        return {setting.name: setting for setting in self.settings}[name]

    def resolve(self, *layers: Mapping[str, Any]) -> dict[str, str]:
        """Every setting's value: its default, overridden by each layer in turn."""
        given = {_name(name): _value(value) for layer in layers for name, value in layer.items()}
        if wrong := [text for name, value in given.items() if (text := self._objection(name, value))]:
            raise InputError(Problem(Severity.ERROR, text) for text in wrong)
        return {setting.name: given.get(setting.name, setting.default) for setting in self.settings}

    def changed(self, settings: Settings) -> dict[str, str]:
        """Those that are not at their default."""
        return {s.name: settings[s.name] for s in self.settings if settings[s.name] != s.default}

    @lazy
    def _allowed(self) -> dict[str, list[str]]:
        return {"market": [self.name]} | {setting.name: list(setting.values) for setting in self.settings}

    def _objection(self, name: str, value: str) -> str:
        if value in (allowed := self._allowed).get(name, ()):
            return ""
        if name not in allowed:
            return f"found the setting '{name}'; {self.title} has {', '.join(allowed)}"
        free = next((setting for setting in self.settings if setting.name == name and setting.pattern), None)
        if free and re.fullmatch(free.pattern, value):
            return ""
        return f"found '{value}' for {name}; expected {free.pattern_words if free else ' or '.join(allowed[name])}"

    def _faults(self, rows: pd.DataFrame) -> Iterator[Fault]:
        def objection(row: Any) -> str:
            return self._objection(row.setting, row.value)

        yield Fault(np.array([bool(objection(row)) for row in rows.itertuples()]), "value", objection)


def _name(name: str) -> str:
    return name.strip().lower().replace("-", "_").replace(" ", "_")


def _value(value: Any) -> str:
    return str(value).strip().lower()
