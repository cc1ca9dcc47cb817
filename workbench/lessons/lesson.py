"""What a lesson file says (docs/lessons.md), once it has been checked."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Bools
from workbench.core.cases.case import Case
from workbench.core.cases.market import Market
from workbench.core.tables.schema import Table, columns_of

PLACEHOLDER = re.compile(r"\{(\{[^{}]*\})\}|\{([^{}]*)\}")  # text in doubled braces, or a name
Value = float | str


@dataclass(frozen=True)
class Rows:
    """The rows of a table in which each named column has one of the given values."""

    table: Table
    where: Mapping[str, Sequence[Any]]

    def among(self, rows: pd.DataFrame) -> Bools:
        chosen, columns = np.ones(len(rows), dtype=bool), columns_of(rows)
        for name, values in self.where.items():
            wanted, cells = set(values), columns[name].tolist()
            chosen &= np.fromiter(map(wanted.__contains__, cells), bool, len(cells))
        return chosen


@dataclass(frozen=True)
class Control:
    """A slider, or a set of choices, that changes a setting or some input cells."""

    label: str
    start: Value
    format: str
    choices: tuple[str, ...]
    bounds: tuple[float, float, float]  # least, most and step, for a slider
    setting: str
    rows: Rows | None
    columns: tuple[str, ...]
    adds: bool  # to the cells, instead of replacing them
    labels: Mapping[str, str]  # of its choices
    carries: bool = False  # where it was left, into the other steps

    def __hash__(self) -> int:
        return hash((self.label, self.columns))


@dataclass(frozen=True)
class Figure:
    label: str
    rows: Rows | None  # none where it is worked out from its `terms`
    column: str
    take: str
    format: str
    settings: Mapping[str, str]  # it is worked out under these, whatever the controls say
    minus: str  # another figure
    terms: tuple[str, ...] = ()  # figures and controls to add, or by its `take` to multiply


@dataclass(frozen=True)
class Condition:
    name: str  # of a figure or a control
    test: str  # is, is_not, above or below
    value: Value


@dataclass(frozen=True)
class Passage:
    """Text that appears, or an answer that is right, when all its conditions hold."""

    text: str
    when: tuple[Condition, ...]
    ruled_out: bool = False  # an answer that its author did not mark as right


@dataclass(frozen=True)
class Question:
    prompt: str
    answers: tuple[Passage, ...]
    views: tuple[str, ...]  # shown while it is open


@dataclass(frozen=True)
class LessonStep:
    title: str
    text: str
    task: str  # what to try with the controls, which paper leaves out
    speaker: str  # for the presenter alone
    notes: tuple[Passage, ...]
    case: Case
    resource: str
    days: tuple[int, int] | None
    settings: Mapping[str, str]
    hour: int  # the one that curves and diagrams look at; blank for the first that matters
    scenario: str
    committing: bool  # the scenario's prices
    study: bool
    controls: tuple[str, ...]
    values: Mapping[
        str, Value
    ]  # where controls stand at first; they apply even if the step does not show them
    tiles: tuple[str, ...]
    views: tuple[str, ...]
    sum: tuple[str, ...]  # figures: the last is the total, and one that begins with - is taken away
    table: Rows | None
    columns: tuple[str, ...]
    cell_labels: Mapping[str, str]  # the lesson's own words for text in its table
    highlight: Rows | None
    question: Question | None
    pinned: tuple[str, ...] = ()  # controls that the step places itself, so that nothing is carried into them


@dataclass(frozen=True)
class Lesson:
    path: Path
    title: str
    summary: str
    market: Market
    controls: Mapping[str, Control]
    figures: Mapping[str, Figure]
    steps: tuple[LessonStep, ...]
