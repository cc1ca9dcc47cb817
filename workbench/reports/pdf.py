"""PDF pages from headings, paragraphs, tables and pictures. All text is escaped, so it is never markup."""

from collections.abc import Collection, Iterable, Sequence
from html import escape
from pathlib import Path
from textwrap import fill

import pandas as pd
from PySide6.QtCore import QBuffer, QEventLoop, QMarginsF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QFont,
    QImage,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)

from workbench.core.clock import Clock
from workbench.core.tables.display import heading, in_words
from workbench.core.tables.schema import Column
from workbench.formats.writing.atomic import new_file
from workbench.reports.application import ensure_application
from workbench.reports.palette import LIGHT

NOT_CHECKED = (
    "Calculated by Make-Whole Workbench. No amount has been checked against an operator's statement."
)
_DOTS_PER_INCH = 96
_FOOTER_HEIGHT = 24
_ABOVE_A_HEADING, _LEAST_UNDER_A_HEADING = 10, 60
_WIDEST_CELL = 30  # characters, in a crowded table; a long reason would otherwise squeeze the names beside it
_PICTURE = "\ufffc"  # how Qt writes one in a block's text


def _text(text: str) -> str:
    return escape(text).replace("\n", "<br>")


def _keep_headings_with_their_text(document: QTextDocument) -> None:
    layout, height, block = document.documentLayout(), document.pageSize().height(), document.begin()
    while (following := block.next()).isValid():
        if block.blockFormat().topMargin() >= _ABOVE_A_HEADING:
            top = layout.blockBoundingRect(block).top()
            after = layout.blockBoundingRect(following)
            needed = after.bottom() if following.text() == _PICTURE else after.top() + _LEAST_UNDER_A_HEADING
            if needed // height > top // height:
                style = block.blockFormat()
                style.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                QTextCursor(block).setBlockFormat(style)
                # Left to itself Qt lays out only part of the rest again, and can then drop text.
                document.markContentsDirty(0, document.characterCount())
        block = following


