"""The OOME payment, RtOom5minAmt, for each instructed five minutes. Its formula is unverified."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from workbench.core.arrays import (
    Bools,
    Floats,
    Ints,
    changes,
    expand,
    rows_between,
    stops,
    sum_stretches,
    timeline_key,
)
from workbench.core.clock import CENTRAL, FIVE_MINUTES, HOUR
from workbench.core.lazy import lazy
from workbench.core.money import sure_cents
from workbench.core.precise import Decimals, like, missing, written_rows
from workbench.markets.spp.economic import economic_mw
from workbench.markets.spp.offers import OfferBook
from workbench.markets.spp.oome.instructions import CAP, FIXED, FLOOR, Stretches, next_mark
from workbench.markets.spp.output import Output, Prices, read_meter
from workbench.markets.spp.runs import RUC, Intervals
from workbench.markets.spp.spans import holding
from workbench.markets.spp.terms.reserves import Cleared, holds_reserves, read_cleared

if TYPE_CHECKING:
    from workbench.markets.spp.facts import Facts

PER_HOUR = HOUR // FIVE_MINUTES


@dataclass(frozen=True)
class OomePeriods:
    """Unbroken stretches of instructed intervals within an Operating Day."""

    first: Ints  # the intervals from `first` up to `stop`
    stop: Ints
    total: Floats
    amount: Floats  # whole cents; negative is paid; NaN if incomplete


def _buy_back(mw: Floats, premium: Floats) -> Floats:
    """max(0, MW) × max(0, premium) ÷ 12. Where one factor is nothing, the other may be missing."""
    return np.where((mw <= 0) | (premium <= 0), 0, mw * premium / PER_HOUR)


@dataclass(frozen=True)
class OomePayment:
    """By instructed five minutes. A term is NaN only where a missing input could change it."""

    stretch: Ints
    resource: Ints
    start: Ints
    day: Ints
    offer: Ints  # as dispatched
    up_mw: Floats  # of the floor or fixed instruction; NaN where there is none
    down_mw: Floats  # of the cap or fixed instruction
    output: Output
    real_time: Prices
    day_ahead: Prices
    da_mw: Floats
    award_origin: Ints
    book: OfferBook
    eco_min: Floats
    eco_max: Floats
    da_reserves: Cleared
    rt_reserves: Cleared

    @property
    def metered(self) -> Floats:
        return self.output.mw

    @property
    def rt_price(self) -> Floats:
        return self.real_time.lmp

    @property
    def da_price(self) -> Floats:
        return self.day_ahead.lmp

    @lazy
    def economic(self) -> Floats:
        """D."""
        return economic_mw(self.book.curves, self.offer, self.rt_price, self.eco_min, self.eco_max)

    @lazy
    def delivered(self) -> Floats:
        """Q."""
        return np.minimum(self.metered, self.up_mw)

    @lazy
    def areas(self) -> tuple[Floats, Floats]:
        """Dollars an hour under the curve, up to D and up to Q."""
        curves = self.book.curves
        return curves.area(self.offer, self.economic), curves.area(self.offer, self.delivered)

    @lazy
    def offer_cost(self) -> Floats:
        """Dollars an hour from D to Q."""
        return self.areas[1] - self.areas[0]

    @lazy
    def held_up(self) -> Bools:
        """Q is above D, or may be for all that is known."""
        at_most, at_least = np.fmin(self.metered, self.up_mw), np.fmax(self.economic, self.eco_min)
        return ~missing(self.up_mw) & ~(at_most <= at_least)

    @lazy
    def up(self) -> Floats:
        loss = self.offer_cost - (self.delivered - self.economic) * self.rt_price
        return np.where(self.held_up, np.maximum(loss / PER_HOUR, 0), 0)

    @lazy
    def down(self) -> Floats:
        untouched = missing(self.down_mw) | (self.da_mw <= self.down_mw)
        short = np.where(untouched, 0, self.da_mw - np.maximum(self.metered, self.down_mw))
        return _buy_back(short, self.rt_price - self.da_price)

    @property
    def da_reserve_mw(self) -> Floats:
        return self.da_reserves.mw

    @lazy
    def rt_reserve_mw(self) -> Floats:
        """Missing, not zero, where there is no row: a day-ahead award alone does not show that it was lost."""
        return np.where(self.rt_reserves.origin, self.rt_reserves.mw, like(self.da_mw, np.nan))

    @property
    def da_reserve_price(self) -> Floats:
        return self.da_reserves.price

    @property
    def rt_reserve_price(self) -> Floats:
        return self.rt_reserves.price

    @lazy
    def by_product(self) -> Floats:
        lost = np.where(self.da_reserve_mw == 0, 0, self.da_reserve_mw - self.rt_reserve_mw)
        return _buy_back(lost, self.rt_reserve_price - self.da_reserve_price)

    @lazy
    def reserves(self) -> Floats:
        return np.asarray(self.by_product.sum(axis=0))

    @lazy
    def total(self) -> Floats:
        return self.up + self.down + self.reserves

    @lazy
    def gross(self) -> Floats:
        """The size of what the terms subtract, which bounds the float noise in them."""

        def size(term: Floats, *parts: Floats) -> Floats:
            return np.where(term > 0, sum(np.abs(part) for part in parts), 0.0)

        up = size(self.up, *self.areas, self.delivered * self.rt_price)
        down = size(self.down, self.da_mw * self.rt_price, self.da_mw * self.da_price)
        reserves = size(self.by_product, self.da_reserve_mw * self.rt_reserve_price).sum(axis=0)
        return np.asarray((up + down + reserves) / PER_HOUR + self.total)

    @lazy
    def periods(self) -> OomePeriods:
        gapless = self.start - np.arange(len(self.start)) * FIVE_MINUTES
        first = np.flatnonzero(changes(self.resource, self.day, gapless))
        stop, total = stops(first, len(self.start)), sum_stretches(self.total, first)

        def rework(periods: Ints) -> Decimals:
            period, rows = rows_between(first[periods], stop[periods])
            return -sum_stretches(written_rows(self, rows).total, np.flatnonzero(changes(period)))

        return OomePeriods(first, stop, total, sure_cents(-total, sum_stretches(self.gross, first), rework))

    def place_of(self, resource: Ints, start: Ints) -> Ints:
        """Where those five minutes are among the instructed ones; -1 if they are not."""
        keys, wanted = timeline_key(self.resource, self.start), timeline_key(resource, start)
        place = np.searchsorted(keys, wanted)
        return np.where(np.append(keys, -1)[place] == wanted, place, -1)


def _instructed(facts: "Facts", stretches: Stretches) -> tuple[Ints, Ints]:
    """The five minutes that begin under an instruction on the scope's days, each with its stretch."""
    first = np.maximum(next_mark(stretches.start), CENTRAL.day_start(facts.scope.first_day))
    stop = np.minimum(next_mark(stretches.end), CENTRAL.day_end(facts.scope.last_day))
    stretch, place = expand(np.maximum(stop - first, 0) // FIVE_MINUTES)
    return stretch, first[stretch] + place * FIVE_MINUTES


def _day_ahead_mw(facts: "Facts", resource: Ints, start: Ints) -> tuple[Floats, Ints]:
    """With no award and no DA or SELF commitment, the unit has no day-ahead position."""
    awards = facts.case.series("awards").at([(name,) for name in facts.scope.resources], resource, start)
    held, hourly = facts.commitments, facts.commitments.market != RUC
    committed = holding(held.resource[hourly], held.start[hourly], held.end[hourly], resource, start) >= 0
    return np.where(committed | (awards.origins != 0), np.maximum(awards["mw"], 0.0), 0.0), awards.origins


def find_payment(facts: "Facts", stretches: Stretches) -> OomePayment:
    case, book, resources = facts.case, facts.book, facts.resources
    stretch, start = _instructed(facts, stretches)
    resource, offer = stretches.resource[stretch], stretches.offer[stretch]
    up_mw, down_mw = (np.fmax(stretches.mw(FIXED), stretches.mw(type))[stretch] for type in (FLOOR, CAP))

    def prices(market: str) -> Prices:
        keys = [(location, market) for location in resources["location"]]
        found = case.series("prices").at(keys, resource, start + facts.price_shift)
        return Prices(found["lmp"], found.origins)

    output = read_meter(case, facts.scope.resources, resource, start, facts.prefer_estimator)
    holds = holds_reserves(case, resources)[resource]
    da_reserves = read_cleared(case, resources, resource, False, start, holds)
    rt_reserves = read_cleared(case, resources, resource, True, start, (da_reserves.mw != 0).any(axis=0))
    return OomePayment(
        stretch,
        resource,
        start,
        CENTRAL.day_of(start),
        offer,
        up_mw,
        down_mw,
        output,
        prices("RT"),
        prices("DA"),
        *_day_ahead_mw(facts, resource, start),
        book,
        book.value("eco_min", offer),
        book.value("eco_max", offer),
        da_reserves,
        rt_reserves,
    )


def _places(payment: OomePayment, intervals: Intervals) -> Ints:
    """The payment is revenue only where RUC holds an instructed five minutes."""
    return np.where(intervals.is_ruc, payment.place_of(intervals.resource, intervals.start), -1)


def as_revenue(payment: OomePayment, intervals: Intervals) -> Floats:
    """By committed interval; zero where it does not count."""
    return np.append(payment.total, 0)[_places(payment, intervals)]


def rework_revenue(payment: OomePayment, intervals: Intervals) -> Decimals:
    """The same in decimals, for a few intervals."""
    place = _places(payment, intervals)
    revenue = np.zeros(len(place), dtype=object)
    revenue[place >= 0] = written_rows(payment, place[place >= 0]).total
    return revenue
