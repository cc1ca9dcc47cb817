"""An explanation as a tree: each figure with its formula, its rule's basis, and a link to each input."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeWidget,
    QTreeWidgetItem,
)

from workbench.core.clock import NO_TIME
from workbench.core.formulas.explanation import Basis, InputRow, Rule, Step, as_text
from workbench.core.money import is_missing, usd
from workbench.core.tables.sources import Sources, describe
from workbench.reports.grid_painter import scaled
from workbench.reports.wording import BASIS_MEANINGS
from workbench.ui import theme
from workbench.ui.widgets.text import tip

_WRAP = Qt.TextFlag.TextWordWrap.value | Qt.AlignmentFlag.AlignTop.value
_PAD = 3
_BESIDE_TALLY = {
    Basis.PUBLISHED: "published",
    Basis.UNVERIFIED: "the usual formula, but unverified",
    Basis.READING: Basis.READING.words,
}
_MOST_OPENED_AT_FIRST = 9


def _figure(step: Step) -> str:
    """Dollars to the cent, so that a column of them lines up. The tooltip and a copy have every digit."""
    if step.unit != "$" or is_missing(step.value) or usd(step.value) == step.figure:
        return step.figure
    return f"≈ {usd(step.value)}"


class StepItem(QTreeWidgetItem):
    """A step, or a link to one of its inputs."""

    def __init__(self, text: str, step: Step | None = None, input_row: InputRow | None = None) -> None:
        super().__init__([text])
        self.step, self.input_row, self.is_filled = step, input_row, False
        if step is not None:
            self.setData(0, Qt.ItemDataRole.AccessibleTextRole, f"{step.label} {step.figure} {step.formula}")
            rule = (step.rule.citation, step.rule.text, BASIS_MEANINGS[step.rule.basis]) if step.rule else ()
            self.setToolTip(0, tip("\n".join(filter(None, (step.figure, *rule)))))
            if step.parts or step.inputs:
                self.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)


class _StepDelegate(QStyledItemDelegate):
    def __init__(self, tree: "ExplanationTree") -> None:
        super().__init__(tree)
        self._tree = tree

    def _lines(
        self, index: QModelIndex | QPersistentModelIndex, width: int
    ) -> tuple[StepItem, list[tuple[QRect, str]]]:
        """The item, and where its label, its formula and its rule's basis go."""
        item, metrics = self._tree.itemFromIndex(index), self._tree.fontMetrics()
        assert isinstance(item, StepItem)

        def box(top: int, text: str, beside: int = 0) -> QRect:
            room = max(40, width - 2 * _PAD - beside)
            return QRect(
                _PAD, top, room, metrics.boundingRect(0, 0, room, 0, _WRAP, text).height() * bool(text)
            )

        figure, rule = (_figure(item.step), item.step.rule) if item.step else ("", None)
        first = box(_PAD, item.text(0), metrics.horizontalAdvance(figure) + 10 if figure else 0)
        # A line may break before a dollar sign, which would strand its minus.
        formula = item.step.formula.replace("−$", "−\N{WORD JOINER}$") if item.step else ""
        tally = self._tree.tally.get(rule) if rule else None
        basis = "" if rule is None else f"{_BESIDE_TALLY[rule.basis]}; {tally}" if tally else rule.basis.words
        # With a tally it is too long to share the formula's line.
        second = box(first.bottom() + 1, formula, 0 if tally else metrics.horizontalAdvance(basis))
        third = box(second.bottom() + 1 if tally else second.top(), basis)
        return item, [(first, item.text(0)), (second, formula), (third, basis)]

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        depth, parent = 1, index.parent()
        while parent.isValid():
            depth, parent = depth + 1, parent.parent()
        width = self._tree.viewport().width() - depth * self._tree.indentation()
        return QSize(width, max(box.bottom() for box, _ in self._lines(index, width)[1]) + _PAD + 1)

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        colors, rect = theme.current(), option.rect
        item, ((first, title), (second, formula), (third, basis)) = self._lines(index, rect.width())
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, colors.tint(colors.accent, 0.18))
        painter.translate(rect.topLeft())
        painter.setPen(QColor(colors.accent if item.input_row else colors.text))
        painter.drawText(first, _WRAP, title)
        if step := item.step:
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop
            painter.setPen(QColor(colors.error if step.figure == "missing" else colors.text))
            painter.drawText(QRect(0, _PAD, rect.width() - _PAD, first.height()), right, _figure(step))
            painter.setPen(QColor(colors.muted))
            painter.drawText(second, _WRAP, formula)
            if step.rule:
                painter.setFont(scaled(self._tree.font(), 0.85))
                painter.setPen(QColor(colors.good if step.rule.basis is Basis.PUBLISHED else colors.warning))
                painter.drawText(third.translated(0, 2), _WRAP | Qt.AlignmentFlag.AlignRight.value, basis)
        painter.restore()


