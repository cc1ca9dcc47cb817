"""What counts in each interval, and the payment for each period."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints, changes, stops
from workbench.core.cases.market import Settings
from workbench.core.clock import HOUR
from workbench.core.formulas.figure import Figure, greatest, least, none, tidied, total_of, where
from workbench.core.formulas.frames import Named
from workbench.core.formulas.recalculation import Changes
from workbench.core.formulas.tracing import Figures
from workbench.core.lazy import lazy
from workbench.core.settling.charges import Charge
from workbench.core.settling.hypotheses import OPEN_READING, Hypothesis
from workbench.markets.spp import rules
from workbench.markets.spp.classes import Restricted
from workbench.markets.spp.costs import PARTS
from workbench.markets.spp.facts import Facts
from workbench.markets.spp.runs import DA, RUC
from workbench.markets.spp.tables import CHARGE_TYPES


@dataclass(frozen=True)
class Counted:
    """By interval, the dollars that count toward the payment."""

    startup: Named
    no_load: Named
    energy: Named  # less any that is disallowed
    cost: Named  # those three, and any further cost
    revenue: Named  # of energy, and any further revenue

    @lazy
    def net(self) -> Named:
        return self.cost.frame.figure("net", self.revenue - self.cost)

    @lazy
    def lacking(self) -> Bools:
        return self.cost.unknown | self.revenue.unknown

    def shown(self, figure: Named) -> Floats:
        """An interval that lacks anything has all its money blank."""
        return np.where(self.lacking, np.nan, figure.values)


def lesser_of(market: Sequence[Figure], mitigated: Sequence[Named], reading: str) -> list[Figure]:
    """Each part on the lesser offer (deck rule 3), or all on the offer that sums lower. A tie is the market's."""
    pairs = list(zip(market, mitigated, strict=True))
    if reading == "part":
        return [least(*pair).under(rules.LESSER_OF) for pair in pairs]
    saving = tidied(total_of(*market) - total_of(*mitigated), 8)
    is_lower = mitigated[0].frame.flag("mitigated_sums_lower", saving > 0, label="mitigated offer sums lower")
    return [where(is_lower, other, own).under(rules.LESSER_OF) for own, other in pairs]


def count(
    facts: Facts,
    offers: tuple[Sequence[Figure], Sequence[Named]],
    further_costs: Iterable[Figure],
    revenues: Iterable[Figure],
    restricted: Restricted,
    settings: Settings,
) -> Counted:
    """Nothing counts in a self-committed or an ineligible interval. A mitigated one takes the lesser offer.

    `offers` are the three parts on the market offer and on the mitigated one. Further costs follow the class, but
    take no part in the lesser-of.
    """
    each, is_self, (market, mitigated) = facts.intervals.frame, facts.intervals.is_self, offers
    own, lost = none("self-committed", rules.SELF_COMMITTED), none("ineligible", rules.INELIGIBLE)
    whole = int(settings["carried_startup"] == "whole")  # that start-up share is out of the class's reach
    lessers = lesser_of(market[whole:], mitigated[whole:], settings["lesser_of"])
    by_class = [
        where(restricted.ineligible, lost, where(restricted.mitigated, lesser, part))
        for part, lesser in zip(market[whole:], lessers, strict=True)
    ]
    startup, no_load, energy = (
        each.figure(name, where(is_self, own, part), label=label)
        for (name, label), part in zip(PARTS.items(), [*market[:whole], *by_class], strict=True)
    )
    cost = startup + no_load + energy
    if further_costs := list(further_costs):
        cost += where(~is_self, where(~restricted.ineligible, total_of(*further_costs)))
    revenue = total_of(*revenues)
    if settings["ineligible_revenue"] == "dropped":
        revenue = where(restricted.ineligible, lost, revenue)
    return Counted(
        startup,
        no_load,
        energy,
        each.figure("cost", cost),
        each.figure("revenue", where(is_self, own, revenue)),
    )


@dataclass(frozen=True)
class Periods:
    """Unbroken stretches of one market within an Operating Day, by resource and time: those in scope that are paid."""

    charges: tuple[Charge, Charge]  # day-ahead and RUC; their lines are all the stretches
    line: Ints
    first: Ints  # the intervals from `first` up to `stop`
    stop: Ints

    @lazy
    def amount(self) -> Floats:
        """Whole cents; negative is paid; NaN if incomplete."""
        day_ahead, ruc = self.charges
        return np.rint(
            np.where(np.isin(self.line, ruc.rows), ruc.rounded[self.line], day_ahead.rounded[self.line]) * 100
        )


def pay(facts: Facts, counted: Counted) -> Periods:
    """amount = −max(0, the period's cost − its revenue) (unverified)"""
    intervals = facts.intervals
    begins = changes(intervals.run, intervals.market, intervals.day)
    periods, period = intervals.frame.joined(begins, "Periods")
    cost = periods.total("period_cost", counted.cost, period, label="cost")
    revenue = periods.total("period_revenue", counted.revenue, period, label="revenue")
    amount = -greatest(0, cost - revenue)
    first = np.flatnonzero(begins)
    market, in_scope = intervals.market[first], facts.in_scope[first]
    day_ahead, ruc = (
        Charge(
            name=name,
            amount=periods.figure(name, amount, rule=rules.PAYMENT),
            cost=cost.needing(revenue),
            revenue=revenue.needing(cost),
            listed=np.flatnonzero(in_scope & (market == code)),
        )
        for code, name in ((DA, CHARGE_TYPES["DA"]), (RUC, CHARGE_TYPES["RUC"]))
    )
    line = np.sort(np.concatenate([day_ahead.rows, ruc.rows]))
    return Periods((day_ahead, ruc), line, first[line], stops(first, len(intervals))[line])


def _hourly_floor(facts: Facts, figures: Figures) -> Changes:
    intervals, periods = facts.intervals, figures["period_cost"].frame
    hours, hour = intervals.frame.joined(changes(intervals.run, intervals.market, intervals.start // HOUR))
    cost, revenue = (
        hours.total(f"hour_{name}", figures[name], hour, label=name) for name in ("cost", "revenue")
    )
    short = hours.figure("hour_shortfall", greatest(0, cost - revenue), label="shortfall")
    floored = periods.total(
        "floored_shortfall", short, periods.holding(hours.resource, hours.start), label="shortfall"
    )
    return dict.fromkeys(figures.every(*CHARGE_TYPES.values()), -floored)


HOURLY_FLOOR = Hypothesis(
    "hourly-floor",
    OPEN_READING,
    "each clock hour is floored at zero on its own, so that a profitable hour offsets no other",
    "That hours offset each other within a period is unverified. Ask SPP for the formula.",
    rules.PAYMENT,
    label="Each hour was made whole on its own",
    bends=(_hourly_floor,),
    needs="period_cost",
)
