"""One step of a lesson, settled with its controls where they stand."""

import math
import re
from collections.abc import Callable, Mapping
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.cases.case import Case, replacing
from workbench.core.cases.checks import check_rows
from workbench.core.cases.market import Outcome, Scope, Settings
from workbench.core.cases.packing import packed
from workbench.core.clock import HOUR, NO_TIME, day_label, day_number
from workbench.core.lazy import lazy
from workbench.core.money import number, to_cent, usd_short
from workbench.core.problems import InputError, refuse_errors
from workbench.core.tables.display import value_label
from workbench.core.tables.schema import Kind, Table, columns_of
from workbench.formats.values.cells import parse_cell
from workbench.lessons.cases import main_results, table_of
from workbench.lessons.lesson import PLACEHOLDER, Condition, Control, Figure, Lesson, Passage, Rows, Value
from workbench.markets.spp.outcome import SppOutcome
from workbench.planning.plans.making import make_plan
from workbench.planning.scenarios.catalog import SCENARIOS


def _dollars(value: float) -> str:
    return usd_short(float(to_cent(value)))


FORMATS: dict[str, Callable[[float], str]] = {
    "number": lambda value: number(value, 2),
    "money": _dollars,
    "paid": lambda value: _dollars(-value),  # a statement's negative amount as the positive sum that is paid
    "size": lambda value: _dollars(abs(value)),
    "price": lambda value: f"{usd_short(value)}/MWh",
    "mw": lambda value: f"{number(value, 2)} MW",
    "hours": lambda value: f"{number(value, 2)} hour{'s' * (value != 1)}",
}
TAKES = ("sum", "first", "last", "min", "max", "count", "hours")
NONE = "none"
_FIRST_PLAN_DAY = day_number(date(2023, 10, 2))


@lru_cache(maxsize=4)  # no control changes it, and each move of one would plan it again
def _planned(case: Case, scenario: str, resource: str, day: int, committing: bool) -> Case:
    return make_plan(case, SCENARIOS[scenario], resource, day, committing=committing).case


@lru_cache(maxsize=4)  # a move changes one table, or only a setting
def _changed(case: Case, table: Table, moves: tuple[tuple[Control, Value], ...]) -> Case:
    """By the controls on one table."""
    clock, rows = case.market.clock, table_of(case, table.name)
    columns = {name: values.copy() for name, values in columns_of(rows).items()}
    for control, value in moves:
        assert control.rows is not None
        if not (chosen := control.rows.among(rows)).any():
            raise InputError(f"the control '{control.label}' matches no row of {table.name}")
        for name in control.columns:
            cell = parse_cell(table[name], value, clock) if isinstance(value, str) else value
            columns[name][chosen] = np.round(columns[name][chosen] + cell, 9) if control.adds else cell
        rows = table.frame(columns)
    refuse_errors(check_rows(table, rows, clock, case.sources)[1])
    return replacing(
        case, **{table.name: packed(table, rows, clock, case.sources) if table.is_series else rows}
    )


@lru_cache(maxsize=1)
def _studied(case: Case, resource: str, days: tuple[int, int]) -> Case:
    # Imported here, since the solver is slow to load and few steps need it.
    from workbench.planning.study.commitments import committed_overlay
    from workbench.planning.study.rolling import run_study

    return committed_overlay(case, run_study(case, resource, *days))


