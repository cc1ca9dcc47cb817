"""What a user must be told about a settlement: what is missing, what was assumed, what went unpaid."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from workbench.core.arrays import Floats, changes, sum_stretches
from workbench.core.cases.overlaps import furthest_reaching
from workbench.core.clock import CENTRAL, FIVE_MINUTES, HOUR, NO_TIME, seconds
from workbench.core.formulas.frames import Frame
from workbench.core.money import number, to_cent, usd
from workbench.core.problems import Problem, Severity
from workbench.core.settling.charges import incomplete_amounts
from workbench.core.settling.notices import notice
from workbench.markets.spp.facts import Facts
from workbench.markets.spp.measured import metered
from workbench.markets.spp.settlement import Settlement
from workbench.markets.spp.tables import WARMTHS

RULE_NOT_YET = (
    "has must-run intervals, but the multi-day rule took effect on 2023-10-01, so they are paid as normal. "
    "Set multi_day_rule=on to apply it anyway"
)


def notices(settlement: Settlement) -> list[Problem]:
    incomplete = incomplete_amounts(settlement.periods.charges, settlement.facts.names.to_numpy(), most=None)
    others = (_rule_not_yet, _no_history, _already_running, _unpaid_starts, _late_offers)
    return [
        *sorted(incomplete, key=lambda p: (p.resource, p.start)),
        *(p for find in others for p in find(settlement)),
    ]


def _about(facts: Facts, row: int, severity: Severity, text: str, table: str = "") -> Problem:
    name = facts.scope.resources[facts.intervals.resource[row]]
    return notice(CENTRAL, name, facts.intervals.start[row], severity, text, table)


def _rule_not_yet(settlement: Settlement) -> Iterator[Problem]:
    if settlement.settings["multi_day_rule"] != "dated":
        return
    facts = settlement.facts
    rows = np.flatnonzero(settlement.must_run.holds & ~settlement.rule_applies & facts.in_scope)
    for row in rows[changes(facts.intervals.resource[rows], facts.intervals.day[rows])]:
        yield _about(facts, row, Severity.WARNING, RULE_NOT_YET, "settings")


def _no_history(settlement: Settlement) -> Iterator[Problem]:
    facts, start, matters = settlement.facts, settlement.terms.start, False
    for offer in (facts.market_offer, facts.mitigated_offer):
        hot, *others = (
            facts.book.value(f"startup_{w}", offer.committed[facts.runs.initial_interval]) for w in WARMTHS
        )
        matters |= np.logical_or.reduce([np.abs(other - hot) > 0 for other in others])
    message = (
        "start is taken as cold, since no earlier run is known. Give offline_since in the resources table"
    )
    for run in np.flatnonzero((start.off_since == NO_TIME) & start.earned.holds & matters):
        yield _about(facts, facts.runs.first_interval[run], Severity.WARNING, message, "resources")


def _already_running(settlement: Settlement) -> Iterator[Problem]:
    """SPP judges a start by the sync-to-min time too (Protocols 4.2.2.4.1), by a test that was not found."""
    facts = settlement.facts
    if not facts.has("meter"):
        return
    runs, earned = facts.runs, np.flatnonzero(settlement.terms.start.earned.holds)
    sync = facts.book.value("sync_to_min_h", facts.market_offer.committed[runs.initial_interval[earned]])
    lead = HOUR + seconds(np.nan_to_num(sync)).astype(np.int64)
    then = (runs.start[earned] - lead) // FIVE_MINUTES * FIVE_MINUTES
    output = metered(facts, Frame(runs.resource[earned], then, then + FIVE_MINUTES))
    running = output.holds
    found = (
        column[running].tolist()
        for column in (runs.resource[earned], runs.start[earned], then, output.values)
    )
    for resource, start, moment, mw in zip(*found, strict=True):
        message = (
            f"was already running before its start: the meter shows {number(mw, 3)} MW at "
            f"{CENTRAL.label(moment)}. The start is counted here, but SPP may deny it"
        )
        yield notice(CENTRAL, facts.scope.resources[resource], start, Severity.WARNING, message, "meter")


def _late_offers(settlement: Settlement) -> Iterator[Problem]:
    """Those that missed hours in which the resource was committed."""
    facts, book, runs = settlement.facts, settlement.facts.book, settlement.facts.runs
    dated = np.flatnonzero(book.keys["submitted_at"].to_numpy() != NO_TIME)
    if not len(dated) or not book.deadlines.published:
        return
    start, submitted, market = (
        book.keys[name].to_numpy()[dated] for name in ("start", "submitted_at", "market")
    )
    counted, resource = book.deadlines.first_counted(market == "RT", start, submitted), book.resource[dated]
    begin = np.maximum(start, CENTRAL.day_start(facts.scope.first_day))
    end = np.minimum(counted, CENTRAL.day_end(facts.scope.last_day))
    run = furthest_reaching(runs.resource, runs.start, runs.end, resource, end - 1)
    for place in np.flatnonzero((begin < end) & (np.append(runs.end, 0)[run] > begin)).tolist():
        deadline = book.deadlines.at(market[place] == "RT", start[place : place + 1])[0]
        text = (
            f"has a late {market[place]} {book.keys['kind'].iat[dated[place]]} offer: it was submitted "
            f"{CENTRAL.label(submitted[place])}, after the deadline of {CENTRAL.label(deadline)}, so it counts "
            f"only from {CENTRAL.label(counted[place])}"
        )
        said = notice(CENTRAL, facts.names[resource[place]], begin[place], Severity.NOTE, text, "offers")
        yield replace(said, origin=book.origin(dated[place]))


def unpaid_start(settlement: Settlement) -> Floats:
    """By run, the dollars of its start that fall after its end or in self-committed hours."""
    facts, market = settlement.facts, settlement.terms.market
    shares = np.where(facts.intervals.is_self, 0.0, market.startup.values)
    return to_cent(
        market.start.values - sum_stretches(shares, facts.runs.first_interval), 100 * market.start.values
    )


def _unpaid_starts(settlement: Settlement) -> Iterator[Problem]:
    facts, unpaid, price = settlement.facts, unpaid_start(settlement), settlement.terms.market.start.values
    for run in np.flatnonzero(unpaid > 0):
        message = (
            f"start-up: {usd(unpaid[run])} of {usd(price[run])} is not paid, since that share falls after the "
            "run's end or in self-committed hours"
        )
        yield _about(facts, facts.runs.first_interval[run], Severity.NOTE, message)
