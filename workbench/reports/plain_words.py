"""Messages and cells that hold a market's codes, put in its labels. The command line and files keep the codes."""

import re
from collections.abc import Mapping
from datetime import date, datetime
from functools import cache
from typing import Any

from workbench.core.cases.market import Market
from workbench.core.clock import date_label, day_number
from workbench.core.tables.display import column_label, words_for
from workbench.core.tables.schema import Column, Kind
from workbench.disputes.operator import has_statements, operator_of

BY_THEIR_ROW = {"value", "determinant", "calculated_from"}  # the rest of the row says what these hold
_PROSE = {"problem", "message", "detail", "reason", "needs", "item", "before", "after", "why"}
_COLUMN_NAMES = {"column", "part", "breach"}
_CODES = {"kind", "type", "state", "status", "severity", "topic"}
_KINDS_OF_CAUSE = re.compile(r"\b(their|our|open)-(error|data|reading)\b")
_PARTS = re.compile(
    r"""(?P<quoted>(?<!\w)'[^'\n]*'(?!\w))
    | (?P<advice>(?:[;,]\ |(?<=\.)\ )[^.;,\n]*(?<![\w-])--[a-z][^.;\n]*(?:\.(?=\s|$))?)
    | column\ (?P<column>[a-z][a-z0-9_]*)(?=:)
    | (?<![\w/\\.-])(?:
        (?P<day>\d{4}-\d\d-\d\d)(?:T(?P<time>\d\d:\d\d)(?::00)?(?:[-+]\d\d:\d\d)?)?
        | (?P<name>[a-z][a-z0-9_]*[a-z0-9])(?:=(?P<value>[\w+-]+))?
    )(?![\w/\\-]|\.\w)""",
    re.VERBOSE,
)


class PlainWords:
    def __init__(self, market: Market) -> None:
        self._market, self._settings = market, {setting.name: setting for setting in market.settings}
        self._tables = {table.name: table.title for table in market.tables}
        tables = (*market.results, *market.tables)
        self._columns = {column.name: column_label(column) for table in tables for column in table.columns}
        labels = self._columns | self._tables | {name: each.title for name, each in self._settings.items()}
        self._codes = {name: words for name, words in labels.items() if not name.isalpha()}

    def text(self, message: object) -> str:
        """What is quoted is the user's own, and stays. Advice about a flag is for the command line, and goes."""
        return _KINDS_OF_CAUSE.sub(r"\1 \2", _PARTS.sub(self._part, str(message)))

    def charge(self, code: str) -> str:
        """'DA make-whole (DaMwpCpAmt)', short enough for a cell. A code that we do not know stands alone."""
        title = operator_of(self._market).titles.get(code) if has_statements(self._market) else None
        return f"{title.replace('Day-ahead', 'DA').removesuffix(' payment')} ({code})" if title else code

    def _part(self, found: re.Match[str]) -> str:
        if found["advice"]:
            return "." * (found[0].endswith(".") and not found[0].startswith(" "))
        if found["column"]:
            return f"column {self._columns.get(found['column'], found['column'])}"
        if found["day"]:
            try:
                day = day_number(date.fromisoformat(found["day"]))
            except ValueError:
                return found[0]
            return date_label(day) + f" {found['time']}" * bool(found["time"]) + self._which_hour(found)
        if found["value"] and found["name"] in self._settings:
            return self._settings[found["name"]].in_words(found["value"])
        if found["name"] in self._codes:
            return self._codes[found["name"]] + f" = {found['value']}" * bool(found["value"])
        return found[0]

    def _which_hour(self, found: re.Match[str]) -> str:
        """The offset tells the two hours apart that a clock change repeats, so there its meaning stays."""
        moment = datetime.fromisoformat(found[0])
        if moment.tzinfo is None or not self._market.clock.is_repeated(instant := int(moment.timestamp())):
            return ""
        return self._market.clock.time_label(instant).removeprefix(found["time"])

    def cell(self, column: Column, value: str, row: Mapping[str, Any]) -> str | None:
        """For a text column that holds codes or messages. None for any other, such as one of users' own text."""
        name = column.name
        if column.kind is not Kind.TEXT or column.labels:
            return None
        if name in _PROSE:
            return self.text(value)
        if name in self._settings:
            return self._settings[name].label(value)
        if name == "value" and row.get("setting") in self._settings:
            return self._settings[row["setting"]].label(value)
        if name == "setting" and value in self._settings:
            return self._settings[value].title
        if (
            name in ("determinant", "calculated_from") and "calculated_from" in row
        ):  # ours, and not the operator's
            return "; ".join(words_for(each.strip()) for each in value.split(";"))
        if name == "table":
            return self._tables.get(value) or words_for(value)
        if name in _COLUMN_NAMES:
            return self._columns.get(value) or words_for(value)
        return "; ".join(map(words_for, value.split(";"))) if name in _CODES else None


@cache
def plain_words(market: Market) -> PlainWords:
    return PlainWords(market)
