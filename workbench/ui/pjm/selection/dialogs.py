"""Adding a schedule or a condition."""

from typing import Any

from PySide6.QtWidgets import QWidget

from workbench.core.clock import EASTERN
from workbench.formats.values.cells import time_text
from workbench.markets.pjm.tables import CONDITIONS, SCHEDULES
from workbench.store.editing import Edit
from workbench.ui.pjm.selection.focus import Focus
from workbench.ui.widgets.row_dialog import add_row, ask_row, parsed


def new_condition(focus: Focus, parent: QWidget) -> None:
    session = focus.session
    given = {
        "resource": session.selection.resource,
        "start": time_text(focus.hour, EASTERN),
        "failed_tps": "no",
        "emergency": "no",
    }
    add_row(
        session,
        parent,
        CONDITIONS.name,
        "New condition",
        given,
        lambda row: focus.choose_condition(row["start"]),
    )


def new_schedule(focus: Focus, parent: QWidget) -> None:
    """It begins as a copy of one in force, since a resource's schedules share most of their figures."""
    session, rows = focus.session, focus.rows_in_force
    model: dict[Any, Any] = rows.iloc[0].to_dict() if len(rows) else {"curve": "block", "start": focus.hour}
    given = {
        "resource": session.selection.resource,
        "schedule": "",
        "type": "cost",
        "configuration": focus.configuration,
        "start": time_text(model["start"], EASTERN),
    }

    def store(typed: dict[str, str]) -> None:
        record = parsed(SCHEDULES, typed, EASTERN, model)
        session.edit(
            f"Add the schedule {record['schedule']}", Edit(SCHEDULES.name, SCHEDULES.from_records([record]))
        )
        session.select(
            record["resource"], max(record["start"], session.selection.hour) if len(rows) else record["start"]
        )
        focus.choose_configuration(record["configuration"])

    about = (
        f"Its figures begin as a copy of {model['schedule']}." if len(rows) else "Its figures begin blank."
    )
    ask_row(parent, "New schedule", SCHEDULES, given, store, about)
