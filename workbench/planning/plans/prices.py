"""The prices and output that a plan assumes: one price throughout, or those that get the unit committed."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.clock import HOUR
from workbench.planning.scenarios import offer_parts
from workbench.planning.scenarios.unit import Row
from workbench.planning.study.hours import Hours
from workbench.planning.study.program import TIE_BREAK

HIGHEST_PRICE = 10_000  # $/MWh. A plan that needs more is no test that anyone could run
_LEAST_GAIN = 0.005  # dollars, so that the hours are seen to earn their cost once it is rounded


@dataclass(frozen=True)
class PricedSpan:
    start: int
    end: int
    price: float
    mw: float


def well_under(price: float) -> float:
    """Whole dollars, far enough under an offer for its hours to have a plain shortfall."""
    return float(math.floor(round(price - max(0.375 * abs(price), 5), 6)))


def flat_price(offers: list[Row], mw: float) -> float:
    return well_under(min(offer_parts.energy_cost(offer, mw) for offer in offers) / mw)


def outputs_at(hours: Hours, prices: Sequence[float]) -> list[float]:
    """The MW at which the study runs the first of the hours, at each price."""
    return [round(mw, 3) for mw in replace(hours.part(0, 1), price=np.array(prices)).dispatch()[0].tolist()]


def break_even(hours: Hours, offline_since: int | None = None, above: Floats | None = None) -> float:
    """The lowest price, in whole cents, at which running all of the hours beats running fewer or none.

    With no `offline_since` the unit is already on, and has no start to earn. The hours have one offer.
    Infinite if no price up to `HIGHEST_PRICE` will do. With `above`, it is what must be added to those prices.
    """
    count = len(hours)
    starts, base = np.zeros(count), np.zeros(count) if above is None else above
    if offline_since is not None:
        starts = hours.start_cost(np.arange(count), (hours.start - offline_since).astype(float))

    def commits(cents: int) -> bool:
        margin = replace(hours, price=base + cents / 100).dispatch()[1] - TIE_BREAK
        from_each_hour = margin[::-1].cumsum()[::-1] - starts
        return bool(from_each_hour[0] > from_each_hour[1:].max(initial=_LEAST_GAIN))

    prices = range(math.floor((hours.lowest_price - base.max()) * 100), HIGHEST_PRICE * 100 + 1)
    place = bisect_left(prices, True, key=commits)
    return prices[place] / 100 if place < len(prices) else math.inf


def margin_at(hours: Hours, price: float) -> float:
    """The revenue less the offered running cost of the first of the hours."""
    return float(hours.dispatch(hours.price[0] - price)[1][0])


def highest_losing_price(hours: Hours, count: int, earned: float) -> float:
    """In whole cents, for `count` such hours to lose more than `earned`. Minus infinity if no price is so low."""
    cents = range(-HIGHEST_PRICE * 100, HIGHEST_PRICE * 100)
    place = bisect_left(cents, True, key=lambda at: count * margin_at(hours, at / 100) + earned > -0.01)
    return cents[place - 1] / 100 if place else -math.inf


def next_hour(instant: int) -> int:
    """Itself, if it is on the hour. Offers and assumed prices change only there."""
    return -(-instant // HOUR) * HOUR
