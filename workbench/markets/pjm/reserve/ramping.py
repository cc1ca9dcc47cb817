"""How far a unit really gets in ten minutes, waiting at its mill points (a reading)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from workbench.core.arrays import Floats, Ints, tidy

MINUTES = 10


class Hold(NamedTuple):
    """Some dispatches' waits, each at one mill point."""

    dispatch: Ints
    mill_point: Ints  # a row of the mill points
    arrives: Floats  # minutes after the dispatch
    leaves: Floats


@dataclass(frozen=True)
class Ramps:
    """For each dispatch."""

    basepoint: Floats
    ramp: Floats
    reached: Floats  # the output after ten minutes
    achievable: Floats
    next_stop: Floats  # the lowest mill point at or above `reached`, or else the economic maximum
    holds: list[Hold]  # lowest mill point first
    mill_mw: Floats

    def waits(self, dispatch: int) -> list[tuple[int, float, float]]:
        """One dispatch's waits: the mill point's row, and the minutes at which it arrives and leaves."""
        return [
            (int(hold.mill_point[at]), float(hold.arrives[at]), float(hold.leaves[at]))
            for hold in self.holds
            for at in np.flatnonzero(hold.dispatch == dispatch)
        ]

    def path(self, dispatch: int) -> list[tuple[float, float]]:
        """The corners of one dispatch's ten minutes, as (minute, MW)."""
        corners = [(0.0, float(self.basepoint[dispatch]))]
        for mill_point, arrives, leaves in self.waits(dispatch):
            corners += [
                (minute, float(self.mill_mw[mill_point])) for minute in (arrives, min(leaves, MINUTES))
            ]
        (minute, mw), reached = corners[-1], float(self.reached[dispatch])
        if reached > mw:
            corners.append((min(minute + (reached - mw) / float(self.ramp[dispatch]), MINUTES), reached))
        return list(dict.fromkeys([*corners, (float(MINUTES), reached)]))


def ramp_for_ten_minutes(
    dispatch: pd.DataFrame, resource: Ints, mills: pd.DataFrame, mill_resource: Ints
) -> Ramps:
    """`mills` are sorted by resource and MW. The loop is over a unit's few mill points, not over dispatches."""
    basepoint, eco_max, ramp = (
        dispatch[name].to_numpy() for name in ("basepoint", "eco_max", "ramp_mw_per_min")
    )
    mill_mw, hold_minutes = mills["mw"].to_numpy(), mills["hold_minutes"].to_numpy()
    first, end = (np.searchsorted(mill_resource, resource, side) for side in ("left", "right"))
    ceiling = np.maximum(eco_max, basepoint)
    reached = np.minimum(tidy(basepoint + MINUTES * ramp), ceiling)
    next_stop, waited, holds = ceiling.copy(), np.zeros(len(basepoint)), []
    for place in range(int((end - first).max(initial=0))):
        who = np.flatnonzero(first + place < end)
        mill, mw = first[who] + place, mill_mw[first[who] + place]
        met = (basepoint[who] <= mw) & (mw < reached[who]) & (hold_minutes[mill] > 0)
        held, mill_met = who[met], mill[met]
        arrives = waited[held] + (mw[met] - basepoint[held]) / ramp[held]
        holds.append(Hold(held, mill_met, arrives, arrives + hold_minutes[mill_met]))
        waited[held] += hold_minutes[mill_met]
        moving = tidy(basepoint[held] + (MINUTES - waited[held]) * ramp[held])
        reached[held] = np.clip(moving, mw[met], ceiling[held])
        ahead = (mw >= reached[who]) & (hold_minutes[mill] > 0)
        next_stop[who[ahead]] = np.minimum(next_stop[who[ahead]], mw[ahead])
    return Ramps(basepoint, ramp, reached, tidy(reached - basepoint), next_stop, holds, mill_mw)
