"""Beginning a campaign, choosing its window, and adding or moving its scenarios."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit, QListWidget, QWidget

from workbench.core.problems import InputError
from workbench.markets.spp.calendar import MemberTestWindow
from workbench.planning.campaigns import storage
from workbench.planning.campaigns.campaign import Campaign, Entry
from workbench.planning.scenarios.catalog import SCENARIOS
from workbench.store.stored_case import StoredCase
from workbench.ui.planning.choices import Choices
from workbench.ui.session import Session
from workbench.ui.widgets.day_range import DayEdit
from workbench.ui.widgets.dialogs import FormDialog
from workbench.ui.widgets.layout import holding
from workbench.ui.widgets.text import counted, tip

_EIGHT_WEEKS = 56
POSTING = (
    "The test environment has its own calendar: S7 posts 7 days after an Operating Day, and S53 after 35 days "
    "where production takes 53. Postings end with the last day's S7."
)


class _WindowFields:
    """A known window, or the name and days of another."""

    def __init__(self, case: StoredCase, day: int, chosen: str = "") -> None:
        self._case, self._known, self._day = case, list(storage.windows(case).values()), day
        self.box, self.name = QComboBox(), QLineEdit(placeholderText="By default, its days")
        self.first, self.last = DayEdit("First day"), DayEdit("Last day")
        self.box.addItems([*(window.name for window in self._known), "A window of your own"])
        names = [window.name for window in self._known]
        holding_day = next(
            (place for place, window in enumerate(self._known) if window.holds(day)), len(names)
        )
        self.box.setCurrentIndex(names.index(chosen) if chosen in names else holding_day)
        self.box.currentIndexChanged.connect(lambda: self._fill())
        self._fill()

    @property
    def fields(self) -> list[tuple[str, QWidget]]:
        return [
            ("Window", self.box),
            ("Window's name", self.name),
            ("First day", self.first),
            ("Last day", self.last),
        ]

    def _fill(self) -> None:
        is_new = self.box.currentIndex() == len(self._known)
        window = (
            MemberTestWindow("", self._day, self._day + _EIGHT_WEEKS - 1)
            if is_new
            else self._known[self.box.currentIndex()]
        )
        self.name.setText(window.name)
        self.first.set_day(window.first_day)
        self.last.set_day(window.last_day)
        for field in (self.name, self.first, self.last):
            field.setEnabled(is_new)

    def window(self) -> MemberTestWindow:
        return storage.new_window(self._case, self.name.text(), self.first.day, self.last.day)


def ask_new_campaign(parent: QWidget, choices: Choices, made: Callable[[Campaign], object]) -> None:
    """The window offered first is one that holds the scenario's Day 1."""
    name, window = QLineEdit("Member test"), _WindowFields(choices.source, choices.day)
    name.selectAll()

    def apply() -> None:
        made(storage.new_campaign(choices.source, name.text(), window.window()))

    FormDialog(parent, "New campaign", [("Name", name), *window.fields], apply, POSTING, "Create").open()


def ask_window(parent: QWidget, choices: Choices, campaign: Campaign) -> None:
    window = _WindowFields(choices.source, campaign.window.first_day, campaign.window.name)

    def apply() -> None:
        choices.save(replace(campaign, window=window.window()), f"Change the window of {campaign.name}")

    FormDialog(
        parent, "Test window", window.fields, apply, f"{POSTING} The scenarios keep their days.", "Change"
    ).open()


def ask_scenarios(session: Session, parent: QWidget, choices: Choices, campaign: Campaign) -> None:
    resources, grid, boxes = QListWidget(), QGridLayout(), {}
    resources.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
    resources.addItems(session.resources)
    for item in resources.findItems(session.selection.resource, Qt.MatchFlag.MatchExactly):
        resources.setCurrentItem(item)
    grid.setContentsMargins(0, 0, 0, 0)
    for place, scenario in enumerate(SCENARIOS.values()):
        boxes[scenario] = QCheckBox(scenario.label)
        boxes[scenario].setChecked(True)
        boxes[scenario].setToolTip(tip(scenario.summary))
        grid.addWidget(boxes[scenario], place, 0)

    def apply() -> None:
        case, offered, committing = choices.source, choices.working_case, choices.tried.committing
        pairs = [
            (scenario, item.text())
            for item in resources.selectedItems()
            for scenario, box in boxes.items()
            if box.isChecked()
        ]
        if not pairs:
            raise InputError("Choose at least one resource and one scenario.")

        def save(laid: Campaign) -> None:
            if (
                choices.source.id != case.id
                or storage.campaigns(choices.source).get(campaign.name) != campaign
            ):
                session.refused.emit(InputError("the campaign changed meanwhile; add the scenarios again"))
                return
            label = f"Add {counted(len(pairs), 'scenario')} to {campaign.name}"
            with session.showing_refusal():
                choices.save(laid, label)

        session.tasks.run(
            "Laying out",
            lambda progress: campaign.laying(offered, pairs, case.settings, progress, committing),
            save,
        )

    about = "Each scenario goes on its resource's first free day. Ctrl or Shift picks several resources."
    FormDialog(
        parent,
        "Add scenarios",
        [("Resources", resources), ("Scenarios", holding(grid))],
        apply,
        about,
        "Add",
    ).open()


def ask_day(parent: QWidget, entry: Entry, move: Callable[[Entry, int], object]) -> None:
    day = DayEdit("Day 1")
    day.set_day(entry.day)
    FormDialog(parent, "Move", [("Day 1", day)], lambda: move(entry, day.day), entry.title, "Move").open()
