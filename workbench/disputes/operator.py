"""What differs between operators in statements and disputes. Everything else in this package serves any market."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module

import numpy as np
import pandas as pd

from workbench.core.arrays import Floats, Ints
from workbench.core.cases.case import Case
from workbench.core.cases.market import Market, Outcome, Scope, Settings
from workbench.core.clock import HOUR
from workbench.core.formulas.explanation import Rule
from workbench.core.formulas.frames import Named
from workbench.core.problems import InputError
from workbench.core.settling.charges import Charge
from workbench.core.settling.hypotheses import Hypothesis
from workbench.core.settling.statements import DisputeWindow, Holidays
from workbench.core.tables.common import CHARGES


@dataclass(frozen=True)
class FormField:
    """One field of the operator's dispute form."""

    name: str
    title: str
    text: str  # with the claim's figures in braces, as `claims.wording.filled_form` names them
    long: bool = False  # it takes paragraphs

    @property
    def is_amount(self) -> bool:
        return self.text == "{amount}"


@dataclass(frozen=True)
class IntervalMoney:
    """The intervals of some amounts that are −(cost − revenue)."""

    periods: pd.DataFrame  # resource, operating_day, charge_type, amount; its intervals are `first` to `stop`
    start: Ints
    end: Ints
    parts: Floats  # dollars that count, by part and interval: each cost, and the revenue negated
    is_floored: bool = True  # a period never pays less than nothing


class Operator(ABC):
    form: tuple[FormField, ...]
    # Of a dispute that has been filed, an undecided one first. They are SPP's: ERCOT's documents list none.
    statuses: tuple[str, ...] = ("Open", "Closed", "Denied", "Granted", "Granted with Exceptions")
    window_rule: Rule
    titles: Mapping[str, str]  # of the charge types that are calculated
    classes: Mapping[str, str] = {}  # an interval's, in words
    participant_title: str
    participant_column: str  # of `resources`
    everyday_names: Mapping[str, str] = {}  # by determinant: a pattern for them, in the importer's spelling
    lead_parts: tuple[str, ...]  # the determinants that a gap may equal
    lead_inputs: tuple[str, ...]  # those to solve for
    output_limits: tuple[str, str, str]  # a table, and its columns for a resource's least and most MW
    interval: int  # seconds, in real time
    hourly: tuple[str, ...]  # the charge types that are settled by the hour
    optional: tuple[str, ...] = ()  # of `charges` alone; compared only where a statement has one
    sums_participants = False  # a line may name a participant, for the sum over its resources

    @property
    def holidays(self) -> frozenset[int]:
        """Those that are built in."""
        return frozenset()

    def rounding_allowance(self, amounts: pd.DataFrame) -> Floats:
        """In cents, for rows as `periods` has them: two for each interval, unless revenue more than covers it."""
        hourly = np.isin(amounts["charge_type"].to_numpy(), self.hourly)
        start, end, cost, revenue, amount = (
            amounts[name].to_numpy() for name in ("start", "end", "cost", "revenue", "amount")
        )
        allowance = 2 * np.ceil((end - start) / np.where(hourly, HOUR, self.interval))
        return np.where((amount == 0) & ((revenue - cost) * 100 > allowance), 0.0, allowance)

    def statement_named(self, text: str) -> str:
        """From any spelling that the statements table takes."""
        return text.upper()

    @abstractmethod
    def charge_named(self, text: str) -> str:
        """As the result tables name it."""

    @abstractmethod
    def charge_types(self, settings: Settings) -> Collection[str]:
        """Those that are calculated."""

    @abstractmethod
    def rank(self, statement: str) -> float:
        """Orders the statements of one Operating Day."""

    @abstractmethod
    def regular_statements(self, charge_type: str) -> Sequence[str]:
        """Those that post for every day, in order."""

    def first_statement(self, charge_type: str) -> str:
        """The one to which later changes add."""
        return self.regular_statements(charge_type)[0]

    def skipped(self, previous: str, statement: str, charge_type: str) -> list[str]:
        """The regular statements that post between two others."""
        after, before = self.rank(previous), self.rank(statement)
        return [name for name in self.regular_statements(charge_type) if after < self.rank(name) < before]

    def carries(self, statement: str, charge_type: str) -> bool:
        """Whether a charge of that type belongs on that statement."""
        return True

    @abstractmethod
    def window(self, statement: str, day: int, holidays: Holidays, posted: int) -> DisputeWindow: ...

    @abstractmethod
    def posts(self, statement: str, day: int, holidays: Holidays) -> int:
        """By the calendar."""

    def resubmit_by(self, returned: int, holidays: Holidays) -> int | None:
        """The last day to resubmit a dispute that the operator returned, where it sets one."""
        return None

    def participants(self, case: Case) -> Mapping[str, str]:
        """Who is paid for each resource, where the case says."""
        rows = case.rows("resources")
        return dict(zip(rows["resource"], rows[self.participant_column], strict=True))

    @abstractmethod
    def hypotheses(
        self, settled: Outcome, settings: Settings, charge_types: Collection[str]
    ) -> Iterable[Hypothesis]: ...

    def charges(self, outcome: Outcome, charge_types: Collection[str]) -> list[Charge]:
        """The formulas of some charge types."""
        return [charge for charge in outcome.charges if charge.name in charge_types]

    @abstractmethod
    def supposing(
        self, case: Case, settings: Settings, scope: Scope, settled: Outcome, hypothesis: Hypothesis
    ) -> Outcome:
        """The outcome under a hypothesis's settings and bends. `settled` is the one without them."""

    def always_listed(self, outcome: Outcome) -> list[tuple[Named, Ints]]:
        """Rows of figures that are in `determinants` even where no amount rests on them."""
        return []

    def daily_amounts(self, outcome: Outcome, charge_types: Collection[str]) -> pd.DataFrame:
        """Rows of `charges`, for some of the `optional` ones."""
        return CHARGES.frame()

    def interval_money(self, outcome: Outcome, charge_types: Collection[str]) -> list[IntervalMoney]:
        """For the search for intervals that a statement left out."""
        return []

    @abstractmethod
    def intervals(self, outcome: Outcome, charge_type: str, hypothesis: Hypothesis) -> pd.DataFrame | None:
        """Behind one resource's amount on one day: start, end, class, mw, price, reason and shortfall.

        The shortfall is what the interval adds to the payment. With it come either cost and revenue, or the
        interval's share of the amount. `hypothesis` is the one that the outcome supposes.
        None where the amount is not made of intervals.
        """

    def offered_costs(self, outcome: Outcome, start: int) -> tuple[float, float] | None:
        """One resource's interval on its market offer and on its mitigated offer, where it has both."""
        return None

    def mitigation_words(self, outcome: Outcome, cause: Hypothesis, intervals: pd.DataFrame) -> list[str]:
        """Where the cause is mitigation: each part as offered and as mitigated, and why we do not apply it."""
        return []

    def start_words(self, outcome: Outcome, instant: int, is_at_issue: bool) -> list[str]:
        """For a letter, on the start whose cost falls at that time: what is assumed, and why it is owed if at issue."""
        return []

    def needed_rows(self, outcome: Outcome, day: int) -> Mapping[str, pd.DataFrame]:
        """Tables cut down further than to the resource's own rows, for a case that settles only that day."""
        return {}


def has_statements(market: Market) -> bool:
    return any(table.name == "statements" for table in market.inputs)


def operator_of(market: Market) -> Operator:
    if not has_statements(market):
        raise InputError(f"{market.title} cases hold no statements, so they have no variances or disputes")
    operator: Operator = import_module(f"workbench.disputes.{market.name}").OPERATOR
    return operator
