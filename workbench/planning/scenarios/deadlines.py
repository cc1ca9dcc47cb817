"""SPP's offer deadlines, as plans and the study ask for them: by the name of the offer's market."""

from functools import cache

import numpy as np
from pandas.tseries.holiday import USFederalHolidayCalendar

from workbench.core.arrays import Ints
from workbench.core.clock import day_date
from workbench.markets.spp.deadlines import PUBLISHED

DEADLINE_WORDS = {"DA": "09:30 on the day before", "RT": "30 minutes before the hour"}


def offer_deadline(market: str, instants: Ints) -> Ints:
    """For the intervals that start then. An offer submitted at the deadline is in time."""
    return PUBLISHED.at(market == "RT", np.asarray(instants))


@cache
def _holidays(year: int) -> dict[tuple[int, int], str]:
    return {
        (date.month, date.day): rule.name
        for rule in USFederalHolidayCalendar.rules
        for date in rule.dates(f"{year}-01-01", f"{year}-12-31")
    }


def day_off(day: int) -> str:
    """'a Sunday', or 'a US federal holiday (Labor Day)'; otherwise blank. The market runs, but a desk may be empty."""
    date = day_date(day)
    if name := _holidays(date.year).get((date.month, date.day)):
        return f"a US federal holiday ({name})"
    return {5: "a Saturday", 6: "a Sunday"}.get(date.weekday(), "")