class Scene:
    """Raises `InputError` where the controls make the case invalid."""

    def __init__(self, lesson: Lesson, place: int, values: Mapping[str, Value] | None = None) -> None:
        self.lesson, self.step, self.market = lesson, lesson.steps[place], lesson.market
        self.values = {**self.step.values, **(values or {})}
        step, case = self.step, self.step.case
        if step.scenario:
            case = _planned(
                case,
                step.scenario,
                step.resource,
                step.days[0] if step.days else _FIRST_PLAN_DAY,
                step.committing,
            )
        chosen, moves = {}, dict[Table, list[tuple[Control, Value]]]()
        for name, value in self.values.items():
            if (control := lesson.controls[name]).setting:
                chosen[control.setting] = value
            elif control.rows:
                moves.setdefault(control.rows.table, []).append((control, value))
        for table, own in moves.items():
            case = _changed(case, table, tuple(own))
        if (days := step.days or self.market.days(case)) is None:
            raise InputError("the case has nothing to settle; give the step its 'days'")
        self.settings = self.market.resolve(case.settings, step.settings, chosen)
        self.case, self.scope = (
            _studied(case, step.resource, days) if step.study else case,
            Scope((step.resource,), *days),
        )
        self._outcomes: dict[tuple[tuple[str, str], ...], Outcome] = {}
        self._tables: dict[tuple[object, ...], pd.DataFrame] = {}
        self._figures: dict[str, Value] = {}

    def settled(self, overrides: Settings) -> Outcome:
        settings = self.market.resolve(self.settings, overrides)
        if (key := tuple(settings.items())) not in self._outcomes:
            own = self.outcome if settings != self.settings else None
            self._outcomes[key] = (
                own.under(settings)
                if isinstance(own, SppOutcome)
                else self.market.settle(self.case, settings, self.scope)
            )
        return self._outcomes[key]

    @lazy
    def outcome(self) -> Outcome:
        return self.settled({})

    def _table(self, table: Table, overrides: Settings) -> pd.DataFrame:
        """Kept, since a step's figures read the same few tables, and some markets work one out at each asking."""
        if (key := (table, *overrides.items())) not in self._tables:
            if table in self.market.results:
                rows = self.settled(overrides).table(table.name)
            else:
                rows = table_of(self.case, table.name)
                rows = rows[rows["resource"] == self.step.resource] if "resource" in rows else rows
            self._tables[key] = rows
        return self._tables[key]

    def rows(self, wanted: Rows) -> pd.DataFrame:
        rows = self._table(wanted.table, {})
        return rows[wanted.among(rows)]

    def listed_rows(self) -> pd.DataFrame:
        """The step's table, in the lesson's own words."""
        step = self.step
        assert step.table is not None
        rows, texts = self.rows(step.table), [name for name in step.columns if step.table.table[name].is_text]
        return rows.assign(
            **{name: [step.cell_labels.get(cell, cell) for cell in rows[name]] for name in texts}
        )

    def _term(self, term: str) -> float:
        is_plain = term in self.lesson.figures or term in self.lesson.controls
        value = self.value(term if is_plain else term[1:])
        return np.nan if isinstance(value, str) else value if is_plain else -value

    def _worked_out(self, figure: Figure) -> Value:
        if figure.rows is None:
            terms = map(self._term, figure.terms)
            return round(math.prod(terms) if figure.take == "product" else sum(terms), 6) + 0.0
        rows, clock = self._table(figure.rows.table, figure.settings), self.market.clock
        chosen, columns = figure.rows.among(rows), columns_of(rows)
        if figure.take == "count":
            return float(chosen.sum())
        if figure.take == "hours":
            start, end = (columns[name][chosen] for name in ("start", "end"))
            return np.nan if NO_TIME in start or NO_TIME in end else float((end - start).sum() / HOUR)
        column, cells = figure.rows.table[figure.column], columns[figure.column][chosen]
        if figure.take == "sum":
            return round(float(cells.sum()), 6)
        if not len(cells):
            return NONE
        ends = {"first": 0, "last": -1}
        cell: Any = cells[ends[figure.take]] if figure.take in ends else getattr(cells, figure.take)()
        if column.is_time and column.is_blank(cell):
            return NONE
        if column.is_time:
            return clock.label(cell) if column.kind is Kind.TIME else day_label(cell)
        return str(cell) if column.is_text else float(cell)

    def value(self, name: str) -> Value:
        """Of a figure or a control."""
        if name in self.lesson.controls:
            return self.values.get(name, self.lesson.controls[name].start)
        figure = self.lesson.figures[name]
        if name not in self._figures:
            self._figures[name] = self._worked_out(figure)
        value = self._figures[name]
        if not figure.minus:
            return value
        other = self.value(figure.minus)
        return NONE if isinstance(value, str) or isinstance(other, str) else round(value - other, 6)

    def in_words(self, name: str) -> str:
        value, declared = self.value(name), self.lesson.controls.get(name) or self.lesson.figures[name]
        if not isinstance(value, str):
            return "incomplete" if np.isnan(value) else FORMATS[declared.format](value)
        if isinstance(declared, Control):
            return declared.labels[value]
        return (
            value_label(declared.rows.table[declared.column], value)
            if declared.rows and declared.column
            else value
        )

    def fill(self, text: str) -> str:
        """Whatever in braces is no name of the lesson is ordinary text."""

        def filled(found: re.Match[str]) -> str:
            if found[2] not in self.lesson.controls and found[2] not in self.lesson.figures:
                return found[1] or found[0]
            words, value = self.in_words(found[2]), self.value(found[2])
            return (
                value if isinstance(value, str) and words.lower() == value else words
            )  # no capital mid-sentence

        return PLACEHOLDER.sub(filled, text)

    def terms(self) -> list[tuple[str, float]]:
        """The step's sum by label, with each figure as it is shown. The last is the total."""
        terms = []
        for term in self.step.sum:
            figure = self.lesson.figures[name := term if term in self.lesson.figures else term[1:]]
            if isinstance(value := self.value(name), str):
                value = np.nan
            shown = {"paid": -value, "size": abs(value)}.get(figure.format, value)
            terms.append((figure.label, (shown if name == term else -shown) + 0.0))
        return terms

    @property
    def sums_income(self) -> bool:
        """Whether the step's sum adds a payment to other things. Most add up costs to find one."""
        *terms, total = (self.lesson.figures.get(term) for term in self.step.sum)
        return any(term and term.format == "paid" for term in terms) and bool(
            total and total.format != "paid"
        )

    def reaches(self, control: Control) -> bool:
        """Whether it has anything to change in this case."""
        return control.rows is None or bool(
            control.rows.among(table_of(self.case, control.rows.table.name)).any()
        )

    def _meets(self, condition: Condition) -> bool:
        value, wanted = self.value(condition.name), condition.value
        if condition.test in ("is", "is_not"):
            return (value == wanted) == (condition.test == "is")
        if isinstance(value, str) or isinstance(wanted, str):
            return False
        return value > wanted if condition.test == "above" else value < wanted

    def holds(self, passage: Passage) -> bool:
        return not passage.ruled_out and all(map(self._meets, passage.when))

    @property
    def notes(self) -> list[str]:
        return [self.fill(note.text) for note in self.step.notes if self.holds(note)]

    @property
    def right_answer(self) -> int:
        """The rules decide it, unless the lesson's author marked one."""
        assert self.step.question is not None
        right = [place for place, answer in enumerate(self.step.question.answers) if self.holds(answer)]
        if len(right) != 1:
            raise InputError(f"{len(right)} of the question's answers are right; expected exactly one")
        return right[0]

    @property
    def opening_hour(self) -> int:
        """The step's own, or else the first that its results begin in."""
        if self.step.hour != NO_TIME:
            return self.step.hour // HOUR * HOUR
        begin = self.market.clock.day_start(self.scope.first_day)
        starts = (self.outcome.table(table.name)["start"] for table in main_results(self.market))
        return max(begin, next((int(start.min()) // HOUR * HOUR for start in starts if len(start)), begin))

    def next_title(self, place: int) -> str:
        title = self.lesson.steps[place + 1].title
        return Scene(self.lesson, place + 1).fill(title) if "{" in title else title

    def highlighted_hours(self) -> set[int] | None:
        """None where the step highlights no time."""
        if self.step.highlight is None or "start" not in self.step.highlight.table:
            return None
        rows = self.rows(self.step.highlight)
        spans = zip(rows["start"].tolist(), rows.get("end", rows["start"]).tolist(), strict=True)
        return {
            hour for start, end in spans for hour in range(start // HOUR * HOUR, max(end, start + 1), HOUR)
        }


def rehearse(lesson: Lesson) -> None:
    """Play every step as it first appears, so that a fault shows before the room does."""
    for place, step in enumerate(lesson.steps):
        try:
            scene = Scene(lesson, place)
            _ = [
                *map(scene.fill, (step.title, step.text, step.task, step.speaker)),
                scene.notes,
                *map(scene.in_words, step.tiles),
            ]
            _ = scene.terms(), step.question and scene.right_answer
        except InputError as refusal:
            raise InputError(f"{lesson.path.name}, step {place + 1}: {refusal}") from None
