"""The offer test: was the resource committed on an offer below its mitigated one? (deck rule 3)"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints, all_in_stretches, changes, sum_stretches
from workbench.core.lazy import lazy
from workbench.core.money import sure_cents
from workbench.core.precise import Decimals, written
from workbench.markets.spp.facts import Costed, Facts

PASSED, FAILED, LACKING = range(3)
PARTS = ("Start-up", "No-load", "Energy")


class _Parts:
    """One offer's start-up, no-load and energy over each run's tested intervals."""

    def __init__(self, facts: Facts, offer: Costed, tested: Bools) -> None:
        self._facts, self._offer, self._tested = facts, offer, tested
        firsts, self._totals = facts.runs.first_interval, {}
        for part in ("tested_no_load", "tested_energy"):
            dollars = np.where(tested, getattr(offer.running, part), 0.0)
            self._totals[part] = sum_stretches(dollars, firsts), sum_stretches(np.abs(dollars), firsts)

    def _tested_in(self, runs: Ints) -> tuple[Ints, Ints]:
        """Those intervals, and the run of each."""
        run = self._facts.intervals.run
        rows = np.flatnonzero(self._tested & np.isin(run, runs))
        return rows, run[rows]

    def _rework(self, part: str, runs: Ints) -> Decimals:
        rows, run = self._tested_in(runs)
        running = self._facts.rework_running(self._offer.offer, rows)
        return sum_stretches(getattr(running, part), np.flatnonzero(changes(run)))

    def _are_round(self, runs: Ints) -> Bools:
        rows, run = self._tested_in(runs)
        return all_in_stretches(self._facts.running_is_round(self._offer.offer, rows), run)

    def cents(self, sure: Bools | bool) -> Floats:
        """As parts × runs. Only in the runs that must be `sure` is a doubtful half cent reworked."""
        price = self._offer.start.price
        parts = [sure_cents(price, price, lambda runs: written(price[runs]), among=sure)]
        for part, total in self._totals.items():
            parts.append(sure_cents(*total, partial(self._rework, part), self._are_round, sure))
        return np.array(parts)


@dataclass(frozen=True)
class OfferTest:
    """Made once for each run. Money is in whole cents, as parts × runs."""

    parts: tuple[_Parts, _Parts]
    interval_margin: Floats  # by interval: market less mitigated no-load and energy; NaN unless it is tested
    outcome: Ints

    @lazy
    def market(self) -> Floats:
        return self.parts[0].cents(sure=True)

    @lazy
    def mitigated(self) -> Floats:
        return self.parts[1].cents(sure=True)

    @property
    def margin(self) -> Floats:
        """Cents by which the market offer's total is above the mitigated one's."""
        return np.asarray((self.market - self.mitigated).sum(axis=0))


def offer_test(facts: Facts, tested: Bools, undecided: Bools, reading: str) -> OfferTest:
    """`tested` marks the SCUC-evaluated intervals, and `undecided` those that may be."""
    firsts = facts.runs.first_interval
    parts = _Parts(facts, facts.market, tested), _Parts(facts, facts.mitigated, tested)
    market, mitigated = _deciding_cents(parts, reading)
    lower, higher, unknown = market < mitigated, market > mitigated, np.isnan(market - mitigated)
    margin = np.full(len(tested), np.nan)
    if reading == "total":
        fails = market.sum(axis=0) < mitigated.sum(axis=0)
    elif reading == "any-part":
        fails = lower.any(axis=0)
    elif reading == "every-part":
        fails = lower.any(axis=0) & ~higher.any(axis=0)
    else:  # any-interval, in which start-up takes no part
        rows = np.flatnonzero(tested)
        margin[rows] = _interval_cents(facts, facts.market, rows) - _interval_cents(
            facts, facts.mitigated, rows
        )
        fails, unknown = np.logical_or.reduceat(margin < 0, firsts), unknown[1:]
    lacking = unknown.any(axis=0) | np.logical_or.reduceat(undecided, firsts)
    return OfferTest(parts, margin, np.select([lacking, fails], [LACKING, FAILED], PASSED))


def _deciding_cents(parts: tuple[_Parts, _Parts], reading: str) -> list[Floats]:
    """Half cents are common, so they are reworked here only where a cent in each part could turn the test."""
    market, mitigated = rough = [each.cents(sure=False) for each in parts]
    gap = market - mitigated
    close = (
        np.abs(gap.sum(axis=0)) <= 2 * len(PARTS) if reading == "total" else (np.abs(gap) <= 2).any(axis=0)
    )
    return [each.cents(sure=np.asarray(close)) for each in parts] if close.any() else rough


def _interval_cents(facts: Facts, offer: Costed, rows: Ints) -> Floats:
    """No-load and energy together, in each of some intervals."""

    def rework(some: Ints) -> Decimals:
        again = facts.rework_running(offer.offer, rows[some])
        return again.tested_no_load + again.tested_energy

    def are_round(some: Ints) -> Bools:
        return facts.running_is_round(offer.offer, rows[some])

    no_load, energy = offer.running.tested_no_load[rows], offer.running.tested_energy[rows]
    return sure_cents(no_load + energy, no_load + np.abs(energy), rework, are_round)
