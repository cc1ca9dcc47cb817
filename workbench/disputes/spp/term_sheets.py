"""The workbook's further terms: reserves, disallowed energy, the OOME payment and cancelled starts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workbench.core.clock import CENTRAL, FIVE_MINUTES
from workbench.disputes.formulas import (
    MISSING,
    Formula,
    both,
    call,
    either,
    least,
    literal,
    most,
    negated,
    product,
    rounded,
    total,
    when,
)
from workbench.disputes.live_sheet import NUMBER, Amount, LiveBook, Row
from workbench.disputes.spp.offer_sheets import Offer, Offers
from workbench.markets.spp.economic import economic_mw
from workbench.markets.spp.oome.payment import OomePayment
from workbench.markets.spp.settlement import Settlement
from workbench.markets.spp.tables import WARMTHS
from workbench.markets.spp.terms.disallowance import LEAST_TOLERANCE, MOST_TOLERANCE, is_small_unit
from workbench.markets.spp.terms.tables import PRODUCTS

_ECONOMIC = (
    "D, the MW at which the price would dispatch the offer, is an input: it does not follow a changed price."
)


@dataclass(frozen=True)
class Measured:
    """An interval's cells on the Intervals sheet."""

    mw: Formula
    price: Formula


class TermSheets:
    """Each method gives None where the term takes no part, and otherwise writes its row."""

    def __init__(self, book: LiveBook, settlement: Settlement, offers: Offers) -> None:
        self._book, self._settlement, self._facts, self._offers = book, settlement, settlement.facts, offers
        self._causes: dict[int, tuple[Formula, Formula]] = {}

    def reserves(self, at: int) -> tuple[Formula, Formula] | None:
        """Their cost and revenue."""
        if (reserves := self._settlement.reserves) is None:
            return None
        cost, revenue, per_hour = [], [], self._facts.intervals.per_hour[at]
        for place in np.flatnonzero(reserves.mw[:, at] != 0).tolist():
            row = self._book.sheet("Reserves", "Operating reserves cleared in each interval.").row()
            row.label("Start", CENTRAL.iso(self._facts.intervals.start[at]))
            row.label("Product", PRODUCTS[place])
            mw = row.given("Cleared (MW)", reserves.mw[place, at])
            offer = row.given("Offer ($/MW)", reserves.offer[place, at])
            price = row.given("Clearing price ($/MW)", reserves.price[place, at])
            cost.append(row.worked("Cost", mw * offer / per_hour))
            revenue.append(row.worked("Revenue", mw * price / per_hour))
        return total(cost), total(revenue)

    def disallowed(self, at: int, dispatched: Offer, inputs: Measured, eco_min: Formula) -> Formula | None:
        if self._settlement.disallowance is None:
            return None
        if at not in self._causes:
            self._causes[at] = self._disallowance(at, inputs)
        applies, economic = self._causes[at]
        floor = eco_min if economic.is_missing else economic
        cost = most(0, (dispatched.area(inputs.mw) - dispatched.area(economic)) / 12)
        return when(inputs.mw > floor, when(applies, cost, 0), 0)

    def _disallowance(self, at: int, inputs: Measured) -> tuple[Formula, Formula]:
        """Whether energy above D is disallowed, and D."""
        facts, causes = self._facts, self._settlement.disallowance
        assert causes is not None
        row = self._book.sheet(
            "Disallowance", "Whether energy cost above D is disallowed in each interval."
        ).row()
        self._book.note(_ECONOMIC)
        row.label("Start", CENTRAL.iso(facts.intervals.start[at]))
        deviation = row.worked(
            "Deviation (MW)", inputs.mw - row.given("Setpoint (MW)", causes.setpoint[at]), NUMBER
        )
        size = row.given("Emergency maximum (MW)", causes.emergency_max[at])
        small = is_small_unit(causes.emergency_max[[at]], facts.intervals.day[[at]])[0]
        tolerance = size * 0.1 if small else least(MOST_TOLERANCE, most(LEAST_TOLERANCE, size * 0.05))
        tolerance = row.worked("Tolerance (MW)", rounded(tolerance), NUMBER)
        reasons = [
            both(
                rounded(call("ABS", abs, deviation)) > tolerance,
                negated(row.flag("Exempt", causes.exempt[at])),
            ),
            row.flag("Manual control", causes.manual[at]),
            row.given("Minimum raised by (MW)", causes.raised_by[at]) > tolerance,
        ]
        applies = MISSING if causes.undecided[at] else either(*(one for one in reasons if not one.is_missing))
        applies = row.worked("Disallowed", when(applies, "yes", "no"), NUMBER, bold=True).equals("yes")
        offer, limit = facts.market_offer, facts.book.value("eco_max", facts.market_offer.committed[[at]])
        economic = economic_mw(
            facts.book.curves, offer.dispatched[[at]], facts.prices.lmp[[at]], facts.eco_min[[at]], limit
        )
        return applies, row.given("D (MW)", economic[0])

    def oome_revenue(self, at: int, inputs: Measured) -> Formula | None:
        oome, intervals = self._settlement.oome, self._facts.intervals
        if oome is None or not intervals.is_ruc[at]:
            return None
        place = int(oome.place_of(intervals.resource[[at]], intervals.start[[at]])[0])
        return literal(0) if place < 0 else self._instructed(oome, place, inputs)

    def oome_amounts(self) -> Iterator[Amount]:
        if (oome := self._settlement.oome) is None:
            return
        for first, stop in zip(oome.periods.first.tolist(), oome.periods.stop.tolist(), strict=True):
            paid = total([self._instructed(oome, place, None) for place in range(first, stop)])
            yield Amount(
                CENTRAL.span_label(oome.start[first], oome.start[stop - 1] + FIVE_MINUTES), paid, literal(0)
            )

    def _instructed(self, oome: OomePayment, at: int, inputs: Measured | None) -> Formula:
        row = self._book.sheet(
            "OOME", "The out-of-merit energy payment of each instructed five minutes."
        ).row()
        self._book.note(_ECONOMIC)
        offer = self._offers[oome.offer[at]]
        row.label("Start", CENTRAL.iso(oome.start[at]))
        row.label("Offer", offer.name)
        if inputs:
            mw, price = (
                row.worked("Metered (MW)", inputs.mw, NUMBER),
                row.worked("RT price", inputs.price, NUMBER),
            )
        else:
            mw, price = row.given("Metered (MW)", oome.metered[at]), row.given("RT price", oome.rt_price[at])
        floor = row.given("Floor or fixed (MW)", oome.up_mw[at])
        economic, delivered = row.given("D (MW)", oome.economic[at]), least(mw, floor)
        delivered = row.worked("Q (MW)", "" if floor.is_missing else delivered, NUMBER)
        loss = MISSING
        if not floor.is_missing:
            loss = (
                offer.area(most(0, delivered))
                - offer.area(most(0, economic))
                - (delivered - economic) * price
            )
            loss = when(delivered > economic, most(0, loss) / 12, 0)
        up = row.worked("Held up", 0 if loss.is_missing and oome.up[at] == 0 else loss)
        cap = row.given("Cap or fixed (MW)", oome.down_mw[at])
        short = most(0, row.given("Day-ahead (MW)", oome.da_mw[at]) - most(mw, cap))
        bought = product(short, most(0, price - row.given("DA price", oome.da_price[at]))) / 12
        down = row.worked("Held down", 0 if bought.is_missing and oome.down[at] == 0 else bought)
        return row.worked("Payment", up + down + self._lost_reserves(oome, at, row), bold=True)

    def _lost_reserves(self, oome: OomePayment, at: int, row: Row) -> Formula:
        parts = []
        for place in np.flatnonzero((oome.da_reserve_mw != 0).any(axis=1)).tolist():
            da_mw, rt_mw, da_price, rt_price = (
                row.given(f"{PRODUCTS[place]} {heading}", values[place, at])
                for heading, values in (
                    ("DA (MW)", oome.da_reserve_mw),
                    ("RT (MW)", oome.rt_reserve_mw),
                    ("DA price", oome.da_reserve_price),
                    ("RT price", oome.rt_reserve_price),
                )
            )
            lost = literal(0) if da_mw.value == 0 else most(0, da_mw - rt_mw)
            parts.append(product(lost, most(0, rt_price - da_price)) / 12)
        return row.worked("Reserves bought back", sum(parts[1:], parts[0]) if parts else 0)

    def cancelled_amounts(self) -> Iterator[Amount]:
        if (cancelled := self._settlement.cancelled) is None:
            return
        for at in range(len(cancelled.start)):
            row = self._book.sheet(
                "Cancelled", "RUC starts that were cancelled before the unit synchronised."
            ).row()
            offer = self._offers[cancelled.offer[at]]
            row.label("Start", CENTRAL.iso(cancelled.start[at]))
            row.label("Offer", offer.name)
            warmth = row.given("Warmth", WARMTHS[cancelled.warmth[at]], choices=WARMTHS)
            price = row.worked("Start-up offer", offer.start_price(warmth))
            share = row.given("Elapsed (s)", cancelled.elapsed[at]) / row.given(
                "Start-up time (s)", cancelled.full[at]
            )
            share = when(row.flag("Committed anyway", cancelled.committed_anyway[at]), 0, least(1, share))
            cost = row.worked("Cost", product(price, row.worked("Share", share, "0.0000")), bold=True)
            yield Amount(f"Cancelled start, {CENTRAL.time_label(cancelled.start[at])}", cost, literal(0))
