"""Small widgets for words. Qt takes text that looks like HTML for HTML, so these all say that it is plain."""

from html import escape

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QLabel,
    QToolTip,
)

from workbench.reports.grid_painter import scaled
from workbench.ui import theme
from workbench.ui.widgets.speaking import plainly


def _styled(widget: QLabel, size: float, bold: bool, muted: bool) -> QLabel:
    widget.setTextFormat(Qt.TextFormat.PlainText)
    if size != 1.0 or bold:
        widget.setFont(scaled(widget.font(), size, bold))
    if muted:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return widget


def label(
    text: str = "", size: float = 1.0, bold: bool = False, muted: bool = False, wrap: bool = False
) -> QLabel:
    widget = _styled(QLabel(wordWrap=wrap), size, bold, muted)
    widget.setText(text)
    return widget


class OneLine(QLabel):
    """One line that gives way to its neighbors. What does not fit is cut with an ellipsis, and shown on hover."""

    def __init__(self, size: float = 1.0, bold: bool = False, muted: bool = False) -> None:
        super().__init__()
        _styled(self, size, bold, muted)
        self.setMinimumWidth(1)
        self.tone = ""  # error, warning, good or accent colors the text

    def _fitting(self) -> str:
        if self.sizeHint().width() <= self.width():
            return self.text()
        return self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self.tone:
                painter.setPen(QColor(getattr(theme.current(), self.tone)))
            painter.drawText(self.rect(), self.alignment(), self._fitting())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and not self.toolTip() and self._fitting() != self.text():
            QToolTip.showText(event.globalPos(), tip(self.text()), self)
            return True
        return super().event(event)


def title_line() -> OneLine:
    """What a page or a pane is about."""
    return OneLine(theme.TITLE, bold=True)


def sentence(text: str) -> str:
    """A clause with its capital and its period."""
    return text[:1].upper() + text[1:] + "." * (text[-1:] not in ".?…")


def counted(count: int, thing: str) -> str:
    """'1 row', '2,000 rows'."""
    return f"{count:,} {thing}{'s' * (count != 1)}"


def tip(text: str) -> str:
    """Text for a tooltip."""
    return f'<p style="white-space:pre-wrap">{escape(text)}</p>' if text else ""


def menu_text(text: str) -> str:
    """A user's text for a menu, a button or a tab, where & would mark a shortcut."""
    return text.replace("&", "&&")


class Banner(QLabel):
    """A tinted line of text that takes no room while it has nothing to say."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        self.setMargin(6)
        self.setAutoFillBackground(True)
        self._tone = "warning"
        self.hide()

    def say(self, text: str, tone: str = "warning") -> None:
        """`tone` is error, warning, good or accent."""
        self._tone = tone
        self.setText(text if tone not in ("error", "warning") else plainly(self, text))
        self._tint()
        self._appear()

    def _appear(self) -> None:
        if self.parentWidget() is not None:  # or it would open as a window of its own, and take the keyboard
            self.setVisible(bool(self.text()))

    def _tint(self) -> None:
        palette = self.palette()
        if palette.color(QPalette.ColorRole.Window) != (tint := theme.tone(self._tone)):
            palette.setColor(QPalette.ColorRole.Window, tint)
            self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._tint()
        elif event.type() == QEvent.Type.ParentChange:
            self._appear()
        super().changeEvent(event)
