"""Formatted workbooks. Text is always written as text, never as a formula or a link."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import XlsxFileError

from workbench.core.clock import DAY, Clock
from workbench.core.tables.schema import Column, Kind, Table
from workbench.formats import limits
from workbench.formats.values.cells import cell_text
from workbench.formats.values.dates import SERIAL_EPOCH
from workbench.formats.writing.atomic import new_file

EXCEL_ROWS = 1_048_576
INPUT_COLOR, RESULT_COLOR = "#1F4E79", "#2E6B3A"
_ROWS_AT_ONCE = 10_000
_WIDEST = 140


class _Exact(float):
    """XlsxWriter keeps 16 digits, and a duration such as 2:20 needs 17 to read back the same."""

    def __format__(self, spec: str) -> str:
        return repr(float(self))


class Book:
    """`raw` is the XlsxWriter workbook, for formulas and anything else not provided here."""

    def __init__(self, raw: Any) -> None:
        self.raw = raw
        self._styles: dict[tuple[Any, ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        """An XlsxWriter format, made once."""
        if (described := tuple(sorted(properties.items()))) not in self._styles:
            self._styles[described] = self.raw.add_format(properties)
        return self._styles[described]

    def header_style(self, color: str = INPUT_COLOR, right: bool = False, **style: Any) -> Any:
        # The indent keeps a heading clear of its filter button.
        align = {"align": "right", "indent": 2} if right else {"align": "left"}
        return self.style(bold=True, font_color="white", bg_color=color, **(align | style))

    def column_style(self, column: Column) -> Any:
        formats = {
            Kind.TIME: "yyyy-mm-dd hh:mm",
            Kind.DAY: "yyyy-mm-dd",
            Kind.MONEY: "#,##0.00",
            Kind.TEXT: "@",  # so that a name typed later keeps its leading zeros
            Kind.CODE: "@",
        }
        align = {"align": "left"} if column.is_text or column.is_time else {"align": "right", "indent": 2}
        return self.style(num_format=formats.get(column.kind, "General"), **align)

    def add_sheet(self, name: str, color: str = "") -> Any:
        sheet = self.raw.add_worksheet(re.sub(r"[\[\]:*?/\\]", " ", name)[:31].strip("'"))
        if color:
            sheet.set_tab_color(color)
        return sheet

    def write_notes(self, name: str, rows: Iterable[Sequence[str]], widths: Sequence[int]) -> Any:
        """A sheet of text. A row of one cell is a heading."""
        sheet = self.add_sheet(name)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for place, width in enumerate(widths):
            sheet.set_column(place, place, width)
        heading = self.style(bold=True, font_size=13, font_color=INPUT_COLOR)
        plain = self.style(text_wrap=True, valign="top")
        for number, row in enumerate(rows):
            lines = max((len(text) // width + 1 for text, width in zip(row, widths, strict=False)), default=1)
            if lines > 2 and len(row) > 1:  # LibreOffice does not fit a long one itself
                sheet.set_row(number, min(409, 15 * (lines + 1)))
            for place, text in enumerate(row):
                write_text(sheet, number, place, text, heading if len(row) == 1 else plain)
        return sheet

    def write_table(
        self,
        table: Table,
        lots: Iterable[pd.DataFrame],
        clock: Clock,
        color: str = INPUT_COLOR,
        columns: Sequence[Column] = (),
        tick: Callable[[int], None] = lambda rows: None,
    ) -> list[Any]:
        """A sheet named for the table, and `<name> part 2` and so on if it overflows. `tick` is told of rows done."""
        columns = columns or table.columns
        room = min(EXCEL_ROWS, limits.SHEET_CELLS // len(columns)) - 1
        sheets: list[Any] = []
        used = room
        for rows in lots:
            first = 0
            while first < len(rows):
                if used == room:
                    name = f"{table.name[:23]} part {len(sheets) + 1}" if sheets else table.name
                    sheets.append(self._table_sheet(name, columns, rows, color))
                    used = 0
                part = rows.iloc[first : first + min(_ROWS_AT_ONCE, room - used)]
                self._write_rows(sheets[-1], used + 1, columns, part, clock)
                first, used = first + len(part), used + len(part)
                sheets[-1].autofilter(0, 0, used, len(columns) - 1)
                tick(len(part))
        return sheets or [self._table_sheet(table.name, columns, table.frame(), color)]

    def _table_sheet(self, name: str, columns: Sequence[Column], rows: pd.DataFrame, color: str) -> Any:
        sheet = self.add_sheet(name, color)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for place, column in enumerate(columns):
            sheet.set_column(place, place, _width(column, rows), self.column_style(column))
            is_number = not (column.is_text or column.is_time)
            sheet.write_string(0, place, column.name, self.header_style(color, is_number))
        return sheet

    def _write_rows(
        self, sheet: Any, first: int, columns: Sequence[Column], rows: pd.DataFrame, clock: Clock
    ) -> None:
        styles = [self.column_style(column) for column in columns]
        values = zip(*(sheet_values(column, rows[column.name], clock) for column in columns), strict=True)
        for number, row in enumerate(values, start=first):
            for place, value in enumerate(row):
                if isinstance(value, str):
                    write_text(sheet, number, place, value, styles[place])
                elif value is not None:
                    sheet.write_number(number, place, value, styles[place])


def write_text(sheet: Any, row: int, place: int, text: str, style: Any = None) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file unescaped, as its own markup for rich text.
        sheet.write_rich_string(row, place, text[0], text[1], text[2:], *([style] if style else []))
    else:
        sheet.write_string(row, place, text, style)


def sheet_values(column: Column, cells: pd.Series, clock: Clock) -> list[str | float | None]:
    """Times are Excel's serial dates, except in the repeated hour, where only text can hold the offset."""

    def converted(value: Any) -> str | float | None:
        if column.is_text:
            return str(value) or None
        if column.is_time and value == column.blank:
            return None
        if column.kind is Kind.DAY:
            return float(value - SERIAL_EPOCH)
        if column.kind is Kind.TIME:
            if clock.is_repeated(value):
                return cell_text(column, value, clock)
            return float((value + clock.offset(value)) / DAY - SERIAL_EPOCH)
        return _Exact(value) if np.isfinite(value) else None

    code, distinct = pd.factorize(cells.to_numpy(column.dtype), use_na_sentinel=False)
    return list(np.array([converted(value) for value in distinct.tolist()], dtype=object)[code])


def _width(column: Column, rows: pd.DataFrame) -> int:
    content = {Kind.TIME: 22, Kind.DAY: 12, Kind.MONEY: 16}.get(column.kind, 11)
    if column.is_text:
        longest = max(map(len, [*rows[column.name].unique(), *column.choices]), default=16)
        content = min(_WIDEST, round(longest * 1.15) + 2)
    return max(content, len(column.name) + 5)


@contextmanager
def new_workbook(path: str | Path, streaming: bool = False) -> Iterator[Book]:
    """It replaces `path` only once it is whole. `streaming` saves memory, but rows must be written in order."""
    with new_file(path) as draft, TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        options = {"strings_to_formulas": False, "strings_to_urls": False, "use_zip64": True}
        raw = xlsxwriter.Workbook(draft, options | {"constant_memory": streaming, "tmpdir": scratch})
        try:
            yield Book(raw)
            raw.close()
        except XlsxFileError as error:
            raise OSError(str(error)) from error
        finally:
            raw.fileclosed = True
            for sheet in raw.worksheets() if streaming else ():
                with suppress(OSError):
                    sheet.row_data_fh.close()
