"""Operating tolerance (Protocols 4.4.4.1), and the RUC energy cost that is disallowed."""

from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints, tidy
from workbench.core.clock import day_number
from workbench.core.lazy import lazy
from workbench.core.precise import Decimals, like, written
from workbench.markets.spp.contents import row_tables_held, with_setpoints
from workbench.markets.spp.economic import economic_mw
from workbench.markets.spp.offers import Applied
from workbench.markets.spp.spans import holding

if TYPE_CHECKING:
    from workbench.markets.spp.facts import Facts

SMALL_UNIT_DAY = day_number(date(2024, 10, 16))  # inferred
SMALL_UNIT_MW = 50
LEAST_TOLERANCE, MOST_TOLERANCE = 5, 20
CAUSES = {"deviation": "deviation", "manual": "manual control", "raised-minimum": "a raised minimum"}


def causes_in(bits: int) -> list[str]:
    return [name for bit, name in enumerate(CAUSES) if bits >> bit & 1]


def is_small_unit(emergency_max: Floats, day: Ints) -> Bools:
    return (day >= SMALL_UNIT_DAY) & (emergency_max <= SMALL_UNIT_MW)


def operating_tolerance(emergency_max: Floats, day: Ints) -> Floats:
    usual = np.clip(emergency_max * 0.05, LEAST_TOLERANCE, MOST_TOLERANCE)
    return tidy(np.where(is_small_unit(emergency_max, day), emergency_max * 0.1, usual))


@dataclass(frozen=True)
class Disallowance:
    """By committed interval. Outside RUC nothing applies."""

    mw: Floats
    setpoint: Floats
    setpoint_origin: Ints  # 0 where there is no setpoint, so that deviation is not tested
    emergency_max: Floats  # of the offer as dispatched
    tolerance: Floats
    manual_origin: Ints  # 0 where the unit is not on manual control
    exempt_origin: Ints
    raised_by: Floats  # the minimum as dispatched less that as committed
    economic: Floats  # D, within the limits as committed; NaN where nothing calls for it

    @lazy
    def deviation(self) -> Floats:
        return tidy(self.mw - self.setpoint)

    @lazy
    def manual(self) -> Bools:
        return self.manual_origin != 0

    @lazy
    def exempt(self) -> Bools:
        return self.exempt_origin != 0

    @lazy
    def deviates(self) -> Bools:
        return (np.abs(self.deviation) > self.tolerance) & ~self.exempt

    @lazy
    def raised(self) -> Bools:
        return self.raised_by > self.tolerance

    @lazy
    def applies(self) -> Bools:
        return self.deviates | self.manual | self.raised

    @lazy
    def cause(self) -> Ints:
        """A bit for each of `CAUSES` that holds."""
        return np.asarray(self.deviates + self.manual * 2 + self.raised * 4, dtype=np.int64)

    @lazy
    def undecided(self) -> Bools:
        """Deviation is to be tested, but a setpoint is blank or there is no emergency maximum."""
        tested = (self.setpoint_origin != 0) & ~self.exempt & (self.deviation != 0)
        return tested & ~self.applies & np.isnan(self.deviation + self.tolerance)

    def without_deviation(self) -> "Disallowance":
        untested = np.zeros_like(self.setpoint_origin)
        return replace(self, setpoint=np.full_like(self.setpoint, np.nan), setpoint_origin=untested)


def _status_origins(facts: "Facts", has_rows: bool) -> list[Ints]:
    """The rows that put each RUC interval on manual control, and that exempt it."""
    intervals, found = facts.intervals, []
    rows = facts.case.rows("control_status", facts.scope.resources) if has_rows else None
    for status in ("manual", "exempt"):
        origin = np.zeros(len(intervals), dtype=np.int64)
        if rows is not None and len(own := rows[rows["status"] == status]):
            spans = facts.names.get_indexer(own["resource"]), own["start"].to_numpy(), own["end"].to_numpy()
            span = holding(*spans, intervals.resource, intervals.start)
            origin = np.append(own["origin"].to_numpy(), 0)[np.where(intervals.is_ruc, span, -1)]
        found.append(origin)
    return found


def _economic(facts: "Facts", rows: Ints, price: Floats) -> Floats:
    """D, on the market offer as dispatched and within the limits as committed."""
    book, offer = facts.book, facts.market_offer
    low, high = like(price, facts.eco_min[rows]), like(price, book.value("eco_max", offer.committed[rows]))
    return economic_mw(book.curves, offer.dispatched[rows], price, low, high)


def find_disallowance(facts: "Facts") -> Disallowance | None:
    case, book, intervals, offer = facts.case, facts.book, facts.intervals, facts.market_offer
    has_setpoints = not with_setpoints(case).isdisjoint(facts.scope.resources)
    has_status = "control_status" in row_tables_held(case)
    emergency_max = book.value("emergency_max", offer.dispatched)
    if not (has_setpoints or has_status) and np.isnan(emergency_max).all():
        return None
    ruc = np.flatnonzero(intervals.is_ruc)
    setpoint, origin = np.full(len(intervals), np.nan), np.zeros(len(intervals), dtype=np.int64)
    if has_setpoints:
        keys = [(name,) for name in facts.scope.resources]
        found = case.series("setpoints").at(keys, intervals.resource[ruc], intervals.start[ruc])
        setpoint[ruc], origin[ruc] = found["mw"], found.origins
    manual, exempt = _status_origins(facts, has_status)
    raised_by = tidy(book.value("eco_min", offer.dispatched) - book.value("eco_min", offer.committed))
    tolerance, economic = operating_tolerance(emergency_max, intervals.day), np.full(len(intervals), np.nan)
    causes = Disallowance(
        facts.output.mw, setpoint, origin, emergency_max, tolerance, manual, exempt, raised_by, economic
    )
    rows = np.flatnonzero(causes.applies | causes.undecided)
    economic[rows] = _economic(facts, rows, facts.prices.lmp[rows])
    return causes


def _cost_above(facts: "Facts", applied: Applied, rows: Ints, economic: Floats) -> Floats:
    """A negative cost stays, since removing it would raise the payment."""
    curves, offer, mw = facts.book.curves, applied.dispatched[rows], like(economic, facts.output.mw[rows])
    hourly = curves.area(offer, mw) - curves.area(offer, economic)
    return np.maximum(hourly / facts.intervals.per_hour[rows], 0)


def disallowed(causes: Disallowance, facts: "Facts", applied: Applied) -> Floats:
    """By interval, the cost above D on one kind of offer."""
    above = ~(causes.mw <= np.fmax(causes.economic, facts.eco_min))
    rows = np.flatnonzero(causes.applies & above)
    removed = np.where(causes.undecided & above, np.nan, 0.0)
    removed[rows] = _cost_above(facts, applied, rows, causes.economic[rows])
    return removed


def rework_disallowed(facts: "Facts", applied: Applied, rows: Ints) -> Decimals:
    """For some intervals that have a cost removed, that cost in decimals."""
    return _cost_above(facts, applied, rows, _economic(facts, rows, written(facts.prices.lmp[rows])))
