"""The class of each interval (deck rules 2, 3 and 5)."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints
from workbench.core.clock import HOUR, day_number
from workbench.core.formulas.figure import Constant, Figure, where
from workbench.core.formulas.frames import Input, Named
from workbench.core.lazy import lazy
from workbench.core.settling.hypotheses import THEIR_ERROR, Hypothesis
from workbench.markets.spp import rules
from workbench.markets.spp.facts import Facts
from workbench.markets.spp.measured import offer_of
from workbench.markets.spp.tables import CLASSES

SELF_COMMITTED, SCUC, MITIGATED, INELIGIBLE, NORMAL, UNKNOWN = range(len(CLASSES))
RULE_EFFECTIVE_DAY = day_number(date(2023, 10, 1))


@dataclass(frozen=True)
class Evaluated:
    facts: Facts
    multi_day: Named  # by run
    by_scuc: Named  # by interval
    on_day_1: Bools  # by interval: it may be evaluated

    @lazy
    def until(self) -> Ints:
        """By run."""
        runs = self.facts.runs
        return np.where(self.multi_day.holds, runs.day_1_end, np.minimum(runs.initial_end, runs.day_1_end))


@dataclass(frozen=True)
class MustRun:
    """By interval."""

    evaluated: Evaluated
    initial: Named  # by run: the initial offer's minimum run time
    own: Named
    flag: Named

    @lazy
    def _is_after(self) -> Bools:
        return ~self.evaluated.facts.intervals.is_self & ~self.evaluated.by_scuc.holds

    @lazy
    def holds(self) -> Bools:
        """It is after the evaluated hours, and must run."""
        return self._is_after & self.flag.holds

    @lazy
    def undecided(self) -> Bools:
        """An offer that could make it must-run is missing."""
        return self._is_after & self.flag.unknown

    @lazy
    def minimum(self) -> Floats:
        """In seconds: the larger of the two minimum run times."""
        return np.round(
            np.fmax(self.initial.values[self.evaluated.facts.intervals.run], self.own.values) * HOUR, 6
        )


def evaluated_hours(facts: Facts, min_run: Input, reading: str) -> Evaluated:
    """They end with Day 1 in a multi-day run, and in any other with the initial commitment (deck rule 2)."""
    runs, intervals = facts.runs, facts.intervals
    goes_on = (runs.end > runs.day_1_end) & (reading != "first-commitment")
    left = runs.frame.counted(
        "day_1_hours", (runs.day_1_end - runs.start) / HOUR, "h", label="hours to the end of Day 1"
    )
    crosses = where(goes_on, min_run > left if reading == "min-run-crosses" else 1, 0)
    multi_day = runs.frame.flag("multi_day", crosses, label="multi-day run", rule=rules.MULTI_DAY)
    on_day_1 = ~intervals.is_self & (intervals.start < runs.day_1_end[intervals.run])
    initially = intervals.start < runs.initial_end[intervals.run]
    evaluated = where(on_day_1, where(initially, 1, multi_day.at(intervals.run)), 0)
    by_scuc = intervals.frame.flag("evaluated", evaluated, label="SCUC-evaluated", rule=rules.EVALUATED_HOURS)
    return Evaluated(facts, multi_day, by_scuc, on_day_1)


def must_run(facts: Facts, evaluated: Evaluated, initial: Input, elapsed: Input) -> MustRun:
    """Until the larger of the initial offer's minimum run time and the interval's own is met (deck rules 3, 5)."""
    own = offer_of(facts).figure(
        "min_run_h", "min_run", "minimum run time", read=lambda: facts.own_min_run / HOUR
    )
    hours = elapsed / 60
    unmet = (hours < initial.at(facts.intervals.run)) | (hours < own)
    return MustRun(
        evaluated,
        initial,
        own,
        facts.intervals.frame.flag("must_run", unmet, label="must-run", rule=rules.MUST_RUN),
    )


def rule_applies(day: Ints, setting: str) -> Bools:
    return day >= RULE_EFFECTIVE_DAY if setting == "dated" else np.full(len(day), setting == "on")


@dataclass(frozen=True)
class Restricted:
    """By interval: what the multi-day rule does to it. Neither is known where its class is not."""

    mitigated: Named
    ineligible: Named


def restrict(facts: Facts, must: MustRun, test_fails: Figure, applies: Bools) -> Restricted:
    """A must-run interval after the evaluated hours is mitigated if the offer test passes, and else ineligible."""
    each, fails = facts.intervals.frame, test_fails.at(facts.intervals.run)
    after = where(must.evaluated.by_scuc, 0, where(applies, must.flag, 0))
    under_rule = each.flag(
        "under_the_rule", where(facts.intervals.is_self, 0, after), label="under the multi-day rule"
    )
    return Restricted(
        each.flag("mitigated", where(under_rule, ~fails, Constant(0)), rule=rules.OFFER_TEST),
        each.flag("ineligible", where(under_rule, fails, Constant(0)), rule=rules.OFFER_TEST),
    )


def class_codes(evaluated: Evaluated, restricted: Restricted) -> Ints:
    """The first line that fits decides."""
    lines = [
        (evaluated.facts.intervals.is_self, SELF_COMMITTED),
        (restricted.ineligible.unknown, UNKNOWN),
        (restricted.ineligible.holds, INELIGIBLE),
        (restricted.mitigated.holds, MITIGATED),
        (evaluated.by_scuc.holds, SCUC),
    ]
    return np.select([fits for fits, _ in lines], [code for _, code in lines], NORMAL)


HYPOTHESES = (
    Hypothesis(
        "min-run-not-extended",
        THEIR_ERROR,
        "only the initial offer's minimum run time is used",
        "Check that SPP accepted the offer that raised the minimum run time, then dispute it.",
        rules.MUST_RUN,
        label="The raised minimum run time was ignored",
        bends=(
            lambda facts, figures: {figures["min_run"]: figures["initial_min_run"].at(facts.intervals.run)},
        ),
        needs="min_run",
    ),
)
