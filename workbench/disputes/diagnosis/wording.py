"""A variance's evidence in plain words."""

from collections.abc import Sequence
from typing import Any

from workbench.core.clock import HOUR, Clock
from workbench.core.money import usd
from workbench.disputes.diagnosis.evidence import Evidence, Finding

_OR_MORE = " (or one of {} more)"


def a_few(items: Sequence[str], joint: str, rest: str, most: int = 3) -> str:
    """The first few, and then `rest`, with the number left out in its braces."""
    return joint.join(items[:most]) + rest.format(f"{len(items) - most:,}") * (len(items) > most)


def hours_label(clock: Clock, start: int, end: int) -> str:
    """'07:00–10:00 (HE 8 to 10)'."""
    first, last = clock.hour_ending(start), clock.hour_ending(end - 1)
    return f"{clock.span_label(start, end)} (HE {first}{f' to {last}' * (last != first)})"


def hours_ending(clock: Clock, start: int, end: int) -> str:
    """As analysts say it: 'HE 8–10'. Only a part of an hour needs its times."""
    if start % HOUR or end % HOUR:
        return hours_label(clock, start, end)
    return f"HE {'–'.join(dict.fromkeys(map(clock.hour_ending, (start, end - 1))))}"


def supposition(finding: Finding, clock: Clock, iso: bool = False) -> str:
    """Completes "The statement is what results if …". A table names an interval as its files do, with `iso`."""
    hypothesis, spans = finding.hypothesis, finding.spans
    if not spans:
        return hypothesis.meaning
    if not hypothesis.drops_interval:
        return f"{hypothesis.meaning}, in the period {clock.span_label(*spans[0])} only"
    if not iso and not hypothesis.parts:
        return f"{a_few([hours_ending(clock, *span) for span in spans], ' or ', _OR_MORE)} is left out"
    is_one = "interval" in hypothesis.cause
    if iso and is_one:
        named = [f"{clock.iso(start)} ({clock.hour_label(start)})" for start, _ in spans]
        return f"{hypothesis.meaning}: the one that starts at {a_few(named, ' or ', _OR_MORE)}"
    named = [hours_label(clock, *span) for span in spans]
    return f"{hypothesis.meaning}, {'namely' if is_one else 'without'} {a_few(named, ' or ', _OR_MORE)}"


def reproduction(causes: list[Finding], clock: Clock, iso: bool = False) -> str:
    ways = "; or if ".join(supposition(found, clock, iso) for found in causes)
    return f"{'The' if causes[0].is_exact else 'But for rounding, the'} statement is what results if {ways}."


def foremost(causes: list[Finding]) -> list[Finding]:
    """A rule that leaves hours unpaid says more than that those hours are left out."""
    return [found for found in causes if not found.hypothesis.drops_interval] or causes[:1]


def summary(causes: list[Finding]) -> str:
    """A few words for a list."""
    words = " / ".join(found.hypothesis.label or found.hypothesis.meaning for found in foremost(causes))
    return words[0].upper() + words[1:]


def absent_sides(row: Any, incremental: bool) -> list[str]:
    """A side that has nothing counts as zero, which must not pass unsaid. `row` is one of `Ledger.against`."""
    said = []
    if not row.settled:
        said.append("We have no period of this charge type on this day, which counts as zero.")
    if not row.lines:
        counts = "no change" if incremental and row.stated else "zero"
        said.append(f"The {row.statement} statement has no line for it, which counts as {counts}.")
    return said


def leads(evidence: Evidence, clock: Clock) -> list[str]:
    """What there is to go on, where no cause was found."""
    said = list(evidence.leads)
    if evidence.weaker:
        ways = a_few([supposition(found, clock) for found in evidence.weaker], "; or if ", _OR_MORE)
        said.insert(0, f"Weaker evidence: the statement is what results if {ways}.")
    elif evidence.nearest:
        said.append(
            f"The nearest miss, by {usd(evidence.nearest[1] / 100)}, is if {evidence.nearest[0].meaning}."
        )
    return [*said, evidence.pattern] if evidence.pattern else said


def findings(evidence: Evidence, theirs: float, clock: Clock) -> list[str]:
    if evidence.causes:
        weak = ["Many things give zero, so this is weak evidence."] * (theirs == 0)
        return [reproduction(evidence.causes, clock, iso=True), *weak, *evidence.determinants]
    return ["No single cause reproduces the statement.", *evidence.determinants, *leads(evidence, clock)]
