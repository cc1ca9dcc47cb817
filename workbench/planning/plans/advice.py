"""What a plan's amounts hang on: the same offers at a steady price, and at the participant's own prices."""

import math
from dataclasses import dataclass, replace

from workbench.core.clock import day_label
from workbench.core.money import usd, usd_short
from workbench.planning.plans.outlook import Outlook, Shape
from workbench.planning.plans.plan import Plan

_PAID_NOTHING = (
    " Ineligible hours are paid nothing too, so check in SPP's determinants that these are mitigated."
)


@dataclass(frozen=True)
class Advice:
    words: str
    is_warning: bool
    commit_at: float | None = None  # offers that are committed at this price would put it right
    needs_fitting: bool = False  # the test hangs on prices that may not come


def headline(plan: Plan) -> str:
    """The payment, never without the prices that it needs."""
    if not plan.is_committed:
        return f"{plan.resource} would not be committed as planned {condition(plan)}"
    return f"{plan.payment_words}, {condition(plan)}"


def doubtful_headline(plan: Plan) -> str:
    """For a plan that is committed at its assumed prices, but not at the case's own."""
    return f"Not committed at your prices. It would be paid {usd(plan.payments[0])} {condition(plan)}"


def condition(plan: Plan) -> str:
    if plan.outlook.shape is Shape.HOURLY:
        return f"at your prices of {plan.outlook.origin}"
    if plan.outlook.shape is Shape.STEADY or not plan.committing:
        return f"at a steady {usd_short(plan.price)}/MWh"
    move = "dip" if plan.later_price < plan.price else "go"
    return f"if prices {move} from {usd_short(plan.price)} to {usd_short(plan.later_price)}/MWh"


def commitment_remedy(plan: Plan) -> Advice:
    if math.isinf(plan.shortfall):
        return Advice(plan.offer_advice, True)
    price = float(math.floor(round(plan.commit_price - plan.shortfall, 6)))
    words = f"Its energy offers would have to be at least {usd(plan.shortfall)}/MWh lower."
    if (drop := round(plan.commit_price - price, 2)) != round(plan.shortfall, 2):
        words += f" Offering for a round {usd_short(price)} lowers them {usd(drop)}."
    return Advice(words, True, price)


def _rule_remedy(plan: Plan) -> str:
    words = "The unit has to lose money in its must-run hours, on a raised offer"
    if plan.scenario.is_ruc or not plan.committing or math.isinf(plan.showing_price):
        return f"{words} or in a dip."
    return f"{words} or at {usd(plan.showing_price)}/MWh or less."


def payment_advice(plan: Plan) -> Advice:
    """Whether a statement would show the rule at work."""
    if not plan.is_committed:
        lower = commitment_remedy(plan)
        return replace(
            lower,
            words=f"The market would not choose to commit it from the scenario's first hour. {lower.words} "
            "The amounts below hold only if SPP commits it all the same.",
        )
    if not plan.shows_the_rule:
        return Advice(
            "At these prices the rule changes nothing, so a statement could not show it at work. "
            + _rule_remedy(plan),
            True,
            needs_fitting=True,
        )
    last_day = plan.timeline.last_day
    closing = 0.0 - plan.periods["amount"][plan.periods["operating_day"] == last_day].sum()
    if closing and plan.outlook.shape is Shape.HOURLY and not plan.scenario.is_ruc:
        return Advice(
            f"At these prices the rule changes the payment. But {usd(closing)} of both amounts is for "
            f"{day_label(last_day)}, when the unit loses money and no longer has to run. The market may leave it "
            "off that day: see Would it be committed?",
            True,
        )
    if plan.outlook.shape is not Shape.DIP or not plan.committing:
        words = "At these prices the rule changes the payment, so a statement would show it."
        is_alike = plan.scenario.must_run_class == "mitigated" and not plan.payments[0]
        return Advice(words + _PAID_NOTHING * is_alike, False)
    steady = plan.steady
    ruled, unruled = steady.payments
    lead = f"At a steady {usd_short(plan.price)}/MWh the same offers are paid {usd(ruled)}"
    if steady.shows_the_rule:
        return Advice(f"{lead} with the rule, and {usd(unruled)} without it.", False)
    return Advice(f"The test needs that dip. {lead}, with the rule or without it.", False, needs_fitting=True)


def dip_check(plan: Plan, own: Outlook | None) -> str:
    """Blank unless the plan assumes a dip below all of the case's `own` prices."""
    if own is None or plan.outlook.shape is not Shape.DIP or plan.later_price >= min(own.hourly):
        return ""
    follows = " follows the offers, and" * (plan.outlook.price is None)
    return (
        f"The dip to {usd_short(plan.later_price)}{follows} is below your lowest price of {own.origin}, "
        f"{usd_short(min(own.hourly))}."
    )


def price_check(plan: Plan, own: Outlook | None) -> Advice:
    """A price that was picked to commit the unit says nothing of whether it will be. The case's `own` ones do."""
    if own is None:
        return Advice("This case has no day of prices for the unit to check that price against.", False)
    tried = plan.meeting(own)
    lead = f"At your prices of {own.origin} ({tried.price_range(tried.timeline.evaluated_until)} on Day 1)"
    if tried.is_committed:
        return Advice(f"{lead} it would be committed.", False)
    return replace(commitment_remedy(tried), words=f"{lead} it would not be committed as planned.")
