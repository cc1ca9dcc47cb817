"""Naming the missing inputs of an OOME payment."""

from collections.abc import Iterator

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints
from workbench.core.clock import HOUR
from workbench.markets.spp.explain.gap import Gap, gap_at
from workbench.markets.spp.facts import Facts
from workbench.markets.spp.oome.payment import OomePayment
from workbench.markets.spp.terms.gaps import reserve_price_gap
from workbench.markets.spp.terms.tables import PRODUCT_NAMES


def payment_gaps(facts: Facts, payment: OomePayment, rows: Ints) -> Iterator[Gap]:
    """What some instructed intervals of one resource lack."""
    if not len(rows):
        return
    resource, start = int(payment.resource[rows[0]]), payment.start[rows]
    location = facts.resources["location"].iloc[resource]

    def missing(values: Floats, needed: Bools, hourly: bool = False) -> Ints:
        starts = start[needed & np.isnan(values[rows])]
        return np.unique(starts // HOUR * HOUR) if hourly else starts

    up, down = np.isnan(payment.up[rows]), np.isnan(payment.down[rows])
    yield from gap_at("prices", f"RT price at {location}", missing(payment.rt_price, up | down))
    yield from gap_at("meter", "metered or state estimator MW", missing(payment.metered, up | down))
    yield from gap_at("offers", "RT market offer as dispatched", missing(payment.eco_min, up))
    yield from gap_at("awards", "cleared MW", missing(payment.da_mw, down, hourly=True))
    yield from gap_at("prices", f"DA price at {location}", missing(payment.da_price, down, hourly=True))
    for place, name in enumerate(PRODUCT_NAMES.values()):
        lacks = np.isnan(payment.by_product[place, rows])
        for market, mw, price in (
            ("DA", payment.da_reserve_mw, payment.da_reserve_price),
            ("RT", payment.rt_reserve_mw, payment.rt_reserve_price),
        ):
            hourly, what = market == "DA", f"{market} {name}"
            yield from gap_at("reserve_awards", f"cleared MW of {what}", missing(mw[place], lacks, hourly))
            yield from reserve_price_gap(facts, resource, what, missing(price[place], lacks, hourly))
