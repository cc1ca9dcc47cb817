"""Finding the offers that make a scenario's plan for one resource, or saying why none will."""

import math
from collections.abc import Mapping
from dataclasses import replace

from workbench.core.cases.case import Case
from workbench.core.clock import CENTRAL, DAY, FIRST_DAY, HOUR
from workbench.core.money import usd, usd_short
from workbench.core.problems import InputError
from workbench.markets.spp import MARKET
from workbench.markets.spp.settings import SETTINGS
from workbench.markets.spp.tables import OFFER_CAP, OFFER_FLOOR
from workbench.planning.plans.plan import Plan
from workbench.planning.scenarios import offer_parts
from workbench.planning.scenarios.catalog import Scenario, Standing
from workbench.planning.scenarios.parameters import set_up
from workbench.planning.scenarios.timeline import Timeline
from workbench.planning.scenarios.unit import Unit, check_price, unit_of

_LEAST_REST = HOUR // 2  # the minimum down time that the scenarios allow


def make_plan(
    case: Case,
    scenario: Scenario,
    resource: str,
    day: int,
    settings: Mapping[str, str] | None = None,
    price: float | None = None,
    committing: bool = False,
) -> Plan:
    """`day` is Day 1. Of the `settings`, only the open readings carry over: the rule is always on."""
    unit, readings = unit_of(case, scenario, resource, day), case.settings if settings is None else settings
    return workable(plan_for(unit, scenario, day, readings_in(readings), price, committing))


def workable(plan: Plan) -> Plan:
    """The plan, or a refusal that says why no price serves it."""
    if plan.obstacle:
        raise InputError(plan.obstacle)
    return plan


def readings_in(settings: Mapping[str, str]) -> dict[str, str]:
    resolved = MARKET.resolve(settings)
    return {s.name: resolved[s.name] for s in SETTINGS if s.open_reading and resolved[s.name] != s.default}


def plan_for(
    unit: Unit,
    scenario: Scenario,
    day: int,
    readings: Mapping[str, str],
    price: float | None = None,
    committing: bool = False,
    offline_since: int | None = None,
) -> Plan:
    """`offline_since` is the end of an earlier scenario on the same unit.

    A `price` for a `committing` plan is that of its evaluated hours, and its offers move to be committed there.
    """
    check_price(price)
    timeline = Timeline.of(scenario, day, unit.market["min_run_h"])
    offer = set_up(unit.market) | {"min_run_h": timeline.min_run_h}
    for part in offer_parts.COLUMNS:
        offer = offer_parts.placed(part, scenario.standing, offer, unit.mitigated)
    since = _offline_since(unit, timeline, offline_since)
    plan = Plan(unit, timeline, offer, since, readings, price, committing)
    if committing and math.isinf(plan.commit_price):
        return plan
    if committing and price is not None:
        plan = _committed_at(plan, price)
    if scenario.standing is not Standing.BELOW or _is_below(plan):
        return plan
    plan = replace(plan, first_offer=offer_parts.lowest(offer))
    if not _is_below(plan):
        raise InputError(_none_below(plan))
    return plan


def _committed_at(plan: Plan, price: float) -> Plan:
    """Both curves move alike, so that each keeps its place against the other."""
    by = round(price - plan.commit_price, 2)
    offer, mitigated = (offer_parts.shifted(row, by) for row in (plan.first_offer, plan.unit.mitigated))
    moved = [price for row in (offer, mitigated) for _, price in offer_parts.points(row)]
    spare = min(moved) - OFFER_FLOOR if by < 0 else OFFER_CAP - max(moved)
    if by and spare < 0:
        limit, side = (
            (f"floor of {usd_short(OFFER_FLOOR)}", "least")
            if by < 0
            else (f"cap of {usd_short(OFFER_CAP)}", "most")
        )
        nearest = price + math.copysign(min(-spare, abs(by)), -by)
        raise InputError(
            f"no valid offer of {plan.resource} just earns its cost at {usd(price)}/MWh: its curve would pass the "
            f"offer {limit}/MWh. Expect a price of at {side} {usd(nearest)}/MWh, or change its start-up and "
            "no-load offers"
        )
    return replace(plan, first_offer=offer, unit=replace(plan.unit, mitigated=mitigated))


def _offline_since(unit: Unit, timeline: Timeline, given: int | None) -> int:
    """The unit's own, if that leaves it time to rest. Otherwise long enough ago for a cold start."""
    since = unit.listing.get("offline_since") if given is None else given
    if since is not None and since <= timeline.start - _LEAST_REST:
        return int(since)
    days = max(1, math.ceil(unit.listing["hot_to_cold_h"] * HOUR / DAY)) + 1
    return CENTRAL.day_start(max(timeline.first_day - days, FIRST_DAY + 2))


def _is_below(plan: Plan) -> bool:
    return bool(plan.outcome.table("runs")["offer_test"].iloc[0] == "fail")


def _none_below(plan: Plan) -> str:
    run = plan.outcome.table("runs").iloc[0]
    if plan.scenario.is_ruc and plan.unit.market["eco_min"] <= 0:
        energy = "give the market offer an economic minimum above 0 MW, since RUC weighs energy only up to that minimum"
    else:
        energy = f"raise its energy price above the floor of {usd_short(OFFER_FLOOR)}/MWh"
    return (
        f"no valid offer for {plan.resource} falls below its mitigated offer, as {plan.scenario.title} needs: "
        f"over the evaluated hours the lowest costs {usd(run['market_total'])} and the mitigated one "
        f"{usd(run['mitigated_total'])}. Raise the mitigated offer's no-load above $0, or {energy}"
    )
