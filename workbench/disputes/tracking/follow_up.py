"""What stands in the way of a drafted dispute today, and how later data bears on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from workbench.core.clock import NO_TIME, day_label
from workbench.core.money import is_missing, paid_or_charged, to_cent, usd
from workbench.core.problems import InputError
from workbench.disputes.claims.claim import Grounds, claim_on_grounds, claims_on, window_cautions
from workbench.disputes.claims.cut_down import input_digests
from workbench.disputes.claims.threshold import AT_STAKE, threshold_cautions
from workbench.disputes.claims.wording import amount_words
from workbench.disputes.comparing.tables import Variance
from workbench.disputes.comparing.variances import Comparison
from workbench.disputes.tracking.dispute import CLOSED, DRAFT, Dispute, disputes_of, updated
from workbench.disputes.tracking.drafting import amount_now
from workbench.disputes.tracking.recovery import recovered

_HARMLESS_SETTINGS = ("tolerance_dollars", "tolerance_percent", "cause_search")


@dataclass(frozen=True)
class Standing:
    """A dispute against today's statements."""

    statements: Sequence[Variance]  # its day and charge type on each, in order
    recovered: float
    is_paid: bool  # a later statement has put right all that it claims
    is_later: bool  # the last of them came after the one disputed


def standing_of(now: Comparison, dispute: Dispute) -> Standing:
    resource, day, charge_type, _ = dispute.key
    known = resource in now.case.market.resources(now.case)
    claims = claims_on(now, resource, day, seek=False) if known else []
    rows = [claim.variance for claim in claims if claim.variance.charge_type == charge_type]
    if rows and rows[-1].ours == 0 and (last := now.ledger.dropped_by(resource, day, charge_type)):
        dropped = Variance(resource, day, charge_type, last, 0.0, 0.0, 0.0, change=-rows[-1].theirs)
        rows += [dropped] * (last != rows[-1].statement)
    others = [
        each for each in disputes_of(now.case) if each.key[:3] == dispute.key[:3] and each.id != dispute.id
    ]
    stated = {row.statement: row.theirs for row in rows}
    back = recovered([*others, dispute], stated, now.operator)[dispute.id]
    is_later = bool(rows) and now.operator.rank(rows[-1].statement) > now.operator.rank(dispute.statement)
    moved = is_later and rows[-1].theirs != dispute.theirs
    whole = bool(back) and dispute.amount is not None and abs(dispute.amount - back) <= rows[-1].allowance
    return Standing(rows, back, whole or (moved and not dispute.grounds and rows[-1].agrees), is_later)


def with_recovered(now: Comparison, disputes: Sequence[Dispute]) -> list[Dispute]:
    """For listing: where the analyst has entered no amount recovered, what later statements have paid."""
    covered, rank = now.ledger.covered, now.operator.rank
    last = covered.groupby("operating_day")["rank"].max().to_dict()
    return [
        replace(each, recovered=standing_of(now, each).recovered or None)
        if each.recovered is None and last.get(each.operating_day, 0) > rank(each.statement)
        else each
        for each in disputes
    ]


def closed_as_paid(now: Comparison, dispute: Dispute) -> Dispute:
    standing = standing_of(now, dispute)
    if not standing.is_paid:
        raise InputError(f"no later statement has paid {dispute.id} in full")
    return updated(dispute, now.operator, status=CLOSED, recovered=standing.recovered, returned=NO_TIME)


def paid_words(dispute: Dispute, standing: Standing) -> str:
    if not (standing.recovered or standing.is_paid):
        return ""
    last, verb = standing.statements[-1].statement, "paid" if standing.recovered >= 0 else "taken back"
    if not standing.recovered:
        return f"The {last} statement now matches, so nothing is left of this dispute."
    if standing.is_paid:
        return f"The {last} statement has {verb} it: {usd(abs(standing.recovered))} recovered."
    of = "" if dispute.amount is None else f" of the {usd(abs(dispute.amount))}"
    return f"The {last} statement has {verb} {usd(abs(standing.recovered))}{of}."


