"""Drawing a grid, the same way in the window, in a picture and on a page."""

from collections.abc import Iterable, Iterator
from operator import attrgetter

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QImage, QPainter, QPolygonF, QStaticText

from workbench.core.clock import HOUR, day_label
from workbench.core.lazy import lazy
from workbench.reports.application import ensure_application
from workbench.reports.grid import Cell, Grid, Mark
from workbench.reports.grid_layout import GridLayout
from workbench.reports.palette import LIGHT, Theme

_CENTER = Qt.AlignmentFlag.AlignCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_FLAGS = {
    "incomplete": "Input missing",
    "instructed": "Instructed",
    "noticed": "Under SPP's mitigation notice",
    "differs": "Differs",
}


def scaled(font: QFont, factor: float, bold: bool = False) -> QFont:
    other = QFont(font)
    if font.pixelSize() > 0:
        other.setPixelSize(max(1, round(font.pixelSize() * factor)))
    else:
        other.setPointSizeF(font.pointSizeF() * factor)
    other.setBold(bold)
    return other


class _Type:
    """A font that lays out each text once. A grid has hundreds of cells, and few different texts."""

    def __init__(self, font: QFont) -> None:
        self.font = font
        self._laid_out: dict[str, tuple[QStaticText, float, float]] = {}

    def centre(self, painter: QPainter, text: str, x: float, y: float) -> None:
        """The painter must have the font."""
        if (laid_out := self._laid_out.get(text)) is None:
            static, metrics = QStaticText(text), QFontMetricsF(painter.font(), painter.device())
            static.setTextFormat(Qt.TextFormat.PlainText)
            laid_out = self._laid_out[text] = static, metrics.horizontalAdvance(text), metrics.height()
        static, width, height = laid_out
        painter.drawStaticText(QPointF(x - width / 2, y - height / 2), static)


