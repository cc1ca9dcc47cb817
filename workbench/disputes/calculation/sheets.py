"""Sheets whose rows mix inputs with formulas over them."""

from typing import Any, NamedTuple

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from workbench.formats.writing.sheet_writer import Book, write_text

# Parts of a cent are shown, or a half cent could print as the cent that the amount does not have.
MONEY, NUMBER, YES_NO = "#,##0.00??", "General", '"yes";;"no"'
_INPUT_STYLE = {"font_color": "#0000FF", "bg_color": "#FFFBE6"}  # by convention, blue may be changed
_HEADING_ROW = 2


class Cell(NamedTuple):
    sheet: str
    row: int
    place: int

    def __str__(self) -> str:
        return f"{self.sheet}!{xl_rowcol_to_cell(self.row, self.place)}"

    def down_to(self, last: "Cell") -> str:
        return str(self) if last == self else f"{self}:{xl_rowcol_to_cell(last.row, last.place)}"


class LiveSheet:
    """A column appears where its heading is first used."""

    def __init__(self, book: Book, name: str, about: str) -> None:
        self.book, self.raw = book, book.add_sheet(name)
        self._name = quote_sheetname(self.raw.name)
        self._places: dict[str, int] = {}
        self._widths: dict[int, float] = {}
        self._rows = _HEADING_ROW
        write_text(self.raw, 0, 0, about, book.style(italic=True, font_color="#555555"))
        self.raw.set_row(_HEADING_ROW, 62)
        self.raw.freeze_panes(_HEADING_ROW + 1, 1)
        self.raw.set_landscape()
        self.raw.set_print_scale(75)
        self.raw.set_margins(left=0.4, right=0.4)
        self.raw.set_header("&L&A: " + about[:120].replace("&", "&&"))
        self.raw.set_footer("&RPage &P of &N")
        self.raw.repeat_rows(_HEADING_ROW)
        self.raw.repeat_columns(0)

    def row(self) -> int:
        self._rows += 1
        return self._rows

    def place(self, heading: str, width: float = 14) -> int:
        if heading not in self._places:
            self._places[heading] = len(self._places)
            style = self.book.header_style(text_wrap=True, align="center", valign="vcenter")
            write_text(self.raw, _HEADING_ROW, self._places[heading], heading, style)
        place = self._places[heading]
        if width > self._widths.get(place, 0):
            self._widths[place] = width
            self.raw.set_column(place, place, width)
        return place

    def label(self, row: int, heading: str, text: str, **style: Any) -> None:
        place = self.place(heading, min(70, max(8, len(text) + 2)))
        write_text(self.raw, row, place, text, self.book.style(**style))

    def input(self, row: int, heading: str, value: float, form: str = NUMBER) -> Cell:
        cell = Cell(self._name, row, self.place(heading))
        self.raw.write_number(
            row, cell.place, value, self.book.style(num_format=form, align="right", **_INPUT_STYLE)
        )
        return cell

    def formula(
        self, row: int, heading: str, text: str, value: float | str, form: str = NUMBER, bold: bool = False
    ) -> Cell:
        """Written with its value, for viewers that do not calculate."""
        cell, style = (
            Cell(self._name, row, self.place(heading)),
            self.book.style(num_format=form, align="right", bold=bold),
        )
        self.raw.write_formula(row, cell.place, "=" + text.replace(f"{self._name}!", ""), style, value)
        return cell


class LiveBook:
    def __init__(self, book: Book) -> None:
        self.book = book
        self._sheets: dict[str, LiveSheet] = {}

    def sheet(self, name: str, about: str) -> LiveSheet:
        if name not in self._sheets:
            self._sheets[name] = LiveSheet(self.book, name, about)
        return self._sheets[name]

    def set_print_areas(self) -> None:
        """Without each sheet's first line, which is in the header of every page."""
        for sheet in self._sheets.values():
            sheet.raw.print_area(_HEADING_ROW, 0, sheet.raw.dim_rowmax, sheet.raw.dim_colmax)
