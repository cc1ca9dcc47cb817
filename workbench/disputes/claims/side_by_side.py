"""Our intervals beside those that reproduce a statement, and where the two differ."""

import numpy as np
import pandas as pd

from workbench.core.clock import HOUR
from workbench.disputes.diagnosis.evidence import Span

_NOISE = 1e-6  # dollars
# What an interval holds on the side that does not have it at all.
_ABSENT = {"class": "", "reason": ""} | dict.fromkeys(
    ("startup", "no_load", "energy", "cost", "revenue", "share", "shortfall"), 0.0
)
_JOINS = {"start": "min", "end": "max", "mw": "mean", "price": "mean", "reason": "first", "differs": "any"}


def side_by_side(
    ours: pd.DataFrame, theirs: pd.DataFrame | None, left_out: Span | None = None
) -> pd.DataFrame:
    """Each is as `Operator.intervals` gives it. Adds the `their_` columns, and whether each interval `differs`."""
    if theirs is None:
        return ours.assign(differs=False)
    if left_out:
        theirs = theirs[(theirs["start"] < left_out[0]) | (theirs["start"] >= left_out[1])]
    theirs = theirs.set_index(["start", "end"]).add_prefix("their_").reset_index()
    both = ours.merge(theirs, how="outer", on=["start", "end"], sort=True, indicator="side")
    side = both.pop("side")
    for prefix, absent in (("", side == "right_only"), ("their_", side == "left_only")):
        for name in _ABSENT.keys() & set(ours.columns):
            both[prefix + name] = both[prefix + name].mask(absent, _ABSENT[name])
    if left_out:
        both.loc[side == "left_only", "their_class"] = "Left out"
    moved = (both["shortfall"] - both["their_shortfall"]).abs() > _NOISE
    return both.assign(differs=moved | (both["class"] != both["their_class"]))


def _listed(classes: pd.Series, **_: object) -> str:
    return ", ".join(dict.fromkeys(filter(None, classes)))


def by_hour(intervals: pd.DataFrame) -> pd.DataFrame:
    """Money is summed, MW and price are averaged, and classes are listed."""
    if not len(intervals):
        return intervals
    joins = {
        name: _listed if name.endswith("class") else _JOINS.get(name.removeprefix("their_"), "sum")
        for name in intervals.columns
    }
    hours = intervals.groupby(intervals["start"].to_numpy() // HOUR)
    return hours.agg(joins, skipna=False).reset_index(drop=True)


def differing_spans(intervals: pd.DataFrame) -> list[Span]:
    """The unbroken stretches in which the two sides differ."""
    if not len(rows := intervals[intervals["differs"]]):
        return []
    start, end = rows["start"].to_numpy(), rows["end"].to_numpy()
    begins = np.append(True, start[1:] != end[:-1])
    return list(zip(start[begins].tolist(), end[np.roll(begins, -1)].tolist(), strict=True))
