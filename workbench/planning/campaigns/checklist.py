"""The desk's checklist: everything to submit and to check across a campaign, in time order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from workbench.core.clock import CENTRAL, NO_TIME, day_date, day_label
from workbench.core.money import paid_or_charged
from workbench.core.progress import Progress, silent
from workbench.core.tables.common import RESOURCE
from workbench.core.tables.schema import YES_NO, Column, Kind, Table
from workbench.markets.spp.calendar import MEMBER_TEST_LAGS
from workbench.planning.campaigns.campaign import Campaign, Entry
from workbench.planning.campaigns.ground_rules import PROJECT_FOLDER, known_issues_days
from workbench.planning.campaigns.log import Log
from workbench.planning.plans.advice import condition
from workbench.planning.plans.plan import OWN_DIP, Plan
from workbench.planning.plans.prices import next_hour
from workbench.planning.plans.steps import PlanStep, hour_span, steps_of
from workbench.planning.tables import SCENARIO

CHECKLIST = Table(
    "checklist",
    "Checklist",
    "What the desk has to do and check, in time order.",
    (
        Column("day", Kind.DAY),
        Column("time", Kind.TEXT, "Central time; blank where any time that day will do"),
        RESOURCE,
        SCENARIO,
        Column("action", Kind.TEXT),
        Column("done", Kind.CODE, choices=YES_NO),
        Column("detail", Kind.TEXT),
    ),
)


@dataclass(frozen=True)
class Item:
    day: int
    step: PlanStep  # at `NO_TIME` if any time that day will do
    entry: Entry | None = None

    @property
    def key(self) -> str:
        """It holds the day, so a scenario that is moved starts unchecked. Other prices leave it checked."""
        action = self.step.action.removesuffix(self.step.caveat)
        return f"{self.entry.key if self.entry else ''}/{day_date(self.day)} {self.time}/{action}"

    @property
    def time(self) -> str:
        return "" if self.step.at == NO_TIME else CENTRAL.time_label(self.step.at)

    @property
    def resource(self) -> str:
        return self.entry.unit.name if self.entry else ""

    @property
    def scenario(self) -> str:
        return self.entry.scenario.title if self.entry else ""


def _class_check(plan: Plan, day: int) -> PlanStep | None:
    """For a day that expects nothing, where nothing paid would pass whichever class its must-run hours had."""
    timeline, expected = plan.timeline, plan.scenario.must_run_class
    start = max(timeline.evaluated_until, CENTRAL.day_start(day))
    end = min(next_hour(timeline.must_run_until), CENTRAL.day_end(day))
    if start >= end:
        return None
    if expected == "mitigated":
        alike = "Ineligible hours are paid nothing too"
    elif (
        plan.committing and plan.outlook == OWN_DIP
    ):  # that dip is under the mitigated offer, which would be paid
        return None
    else:
        alike = "Mitigated hours are paid nothing too if revenue covers their cost"
    return PlanStep(
        NO_TIME,
        f"Check in SPP's determinants that {hour_span(start, end)} is {expected}",
        f"{alike}, so a statement with no payment does not prove it.",
    )


def _items(campaign: Campaign, entry: Entry) -> Iterator[Item]:
    plan = campaign.plan_of(entry)
    yield from (Item(CENTRAL.day_of(step.at), step, entry) for step in steps_of(plan))
    for period, before in zip(plan.periods.itertuples(), plan.periods_before_rule["amount"], strict=True):
        day, about = period.operating_day, f"Expected: {paid_or_charged(period.amount)}."
        if before != period.amount:
            about += f" Without the multi-day rule: {paid_or_charged(before)}. Both hold {condition(plan)}."
        lags = {name: lag for name, lag in MEMBER_TEST_LAGS.items() if campaign.window.posts(name, day)}
        for statement, lag in lags.items():
            yield Item(
                day + lag, PlanStep(NO_TIME, f"Check the {statement} for {day_label(day)}", about), entry
            )
        if lags and not period.amount and (check := _class_check(plan, day)):
            yield Item(day + min(lags.values()), check, entry)


def checklist_of(campaign: Campaign, progress: Progress = silent) -> list[Item]:
    """Within a day, what has no set time comes last."""
    items: list[Item] = []
    for done, entry in enumerate(campaign.entries):
        progress(done / len(campaign.entries), "Making the checklist")
        items += _items(campaign, entry)
    reading = PlanStep(
        NO_TIME, "Read SPP's Known Issues Log", f"It is in the project's folder, {PROJECT_FOLDER}"
    )
    last = max((item.day for item in items), default=NO_TIME)
    items += [Item(day, reading) for day in known_issues_days(campaign.window) if day <= last]
    return sorted(items, key=lambda item: (item.day, item.step.at == NO_TIME, item.step.at))


def checklist_table(items: Sequence[Item], log: Log) -> pd.DataFrame:
    return CHECKLIST.from_records(
        [
            {name: getattr(item, name) for name in ("day", "time", "resource", "scenario")}
            | {"action": item.step.action, "detail": item.step.detail}
            | {"done": "yes" if item.key in log.done else "no"}
            for item in items
        ]
    )
