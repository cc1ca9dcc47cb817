"""The one start that a run earns: its warmth, its price, and how it is spread."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.core.arrays import Bools, Floats, Ints
from workbench.core.clock import DAY, FIVE_MINUTES, HOUR, NO_TIME, seconds
from workbench.core.precise import like
from workbench.markets.spp.offers import OfferBook
from workbench.markets.spp.runs import Intervals, Runs
from workbench.markets.spp.tables import WARMTHS

HOT, INTERMEDIATE, COLD = range(len(WARMTHS))
EARNED, SELF_COMMITTED, NEVER_RAN, UNDECIDED = range(4)


@dataclass(frozen=True)
class Starts:
    """By run."""

    off_since: Ints  # NO_TIME with no history
    warmth: Ints
    eligibility: Ints
    spread: Floats  # the seconds over which the start is spread; NaN with no initial offer


@dataclass(frozen=True)
class StartCost:
    """A start on one kind of offer."""

    price: Floats  # by run; zero if it earns no start
    share: Floats  # by interval


def warmth_after(resources: pd.DataFrame, resource: Ints, off_since: Ints, start: Ints) -> Ints:
    """Protocols 4.2.2.4. With no history a start is cold."""
    off_for = np.where(off_since == NO_TIME, np.inf, start - off_since.astype(float))
    hot_until, cold_from = (
        seconds(resources[name].to_numpy()[resource]) for name in ("hot_to_intermediate_h", "hot_to_cold_h")
    )
    return np.select([off_for < hot_until, off_for >= cold_from], [HOT, COLD], INTERMEDIATE)


def find_starts(
    runs: Runs, intervals: Intervals, resources: pd.DataFrame, mw: Floats, min_run: Floats
) -> Starts:
    """`resources` has a row for each resource of the scope, and `min_run` is the initial offer's, in seconds."""

    def in_run(where: Bools) -> Bools:
        return np.logical_or.reduceat(where, runs.first_interval)

    offline_since = resources["offline_since"].to_numpy()[runs.resource]
    off_since = np.where(runs.previous_end == NO_TIME, offline_since, runs.previous_end)
    warmth = warmth_after(resources, runs.resource, off_since, runs.start)

    by_ruc = intervals.is_ruc[runs.initial_interval]
    held = intervals.commitment == runs.initial[intervals.run]
    self_committed = in_run(intervals.is_self & (intervals.start < runs.day_1_end[intervals.run]))
    eligibility = np.select(
        [self_committed, ~by_ruc | in_run(held & (mw > 0)), in_run(held & np.isnan(mw))],
        [SELF_COMMITTED, EARNED, UNDECIDED],
        NEVER_RAN,
    )
    step = np.where(by_ruc, FIVE_MINUTES, HOUR)
    spread = np.maximum(np.floor(np.minimum(min_run, DAY) / step), 1) * step
    return Starts(off_since, warmth, eligibility, spread)


def spread_overlap(starts: Starts, intervals: Intervals) -> Floats:
    """The seconds of each interval that lie within its run's spread."""
    overlap = np.clip(starts.spread[intervals.run] - intervals.elapsed, 0, intervals.end - intervals.start)
    # Even where the spread is unknown it cannot pass a day.
    return np.where(intervals.elapsed >= DAY, 0.0, overlap)


def start_cost(book: OfferBook, initial_offer: Ints, starts: Starts, intervals: Intervals) -> StartCost:
    offered = np.choose(starts.warmth, [book.value(f"startup_{warmth}", initial_offer) for warmth in WARMTHS])
    eligibility = starts.eligibility
    price = np.select([eligibility == EARNED, eligibility == UNDECIDED], [offered, np.nan], 0.0)
    return StartCost(price, start_shares(price[intervals.run], starts, intervals))


def start_shares(price: Floats, starts: Starts, intervals: Intervals) -> Floats:
    """`price` is by interval: that of its run's start."""
    overlap, spread = (
        like(price, spread_overlap(starts, intervals)),
        like(price, starts.spread[intervals.run]),
    )
    return np.where((overlap == 0) | (price == 0), 0, price * overlap / spread)
