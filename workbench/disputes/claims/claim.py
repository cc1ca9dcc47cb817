"""One variance looked at closely: both outcomes, where they differ, and what can be claimed for it."""

import math
from dataclasses import dataclass, field, replace

import pandas as pd

from workbench.core.cases.case import Case
from workbench.core.cases.market import Outcome, Scope, Settings
from workbench.core.clock import day_date, day_label
from workbench.core.formulas.explanation import Rule, Step
from workbench.core.lazy import lazy
from workbench.core.money import usd
from workbench.core.problems import InputError, Severity
from workbench.core.settling.hypotheses import AS_SETTLED
from workbench.core.settling.statements import DisputeWindow
from workbench.disputes.claims.side_by_side import by_hour, differing_spans, side_by_side
from workbench.disputes.claims.threshold import disputable, threshold_cautions
from workbench.disputes.comparing.reviews import Review
from workbench.disputes.comparing.tables import ROUNDING, Variance
from workbench.disputes.comparing.variances import Comparison
from workbench.disputes.diagnosis.determinants import DeterminantCheck
from workbench.disputes.diagnosis.evidence import Evidence, Finding, Span
from workbench.disputes.diagnosis.search import Resettler
from workbench.disputes.diagnosis.what_ifs import what_if_hypothesis
from workbench.disputes.diagnosis.wording import foremost, summary
from workbench.disputes.operator import Operator


@dataclass(frozen=True)
class Grounds:
    """Why an amount is disputed although no statement has to differ from ours, as after a failed start."""

    reason: str
    start: int
    end: int
    amount: float | None = None  # the dollars asked for, where they are known


@dataclass(frozen=True)
class Addition:
    """What a later statement adds to a shortfall that is already disputed."""

    dispute: str
    statement: str  # the one disputed there
    amount: float