class Pdf:
    def __init__(self, title: str, landscape: bool = False, footer: str = NOT_CHECKED) -> None:
        ensure_application()
        self.title, self._footer = title, footer
        orientation = QPageLayout.Orientation.Landscape if landscape else QPageLayout.Orientation.Portrait
        self.page = QPageLayout(
            QPageSize(QPageSize.PageSizeId.Letter), orientation, QMarginsF(48, 44, 48, 32)
        )
        self._size = self.page.paintRectPixels(_DOTS_PER_INCH).size()
        self._parts: list[str] = []
        self._images: list[QImage] = []
        self.heading(title, level=1)

    def heading(self, text: str, level: int = 2, new_page: bool = False) -> None:
        size, above = {1: (22, 0), 2: (15, 16), 3: (12, _ABOVE_A_HEADING)}[level]
        style = f"font-size:{size}px; font-weight:600; margin-top:{above}px; margin-bottom:5px;"
        self._parts.append(f'<p style="{style}{"page-break-before:always;" * new_page}">{_text(text)}</p>')

    def paragraph(self, text: str, muted: bool = False, indent: int = 0) -> None:
        color = LIGHT.muted if muted else LIGHT.text
        style = f"color:{color}; margin-top:0; margin-bottom:5px; margin-left:{indent * 14}px;"
        self._parts.append(f'<p style="{style}">{_text(text)}</p>')

    def fields(self, pairs: Iterable[tuple[str, str]]) -> None:
        """Names and their values, one pair to a line."""
        rows = "".join(
            f'<tr><td style="color:{LIGHT.muted}; white-space:nowrap; padding-right:12px">{_text(name)}</td>'
            f"<td>{_text(value)}</td></tr>"
            for name, value in pairs
        )
        self._parts.append(f'<table cellspacing="0" cellpadding="2" style="margin-bottom:6px">{rows}</table>')

    def table(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[str]],
        right: Collection[int] = (),
        bold: Collection[int] = (),
    ) -> None:
        """`right` lists the columns of figures, and `bold` the rows of totals. Headings repeat on each page."""

        def line(cells: Sequence[str], style: str, wrap: str = "nowrap") -> str:
            figure = f' align="right" style="white-space:{wrap}"'
            inner = "".join(
                f"<td{figure * (at in right)}>{_text(cell)}</td>" for at, cell in enumerate(cells)
            )
            return f'<tr style="{style}">{inner}</tr>'

        body = "".join(
            line(row, f"background:{'#f3f5f7' if at % 2 else LIGHT.base};{'font-weight:600;' * (at in bold)}")
            for at, row in enumerate(rows)
        )
        head = line(headings, "background:#dfe4ea; font-weight:600;", "normal")
        style = "font-size:10px"
        self._parts.append(
            f'<table width="100%" cellspacing="0" cellpadding="3" style="{style}"><thead>{head}</thead>{body}</table>'
        )
        # A margin on the table itself can spill onto the next page, and repeat the headings there.
        self._parts.append('<p style="font-size:5px; margin:0">&nbsp;</p>')

    def rows(
        self, columns: Sequence[Column], rows: pd.DataFrame, clock: Clock, crowded: bool = False
    ) -> None:
        """Rows of a declared table. A `crowded` one breaks its headings and long cells, so that many columns fit."""
        cells = [
            [in_words(column, value, clock) for value in rows[column.name].tolist()] for column in columns
        ]
        headings = [heading(column) for column in columns]
        if crowded:
            cells = [[fill(cell, _WIDEST_CELL) for cell in own] for own in cells]
            headings = [text.replace(" ", "\n") for text in headings]
        # Only the right-aligned columns are kept on one line, and a date must not break where there is room.
        right = [
            at for at, column in enumerate(columns) if not (column.is_text or (crowded and column.is_time))
        ]
        self.table(headings, zip(*cells, strict=True), right)

    def image(self, image: QImage, share_of_width: float = 1.0) -> None:
        """Shrunk, if need be, to fit one page."""
        tallest = self._size.height() - _FOOTER_HEIGHT - 60
        width = min(self._size.width() * share_of_width - 2, tallest * image.width() / image.height())
        size = f'width="{width:.0f}" height="{width * image.height() / image.width():.0f}"'
        self._parts.append(f'<p style="margin:0 0 6px 0"><img src="image:{len(self._images)}" {size}></p>')
        self._images.append(image)

    def fill(self, document: QTextDocument, font: QFont, screen_scale: float = 0) -> None:
        """Also for a preview in the window, which would shrink the pictures roughly if left to do it."""
        document.setDefaultFont(font)
        document.setDocumentMargin(0)
        for number, image in enumerate(self._images):
            if screen_scale:
                pixels = round((self._size.width() - 2) * screen_scale)
                image = image.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(f"image:{number}"), image)
        html = "".join(self._parts)
        document.setHtml(f'<body style="color:{LIGHT.text}">{html}</body>')

    def _document(self, writer: QPdfWriter, font: QFont) -> QTextDocument:
        document = QTextDocument()
        document.documentLayout().setPaintDevice(writer)
        self.fill(document, font)
        document.setPageSize(QSizeF(self._size.width(), self._size.height() - _FOOTER_HEIGHT))
        _keep_headings_with_their_text(document)
        return document

    def _writer(self, buffer: QBuffer) -> QPdfWriter:
        QEventLoop()  # gives a worker thread the event dispatcher that text layout expects
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setResolution(_DOTS_PER_INCH)
        writer.setPageLayout(self.page)
        writer.setTitle(self.title)
        writer.setCreator("Make-Whole Workbench")
        return writer

    def _paint(self, writer: QPdfWriter, device: QPagedPaintDevice, scale: float = 1.0) -> None:
        """It is always laid out for the `writer`, so that paper has the same pages as the file."""
        font = QFont()
        font.setPixelSize(11)
        # A ligature would spoil a checksum that is copied from the page.
        font.setFeature(QFont.Tag("liga"), 0)
        document = self._document(writer, font)
        width, height, pages = document.pageSize().width(), document.pageSize().height(), document.pageCount()
        font.setPixelSize(9)
        with QPainter(device) as painter:
            painter.scale(scale, scale)
            painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
            for page in range(pages):
                if page:
                    device.newPage()
                painter.save()
                painter.translate(0, -page * height)
                document.drawContents(painter, QRectF(0, page * height, width, height))
                painter.restore()
                painter.setFont(font)
                painter.setPen(QColor(LIGHT.muted))
                foot = QRectF(0, height + 10, width, _FOOTER_HEIGHT - 10)
                painter.drawText(foot, Qt.AlignmentFlag.AlignLeft, self._footer)
                painter.drawText(foot, Qt.AlignmentFlag.AlignRight, f"Page {page + 1} of {pages}")

    def print_on(self, printer: QPagedPaintDevice) -> None:
        """Fitted to the printer's paper."""
        buffer = QBuffer()
        scale = min(printer.width() / self._size.width(), printer.height() / self._size.height())
        self._paint(self._writer(buffer), printer, scale)

    def save(self, path: Path) -> None:
        buffer = QBuffer()
        writer = self._writer(buffer)
        self._paint(writer, writer)
        # Qt reports no failure to write a file, so Python writes it, and whole or not at all.
        with new_file(path) as draft:
            draft.write_bytes(buffer.data().data())
