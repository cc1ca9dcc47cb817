"""The What-if page: the open case beside another."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from workbench.core.formulas.explanation import InputRow
from workbench.ui import theme
from workbench.ui.cases import branch_case, case_label, delete_case, rename_case
from workbench.ui.page import Page, View
from workbench.ui.session import Session
from workbench.ui.what_if.contrast import amounts_in_words, compared_tables
from workbench.ui.what_if.grids import Grids
from workbench.ui.what_if.listings import Inputs, Results
from workbench.ui.what_if.pair import Pair
from workbench.ui.widgets.controls import button, choice, fill_choice
from workbench.ui.widgets.faces import EmptyState, Faces
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import Tabs, column, row, split_down
from workbench.ui.widgets.settings_form import SettingsForm
from workbench.ui.widgets.table_chooser import TableChooser
from workbench.ui.widgets.text import OneLine, title_line

_MOST_EDITED = {"spp": "commitments", "ercot": "offers", "pjm": "schedules"}


class Beside(View):
    """The page as it is for one market."""

    shows_results = True

    def __init__(self, pair: Pair) -> None:
        super().__init__(session := pair.session)
        self.pair, self.markets = pair, (session.market.name,)
        self.title, self.verdict, self.hint = title_line(), OneLine(theme.HEADING), OneLine(muted=True)
        self.others = choice("Compare with", characters=14)
        self.others.activated.connect(lambda: self._choose(self.others.currentData()))
        self.swap = button("Swap", pair.swap, "Open the other case, and compare it with this one")
        self.grids = Grids(pair)

        self.results, self.inputs = Results(pair), Inputs(pair)
        self.inputs.wanted.connect(self.show_input)
        first = _MOST_EDITED.get(session.market.name, "")
        self.tables, self.settings = (
            TableChooser(session, session.market.inputs, first),
            SettingsForm(session),
        )
        self.offers = _offer_editor(session)
        editors = {
            "Change offers": self.offers,
            "Change a table": self.tables,
            "Change settings": self.settings,
        }
        self._editors = {title: editor for title, editor in editors.items() if editor}
        listings = {self.results.table.title: self.results, "Inputs that differ": self.inputs}
        self.tabs = Tabs("Comparison", {**listings, **self._editors})
        self._lay_out()

    def _lay_out(self) -> None:
        session = self.session
        splitter = split_down("what-if", {self.grids: 250, self.tabs: 360})
        self.branch = button(
            "New copy…", lambda: branch_case(session, self), "A what-if from the open case (Ctrl+B)"
        )
        self.rename = button("Rename…", lambda: rename_case(session, self), "Rename the open case")
        self.delete = button("Delete…", lambda: delete_case(session, self), "Delete the open case")
        top = row(self.title, self.verdict, grow=self.verdict)
        top.insertSpacing(1, 14)
        tools = row(
            "Compare with",
            self.others,
            self.swap,
            self.hint,
            self.branch,
            self.rename,
            self.delete,
            grow=self.hint,
        )
        self.setLayout(column(top, tools, splitter, margin=4, grow=splitter))
        set_main(self, self.grids.own)

    def groundwork(self) -> Callable[[], object] | None:
        if (other := self.pair.other) is None or not self.session.selection.resource:
            return None
        return partial(compared_tables, self.session.market, self.pair.outcomes(other))

    def _choose(self, name: str) -> None:
        self.pair.choose(name)
        for view in (self, self.grids, self.results, self.inputs):
            view.invalidate()

    def refresh(self) -> None:
        if (other := self.pair.other) is None:
            return
        session, is_what_if = self.session, self.pair.is_what_if
        name, theirs, resource = (
            case_label(session.case.name),
            case_label(other.name),
            session.selection.resource,
        )
        fill_choice(self.others, {each: case_label(each) for each in self.pair.choices}, other.name)
        self.title.setText(resource or "No resources")
        if self.results.has_amounts:
            self.verdict.setText(amounts_in_words(self.pair.amounts(other), theirs))
        self.hint.setText(
            f"Changes here go to {name}; {theirs} stays as it is."
            if is_what_if
            else f"This page changes only what-if copies, not {name}. Swap, or make a new copy."
        )
        if not is_what_if and self.tabs.currentWidget() in self._editors.values():
            self.tabs.setCurrentWidget(self.results)
        for editor in self._editors.values():
            self.tabs.setTabEnabled(
                self.tabs.indexOf(editor), is_what_if and (bool(resource) or editor is not self.offers)
            )
        self.grids.setVisible(bool(resource))

    def show_input(self, row: InputRow) -> bool:
        if not self.pair.is_what_if:
            return False
        self.tabs.setCurrentWidget(self.settings if row.table == "settings" else self.tables)
        if row.table != "settings":
            self.tables.show_input(row)
        return True


def _offer_editor(session: Session) -> QWidget | None:
    if session.market.name != "spp":
        return None
    from workbench.ui.offers.editor import OfferEditor  # it loads SPP's rules and the charts
    from workbench.ui.settle.selected_resource import SelectedResource

    return OfferEditor(SelectedResource(session))


class WhatIfPage(Page):
    def __init__(self, session: Session) -> None:
        pair = Pair(session)
        session.opened.connect(pair.forget)  # before any view hears of it
        super().__init__(session)
        self.pair, self._by_market = pair, dict[str, Beside]()
        self.empty = EmptyState(
            "There is no other case to compare with",
            "A what-if begins as a copy of this case, which stays as it is. Change an offer, a commitment, a price "
            "or a setting in the copy, and see here what that does to each hour and each day's amount.",
            [("New what-if copy…", lambda: branch_case(session, self))],
            "call-split",
        )
        self._faces = Faces(self.empty)
        self.setLayout(column(self._faces))
        set_main(self, self._faces)

    @property
    def beside(self) -> Beside:
        if (market := self.session.market.name) not in self._by_market:
            self._by_market[market] = Beside(self.pair)

        return self._by_market[market]

    def refresh(self) -> None:
        self._faces.turn_to(self.beside if self.pair.other else self.empty)

    def show_input(self, row: InputRow) -> bool:
        return self.pair.other is not None and self.beside.show_input(row)
