"""A table's columns and values as people read them. Files and editors use the exact forms in `formats`."""

import re
from functools import lru_cache
from typing import Any

from workbench.core.clock import NO_TIME, Clock, date_label, day_date
from workbench.core.money import number, to_cent
from workbench.core.tables.schema import Column, Kind

# Words that keep the trade's own capitals in a label.
_CAPITALS = {
    word.lower(): word
    for word in re.split(
        " ",
        "MW MWh MVAr MVArh LMP JOU BA DA RT RUC LSL HSL HRL TPS S7 S53 S120 OOME QSE DAM COP CRR RMR RRS ECRS "
        "NMMS SCUC SCED PLS ICCP XML",
    )
}
_PHRASES = {
    "operating day": "Operating Day",
    "no load": "no-load",
    "startup": "start-up",
    "must run": "must-run",
    "warmth": "start type",
    "spin max": "SpinMax",
    "true up": "true-up",
    "non ": "non-",
}


@lru_cache(4096)
def words_for(code: str) -> str:
    """'Not participating' for `not-participating`. A code with capitals is the trade's own, and stays."""
    if code != code.lower():
        return code
    words = " ".join(_CAPITALS.get(word, word) for word in re.findall(r"s\d+|\d+|[^\W\d_]+", code))
    for phrase, spelling in _PHRASES.items():
        words = re.sub(rf"\b{phrase}", spelling, words)
    return words[:1].upper() + words[1:]


def column_label(column: Column) -> str:
    """'Eco min' for `eco_min`."""
    return column.label or words_for(column.name.removesuffix("_h") if column.unit == "h" else column.name)


def heading(column: Column) -> str:
    """'Eco min (MW)'."""
    words = column_label(column)
    return words + (f" ({column.unit})" if column.unit and column.unit not in words.split() else "")


def value_label(column: Column, value: str) -> str:
    """A code in words. Users' own text stays as it is."""
    return column.labels.get(value) or (words_for(value) if column.kind is Kind.CODE else value)


def code_for(column: Column, text: str) -> str:
    """The code whose label was typed; other text stays as it is."""
    codes = {value_label(column, code).casefold(): code for code in column.choices}
    return codes.get(text.strip().casefold(), text)


def in_words(column: Column, value: Any, clock: Clock) -> str:
    """For the window and for reports: labels, US dates, and dollars to the cent."""
    if column.is_text:
        return value_label(column, str(value))
    if column.is_time and value != NO_TIME:
        if column.kind is Kind.DAY:
            return date_label(value)
        return f"{date_label(clock.day_of(int(value)))} {clock.time_label(value)}"
    if column.kind is Kind.MONEY and column.unit == "$" and value == value:
        value = float(to_cent(value))
    return displayed(column, value, clock)


def displayed(column: Column, value: Any, clock: Clock) -> str:
    """For the command line and for messages about files: codes, ISO dates and every digit."""
    if column.is_text:
        return str(value)
    if column.is_time:
        if value == NO_TIME:
            return ""
        if column.kind is Kind.DAY:
            return day_date(value).isoformat()
        return f"{day_date(clock.day_of(int(value)))} {clock.time_label(value)}"
    if value != value:
        return ""
    if column.kind is not Kind.MONEY:
        return number(value).replace("−", "-")
    whole, _, fraction = number(value).replace("−", "-").partition(".")
    return f"{whole}.{fraction:0<2}"
