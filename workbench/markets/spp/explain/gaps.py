"""Naming the missing inputs that leave an interval without its figures."""

import numpy as np

from workbench.core.arrays import Bools, Ints
from workbench.markets.spp.classes import INELIGIBLE, MITIGATED, UNKNOWN
from workbench.markets.spp.explain.gap import Gap
from workbench.markets.spp.oome.gaps import payment_gaps
from workbench.markets.spp.settlement import Settlement
from workbench.markets.spp.startup import UNDECIDED
from workbench.markets.spp.terms.gaps import deviation_gaps, reserve_gaps


class _Search:
    """Collects the gaps within one run."""

    def __init__(self, settlement: Settlement, run: int) -> None:
        self.settlement, self.facts, self.run = settlement, settlement.facts, run
        self.rows = np.arange(*np.searchsorted(self.facts.intervals.run, [run, run + 1]))
        self.found: list[Gap] = []

    def note(self, table: str, day_ahead: str, ruc: str, rows: Ints, missing: Bools) -> None:
        intervals = self.facts.intervals
        for what, is_ruc in ((day_ahead, False), (ruc, True)):
            if len(hit := rows[missing & (intervals.is_ruc[rows] == is_ruc)]):
                self.found.append(Gap(table, what, int(intervals.start[hit[0]]), len(hit)))

    def price(self, rows: Ints) -> None:
        location = self.facts.resources["location"].iloc[self.facts.runs.resource[self.run]]
        missing = np.isnan(self.facts.prices.lmp[rows])
        self.note("prices", f"DA price at {location}", f"RT price at {location}", rows, missing)

    def mw(self, rows: Ints) -> None:
        missing, is_ruc = np.isnan(self.facts.output.mw[rows]), self.facts.intervals.is_ruc[rows]
        self.note("awards", "cleared MW", "", rows, missing & ~is_ruc)
        self.note("meter", "", "metered or state estimator MW", rows, missing & is_ruc)

    def offer(self, kind: str, rows: Ints, dispatched_too: bool = False) -> None:
        offer = self.facts.market_offer if kind == "market" else self.facts.mitigated_offer
        absent = offer.committed[rows] < 0
        self.note("offers", f"DA {kind} offer as committed", f"RT {kind} offer as committed", rows, absent)
        if dispatched_too:
            above = self.facts.intervals.is_ruc[rows] & (
                self.facts.output.mw[rows] > self.facts.eco_min[rows]
            )
            self.note(
                "offers",
                "",
                f"RT {kind} offer as dispatched",
                rows,
                above & ~absent & (offer.dispatched[rows] < 0),
            )

    def start(self) -> None:
        facts = self.facts
        self.offer("market", facts.runs.initial_interval[[self.run]])
        if facts.starts.eligibility[self.run] == UNDECIDED:
            self.mw(self.rows[facts.intervals.commitment[self.rows] == facts.runs.initial[self.run]])

    def test(self) -> None:
        tested = self.rows[self.settlement.evaluated.certain[self.rows]]
        self.offer("market", tested)
        self.offer("mitigated", tested)
        self.mw(tested[~self.facts.intervals.is_ruc[tested]])
        if self.settlement.settings["offer_test"] != "any-interval":
            self.start()

    def further(self, costed: Ints, earning: Ints) -> None:
        settlement, facts = self.settlement, self.facts
        if settlement.reserves:
            self.found += reserve_gaps(facts, settlement.reserves, costed, earning)
        if settlement.disallowance:
            self.found += deviation_gaps(facts, settlement.disallowance, settlement.market, costed)
        if settlement.oome and settlement.further:
            rows = earning[np.isnan(settlement.further.oome_revenue[earning])]
            places = settlement.oome.place_of(facts.intervals.resource[rows], facts.intervals.start[rows])
            self.found += payment_gaps(facts, settlement.oome, places)

    def distinct(self) -> list[Gap]:
        first: dict[tuple[str, int], Gap] = {}
        for gap in self.found:
            first.setdefault((gap.what, gap.start), gap)
        return list(first.values())


def gaps_in_test(settlement: Settlement, run: int) -> list[Gap]:
    search = _Search(settlement, run)
    search.test()
    return search.distinct()


def gaps_in(settlement: Settlement, rows: Ints) -> list[Gap]:
    """What some intervals of one run lack."""
    rows = rows[np.isnan(settlement.counted.revenue[rows])]
    if not len(rows):
        return []
    search = _Search(settlement, int(settlement.facts.intervals.run[rows[0]]))
    classes, settings = settlement.classes[rows], settlement.settings
    costed = rows[classes != INELIGIBLE]
    earning = rows if settings["ineligible_revenue"] == "counted" else costed
    search.price(earning)
    search.mw(earning)
    search.offer("market", costed, dispatched_too=True)
    search.offer("mitigated", rows[classes == MITIGATED], dispatched_too=True)
    search.further(costed, earning)
    if np.isnan(
        settlement.market.start.share[rows if settings["carried_startup"] == "whole" else costed]
    ).any():
        search.start()
    if len(unknown := rows[classes == UNKNOWN]):
        search.offer("market", settlement.facts.runs.initial_interval[[search.run]])
        if settlement.must_run.holds[unknown].any():
            search.test()
    return search.distinct()