def outdated_words(dispute: Dispute, amount: float | None) -> str:
    """`amount` is its `amount_now`."""
    if amount is None:
        return ""
    if dispute.amount is None:
        return "This draft is out of date: the day's amounts have changed since it was written."
    way, was = "overpaid" if dispute.amount < 0 else "short", usd(abs(dispute.amount))
    if not amount:
        return f"Nothing is {way} now, so this draft's {was} no longer stands."
    return f"This draft is out of date: it was written for {was}, but {usd(abs(amount))} is {way} now."


def cautions_on(now: Comparison, dispute: Dispute, today: int) -> list[str]:
    """What stands in the way of filing or resubmitting it, and what has changed since it was drafted."""
    said = list(filter(None, [outdated_words(dispute, amount_now(now, dispute))]))
    if dispute.returned != NO_TIME and (last := now.operator.resubmit_by(dispute.returned, now.holidays)):
        tense = "had to be" if today > last else "must be"
        said.append(f"It was returned, and {tense} resubmitted by {day_label(last, year=True)}.")
    elif dispute.status == DRAFT:
        window = dispute.window(now.operator, now.holidays)
        # What is at stake rests on other amounts too, which may have come in since the draft.
        said += [
            *window_cautions(window, today),
            *(words for words in dispute.cautions if AT_STAKE not in words),
            *threshold_cautions(now, dispute.resource, dispute.operating_day, dispute.statement, window),
        ]
    return [*said, *_amount_cautions(dispute, dispute.claimed(now.operator)), *changes_since(now, dispute)]


def _amount_cautions(dispute: Dispute, claimed: float | None) -> list[str]:
    if dispute.amount is None or claimed == to_cent(dispute.amount):
        return []
    found = "is not a number of dollars" if claimed is None else f"is {usd(abs(claimed))}"
    return [f"The form's amount {found}, but the draft and its calculation give {usd(abs(dispute.amount))}."]


def changes_since(now: Comparison, dispute: Dispute) -> list[str]:
    """How later data bears on the inputs and figures that a dispute was drafted on."""
    resource, day, charge_type, statement = dispute.key
    if resource not in now.case.market.resources(now.case):
        return [f"{resource} is no longer in the case."]
    claim = claim_on_grounds(now, resource, day, charge_type, Grounds("", 0, 0), statement)
    said, ours, theirs = [], claim.variance.ours, claim.variance.theirs
    inputs = input_digests(claim)
    changed = [
        now.case.market.table(name).title.lower()
        for name in sorted({*inputs, *dispute.inputs})
        if inputs.get(name) != dispute.inputs.get(name)
    ]
    changed += [
        f"the setting “{now.case.market.setting(name).title}”"
        for name, value in dispute.settings.items()
        if now.settings.get(name, value) != value and name not in _HARMLESS_SETTINGS
    ]
    if changed:
        said.append(f"Changed since it was drafted: {', '.join(changed)}.")
    if ours != dispute.ours:
        said.append(f"We now calculate {amount_words(ours)}; the dispute has {amount_words(dispute.ours)}.")
    if (None if math.isnan(theirs) else theirs) != dispute.theirs:
        was, is_now = (
            "not in the case" if is_missing(x) else paid_or_charged(x) for x in (dispute.theirs, theirs)
        )
        said.append(f"The {statement} statement is now {is_now}; it was {was}.")
    if dropped := claim.dropped_cautions:
        return [*said, *dropped]
    standing = standing_of(now, dispute)
    if standing.is_later:
        said += filter(None, (_later_words(standing.statements[-1]), paid_words(dispute, standing)))
    return said


def _later_words(later: Variance) -> str:
    said = f"The later {later.statement} statement has it {paid_or_charged(later.theirs)}"
    if math.isnan(later.variance):
        return f"{said}."
    left = "matches ours" if later.agrees else f"differs from ours by {usd(abs(later.variance))}"
    return f"{said}, which {left}."
