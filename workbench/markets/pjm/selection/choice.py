"""The selection under one option and formula."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from typing import NamedTuple

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints
from workbench.core.cases.market import Settings
from workbench.markets.pjm.selection.breaches import Breaches
from workbench.markets.pjm.selection.candidates import Candidates
from workbench.markets.pjm.selection.eligibility import grounds, is_eligible
from workbench.markets.pjm.selection.offers import BUILT
from workbench.markets.pjm.selection.ranking import lowest
from workbench.markets.pjm.selection.totals import (
    Totals,
    horizon_lengths,
    hourly_costs,
    total_costs,
)


class Method(NamedTuple):
    """An option and a formula, as the settings name them."""

    option: str
    cost_at: str
    horizon: str

    @classmethod
    def of(cls, settings: Settings) -> "Method":
        return cls(*(settings[name] for name in cls._fields))


class Verdict(IntEnum):
    SELECTED = 0
    NOTHING_OFFERED = 1
    IN_BREACH = 2
    NONE_ELIGIBLE = 3
    TOTAL_MISSING = 4


@dataclass(frozen=True)
class Choice:
    method: Method
    totals: Totals
    # For each entry:
    shown: Bools  # the preferred schedule exists only under option 6
    ground: Ints
    eligible: Bools
    total: Floats  # to the cent
    # For each contest, the longest horizon of an eligible schedule, in seconds:
    window: Floats
    # For each condition:
    verdict: Ints
    winner: Ints  # an entry, or -1


class _Field(NamedTuple):
    """What an option and a horizon settle before anything is costed."""

    ground: Ints
    eligible: Bools
    deciding: Bools  # the entries that can win
    length: Floats
    window: Floats
    verdict: Ints


class Chooser:
    """Makes the choice under any method, sharing the work that methods have in common."""

    def __init__(self, candidates: Candidates) -> None:
        self.candidates, self.breaches = candidates, Breaches(candidates.schedules)
        breaches = self.breaches
        self._hourly = cache(lambda cost_at: hourly_costs(candidates.schedules, cost_at))
        self._grounds = cache(lambda option: grounds(candidates, option))
        self._breached = cache(breaches.stretches)
        self._fields: dict[tuple[str, str], _Field] = {}
        self._winners: dict[tuple[int, bytes], Ints] = {}
        self._totals: dict[tuple[str, bytes], Totals] = {}

    def choose(self, method: Method) -> Choice:
        candidates, field = self.candidates, self._field(method.option, method.horizon)
        totals = self._total_costs(method.cost_at, field.length)
        total = totals.entry_total
        if (key := (id(totals), field.deciding.tobytes())) not in self._winners:
            count = len(field.verdict)
            self._winners[key] = lowest(
                candidates.entry_condition, count, total, candidates.entry_type, field.deciding
            )
        winner = self._winners[key]
        is_open = field.verdict == int(Verdict.SELECTED)  # NumPy is slow to take an enum
        verdict = np.where(is_open & (winner < 0), int(Verdict.TOTAL_MISSING), field.verdict)
        shown = (candidates.entry_type != BUILT) | (method.option == "6")
        winner = np.where(is_open, winner, -1)
        return Choice(
            method, totals, shown, field.ground, field.eligible, total, field.window, verdict, winner
        )

    def _total_costs(self, cost_at: str, length: Floats) -> Totals:
        if (key := (cost_at, length.tobytes())) not in self._totals:
            self._totals[key] = total_costs(self.candidates, self._hourly(cost_at), length)
        return self._totals[key]

    def _field(self, option: str, horizon: str) -> _Field:
        if (option, horizon) in self._fields:
            return self._fields[option, horizon]
        candidates, ground = self.candidates, self._grounds(option)
        eligible = is_eligible(ground)
        length = horizon_lengths(candidates, horizon, eligible[candidates.entry] & candidates.offered)
        # Option 6 selects what it built, whatever the totals of the schedules it was built from.
        deciding = eligible & (candidates.entry_type == BUILT) if option == "6" else eligible
        window = candidates.extreme(np.fmax, length, deciding[candidates.entry] & candidates.offered)
        tests = {
            Verdict.NOTHING_OFFERED: ~candidates.any_entry(candidates.entry_offered),
            Verdict.IN_BREACH: self._in_breach(option, window),
            Verdict.NONE_ELIGIBLE: ~candidates.any_entry(deciding),
        }
        verdict = np.select(list(tests.values()), list(map(int, tests)), int(Verdict.SELECTED))
        field = self._fields[option, horizon] = _Field(ground, eligible, deciding, length, window, verdict)
        return field

    def _in_breach(self, option: str, window: Floats) -> Bools:
        candidates, first = self.candidates, self.candidates.contest_first
        if not self._breached(option).any():
            return np.zeros(len(candidates.conditions), dtype=bool)
        breached = candidates.schedules.stretches.timeline.touches(
            self._breached(option), candidates.unit[first], candidates.start[first], window
        )
        return np.bincount(candidates.contest_condition[breached], minlength=len(candidates.conditions)) > 0
