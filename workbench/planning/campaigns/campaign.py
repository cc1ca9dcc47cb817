"""Scenarios for several resources, laid on a member test window without clashes."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import lru_cache
from typing import Any

from workbench.core.cases.case import Case
from workbench.core.clock import date_label, day_date, day_label
from workbench.core.lazy import lazy
from workbench.core.problems import InputError
from workbench.core.progress import Progress, silent
from workbench.markets.spp.calendar import MEMBER_TEST_LAGS, MemberTestWindow
from workbench.planning.plans.making import plan_for, readings_in, workable
from workbench.planning.plans.outlook import Outlook
from workbench.planning.plans.plan import OWN_DIP, Plan
from workbench.planning.scenarios.catalog import Scenario, scenario_named
from workbench.planning.scenarios.timeline import Timeline
from workbench.planning.scenarios.unit import Unit, unit_of

MOST_ENTRIES = 400
_PROVES_NOTHING = "At its prices it cannot show the rule."


@dataclass(frozen=True)
class Entry:
    """It keeps the offers that it was planned on, so that later data cannot change what the run sheet said."""

    scenario: Scenario
    day: int
    unit: Unit
    readings: Mapping[str, str] = field(default_factory=dict)
    price: float | None = None
    committing: bool = False
    outlook: Outlook = OWN_DIP
    raise_by: float = 0.0

    @classmethod
    def of(
        cls,
        case: Case,
        scenario: Scenario,
        resource: str,
        day: int,
        settings: Mapping[str, str],
        price: float | None = None,
        committing: bool = False,
    ) -> "Entry":
        unit = unit_of(case, scenario, resource, day)
        return cls(scenario, day, unit, readings_in(settings), price, committing)

    @property
    def key(self) -> str:
        return key_of(self.scenario, self.unit.name, self.day)

    @lazy
    def timeline(self) -> Timeline:
        return Timeline.of(self.scenario, self.day, self.unit.market["min_run_h"])

    @property
    def title(self) -> str:
        return f"{self.scenario.title} for {self.unit.name} from {day_label(self.day)}"

    def clashes_with(self, other: "Entry") -> bool:
        """They share a day of one resource, or one begins as the other ends, which would make them one run."""
        ours, theirs = self.timeline, other.timeline
        share_a_day = ours.first_day <= theirs.last_day and theirs.first_day <= ours.last_day
        return self.unit.name == other.unit.name and (
            share_a_day or ours.start == theirs.end or ours.end == theirs.start
        )

    def plan(self, offline_since: int | None = None, followed_by: Scenario | None = None) -> Plan:
        return _plan(json.dumps(self.as_record()), offline_since, followed_by)

    def as_record(self) -> dict[str, Any]:
        return {
            "scenario": self.scenario.name,
            "day": self.day,
            "unit": vars(self.unit),
            "readings": dict(self.readings),
            "price": self.price,
            "committing": self.committing,
            "outlook": vars(self.outlook),
            "raise_by": self.raise_by,
        }

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "Entry":
        unit = Unit(**record["unit"] | {"notes": tuple(record["unit"]["notes"])})
        scenario, committing = scenario_named(record["scenario"]), record.get("committing", False)
        outlook = Outlook.from_record(record["outlook"]) if "outlook" in record else OWN_DIP
        pricing = record["price"], committing, outlook, record.get("raise_by", 0.0)
        return cls(scenario, record["day"], unit, record["readings"], *pricing)


def key_of(scenario: Scenario, resource: str, day: int) -> str:
    """What tells one scenario of a campaign from the others."""
    return f"{scenario.name} {day_date(day)} {resource}"


@lru_cache(maxsize=2 * MOST_ENTRIES)
def _plan(record: str, offline_since: int | None, followed_by: Scenario | None) -> Plan:
    """Kept, since a campaign is read afresh after every edit and most of its plans are unchanged."""
    entry = Entry.from_record(json.loads(record))
    plan = plan_for(
        entry.unit, entry.scenario, entry.day, entry.readings, entry.price, entry.committing, offline_since
    )
    if followed_by or entry.outlook != OWN_DIP or entry.raise_by:
        return replace(plan, followed_by=followed_by, outlook=entry.outlook, raise_by=entry.raise_by)
    return plan


@dataclass(frozen=True)
class Campaign:
    name: str
    window: MemberTestWindow
    entries: tuple[Entry, ...] = ()  # by resource and day

    @property
    def results_case(self) -> str:
        """The workspace's case for what the test environment sends back, which must stay out of the actuals."""
        return f"Test results: {self.name}"

    def plan_of(self, entry: Entry) -> Plan:
        """As it stands in the campaign, or would. A unit starts as warm as its scenario before leaves it."""
        own = [other for other in self.entries if other.unit.name == entry.unit.name]
        ended = max((other.timeline.end for other in own if other.day < entry.day), default=None)
        following = next((other.scenario for other in own if other.day == entry.timeline.last_day + 1), None)
        return entry.plan(ended, following)

    @lazy
    def plans(self) -> list[Plan]:
        """One for each entry."""
        return list(map(self.plan_of, self.entries))

    def entry_at(self, key: str) -> Entry | None:
        return next((entry for entry in self.entries if entry.key == key), None)

    def has_room_for(self, entry: Entry) -> bool:
        return not any(map(entry.clashes_with, self.entries))

    def adding(self, entry: Entry) -> "Campaign":
        self._check_room(1)
        if clash := next((other for other in self.entries if entry.clashes_with(other)), None):
            free = self._first_free(entry)
            raise InputError(
                f"{entry.title} clashes with {clash.title}: two scenarios of one resource may not share a day "
                f"or join into one run. Its next free start day is {date_label(free.day)}"
            )
        workable(self.plan_of(entry))  # refuses a scenario that the unit cannot run
        return replace(
            self, entries=tuple(sorted((*self.entries, entry), key=lambda e: (e.unit.name, e.day)))
        )

    def laying(
        self,
        case: Case,
        wanted: Sequence[tuple[Scenario, str]],
        settings: Mapping[str, str],
        progress: Progress = silent,
        committing: bool = False,
    ) -> "Campaign":
        """With each scenario on its resource's first free day, which may be past the window's end."""
        self._check_room(len(wanted))
        campaign = self
        for done, (scenario, resource) in enumerate(wanted):
            progress(done / len(wanted), "Laying out")
            campaign = campaign._laying(case, scenario, resource, settings, committing)
        return campaign

    def _check_room(self, more: int) -> None:
        if len(self.entries) + more > MOST_ENTRIES:
            raise InputError(f"a campaign holds at most {MOST_ENTRIES} scenarios; begin another")

    def _laying(
        self, case: Case, scenario: Scenario, resource: str, settings: Mapping[str, str], committing: bool
    ) -> "Campaign":
        day = self.window.first_day
        while True:
            # The offers of the day found may give the scenario another length, so it is tried again there.
            entry = Entry.of(case, scenario, resource, day, settings, committing=committing)
            if (free := self._first_free(entry)) is entry:
                return self.adding(entry)
            day = free.day

    def _first_free(self, entry: Entry) -> Entry:
        own = [other for other in self.entries if other.unit.name == entry.unit.name]
        while any(entry.clashes_with(other) for other in own):
            entry = replace(entry, day=entry.day + 1)
        return entry

    def without(self, entry: Entry) -> "Campaign":
        return replace(self, entries=tuple(other for other in self.entries if other != entry))

    def moving(self, entry: Entry, day: int) -> "Campaign":
        return self.without(entry).adding(replace(entry, day=day))

    def warnings(self, entry: Entry) -> str:
        """Of its prices and of its dates. A plan's own prices are picked to show the rule, so need no settling."""
        is_priced = entry.outlook != OWN_DIP or (entry.price is not None and not entry.committing)
        is_idle = is_priced and not self.plan_of(entry).shows_the_rule
        return f"{_PROVES_NOTHING * is_idle} {self.warning(entry.timeline)}".strip()

    def warning(self, timeline: Timeline) -> str:
        """Blank if the scenario and its S53 both fall within the window."""
        window = self.window
        if not all(map(window.holds, timeline.days)):
            return f"It falls outside the window, {date_label(window.first_day)} to {date_label(window.last_day)}."
        if window.posts("S53", timeline.last_day):
            return ""
        lag = MEMBER_TEST_LAGS["S53"]
        latest = window.last_posting - lag - (timeline.last_day - timeline.first_day)
        advice = (
            f"Start by {date_label(latest)} to see it."
            if window.holds(latest)
            else "The window is too short for it."
        )
        return (
            f"Its S53 would post on {date_label(timeline.last_day + lag)}, after the window's last posting "
            f"on {date_label(window.last_posting)}. {advice}"
        )

    def as_record(self) -> dict[str, Any]:
        return {"window": asdict(self.window), "entries": [entry.as_record() for entry in self.entries]}

    @classmethod
    def from_record(cls, name: str, record: Mapping[str, Any]) -> "Campaign":
        return cls(
            name, MemberTestWindow(**record["window"]), tuple(map(Entry.from_record, record["entries"]))
        )


def window_words(campaign: Campaign) -> str:
    """For people."""
    return _window(campaign.window, date_label)


def window_line(campaign: Campaign) -> str:
    """For the command line, whose dates are ISO."""
    return _window(campaign.window, day_date)


def _window(window: MemberTestWindow, written: Callable[[int], object]) -> str:
    unnamed = window.name == f"{day_date(window.first_day)} to {day_date(window.last_day)}"
    days = f"Operating Days {written(window.first_day)} to {written(window.last_day)}"
    return f"{'' if unnamed else f'{window.name}: '}{days}, last posting {written(window.last_posting)}"
