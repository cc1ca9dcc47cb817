"""A campaign: its calendar, its schedule with postings and warnings, and its run sheet."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QPushButton, QScrollArea, QWidget

from workbench.core.clock import day_label
from workbench.planning import tables
from workbench.planning.campaigns import storage
from workbench.planning.campaigns.campaign import Campaign, Entry, window_words
from workbench.reports.pdf import Pdf
from workbench.reports.run_sheet import export_run_sheet, run_sheet
from workbench.ui import theme
from workbench.ui.page import View
from workbench.ui.planning import campaign_dialogs as dialogs
from workbench.ui.planning.calendar_view import CalendarView
from workbench.ui.planning.choices import Choices
from workbench.ui.planning.fields import CampaignBox, WordyView
from workbench.ui.session import Session
from workbench.ui.widgets.controls import add_action, button
from workbench.ui.widgets.faces import EmptyState, Faces
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.handing_over import file_stem, save_file
from workbench.ui.widgets.layout import column, holding, row, split_down
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import label

_EXPORTS = {"xlsx": "Run sheet as a workbook", "pdf": "Run sheet as a PDF", "ics": "Dates for a calendar"}
_ABOUT = (
    "A campaign lays scenarios for several resources on a member test window without clashes, shows when each "
    "statement posts, and judges the results. SPP's 2023 window is built in, and you can enter others."
)
_KEY = (
    "Drag a scenario to move it. R1 to R4 are the RUC scenarios. Gray days lie outside the window, "
    "and a dashed edge marks a warning."
)


class CampaignView(View):
    """A tab about the chosen campaign, with another face for when there is nothing to show."""

    def __init__(self, session: Session, choices: Choices) -> None:
        super().__init__(session)
        self.choices = choices
        self._campaign: Campaign | None = None

    def arrange(self, work: QWidget, main: QWidget, empty: EmptyState) -> None:
        """`main` is the part of `work` that takes the keyboard."""
        self.work, self.empty, self.faces = work, empty, Faces(work, empty)
        self.setLayout(column(self.faces, margin=theme.GAP))
        set_main(work, main)
        set_main(self, self.faces)

    def without_scenarios(self, title: str, about: str) -> EmptyState:
        return EmptyState(
            title, about, [("Go to the campaign", lambda: self.choices.tab_wanted.emit("campaign"))]
        )

    def take_campaign(self) -> Campaign | None:
        """The chosen campaign, if it has scenarios. The tab turns to the face that suits."""
        self._campaign = campaign = self.choices.campaign()
        self.background.abandon()
        self.faces.turn_to(self.work if campaign and campaign.entries else self.empty)
        return campaign if campaign and campaign.entries else None

    def follow_resource(self) -> None:
        """A campaign is not about the selected resource."""

    @property
    def campaign(self) -> Campaign:
        assert self._campaign is not None
        return self._campaign


class CampaignTab(CampaignView):
    def __init__(self, session: Session, choices: Choices) -> None:
        super().__init__(session, choices)
        self._current = ("", 0)  # the chosen scenario's resource and Day 1
        empty = EmptyState("No campaign yet", _ABOUT, [("New campaign…", self._new)])
        self.arrange(self._campaign_view(), self.schedule, empty)

    def on_paper(self) -> Pdf | None:
        return run_sheet(self._campaign) if self._campaign and self._campaign.entries else None

    def _campaign_view(self) -> QWidget:
        session, choices = self.session, self.choices
        self.names, self.about, self.calendar = (
            CampaignBox(choices),
            label(wrap=True),
            CalendarView(),
        )
        self.new, self.delete = (
            button("New…", self._new),
            button("Delete", self._delete, "Undo brings it back"),
        )
        self.change_window = button("Window…", lambda: dialogs.ask_window(self, choices, self.campaign))
        self.add = button(
            "Add scenarios…",
            lambda: dialogs.ask_scenarios(session, self, choices, self.campaign),
            primary=True,
        )
        self.open = button("Open its plan", self._open_plan)
        self.move_entry, self.remove = button("Move…", self._ask_day), button("Remove", self._remove)
        self.export, menu = QPushButton("Export"), QMenu(self)
        for extension, title in _EXPORTS.items():
            menu.addAction(f"{title} (.{extension})…", partial(self._ask_where, extension))
        self.export.setMenu(menu)
        self.schedule = WordyView(
            tables.SCHEDULE,
            tables.SCHEDULE.names,
            ["warning"],
            lambda record: "warning" if record["warning"] else "",
        )
        self.schedule.row_chosen.connect(self._row_chosen)
        self.schedule.row_activated.connect(self._open_plan)
        add_action(self.schedule, "Remove", "Delete", self._remove)
        self.calendar.chosen.connect(self._bar_chosen)
        self.calendar.moved.connect(self._dragged)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(self.calendar)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        above = holding(column(scroller, label(_KEY, muted=True, wrap=True), grow=scroller))
        splitter = split_down("campaign", {above: 290, self.schedule: 330})
        bar = row(
            "Campaign",
            self.names,
            self.new,
            self.change_window,
            self.delete,
            None,
            self.add,
            self.open,
            self.move_entry,
            self.remove,
            self.export,
        )
        return holding(column(bar, self.about, splitter, grow=splitter))

    def refresh(self) -> None:
        self._campaign = campaign = self.choices.campaign()
        self.faces.turn_to(self.work if campaign else self.empty)
        if campaign is None:
            return
        self.names.show_name(campaign.name)
        self.about.setText(
            window_words(campaign) + ("." if campaign.entries else ". Add scenarios to begin.")
        )
        self.calendar.show_campaign(campaign)
        self.schedule.show_rows(tables.schedule_table(campaign))
        self.export.setEnabled(bool(campaign.entries))
        self._mark(in_table=True)

    @property
    def _entry(self) -> Entry | None:
        return next(
            (entry for entry in self.campaign.entries if (entry.unit.name, entry.day) == self._current), None
        )

    def _mark(self, in_table: bool) -> None:
        self.calendar.set_current(self._entry)
        for action in (self.open, self.move_entry, self.remove):
            action.setEnabled(self._entry is not None)
        if in_table:
            self.schedule.go_to(lambda record: (record["resource"], record["first_day"]) == self._current)

    def _row_chosen(self, record: Record) -> None:
        self._current = record["resource"], int(record["first_day"])
        self._mark(in_table=False)

    def _bar_chosen(self, entry: Entry) -> None:
        self._current = entry.unit.name, entry.day
        self._mark(in_table=True)

    def _new(self) -> None:
        dialogs.ask_new_campaign(
            self,
            self.choices,
            lambda campaign: self.choices.save(campaign, f"Begin the campaign {campaign.name}"),
        )

    def _delete(self) -> None:
        name = self.campaign.name
        with self.session.showing_refusal():
            self.choices.keep(f"Delete the campaign {name}", *storage.delete_edits(self.choices.source, name))

    def _open_plan(self) -> None:
        if entry := self._entry:
            self.choices.open_plan(entry)

    def _move(self, entry: Entry, day: int) -> None:
        moved = self.campaign.moving(entry, day)
        self._current = entry.unit.name, day
        if entry == self.choices.held_entry():  # the Scenario tab follows it
            self.choices.chosen_day = day
        self.choices.save(moved, f"Move {entry.title} to {day_label(day)}")

    def _dragged(self, entry: Entry, day: int) -> None:
        with self.session.showing_refusal():
            self._move(entry, day)

    def _ask_day(self) -> None:
        if entry := self._entry:
            dialogs.ask_day(self, entry, self._move)

    def _remove(self) -> None:
        if entry := self._entry:
            with self.session.showing_refusal():
                self.choices.save(self.campaign.without(entry), f"Remove {entry.title}")

    def _ask_where(self, extension: str) -> None:
        campaign, kinds = self.campaign, f"{_EXPORTS[extension]} (*.{extension})"
        name = f"{file_stem(campaign.name)}-run-sheet.{extension}"
        save_file(
            self.session, self, "the run sheet", kinds, name, lambda path, _: export_run_sheet(campaign, path)
        )
