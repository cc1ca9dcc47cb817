"""Total cost: start-up, plus no-load and energy over a horizon (Solution Options, VII(A)1)."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from workbench.core.arrays import Bools, Floats, Ints, all_in_stretches, changes, sum_stretches, take
from workbench.core.clock import HOUR, seconds
from workbench.core.money import is_round, sure_cents
from workbench.core.precise import Decimals, like, written
from workbench.markets.pjm.selection.candidates import Candidates
from workbench.markets.pjm.selection.offers import Offers


@dataclass(frozen=True)
class HourlyCosts:
    """For each row of the schedules."""

    mw: Floats
    energy: Floats
    cost: Floats
    gross: Floats  # a bound on the terms' unsigned sum, which sets how much float noise rounding allows
    is_round: Bools  # see `money.AreRound`


@dataclass(frozen=True)
class Totals:
    """For each candidate. Nothing here is rounded."""

    hourly: HourlyCosts
    length: Floats  # of the horizon, in seconds
    startup: Floats
    total: Floats
    gross: Floats


def hourly_cost(offers: Offers, row: Ints, mw: Floats) -> Floats:
    """No-load, plus the area under the curve up to the MW."""
    return like(mw, take(offers["no_load"], row)) + offers.curves.area(row, mw)


def hourly_costs(offers: Offers, cost_at: str) -> HourlyCosts:
    """Of every row, at the formula's MW level."""
    curves = offers.curves
    mw = offers["eco_min" if cost_at == "eco-min" else "eco_max"]
    if cost_at == "curve-end":
        mw = np.maximum(mw, np.fmax.reduce(curves.mw, axis=1))
    energy = curves.area(np.arange(len(offers)), mw)
    gross = offers["no_load"] + np.maximum(energy, energy - 2 * np.minimum(curves.price[:, 0], 0) * mw)
    plain = is_round(offers["no_load"], 2) & curves.area_is_round(np.arange(len(offers)), mw)
    return HourlyCosts(mw, energy, offers["no_load"] + energy, gross, plain)


def run_time_of(horizon: str) -> str:
    return "min_run_h" if horizon.endswith("min-run") else "max_run_h"


def horizon_lengths(candidates: Candidates, horizon: str, eligible: Bools) -> Floats:
    """In seconds. A common horizon is that of the eligible schedules, and holds for the others too."""
    own = seconds(candidates.at_start(run_time_of(horizon)))
    if not horizon.startswith("common"):
        return own
    pick = np.maximum if horizon == "common-min-run" else np.minimum
    return np.where(candidates.offered, candidates.extreme(pick, own, eligible)[candidates.contest], np.nan)


def total_costs(candidates: Candidates, hourly: HourlyCosts, length: Floats) -> Totals:
    timeline, startup = candidates.schedules.offers.timeline, candidates.at_start("startup")
    running, gross = timeline.sums(candidates.series, candidates.start, length, hourly.cost, hourly.gross)
    return Totals(hourly, length, startup, startup + running, startup + gross)


def _rework(candidates: Candidates, totals: Totals, chosen: Ints) -> Decimals:
    """Some candidates' totals in decimals."""
    offers = candidates.schedules.offers
    parts = offers.timeline.overlaps(
        candidates.series[chosen], candidates.start[chosen], totals.length[chosen]
    )
    hourly = hourly_cost(offers, parts.row, written(totals.hourly.mw[parts.row]))
    running = sum_stretches(
        hourly * written(seconds(parts.hours)) / HOUR, np.flatnonzero(changes(parts.horizon))
    )
    return written(totals.startup[chosen]) + running


def _are_round(candidates: Candidates, totals: Totals, chosen: Ints) -> Bools:
    timeline, length = candidates.schedules.offers.timeline, totals.length[chosen]
    odd = timeline.touches(
        ~totals.hourly.is_round, candidates.series[chosen], candidates.start[chosen], length
    )
    return ~odd & is_round(totals.startup[chosen], 2) & is_round(length, 0)


def candidate_totals(candidates: Candidates, totals: Totals) -> Floats:
    """To the cent."""
    rework, are_round = partial(_rework, candidates, totals), partial(_are_round, candidates, totals)
    return sure_cents(totals.total, totals.gross, rework, are_round) / 100


def entry_totals(candidates: Candidates, totals: Totals) -> Floats:
    """Summed over configurations, and then rounded to the cent."""

    def parts_of(entries: Ints) -> Ints:
        return np.flatnonzero(np.isin(candidates.entry, entries) & candidates.offered)

    def rework(entries: Ints) -> Decimals:
        chosen = parts_of(entries)
        return sum_stretches(
            _rework(candidates, totals, chosen), np.flatnonzero(changes(candidates.entry[chosen]))
        )

    def are_round(entries: Ints) -> Bools:
        chosen = parts_of(entries)
        return all_in_stretches(_are_round(candidates, totals, chosen), candidates.entry[chosen])

    return (
        sure_cents(candidates.summed(totals.total), candidates.summed(totals.gross), rework, are_round) / 100
    )
