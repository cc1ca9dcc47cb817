"""The selected day by configuration: where the plant was committed, where it ran, and each flag."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QColor

from workbench.core.clock import CENTRAL, HOUR
from workbench.reports.ercot_grid import FLAG_TITLES, STYLES, PlantHours, flag_value
from workbench.ui import theme
from workbench.ui.ercot.selected_plant import SelectedPlant
from workbench.ui.page import View
from workbench.ui.widgets.layout import column
from workbench.ui.widgets.spreadsheet import CopyTable
from workbench.ui.widgets.table_model import (
    ALIGNMENT,
    BACKGROUND,
    CENTER,
    DISPLAY,
    TIP,
    Heading,
    Index,
    Role,
    TableModel,
)
from workbench.ui.widgets.text import label, tip

_SPOKEN = Role.AccessibleDescriptionRole
_RAN, _COMMITTED_ONLY, _RAN_ONLY = "●", "○", "◆"
_MARKS = {"eligible": "✓", "not eligible": "✗", "not settled": "✗", "voided": "∅", "not known": "?"}
_KEY = (
    f"{_RAN} committed, and ran    {_COMMITTED_ONLY} committed, but not seen to run    "
    f"{_RAN_ONLY} ran without that commitment    ✓ eligible    ✗ not eligible    ∅ voided"
)


@dataclass(frozen=True)
class Entry:
    text: str = ""
    about: Callable[[], str] = str  # worded only when it is asked for
    color: QColor | None = None


def _configuration_entry(plant: PlantHours, hour: int, name: str) -> Entry:
    if (row := plant.hours.get(hour)) is None or name not in (row.committed, row.operated):
        return Entry()
    if row.committed != name:
        return Entry(_RAN_ONLY, partial(plant.describe, hour))
    fill = STYLES[plant.style(hour)].fill(theme.current())
    return Entry(_RAN if row.operated == name else _COMMITTED_ONLY, partial(plant.describe, hour), fill)


def _flag_entry(plant: PlantHours, hour: int, name: str) -> Entry:
    if not (flags := [flag for flag in plant.flags[hour] if flag.flag == name]):
        return Entry()
    colors, values = (
        theme.current(),
        [_MARKS.get(value, value[0].upper()) for value in map(flag_value, flags)],
    )
    is_good = name == "RUCDSTARTTYPE" or "✓" in values
    tone = colors.error if "?" in values else colors.good if is_good else colors.warning
    return Entry(
        " ".join(values), lambda: "\n".join(f"{flag.reason}." for flag in flags), colors.tint(tone, 0.25)
    )


class DayModel(TableModel):
    def __init__(self) -> None:
        super().__init__()
        self.hours = range(0)
        self.lines: list[tuple[str, str, list[Entry]]] = []  # each with its heading and what that stands for

    def show_day(self, plant: PlantHours, day: int) -> None:
        hours = range(CENTRAL.day_start(day), CENTRAL.day_end(day), HOUR)
        lines = [
            (text, name, [_configuration_entry(plant, hour, name) for hour in hours])
            for name, text in reversed(plant.labels.items())
        ]
        flags = sorted(
            {flag.flag for hour in hours for flag in plant.flags[hour]}, key=list(FLAG_TITLES).index
        )
        lines += [
            (FLAG_TITLES[name], name, [_flag_entry(plant, hour, name) for hour in hours]) for name in flags
        ]
        with self.showing(len(lines), len(hours), afresh=True):
            self.hours, self.lines = hours, lines

    def column_heading(self, place: int) -> Heading:
        return CENTRAL.hour_ending(self.hours[place]), ""

    def row_heading(self, place: int) -> Heading:
        return self.lines[place][:2]

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        entry = self.lines[index.row()][2][index.column()]
        if role == TIP:
            return tip(entry.about())
        if role == _SPOKEN:
            return entry.about()
        if role == DISPLAY:
            return entry.text
        return entry.color if role == BACKGROUND else CENTER if role == ALIGNMENT else None


class DayTable(View):
    shows_results = True

    def __init__(self, selected: SelectedPlant) -> None:
        super().__init__(selected.session)
        self.selected, self.model, self.view = selected, DayModel(), CopyTable("The day by configuration")
        self.view.setModel(self.model)
        self.view.setAlternatingRowColors(False)
        self.view.stretch_columns("0")
        self.view.horizontalHeader().setHighlightSections(True)
        self.view.verticalHeader().setFixedWidth(self.fontMetrics().horizontalAdvance("Decommitment") + 20)
        self.view.selectionModel().currentChanged.connect(self._chosen)
        self.setLayout(column(self.view, label(_KEY, size=0.9, muted=True, wrap=True), margin=4))

    def refresh(self) -> None:
        self.model.show_day(self.selected.plant, self.session.day)
        self.follow_hour()

    def follow_hour(self) -> None:
        if (hour := self.session.selection.hour) not in self.model.hours:
            self.refresh()
        else:
            committed = getattr(self.selected.plant.hours.get(hour), "committed", None)
            line = next((n for n, (_, name, _) in enumerate(self.model.lines) if name == committed), 0)
            if self.view.currentIndex().column() != (place := self.model.hours.index(hour)):
                self.view.setCurrentIndex(self.model.index(line, place))

    def _chosen(self, index: QModelIndex) -> None:
        if index.isValid():
            self.session.select(instant=self.model.hours[index.column()])
