"""Would it be committed? The commitment study of the selected resource."""

from dataclasses import dataclass

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDoubleSpinBox

from workbench.core.clock import CENTRAL, HOUR, date_label, day_label
from workbench.core.money import number, usd
from workbench.core.problems import InputError
from workbench.core.progress import Progress
from workbench.planning import rules
from workbench.planning.plans.advice import commitment_remedy, price_check
from workbench.planning.plans.commitment import (
    commitment_answer,
    hours_left_off,
    left_off_words,
    study_of_plan,
)
from workbench.planning.plans.outlook import Shape
from workbench.planning.plans.plan import Plan
from workbench.planning.study.commitments import commitment_edits
from workbench.planning.study.rolling import Study, run_study
from workbench.planning.study.state import MOST_HOURS_BEFORE, State
from workbench.planning.study.tables import DAYS, days_table, running_words, unavailable_words
from workbench.reports.grid import Cell, Grid, compact
from workbench.reports.palette import BLUE, GRAY, ORANGE, PURPLE, Style
from workbench.ui import theme
from workbench.ui.page import View
from workbench.ui.planning.choices import Choices
from workbench.ui.planning.copy_notice import CopyNotice
from workbench.ui.planning.fields import PriceField
from workbench.ui.planning.price_bar import AdviceLine, PriceBar
from workbench.ui.session import Session
from workbench.ui.widgets.controls import button, choice, named
from workbench.ui.widgets.faces import EmptyState, Faces
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.grid_view import GridView
from workbench.ui.widgets.layout import column, row, split_down
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.text import Banner, label, sentence

_STYLES = {
    "committed": Style("Committed on its merits", "C", BLUE),
    "must-run": Style("Must-run from an earlier commitment", "R", ORANGE, Qt.BrushStyle.Dense7Pattern),
    "self": Style("Self", "–", GRAY),
    "unavailable": Style("Not available", "U", PURPLE, Qt.BrushStyle.BDiagPattern),
}
_AS_THE_CASE, _OFF, _ON = range(3)
_SUGGESTED_PRICE = 50
_PLAN = "plan"
_OFFERS = {_PLAN: "The scenario's offers", "DA": "Its own offers, day-ahead", "RUC": "Its own offers, in RUC"}


@dataclass(frozen=True)
class _Shown:
    study: Study
    days: pd.DataFrame
    answer: str
    is_of_plan: bool
    left_off: str = ""  # where it differs from the scenario


def _answer(plan: Plan, study: Study) -> str:
    """A price that was picked to commit the unit is a condition, and no reason to say yes."""
    is_committed, words = commitment_answer(plan, study)
    if not is_committed or plan.outlook.shape is Shape.HOURLY or plan.shortfall:
        return words
    return f"Only if the price reaches {usd(plan.price)}/MWh. Then {words.removeprefix('Yes. ')}"


def study_grid(study: Study) -> Grid:
    grid = Grid(CENTRAL, study.days[0].hours.day, study.days[-1].hours.day, _STYLES, total_heading="Margin")
    words = {}
    for day in study.days:
        grid.totals[day.hours.day] = usd(day.margin.sum())
        for start, decision, price, mw, margin in zip(
            day.hours.start.tolist(), day.decisions, day.hours.price, day.mw, day.margin, strict=True
        ):
            style = _STYLES.get(decision)
            if style:
                grid.cells[start] = Cell(
                    [(0, HOUR, decision)], style.letter, "" if decision == "unavailable" else compact(mw)
                )
            words[start] = (
                f"{day_label(day.hours.day)}, HE {CENTRAL.hour_ending(start)}: {style.label if style else 'Left off'}\n"
                f"MW {number(mw, 3)}; price {usd(price)}; revenue less offered cost {usd(margin)}"
            )
    grid.describe = lambda hour: words.get(hour, "")
    return grid


