"""A letter or report as it will print, in the window."""

from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QTextBrowser

from workbench.reports.palette import LIGHT
from workbench.reports.pdf import Pdf

_WIDTH = 720  # pixels: a page's, as `Pdf` lays it out


class Paper(QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName(name)
        self.pdf: Pdf | None = None  # the one in view
        self.textChanged.connect(self._forget)

    def _forget(self) -> None:
        self.pdf = None

    def show_pdf(self, pdf: Pdf) -> None:
        at, font = self.verticalScrollBar().value(), self.font()
        font.setPixelSize(12)
        pdf.fill(self.document(), font, self.devicePixelRatio())
        page = self.document().rootFrame().frameFormat()
        page.setBackground(QColor(LIGHT.base))
        page.setPadding(24)
        self.document().rootFrame().setFrameFormat(page)
        self.verticalScrollBar().setValue(at)
        self.pdf = pdf

    def resizeEvent(self, event: QResizeEvent) -> None:
        side = max(0, (self.width() - _WIDTH - 80) // 2)
        if side != self.viewportMargins().left():
            self.setViewportMargins(side, 0, side, 0)
        super().resizeEvent(event)
