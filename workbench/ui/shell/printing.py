"""Printing any page: its own document, or else a picture of it and then each of its tables in full."""

from html import escape

from PySide6.QtCore import QMarginsF, QSizeF, Qt, QUrl
from PySide6.QtGui import QImage, QPageLayout, QTextDocument
from PySide6.QtPrintSupport import QPrinter, QPrintPreviewDialog
from PySide6.QtWidgets import QMainWindow, QTableView, QWidget

from workbench.core.clock import days_label
from workbench.reports.palette import DARK, LIGHT
from workbench.reports.pdf import Pdf
from workbench.ui import icons, theme
from workbench.ui.cases import case_label
from workbench.ui.page import View
from workbench.ui.session import Session
from workbench.ui.shell.pages import Pages
from workbench.ui.widgets.pictures import copy_picture, picture_of
from workbench.ui.widgets.table_model import ALIGNMENT, RIGHT

MOST_ROWS, _MOST_CELLS = 1000, 12_000
_PICTURE = "page.png"


def _pages(window: QWidget) -> Pages:
    pages = window.findChild(Pages)
    assert pages is not None
    return pages


def _on_white(session: Session, page: QWidget) -> QImage:
    if not theme.current().is_dark:
        return picture_of(page)
    picture = QImage()
    for colors in (LIGHT, DARK):
        theme.apply(colors)
        icons.recolor()
        session.view_changed.emit()
        picture = picture_of(page) if colors is LIGHT else picture
    return picture


def _is_cut_off(view: QTableView) -> bool:
    return view.isVisible() and bool(
        view.verticalScrollBar().maximum() or view.horizontalScrollBar().maximum()
    )


def _table_html(view: QTableView) -> str:
    model = view.model()
    columns = [column for column in range(model.columnCount()) if not view.isColumnHidden(column)]
    rows = [row for row in range(model.rowCount()) if not view.isRowHidden(row)]
    shown = rows[: min(MOST_ROWS, _MOST_CELLS // max(1, len(columns)))]
    is_headed = view.verticalHeader().isVisible()

    def heading(place: int, orientation: Qt.Orientation) -> str:
        return f"<th>{escape(str(model.headerData(place, orientation) or ''))}</th>"

    def cell(row: int, column: int) -> str:
        index = model.index(row, column)
        side = "right" if index.data(ALIGNMENT) == RIGHT else "left"
        return f'<td align="{side}">{escape(str(index.data() or ""))}</td>'

    head = "<th></th>" * is_headed + "".join(heading(column, Qt.Orientation.Horizontal) for column in columns)
    lines = (
        heading(row, Qt.Orientation.Vertical) * is_headed + "".join(cell(row, column) for column in columns)
        for row in shown
    )
    body, points = "".join(f"<tr>{line}</tr>" for line in lines), 7 if len(columns) < 16 else 4
    rest = f"<p>These are the first {len(shown):,} of {len(rows):,} rows. Export gives them all.</p>"
    return (
        f'<h3 style="page-break-before:always">{escape(view.accessibleName())}</h3>'
        f'<table border="0.5" cellpadding="2" style="border-collapse:collapse; font-size:{points}pt">'
        f"<thead><tr>{head}</tr></thead>{body}</table>{rest * (len(shown) < len(rows))}"
    )


class Printout:
    """What the page shows at this moment."""

    def __init__(self, session: Session, pages: Pages) -> None:
        page, spec = pages.built[pages.spec.name], pages.spec
        resource = session.selection.resource * spec.by_resource
        self.title = " · ".join(
            filter(None, (spec.title, resource, case_label(session.case.name), days_label(*session.days)))
        )
        self._tables = "".join(
            _table_html(view) for view in page.findChildren(QTableView) if _is_cut_off(view)
        )
        self._picture = _on_white(session, page)

    def print_on(self, printer: QPrinter) -> None:
        document = QTextDocument()
        paper = QSizeF(printer.pageLayout().paintRect(QPageLayout.Unit.Inch).size() * 96)
        size = QSizeF(self._picture.size()).scaled(paper - QSizeF(20, 70), Qt.AspectRatioMode.KeepAspectRatio)
        document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(_PICTURE), self._picture)
        picture = f'<img src="{_PICTURE}" width="{size.width():.0f}" height="{size.height():.0f}">'
        document.setDefaultStyleSheet("* { color: black; }")
        document.setHtml(f"<h3>{escape(self.title)}</h3><p>{picture}</p>{self._tables}")
        document.setPageSize(paper)
        document.print_(printer)


def _own_document(pages: Pages) -> Pdf | None:
    page = pages.built[pages.spec.name]
    shown = (view for view in (page, *page.findChildren(View)) if view.isVisible())
    return next(filter(None, (view.on_paper() for view in shown)), None)


def print_page(session: Session, window: QMainWindow) -> None:
    pages, printer = _pages(window), QPrinter(QPrinter.PrinterMode.HighResolution)
    printout = _own_document(pages) or Printout(session, pages)
    printer.setDocName(printout.title)
    if isinstance(printout, Pdf):
        printer.setPageOrientation(printout.page.orientation())
        printer.setPageMargins(printout.page.margins(), printout.page.units())
    else:
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        printer.setPageMargins(QMarginsF(0.5, 0.5, 0.5, 0.5), QPageLayout.Unit.Inch)
    preview = QPrintPreviewDialog(printer, window)
    preview.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    preview.paintRequested.connect(
        lambda _: printout.print_on(printer)
    )  # the dialog does not keep its printer alive
    preview.resize(window.size() * 0.85)
    preview.open()


def copy_page(session: Session, window: QMainWindow) -> None:
    pages = _pages(window)
    copy_picture(pages.built[pages.spec.name])
