"""Energy and uninstructed deviation charges. Each is one amount for a resource and day, and MW keep their sign."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from workbench.core.arrays import Bools, Ints, changes, distinct
from workbench.core.clock import CENTRAL, FIRST_DAY, FIVE_MINUTES, HOUR
from workbench.core.formulas.explanation import Basis, Rule, rules_in
from workbench.core.formulas.figure import first_known, greatest, none, tidied, where
from workbench.core.formulas.frames import Frame, Named
from workbench.core.settling.charges import Charge
from workbench.core.settling.hypotheses import THEIR_ERROR, Hypothesis
from workbench.markets.spp.facts import Facts
from workbench.markets.spp.measured import Offer, awarded, metered, price
from workbench.markets.spp.rules import PROTOCOLS
from workbench.markets.spp.tables import DA_ENERGY, DEVIATION, RT_ENERGY
from workbench.markets.spp.terms.disallowance import SMALL_UNIT_DAY, control_status, operating_tolerance
from workbench.markets.spp.terms.further import omitted

DAY_AHEAD_ENERGY = Rule(
    "Day-ahead energy", Basis.UNVERIFIED, "", "Each hour's day-ahead award is paid the day-ahead price."
)
REAL_TIME_ENERGY = Rule(
    "Real-time energy",
    Basis.UNVERIFIED,
    "",
    "In each five minutes, output above the day-ahead award is paid the real-time price, and output below it is "
    "charged that price.",
)
UNINSTRUCTED_DEVIATION = Rule(
    "Uninstructed deviation",
    Basis.PUBLISHED,
    f"{PROTOCOLS} 4.4.4.1(2)",
    "From Oct 16, 2024, output that is off its setpoint by more than the operating tolerance, and is not exempt, is "
    "charged the size of the real-time price on the excess. The charge type's name is ours. Pooling deviation at a "
    "common bus is not modeled.",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class DailyCharge(Charge):
    shares: Named  # by hour or five minutes; negative is paid
    mw: Named  # that the price multiplies
    price: Named


def _days_with(facts: Facts, table: str, first_day: int = FIRST_DAY) -> Frame:
    """The days in scope on which a series may have something for each resource."""
    keys = [(name,) for name in facts.scope.resources] if facts.has(table) else []
    resource, day = facts.case.series(table).days_of(keys)
    kept = facts.scope.holds(day) & (day >= first_day)
    resource, day = resource[kept], day[kept]
    return Frame(resource, CENTRAL.day_start(day), CENTRAL.day_end(day), "Days").on_days(day)


def _daily(name: str, days: Frame, day: Ints, has_any: Bools, rule: Rule, **figures: Any) -> DailyCharge:
    amount = days.total(name, figures["shares"], day, rule=rule)
    return DailyCharge(
        name=name, amount=amount, listed=distinct(day[has_any & changes(day, has_any)]), **figures
    )


def _position(facts: Facts, hours: Frame) -> tuple[Named, Bools]:
    """An hour with no award has no position, unless a DA or SELF commitment holds it: then its award is missing."""
    awards = facts.lookup("awards", hours)
    is_due = awards.present | facts.is_committed(hours, hourly=True)
    position = where(is_due, awarded(awards), none("no award"))
    return hours.figure("da_position", position, "MW", label="day-ahead position"), awards.present


def day_ahead_energy(facts: Facts) -> DailyCharge:
    """amount = −Σ hours: DA price × award (unverified)"""
    days = _days_with(facts, "awards")
    hours, day = days.cut(HOUR)
    (position, has_award), da_price = _position(facts, hours), price(facts, hours, False)
    shares = hours.figure("da_energy", -(da_price * position).needing(position), label="day-ahead energy")
    return _daily(
        DA_ENERGY, days, day, has_award, DAY_AHEAD_ENERGY, shares=shares, mw=position, price=da_price
    )


def real_time_energy(facts: Facts) -> DailyCharge:
    """amount = −Σ five minutes: RT price × (MW − award) ÷ 12 (unverified)

    Five minutes with no MW count as nothing, unless they have an award other than zero or a commitment.
    """
    days = _days_with(facts, "meter")
    hours, day = days.cut(HOUR)
    each, hour = hours.cut(FIVE_MINUTES)
    actual, position, rt_price = (
        metered(facts, each),
        _position(facts, hours)[0].at(hour),
        price(facts, each, True),
    )
    is_committed = np.zeros(len(each), dtype=bool)
    if actual.unknown.any():
        is_committed[actual.unknown] = facts.is_committed(each.only(actual.unknown))
    idle = where(is_committed, actual, where(position.equals(0), none("no output"), actual))
    imbalance = each.figure("imbalance_mw", first_known(actual, idle) - position, "MW", label="imbalance")
    shares = each.figure(
        "rt_energy", (-(rt_price * tidied(imbalance)) / 12).needing(imbalance), label="real-time energy"
    )
    return _daily(
        RT_ENERGY,
        days,
        day[hour],
        ~actual.unknown,
        REAL_TIME_ENERGY,
        shares=shares,
        mw=imbalance,
        price=rt_price,
    )


@dataclass(frozen=True)
class Deviation:
    """By five minutes."""

    actual: Named
    setpoint: Named
    has_setpoint: Bools
    tolerance: Named
    exempt: Named
    excess: Named


def deviation_in(facts: Facts, each: Frame) -> Deviation:
    """excess = max(0, |MW − setpoint| − tolerance), in five minutes with a setpoint and no exemption"""
    setpoints, actual = facts.lookup("setpoints", each), metered(facts, each)
    setpoint, exempt = (
        setpoints.figure("mw", "setpoint", label="setpoint"),
        control_status(facts, each, "exempt", "exempt"),
    )
    tolerance = operating_tolerance(
        Offer(facts, each, facts.book.as_dispatched(each.resource, each.start), when="dispatched")
    )
    beyond = where(exempt, none("exempt"), greatest(0, tidied(abs(actual - setpoint) - tolerance)))
    excess = each.figure(
        "excess_deviation",
        where(setpoints.present, beyond, none("no setpoint")),
        "MW",
        label="excess deviation",
    )
    return Deviation(actual, setpoint, setpoints.present, tolerance, exempt, excess)


def uninstructed_deviation(facts: Facts) -> DailyCharge:
    """amount = Σ five minutes: excess × |RT price| ÷ 12 (Protocols 4.4.4.1(2))"""
    days = _days_with(facts, "setpoints", SMALL_UNIT_DAY)
    each, day = days.cut(FIVE_MINUTES)
    found, rt_price = deviation_in(facts, each), price(facts, each, True)
    shares = each.figure(
        "deviation_charge",
        (found.excess * abs(rt_price) / 12).needing(found.excess),
        label="deviation charge",
    )
    return _daily(
        DEVIATION,
        days,
        day,
        found.has_setpoint,
        UNINSTRUCTED_DEVIATION,
        shares=shares,
        mw=found.excess,
        price=rt_price,
    )


def energy_charges(facts: Facts) -> list[DailyCharge]:
    return [day_ahead_energy(facts), real_time_energy(facts), uninstructed_deviation(facts)]


HYPOTHESES = (
    Hypothesis(
        "exemption-ignored",
        THEIR_ERROR,
        "deviation is charged in the five minutes that are exempt",
        "Check that SPP granted the exemption, then dispute it.",
        UNINSTRUCTED_DEVIATION,
        label="An exemption was ignored",
        bends=(lambda _, figures: dict.fromkeys(figures.every("exempt"), 0),),
        needs="exempt",
    ),
    omitted(
        "award-omitted",
        "the day-ahead award is left out of real-time energy",
        "The day-ahead award was left out",
        "da_position",
    ),
)

RULES = rules_in(globals())