@dataclass(frozen=True)
class Claim:
    comparison: Comparison
    variance: Variance
    evidence: Evidence = field(default_factory=Evidence)
    grounds: Grounds | None = None
    addition: Addition | None = None
    later: Variance | None = None  # the same amount on the day's latest statement, if this is not it

    @property
    def case(self) -> Case:
        return self.comparison.case

    @property
    def settings(self) -> Settings:
        return self.comparison.settings

    @property
    def operator(self) -> Operator:
        return self.comparison.operator

    @property
    def scope(self) -> Scope:
        """What is settled for it: its resource, or its participant's."""
        day = self.variance.operating_day
        return self.comparison.ledger.behind(Scope((self.variance.resource,), day, day))

    @property
    def is_sum(self) -> bool:
        return self.variance.resource in self.comparison.ledger.groups

    @property
    def participant(self) -> str:
        name = self.variance.resource
        return name if self.is_sum else self.comparison.ledger.owners.get(name, "")

    @property
    def review(self) -> Review | None:
        review = self.comparison.reviews.get(self.variance.key[:3])
        return review if review and review.holds_for(self.variance) else None

    @lazy
    def causes(self) -> list[Finding]:
        """Those that stand: the analyst's what-if, or what the search found unless the analyst says otherwise."""
        review = self.review
        if review and review.what_if:
            hypothesis = what_if_hypothesis(
                self.case, self.settings, review.what_if, review.version, review.changes
            )
            return [Finding(hypothesis, (), review.is_exact)] if hypothesis else []
        if review and review.cause:
            return [each for each in self.evidence.causes if summary([each]) == review.cause]
        return foremost(self.evidence.causes)

    @property
    def finding(self) -> Finding | None:
        """The cause that stands for the statement, where any reproduces it."""
        return next(iter(self.causes), None)

    @property
    def left_out(self) -> Span | None:
        """The time that the statement lacks, where that is the cause. `theirs` still holds it."""
        return self.finding.spans[0] if self.finding and self.finding.hypothesis.drops_interval else None

    @lazy
    def _resettler(self) -> Resettler:
        return Resettler(self.comparison.ledger, self.scope)

    @property
    def ours(self) -> Outcome:
        return self._resettler.outcome()

    @lazy
    def theirs(self) -> Outcome | None:
        found = self.finding
        return (found.outcome or self._resettler.outcome(found.hypothesis)) if found else None

    @lazy
    def check(self) -> DeterminantCheck:
        return DeterminantCheck(self.comparison.ledger, self.ours, self.scope.resources)

    @lazy
    def determinants(self) -> pd.DataFrame:
        """The pairs of their determinants and ours that the amount rests on."""
        return self.check.behind(*self.variance.key)

    @lazy
    def periods(self) -> pd.DataFrame:
        resource, _, charge_type, _ = self.variance.key
        rows = self.comparison.ledger.amounts(self.ours, [charge_type])
        return rows[(rows["charge_type"] == charge_type) & (rows["resource"] == resource)]

    @lazy
    def assumptions(self) -> list[str]:
        """What settling the day had to warn of, such as a start type that nothing shows."""
        problems = self.ours.problems("periods")
        return [problem.message for problem in problems if problem.severity is not Severity.INCOMPLETE]

    @lazy
    def steps(self) -> list[Step]:
        """The explanation of each of our periods."""
        return [
            replace(step, label=f"{step.label}, {name}") if self.is_sum else step
            for name in self.scope.resources
            for step in self.ours.explain(
                name, self.variance.operating_day, self.variance.charge_type in self.operator.optional
            )
            if self.variance.charge_type in step.label
        ]

    def rules_of(self, finding: Finding) -> list[Rule]:
        """Those that move the money under one cause."""
        hypothesis, rows = finding.hypothesis, self.intervals
        if hypothesis.class_rules and rows is not None:
            classes = {*rows[rows["differs"]].filter(like="class").to_numpy().ravel()}
            if found := [rule for name, rule in hypothesis.class_rules.items() if name in classes]:
                return found
        return [hypothesis.rule] if hypothesis.rule else []

    @lazy
    def at_issue(self) -> list[Rule]:
        return list(dict.fromkeys(rule for found in self.causes for rule in self.rules_of(found)))

    @lazy
    def rules(self) -> list[Rule]:
        """Those at issue, then every other that our amount rests on."""
        applied = (part.rule for step in self.steps for _, part in step.walk())
        return [rule for rule in dict.fromkeys([*self.at_issue, *applied]) if rule]

    @lazy
    def intervals(self) -> pd.DataFrame | None:
        """As `Operator.intervals`, with `their_` columns where a cause is known, and whether each `differs`."""
        charge = self.variance.charge_type
        if self.is_sum or (ours := self.operator.intervals(self.ours, charge, AS_SETTLED)) is None:
            return None
        if not (self.theirs and self.finding):
            return side_by_side(ours, None)
        theirs = self.operator.intervals(self.theirs, charge, self.finding.hypothesis)
        return side_by_side(ours, theirs, self.left_out)

    @lazy
    def hours(self) -> pd.DataFrame | None:
        return None if self.intervals is None else by_hour(self.intervals)

    @lazy
    def differing(self) -> list[Span]:
        return [] if self.intervals is None else differing_spans(self.intervals)

    @property
    def span(self) -> Span:
        """What is disputed: as narrowly as is known."""
        if self.grounds:
            return self.grounds.start, self.grounds.end
        if self.differing:
            return self.differing[0][0], self.differing[-1][1]
        if len(self.periods):
            return int(self.periods["start"].min()), int(self.periods["end"].max())
        clock, day = self.case.market.clock, self.variance.operating_day
        return clock.day_start(day), clock.day_end(day)

    @property
    def window(self) -> DisputeWindow:
        variance = self.variance
        return self.operator.window(
            variance.statement, variance.operating_day, self.comparison.holidays, variance.posted
        )

    @property
    def amount(self) -> float:
        """Positive where the participant is owed it; NaN where it is not known."""
        if self.grounds:
            return math.nan if self.grounds.amount is None else self.grounds.amount
        return self.addition.amount if self.addition else disputable(self.variance, self.window)

    def cautions(self, today: int) -> list[str]:
        """What would get the dispute turned away, or is worth knowing before it is filed."""
        said = [*window_cautions(self.window, today), *self.amount_cautions]
        if self.later and self.later.agrees and not self.variance.agrees:
            return [*said, f"The later {self.later.statement} statement has already put this right."]
        return [*said, *self.dropped_cautions]

    @property
    def dropped_cautions(self) -> list[str]:
        """An amount that neither side has any longer gets no later row, so its last one would pass for current."""
        if (variance := self.variance).ours != 0 or len(self.periods):
            return []
        last = self.comparison.ledger.dropped_by(
            variance.resource, variance.operating_day, variance.charge_type
        )
        if not last or self.operator.rank(last) <= self.operator.rank(variance.statement):
            return []
        return [f"The later {last} statement covers this day and has no line for it, which matches ours."]

    @lazy
    def amount_cautions(self) -> list[str]:
        variance = self.variance
        said = self._change_cautions() if self.window.change_only and not self.grounds else []
        said += threshold_cautions(
            self.comparison, variance.resource, variance.operating_day, variance.statement, self.window
        )
        if variance.cause == ROUNDING and not self.grounds:
            said.append("Rounding can explain the whole difference.")
        elif variance.variance < 0:
            said.append("The statement is in our favor: correcting it would cost us the difference.")
        if "estimate" in self.periods and (self.periods["estimate"] == "yes").any():
            said.append("Our amount is an estimate from public data, and not from the plant's own.")
        return said

    def _change_cautions(self) -> list[str]:
        variance = self.variance
        covers = f"A dispute of {variance.statement} covers only the change since the previous statement"
        if math.isnan(variance.change):
            return [f"{covers}, which is not in this case."]
        part = f": {usd(abs(self.amount))} of the {usd(abs(variance.variance))}" * (
            self.amount != variance.variance
        )
        if skipped := self.operator.skipped(variance.previous, variance.statement, variance.charge_type):
            return [
                f"{covers}{part}. This case has no {skipped[-1]} for the day, so the change is measured from "
                f"{variance.previous}."
            ]
        return [f"{covers}{part}."] if part else []


