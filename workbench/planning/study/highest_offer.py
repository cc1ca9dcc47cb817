"""The highest energy offer at which a day's study still chooses to commit the unit."""

import math
from bisect import bisect_left
from dataclasses import dataclass

from workbench.core.arrays import Bools
from workbench.core.clock import CENTRAL
from workbench.core.money import usd
from workbench.markets.spp.tables import OFFER_CAP, OFFER_FLOOR
from workbench.planning.study.hours import Hours
from workbench.planning.study.program import Program, Schedule


@dataclass(frozen=True)
class HighestOffer:
    """The whole day's curve moves together; start-up and no-load stay as offered."""

    adder: float  # $/MWh on every price; infinite if any valid offer commits, and minus that if none does
    first_price: float  # with that adder, of the curve of the first hour that is then still chosen
    hour: int | None = None  # that hour's start, where the hours' curves begin at different prices

    @property
    def words(self) -> str:
        if math.isinf(self.adder):
            return "any valid offer" if self.adder > 0 else "no valid offer"
        side = f"{usd(abs(self.adder))} {'above' if self.adder > 0 else 'below'} the offer"
        when = "" if self.hour is None else f" in HE {CENTRAL.hour_ending(self.hour)}"
        return f"{usd(self.first_price)}/MWh{when} ({side if self.adder else 'as offered'})"


def highest_offer(hours: Hours, program: Program, open_hours: Bools) -> HighestOffer:
    """`open_hours` are those that are neither self-committed nor must-run from an earlier day."""

    def best(cents: int) -> Schedule:
        schedule = program.solve(hours.dispatch(cents / 100)[1])
        assert schedule is not None  # prices cannot make a feasible day infeasible
        return schedule

    def commits(schedule: Schedule) -> bool:
        return bool((schedule.on & open_hours).any())

    low = min(0, math.ceil(round((OFFER_FLOOR - hours.lowest_price) * 100, 6)))
    high = max(0, math.floor(round((OFFER_CAP - hours.highest_price) * 100, 6)))
    if commits(idle := best(high)):
        return HighestOffer(math.inf, math.inf)
    if not commits(schedule := best(low)):
        return HighestOffer(-math.inf, -math.inf)

    def is_beaten(cents: int) -> bool:
        margin = hours.dispatch(cents / 100)[1]
        return schedule.value(margin) <= idle.value(margin)

    # Where one schedule stops paying is cheap to find. Only there is the solver asked whether another still pays.
    while commits(schedule):
        chosen = int((schedule.on & open_hours).argmax())
        low += 1 + bisect_left(range(low + 1, high), True, key=is_beaten)
        schedule = best(low)
    adder = (low - 1) / 100
    price = float(hours.first_price[chosen])
    hour = int(hours.start[chosen]) if (hours.first_price != price).any() else None
    return HighestOffer(adder, price + adder, hour)
