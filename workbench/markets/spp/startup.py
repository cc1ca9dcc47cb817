"""The one start that a run earns: its type, its price, and how it is spread."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workbench.core.arrays import Bools, Ints
from workbench.core.clock import DAY, HOUR, NO_TIME, seconds
from workbench.core.formulas.figure import (
    Constant,
    Figure,
    greatest,
    least,
    none,
    rounded_down,
    tidied,
    where,
)
from workbench.core.formulas.frames import Frame, Input, Named
from workbench.core.formulas.recalculation import Changes
from workbench.core.formulas.tracing import Figures
from workbench.core.money import number
from workbench.core.settling.hypotheses import OPEN_READING, OUR_DATA, THEIR_ERROR, Bend, Hypothesis
from workbench.markets.spp import rules
from workbench.markets.spp.facts import Facts
from workbench.markets.spp.measured import Interval, Offer, offer_of
from workbench.markets.spp.tables import WARMTHS

HOT, INTERMEDIATE, COLD = 1, 2, 3


@dataclass(frozen=True)
class Start:
    """By run."""

    off_since: Ints  # NO_TIME with no history
    is_self_committed: Bools  # by the end of Day 1
    min_run: Input  # of the initial offer
    type: Named
    earned: Named
    spread: Named


def start_type(facts: Facts, frame: Frame, off_since: Ints, prefix: str = "") -> Named:
    """Hot under the first of the resource's two times off, and cold from the second (Protocols 4.2.2.4).

    With no history a start is cold.
    """
    known, listed = off_since != NO_TIME, facts.lookup("resources", frame)
    hours = np.where(known, (frame.start - off_since.astype(float)) / HOUR, np.nan)
    off = frame.counted(f"{prefix}time_off", hours, "h", label="time off")
    hot_until, cold_from = (
        tidied(listed.figure(column, prefix + column, label=label) * HOUR, 6) / HOUR
        for column, label in (
            ("hot_to_intermediate_h", "hot-to-intermediate time"),
            ("hot_to_cold_h", "hot-to-cold time"),
        )
    )
    by_time = where(off < hot_until, HOT, where(off >= cold_from, COLD, INTERMEDIATE)).under(rules.WARMTH)

    def note(row: int) -> str:
        if not known[row]:
            return "cold, since no earlier run is known"
        if np.isnan(code := by_time.value(row)):
            return ""
        if not cold_from.value(row):
            return f"cold after {number(hours[row], 2)} h off, since no time is given for a hot or intermediate start"
        return (
            f"{WARMTHS[int(code) - 1]} after {number(hours[row], 2)} h off; hot is under "
            f"{number(hot_until.value(row), 2)} h and cold from {number(cold_from.value(row), 2)} h"
        )

    formula = where(known, by_time, Constant(COLD).under(rules.NO_HISTORY))
    return frame.figure(
        f"{prefix}start_type",
        formula,
        "",
        label="start type",
        about="1 hot, 2 intermediate, 3 cold",
        note=note,
    )


def for_type(type: Figure, by_warmth: Sequence[Figure]) -> Figure:
    hot, intermediate, cold = by_warmth
    return where(type.equals(HOT), hot, where(type.equals(INTERMEDIATE), intermediate, cold))


def startup_offer(offer: Offer, type: Figure, prefix: str) -> Figure:
    twin = "mitigated " * (offer.kind == "mitigated")
    prices = [
        offer.figure(f"startup_{w}", f"{prefix}startup_{w}", f"{twin}{w} start-up offer") for w in WARMTHS
    ]
    return for_type(type, prices)


def initial_offer(facts: Facts, kind: str = "market") -> Offer:
    first, each = facts.runs.initial_interval, offer_of(facts, kind)
    frame = facts.runs.frame
    return Offer(
        facts,
        frame,
        each.rows[first],
        kind,
        real_time=facts.intervals.is_ruc[first],
        at=facts.intervals.start[first],
    )


def find_start(interval: Interval) -> Start:
    """A run earns a start unless it is self-committed by the end of Day 1, or makes nothing in an initial RUC
    commitment. The start is spread over the minimum run time, at most 24 hours, in whole intervals (unverified).
    """
    facts, each = interval.facts, interval.frame
    runs, intervals, by_run = facts.runs, facts.intervals, facts.runs.frame
    offline_since = facts.resources["offline_since"].to_numpy()[runs.resource]
    off_since = np.where(runs.previous_end == NO_TIME, offline_since, runs.previous_end)

    by_ruc = intervals.is_ruc[runs.initial_interval]
    selves = np.flatnonzero(intervals.is_self)
    early = intervals.run[selves[intervals.start[selves] < runs.day_1_end[intervals.run[selves]]]]
    is_self = np.bincount(early, minlength=len(by_run)) > 0
    held = np.where(intervals.commitment == runs.initial[intervals.run], intervals.run, -1)
    producing = each.flag("producing", interval.has_output)
    ran = by_run.any_of("ran", producing, held, label="output in the initial RUC commitment")
    earned = by_run.flag("earns_start", where(is_self, 0, where(by_ruc, ran, 1)), label="earns a start")

    min_run = initial_offer(facts).figure(
        "min_run_h",
        "initial_min_run",
        "initial minimum run time",
        read=lambda: (
            seconds(facts.book.value("min_run_h", facts.market_offer.committed[runs.initial_interval])) / HOUR
        ),
    )
    step = Constant(np.where(by_ruc, 5, 60))
    minutes = greatest(rounded_down(tidied(least(min_run, 24) * 60 / step)), 1) * step
    spread = by_run.figure(
        "start_spread", minutes, "min", label="minutes it is spread over", rule=rules.START_UP
    )
    return Start(off_since, is_self, min_run, start_type(facts, by_run, off_since), earned, spread)


def start_price(facts: Facts, start: Start, kind: str) -> Named:
    """The initial offer's price for the start's type, if the run earns a start."""
    offered = startup_offer(initial_offer(facts, kind), start.type, f"{kind}_")
    label = "mitigated " * (kind == "mitigated") + "start"
    price = where(start.earned, offered, none("none for this run"))
    return facts.runs.frame.figure(f"{kind}_start", price, label=label, rule=rules.START_UP)


def start_share(facts: Facts, start: Start, price: Named, elapsed: Input) -> Figure:
    """start × the interval's minutes within the spread ÷ spread"""
    intervals = facts.intervals
    whole, spread = price.at(intervals.run), start.spread.at(intervals.run)
    minutes = elapsed.frame.figure(
        f"{price.name}_minutes",
        least(Constant(60 / intervals.per_hour), spread - elapsed),
        "min",
        label="minutes counted here",
    )
    nothing = none("no share falls here")
    share = where((whole > 0) & (elapsed < spread), whole * minutes / spread, nothing)
    return where(intervals.elapsed < DAY, share, nothing)


