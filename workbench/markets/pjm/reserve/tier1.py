"""The Tier 1 estimate (Proposed Changes in eMKT, examples 1 to 3)."""

import numpy as np
import pandas as pd

from workbench.core.arrays import Ints, changes, take, tidy
from workbench.core.clock import EASTERN, HOUR
from workbench.core.formulas.figure import greatest, least, tidied, where
from workbench.core.formulas.frames import Frame, Input, Named
from workbench.core.tables.columns import yes_no
from workbench.core.tables.schema import columns_of
from workbench.markets.pjm import results, rules
from workbench.markets.pjm.reserve.ramping import MINUTES, Ramps
from workbench.markets.pjm.reserve.updates import Updates


def estimate(
    frame: Frame, dispatch: pd.DataFrame, row: Ints, updates: Updates, update: Ints, prefix: str = ""
) -> Named:
    """max(0, min(min(economic maximum, SpinMax) − basepoint, 10 × ramp rate)). With no SpinMax, the maximum stands."""

    def read(table: str, rows: pd.DataFrame, at: Ints, column: str, unit: str, label: str) -> Input:
        columns = columns_of(rows)
        cited = {"table": table, "origins": np.append(columns["origin"], 0)[at]}
        return frame.input(prefix + column, take(columns[column], at), unit, label=label, **cited)

    eco_max = read("dispatch", dispatch, row, "eco_max", "MW", "economic maximum")
    spin_max = read("reserve_updates", updates.rows, update, "spin_max", "MW", "SpinMax")
    room = where(spin_max.unknown, eco_max, least(eco_max, spin_max)) - read(
        "dispatch", dispatch, row, "basepoint", "MW", "basepoint"
    )
    ramp = read("dispatch", dispatch, row, "ramp_mw_per_min", "MW/min", "ramp rate")
    mw = tidied(greatest(0, least(room, MINUTES * ramp)))
    return frame.figure(
        f"{prefix}estimate_mw", mw, "MW", label="room" if prefix else "estimate", rule=rules.ESTIMATE
    )


class Tier1:
    """Each dispatch under one deadline. Dispatches are sorted by resource and time."""

    def __init__(self, dispatch: pd.DataFrame, resource: Ints, ramps: Ramps, updates: Updates) -> None:
        self.dispatch, self.resource, self.ramps, self.updates = dispatch, resource, ramps, updates
        self.start = dispatch["start"].to_numpy()
        self.hour = self.start // HOUR * HOUR
        self.update = updates.applying(resource, self.hour, self.start)
        self.spin_max = updates.spin_max(self.update)
        # A dispatch holds until the next one, or the end of its hour.
        until = np.where(np.roll(changes(resource, self.hour), -1), self.hour + HOUR, np.roll(self.start, -1))
        self.frame = Frame(resource, self.start, until, clock=EASTERN)
        self.estimated = self.estimate_with(self.update)
        self.estimate = self.estimated.values
        self.overstated = tidy(np.maximum(self.estimate - ramps.achievable, 0))
        self.needs_exception = self.spin_max < dispatch["eco_max"].to_numpy()

    def estimate_with(self, update: Ints) -> Named:
        return estimate(self.frame, self.dispatch, np.arange(len(self.start)), self.updates, update)

    def table(self) -> pd.DataFrame:
        mill_point = np.full(len(self.start), np.nan)
        for hold in reversed(self.ramps.holds):
            mill_point[hold.dispatch] = self.ramps.mill_mw[hold.mill_point]
        return results.TIER1.frame(
            {name: self.dispatch[name].to_numpy() for name in ("resource", "start", "basepoint", "origin")}
            | {
                "spin_max": self.spin_max,
                "estimate_mw": self.estimate,
                "achievable_mw": self.ramps.achievable,
                "overstated_mw": self.overstated,
                "mill_point": mill_point,
                "needs_exception": yes_no(self.needs_exception),
            }
        )
