"""Home: the days in view in five figures, what needs attention, and the data that is still needed."""

from functools import partial
from html import escape

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QLabel

from workbench.core.cases.case import Case
from workbench.core.cases.market import Scope, Settings
from workbench.core.clock import date_label, days_label
from workbench.core.problems import Problem, Severity
from workbench.core.progress import Progress
from workbench.disputes.operator import has_statements, operator_of
from workbench.intake.checklist import Checklist, State, checklist
from workbench.ui import registry, theme
from workbench.ui.awaited import Awaited
from workbench.ui.home.attention import AttentionList, Entry
from workbench.ui.home.day_chart import DayChart
from workbench.ui.home.items import MOST_LISTED, URGENT_DAYS, Figure, Item, Standing, Step
from workbench.ui.home.welcome import Welcome, demo_button
from workbench.ui.importing.fixes import fix_for
from workbench.ui.importing.flow import choose_files_to_import
from workbench.ui.page import Page
from workbench.ui.session import Session
from workbench.ui.widgets.cards import Card, FigureCard, card_row
from workbench.ui.widgets.controls import button
from workbench.ui.widgets.dialogs import MessageDialog
from workbench.ui.widgets.faces import EmptyState, Faces, leading_to
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.speaking import plainly
from workbench.ui.widgets.text import counted, label
from workbench.ui.workspaces import is_demo

_CAPTIONS = ("Expected", "On statements", "Short", "In dispute", "Next deadline")
_STATES = {State.HELD: ("✔", "good"), State.LACKING: ("▲", "warning"), State.ABSENT: ("○", "muted")}
_WIDE_LINES = 100  # from this width, in lines of text, the data stands beside what needs attention
_BEGIN = (
    "Drop your workbooks, CSV files and statements on this window, just as they are. The workbench shows how it "
    "reads them before anything is stored."
)


def _drafting(action: str, *arguments: object) -> None:
    """It loads the claims and their wording, which only a click needs."""
    registry.resolve(f"workbench.ui.disputes.drafting:{action}")(*arguments)


