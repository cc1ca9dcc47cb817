"""The study rolled forward. Each pass sees only its own hours and the state that the one before left.

The day-ahead market makes one pass a day, and RUC one every two hours.
"""

import pickle
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.core.arrays import Bools, Floats, changes, stretches
from workbench.core.cases.case import Case
from workbench.core.clock import day_date
from workbench.core.lazy import lazy
from workbench.core.problems import InputError
from workbench.core.progress import Progress, silent
from workbench.markets.spp.offers import OfferBook
from workbench.planning.scenarios.unit import check_price, listing_of
from workbench.planning.study.conflicts import conflict
from workbench.planning.study.highest_offer import HighestOffer, highest_offer
from workbench.planning.study.hours import Hours, hours_of, pass_starts
from workbench.planning.study.program import Program, Schedule, must_run
from workbench.planning.study.state import State, state_before

MOST_DAYS = 366
_RUINOUS = -1e9  # an hour's margin at which the unit runs only where it must
DECISIONS = ("committed", "must-run", "self", "off", "unavailable")


@dataclass(frozen=True)
class Pass:
    hours: Hours
    before: State
    schedule: Schedule

    @property
    def on(self) -> Bools:
        return self.schedule.on

    @lazy
    def mw(self) -> Floats:
        return np.where(self.on, self.hours.dispatch()[0], 0.0)

    @lazy
    def margin(self) -> Floats:
        """By hour: revenue less the offered start-up, no-load and energy."""
        return np.where(self.on, self.hours.dispatch()[1], 0.0) - self.schedule.startup

    @lazy
    def starts(self) -> Bools:
        return self.on & ~np.append(self.before.is_on, self.on[:-1])

    @lazy
    def carried(self) -> Bools:
        """The hours that an earlier pass's commitment forces on this one."""
        held = must_run(self.hours, self.before.since, self.before.min_run)
        return np.logical_and.accumulate(held) & self.before.is_on

    @property
    def decisions(self) -> NDArray[np.object_]:
        """By hour, one of `DECISIONS`."""
        status = self.hours.status
        cases = [status == "self", self.carried, self.on, status == "market"]
        return np.select(cases, ["self", "must-run", "committed", "off"], "unavailable").astype(object)

    @lazy
    def highest_offer(self) -> HighestOffer | None:
        """None where the pass has no hour left to decide."""
        open_hours = ~self.carried & (self.hours.status != "self")
        if not (open_hours & (self.hours.status == "market")).any():
            return None
        return highest_offer(self.hours, Program(self.hours, self.before), open_hours)

    @property
    def after(self) -> State:
        before, hours, on = self.before, self.hours, self.on
        start_days = before.start_days + (hours.day,) * int(self.starts.sum())
        switches = np.flatnonzero(on != np.append(before.is_on, on[:-1]))
        if not len(switches):
            return before
        last = switches[-1]
        return State(
            bool(on[last]), int(hours.start[last]), float(hours.min_run[last] * on[last]), start_days
        )


@dataclass(frozen=True)
class StudiedDay:
    """Its passes end to end. Each column is by hour, as in a `Pass`."""

    hours: Hours
    passes: tuple[Pass, ...]
    on: Bools
    mw: Floats
    margin: Floats
    startup: Floats
    starts: Bools
    decisions: NDArray[np.object_]

    @classmethod
    def of(cls, hours: Hours, passes: list[Pass]) -> "StudiedDay":
        parts = [(p.on, p.mw, p.margin, p.schedule.startup, p.starts, p.decisions) for p in passes]
        return cls(hours, tuple(passes), *map(np.concatenate, zip(*parts, strict=True)))

    @lazy
    def highest_offer(self) -> HighestOffer | None:
        """The highest of any pass, each met as if no earlier one of the day had chosen to commit."""
        state, found = self.passes[0].before, []
        for each in self.passes:
            idle = Program(each.hours, state).solve(np.full(len(each.hours), _RUINOUS))
            if idle is None:
                break
            untried = Pass(each.hours, state, idle)
            found.append(untried.highest_offer)
            state = untried.after
        return max(filter(None, found), key=lambda highest: highest.adder, default=None)


@dataclass(frozen=True)
class Study:
    resource: str
    market: str  # DA or RUC
    days: tuple[StudiedDay, ...]


@lru_cache(maxsize=32)
def _solved(problem: bytes) -> Schedule | None:
    """By its contents, since another offer or price for one day leaves most of the other days' as they were."""
    hours, state = pickle.loads(problem)
    return Program(hours, state).solve(hours.dispatch()[1])


def study_pass(resource: str, hours: Hours, state: State) -> Pass:
    if (schedule := _solved(pickle.dumps((hours, state)))) is None:
        raise conflict(resource, hours, state)
    return Pass(hours, state, schedule)


def run_study(
    case: Case,
    resource: str,
    first_day: int,
    last_day: int,
    price: float | None = None,
    initial: State | None = None,
    progress: Progress = silent,
    market: str = "DA",
) -> Study:
    """On the market offers and prices of the `market`, DA or RUC, or one assumed `price`. Both days are included."""
    if not 0 <= last_day - first_day < MOST_DAYS:
        raise InputError(
            f"found the days {day_date(first_day)} to {day_date(last_day)}; expected 1 to {MOST_DAYS} days in order"
        )
    check_price(price)
    listing = listing_of(case, resource)
    book = OfferBook(case.rows("offers", [resource]), pd.Index([resource], dtype=object))
    state, days = initial or state_before(case, resource, first_day, book), []
    for day in range(first_day, last_day + 1):
        progress((day - first_day) / (last_day - first_day + 1), "Studying")
        hours, passes = hours_of(case, listing, book, day, price, market), []
        for first, stop in stretches(changes(pass_starts(hours.start, market))):
            passes.append(study_pass(resource, hours.part(first, stop), state))
            state = passes[-1].after
        days.append(StudiedDay.of(hours, passes))
    return Study(resource, market, tuple(days))
