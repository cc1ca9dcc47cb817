"""Naming the missing inputs of the further terms."""

from collections.abc import Iterator

import numpy as np

from workbench.core.arrays import Ints
from workbench.markets.spp.explain.gap import Gap, gap_at
from workbench.markets.spp.facts import Costed, Facts
from workbench.markets.spp.terms.disallowance import Disallowance
from workbench.markets.spp.terms.reserves import Reserves
from workbench.markets.spp.terms.tables import PRODUCT_NAMES


def reserve_price_gap(facts: Facts, resource: int, what: str, starts: Ints) -> Iterator[Gap]:
    """`what` names the market and the product."""
    if zone := facts.resources["reserve_zone"].iloc[resource]:
        return gap_at("reserve_prices", f"{what} price in reserve zone {zone}", starts)
    return gap_at("resources", f"reserve_zone in the resources table, and so no {what} price,", starts)


def reserve_gaps(facts: Facts, reserves: Reserves, costed: Ints, earning: Ints) -> Iterator[Gap]:
    """Within one period. The intervals `costed` need an offer, and those `earning` a price."""
    if not len(earning):
        return
    intervals = facts.intervals
    start, market = intervals.start, "RT" if intervals.is_ruc[earning[0]] else "DA"
    for place, name in enumerate(PRODUCT_NAMES.values()):
        mw, what = reserves.mw[place], f"{market} {name}"
        yield from gap_at("reserve_awards", f"cleared MW of {what}", start[earning[np.isnan(mw[earning])]])
        unpriced = earning[(mw[earning] != 0) & np.isnan(reserves.price[place, earning])]
        yield from reserve_price_gap(facts, int(intervals.resource[earning[0]]), what, start[unpriced])
        unoffered = costed[(mw[costed] != 0) & np.isnan(reserves.offer[place, costed])]
        yield from gap_at("reserve_offers", f"{what} offer", start[unoffered])


def deviation_gaps(facts: Facts, causes: Disallowance, market: Costed, rows: Ints) -> Iterator[Gap]:
    assert market.running.disallowed is not None
    rows, start = (
        rows[causes.undecided[rows] & np.isnan(market.running.disallowed[rows])],
        facts.intervals.start,
    )
    yield from gap_at("setpoints", "setpoint", start[rows[np.isnan(causes.setpoint[rows])]])
    what = "emergency_max in the RT market offer, which the operating tolerance needs,"
    yield from gap_at("offers", what, start[rows[np.isnan(causes.tolerance[rows])]])