class GridPainter:
    def __init__(self, layout: GridLayout, theme: Theme) -> None:
        self.layout, self.grid, self.theme = layout, layout.grid, theme
        tags = {cell.tag for cell in self.grid.cells.values()}
        widest = max([1.0, *map(QFontMetricsF(layout.font).horizontalAdvance, tags)])
        self._small = _Type(scaled(layout.font, min(0.68, max(0.56, (layout.column_width - 2) / widest))))
        self._text_types: dict[int, _Type] = {}
        self._fills = {name: style.fill(theme) for name, style in self.grid.styles.items()}
        self._hatches = {
            name: QBrush(theme.tint(style.color, 0.75 if theme.is_dark else 0.9), style.pattern)
            for name, style in self.grid.styles.items()
            if style.pattern != Qt.BrushStyle.NoBrush
        }
        self._ink, self._blank = QColor(theme.text), theme.tint(theme.line, 0.3)
        self._veil = QColor(theme.base)
        self._veil.setAlpha(150)

    def days_unlike(self, other: "GridPainter | None") -> set[int] | None:
        """Those whose rows the other would draw differently. None if more than rows would differ."""
        if other is None or self._frame != other._frame:
            return None
        new, old = self.grid, other.grid
        hours = [
            hour for hour in new.cells.keys() | old.cells.keys() if new.cells.get(hour) != old.cells.get(hour)
        ]
        hours += [instant - (mark is not Mark.BEGINS) for instant, mark in set(new.marks) ^ set(old.marks)]
        texts = (new.totals.items() ^ old.totals.items()) | (new.stated.items() ^ old.stated.items())
        return {*map(new.clock.day_of, hours), *dict(texts), *set(new.disputed) ^ set(old.disputed)}

    @property
    def _frame(self) -> tuple[object, ...]:
        layout, grid = self.layout, self.grid
        sizes = layout.width, layout.right, layout.stated_width, layout.row_height, layout.font
        return (
            *sizes,
            layout.days,
            layout.headings,
            grid.clock,
            grid.total_heading,
            grid.styles,
            self._key,
            self.theme,
        )

    def header(self, painter: QPainter) -> None:
        layout = self.layout
        painter.fillRect(QRectF(0, 0, layout.width, layout.header_height), QColor(self.theme.base))
        painter.setFont(scaled(layout.font, 0.9))
        painter.setPen(QColor(self.theme.muted))
        painter.drawText(QRectF(0, 0, layout.left - 6, layout.header_height), _RIGHT, "HE")
        for column, text in enumerate(layout.headings):
            left = layout.left + column * layout.column_width
            painter.drawText(QRectF(left, 0, layout.column_width, layout.header_height), _CENTER, text)
        line = QRectF(0, 0, layout.width - 6, layout.header_height)
        painter.drawText(line.adjusted(0, 0, -layout.stated_width, 0), _RIGHT, self.grid.total_heading)
        painter.drawText(line, _RIGHT, "On statement" * bool(self.grid.stated))

    def body(self, painter: QPainter, days: Iterable[int]) -> None:
        """With the painter's origin at the top of the grid's first day."""
        layout, shown = self.layout, set(days)
        for day in shown:
            row = QRectF(4, layout.row_top(day), layout.width - 10, layout.row_height)
            total = self.grid.totals.get(day, "")
            painter.setFont(layout.font)
            painter.setPen(self._ink)
            painter.drawText(row, _LEFT, day_label(day))
            painter.setPen(QColor(self.theme.error) if "incomplete" in total else self._ink)
            painter.drawText(row.adjusted(0, 0, -layout.stated_width, 0), _RIGHT, total)
            painter.setPen(QColor(self.theme.error) if day in self.grid.disputed else self._ink)
            painter.drawText(row, _RIGHT, self.grid.stated.get(day, ""))
            self._hours(painter, day)
        for instant, mark in self.grid.marks:
            inside = (
                instant if mark is Mark.BEGINS else instant - 1
            )  # an end belongs to the hour that it closes
            if (day := self.grid.clock.day_of(inside)) in shown:
                hour = inside // HOUR * HOUR
                rect = layout.rect(day, hour).adjusted(0, 1, -1, -1)
                self._mark(painter, rect.left() + rect.width() * (instant - hour) / HOUR, rect, mark)

    def _hours(self, painter: QPainter, day: int) -> None:
        """A layer at a time, since a painter is slow to change its font."""
        layout, cells = self.layout, []
        top, height = layout.row_top(day) + 1, layout.row_height - 2
        for hour in layout.hours(day):
            left, right = layout.edges(day, hour)
            rect = QRectF(left, top, right - left - 1, height)
            self._fill(painter, rect, cell := self.grid.cells.get(hour))
            if cell is not None:
                cells.append((cell, rect, (left + right - 1) / 2))
        upper = height * 0.64
        painter.setPen(self._ink)
        texts = [
            (self._text_type(cell.text), cell.text, middle, top + 1 + (upper if cell.tag else height) / 2)
            for cell, _, middle in cells
        ]
        texts += [
            (self._small, cell.tag, middle, top + (upper - 3 + height) / 2) for cell, _, middle in cells
        ]
        face = None
        for wanted, text, x, y in texts:
            if text:
                if wanted is not face:
                    painter.setFont((face := wanted).font)
                wanted.centre(painter, text, x, y)
        for cell, rect, _ in cells:
            for flag in _FLAGS:
                if getattr(cell, flag):
                    self._flag(painter, rect, flag)
            if cell.faded:
                painter.fillRect(rect, self._veil)

    def _fill(self, painter: QPainter, rect: QRectF, cell: Cell | None) -> None:
        slices = cell.slices if cell else ()
        if len(slices) == 1 and slices[0][:2] == (0, HOUR):
            self._swatch(painter, rect, slices[0][2])
            return
        painter.fillRect(rect, self._blank)
        for start, end, style in slices:
            part = QRectF(
                rect.left() + rect.width() * start / HOUR,
                rect.top(),
                rect.width() * (end - start) / HOUR,
                rect.height(),
            )
            self._swatch(painter, part, style)
            if start:
                painter.fillRect(
                    QRectF(part.left() - 0.5, part.top(), 1, part.height()), QColor(self.theme.base)
                )

    def _text_type(self, text: str) -> _Type:
        """As large as fits the column."""
        if len(text) not in self._text_types:
            needed = QFontMetricsF(self.layout.font).horizontalAdvance("0" * len(text)) or 1
            fit = min(1.0, (self.layout.column_width - 1) / needed)
            self._text_types[len(text)] = _Type(scaled(self.layout.font, max(fit, 0.6), bold=len(text) == 1))
        return self._text_types[len(text)]

    def _swatch(self, painter: QPainter, rect: QRectF, name: str) -> None:
        painter.fillRect(rect, self._fills[name])
        if name in self._hatches:
            painter.fillRect(rect, self._hatches[name])

    def _flag(self, painter: QPainter, rect: QRectF, flag: str) -> None:
        size = self.layout.line * 0.55
        if flag == "incomplete":
            corner = rect.topRight()
            self._triangle(
                painter, [corner, corner - QPointF(size, 0), corner + QPointF(0, size)], self.theme.error
            )
        elif flag == "noticed":
            corner = rect.bottomLeft()
            self._triangle(
                painter, [corner, corner + QPointF(size, 0), corner - QPointF(0, size)], self.theme.text
            )
        elif flag == "instructed":
            painter.fillRect(QRectF(rect.left(), rect.top(), rect.width() + 1, size / 2.5), self._ink)
        else:
            painter.fillRect(
                QRectF(rect.left(), rect.bottom() - 2, rect.width() + 1, 3), QColor(self.theme.error)
            )

    def _triangle(self, painter: QPainter, points: list[QPointF], color: str, hollow: bool = False) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(color))
        painter.setBrush(QColor(self.theme.base if hollow else color))
        painter.drawPolygon(QPolygonF(points))
        painter.restore()

    def _mark(self, painter: QPainter, x: float, rect: QRectF, mark: Mark) -> None:
        """A flag whose pennant points into the minimum run time."""
        reach = size = self.layout.line * 0.5
        top, pole = rect.top(), rect.height()
        if rect.left() + 1 < x < rect.right() - 1:  # within an hour it lies flat, above the letter
            above = rect.height() * 0.32 - QFontMetricsF(self.layout.font).capHeight() / 2
            top, size = top - 0.5, max(2.5, min(size, above - 0.5))
            pole = size + 0.5
        painter.fillRect(QRectF(x - 1, top, 2, pole), self._ink)
        tip = x + (reach if mark is Mark.BEGINS else -reach)
        points = [QPointF(x, top), QPointF(tip, top + size / 2), QPointF(x, top + size)]
        self._triangle(painter, points, self.theme.text, hollow=mark is Mark.EXTENDED)

    @lazy
    def _key(self) -> list[tuple[str | Mark, str]]:
        flags = {
            flag: text
            for flag, text in _FLAGS.items()
            if any(map(attrgetter(flag), self.grid.cells.values()))
        }
        used = {mark for _, mark in self.grid.marks}
        items: list[tuple[str | Mark, str]] = [
            (name, style.label) for name, style in self.grid.styles.items()
        ]
        return [*items, *((mark, mark.value) for mark in Mark if mark in used), *flags.items()]

    def _legend_items(self, width: float) -> Iterator[tuple[QRectF, str | Mark, str]]:
        metrics, size = QFontMetricsF(scaled(self.layout.font, 0.9)), round(self.layout.line)
        x, y = 4.0, 4.0
        for key, text in self._key:
            span = size + metrics.horizontalAdvance(text) + 14
            if x + span > width and x > 4:
                x, y = 4.0, y + size + 4
            yield QRectF(round(x), y, size, size), key, text
            x += span

    def legend_height(self, width: float) -> int:
        return round(max((rect.bottom() for rect, _, _ in self._legend_items(width)), default=0)) + 4

    def legend(self, painter: QPainter, width: float) -> None:
        painter.setFont(scaled(self.layout.font, 0.9))
        for rect, key, text in self._legend_items(width):
            if isinstance(key, Mark):
                self._mark(painter, rect.left() + 1 if key is Mark.BEGINS else rect.right() - 1, rect, key)
            elif key in self.grid.styles:
                self._swatch(painter, rect, key)
                painter.setPen(self._ink)
                painter.drawText(rect, _CENTER, self.grid.styles[key].letter)
            else:
                painter.fillRect(rect, self._blank)
                self._flag(painter, rect, key)
            painter.setPen(QColor(self.theme.muted))
            painter.drawText(QRectF(rect.right() + 4, rect.top(), width, rect.height()), _LEFT, text)


def grid_image(
    grid: Grid, title: str = "", width: int = 1000, theme: Theme = LIGHT, sharpness: float = 2.0
) -> QImage:
    """The whole grid with its legend, `sharpness` pixels to the unit of `width`."""
    ensure_application()
    font = QFont()
    font.setPixelSize(13)
    layout = GridLayout(grid, width, font)
    drawing = GridPainter(layout, theme)
    title_height = round(layout.line * 1.8) if title else 0
    height = (
        title_height + layout.header_height + layout.body_height + drawing.legend_height(layout.width) + 2
    )
    image = QImage(round(layout.width * sharpness), round(height * sharpness), QImage.Format.Format_RGB32)
    image.fill(QColor(theme.base))
    with QPainter(image) as painter:
        painter.scale(sharpness, sharpness)
        painter.setFont(scaled(font, 1.15, bold=True))
        painter.setPen(QColor(theme.text))
        if title:
            painter.drawText(QRectF(4, 0, layout.width, title_height), _LEFT, title)
        painter.translate(0, title_height)
        drawing.header(painter)
        painter.translate(0, layout.header_height)
        drawing.body(painter, grid.days)
        painter.translate(0, layout.body_height)
        drawing.legend(painter, layout.width)
    return image
