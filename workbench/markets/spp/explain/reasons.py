"""Why an interval has its class, in plain words. The calculation keeps codes; they are worded on demand."""

import numpy as np
from numpy.typing import NDArray

from workbench.core.arrays import Ints, changes
from workbench.core.clock import CENTRAL, HOUR
from workbench.core.money import number, usd_short
from workbench.markets.spp import classes
from workbench.markets.spp.explain.gap import in_words
from workbench.markets.spp.explain.gaps import gaps_in, gaps_in_test
from workbench.markets.spp.offer_test import FAILED, LACKING, PARTS
from workbench.markets.spp.settlement import Settlement
from workbench.markets.spp.terms.disallowance import CAUSES, causes_in


def _hours(seconds: float) -> str:
    return number(seconds / HOUR, 2)


def _a_minimum(seconds: float) -> str:
    hours = _hours(seconds)
    vowel_sound = hours.startswith("8") or hours.split(".")[0] in ("11", "18")
    return f"{'an' if vowel_sound else 'a'} {hours}-hour minimum run"


def _against(cents: float) -> str:
    return (
        "exactly at" if cents == 0 else f"{usd_short(abs(cents) / 100)} {'above' if cents > 0 else 'below'}"
    )


class Reasons:
    def __init__(self, settlement: Settlement) -> None:
        self._settlement, self._facts = settlement, settlement.facts
        self._verdicts: dict[int, str] = {}

    def of_rows(self, rows: Ints) -> NDArray[np.object_]:
        """Worded once for each stretch of intervals that would read the same."""
        settlement, intervals = self._settlement, self._facts.intervals
        same = (
            intervals.run,
            intervals.elapsed // HOUR,
            settlement.classes,
            self._facts.market_offer.committed,
        )
        begins = changes(
            *(column[rows] for column in (*same, settlement.must_run.holds, settlement.rule_applies))
        )
        if settlement.disallowance:
            begins |= changes(self._disallowed_for(rows))
        lacking = settlement.counted.lacking[rows]
        begins |= lacking | np.roll(lacking, 1)
        return np.array([self.of(row) for row in rows[begins].tolist()], dtype=object)[np.cumsum(begins) - 1]

    def of(self, row: int) -> str:
        reason = self._of_class(row)
        if self._settlement.classes[row] != classes.UNKNOWN and np.isnan(
            self._settlement.counted.revenue[row]
        ):
            return f"{reason}; incomplete: {in_words(gaps_in(self._settlement, np.array([row])))}"
        is_classed = self._settlement.classes[row] != classes.UNKNOWN
        if (
            is_classed
            and self._settlement.disallowance
            and (bits := int(self._disallowed_for(np.array([row]))[0]))
        ):
            causes = " and ".join(CAUSES[name] for name in causes_in(bits))
            return f"{reason}; energy cost above the economic output is disallowed for {causes}"
        return reason

    def _disallowed_for(self, rows: Ints) -> Ints:
        """The causes, where they take anything off a cost that counts."""
        causes, removed = self._settlement.disallowance, self._settlement.market.running.disallowed
        assert causes is not None and removed is not None
        counts = (removed[rows] > 0) & (self._settlement.classes[rows] != classes.INELIGIBLE)
        return np.where(counts, causes.cause[rows], 0)

    def _of_class(self, row: int) -> str:
        settlement, intervals = self._settlement, self._facts.intervals
        code, run = settlement.classes[row], int(intervals.run[row])
        hour = f"hour {int(intervals.elapsed[row]) // HOUR + 1}"
        if code == classes.SELF_COMMITTED:
            return f"{hour} of the run is self-committed, so neither cost nor revenue counts"
        if code == classes.SCUC:
            if settlement.evaluated.multi_day[run]:
                return f"{hour} of a multi-day run; SCUC evaluated the run up to the end of Day 1"
            return f"{hour} of the run; SCUC evaluated it up to {self._evaluated_until(run)}"
        minimum, initial = settlement.must_run.minimum[row], self._facts.initial_min_run[run]
        if settlement.must_run.holds[row]:
            raised = f", raised from {_hours(initial)} hours after commitment" if minimum > initial else ""
            return f"{hour} of {_a_minimum(minimum)}{raised}; {self._must_run_outcome(row, run)}"
        if code == classes.UNKNOWN:
            return f"{hour} of the run cannot be classed: {in_words(gaps_in(settlement, np.array([row])))}"
        if settlement.must_run.undecided[row]:
            return f"{hour} of the run; {self._must_run_outcome(row, run)}"
        return f"{hour} of the run; its {_hours(minimum)}-hour minimum run time is met"

    def _evaluated_until(self, run: int) -> str:
        until = int(self._settlement.evaluated.until[run])
        if until == self._facts.runs.day_1_end[run]:
            return "the end of Day 1"
        return f"{CENTRAL.time_label(until)}, the end of the initial commitment"

    def _must_run_outcome(self, row: int, run: int) -> str:
        if self._settlement.rule_applies[row]:
            return self.verdict(run)
        if self._settlement.settings["multi_day_rule"] == "off":
            return "the multi-day rule is switched off"
        return "the multi-day rule did not apply before 2023-10-01"

    def verdict(self, run: int) -> str:
        """How the run's offer test came out, with its numbers."""
        if run not in self._verdicts:
            self._verdicts[run] = self._verdict(run)
        return self._verdicts[run]

    def _verdict(self, run: int) -> str:
        settlement, test = self._settlement, self._settlement.test
        if test.outcome[run] == LACKING:
            return f"the offer test cannot be made: {in_words(gaps_in_test(settlement, run))}"
        subject = "Day 1" if settlement.evaluated.multi_day[run] else "the initial commitment"
        margins = test.market[:, run] - test.mitigated[:, run]
        reading = settlement.settings["offer_test"]
        if reading == "total":
            return f"{subject} was offered {_against(margins.sum())} its mitigated offer"
        if reading != "any-interval":
            parts = ", ".join(
                f"{part.lower()} {_against(cents)}" for part, cents in zip(PARTS, margins, strict=True)
            )
            return f"{subject} was offered with {parts} its mitigated offer"
        if test.outcome[run] != FAILED:
            return f"{subject} was offered at or above its mitigated offer in every interval"
        first, stop = np.searchsorted(self._facts.intervals.run, [run, run + 1])
        worst = first + np.nanargmin(test.interval_margin[first:stop])
        at = CENTRAL.label(self._facts.intervals.start[worst])
        return f"{subject} was offered {_against(test.interval_margin[worst])} its mitigated offer at {at}"
