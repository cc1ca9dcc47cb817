"""The declaration of the `variances` table, and one row of it."""

import math
from dataclasses import dataclass, fields
from typing import Any

from workbench.core.clock import NO_TIME, date_label, day_date
from workbench.core.formulas.explanation import BASIS_LABELS
from workbench.core.tables.columns import flag_column
from workbench.core.tables.common import CHARGE_TYPE, END, OPERATING_DAY, RESOURCE, START
from workbench.core.tables.schema import Column, Kind, Table

DayKey = tuple[str, int, str]  # the resource, day and charge type

MATCH, ROUNDING, WITHIN_TOLERANCE, UNEXPLAINED = "match", "rounding", "within-tolerance", "unexplained"
INCOMPLETE, NOT_CALCULATED = "incomplete", "not-calculated"
OUTCOMES = {
    MATCH: "Matches",
    ROUNDING: "Rounding",
    WITHIN_TOLERANCE: "Within tolerance",
    UNEXPLAINED: "No cause found",
    INCOMPLETE: "Incomplete",
    NOT_CALCULATED: "Not calculated",
}

VARIANCES = Table(
    "variances",
    "Variances",
    "Our amounts against each statement that covers the day, with the cause of every difference.",
    (
        RESOURCE,
        OPERATING_DAY,
        CHARGE_TYPE,
        Column("statement", Kind.TEXT, "The statement that is compared"),
        Column(
            "ours", Kind.MONEY, "The day's amount as we settle it; negative is paid", "$", label="Expected"
        ),
        Column(
            "theirs", Kind.MONEY, "The day's whole amount as of that statement", "$", label="On statement"
        ),
        Column("variance", Kind.MONEY, "Theirs less ours; positive means that we were paid less", "$"),
        Column(
            "cause",
            Kind.TEXT,
            "Every possible cause that reproduces the statement, exactly or but for rounding",
        ),
        Column("detail", Kind.TEXT, "The same in plain words"),
        Column(
            "kind", Kind.TEXT, "What the causes point to: their-error, our-data, open-reading, or analyst"
        ),
        Column("previous", Kind.TEXT, "The statement before this one in the case"),
        Column("change", Kind.MONEY, "How far theirs moved since that statement", "$"),
        Column("posted", Kind.DAY, "The day the statement posted, where its lines say"),
        Column("dispute_by", Kind.DAY, "The last day to dispute it"),
        Column("summary", Kind.TEXT, "The cause in a few words", label="Cause"),
        Column("allowance", Kind.MONEY, "The largest variance that rounding can explain", "$"),
        Column("accepted", Kind.TEXT, "yes where the analyst has accepted the variance"),
        Column("note", Kind.TEXT, "The analyst's note"),
        flag_column(
            "counted", "no where the same money is in other rows: a QSE's, where its plants have lines too"
        ),
    ),
)

DETERMINANT_VARIANCES = Table(
    "determinant-variances",
    "Determinant variances",
    "Each of the operator's determinants that differs from ours.",
    (
        RESOURCE,
        OPERATING_DAY,
        VARIANCES["statement"],
        Column("determinant", Kind.TEXT, "As our determinants table names it"),
        START,
        Column("ours", Kind.NUMBER, "Blank where an input is missing", label="Expected"),
        Column("theirs", Kind.NUMBER, "The operator's figure", label="On statement"),
        flag_column("root", "Whether nothing that it is calculated from differs"),
        Column(
            "effect",
            Kind.MONEY,
            "What taking their value alone does to the amounts; positive is paid less",
            "$",
        ),
        END,
        Column("label", Kind.TEXT, "The determinant in words", label="Determinant"),
        Column("unit", Kind.TEXT, "Of both figures"),
        Column("their_name", Kind.TEXT, "The operator's name for it", label="Name on statement"),
    ),
)

DETERMINANT_NAMES = Table(
    "determinant-names",
    "Determinant names",
    "Each name that the operator's determinants go by.",
    (
        DETERMINANT_VARIANCES["their_name"],
        Column("lines", Kind.NUMBER, "How many rows have it"),
        Column(
            "status",
            Kind.CODE,
            "An unknown one is kept, and not compared",
            choices=("matched", "unknown", "passed-over"),
        ),
        Column("determinant", Kind.TEXT, "Ours; with a minus where the signs are opposite", label="Means"),
        Column(
            "suggestion",
            Kind.TEXT,
            "One of ours that has nearly all the same values",
            label="Most values agree with",
        ),
    ),
)

RULE_CHECKS = Table(
    "rule-checks",
    "Rule checks",
    "For each rule, the days of this case's statements on which it gave the operator's figure.",
    (
        Column("rule", Kind.TEXT, "The rule's title"),
        Column("basis", Kind.CODE, "What it rests on", choices=tuple(BASIS_LABELS), labels=BASIS_LABELS),
        Column(
            "days_matched",
            Kind.NUMBER,
            "Resources' days on which it took part in an amount or a determinant that agrees",
        ),
        Column(
            "days_differed",
            Kind.NUMBER,
            "Those on which its inputs agree with the operator's and its result does not",
        ),
        Column("source", Kind.TEXT, "The document and section"),
    ),
)


@dataclass(frozen=True)
class StatementAmount:
    resource: str
    operating_day: int
    charge_type: str
    statement: str
    ours: float

    @property
    def key(self) -> tuple[str, int, str, str]:
        return self.resource, self.operating_day, self.charge_type, self.statement

    @property
    def label(self) -> str:
        return f"{self.resource} {day_date(self.operating_day)} {self.charge_type} {self.statement}"


@dataclass(frozen=True)
class Variance(StatementAmount):
    theirs: float = math.nan
    variance: float = math.nan
    cause: str = ""
    detail: str = ""
    kind: str = ""
    previous: str = ""
    change: float = math.nan
    posted: int = NO_TIME
    summary: str = ""
    allowance: float = 0.0

    @classmethod
    def of(cls, row: Any) -> "Variance":
        """From an item of `DataFrame.itertuples`."""
        return cls(*(getattr(row, field.name) for field in fields(cls)))

    @property
    def title(self) -> str:
        return f"{self.charge_type} for {self.resource}, Operating Day {date_label(self.operating_day)}"

    @property
    def agrees(self) -> bool:
        """Exactly, or but for rounding."""
        return abs(self.variance) <= self.allowance
