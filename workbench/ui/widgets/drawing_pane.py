"""A resource's grid under its title, with tools that draw on it by mouse or by key."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QCheckBox, QToolButton, QWidget

from workbench.core.clock import HOUR, NO_TIME, days_label
from workbench.core.problems import Problem
from workbench.reports.beside_statements import put_beside
from workbench.reports.grid import Grid
from workbench.ui import theme
from workbench.ui.awaited import OnStatements
from workbench.ui.edit_effect import Cents, EditEffect
from workbench.ui.page import View
from workbench.ui.preferences import preferences
from workbench.ui.session import Session
from workbench.ui.statement_checks import TheirDeterminants
from workbench.ui.widgets.controls import add_action, choice, named, tool_button
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.grid_view import GridView
from workbench.ui.widgets.layout import Item, column, row
from workbench.ui.widgets.missing_input import MissingInput
from workbench.ui.widgets.table_model import TIP
from workbench.ui.widgets.text import Banner, title_line

SELECT = "Select"
_COMMITTED_ONLY = "grid/committed days only"


class Tool(NamedTuple):
    key: str  # in the grid, it applies the tool to the chosen hours
    entry: str  # in the grid's context menu
    about: str  # what a drag does
    icon: str = "pencil-outline"


class DrawingPane(View):
    shows_results = True

    reshaped = Signal()  # the grid may want another height

    def __init__(self, session: Session, tools: Mapping[str, Tool], measures: Mapping[str, str]) -> None:
        """`measures` are what the cells can show."""
        super().__init__(session)
        self.grid, self.notice, self.title = GridView(), Banner(), title_line()
        self.measure = choice(
            "Cells show", {name: f"Show: {text.partition(' (')[0]}" for name, text in measures.items()}
        )
        for place, text in enumerate(measures.values()):
            self.measure.setItemData(place, text, TIP)
        self.measure.currentIndexChanged.connect(self.invalidate)
        self.grid.hour_chosen.connect(session.point_at)
        self.grid.dragged.connect(self._dragged)
        self._group = QButtonGroup(self)
        self.tools = {
            SELECT: self._button(SELECT, "Click an hour, or drag over several", "cursor-default-outline")
        }
        for name, tool in tools.items():
            self.tools[name] = self._button(
                name, f"{tool.about}. In the grid, {tool.key} does it to the chosen hours.", tool.icon
            )
            add_action(self.grid, tool.entry, tool.key, partial(self._keyed, name))
        self.tools[SELECT].setChecked(True)
        self.committed_only, self.missing = QCheckBox("Committed days &only"), MissingInput(session)
        self.committed_only.setToolTip("Every day is shown while a drawing tool is down.")
        self.committed_only.setChecked(preferences().value(_COMMITTED_ONLY, True, bool) is True)
        self.committed_only.toggled.connect(partial(preferences().setValue, _COMMITTED_ONLY))
        self._effect = EditEffect(session)
        self._whole: Grid | None = None
        self._problems: list[Problem] = []
        self._stated, self._theirs = OnStatements.of(session), TheirDeterminants.of(session)
        for changed in (
            self.committed_only.toggled,
            self._group.buttonClicked,
            self._stated.ended,
            self._theirs.ended,
        ):
            changed.connect(self._show_again)

    def arrange(self, rule: tuple[str, QWidget], *tools: Item) -> None:
        self.top, self.second = (
            row(self.title, self.committed_only, *rule, grow=self.title),
            row(*tools, self.measure),
        )
        self.top.insertSpacing(2, theme.MARGIN)
        self.setLayout(column(self.top, self.second, self.notice, self.missing, self.grid, grow=self.grid))
        set_main(self, self.grid)

    def _button(self, name: str, about: str, icon: str) -> QToolButton:
        tool = named(tool_button(name, icon, about=about), f"{name} tool")
        self._group.addButton(tool)
        return tool

    def show_grid(self, grid: Grid, cents: Cents, amount: str) -> None:
        """`cents` are the grid's totals, and `amount` is what to call their sum."""
        self.title.setText(resource := self.session.selection.resource)
        self._effect.show(f"{resource}'s {amount} for {days_label(*self.session.days)}", cents)
        self._whole = grid
        self._problems = self.session.outcome().problems() if "incomplete" in grid.totals.values() else []
        self._lay_out()

    def _show_again(self) -> None:
        if self.is_live:
            self._lay_out()
        else:
            self.invalidate()

    def _left_out(self) -> set[int]:
        is_trimmed = self.committed_only.isChecked() and self.tools[SELECT].isChecked()
        return self._whole.idle_days() - {self.session.day} if self._whole and is_trimmed else set()

    def _lay_out(self) -> None:
        if self._whole is not None:
            put_beside(self._whole, self._stated.days(), self.session.selection.resource)
            grid, theirs = replace(self._whole, left_out=self._left_out()), self._theirs.figures()
            self.grid.set_grid(theirs.on_grid(grid, self.measure.currentData()) if theirs else grid)
            self._show_hour()
            self.reshaped.emit()

    def wanted_height(self) -> int:
        layout = self.layout()
        assert layout is not None
        self.grid.updateGeometry()
        layout.invalidate()
        return max(layout.sizeHint().height(), layout.heightForWidth(self.width()))

    def follow_hour(self) -> None:
        """A day that was selected keeps its row, so that the grid never moves under a click."""
        if self.grid.grid and self.session.day in self.grid.grid.left_out:
            self._lay_out()
        else:
            self._show_hour()

    def _show_hour(self) -> None:
        clock, day = self.session.market.clock, self.session.day
        self.missing.show_problems(
            sorted(self._problems, key=lambda each: each.start == NO_TIME or clock.day_of(each.start) != day)
        )
        self.grid.set_hour(self.session.selection.hour)

    def drag_step(self) -> int:
        """The seconds to which a drag is rounded."""
        return HOUR

    def apply(self, tool: str, start: int, end: int, anchor: int) -> None:
        """`anchor` is where the stroke began."""
        raise NotImplementedError

    def _dragged(self, pressed: int, released: int) -> None:
        step, tool = self.drag_step(), next(name for name, each in self.tools.items() if each.isChecked())
        first, last = sorted((pressed // step * step, released // step * step))
        if tool != SELECT:
            self.apply(tool, first, last + step, pressed)

    def _keyed(self, tool: str) -> None:
        self.apply(tool, *self.grid.span, self.grid.anchor)
