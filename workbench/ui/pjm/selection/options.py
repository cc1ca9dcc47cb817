"""The six options by name, each with the schedule that it selects and its cost as a bar."""

from typing import Any

import numpy as np
from PySide6.QtCore import QRect, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView

from workbench.core.money import usd
from workbench.markets.pjm.selection.choice import Method
from workbench.markets.pjm.settings import OPTION
from workbench.reports.palette import BLUE, VERMILION
from workbench.ui import theme
from workbench.ui.pjm.selection.matrix import OPTIONS, Pick
from workbench.ui.widgets.spreadsheet import CopyTable
from workbench.ui.widgets.table_model import ALIGNMENT, DISPLAY, EDIT, RIGHT, TIP, Heading, Index, TableModel
from workbench.ui.widgets.text import tip

_HEADINGS = (
    ("Option", ""),
    ("Selects", ""),
    ("Cost by the formula", "Start-up, no-load and energy, as the formula adds them up"),
    (
        "Extra cost when dispatched",
        "Dispatched against prices, its cost above that of the cheapest eligible schedule",
    ),
)
_BARS = {2: BLUE, 3: VERMILION}  # by column


class _OptionsModel(TableModel):
    def __init__(self) -> None:
        super().__init__(len(OPTIONS), len(_HEADINGS))
        self.picks: list[Pick | None] = [None] * len(OPTIONS)

    def column_heading(self, place: int) -> Heading:
        return _HEADINGS[place]

    def dollars(self, row: int, column: int) -> float:
        pick = self.picks[row]
        return np.nan if pick is None else pick.total if column == 2 else pick.excess

    def shares(self, column: int) -> list[float]:
        """Of the largest in the column."""
        dollars = np.nan_to_num([self.dollars(row, column) for row in range(len(OPTIONS))])
        return list(dollars / dollars.max() if dollars.max() > 0 else dollars * 0)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        option, pick, column = OPTIONS[index.row()], self.picks[index.row()], index.column()
        if role == TIP:
            return tip(f"{OPTION.values[option]}. {pick.words if pick else ''}")
        if role == ALIGNMENT:
            return RIGHT if column in _BARS else None
        if role not in (DISPLAY, EDIT):
            return None
        if column not in _BARS:
            return (pick.choice if pick else "") if column else OPTION.label(option)
        if np.isnan(dollars := self.dollars(index.row(), column)):
            return ""
        return usd(dollars) if role == DISPLAY else f"{dollars:.2f}"


class Options(CopyTable):
    option_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__("The six options")
        self.cells = _OptionsModel()
        self.setModel(self.cells)
        self.setShowGrid(False)
        self.setSelectionBehavior(CopyTable.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 2)
        self.stretch_columns()
        for place, text in enumerate((max(OPTION.labels.values(), key=len), "None: offers in breach")):
            self.horizontalHeader().setSectionResizeMode(place, QHeaderView.ResizeMode.Fixed)
            self.setColumnWidth(place, self.fontMetrics().horizontalAdvance(text) + 16)
        for signal in (self.clicked, self.activated):
            signal.connect(lambda index: self.option_chosen.emit(OPTIONS[index.row()]))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        figure = self.fontMetrics().horizontalAdvance("$0,000,000.00") + 10
        with QPainter(self.viewport()) as painter:
            for column, color in _BARS.items():
                for row, share in enumerate(self.cells.shares(column)):
                    cell = self.visualRect(self.cells.createIndex(row, column))
                    if (width := round((cell.width() - figure) * share)) > 0 and share > 0:
                        bar = QRect(
                            cell.left() + 4, cell.top() + cell.height() // 4, width, cell.height() // 2
                        )
                        painter.fillRect(bar, theme.current().tint(color, 0.85))

    def is_dollars(self, column: int) -> bool:
        return column in _BARS

    def show_picks(self, picks: dict[Method, Pick], current: Method) -> None:
        self.cells.picks = [picks.get(current._replace(option=option)) for option in OPTIONS]
        self.cells.repaint()
        self.selectRow(OPTIONS.index(current.option))
