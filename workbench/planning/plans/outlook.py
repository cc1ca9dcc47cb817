"""The prices that a plan's offers are to meet. Choosing among them never changes the offers."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from itertools import islice
from typing import Any

import numpy as np

from workbench.core.cases.case import Case
from workbench.core.clock import CENTRAL, HOUR, date_label
from workbench.planning.scenarios.timeline import Timeline
from workbench.planning.study.hours import hourly_prices


class Shape(StrEnum):
    DIP = "dip"  # the price that commits it, then a low one in the must-run hours
    STEADY = "steady"
    HOURLY = "hourly"


@dataclass(frozen=True)
class Outlook:
    shape: Shape = Shape.DIP
    price: float | None = None  # of the dip, or the steady one. By default the plan finds it
    hourly: tuple[float, ...] = ()  # from the first hour of Day 1
    origin: str = ""  # the days that those are of, in words

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "Outlook":
        return cls(Shape(record["shape"]), record["price"], tuple(record["hourly"]), record["origin"])


def own_outlook(case: Case, location: str, timeline: Timeline) -> Outlook | None:
    """The case's prices on the scenario's days, or else on its latest whole days. None if it has no whole day."""
    market, wanted = timeline.scenario.offer_market, timeline.days
    if not (held := case.series("prices").days((location, market))):
        return None

    @cache
    def prices_on(day: int) -> list[float]:
        hours = np.arange(CENTRAL.day_start(day), CENTRAL.day_end(day), HOUR)
        prices = hourly_prices(case, location, market, hours)
        return [] if np.isnan(prices).any() else prices.round(2).tolist()

    days = list(wanted)
    if not all(map(prices_on, days)):
        days = sorted(islice(filter(prices_on, reversed(held)), len(wanted)))
    if not days:
        return None
    hourly: list[float] = []
    for place, day in enumerate(wanted):
        prices = prices_on(days[place % len(days)])
        # A day of a clock change is an hour longer or shorter than the one that stands in for it.
        hourly += [prices[min(hour, len(prices) - 1)] for hour in range(CENTRAL.hours_in(day))]
    origin = f"{date_label(days[0], year=False)} to " * (len(days) > 1) + date_label(days[-1])
    return Outlook(Shape.HOURLY, None, tuple(hourly), origin)
