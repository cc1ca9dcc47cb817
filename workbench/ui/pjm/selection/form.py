"""The schedules in force in one hour, side by side, to edit."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.core.clock import EASTERN, HOUR, day_label
from workbench.core.tables.schema import Column, Kind, columns_of
from workbench.markets.pjm.selection.offers import PARAMETERS
from workbench.markets.pjm.selection.preferred import turn_down_ratio
from workbench.markets.pjm.tables import POINTS, SCHEDULES
from workbench.store.editing import Edit
from workbench.ui.pjm.parts import Part
from workbench.ui.pjm.selection.dialogs import new_schedule
from workbench.ui.pjm.selection.focus import Focus
from workbench.ui.widgets.controls import button, choice, fill_choice
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.offer_form import (
    FROM_THIS_HOUR,
    SUBMITTED_ROW,
    Offer,
    OfferForm,
    OfferSheet,
    reach_choice,
)
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import Banner, label

_TURN_DOWN = Column(
    "turn_down_ratio",
    Kind.NUMBER,
    "Economic maximum ÷ economic minimum. Typing one sets the economic minimum. Option 6 takes the highest",
    optional=True,
    minimum=1,
    label="Turn-down ratio",
)
_WITH_RATIO = replace(SCHEDULES, columns=(*SCHEDULES.columns, _TURN_DOWN))
_FIGURES = ("type", "startup", "no_load", *PARAMETERS, _TURN_DOWN.name)
_CURVE = ("curve", *(f"{name}{point}" for point in range(1, POINTS + 1) for name in ("mw", "price")))


LINES = (*_FIGURES, *_CURVE)


def _ratio(record: Record) -> float:
    """Blank for a unit that can run from 0 MW."""
    ratio = float(turn_down_ratio(np.array(record["eco_min"]), np.array(record["eco_max"])))
    return round(ratio, 3) if np.isfinite(ratio) else np.nan


def _following_ratio(record: Record, before: Record) -> Record:
    ratio = record[_TURN_DOWN.name]
    is_typed = ratio == ratio and ratio != before[_TURN_DOWN.name]
    return record | {"eco_min": round(record["eco_max"] / ratio, 6)} if is_typed else record


def _rows(records: list[Record]) -> pd.DataFrame:
    return _WITH_RATIO.from_records(records).drop(columns=_TURN_DOWN.name)


class ScheduleForm(Part[Focus]):
    shows_results = False

    def __init__(self, focus: Focus) -> None:
        super().__init__(focus)
        self.form, self.objection, self.when = (
            OfferForm(_WITH_RATIO, EASTERN, LINES, self._store),
            Banner(),
            label(),
        )
        self.figures, self.curve = (
            OfferSheet("Parameters", self.form, _FIGURES),
            OfferSheet("Curves", self.form, _CURVE),
        )
        for sheet in (self.figures, self.curve):
            sheet.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.form.objected.connect(self.objection.say)
        self.configurations = choice("Configuration")
        self.configurations.textActivated.connect(focus.choose_configuration)
        self.earlier = button(
            "Earlier", lambda: self.session.select(instant=focus.hour - HOUR), "The hour before"
        )
        self.later = button("Later", lambda: self.session.select(instant=focus.hour + HOUR), "The hour after")
        self.reach = reach_choice(FROM_THIS_HOUR)
        self.add = button("New schedule…", lambda: new_schedule(focus, self))

        tools = row(self.earlier, self.later, self.when, self.configurations, None, self.reach, self.add)
        self.setLayout(column(tools, row(self.figures, self.curve), self.objection, margin=4))

    def refresh(self) -> None:
        focus, hour = self.focus, self.focus.hour
        self.when.setText(f"{day_label(EASTERN.day_of(hour))}, HE {EASTERN.hour_ending(hour)}")
        self.earlier.setEnabled(not len(focus.starts) or hour > int(focus.starts[0]))
        fill_choice(self.configurations, list(focus.schedules.unit_configuration), focus.configuration)
        self.configurations.setVisible(any(focus.schedules.unit_configuration))
        rows, case = columns_of(focus.rows_in_force), self.session.case
        records = [dict(zip(rows, values, strict=True)) for values in zip(*rows.values(), strict=True)]
        offers = [
            Offer(
                each["schedule"],
                each | {_TURN_DOWN.name: _ratio(each)},
                about=f"From {EASTERN.label(each['start'])} ({case.describe(each['origin'])})",
            )
            for each in records
        ]
        self.form.show_offers(offers, (case.id, self.session.selection.resource, focus.configuration, hour))

    def _store(self, records: Mapping[int, Record], what: str) -> None:
        names = ", ".join(record["schedule"] for record in records.values())
        before = _rows([self.form.offers[place].record for place in records])
        after = [
            _following_ratio(record, self.form.offers[place].record) for place, record in records.items()
        ]
        edit = Edit(SCHEDULES.name, _rows(after), before)
        self.session.edit(f"Edit {what} of the schedule {names}", self.reaching(edit))

    def reaching(self, edit: Edit) -> Edit:
        """An edit of rows in force, or the same change as new rows that begin in the hour shown."""
        if self.reach.currentText() == SUBMITTED_ROW or edit.add is None:
            return edit
        return Edit(edit.table, edit.add.assign(start=self.focus.hour), overwrite=True)
