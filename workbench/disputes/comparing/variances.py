"""The `variances` table: our amounts against the operator's statements, each difference with its cause."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.core.arrays import Bools
from workbench.core.cases.case import Case
from workbench.core.cases.market import Outcome, Scope, Settings
from workbench.core.money import usd
from workbench.core.problems import Problem, Severity
from workbench.core.progress import Progress, silent, within
from workbench.core.settling.batches import Settled, batches, scope_of
from workbench.core.settling.hypotheses import BILLED_TWICE
from workbench.core.settling.readings import DAY_KEY
from workbench.core.settling.statements import Holidays
from workbench.core.tables.columns import yes_no
from workbench.disputes.comparing import notices, tables
from workbench.disputes.comparing.reviews import Reviews, reviewed, reviews_of
from workbench.disputes.comparing.tables import INCOMPLETE, MATCH, UNEXPLAINED, VARIANCES
from workbench.disputes.diagnosis import wording
from workbench.disputes.diagnosis.evidence import Evidence, Finding
from workbench.disputes.diagnosis.search import find_causes
from workbench.disputes.statements.holidays import holidays_of
from workbench.disputes.statements.ledger import LINE_KEY, Ledger

_REMARKS = {
    tables.NOT_CALCULATED: ["The workbench does not calculate this charge type."],
    tables.ROUNDING: ["Rounding in each interval can explain this."],
}


@dataclass(frozen=True)
class Compared(Settled):
    evidence: dict[int, Evidence]  # by row, where a cause was sought


class Comparison:
    def __init__(
        self, case: Case, settings: Settings, holidays: Holidays | None = None, reviews: Reviews | None = None
    ) -> None:
        """`holidays` and `reviews` stand in for the case's own."""
        self.case, self.settings, self.ledger = case, settings, Ledger(case, settings)
        self.operator = self.ledger.operator
        self.holidays = holidays_of(case) if holidays is None else holidays
        self.reviews = reviews_of(case) if reviews is None else reviews
        self._days: dict[tuple[str, int], Compared] = {}

    def on_day(self, resource: str, day: int, seek: bool) -> Compared:
        """Without causes it is kept, since checking one dispute asks for its day several times."""
        parts = self.parts(scope_of(self.case, [resource], day, day), seek=seek)
        if not seek and (resource, day) not in self._days:
            self._days[resource, day] = next(parts)
        return next(parts) if seek else self._days[resource, day]

    def parts(self, scope: Scope, progress: Progress = silent, seek: bool = True) -> Iterator[Compared]:
        """The table in order, a batch of resources at a time. There is always at least one part.

        Without `seek` no cause is sought, and every variance is left unexplained.
        """
        ledger, days = self.ledger, self.ledger.covered["operating_day"].to_numpy()
        if not len(days := days[scope.holds(days)]):
            note = Problem(Severity.NOTE, "no statement covers these days, so there is nothing to compare")
            yield Compared(VARIANCES.frame(), [note], {})
            return
        scope = replace(scope, first_day=int(days.min()), last_day=int(days.max()))
        scopes, signs = batches(self.case, scope), np.zeros((2, 2))
        for done, batch in enumerate(scopes):
            stage = within(progress, done / len(scopes), (done + 1) / len(scopes))
            stage(0, "Comparing statements")
            outcome = ledger.settle(batch)
            rows = ledger.against(ledger.ours(outcome, batch), batch)
            rows = rows[rows["compared"]].reset_index(drop=True)
            part = self._compare(outcome, rows, batch, stage, seek)
            signs += notices.misreading_signs(rows)
            if batch is scopes[-1]:
                part.problems.extend(
                    [*notices.unknown_resources(ledger, scope), *notices.misreadings(ledger, signs)]
                )
            yield part
        progress(1.0, "Comparing statements")

    def rows(self, scope: Scope, progress: Progress = silent, seek: bool = True) -> pd.DataFrame:
        return pd.concat([part.rows for part in self.parts(scope, progress, seek)], ignore_index=True)

    def deadlines(self, rows: pd.DataFrame) -> list[int]:
        """The last day to dispute each row's statement."""
        closes = cache(
            lambda name, day, posted: self.operator.window(name, day, self.holidays, posted).closes
        )
        return list(map(closes, *(rows[name].tolist() for name in ("statement", "operating_day", "posted"))))

    def outcomes(self, rows: pd.DataFrame) -> NDArray[np.object_]:
        """For rows of `Ledger.against`, what can be said before any cause is sought."""
        size = np.abs((rows["theirs"] - rows["ours"]).to_numpy(float))
        tests = {
            tables.NOT_CALCULATED: ~rows["charge_type"].isin(self.ledger.calculated).to_numpy(),
            INCOMPLETE: np.isnan(size),
            MATCH: size == 0,
            tables.ROUNDING: size <= rows["allowance"].to_numpy(float),
            tables.WITHIN_TOLERANCE: size <= self.ledger.tolerated(rows),
        }
        return np.select(list(tests.values()), list(tests), UNEXPLAINED).astype(object)

    def _compare(
        self, outcome: Outcome, rows: pd.DataFrame, scope: Scope, progress: Progress, seek: bool
    ) -> Compared:
        ledger, cause = self.ledger, self.outcomes(rows)
        variance = (rows["theirs"] - rows["ours"]).to_numpy(float)
        sought = np.flatnonzero(cause == UNEXPLAINED).tolist() if seek else []
        evidence = dict(zip(sought, find_causes(ledger, rows.iloc[sought], progress), strict=True))
        remarks = [*notices.skipped_statements(ledger, rows), *self._remarks(outcome, rows)]
        problems, gaps = list[Problem](), dict[str, list[Problem]]()
        for problem in outcome.problems("charges" if ledger.compares_optional else "periods"):
            is_gap = problem.severity is Severity.INCOMPLETE
            (gaps.setdefault(problem.resource, []) if is_gap else problems).append(problem)
        for place, extra, warnings in notices.repeated_lines(ledger, rows, scope):
            miss = np.abs(variance[place] - np.append(extra, extra.sum())).min()
            if place in evidence and miss <= rows["allowance"].iat[place]:
                evidence[place].add(Finding(BILLED_TWICE, (), bool(miss == 0)))
            problems += warnings
            remarks.append((place, f"A line of {usd(extra[0] / 100)} is repeated, and may be billed twice."))
        summary = np.array([tables.OUTCOMES[name] for name in cause], dtype=object)
        kind, details = (np.full(len(rows), "", dtype=object) for _ in range(2))
        for row in rows[(cause != MATCH) | ~rows["settled"] | (rows["lines"] == 0)].itertuples():
            at, said = row.Index, list(_REMARKS.get(cause[row.Index], ()))
            if cause[at] == INCOMPLETE:
                names = ledger.groups.get(row.resource, [row.resource])
                missing = notices.why_incomplete(
                    ledger, row, [gap for name in names for gap in gaps.get(name, ())]
                )
                problems += missing
                said = [f"Not compared: {'; '.join(problem.message for problem in missing)}."]
            elif cause[at] != tables.NOT_CALCULATED:
                said = [*wording.absent_sides(row, ledger.incremental), *said]
            if own := evidence.get(at):
                said += wording.findings(own, row.theirs, self.case.market.clock)
            if own and own.causes:
                cause[at] = ";".join(found.hypothesis.cause for found in own.causes)
                summary[at] = wording.summary(own.causes)
                kind[at] = ";".join(dict.fromkeys(found.hypothesis.kind for found in own.causes))
            details[at] = " ".join(said)
        for place, remark in remarks:
            details[place] = f"{details[place]} {remark}".strip()
        columns = {name: rows[name].to_numpy() for name in (*LINE_KEY, "previous", "posted")}
        money = {
            name: rows[name].to_numpy(float) / 100 + 0.0 for name in ("ours", "theirs", "change", "allowance")
        }
        words = {"cause": cause, "kind": kind, "detail": details, "summary": summary}
        figures = {
            "variance": variance / 100,
            "dispute_by": self.deadlines(rows),
            "counted": yes_no(~self._is_itemized(rows)),
        }
        return Compared(
            reviewed(VARIANCES.frame(columns | money | words | figures), self.reviews), problems, evidence
        )

    def _is_itemized(self, rows: pd.DataFrame) -> Bools:
        """Participants' rows whose plants have lines of their own as well."""
        if not self.ledger.groups:
            return np.zeros(len(rows), dtype=bool)
        plants = self.ledger.lines.assign(resource=self.ledger.lines["resource"].map(self.ledger.owners))
        return np.asarray(
            pd.MultiIndex.from_frame(rows[LINE_KEY]).isin(pd.MultiIndex.from_frame(plants[LINE_KEY]))
        )

    def _remarks(self, outcome: Outcome, rows: pd.DataFrame) -> Iterator[tuple[int, str]]:
        if "estimate" in (periods := self.ledger.amounts(outcome, ())):
            days = periods.loc[periods["estimate"] == "yes", DAY_KEY].drop_duplicates()
            for place in rows[DAY_KEY].reset_index(names="place").merge(days)["place"]:
                yield place, "Ours is an estimate from public data."
        for row in rows[rows["resource"].isin(self.ledger.groups)].itertuples():
            yield row.Index, f"Ours is the sum over {', '.join(self.ledger.groups[row.resource])}."
