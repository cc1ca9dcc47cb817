"""From commitments to runs and their intervals (deck rules 1 and 4)."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from workbench.core.arrays import Bools, Ints, changes, distinct, places_in, rows_between, timeline_key
from workbench.core.cases.market import Scope
from workbench.core.clock import CENTRAL, FIVE_MINUTES, HOUR, NO_TIME
from workbench.core.formulas.frames import Frame
from workbench.core.lazy import lazy
from workbench.core.tables.schema import columns_of
from workbench.markets.spp.tables import COMMITTING_MARKETS

SELF, DA, RUC = range(len(COMMITTING_MARKETS))
DA_RESULTS_HOUR = 13


def day_ahead_moment(day: Ints) -> Ints:
    """When the day-ahead market commits for an Operating Day: 13:00 on the day before."""
    return CENTRAL.at_hour(day - 1, DA_RESULTS_HOUR)


@dataclass(frozen=True)
class Commitments:
    resource: Ints  # place in the scope's resources
    market: Ints
    start: Ints
    end: Ints
    issued: Ints
    is_issue_known: Bools
    origin: Ints

    @classmethod
    def of(cls, rows: pd.DataFrame, resources: pd.Index) -> "Commitments":
        columns = columns_of(rows)
        market = places_in(COMMITTING_MARKETS, columns["market"])
        start, issued = columns["start"], columns["issued_at"]
        usual = np.where(market == DA, day_ahead_moment(CENTRAL.day_of(start)), start)
        known = issued != NO_TIME
        resource = places_in(resources, columns["resource"])
        return cls(
            resource,
            market,
            start,
            columns["end"],
            np.where(known, issued, usual),
            known,
            columns["origin"],
        )


@dataclass(frozen=True)
class Runs:
    """Where a run is wholly self-committed, `initial` is -1 and the fields after it mean nothing."""

    resource: Ints
    start: Ints
    end: Ints
    previous_end: Ints  # NO_TIME for a resource's first run
    first_interval: Ints
    initial: Ints  # the initial commitment
    initial_interval: Ints  # the first interval that it holds
    initial_end: Ints  # the end of the last one
    day_1: Ints

    @lazy
    def frame(self) -> Frame:
        return Frame(self.resource, self.start, self.end, "Runs")

    @lazy
    def day_1_end(self) -> Ints:
        return CENTRAL.day_end(self.day_1)


@dataclass(frozen=True)
class Intervals:
    """Every committed interval of the runs, by resource and time."""

    run: Ints
    resource: Ints
    commitment: Ints
    market: Ints
    start: Ints
    end: Ints
    day: Ints
    elapsed: Ints  # seconds from the run's start to the interval's start

    def __len__(self) -> int:
        return len(self.start)

    @lazy
    def frame(self) -> Frame:
        return Frame(self.resource, self.start, self.end, "Intervals").on_days(self.day)

    @lazy
    def is_ruc(self) -> Bools:
        return self.market == RUC

    @lazy
    def is_self(self) -> Bools:
        return self.market == SELF

    @lazy
    def per_hour(self) -> Ints:
        return np.where(self.is_ruc, HOUR // FIVE_MINUTES, 1)


def _holdings(commitments: Commitments) -> tuple[Ints, Ints, Ints]:
    """Cut time at every start and end, and give each committed stretch to the commitment that holds it."""
    opens, closes = (
        timeline_key(commitments.resource, time) for time in (commitments.start, commitments.end)
    )
    cuts = distinct(np.concatenate([opens, closes]))
    claimant, stretch = rows_between(np.searchsorted(cuts, opens), np.searchsorted(cuts, closes))
    priority = np.empty(len(opens), dtype=np.int64)
    by_priority = np.lexsort((-commitments.end, commitments.start, commitments.issued, commitments.market))
    priority[by_priority] = np.arange(len(opens))
    order = np.lexsort((priority[claimant], stretch))
    won = order[changes(stretch[order])]
    holder, stretch = claimant[won], stretch[won]
    # A RUC commitment that lost to an hourly one still cut its hour, so neighbors with one holder are rejoined.
    begins = changes(holder)
    base = timeline_key(commitments.resource[holder[begins]], 0)
    return holder[begins], cuts[stretch[begins]] - base, cuts[stretch[np.roll(begins, -1)] + 1] - base


def find_runs(commitments: Commitments, scope: Scope) -> tuple[Runs, Intervals]:
    """The runs that touch the scope's days, whole, since earlier days feed the clock and the offer test."""
    holder, start, end = _holdings(commitments)
    resource = commitments.resource[holder]
    end_before = np.where(changes(resource), NO_TIME, np.roll(end, 1))
    begins_run = start != end_before
    ends_run = np.roll(begins_run, -1)
    touches = (end[ends_run] > CENTRAL.day_start(scope.first_day)) & (
        start[begins_run] < CENTRAL.day_end(scope.last_day)
    )
    kept = touches[np.cumsum(begins_run) - 1]
    holder, start, end, resource, end_before, begins_run, ends_run = (
        column[kept] for column in (holder, start, end, resource, end_before, begins_run, ends_run)
    )
    run, market = np.cumsum(begins_run) - 1, commitments.market[holder]

    order = np.lexsort((start, commitments.issued[holder], market == SELF, run))
    opening = order[changes(run[order])]  # each run's first stretch of its initial commitment
    initial = np.where(market[opening] == SELF, -1, holder[opening])
    initial_end = np.maximum.reduceat(np.where(holder == initial[run], end, 0), np.flatnonzero(begins_run))

    step = np.where(market == RUC, FIVE_MINUTES, HOUR)
    counts = (end - start) // step
    first_interval = np.cumsum(counts) - counts
    each = partial(np.repeat, repeats=counts)
    interval_step = each(step)
    interval_start = each(start - first_interval * step) + np.arange(len(interval_step)) * interval_step
    runs = Runs(
        resource=resource[begins_run],
        start=start[begins_run],
        end=end[ends_run],
        previous_end=end_before[begins_run],
        first_interval=first_interval[begins_run],
        initial=initial,
        initial_interval=first_interval[opening],
        initial_end=initial_end,
        day_1=CENTRAL.day_of(start[opening]),
    )
    return runs, Intervals(
        run=each(run),
        resource=each(resource),
        commitment=each(holder),
        market=each(market),
        start=interval_start,
        end=interval_start + interval_step,
        day=CENTRAL.day_of(interval_start),
        elapsed=interval_start - each(runs.start[run]),
    )


def withdraw(commitments: pd.DataFrame, cancellations: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The commitments that stand, and the cancellations with the time of issue that their commitments give.

    A commitment issued after the cancellation is a new one, and stands.
    """
    key = ["resource", "start"]
    match = pd.MultiIndex.from_frame(cancellations[key]).get_indexer(
        pd.MultiIndex.from_frame(commitments[key])
    )
    issued, cancelled_at = commitments["issued_at"].to_numpy(), cancellations["cancelled_at"].to_numpy()
    withdrawn = (match >= 0) & (commitments["market"].to_numpy() == "RUC") & (issued <= cancelled_at[match])
    known, dated = cancelled_at.copy(), withdrawn & (issued != NO_TIME)
    np.minimum.at(known, match[dated], issued[dated])
    own = cancellations["issued_at"].to_numpy()
    return commitments[~withdrawn], cancellations.assign(issued_at=np.where(own == NO_TIME, known, own))
