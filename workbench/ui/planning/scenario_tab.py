"""One scenario for the selected resource: its grid, its steps, what to expect, and whether the unit is ready."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from workbench.core.clock import CENTRAL, day_date
from workbench.core.money import usd
from workbench.core.problems import InputError
from workbench.markets.spp import MARKET
from workbench.planning import rules, tables, working_copy
from workbench.planning.campaigns.campaign import Campaign
from workbench.planning.plans.advice import (
    Advice,
    dip_check,
    doubtful_headline,
    headline,
    payment_advice,
    price_check,
)
from workbench.planning.plans.commitment import hours_left_off
from workbench.planning.plans.export import write_plan
from workbench.planning.plans.outlook import Shape
from workbench.planning.plans.plan import Plan
from workbench.planning.readiness.checks import Readiness
from workbench.planning.scenarios.catalog import SCENARIOS
from workbench.planning.scenarios.unit import mitigated_stand_in
from workbench.reports.pdf import Pdf
from workbench.reports.run_sheet import plan_grid, write_plan_page
from workbench.store.editing import Edit
from workbench.ui import theme
from workbench.ui.cases import free_name
from workbench.ui.page import View
from workbench.ui.planning.campaign_dialogs import POSTING, ask_new_campaign, ask_window
from workbench.ui.planning.choices import Choices
from workbench.ui.planning.copy_notice import CopyNotice
from workbench.ui.planning.fields import TextTable, WordyView
from workbench.ui.planning.price_bar import AdviceLine, PriceBar
from workbench.ui.planning.readiness_view import ReadinessView
from workbench.ui.session import Session
from workbench.ui.widgets.controls import button, choice, named
from workbench.ui.widgets.day_range import DayEdit
from workbench.ui.widgets.faces import EmptyState, Faces
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.grid_view import GridView
from workbench.ui.widgets.handing_over import file_stem, save_file
from workbench.ui.widgets.layout import Tabs, column, holding, row
from workbench.ui.widgets.text import Banner, label, sentence, tip

_STEP_COLUMNS = ["when", "action", "detail"]
_MOST_ROWS = 5  # of the grid, before it scrolls
_STAND_IN = (
    "{} has no mitigated offer, which the test compares its market offer with. Start from a copy of its market "
    "offer, or type the real one. Either goes into a planning copy, and your actuals stay as they are."
)


class ScenarioTab(View):
    shows_results = True

    def __init__(self, session: Session, choices: Choices) -> None:
        super().__init__(session)
        self.choices = choices
        self.plan: Plan | None = None
        self._said: tuple[str, ...] = ()  # above its grid
        self.scenarios = choice("Scenario", {name: each.label for name, each in SCENARIOS.items()})
        self.day, self.prices = DayEdit("Day 1"), PriceBar(choices)
        for place, scenario in enumerate(SCENARIOS.values()):
            self.scenarios.setItemData(place, tip(scenario.summary), Qt.ItemDataRole.ToolTipRole)
        self.scenarios.activated.connect(self._scenario_chosen)
        self.day.dateChanged.connect(self._day_chosen)
        self.save = button("Save as files…", self._ask_where, "A case folder with its expected results")
        self.open = button(
            "Open as a case", self._open_as_case, "Adds the plan to this workspace, to settle and to vary"
        )
        self.add = button("Add to campaign", self._add_to_campaign, primary=True)
        self.dates = button("Test window…", self._ask_window, "The days on which you may test")
        ways = [("Use its market offer", self._stand_in), ("Edit its offers in a copy", self._edit_offers)]
        self.lacking, self.work = EmptyState("", "", ways), self._plan_view()
        self.notice = CopyNotice(session, choices)
        self._faces = Faces(self.work, self.lacking)
        bar = row(self.scenarios, "Day 1", self.day, self.dates, None, self.save, self.open, self.add)
        self.setLayout(column(bar, self.prices, self.notice, self._faces, margin=theme.GAP, grow=self._faces))
        set_main(self, self.scenarios)

    def _plan_view(self) -> QWidget:
        self.heading, self.summary = label(size=theme.TITLE, bold=True, wrap=True), label(wrap=True)
        self.fitted, self.advice, self.grid = Banner(), AdviceLine(self.choices), GridView()
        self.summary.setToolTip(tip(f"{rules.SCENARIO.citation}\n{rules.SCENARIO.text}"))
        self.notes = named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), "Assumptions")
        self.steps, self.parameters = WordyView(tables.STEPS, _STEP_COLUMNS, ["detail"]), TextTable("Offers")
        self.expected = WordyView(tables.PAYMENTS, tables.PAYMENTS.names[2:], ["hours"])
        self.posting = label(muted=True, wrap=True)
        self.readiness = ReadinessView(self.session, self.choices)
        self.details = Tabs(
            "Details",
            {
                "Steps": self.steps,
                "Offers to submit": self.parameters,
                "Expected results": holding(column(self.expected, self.posting, grow=self.expected)),
                "Readiness": self.readiness,
                "Assumptions": self.notes,
            },
        )
        parts = (self.heading, self.summary, self.fitted, self.advice, self.grid, self.details)
        return holding(column(*parts, grow=self.details))

    def _scenario_chosen(self) -> None:
        self.choices.scenario = SCENARIOS[self.scenarios.currentData()]
        self.choices.changed.emit()

    def _day_chosen(self) -> None:
        self.choices.chosen_day = self.day.day
        self.choices.changed.emit()

    def _ask_window(self) -> None:
        choices = self.choices
        if campaign := choices.campaign():
            ask_window(self, choices, campaign)
        else:
            ask_new_campaign(self, choices, lambda new: choices.save(new, f"Begin {new.name}"))

    def _stand_in(self) -> None:
        choices, resource = self.choices, self.session.selection.resource
        rows = mitigated_stand_in(choices.working_case, choices.scenario, resource, choices.day)
        choices.edit_copy(
            f"Use the market offer of {resource} as its mitigated offer, in the planning copy",
            Edit("offers", rows),
        )

    def _edit_offers(self) -> None:
        from workbench.ui.settle.page import SettlePage  # slow to load, and seldom needed here

        session, day = self.session, self.choices.day
        with session.showing_refusal():
            session.show_case(working_copy.made_copy(session.workspace, self.choices.source))
            session.select(instant=CENTRAL.day_start(day))
            session.page_wanted.emit("settle")
            if page := self.window().findChild(SettlePage):
                page.show_offers()
            session.said.emit(
                "This is the planning copy, not your actuals. Go back to Test plans when you are done."
            )

    def groundwork(self) -> Callable[[], object] | None:
        try:
            planner = self.choices.planner()
        except InputError:
            return None
        return lambda: (payment_advice(plan := planner()), hours_left_off(plan))

    def refresh(self) -> None:
        choices, resource = self.choices, self.session.selection.resource
        held = choices.held_entry()
        self.scenarios.setCurrentIndex(self.scenarios.findData(choices.scenario.name))
        self.day.set_day(choices.day)
        try:
            if not resource:
                raise InputError(
                    "A plan is built from a resource's own market and mitigated offers. Import or type them first"
                )
            self.plan = choices.plan()
            self._show(self.plan, Readiness(choices.working_case, choices.scenario, resource, choices.day))
        except InputError as refusal:
            self.plan = None
            self._refuse(refusal)
        self.prices.show_plan(self.plan)
        if self.plan:
            self.notice.hide()  # Readiness has it
        else:
            self.notice.refresh()  # the cause may be that the copy is older than an import
        self._faces.turn_to(self.work if self.plan else self.lacking)
        is_changed = held is not None and choices.is_repriced
        self.add.setText(
            "Update the campaign" if is_changed else "In the campaign" if held else "Add to campaign"
        )
        self.add.setEnabled(self.plan is not None and (is_changed or not held))
        for action in (self.save, self.open):
            action.setEnabled(self.plan is not None)

    def _refuse(self, refusal: InputError) -> None:
        resource = self.session.selection.resource
        can_stand_in = set(self.choices.working_case.rows("offers", [resource])["kind"]) == {"market"}
        why = _STAND_IN.format(resource) if can_stand_in else sentence(str(refusal))
        self.lacking.say("This scenario cannot be planned yet", why)
        self.lacking.buttons[0].setVisible(can_stand_in)

    def _show(self, plan: Plan, readiness: Readiness) -> None:
        choices, advice = self.choices, payment_advice(plan)
        heading, about = headline(plan), f"These are the make-whole payments of {plan.title}."
        if plan.is_committed and plan.outlook.shape is not Shape.HOURLY:
            check = price_check(plan, own := choices.own_prices(plan))
            if check.is_warning:
                heading = doubtful_headline(plan)
                about = (
                    f"That is the make-whole payment of {plan.title}. Without the multi-day rule it would be "
                    f"{usd(plan.payments[1])}."
                )
                advice = Advice(f"{advice.words} {check.words}", True, needs_fitting=True)
            elif not advice.is_warning and plan.committing and (dip := dip_check(plan, own)):
                advice = replace(advice, words=f"{advice.words} {dip}", is_warning=True)
        self.heading.setText(heading)
        about += f" {plan.price_words}"
        if choices.held_entry():
            about += " The campaign keeps its own prices until you update it." * choices.is_repriced
        elif choices.copy:
            about += " It starts from the planning copy's offers: see Readiness."
        self.summary.setText(about)
        self.fitted.say(choices.fit_note, "good")
        self.advice.say(advice)
        self._said = f"{heading}.", about, advice.words
        notes = [f"{plan.scenario.summary} ({rules.SCENARIO.basis.capitalize()} by SPP.)", *plan.notes]
        self.notes.setPlainText("\n\n".join(notes))
        self.details.annotate(self.notes, len(notes))
        self.grid.set_grid(plan_grid(plan))
        rows = min(len(plan.timeline.days), _MOST_ROWS)
        self.grid.setFixedHeight(round(self.fontMetrics().height() * (3.6 + 2 * rows)))
        self.steps.show_rows(tables.steps_table([plan], parameters=False))
        headings, lines = tables.parameter_table(plan)
        self.parameters.show_text([heading.replace(" from ", "\nfrom ") for heading in headings], lines)
        self.expected.show_rows(tables.payments_table(plan))
        fit = "Give your dates under Test window to have these checked."
        if campaign := choices.campaign():
            fit = campaign.warning(plan.timeline) or "Both statements post within your test window."
        self.posting.setText(f"{POSTING} {fit}")
        self.readiness.show_readiness(readiness)
        self.details.annotate(self.readiness, self.readiness.verdict)

    def on_paper(self) -> Pdf | None:
        if self.plan is None:
            return None
        pdf = Pdf(f"Test plan: {self.plan.title}", landscape=True)
        pdf.fields([("Times", "Central"), ("Basis", rules.SCENARIO.citation)])
        write_plan_page(pdf, self.plan, self.plan.scenario.summary, *self._said)
        return pdf

    def _ask_where(self) -> None:
        plan = self.plan
        assert plan is not None

        name = file_stem(plan.scenario.name, plan.resource, day_date(plan.timeline.first_day))
        kinds = "A new folder, a .zip or an .xlsx (*)"
        save_file(self.session, self, "the plan", kinds, name, lambda path, _: write_plan(plan, path))

    def _open_as_case(self) -> None:
        plan, workspace = self.plan, self.session.workspace
        assert plan is not None
        name = free_name(
            self.session, f"{plan.scenario.title} {plan.resource} {day_date(plan.timeline.first_day)}"
        )
        case, days = plan.case, plan.timeline.days

        def opened(_: object) -> None:
            self.session.show_case(name)
            self.session.show_days(days[0], days[-1])
            self.session.page_wanted.emit("settle")

        self.session.tasks.run(
            "Adding the plan",
            lambda progress: workspace.import_pieces(
                name, MARKET, case.pieces(), case.sources, plan.title, progress
            ),
            opened,
            writes=True,
        )

    def _add_to_campaign(self) -> None:
        choices = self.choices

        def add(campaign: Campaign) -> None:
            if choices.chosen_day is None:  # the campaign may be new, and its window later
                choices.chosen_day = choices.first_day_in(campaign)
            entry = choices.entry()
            if held := campaign.entry_at(entry.key):
                choices.save(campaign.without(held).adding(entry), f"Change the prices of {entry.title}")
                return
            choices.save(campaign.adding(entry), f"Add {entry.title} to {campaign.name}")
            choices.tab_wanted.emit("campaign")

        if (campaign := choices.campaign()) is None:
            ask_new_campaign(self, choices, add)
            return
        with self.session.showing_refusal():
            add(campaign)
