"""What a dispute says to the operator. Each rule's basis, and our doubts, are for the review notes instead."""

import math
import re

import pandas as pd

from workbench.core.clock import date_label, day_date
from workbench.core.formulas.explanation import Basis
from workbench.core.money import number, usd
from workbench.disputes.claims.claim import Claim
from workbench.disputes.claims.hourly import HOURS, class_words, hourly_totals
from workbench.disputes.claims.profile import saved_profile
from workbench.disputes.diagnosis.evidence import Finding
from workbench.disputes.diagnosis.wording import a_few, hours_ending, supposition

_MOST_NAMED = 4


def amount_words(amount: float) -> str:
    if math.isnan(amount):
        return "an incomplete amount"
    return f"a {'payment' if amount < 0 else 'charge'} of {usd(abs(amount))}" if amount else "zero"


def _lowered(words: str) -> str:
    return words if words[1:2].isupper() else words[:1].lower() + words[1:]


def _what(claim: Claim) -> str:
    """'the day-ahead make-whole payment (DaMwpCpAmt) for UNIT on Operating Day Oct 3, 2023'."""
    resource, day, charge_type, _ = claim.variance.key
    title = _lowered(claim.operator.titles[charge_type])
    return f"the {title} ({charge_type}) for {resource} on Operating Day {date_label(day)}"


def _subject(claim: Claim) -> str:
    variance, code = claim.variance, claim.variance.charge_type
    title = f"{claim.operator.titles[code]} ({code}){variance.title.removeprefix(code)}"
    if claim.grounds:
        return title
    way = "overpaid" if variance.variance < 0 else "short"
    return f"{title}: {usd(abs(claim.amount))} {way} on {variance.statement}"


def _figures(claim: Claim) -> list[str]:
    variance, said = claim.variance, [f"We dispute {_what(claim)}."]
    if math.isnan(variance.theirs):
        return [*said, f"As the day stands, we calculate {amount_words(variance.ours)}."]
    said.append(
        f"The {variance.statement} statement shows {amount_words(variance.theirs)}. "
        f"We calculate {amount_words(variance.ours)}."
    )
    if claim.grounds:
        return said
    way = "was settled in our favor in error" if variance.variance < 0 else "is due to us"
    if claim.amount == variance.variance:
        return [*said, f"The difference of {usd(abs(variance.variance))} {way}."]
    since = claim.addition.statement if claim.addition else variance.previous
    rest = f" The rest is the subject of our dispute {claim.addition.dispute}." if claim.addition else ""
    return [
        *said,
        f"Of the difference of {usd(abs(variance.variance))}, this dispute covers the {usd(abs(claim.amount))} that "
        f"has arisen since the {since} statement.{rest}",
    ]


def _appearance(found: Finding) -> str:
    """A cause's label as a clause. Blank where it is a mere name, or leaves out the figures that matter."""
    label = _lowered(found.hypothesis.label)
    if re.match("(settled|paid|capped) ", label):
        return f"the day was {label}"
    is_clause = re.search(r"\b(is|are|was|were|has|have)\b", label) and ":" not in label
    return label if is_clause and not found.outcome else ""


def _left_out(claim: Claim, found: Finding, closely: str) -> list[str]:
    """What the unit did in the time that the statement seems to lack."""
    (start, end), rows, periods = found.spans[0], claim.intervals, claim.periods
    when, *others = (hours_ending(claim.case.market.clock, *span) for span in found.spans)
    said = [f"The statement's amount is what results, {closely}, with {when} left out."]
    if others:
        said.append(f"Leaving out {a_few(others, ' or ', ' or {} more')} instead gives the same amount.")
    if rows is None or "cost" not in rows:  # an energy charge needs no commitment
        return said
    period = periods[(periods["start"] <= start) & (periods["end"] >= end)].iloc[0]
    committed = hours_ending(claim.case.market.clock, period["start"], period["end"])
    mw = rows["mw"][(rows["start"] >= start) & (rows["end"] <= end)]
    verb = "cleared" if claim.variance.charge_type in claim.operator.hourly else "ran at"
    output = "an average of " * (mw.nunique() > 1) + number(mw.mean(), 3)
    return [f"The unit was committed for {committed}, and {verb} {output} MW in {when}.", *said]


def mitigation_words(claim: Claim) -> list[str]:
    if claim.finding is None or (rows := claim.intervals) is None:
        return []
    return claim.operator.mitigation_words(claim.ours, claim.finding.hypothesis, rows)


def _cause(claim: Claim) -> list[str]:
    """It is our inference, and is worded as one."""
    if found := claim.finding:
        closely = "to the cent" if found.is_exact else "but for rounding"
        if claim.left_out:
            return _left_out(claim, found, closely)
        ways = "; or if ".join(supposition(each, claim.case.market.clock) for each in claim.causes)
        ways = re.sub(r"before version \d+ \(.*?\)(?=; or if |$)", "before they were corrected", ways)
        said = f"We get the statement's amount, {closely}, if {ways}."
        if len(claim.causes) == 1 and (clause := _appearance(found)):
            said = f"It appears that {clause}. Recalculating that way gives the statement's amount {closely}."
        return [said, *mitigation_words(claim)]
    if claim.review and claim.review.cause:
        return [claim.review.cause.rstrip(".") + "."]
    return ["We ask for the determinants behind the statement's amount, so that we can trace the difference."]


