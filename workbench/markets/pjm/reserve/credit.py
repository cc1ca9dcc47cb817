"""The Tier 1 credit, on the estimate and on the achievable MW (the arithmetic is unverified)."""

import numpy as np
import pandas as pd

from workbench.core.arrays import changes, places_in, take, tidy
from workbench.core.cases.case import Case
from workbench.core.clock import EASTERN, HOUR
from workbench.core.formulas.figure import Figure, none, where
from workbench.core.formulas.frames import Frame, Named
from workbench.core.formulas.rounding import to_the_cent
from workbench.core.money import to_cent
from workbench.core.offers.rolling import Rolling
from workbench.markets.pjm import results, rules
from workbench.markets.pjm.inputs import placed_at
from workbench.markets.pjm.reserve.tier1 import Tier1


class Credit:
    """For each hour in which a resource was dispatched:

    credit = synchronized price × the hour's mean MW, where the non-synchronized price is above zero
    """

    def __init__(self, case: Case, tier1: Tier1) -> None:
        opens_hour, each = changes(tier1.resource, tier1.hour), tier1.frame
        self.firsts, hour_of = np.flatnonzero(opens_hour), np.cumsum(opens_hour) - 1
        self.resource, self.hour = tier1.dispatch["resource"].to_numpy()[self.firsts], tier1.hour[self.firsts]
        self.weight = (each.end - each.start).astype(float)  # seconds, for each dispatch
        hours = Frame(tier1.resource[self.firsts], self.hour, self.hour + HOUR, clock=EASTERN)

        prices = case.columns("reserve_prices", ())
        code, names = pd.factorize(self.resource)
        zones = placed_at(case, "reserve_zone", list(names), priced := set(prices["reserve_zone"]))
        self.zone = np.array(zones, dtype=object)[code]  # None where it is not known
        zone, hourly = (
            places_in(priced, self.zone),
            Rolling(places_in(priced, prices["reserve_zone"]), prices["start"]),
        )
        row = np.where(zone < 0, -1, hourly.find_starting(np.maximum(zone, 0), self.hour))
        self.is_priced, cited = (
            row >= 0,
            {"table": "reserve_prices", "origins": np.append(prices["origin"], 0)[row]},
        )
        self.synchronized, self.non_synchronized = (
            hours.input(
                name,
                take(prices[name], row),
                "$/MWh",
                label=f"{name.replace('_', '-')} price",
                **cited,
            )
            for name in ("synchronized", "non_synchronized")
        )

        held_for = each.hours("held_for", self.weight, label="time held")
        dispatched = hours.hours(
            "dispatched_for", np.bincount(hour_of, self.weight).astype(float), label="time dispatched"
        )

        def on(name: str, mw: Figure, words: str) -> tuple[Named, Named]:
            mwh = hours.total(
                f"{name}_total",
                each.figure(f"{name}_mwh", mw * held_for, "MWh", label="reserve"),
                hour_of,
                label="reserve",
            )
            mean = hours.figure(
                f"mean_{name}_mw", mwh / dispatched, "MW", label="the hour's mean", rule=rules.HOURLY_MEAN
            )
            unpaid = none("nothing, since the non-synchronized price is not above zero")
            dollars = where(
                self.non_synchronized > 0, (self.synchronized * mean).needing(self.synchronized), unpaid
            )
            return mean, hours.figure(
                f"{name}_credit", to_the_cent(dollars), label=f"credit on {words}", rule=rules.CREDIT
            )

        achievable = each.counted("achievable_mw", tier1.ramps.achievable, "MW", label="achievable")
        mean_estimate, self.on_estimate = on("estimate", tier1.estimated, "the estimate")
        mean_achievable, self.on_achievable = on("achievable", achievable, "the achievable MW")
        self.estimate, self.achievable = mean_estimate.values, mean_achievable.values
        self.difference = hours.figure(
            "credit_difference", self.on_estimate - self.on_achievable, label="difference"
        )

    def table(self) -> pd.DataFrame:
        return results.CREDIT.frame(
            {
                "resource": self.resource,
                "start": self.hour,
                "estimate_mw": tidy(self.estimate),
                "achievable_mw": tidy(self.achievable),
                "synchronized": self.synchronized.values,
                "non_synchronized": self.non_synchronized.values,
                "estimate_credit": self.on_estimate.values,
                "achievable_credit": self.on_achievable.values,
                "difference": to_cent(self.difference.values),
            }
        )
