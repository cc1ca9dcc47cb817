"""What the case still needs, for each unit and day."""

from functools import partial

from PySide6.QtWidgets import QCheckBox

from workbench.core.clock import days_label
from workbench.core.settling.batches import scope_of
from workbench.intake.checklist import CHECKLIST, Checklist, Line, State, checklist
from workbench.ui import theme
from workbench.ui.importing import item_list
from workbench.ui.importing.fixes import fix_for, type_in
from workbench.ui.importing.item_list import Item, ItemList
from workbench.ui.page import Page
from workbench.ui.session import Session
from workbench.ui.widgets.cards import Card
from workbench.ui.widgets.controls import button, filter_field
from workbench.ui.widgets.faces import EmptyState, Faces
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import Tabs, column, row
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import sentence, title_line

_MOST_LINES = 100
_DONE = "Any offer, price or meter value that an amount lacks is listed here, by unit and day."
_STATES = {
    State.HELD: (item_list.GOOD, ""),
    State.LACKING: (item_list.WARNING, "Needed"),
    State.ABSENT: (item_list.PASSED, "None yet"),
}


class ChecklistPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.found = Checklist()
        self.title, self.filter = title_line(), filter_field("Filter the checklist")
        self.all_days = QCheckBox("All days")
        self.lines, self.states = ItemList("To get"), ItemList("The case's data")
        names = [name for name in CHECKLIST.names if name != "table"]
        self.days = ResultView(CHECKLIST, session.market.clock, names, whole_rows=True)
        self.tabs = Tabs("Checklist", {"To get": self.lines, "By unit and day": self.days})
        self.days.row_activated.connect(self._open_day)
        self.filter.textChanged.connect(self._show_lines)
        self.all_days.toggled.connect(self.invalidate)
        held = Card("The case's data", self.states, grow=self.states)
        held.setFixedWidth(self.fontMetrics().averageCharWidth() * 36)
        top = row(self.title, self.all_days, self.filter, grow=self.title)
        onward = ("Go to Home", lambda: session.page_wanted.emit("home"))
        self.done = EmptyState("Nothing is missing", _DONE, [onward], "check-circle-outline")
        self._faces = Faces(self.tabs, self.done)
        wanted = Card("", self._faces)
        self.setLayout(column(top, row(wanted, held, grow=wanted), margin=theme.MARGIN))
        set_main(self, self._faces)

    def follow_resource(self) -> None:
        """Every unit is listed."""

    def invalidate(self) -> None:
        self.background.abandon()
        super().invalidate()

    def refresh(self) -> None:
        session = self.session
        case, settings = session.case, session.settings
        scope = scope_of(case) if self.all_days.isChecked() else session.scope(everyone=True)
        self._show(Checklist())
        self.title.setText("Finding what is missing…")
        self.background.run(
            "Finding what is missing",
            lambda progress: checklist(case, settings, scope, progress),
            self._show,
            lambda refusal: self.title.setText(sentence(str(refusal))),
            lambda: self.title.setText("Stopped."),
        )

    def _show(self, found: Checklist) -> None:
        self.found = found
        days = "All days" if self.all_days.isChecked() else days_label(*self.session.days)
        self.title.setText(f"{days}: " * bool(found.complete) + found.summary)
        self.days.rows.clock = self.session.market.clock
        self.days.show_rows(found.rows())
        self.tabs.annotate(self.lines, len(found.lines))
        self.tabs.setTabVisible(1, bool(found.lacks))
        states = [Item(_STATES[state][0], t.title, _STATES[state][1]) for t, state in found.states.items()]
        self.states.show_sections([("", states)])
        self._show_lines()

    def _item(self, line: Line) -> Item:
        buttons = [button(*fix_for(self.session, self, line))]
        buttons.append(
            button("Type it in", partial(type_in, self.session, line), "In the table, where it is missing")
        )
        return Item(
            item_list.WARNING if line.blocks else item_list.PASSED, sentence(line.words), controls=buttons
        )

    def _show_lines(self) -> None:
        self.days.rows.set_filter(text := self.filter.text())
        words = text.casefold().split()
        lines = [line for line in self.found.lines if all(word in line.words.casefold() for word in words)]
        items = [self._item(line) for line in lines[:_MOST_LINES]]
        if (more := len(lines) - len(items)) > 0:
            items.append(Item(item_list.PASSED, f"And {more:,} more. Filter them, or see By unit and day."))
        self._faces.turn_to(self.done if self.found.complete and not self.found.lines else self.tabs)
        self.lines.show_sections([("", items)])

    def _open_day(self, record: Record) -> None:
        type_in(
            self.session,
            Line(record["needs"], record["table"], record["resource"], start=record["first_missing"]),
        )
