"""Month end as a workbook, whose summary is made of live formulas over the rows."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
from xlsxwriter.utility import xl_col_to_name

from workbench.core.clock import CENTRAL
from workbench.core.money import is_missing
from workbench.core.tables.display import column_label
from workbench.core.tables.schema import Column, Kind, Table
from workbench.disputes.month_end.report import GROUPINGS, SIGNS, MonthReport, dollars
from workbench.disputes.month_end.tables import DAYS, FIGURES, MONTH_END, RESETTLEMENTS, SINCE_CLOSE
from workbench.formats.writing.sheet_writer import Book, new_workbook, write_text

_MONEY = "#,##0.00;(#,##0.00)"


def _sheet(book: Book, name: str, table: Table, rows: pd.DataFrame, names: Sequence[str]) -> None:
    groups = [Column(each, Kind.TEXT, label=title) for each, title in GROUPINGS.items()]
    columns = [*groups, *(table[each] for each in names)]
    titled = [replace(column, name=column_label(column)) for column in columns]
    rows = rows.rename(columns={old.name: new.name for old, new in zip(columns, titled, strict=True)})
    book.write_table(Table(name, name, "", tuple(titled)), [rows], CENTRAL)


def _block(book: Book, sheet: Any, top: int, report: MonthReport, grouping: str, names: Sequence[str]) -> int:
    """One grouping and its total. Returns the next free row."""
    rows, last = report.by(grouping), len(report.months) + 1

    def cells(place: int) -> str:
        return f"Months!${xl_col_to_name(place)}$2:${xl_col_to_name(place)}${last}"

    total = book.style(bold=True, top=1, num_format=_MONEY, align="right")
    sheet.write_string(top, 0, GROUPINGS[grouping], book.header_style(text_wrap=True))
    sheet.write_string(end := top + len(rows) + 1, 0, "Total", book.style(bold=True, top=1))
    for at, group in enumerate(rows["group"], start=top + 1):
        write_text(sheet, at, 0, group)
    for place, name in enumerate(names, start=1):
        sheet.write_string(
            top, place, MONTH_END[name].label, book.header_style(align="right", text_wrap=True)
        )
        letter, own = xl_col_to_name(place), cells(len(GROUPINGS) + place - 1)
        for at, value in enumerate([*rows[name], report.totals[name]], start=top + 1):
            # EXACT, since SUMIF would take a * in a name for a wildcard, and "March 2022" for a date.
            formula = f"=SUMPRODUCT(--EXACT({cells(list(GROUPINGS).index(grouping))},$A{at + 1}),{own})"
            style = total if at == end else book.style(num_format=_MONEY, align="right")
            if is_missing(value):  # a formula would add up the blanks as zeros
                sheet.write_string(at, place, dollars(value), style)
            else:
                sheet.write_formula(
                    at,
                    place,
                    f"=SUM({letter}{top + 2}:{letter}{end})" if at == end else formula,
                    style,
                    value,
                )
    return end + 2


def write_month_workbook(report: MonthReport, path: Path) -> None:
    names = [*FIGURES, *(name for name in SINCE_CLOSE if (report.by("resource")[name] != 0).any())]
    with new_workbook(path) as book:
        sheet = book.add_sheet("Summary")
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_column(0, 0, 34)
        sheet.set_column(1, len(names), 16)
        write_text(
            sheet, 0, 0, f"{report.market} month end: {report.title}", book.style(bold=True, font_size=14)
        )
        for top, words in enumerate([report.to_book, f"Dollars. {SIGNS}", *report.remarks], start=1):
            write_text(sheet, top, 0, words, book.style(font_color="#555555"))
        top += 2
        for grouping in reversed(GROUPINGS):
            top = _block(book, sheet, top, report, grouping, names)
        _sheet(book, "Months", MONTH_END, report.months, [*names, "incomplete_days", "closed"])
        _sheet(
            book,
            "Days",
            DAYS,
            report.days,
            ["operating_day", "statement", *FIGURES, "incomplete_days", "dispute"],
        )
        _sheet(
            book,
            "Resettlements",
            RESETTLEMENTS,
            report.resettlements,
            ["operating_day", "statement", "posted", "change"],
        )
