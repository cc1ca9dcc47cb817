"""One figure of a lesson, as large as its room allows."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from workbench.reports.grid_painter import scaled
from workbench.ui import theme
from workbench.ui.widgets.table_model import CENTER

_LEAST, _MOST = 1.2, 2.2  # the figure's size, against the lesson's type


class Tile(QWidget):
    def __init__(self, caption: str) -> None:
        super().__init__()
        self.caption, self.figure = caption, ""
        self.setAccessibleName(caption)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)

    def set_figure(self, figure: str) -> None:
        if figure != self.figure:
            self.figure = figure
            self.setAccessibleDescription(figure)
            self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, round(self.fontMetrics().height() * (_LEAST + 1.5)))

    def paintEvent(self, event: QPaintEvent) -> None:
        colors, line = theme.current(), self.fontMetrics().height()
        inside, wrapped = self.rect().adjusted(6, 2, -6, -2), CENTER | Qt.TextFlag.TextWordWrap
        above = self.fontMetrics().boundingRect(inside, wrapped, self.caption).height()
        # Sized for a figure of ordinary length, so that it does not swell and shrink as a slider moves.
        width = QFontMetrics(scaled(self.font(), 1, bold=True)).horizontalAdvance(self.figure.rjust(9, "0"))
        size = min(_MOST, inside.width() / width, max(1.0, (inside.height() - above) / line))
        top = inside.top() + max(0, round((inside.height() - above - size * line) / 2))
        with QPainter(self) as painter:
            painter.setPen(QColor(colors.line))
            painter.setBrush(QColor(colors.base))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.drawRoundedRect(self.rect().adjusted(0, 0, -1, -1), 6, 6)
            painter.setPen(QColor(colors.muted))
            painter.drawText(QRect(inside.left(), top, inside.width(), above), wrapped, self.caption)
            painter.setPen(QColor(colors.text))
            painter.setFont(scaled(self.font(), size, bold=True))
            painter.drawText(QRect(0, top + above, self.width(), round(size * line)), CENTER, self.figure)
