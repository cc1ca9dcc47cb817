"""Offers that show the rule at prices which the participant cannot choose.

They are the gaming that the rule stops: low enough to be committed, and then raised while the unit has to run.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

from workbench.core.money import usd, usd_short
from workbench.core.problems import InputError
from workbench.markets.spp.tables import OFFER_CAP
from workbench.planning.campaigns.campaign import Entry
from workbench.planning.plans.advice import commitment_remedy, condition
from workbench.planning.plans.outlook import Outlook, Shape
from workbench.planning.plans.plan import Plan

_RAISES = (0, 10, 25, 50, 100, 250, 500)  # $/MWh


def fitted(entry: Entry, outlook: Outlook, plan_of: Callable[[Entry], Plan]) -> Entry:
    """With the least round raise that still shows the rule if every hour has the outlook's highest price."""
    entry = replace(entry, committing=True, outlook=outlook, raise_by=0.0)
    if not (plan := plan_of(entry)).is_committed:
        if (remedy := commitment_remedy(plan)).commit_at is None:
            raise InputError(remedy.words)
        plan = plan_of(entry := replace(entry, price=remedy.commit_at))
    most = math.floor(plan.room_to_raise)
    raises = [replace(entry, raise_by=float(by)) for by in (*_RAISES, most) if 0 <= by <= most]
    highest = Outlook(Shape.STEADY, max(span.price for span in plan.spans))
    for prices in (highest, outlook):  # no raise outweighs a spike in every hour
        place = bisect_left(raises, True, key=lambda each: plan_of(each).meeting(prices).shows_the_rule)
        if place < len(raises) and plan_of(raises[place]).shows_the_rule:
            return raises[place]
    raise InputError(
        f"no offer up to the cap of {usd_short(OFFER_CAP)}/MWh makes {plan.resource} lose money at these prices, so "
        "the rule has nothing to take away. Raise its economic minimum or its no-load offer, or choose other prices"
    )


def fit_words(before: Plan, after: Plan) -> str:
    """Everything that fitting changed."""
    changed = []
    if moved := round(after.first_offer["price1"] - before.first_offer["price1"], 2):
        changed.append(
            f"{'lowered' if moved < 0 else 'raised'} the market and mitigated energy offers by {usd(abs(moved))}/MWh, "
            f"to be committed at {usd_short(after.commit_price)}"
        )
    if after.raise_by != before.raise_by:
        why = ", so that the must-run hours lose money" * bool(after.raise_by)
        changed.append(
            f"changed the extra raise from {usd_short(before.raise_by)} to {usd_short(after.raise_by)}/MWh{why}"
        )
    if condition(after) != condition(before):
        changed.append(f"now works out the amounts {condition(after)}")
    if not changed:
        return "Fitting changed nothing."
    changed[-1] = "and " * (len(changed) > 1) + changed[-1]
    return f"Fitting {'; '.join(changed)}."
