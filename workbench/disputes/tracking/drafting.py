"""Making a dispute of a claim, and finding that claim again as it stood."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from workbench.core.cases.case import Case
from workbench.core.money import usd
from workbench.core.problems import InputError
from workbench.disputes.claims.claim import Addition, Claim, Grounds, claim_for, claim_on_grounds
from workbench.disputes.claims.cut_down import input_digests
from workbench.disputes.claims.wording import filled_form
from workbench.disputes.comparing.tables import INCOMPLETE, NOT_CALCULATED
from workbench.disputes.comparing.variances import Comparison
from workbench.disputes.statements.holidays import holidays_of
from workbench.disputes.tracking.dispute import DRAFT, Dispute, disputes_of, last_number, noted
from workbench.disputes.tracking.recovery import by_day
from workbench.store.stored_case import StoredCase


def drafted(claim: Claim, dispute_id: str = "") -> Dispute:
    variance = claim.variance
    if variance.cause in (INCOMPLETE, NOT_CALCULATED) or math.isnan(variance.ours):
        raise InputError(f"{variance.label} has no amount to dispute. {variance.detail}".strip())
    if variance.variance == 0 and not claim.grounds:
        raise InputError(f"{variance.label} matches the statement, so there is nothing to dispute")
    version = claim.case.version if isinstance(claim.case, StoredCase) else 0
    return Dispute(
        *variance.key,
        variance.ours,
        dispute_id,
        None if math.isnan(variance.theirs) else variance.theirs,
        None if math.isnan(claim.amount) else claim.amount,
        "" if claim.grounds else variance.cause,
        version,
        dict(claim.settings),
        input_digests(claim),
        filled_form(claim),
        claim.grounds,
        variance.posted,
        claim.amount_cautions,
        history=[noted(f"Drafted on version {version} of the case")],
        summary=claim.grounds.reason.partition(":")[0] if claim.grounds else variance.summary,
        addition=claim.addition,
    )


def _addition(claim: Claim, live: Sequence[Dispute]) -> Addition | None:
    """What a later statement adds to the shortfall that a day's Draft and Open disputes already cover."""
    variance, rank = claim.variance, claim.operator.rank
    last = max(live, key=lambda dispute: (rank(dispute.statement), dispute.number))
    if rank(variance.statement) <= rank(last.statement) or last.theirs is None:
        return None
    unclaimed = variance.variance - sum(max(0, dispute.amount or 0) for dispute in live)
    added = round(min(claim.amount, unclaimed, variance.theirs - last.theirs), 2)
    return Addition(last.id, last.statement, added) if added > variance.allowance else None


def draft_new(case: StoredCase, claims: Iterable[Claim]) -> tuple[list[Dispute], list[Dispute]]:
    """The new drafts, numbered on from the case's, and the disputes that some of the claims already have.

    A dispute belongs to its resource, day and charge type, whichever statement it was drafted on.
    """
    held, last = by_day(disputes_of(case)), last_number(case)
    new: list[Dispute] = []
    existing = []
    for claim in claims:
        days = held.setdefault(claim.variance.key[:3], [])
        own = [dispute for dispute in days if dispute.grounds == claim.grounds]
        live = [dispute for dispute in own if dispute.is_live]
        same = [dispute for dispute in own if dispute.statement == claim.variance.statement]
        addition = _addition(claim, live) if live and not claim.grounds else None
        if same or (live and not addition):
            existing.append((live or same)[-1])
            continue
        dispute = drafted(replace(claim, addition=addition), f"D{last + len(new) + 1}")
        before = [
            f"This day was disputed before, as {each.id} ({each.status})." for each in own if not each.is_live
        ]
        new.append(replace(dispute, cautions=[*dispute.cautions, *before]))
        days.append(new[-1])
    return new, existing


def _beside_earlier(claim: Claim, dispute: Dispute) -> Claim:
    """A dispute of an addition stays one, while the disputes that it adds to are live."""
    own = by_day(disputes_of(claim.case)).get(dispute.key[:3], [])
    live = [each for each in own if each.is_live and not each.grounds and each.number < dispute.number]
    if not (dispute.addition and live):
        return claim
    return replace(claim, addition=_addition(claim, live) or replace(dispute.addition, amount=0.0))


def amount_now(now: Comparison, dispute: Dispute) -> float | None:
    """What a draft could claim today, or zero if nothing is left of it. None unless it is known to be out of date."""
    resource, day, charge_type, statement = dispute.key
    if dispute.status != DRAFT or dispute.grounds or resource not in now.case.market.resources(now.case):
        return None
    variance = claim_on_grounds(now, resource, day, charge_type, Grounds("", 0, 0), statement).variance
    if math.isnan(variance.variance):  # neither side has a line any longer, or one is not known
        return 0.0 if variance.ours == 0 and dispute.theirs == 0 else None
    if (variance.ours, variance.theirs) == (dispute.ours, dispute.theirs):
        return None
    amount = _beside_earlier(Claim(now, variance), dispute).amount
    return 0.0 if variance.agrees or amount * (dispute.amount or amount) <= 0 else amount


def redrafted(now: Comparison, dispute: Dispute) -> Dispute:
    """On today's inputs. The form is written afresh; the number, tracking and history stay."""
    fresh = drafted(_beside_earlier(claim_for(now, *dispute.key), dispute), dispute.id)
    kept = {name: getattr(dispute, name) for name in ("ticket", "notes", "recovered", "returned")}
    return replace(fresh, **kept, history=[*dispute.history, *fresh.history])


def claim_as_drafted(case: Case, dispute: Dispute) -> Claim:
    """On the inputs and settings of that time, whatever has been imported or edited since.

    Only the holidays are today's, since they move the deadline and not the amount.
    """
    then = case.as_of(dispute.version) if isinstance(case, StoredCase) else case
    comparison = Comparison(then, case.market.resolve(dispute.settings), holidays_of(case))
    resource, day, charge_type, statement = dispute.key
    if dispute.grounds:
        claim = claim_on_grounds(comparison, resource, day, charge_type, dispute.grounds, statement)
    else:
        claim = claim_for(comparison, resource, day, charge_type, statement)
    if claim.variance.ours != dispute.ours:
        raise InputError(
            f"{dispute.id} was drafted on {usd(dispute.ours)}, but this release settles the same inputs to "
            f"{usd(claim.variance.ours)}. Delete it and draft it again"
        )
    return replace(claim, addition=dispute.addition)