class StudyTab(View):
    def __init__(self, session: Session, choices: Choices) -> None:
        super().__init__(session)
        self.choices = choices
        self.shown: _Shown | None = None
        self.offers, self.prices, self.advice = (
            choice("Offers", _OFFERS),
            PriceBar(choices),
            AdviceLine(choices),
        )
        self.state = choice("Initial state", ("Begins as the case has it", "Begins off for", "Begins on for"))
        self.hours = named(QDoubleSpinBox(suffix=" h", decimals=1), "Hours in that state")
        self.hours.setKeyboardTracking(False)
        self.hours.setRange(0, MOST_HOURS_BEFORE)
        self.hours.setValue(24)
        self.price = PriceField("Assume one price", _SUGGESTED_PRICE)
        for box in (self.offers, self.state):
            box.activated.connect(self.invalidate)
        self.hours.valueChanged.connect(self.invalidate)
        self.price.changed.connect(self.invalidate)
        self.take = button(
            "Take into the planning copy",
            self._take,
            "Replaces the day-ahead and self-commitments and the awards of these days in a planning copy. "
            "Your actuals stay as they are.",
        )
        self.heading, self.subject = label(size=theme.TITLE, bold=True, wrap=True), label(wrap=True)
        self.caveat, self.unavailable = label(muted=True, wrap=True), Banner()
        self.notice = CopyNotice(session, choices)
        self.grid, self.days = GridView(), ResultView(DAYS, CENTRAL, DAYS.names[1:])
        self.grid.hour_chosen.connect(self._hour_chosen)
        self.work, self.lacking = split_down("study", {self.grid: 330, self.days: 220}), EmptyState("", "")
        self._faces = Faces(self.work, self.lacking)
        self.setLayout(
            column(
                row(self.offers, self.price, self.state, self.hours, None),
                self.prices,
                self.notice,
                row(self.heading, self.take, grow=self.heading),
                self.subject,
                self.advice,
                self.unavailable,
                self._faces,
                self.caveat,
                margin=theme.GAP,
                grow=self._faces,
            )
        )
        for of_own_offers in (
            self.price,
            self.state,
            self.hours,
        ):  # or the page would keep room for both kinds
            of_own_offers.hide()
        set_main(self, self.offers)

    def refresh(self) -> None:
        session, price, market = self.session, self.price.price, self.offers.currentData()
        case, resource, (first, last) = self.choices.working_case, session.selection.resource, session.days
        of_plan, state = market == _PLAN, self.state.currentIndex()
        self._arrange(of_plan, state)
        self.caveat.setText(
            rules.STUDIES[self.choices.scenario.commitment_market if of_plan else market].text
            + " Headroom can exceed margin ÷ energy, since a higher offer clears fewer MW or hours."
        )
        self.background.abandon()
        try:
            if not resource:
                raise InputError("The study needs a resource with a market offer. Import or type one first")
            plan = self.choices.plan() if of_plan else None
            initial = None if state == _AS_THE_CASE else State.given(first, state == _ON, self.hours.value())
        except InputError as refusal:
            self.prices.show_plan(None)
            self._refuse(refusal)
            return

        def work(progress: Progress) -> _Shown:
            if plan:
                study = study_of_plan(plan, progress=progress)
                left_off = left_off_words(hours_left_off(plan, study))
                return _Shown(study, days_table(study, progress), _answer(plan, study), True, left_off)
            study = run_study(case, resource, first, last, price, initial, progress, market)
            return _Shown(study, days_table(study, progress), running_words(study), False)

        # The earlier study's figures must not stand under this one's heading.
        self.shown = None
        self.grid.set_grid(Grid(CENTRAL, first, last, _STYLES, total_heading="Margin"))
        self.days.show_rows(DAYS.frame())
        self.heading.setText("Studying…")
        if plan:
            self.prices.show_plan(plan)
            self.subject.setText(f"{plan.title}. {plan.offer_advice}")
            if not plan.is_committed:
                self.advice.say(commitment_remedy(plan))
            elif plan.outlook.shape is not Shape.HOURLY:
                self.advice.say(price_check(plan, self.choices.own_prices(plan)))
        else:
            self.subject.setText(f"{resource} on its own offers, {date_label(first)} to {date_label(last)}.")
        self.background.run("Studying", work, self._show, self._refuse, self._stopped)

    def _arrange(self, of_plan: bool, state: int) -> None:
        self.prices.setVisible(of_plan)
        self.price.setVisible(not of_plan)
        self.advice.say(None)
        self.state.setVisible(not of_plan)
        self.hours.setVisible(not of_plan and state != _AS_THE_CASE)
        self.take.setVisible(self.offers.currentData() == "DA")
        self.take.setEnabled(False)
        self.unavailable.say("")
        self.notice.refresh()
        if of_plan:
            self.notice.hide()

    def _show(self, shown: _Shown) -> None:
        self.shown = shown
        self.heading.setText(shown.answer)
        self.grid.set_grid(study_grid(shown.study))
        self.days.show_rows(shown.days)
        self.unavailable.say(f"{unavailable_words(shown.study)} {shown.left_off}".strip())
        self.take.setEnabled(not shown.is_of_plan)
        self._faces.turn_to(self.work)
        self.follow_hour()

    def _refuse(self, refusal: InputError) -> None:
        self.shown = None
        self.heading.setText(self.session.selection.resource)
        self.subject.setText("")
        self.lacking.say("No study yet", sentence(str(refusal)))
        self._faces.turn_to(self.lacking)

    def _stopped(self) -> None:
        self._refuse(InputError("The study was stopped. Change any of its inputs to run it again"))

    def follow_hour(self) -> None:
        self.grid.set_hour(self.session.selection.hour)

    def _hour_chosen(self, hour: int) -> None:
        if self.shown and not self.shown.is_of_plan:  # a scenario's days need not be those in view
            self.session.select(instant=hour)

    def _take(self) -> None:
        assert self.shown is not None
        study = self.shown.study
        self.choices.edit_copy(
            f"Take the study of {study.resource} as commitments and awards",
            *commitment_edits(self.choices.working_case, study),
        )