def window_cautions(window: DisputeWindow, today: int) -> list[str]:
    if today > window.closes:
        return [f"The dispute window closed on {day_label(window.closes, year=True)}."]
    if today < window.opens:
        return [f"The dispute window does not open until {day_label(window.opens, year=True)}."]
    return []


def claims_on(comparison: Comparison, resource: str, day: int, seek: bool = True) -> list[Claim]:
    """One for each row of the day's variances, in their order."""
    part = comparison.on_day(resource, day, seek)
    rows = [Variance.of(row) for row in part.rows.itertuples()]
    last = {row.charge_type: row for row in rows}
    return [
        Claim(
            comparison,
            row,
            part.evidence.get(at, Evidence()),
            later=None if (later := last[row.charge_type]) is row else later,
        )
        for at, row in enumerate(rows)
    ]


def claim_for(
    comparison: Comparison, resource: str, day: int, charge_type: str = "", statement: str = ""
) -> Claim:
    """Without `statement`, the latest; without `charge_type`, the one that differs, a make-whole before energy."""
    claims = claims_on(comparison, resource, day)
    chosen = {
        claim.variance.charge_type: claim
        for claim in claims
        if (not charge_type or comparison.operator.charge_named(charge_type) == claim.variance.charge_type)
        and statement.upper() in ("", claim.variance.statement.upper())
    }
    where = " ".join(filter(None, (resource, day_date(day).isoformat(), charge_type, statement)))
    if not chosen:
        listed = ", ".join(f"{claim.variance.charge_type} {claim.variance.statement}" for claim in claims)
        raise InputError(
            f"found no statement to compare for {where}" + (f"; that day has {listed}" * bool(listed))
        )
    once_differed = {
        each.variance.charge_type for each in claims if abs(each.variance.variance) > each.variance.allowance
    }

    def urgency(claim: Claim) -> tuple[bool, ...]:
        row = claim.variance
        size, is_main = abs(row.variance), row.charge_type not in claim.operator.optional
        return size > row.allowance, row.charge_type in once_differed, size > 0, is_main

    first, *others = sorted(chosen.values(), key=urgency, reverse=True)
    if tied := [
        each.variance.charge_type for each in others if urgency(each) == urgency(first) and urgency(first)[2]
    ]:
        raise InputError(
            f"{where} differs in {' and '.join([first.variance.charge_type, *tied])}; name the charge type"
        )
    return first


def claim_on_grounds(
    comparison: Comparison, resource: str, day: int, charge_type: str, grounds: Grounds, statement: str = ""
) -> Claim:
    """Against the latest statement in the case, or the first that will post if there is none."""
    for claim in reversed(claims_on(comparison, resource, day, seek=False)):
        if claim.variance.charge_type == charge_type and statement in ("", claim.variance.statement):
            return Claim(comparison, claim.variance, grounds=grounds)
    rows = comparison.ledger.amounts(comparison.ledger.settle(Scope((resource,), day, day)))
    amounts = rows["amount"][(rows["charge_type"] == charge_type) & (rows["resource"] == resource)]
    statement = statement or comparison.operator.first_statement(charge_type)
    ours = round(float(amounts.sum(skipna=False)), 2)
    return Claim(comparison, Variance(resource, day, charge_type, statement, ours), grounds=grounds)