class HomePage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._standing = Awaited(session, "Adding up", self._add_up)
        self._checklist = Awaited(session, "Finding what is missing", checklist)
        self._causes = Awaited(session, "Seeking causes", self._seek)
        self._today, self._figures, self._items = 0, list[Figure](), list[Item]()
        self._is_painted, self._awaited = False, (self._standing, self._checklist, self._causes)
        for awaited in self._awaited:
            awaited.ended.connect(self.invalidate)

        self.welcome = Welcome(session, self._open_first)
        self.figures = [
            FigureCard(caption, partial(self._open_figure, at)) for at, caption in enumerate(_CAPTIONS)
        ]
        self.attention, self.chart = AttentionList(), DayChart()
        self.chart.day_chosen.connect(self._open_day)
        self.every = button("All variances", partial(session.page_wanted.emit, "variances"))
        self.attention_card = Card(
            "Needs attention", self.attention, tools=(self.every,), grow=self.attention
        )
        self.chart_card = Card("Expected against statement", self.chart, grow=self.chart)
        self.states, self.summary = (
            QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText),
            label(muted=True, wrap=True),
        )
        bring = partial(choose_files_to_import, session, self)
        tools = row(
            button("Import…", bring, "Or drop files anywhere on this window", "tray-arrow-down"),
            demo_button(session),
            None,
        )
        more = button("Checklist", partial(session.page_wanted.emit, "checklist"))
        self.data_card = Card("Data", self.states, self.summary, None, tools, tools=(more,))
        self._rows = upper, lower = card_row(self.attention_card), card_row(self.chart_card, self.data_card)
        upper.setStretch(0, 2)
        lower.setStretch(0, 2)
        self._is_wide, self._marks = False, list[str]()

        body = column(self.welcome, card_row(*self.figures), upper, lower, margin=4)
        body.setSpacing(theme.MARGIN)
        body.setStretch(2, 1)
        body.setStretch(3, 1)
        self.work = leading_to(self.figures[0], body)
        offers = [
            ("Import files…", bring),
            ("Enter a resource", partial(session.page_wanted.emit, registry.RESOURCE_PAGE)),
        ]
        self.empty = EmptyState("Begin with your own files", _BEGIN, offers)
        self._faces = Faces(self.work, self.empty)
        self.setLayout(column(self._faces))
        set_main(self, self._faces)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._is_painted:
            self._is_painted = True
            QTimer.singleShot(0, self, self.invalidate)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if (is_wide := self.width() >= _WIDE_LINES * self.fontMetrics().height()) != self._is_wide:
            self._is_wide = is_wide
            self._rows[is_wide].removeWidget(self.data_card)
            self._rows[not is_wide].addWidget(self.data_card, 1)
            self._list_states()

    def _list_states(self) -> None:
        if self._is_wide:
            self.states.setText("".join(f'<p style="margin:7px 0">{mark}</p>' for mark in self._marks))
        else:
            self.states.setText(" &nbsp; ".join(self._marks))

    def hideEvent(self, event: QHideEvent) -> None:
        """Work on the whole fleet would slow the page that the user has turned to."""
        if not event.spontaneous():  # a minimized window works on
            for awaited in self._awaited:
                awaited.drop()
            self.invalidate()

    def follow_resource(self) -> None:
        """Home is about all of them."""

    def refresh(self) -> None:
        """Three questions, one after another, so that the figures come first."""
        session, scope = self.session, self.session.scope(everyone=True)
        self._faces.turn_to(self.work if session.resources else self.empty)
        if not session.resources:
            return
        self.welcome.setVisible(is_demo(session.workspace.path))
        self.welcome.refresh()
        self.chart_card.setVisible(has_statements(session.market))
        self._today = session.today
        standing = self._standing.answer(scope) if self._is_painted else None
        self._items = standing.items[:MOST_LISTED] if standing else []
        needs = self._checklist.answer(scope) if standing else None
        explained = self._causes.answer(scope) if needs and self._items else None
        self._show_figures(standing)
        self._show_needs(needs)
        self._show_attention(explained or self._items, standing, needs)

    def _add_up(self, case: Case, settings: Settings, scope: Scope, progress: Progress) -> Standing:
        from workbench.ui.home.standing import (
            standing_of,
        )  # the whole comparison, which the first paint can spare

        return standing_of(case, settings, scope, progress, self._today)

    def _seek(self, case: Case, settings: Settings, scope: Scope, progress: Progress) -> list[Item]:
        from workbench.ui.home.standing import with_causes

        standing = self._standing.earlier(scope)
        return with_causes(case, settings, standing.items[:MOST_LISTED] if standing else [], progress)

    def _show_figures(self, standing: Standing | None) -> None:
        captions = _CAPTIONS if has_statements(self.session.market) else [""] * len(_CAPTIONS)
        waiting = "Not known" if self._standing.refusal else "…"
        self._figures = standing.figures if standing else [Figure(caption, waiting) for caption in captions]
        for card, figure in zip(self.figures, self._figures, strict=True):
            card.rename(figure.caption)
            card.say(figure.text, figure.note, figure.tone)
        self.chart.show_chart(standing.chart if standing else None)
        self.chart_card.title.setText(f"Expected against statement · {days_label(*self.session.days)}")

    def _show_needs(self, needs: Checklist | None) -> None:
        colors, parts = theme.current(), []
        for table, state in needs.states.items() if needs else ():
            mark, tone = _STATES[state]
            title = escape(table.title).replace(" ", "&nbsp;")
            parts.append(f'<span style="color:{getattr(colors, tone)}">{mark}</span>&nbsp;{title}')
        self._marks = parts
        self._list_states()
        self.summary.setText(needs.summary if needs else self._checklist.refusal or "Checking…")

    def _show_attention(self, items: list[Item], standing: Standing | None, needs: Checklist | None) -> None:
        lines = [line for line in (needs.lines if needs else ()) if line.blocks or not line.resource]
        lacking = [
            Entry(
                "warning" if line.blocks else "muted",
                "Data",
                "",
                line.words,
                "",
                *fix_for(self.session, self, line),
            )
            for line in lines[:MOST_LISTED]
        ]
        if warnings := [problem for problem in self.session.warnings if problem.severity is Severity.WARNING]:
            words = (
                f"{counted(len(warnings), 'warning')} about your files: {plainly(self, warnings[0].message)}"
            )
            lacking.append(
                Entry("warning", "Data", "", words, "", "Read", partial(self._show_warnings, warnings))
            )
        count = len(standing.items) if standing else 0
        self.every.setVisible(bool(count))
        self.every.setText(f"All {count:,} variances" if count > 1 else "Variances")
        refusal = self._standing.refusal or self._checklist.refusal
        otherwise = "Nothing needs attention on these days." if needs else refusal or "Looking…"
        self.attention.show_entries([self._entry(item) for item in items], lacking, otherwise)

    def _show_warnings(self, warnings: list[Problem]) -> None:
        MessageDialog(
            self, "Your files were read, with these warnings", "\n\n".join(map(str, warnings))
        ).open()

    def _entry(self, item: Item) -> Entry:
        session, (resource, day, charge_type, _) = self.session, item.key
        is_twin = sum(other.key[:2] == item.key[:2] for other in self._items) > 1
        charge = f" ({operator_of(session.market).titles.get(charge_type, charge_type)})" * is_twin
        if item.dispute:
            act = partial(_drafting, "show_dispute", session, item.dispute.id)
        elif item.step is Step.DRAFT:
            act = partial(_drafting, "draft_variances", session, [item.key])
        else:
            act = partial(_drafting, "show_variance", session, resource, day)
        is_owed = item.days_left is not None and not item.is_closed and item.short > 0
        return Entry(
            "good" if item.recovered else "error" if is_owed else "muted",
            f"{resource}, {date_label(day, year=False)}",
            item.dollars,
            (item.cause or self._causes.refusal or "Seeking the cause…") + charge,
            item.time_left,
            item.step.value,
            act,
            partial(_drafting, "show_variance", session, resource, day),
            is_owed and (item.days_left or 0) <= URGENT_DAYS,
        )

    def _open_figure(self, place: int) -> None:
        page, market = self._figures[place].page, self.session.market.name
        is_there = any(spec.name == page and spec.serves(market) for spec in registry.pages())
        if page:
            self.session.page_wanted.emit(page if is_there else registry.RESOURCE_PAGE)

    def _open_first(self) -> None:
        if self._items:
            _drafting("show_variance", self.session, *self._items[0].key[:2])
        else:
            self.session.page_wanted.emit("variances")

    def _open_day(self, day: int) -> None:
        standing = self._standing.earlier(self.session.scope(everyone=True))
        if item := next((item for item in (standing.items if standing else ()) if item.key[1] == day), None):
            _drafting("show_variance", self.session, *item.key[:2])
        else:
            self.session.select(instant=self.session.market.clock.day_start(day))
            self._open_figure(0)
