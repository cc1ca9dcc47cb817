"""From an SPP resource's offered cost to its payment, as the bars of a waterfall."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.core.arrays import Floats
from workbench.core.cases.case import replacing
from workbench.core.cases.market import Outcome, Scope
from workbench.core.clock import CENTRAL
from workbench.core.money import cents
from workbench.core.tables.schema import columns_of
from workbench.markets.spp.oome.tables import CHARGE_TYPE as OOME_CHARGE_TYPE
from workbench.markets.spp.outcome import SppOutcome
from workbench.markets.spp.tables import MITIGATIONS
from workbench.reports.palette import BLUE, CLASS_STYLES, GRAY, GREEN, PURPLE, YELLOW
from workbench.reports.waterfall import Bar

_COSTS = ["startup", "no_load", "energy", "reserve_cost"]


Columns = dict[str, Floats]


def _total(rows: Columns, name: str) -> float:
    """In cents. NaN if any is missing."""
    return float(np.rint(rows[name] * 100).sum())


def _make_whole_periods(outcome: Outcome, first: int, last: int) -> tuple[Columns, Columns]:
    """And those of out-of-merit energy."""
    rows = columns_of(outcome.table("periods"))
    on_days = (rows["operating_day"] >= first) & (rows["operating_day"] <= last)
    is_oome = rows["charge_type"] == OOME_CHARGE_TYPE
    own, oome = (
        {name: rows[name][on_days & chosen] for name in ("cost", "revenue", "amount")}
        for chosen in (~is_oome, is_oome)
    )
    return own, oome


def _ineligible_part(outcome: Outcome, offered: Outcome, scope: Scope, set_aside: float) -> float:
    """Of the cents that the rule sets aside. The rest is mitigation."""

    def within(each: Outcome) -> dict[str, NDArray[Any]]:
        columns = columns_of(each.table("intervals"))
        held = scope.holds(CENTRAL.day_of(columns["start"]))
        return {name: columns[name][held] for name in ("class", *_COSTS)}

    rows = within(outcome)
    if "mitigated" not in rows["class"]:
        return set_aside
    if not (is_lost := rows["class"] == "ineligible").any():
        return 0.0
    whole = within(offered)
    return float(cents(sum((whole[name] - rows[name])[is_lost].sum() for name in _COSTS)))


def _before_notices(outcome: SppOutcome, scope: Scope) -> float:
    """The cents of cost without the rule, and without SPP's own mitigation."""
    case = replacing(outcome.case, mitigations=MITIGATIONS.frame())
    whole = SppOutcome(case, {**outcome.settings, "multi_day_rule": "off"}, scope)
    return _total(_make_whole_periods(whole, scope.first_day, scope.last_day)[0], "cost")


def payment_bars(
    outcome: SppOutcome, first: int, last: int, without_rule: Outcome | None = None
) -> list[Bar]:
    """For one resource's outcome, over some of its days. They add up to the cent; an incomplete amount has none.

    Given the outcome `without_rule`, revenue is all that was earned, and the ineligible hours show only their loss.
    """
    periods, oome = _make_whole_periods(outcome, first, last)
    cost, revenue, paid = _total(periods, "cost"), _total(periods, "revenue"), 0.0 - _total(periods, "amount")
    out_of_merit = 0.0 - _total(oome, "amount")
    if np.isnan(paid + out_of_merit) or not len(periods["amount"]) + len(oome["amount"]):
        return []
    scope = Scope(outcome.scope.resources, first, last)
    is_net = without_rule is not None
    without_rule = without_rule or outcome.under({"multi_day_rule": "off"})
    unruled = _make_whole_periods(without_rule, first, last)[0]
    offered = _total(unruled, "cost")
    dropped = (
        float(np.nan_to_num(_total(unruled, "revenue") - revenue))
        if is_net and not np.isnan(offered)
        else 0.0
    )
    as_offered = _before_notices(outcome, scope) if outcome.case.has(MITIGATIONS.name) else offered
    if np.isnan(offered + as_offered):  # hours that the rule leaves out need no offer
        offered = as_offered = cost
        first_bar, set_aside, ineligible = Bar("Cost that counts", cost / 100, True, GRAY), 0.0, 0.0
    else:
        first_bar, set_aside = Bar("Offered cost", as_offered / 100, True, GRAY), offered - cost
        ineligible = set_aside and _ineligible_part(outcome, without_rule, scope, set_aside)
    left = paid - (cost - revenue)  # a period's cost, revenue and payment are each rounded once
    moves = (
        ("Mitigation by SPP", offered - as_offered, YELLOW),
        ("Mitigation", ineligible - set_aside, CLASS_STYLES["mitigated"].color),
        (
            "Ineligible hours' loss" if is_net else "Ineligible hours",
            dropped - ineligible,
            CLASS_STYLES["ineligible"].color,
        ),
        ("Revenue", -revenue - dropped, GREEN),
        ("Rounding" if abs(left) <= len(periods["amount"]) else "Revenue above cost, kept", left, GREEN),
        ("Out-of-merit energy", out_of_merit, PURPLE),
    )
    return [
        first_bar,
        *(Bar(label, moved / 100, False, color) for label, moved, color in moves if moved),
        Bar("Expected payment", (paid + out_of_merit) / 100, True, BLUE),
    ]
