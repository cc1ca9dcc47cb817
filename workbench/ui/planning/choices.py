"""What the tabs of the Test plans page share: the scenario being looked at, the campaign, and where edits go."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from workbench.core.problems import InputError
from workbench.planning import working_copy
from workbench.planning.campaigns import storage
from workbench.planning.campaigns.campaign import Campaign, Entry, key_of
from workbench.planning.campaigns.fitting import fit_words, fitted
from workbench.planning.campaigns.log import Log
from workbench.planning.plans.making import workable
from workbench.planning.plans.outlook import Outlook, Shape, own_outlook
from workbench.planning.plans.plan import OWN_DIP, Plan
from workbench.planning.scenarios.catalog import SCENARIOS
from workbench.planning.scenarios.deadlines import day_off
from workbench.store.editing import Edit
from workbench.store.stored_case import StoredCase
from workbench.ui.session import Session

_DAYS_OF_NOTICE = 2  # the first offers are due on the morning before Day 1


@dataclass(frozen=True)
class Pricing:
    """As an `Entry` has it."""

    price: float | None = None
    committing: bool = True
    outlook: Outlook = OWN_DIP
    raise_by: float = 0.0

    @classmethod
    def of(cls, entry: Entry) -> "Pricing":
        return cls(entry.price, entry.committing, entry.outlook, entry.raise_by)


def _plan_in(campaign: Campaign | None, entry: Entry) -> Plan:
    if campaign and entry in campaign.entries:
        return campaign.plan_of(entry)
    if campaign and (campaign.entry_at(entry.key) or campaign.has_room_for(entry)):
        return workable(campaign.plan_of(entry))
    return workable(entry.plan())


class Choices(QObject):
    changed = Signal()
    tab_wanted = Signal(str)  # scenario, study or campaign

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.scenario = next(iter(SCENARIOS.values()))
        self.tried = Pricing()
        self._tried_on: Entry | None = None  # the campaign's scenario that was in view then
        self.chosen_day: int | None = None
        self.campaign_name = ""
        self._fit: tuple[Entry, str] | None = None

    @property
    def source(self) -> StoredCase:
        """It keeps the campaigns. Its inputs are never changed here."""
        return working_copy.source_of(self._session.workspace, self._session.case)

    @property
    def copy(self) -> StoredCase | None:
        return working_copy.copy_of(self._session.workspace, self.source)

    @property
    def working_case(self) -> StoredCase:
        """Whose offers plans, readiness and the study look at."""
        return self.copy or self._session.case

    def edit_copy(self, label: str, *edits: Edit) -> None:
        """One undo step. A refusal is shown to the user."""
        with self._session.showing_refusal():
            self._session.edit(
                label, *edits, case=working_copy.made_copy(self._session.workspace, self.source)
            )

    @property
    def day(self) -> int:
        """Day 1."""
        return self.first_day_in(self.campaign()) if self.chosen_day is None else self.chosen_day

    def first_day_in(self, campaign: Campaign | None) -> int:
        """The first that is not settled, can still be offered for on a working day, and is not before the window."""
        settled, days = self._session.market.days(self.source), [self._session.today + _DAYS_OF_NOTICE]
        days += [settled[1] + 1] if settled else []
        day = max(days)
        while day_off(day - 1):
            day += 1
        return max(day, campaign.window.first_day) if campaign else day

    def held_entry(self) -> Entry | None:
        """The chosen scenario, if the campaign has it."""
        campaign, resource = self.campaign(), self._session.selection.resource
        return campaign.entry_at(key_of(self.scenario, resource, self.day)) if campaign else None

    @property
    def pricing(self) -> Pricing:
        """A scenario of the campaign has its own, until the user tries others on it."""
        held = self.held_entry()
        if held is None or held == self._tried_on:
            return self.tried
        return Pricing.of(held)

    @property
    def is_repriced(self) -> bool:
        held = self.held_entry()
        return self.pricing != (Pricing.of(held) if held else Pricing())

    def try_pricing(self, pricing: Pricing) -> None:
        """Nothing is saved."""
        self.tried, self._tried_on = pricing, self.held_entry()
        self.changed.emit()

    def commit_at(self, price: float) -> None:
        self.try_pricing(replace(self.pricing, price=price, committing=True))

    def forget_pricing(self) -> None:
        self.tried, self._tried_on = Pricing(), None
        self.changed.emit()

    def own_prices(self, of: Entry | Plan) -> Outlook | None:
        return own_outlook(self.source, of.unit.listing["location"], of.timeline)

    def entry(self) -> Entry:
        case, resource, held = self.working_case, self._session.selection.resource, self.held_entry()
        if held and held != self._tried_on:
            return held
        entry = held or Entry.of(case, self.scenario, resource, self.day, self.source.settings)
        outlook = self.own_prices(entry) if self.tried.outlook.shape is Shape.HOURLY else self.tried.outlook
        if outlook is None:
            market = "real-time" if self.scenario.is_ruc else "day-ahead"
            raise InputError(
                f"this case has no whole day of {market} prices for {resource}. Import some, or choose others above"
            )
        return replace(entry, **vars(replace(self.tried, outlook=outlook)))

    def plan(self) -> Plan:
        return self.planner()()

    def planner(self) -> Callable[[], Plan]:
        """For any thread. The plan is as it stands in the campaign, or would, so that all tabs agree."""
        return partial(_plan_in, self.campaign(), self.entry())

    def fit(self) -> None:
        """To the prices chosen. In place of a dip, which was only assumed, to the case's own or a steady one."""
        with self._session.showing_refusal():
            entry = self.entry()
            outlook = entry.outlook if entry.committing else Outlook(Shape.STEADY, self.plan().price)
            if outlook.shape is Shape.DIP:
                outlook = self.own_prices(entry) or Outlook(Shape.STEADY)
            plan_of = partial(_plan_in, self.campaign())
            found = fitted(entry, outlook, plan_of)
            self._fit = found, fit_words(plan_of(entry), plan_of(found))
            self.try_pricing(Pricing.of(found))

    @property
    def fit_note(self) -> str:
        """What fitting changed, for as long as its result is in view and not yet in the campaign."""
        return self._fit[1] if self._fit and self.is_repriced and self._fit[0] == self.entry() else ""

    def open_plan(self, entry: Entry) -> None:
        self.scenario, self.chosen_day, self._tried_on = entry.scenario, entry.day, None
        self._session.select(entry.unit.name if entry.unit.name in self._session.resources else None)
        self.changed.emit()
        self.tab_wanted.emit("scenario")

    def campaign(self) -> Campaign | None:
        held = storage.campaigns(self.source)
        return held.get(self.campaign_name) or next(iter(held.values()), None)

    def keep(self, label: str, *edits: Edit) -> None:
        """A change to the campaigns, as one undo step. Raises `InputError`."""
        self._session.edit(label, *edits, case=self.source.name)

    def save(self, campaign: Campaign, label: str) -> None:
        self.campaign_name = campaign.name
        self.keep(label, *storage.save_edits(self.source, campaign))

    def save_log(self, campaign: Campaign, log: Log, label: str) -> None:
        self.keep(label, storage.log_edit(self.source, campaign, log))

    def show_campaign(self, name: str) -> None:
        self.campaign_name = name
        self.changed.emit()