def _differences(claim: Claim) -> list[str]:
    clock, stretches, intervals = claim.case.market.clock, claim.differing, claim.intervals
    if not stretches or intervals is None or claim.left_out:
        return []
    named = a_few([hours_ending(clock, *span) for span in stretches], ", ", " and {} more", _MOST_NAMED)
    said = [f"By our calculation the difference is in {named}."]
    first = intervals[intervals["differs"]].iloc[0]
    if first["class"] and first["their_class"] and first["class"] != first["their_class"]:
        ours, theirs = (class_words(claim, first[name]) for name in ("class", "their_class"))
        when = hours_ending(clock, first["start"], first["end"])
        said.append(f"We settle {when} as “{ours}” and not “{theirs}” ({first['reason']}).")
    if any(finding.hypothesis.class_rules for finding in claim.causes):
        said += _example(claim, intervals)
    facts = {
        part.rule: f"By our records, {_lowered(part.label.partition(' (')[0])}: {part.formula}."
        for step in claim.steps
        for _, part in step.walk()
        if part.rule in claim.at_issue
        and (part.value is None or not part.unit)
        and part.formula
        and part.label != "Why"
        and part.determinant != "start_type"
    }
    said += facts.values()
    cited = {rule.source: None for rule in claim.at_issue if rule.basis is Basis.PUBLISHED and rule.source}
    return [*said, f"We rely on {' and on '.join(cited)}."] if cited else said


def _example(claim: Claim, intervals: pd.DataFrame) -> list[str]:
    """The interval whose cost differs most, with its two offers."""
    gap = (intervals["cost"] - intervals["their_cost"]).abs().round(6)
    row = intervals.loc[gap.idxmax()]
    start, end = int(row["start"]), int(row["end"])
    if not gap.max() or not (costs := claim.operator.offered_costs(claim.ours, start)):
        return []
    return [
        f"For example, in {hours_ending(claim.case.market.clock, start, end)} at {number(row['mw'], 3)} MW, "
        f"the market offer comes to {usd(costs[0])} and the mitigated offer to {usd(costs[1])}. We count a cost of "
        f"{usd(row['cost'])} there, and our reproduction of the statement counts {usd(row['their_cost'])}."
    ]


def _calculation(claim: Claim) -> list[str]:
    totals = hourly_totals(claim)
    if "startup" not in totals:
        return [f"{step.label} = {step.formula} = {usd(step.value)}." for step in claim.steps if step.formula]
    parts = ", ".join(
        f"{HOURS[name].label.lower()} {usd(totals[name])}"
        for name in ("startup", "no_load", "energy", "other")
        if name in totals
    )
    is_a_cent_off = round(abs(totals["cost"] - totals["revenue"] + claim.variance.ours), 2) == 0.01
    each = ", each rounded to the cent" if is_a_cent_off else ""
    return [
        f"We count a cost of {usd(totals['cost'])} ({parts}) against revenue of {usd(totals['revenue'])}{each}."
    ]


def _start(claim: Claim) -> list[str]:
    if (rows := claim.intervals) is None or "startup" not in rows or not (rows["startup"] > 0).any():
        return []
    own, theirs = rows[rows["startup"] > 0], "their_" * ("their_startup" in rows)
    is_omitted = (
        (own[f"{theirs}startup"] == 0) & (own[f"{theirs}class"] == own["class"]) & own[f"{theirs}mw"].notna()
    )
    is_at_issue = is_omitted.any() or any(found.hypothesis.needs == "start_type" for found in claim.causes)
    return claim.operator.start_words(claim.ours, int(own["start"][is_omitted.idxmax()]), bool(is_at_issue))


def _resolution(claim: Claim) -> str:
    variance, amount, resettle = claim.variance, claim.amount, f"Please resettle {_what(claim)}"
    if claim.finding and claim.finding.outcome:  # the statement's own determinants are the cause
        names = claim.determinants.loc[claim.determinants["root"], "their_name"].unique()[:_MOST_NAMED]
        resettle = f"Please correct {', '.join(names)} to agree with our records, and resettle {_what(claim)}"
    if claim.grounds:
        return f"{resettle} on the grounds above" + (
            "." if math.isnan(amount) else f", paying {usd(amount)} more."
        )
    if amount != variance.variance:
        since = claim.addition.statement if claim.addition else variance.previous
        return f"{resettle}, reversing {usd(abs(amount))} of the change since {since}."
    more = "more" if amount > 0 else "less"
    return f"{resettle} as {amount_words(variance.ours)}, which pays us {usd(abs(amount))} {more}."


def filled_form(claim: Claim) -> dict[str, str]:
    """Every field of the operator's form, by name. The first paragraph has the claim and its cause."""
    variance, (start, end) = claim.variance, claim.span
    clock, profile = claim.case.market.clock, saved_profile()
    paragraphs = [
        [*_figures(claim), *([claim.grounds.reason] if claim.grounds else _cause(claim))],
        [*_calculation(claim), *_start(claim), *_differences(claim)],
    ]
    figures = {
        "subject": _subject(claim),
        "description": "\n\n".join(" ".join(sentences) for sentences in paragraphs if sentences),
        "resolution": _resolution(claim),
        "statement": variance.statement,
        "charge_type": variance.charge_type,
        "location": next(iter(claim.case.rows("resources", [variance.resource])["location"]), ""),
        "day": day_date(variance.operating_day).isoformat(),
        "start": clock.iso(start),
        "end": clock.iso(end),
        "amount": "" if math.isnan(claim.amount) else f"{abs(claim.amount):.2f}",
        "participant": claim.participant or profile.asset_owner,
        "contact": profile.reach,
    }
    return {item.name: item.text.format_map(figures) for item in claim.operator.form}