def _instead(name: str, value: float) -> Bend:
    def bend(facts: Facts, figures: Figures) -> Changes:
        """The offer test keeps its outcome."""
        tested = figures.every("tested_market_startup", "tested_mitigated_startup")
        return {figures[name]: value, **{figure: Constant(figure.values) for figure in tested}}

    return bend


def _within_day_1(facts: Facts, figures: Figures) -> Changes:
    runs, spread = facts.runs, figures["start_spread"]
    return {spread: least(spread, Constant((np.minimum(runs.end, runs.day_1_end) - runs.start) / 60))}


START_ON_DAY_1 = Hypothesis(
    "startup-on-day-1",
    OPEN_READING,
    "the whole start-up cost is paid on the run's first day",
    "That SPP spreads a start over the minimum run time is unverified. What one day gains the next may lose, "
    "so compare the whole run before you dispute a day.",
    rules.START_UP,
    label="The whole start was paid on Day 1",
    bends=(_within_day_1,),
    needs="start_spread",
)
HYPOTHESES = (
    Hypothesis(
        "startup-omitted",
        THEIR_ERROR,
        "the run's start-up cost is left out",
        "Check that the unit was off before the run and not self-committed on Day 1, then dispute it.",
        rules.START_UP,
        label="Start-up was not paid",
        bends=(_instead("earns_start", 0),),
        needs="earns_start",
    ),
    START_ON_DAY_1,
    *(
        Hypothesis(
            f"warmth={warmth}",
            OUR_DATA,
            f"the start is priced as {'an' if code == INTERMEDIATE else 'a'} {warmth} start",
            "Check when the unit last went off-line, and its hot and cold times. If ours are right, dispute it.",
            rules.WARMTH,
            label=f"Paid as {'an' if code == INTERMEDIATE else 'a'} {warmth} start",
            bends=(_instead("start_type", code),),
            needs="start_type",
        )
        for code, warmth in enumerate(WARMTHS, HOT)
    ),
)
