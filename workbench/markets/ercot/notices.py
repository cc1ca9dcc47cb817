"""What a user must be told about a settlement: what is missing, what is estimated and what is irregular."""

from collections.abc import Iterator

import numpy as np

from workbench.core.arrays import Ints, changes
from workbench.core.clock import CENTRAL
from workbench.core.notices import incomplete_amount
from workbench.core.problems import MOST_LISTED, Problem, Severity
from workbench.core.sources import locate
from workbench.markets.ercot.charges.charge import Charge
from workbench.markets.ercot.facts import Facts
from workbench.markets.ercot.frames import Frame
from workbench.markets.ercot.named import Named
from workbench.markets.ercot.schedule import DAM, RMR, RUC
from workbench.markets.ercot.settings import Topic
from workbench.markets.ercot.settlement import Settlement

_MOST_CAUSES = 3


def missing_inputs(charge: Charge, line: int) -> tuple[str, Named, int]:
    """In words, and the first of them with its row."""
    causes: dict[str, list[tuple[Named, int]]] = {}
    for figure, row in dict.fromkeys(charge.amount.missing(line)):
        causes.setdefault(figure.label(row), []).append((figure, row))
    words = []
    for label, [(figure, row), *others] in list(causes.items())[:_MOST_CAUSES]:
        more = len({int(other.frame.start[at]) for other, at in others} - {int(figure.frame.start[row])})
        when = CENTRAL.time_label(figure.frame.start[row]) + (f" and {more:,} more" if more else "")
        words.append(f"{label} is missing at {when}: {figure.working(row)}")
    return "; ".join(words), *next(iter(causes.values()))[0]


def incomplete(settlement: Settlement) -> Iterator[Problem]:
    names = settlement.context.facts.names
    for charge in settlement.charges:
        lines, unknown = charge.lines, np.flatnonzero(np.isnan(charge.amount.values))
        for line in unknown[:MOST_LISTED].tolist():
            words, figure, row = missing_inputs(charge, line)
            plant, span = names[lines.plant[line]], (lines.start[line], lines.end[line])
            yield incomplete_amount(
                CENTRAL, plant, charge.name, span, words, figure.table, figure.frame.start[row]
            )
        if len(unknown) > MOST_LISTED:
            yield Problem(
                Severity.INCOMPLETE,
                f"and {len(unknown) - MOST_LISTED:,} more {charge.name} amounts are incomplete",
            )


def estimates(settlement: Settlement) -> Iterator[Problem]:
    disclosed, context = settlement.disclosed, settlement.context
    if not len(disclosed.rows):
        return
    if (disclosed.shown & disclosed.is_dam).any():
        message = (
            "amounts from the 60-day disclosure file are an estimate: it has no caps, telemetry or warmth, so no cap "
            f"applies, every hour is eligible, and starts are {context.settings['assumed_warmth']} (assumed_warmth)"
        )
        yield Problem(Severity.NOTE, message, table="disclosure")
    for plant in context.facts.names[np.unique(disclosed.hours.plant[disclosed.superseded])]:
        message = f"{plant} is settled on its own awards, and not on the disclosure file, on the days that have both"
        yield Problem(Severity.NOTE, message, table="awards", resource=plant)


def irregularities(settlement: Settlement) -> Iterator[Problem]:
    if not settlement.has_plants:
        return
    context, facts = settlement.context, settlement.context.facts
    yield from _forbidden_in_telemetry(facts)
    yield from _forbidden_in_schedule(settlement)
    if Topic.CONFIGURATION_COUNT in context.paper:
        yield from _many_configurations(facts)
    schedule, instructions = context.schedule, facts.rows("instructions")
    lsl = facts.registry.lsl
    idle = (schedule.holder == RUC) & (lsl(schedule.stepped_from) >= lsl(schedule.committed))
    for row in np.flatnonzero(
        idle & changes(idle, schedule.ruc_row) & facts.scope.holds(schedule.hours.day)
    ).tolist():
        text = (
            "is committed by RUC, but its QSE had already committed as much, so RUC guarantees nothing more. "
            "If the COP only follows the instruction, give it the status ONRUC or a later submitted_at"
        )
        yield _warning(
            facts, schedule.hours, row, text, "instructions", instructions["origin"][schedule.ruc_row[row]]
        )


def _warning(facts: Facts, frame: Frame, row: int, text: str, table: str, origin: int) -> Problem:
    plant, start = facts.names[frame.plant[row]], int(frame.start[row])
    file, line = locate(facts.case.sources, origin)
    message = f"{plant} at {CENTRAL.label(start)} {text}"
    return Problem(
        Severity.WARNING, message, file, line, table=table, origin=int(origin), resource=plant, start=start
    )


def _forbidden(facts: Facts, frame: Frame, before: Ints, after: Ints) -> Iterator[tuple[int, str]]:
    wrong = np.flatnonzero(facts.registry.forbids(frame.plant, before, after) & facts.scope.holds(frame.day))
    wrong = wrong[:MOST_LISTED]
    for row, a, b in zip(
        wrong, facts.registry.name(before[wrong]), facts.registry.name(after[wrong]), strict=True
    ):
        yield int(row), f"from {a} to {b}, which its transition matrix forbids"


def _forbidden_in_telemetry(facts: Facts) -> Iterator[Problem]:
    telemetry, after = facts.telemetry, facts.telemetry.configuration
    before = np.where(telemetry.spans.follows, np.roll(after, 1), after)
    for row, move in _forbidden(facts, telemetry.spans, before, after):
        yield _warning(facts, telemetry.spans, row, f"went {move}", "telemetry", telemetry.origins[row])


def _forbidden_in_schedule(settlement: Settlement) -> Iterator[Problem]:
    """An hour next to one that nothing covers is no move: the plant's state there is not known."""
    facts, schedule = settlement.context.facts, settlement.context.schedule
    hours, previous = schedule.hours, schedule.previous
    is_known = (previous >= 0) | facts.plan.covers_day(Frame(hours.plant, hours.start - 1, hours.start))
    before = np.where(is_known, schedule.planned_at(previous), schedule.planned)
    instructed = {RUC: schedule.ruc_row, RMR: schedule.rmr_row}
    for row, move in _forbidden(facts, hours, before, schedule.planned):
        if schedule.decommitted[row]:
            table, source = "instructions", schedule.decommit_row[[row]]
        elif schedule.holder[row] in instructed:
            table, source = "instructions", instructed[schedule.holder[row]][[row]]
        elif schedule.holder[row] == DAM or schedule.award_row[row] >= 0:
            table, source = "awards", schedule.award_row[[row]]
        else:
            table, source = "cop", facts.plan.on_row(hours.only(np.array([row])))
        yield _warning(
            facts, hours, row, f"is to go {move}", table, facts.rows(table).take("origin", source)[0]
        )


def _many_configurations(facts: Facts) -> Iterator[Problem]:
    registry = facts.registry
    configurations, units = (
        np.bincount(rows.plant, minlength=len(facts.names))
        for rows in (registry.configurations, registry.units)
    )
    for plant in np.flatnonzero((units > 0) & (configurations > units)):
        name = facts.names[plant]
        message = (
            f"{name} has {configurations[plant]} configurations; the paper allows {units[plant]}, one a unit"
        )
        yield Problem(Severity.WARNING, message, table="configurations", resource=name)
