"""One cell of a declared table, to and from the text that an editor shows."""

from typing import Any

from workbench.core.clock import Clock, date_label, day_date
from workbench.core.tables.schema import Column, Kind
from workbench.formats.values.dates import parse_day, parse_time
from workbench.formats.values.numbers import number_text, parse_duration, parse_number
from workbench.formats.values.text import parse_code, parse_text


def parse_cell(column: Column, text: str, clock: Clock) -> Any:
    """The typed value, with a decimal point and the month first. `ValueError` says what is wrong."""
    match column.kind:
        case Kind.TEXT:
            return parse_text(text)
        case Kind.CODE:
            return parse_code(text, column.choices)
        case Kind.TIME:
            return parse_time(text, clock)
        case Kind.DAY:
            return parse_day(text)
        case Kind.DURATION:
            return parse_duration(text)
        case _:
            return parse_number(text, unit=column.unit)


def cell_text(column: Column, value: Any, clock: Clock) -> str:
    """Text that `parse_cell` reads back as exactly the same value."""
    if column.is_blank(value):
        return ""
    if column.kind is Kind.TIME:
        moment = clock.moment(value)
        shown = moment if clock.is_repeated(value) else moment.replace(tzinfo=None)
        return shown.isoformat(" ", "seconds" if moment.second else "minutes")
    if column.kind is Kind.DAY:
        return day_date(value).isoformat()
    return str(value) if column.is_text else number_text(value)


def time_text(instant: int, clock: Clock) -> str:
    """'Oct 2, 2023 07:00', to fill in a field. `parse_cell` reads it back exactly."""
    moment = clock.moment(instant)
    shape = "%H:%M" + ":%S" * bool(moment.second) + " %Z" * bool(clock.is_repeated(instant))
    return f"{date_label(clock.day_of(instant))} {moment:{shape}}"
