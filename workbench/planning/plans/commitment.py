"""Would a plan be committed? The study of its own offers, and the answer in words."""

import numpy as np

from workbench.core.arrays import changes, stretches
from workbench.core.cases.case import Case, replacing
from workbench.core.clock import CENTRAL, HOUR, day_label
from workbench.core.problems import InputError
from workbench.core.progress import Progress, silent
from workbench.planning.plans.plan import Plan
from workbench.planning.plans.prices import next_hour
from workbench.planning.study.rolling import Study, run_study
from workbench.planning.study.state import State


def study_of_plan(plan: Plan, prices: Case | float | None = None, progress: Progress = silent) -> Study:
    """At the plan's own prices, at those of a case, or at one price."""
    timeline = plan.timeline
    # The study decides the commitments, so it is not shown the plan's.
    case = replacing(plan.case, commitments=plan.case.rows("commitments").iloc[:0])
    if isinstance(prices, Case):
        case = replacing(case, prices=prices.series("prices"))
    price = None if isinstance(prices, Case) else prices
    if prices is None and not plan.committing:
        price = plan.price  # a RUC plan lists it for its committed hours only
    return run_study(
        case,
        plan.resource,
        timeline.first_day,
        timeline.last_day,
        price,
        State(since=plan.offline_since),
        progress,
        plan.scenario.commitment_market,
    )


def hours_left_off(plan: Plan, study: Study | None = None) -> list[int]:
    """The hours after the minimum run time that a committed plan counts on, and that its study leaves off."""
    if not (plan.committing and plan.is_committed and plan.loses_after_minimum):
        return []
    try:
        study = study or study_of_plan(plan)
    except InputError:  # "Would it be committed?" gives the reason
        return []
    off = np.concatenate([day.hours.start[~day.on] for day in study.days])
    met = next_hour(plan.timeline.must_run_until)
    return [hour for hour in off.tolist() if met <= hour < plan.timeline.end]


def hour_list(hours: list[int], dated: bool = True) -> str:
    """'Wed Jan 13 HE 1–6, HE 24'."""
    starts, parts, named = np.array(hours), [], None
    days = CENTRAL.day_of(starts)
    for first, stop in stretches(changes(starts - HOUR * np.arange(len(starts)), days)):
        day, span = int(days[first]), dict.fromkeys(map(CENTRAL.hour_ending, (hours[first], hours[stop - 1])))
        parts.append(f"{day_label(day)} " * (dated and day != named) + f"HE {'–'.join(map(str, span))}")
        named = day
    return ", ".join(parts)


def left_off_words(hours: list[int]) -> str:
    """The same beside the study, the scenario and the checklist, so that they do not seem to disagree."""
    if not hours:
        return ""
    return (
        f"The commitment study leaves off {hour_list(hours)}: the minimum run time is met by then, and running does "
        "not pay at these prices. The scenario's grid and amounts assume that the unit runs on. The must-run hours "
        "are tested either way."
    )


def commitment_answer(plan: Plan, study: Study) -> tuple[bool, str]:
    """Whether the study starts the unit when the plan does and keeps it on through the must-run hours."""
    timeline = plan.timeline
    hours = np.concatenate([day.hours.start[day.on] for day in study.days])
    if not len(hours):
        return False, f"No. {plan.resource} would stay off."
    needed = np.arange(timeline.start, timeline.must_run_until, HOUR)
    if hours[0] == timeline.start and np.isin(needed, hours).all():
        evaluated = CENTRAL.span_label(timeline.start, timeline.evaluated_until).partition("–")[2]
        return True, (
            f"Yes. {plan.resource} is committed for {CENTRAL.label(timeline.start)}–{evaluated}, "
            "and then has to run."
        )
    return False, (
        f"Not as planned. {plan.resource} would run for {len(hours):,} h, from {CENTRAL.label(int(hours[0]))}."
    )
