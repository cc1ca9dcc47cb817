"""The workbook's intervals: class, cost on both offers, lesser-of and revenue, as formulas over the inputs."""

from collections.abc import Iterator

import numpy as np

from workbench.core.clock import CENTRAL, DAY
from workbench.disputes.formulas import (
    MISSING,
    Formula,
    both,
    first_number,
    least,
    most,
    product,
    rounded,
    total,
    when,
)
from workbench.disputes.live_sheet import NUMBER, Amount, LiveBook, Row
from workbench.disputes.spp.offer_sheets import Offer, Offers
from workbench.disputes.spp.run_sheets import KINDS, Run, RunSheets, minimum_run_seconds
from workbench.disputes.spp.term_sheets import Measured, TermSheets
from workbench.markets.spp.settlement import Settlement

_PARTS = ("start-up", "no-load", "energy")


class IntervalSheet:
    """For some periods of one market."""

    def __init__(self, book: LiveBook, settlement: Settlement, periods: list[int]) -> None:
        self._settlement, self._facts, self._settings = settlement, settlement.facts, settlement.settings
        self._spans = [
            range(settlement.periods.first[period], settlement.periods.stop[period]) for period in periods
        ]
        self._is_ruc = bool(self._facts.intervals.is_ruc[self._spans[0][0]])
        self._meter = self._facts.case.series("meter").of(
            self._facts.scope.resources, self._facts.intervals.start
        )
        self._sheet = book.sheet("Intervals", "Each interval's cost and revenue. Blue cells are inputs.")
        self._run_sheets = RunSheets(book, settlement)
        self.offers = Offers(book, self._facts)
        self.terms = TermSheets(book, settlement, self.offers)
        book.note(
            "Which offer applies to an interval, whether SCUC evaluated it, and the start's warmth follow from "
            "times that are not in this workbook. To try another class, type over the Class cell."
        )

    def amounts(self) -> Iterator[Amount]:
        intervals = self._facts.intervals
        rows = {at: self._sheet.row() for span in self._spans for at in span}
        runs = {
            run: f"Run {place}" for place, run in enumerate(np.unique(intervals.run[list(rows)]).tolist(), 1)
        }
        measured = {at: self._inputs(row, at, runs[intervals.run[at]]) for at, row in rows.items()}
        shown_mw = {at: inputs.mw for at, inputs in measured.items()}
        written = {
            run: self._run_sheets.write(run, label, self.offers, shown_mw) for run, label in runs.items()
        }
        for span in self._spans:
            counted = [self._counted(rows[at], at, written[intervals.run[at]], measured[at]) for at in span]
            cost, revenue = (total(cells) for cells in zip(*counted, strict=True))
            label = CENTRAL.span_label(intervals.start[span[0]], intervals.end[span[-1]])
            yield Amount(label, cost, revenue)

    def _inputs(self, row: Row, at: int, run: str) -> Measured:
        facts, start = self._facts, self._facts.intervals.start[at]
        row.label("Start", CENTRAL.iso(start))
        row.label("HE", CENTRAL.hour_ending(start))
        row.label("Run", run)
        if self._is_ruc:
            given = first_number(
                row.given("Meter (MW)", self._meter["mw"][at]),
                row.given("State estimator (MW)", self._meter["state_estimator_mw"][at]),
            )
        else:
            given = row.given("Cleared (MW)", facts.output.mw[at])
        mw = row.worked("MW", most(0, given), NUMBER)
        return Measured(mw, row.given("Price ($/MWh)", facts.prices.lmp[at]))

    def _class(self, row: Row, at: int, run: Run, elapsed: Formula, own: Offer) -> Formula:
        evaluated = row.flag("SCUC evaluated", self._settlement.evaluated.certain[at])
        applies = row.flag("Multi-day rule applies", self._settlement.rule_applies[at])
        known = [seconds for seconds in (run.min_run, minimum_run_seconds(own)) if not seconds.is_missing]
        must_run = both(applies, elapsed < most(*known)) if known else when(applies, MISSING, 0)
        later = when(must_run, when(run.passes, "mitigated", "ineligible"), "normal")
        return row.worked("Class", when(evaluated, "scuc", later), NUMBER, bold=True)

    def _offered(
        self, row: Row, at: int, run: Run, elapsed: Formula, inputs: Measured
    ) -> list[list[Formula]]:
        """Start-up share, no-load and energy, on the market and on the mitigated offer."""
        facts, mw = self._facts, inputs.mw
        length = facts.intervals.end[at] - facts.intervals.start[at]
        share = most(0, least(run.spread - elapsed, length)) / run.spread
        share = row.worked(
            "Share of the start", 0 if share.is_missing and elapsed.value >= DAY else share, "0.0000"
        )
        costed = (self._settlement.market, self._settlement.mitigated)
        eco_min = most(0, self.offers[facts.market_offer.committed[at]]["eco_min"])
        if self._is_ruc:
            eco_min = row.worked("Minimum as committed (MW)", eco_min, NUMBER)
            to_minimum = row.worked("MW up to it", least(mw, eco_min), NUMBER)
        both_offers = []
        for kind, start, side in zip(KINDS, run.starts, costed, strict=True):
            committed, dispatched = (
                self.offers[side.offer.committed[at]],
                self.offers[side.offer.dispatched[at]],
            )
            row.label(
                f"{kind} offer", ", ".join(dict.fromkeys(filter(None, (committed.name, dispatched.name))))
            )
            startup = row.worked(f"{kind} start-up", product(start, share))
            if self._is_ruc:
                no_load = row.worked(f"{kind} no-load", when(mw > 0, committed["no_load"] / 12, 0))
                energy = row.worked(f"{kind} energy to minimum", committed.area(to_minimum) / 12)
                above = when(mw > eco_min, (dispatched.area(mw) - dispatched.area(eco_min)) / 12, 0)
                energy += row.worked(f"{kind} energy above it", above)
                if (disallowed := self.terms.disallowed(at, dispatched, inputs, eco_min)) is not None:
                    energy -= row.worked(f"{kind} energy disallowed", disallowed)
            else:
                no_load, energy = row.worked(f"{kind} no-load", committed["no_load"]), committed.area(mw)
            both_offers.append([startup, no_load, row.worked(f"{kind} energy", energy)])
        return both_offers

    def _counted(self, row: Row, at: int, run: Run, inputs: Measured) -> tuple[Formula, Formula]:
        """The interval's cost and revenue."""
        elapsed = row.given("Into the run (s)", self._facts.intervals.elapsed[at], "#,##0")
        kind = self._class(row, at, run, elapsed, self.offers[self._facts.market_offer.committed[at]])
        market, mitigated = self._offered(row, at, run, elapsed, inputs)
        ineligible, carried = kind.equals("ineligible"), int(self._settings["carried_startup"] == "whole")
        lesser = [least(*pair) for pair in zip(market, mitigated, strict=True)]
        if self._settings["lesser_of"] == "interval":
            ours, theirs = (sum(parts[carried + 1 :], parts[carried]) for parts in (market, mitigated))
            saving = row.worked("Market less mitigated", rounded(ours - theirs))
            lesser = [when(saving > 0, b, a) for a, b in zip(market, mitigated, strict=True)]
        by_class = [
            when(ineligible, 0, when(kind.equals("mitigated"), low, own))
            for own, low in zip(market, lesser, strict=True)
        ]
        parts = [
            row.worked(f"Counted {name}", part)
            for name, part in zip(_PARTS, [*market[:carried], *by_class[carried:]], strict=True)
        ]
        revenue = inputs.price * inputs.mw / 12 if self._is_ruc else inputs.price * inputs.mw
        if reserves := self.terms.reserves(at):
            parts.append(row.worked("Counted reserve cost", when(ineligible, 0, reserves[0])))
            revenue += row.worked("Reserve revenue", reserves[1])
        if (instructed := self.terms.oome_revenue(at, inputs)) is not None:
            revenue += row.worked("OOME payment", instructed)
        if self._settings["ineligible_revenue"] == "dropped":
            revenue = when(ineligible, 0, revenue)
        return row.worked("Cost", sum(parts[1:], parts[0]), bold=True), row.worked(
            "Revenue", revenue, bold=True
        )
