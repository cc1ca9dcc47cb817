"""The offer test: was the resource committed on an offer below its mitigated one? (deck rule 3)"""

from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints
from workbench.core.formulas.figure import Figure, tidied, total_of, where
from workbench.core.formulas.frames import Named
from workbench.core.formulas.rounding import to_the_cent
from workbench.core.lazy import lazy
from workbench.core.settling.hypotheses import THEIR_ERROR, Hypothesis
from workbench.markets.spp import rules
from workbench.markets.spp.costs import PARTS, Offered
from workbench.markets.spp.measured import Interval

PASSED, FAILED, LACKING = range(3)


@dataclass(frozen=True)
class Tested:
    """One offer over each run's evaluated intervals."""

    parts: tuple[Named, ...]  # start-up, no-load and energy, each to the cent
    total: Named
    running: Named  # by interval: no-load and energy, to the cent

    @property
    def cents(self) -> Floats:
        """As parts × runs."""
        return np.rint(np.array([part.values for part in self.parts]) * 100)


@dataclass(frozen=True)
class OfferTest:
    market: Tested
    mitigated: Tested
    fails: Named  # by run

    @lazy
    def outcome(self) -> Ints:
        return np.select([self.fails.unknown, self.fails.holds], [LACKING, FAILED], PASSED)

    @lazy
    def margins(self) -> Floats:
        """Cents by which the market offer is above the mitigated one, as parts × runs."""
        return self.market.cents - self.mitigated.cents

    @lazy
    def interval_margins(self) -> Floats:
        """The same by interval, for no-load and energy together."""
        return np.rint((self.market.running.values - self.mitigated.running.values) * 100)


def _tested(interval: Interval, kind: str, offer: Offered, evaluated: Figure, on_day_1: Bools) -> Tested:
    """RUC commits on the cost up to minimum, and the day-ahead market on the cost of what it clears."""
    intervals, each, by_run = interval.facts.intervals, interval.frame, interval.facts.runs.frame
    output, run = (
        where(intervals.is_ruc, interval.eco_min, interval.mw),
        np.where(on_day_1, intervals.run, -1),
    )
    hourly = {"no_load": offer.no_load_offer, "energy": offer.curve.area(output)}
    each_part = {
        name: each.figure(
            f"evaluated_{kind}_{name}",
            where(evaluated, cost / interval.per_hour),
            label=f"evaluated {kind} {PARTS[name]}",
        )
        for name, cost in hourly.items()
    }
    sums = {"startup": offer.start} | {
        name: by_run.total(f"total_{part.name}", part, run, label=f"total {part.label}")
        for name, part in each_part.items()
    }
    parts = tuple(
        by_run.figure(
            f"tested_{kind}_{name}",
            to_the_cent(total),
            label=f"tested {kind} {PARTS[name]}",
            rule=rules.TEST_PARTS,
        )
        for name, total in sums.items()
    )
    total = by_run.figure(
        f"tested_{kind}_offer", tidied(total_of(*parts), 2), label=f"{kind} offer", rule=rules.TEST_PARTS
    )
    running = to_the_cent(total_of(*each_part.values()), on_day_1)
    return Tested(
        parts, total, each.figure(f"evaluated_{kind}_cost", running, label=f"evaluated {kind} cost")
    )


def offer_test(
    interval: Interval, offers: tuple[Offered, Offered], evaluated: Figure, on_day_1: Bools, reading: str
) -> OfferTest:
    """It fails when the market offer's start-up, no-load and energy sum to less than the mitigated offer's."""
    by_run = interval.facts.runs.frame
    market, mitigated = (
        _tested(interval, kind, offer, evaluated, on_day_1)
        for kind, offer in zip(("market", "mitigated"), offers, strict=True)
    )
    pairs = list(zip(market.parts, mitigated.parts, strict=True))
    any_lower, any_higher = reduce(or_, (a < b for a, b in pairs)), reduce(or_, (a > b for a, b in pairs))
    if reading == "total":
        fails = market.total < mitigated.total
    elif reading == "any-interval":  # start-up takes no part
        lower = interval.frame.flag(
            "offered_below_mitigated", market.running < mitigated.running, label="offered below mitigated"
        )
        run = np.where(on_day_1, interval.facts.intervals.run, -1)
        fails = by_run.any_of("any_interval_below", lower, run, label="any interval is below").needing(
            *pairs[1], *pairs[2]
        )
    else:
        fails = (any_lower if reading == "any-part" else any_lower & ~any_higher).needing(
            market.total, mitigated.total
        )
    return OfferTest(
        market,
        mitigated,
        by_run.flag("offer_test_fails", fails, label="offer test fails", rule=rules.OFFER_TEST),
    )


HYPOTHESES = (
    Hypothesis(
        "offer-test-reversed",
        THEIR_ERROR,
        "the offer test comes out the other way",
        "Check that our market and mitigated offers for the evaluated hours are the ones SPP holds, then dispute it.",
        rules.OFFER_TEST,
        label="The offer test came out the other way",
        bends=(lambda _, figures: {figures["offer_test_fails"]: ~figures["offer_test_fails"]},),
        needs="offer_test_fails",
    ),
)