class ExplanationTree(QTreeWidget):
    input_chosen = Signal(object)  # an InputRow
    time_chosen = Signal(object)  # the instant at which an activated step begins

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Explanation")
        self.setHeaderHidden(True)
        self.setIndentation(13)
        self.setVerticalScrollMode(QTreeWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_StepDelegate(self))
        self.steps: Sequence[Step] = ()
        self.tally: Mapping[Rule, str] = {}  # how each has fared against the statements
        self._sources: Sources = {}
        self.itemExpanded.connect(self._fill)
        self.itemClicked.connect(self._follow)

    def show_tally(self, tally: Mapping[Rule, str]) -> None:
        if tally != self.tally:
            self.tally = tally
            self.scheduleDelayedItemsLayout()

    def show_steps(self, steps: Sequence[Step], sources: Sources, open_to: int = 1) -> None:
        """`open_to` levels begin expanded, except for long lists."""
        self.selectionModel().clear()  # or the cursor would step through items while they are being destroyed
        self.clear()
        self.steps, self._sources = steps, sources
        level = [StepItem(step.label, step) for step in steps]
        self.addTopLevelItems(level)
        for _ in range(open_to):
            for item in level:
                self._fill(item)
                item.setExpanded(item.childCount() <= _MOST_OPENED_AT_FIRST)
            children = [item.child(place) for item in level for place in range(item.childCount())]
            level = [
                child for child in children if isinstance(child, StepItem) and child.step and child.step.parts
            ]

    def bring_into_view(self, mark: str) -> None:
        """The first open step whose label begins with the mark, and so the links beneath it."""
        for top in filter(None, map(self.topLevelItem, range(self.topLevelItemCount()))):
            for item in filter(None, map(top.child, range(top.childCount() * top.isExpanded()))):
                if item.text(0).startswith(mark):
                    self.scrollToItem(item, QTreeWidget.ScrollHint.PositionAtCenter)
                    return

    def _fill(self, item: StepItem) -> None:
        if item.is_filled or item.step is None:
            return
        item.is_filled = True
        item.addChildren([StepItem(step.label, step) for step in item.step.children])
        item.addChildren(
            [
                StepItem(f"↗ {row.what}: {describe(self._sources, row.origin)}", None, row)
                for row in item.step.inputs
            ]
        )

    def _follow(self, item: StepItem) -> None:
        if item.input_row:
            self.input_chosen.emit(item.input_row)
        elif (
            item.step
            and item.step.start != NO_TIME
            and item.parent() is not None
            and item.step.value is not None
        ):
            self.time_chosen.emit(item.step.start)

    def as_text(self) -> str:
        return "\n".join(as_text(step, self._sources) for step in self.steps)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        item = self.currentItem()
        if isinstance(item, StepItem) and event.matches(QKeySequence.StandardKey.Copy):
            QApplication.clipboard().setText(as_text(item.step, self._sources) if item.step else item.text(0))
        elif isinstance(item, StepItem) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._follow(item)
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.scheduleDelayedItemsLayout()  # formulas wrap, so rows change height
