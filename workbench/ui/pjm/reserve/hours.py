"""The day's hours as of a chosen moment: which are still open, and the SpinMax that each has."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QSlider

from workbench.core.clock import EASTERN, FIVE_MINUTES, HOUR, NO_TIME
from workbench.core.money import number
from workbench.core.problems import InputError
from workbench.formats.values.cells import parse_cell, time_text
from workbench.markets.pjm.reserve.updates import closes_at, is_open
from workbench.markets.pjm.tables import RESERVE_UPDATES
from workbench.store.editing import Edit
from workbench.ui import theme
from workbench.ui.pjm.parts import Part
from workbench.ui.pjm.reserve.focus import Focus
from workbench.ui.widgets.controls import named
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.spreadsheet import Spreadsheet
from workbench.ui.widgets.table_model import (
    ALIGNMENT,
    BACKGROUND,
    DISPLAY,
    EDIT,
    EDITABLE,
    RIGHT,
    Heading,
    Index,
    TableModel,
)
from workbench.ui.widgets.text import Banner, label

_HEADINGS = ("Status", "Closes", "SpinMax (MW)", "Submitted", "Refused so far")
SPIN_MAX = 2
_LEAD = 2 * HOUR  # the slider begins before the first hour closes under either deadline


class _HoursModel(TableModel):
    def __init__(self, enter: Callable[[Mapping[tuple[int, int], str]], None]) -> None:
        super().__init__()
        self._enter = enter
        self.hours: list[int] = []
        self.cells: list[tuple[str, ...]] = []

    def show_hours(self, hours: list[int], cells: list[tuple[str, ...]]) -> None:
        with self.showing(len(hours), len(_HEADINGS)):
            self.hours, self.cells = hours, cells

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE if index.column() == SPIN_MAX else super().flags(index)

    def column_heading(self, place: int) -> Heading:
        return _HEADINGS[place], ""

    def row_heading(self, place: int) -> Heading:
        return f"HE {EASTERN.hour_ending(self.hours[place])}", ""

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        cells = self.cells[index.row()]
        if role in (DISPLAY, EDIT):
            return cells[index.column()]
        if role == BACKGROUND and cells[0] == "Closed":
            return theme.tone("muted")
        return RIGHT if role == ALIGNMENT and index.column() in (SPIN_MAX, 4) else None

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        self._enter({(index.row(), index.column()): str(value)})
        return True


class OpenHours(Part[Focus]):
    def __init__(self, focus: Focus) -> None:
        super().__init__(focus)
        self.as_of, self._place = NO_TIME, ("", NO_TIME)
        self.moment = named(QLineEdit(), "As of")
        self.moment.setFixedWidth(self.fontMetrics().horizontalAdvance("May 25, 2023 01:00 EDT") + 20)
        self.moment.editingFinished.connect(self._typed)
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "As of, in five-minute steps")
        self.slider.setPageStep(HOUR // FIVE_MINUTES)
        self.slider.valueChanged.connect(lambda step: self._look_from(self._earliest + step * FIVE_MINUTES))
        self.model, self.view, self.objection = (
            _HoursModel(self._enter),
            Spreadsheet("Hourly updates"),
            Banner(),
        )
        self.view.setModel(self.model)
        self.view.setAlternatingRowColors(False)
        self.view.stretch_columns()
        self.view.entered.connect(lambda cells, verb: self._enter(cells))
        self.view.escaped.connect(lambda: self.objection.say(""))
        self.view.overflowed.connect(lambda text: self.objection.say(text, "error"))
        self.view.selectionModel().currentRowChanged.connect(self._on_current)
        about = label("Type a SpinMax to submit it at that time.", muted=True)
        self.setLayout(
            column(
                row("As of", self.moment, self.slider, about, grow=self.slider),
                self.view,
                self.objection,
                margin=4,
            )
        )

    @property
    def _earliest(self) -> int:
        return EASTERN.day_start(self.session.day) - _LEAD

    def refresh(self) -> None:
        day, tier1 = self.session.day, self.focus.study.tier1
        if (place := (self.session.selection.resource, day)) != self._place:
            self._place, self.as_of = place, self.focus.opening_time
        self.moment.setText(time_text(self.as_of, EASTERN))
        self.slider.blockSignals(True)
        self.slider.setRange(0, (EASTERN.day_end(day) - self._earliest) // FIVE_MINUTES)
        self.slider.setValue((self.as_of - self._earliest) // FIVE_MINUTES)
        self.slider.blockSignals(False)

        updates, hours = tier1.updates, np.arange(EASTERN.day_start(day), EASTERN.day_end(day), HOUR)
        latest = updates.applying(np.zeros_like(hours), hours, np.full_like(hours, self.as_of))
        refused = updates.hour[~updates.accepted & (updates.submitted <= self.as_of)]
        still_open, limits = is_open(hours, self.as_of, updates.deadline), updates.spin_max(latest)
        cells: list[tuple[str, ...]] = [
            (
                "Open" if still_open[at] else "Closed",
                EASTERN.label(closes_at(hour, updates.deadline)),
                *(
                    (number(limits[at]), EASTERN.label(updates.submitted[latest[at]]))
                    if latest[at] >= 0
                    else ("", "")
                ),
                str(int((refused == hour).sum()) or ""),
            )
            for at, hour in enumerate(hours.tolist())
        ]
        self.model.show_hours(hours.tolist(), cells)
        index = self.model.index(int(self.session.selection.hour - hours[0]) // HOUR, SPIN_MAX)
        if index.row() != self.view.currentIndex().row():
            self.view.setCurrentIndex(index)
            self.view.scrollTo(index, Spreadsheet.ScrollHint.PositionAtCenter)

    def _on_current(self, index: Index) -> None:
        if index.isValid() and self.view.hasFocus():
            self.session.select(instant=self.model.hours[index.row()])

    def _typed(self) -> None:
        try:
            moment = parse_cell(RESERVE_UPDATES["submitted_at"], self.moment.text(), EASTERN)
        except ValueError as error:
            self.objection.say(f"As of: {error}", "error")
        else:
            self._look_from(self.as_of if moment == NO_TIME else moment)

    def _look_from(self, moment: int) -> None:
        self.as_of = moment
        self.objection.say("")
        self.refresh()

    def _enter(self, cells: Mapping[tuple[int, int], str]) -> None:
        """All of the cells or none of them."""
        try:
            records = [
                record for (at, place), text in cells.items() if (record := self._update(at, place, text))
            ]
            if records:
                edit = Edit(RESERVE_UPDATES.name, RESERVE_UPDATES.from_records(records), overwrite=True)
                self.session.edit("Submit a SpinMax update", edit)
        except InputError as refusal:
            self.objection.say(f"Not submitted: {refusal.problems[0].message}.", "error")
        except ValueError as error:
            self.objection.say(f"Not submitted: {error}.", "error")
        else:
            self.objection.say("")

    def _update(self, at: int, place: int, text: str) -> dict[str, Any] | None:
        """The update that a typed cell submits; None if the cell is unchanged."""
        if at >= len(self.model.hours) or place != SPIN_MAX:
            raise ValueError("only the SpinMax of this day's hours can be entered")
        hour, (status, closes, shown, *_) = self.model.hours[at], self.model.cells[at]
        if text == shown:
            return None
        if status == "Closed":
            raise ValueError(f"HE {EASTERN.hour_ending(hour)} closed {closes}")
        if not text.strip():
            raise ValueError("an update cannot be withdrawn; delete its row under Inputs")
        spin_max = parse_cell(RESERVE_UPDATES["spin_max"], text, EASTERN)
        return {
            "resource": self.session.selection.resource,
            "start": hour,
            "submitted_at": self.as_of,
            "spin_max": spin_max,
        }
