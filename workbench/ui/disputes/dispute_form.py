"""One dispute's form and its tracking. Each field is stored, as an undo step, when it is left."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QFocusEvent, QHideEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import (
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QToolButton,
    QWidget,
)

from workbench.core.clock import NO_TIME, day_label
from workbench.core.problems import InputError
from workbench.core.tables.display import in_words
from workbench.core.tables.schema import Column, Kind
from workbench.disputes.operator import FormField, Operator
from workbench.disputes.tracking.dispute import DRAFT, Dispute, disputes_of, saving, updated
from workbench.formats.values.cells import parse_cell
from workbench.ui.icons import with_icon
from workbench.ui.session import Session
from workbench.ui.widgets.controls import choice, named
from workbench.ui.widgets.handing_over import copy_text
from workbench.ui.widgets.layout import column, holding, row
from workbench.ui.widgets.text import Banner, OneLine, label

_WRAPPED = ("subject", "period")
_WHEN = Column("when", Kind.TIME)
_RECOVERED, _RETURNED = (
    Column("recovered", Kind.MONEY, optional=True),
    Column("returned", Kind.DAY, optional=True),
)


class Paragraphs(QPlainTextEdit):
    editingFinished = Signal()  # as a line edit has

    def __init__(self) -> None:
        super().__init__(tabChangesFocus=True)

    def text(self) -> str:
        return self.toPlainText()

    def setText(self, text: str) -> None:
        self.setPlainText(text)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.editingFinished.emit()


class WrappedLine(Paragraphs):
    """One line of text that is too long for a line edit."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(self.fontMetrics().lineSpacing() * 4 + 14)

    def text(self) -> str:
        return super().text().replace("\n", " ")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.editingFinished.emit()
        else:
            super().keyPressEvent(event)


def _field(item: FormField) -> QLineEdit | Paragraphs:
    return Paragraphs() if item.long else WrappedLine() if item.name in _WRAPPED else QLineEdit()


class DisputeForm(QWidget):
    def __init__(self, session: Session, operator: Operator) -> None:
        super().__init__()
        self.session, self.operator = session, operator
        self.dispute: Dispute | None = None
        self._home: tuple[object, int] | None = None  # the workspace and case that hold it
        self._shown: dict[QLineEdit | Paragraphs, str] = {}  # what each field held before any typing
        self.fields: dict[str, QLineEdit | Paragraphs] = {item.name: _field(item) for item in operator.form}
        self.copiers = {item.name: self._copier(item) for item in operator.form}
        self.charge_title = OneLine(muted=True)
        self.status = choice("Status", (DRAFT, *operator.statuses))
        self.status.activated.connect(lambda: self._store(lambda: {"status": self.status.currentText()}))
        self.ticket, self.recovered, self.notes = (
            QLineEdit(),
            QLineEdit(placeholderText="Dollars"),
            Paragraphs(),
        )
        self.returned = QLineEdit(placeholderText="A date")
        self.returned.setToolTip("Clear it on resubmitting")
        self.history, self.objection = (
            named(QPlainTextEdit(readOnly=True, tabChangesFocus=True), "History"),
            Banner(),
        )
        for field in (*self.fields.values(), self.ticket, self.recovered, self.returned, self.notes):
            field.editingFinished.connect(self.commit)

        short, long = QFormLayout(), column()
        for item in operator.form:
            field, copier = named(self.fields[item.name], item.title), self.copiers[item.name]
            if item.long:
                long.addLayout(row(item.title, None, copier))
                long.addWidget(field, 1 if long.count() > 1 else 4)
            else:
                short.addRow(label(item.title), row(field, copier))
            if item.name == "charge_type":  # the operator's form takes the code alone
                short.addRow("", self.charge_title)
        tracking = QFormLayout()
        tracked = {"Ticket": self.ticket, "Recovered": self.recovered, "Returned on": self.returned}
        for title, widget in {"Status": self.status, **tracked}.items():
            tracking.addRow(label(title), named(widget, title))
        progress = column(
            tracking, self.objection, "Notes", named(self.notes, "Notes"), "History", self.history
        )
        across = row()
        across.setSpacing(14)
        for part, share in ((column(short, None), 36), (long, 40), (progress, 26)):
            across.addLayout(part, share)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setWidget(holding(across))
        self.setLayout(column(scroller, margin=4))

    @property
    def _open_case(self) -> tuple[object, int]:
        return self.session.case.file, self.session.case.id

    def _copier(self, item: FormField) -> QToolButton:
        def copy() -> None:
            copy_text(self.session, f"the field {item.title}", self.fields[item.name].text())

        copier = named(QToolButton(autoRaise=True), f"Copy {item.title}")
        with_icon(copier, "content-copy").setToolTip("Copy")
        copier.clicked.connect(copy)
        return copier

    def show_dispute(self, dispute: Dispute) -> None:
        same = self.dispute is not None and (self.dispute.id, self._home) == (
            dispute.id,
            self._open_case,
        )
        self.dispute, self._home = dispute, self._open_case
        form = dispute.form_in_words(self.operator, self.session.market.clock)
        texts: dict[QLineEdit | Paragraphs, str] = {
            field: form.get(name, "") for name, field in self.fields.items()
        }
        texts |= {
            self.ticket: dispute.ticket,
            self.notes: dispute.notes,
            self.recovered: "" if dispute.recovered is None else f"{dispute.recovered:,.2f}",
            self.returned: "" if dispute.returned == NO_TIME else day_label(dispute.returned, year=True),
        }
        for field, text in texts.items():
            # Typing that is not stored yet survives a refresh.
            if (not same or text != self._shown[field]) and text != field.text():
                field.setText(text)
                if isinstance(field, QLineEdit):
                    field.setCursorPosition(0)
        self._shown = texts
        if not same:
            self.objection.say("")
        self.charge_title.setText(self.operator.titles.get(dispute.charge_type, ""))
        self.status.setCurrentText(dispute.status)
        clock = self.session.market.clock
        history = ((int(datetime.fromisoformat(at).timestamp()), what) for at, what in dispute.history[::-1])
        self.history.setPlainText("\n".join(f"{in_words(_WHEN, at, clock)}: {what}" for at, what in history))

    def commit(self) -> None:
        """Store whatever has been typed. A figure that cannot be read does not hold back the words."""
        typed = {field: field.text() for field, text in self._shown.items() if field.text() != text}
        words = {
            name: typed[field]
            for name, field in (("ticket", self.ticket), ("notes", self.notes))
            if field in typed
        }
        form = {name: typed[field] for name, field in self.fields.items() if field in typed}
        self.objection.say("")
        if words or form:
            self._store(lambda: {"form": form, **words})
        if self.recovered in typed:
            self._store(lambda: {"recovered": self._read(_RECOVERED, typed[self.recovered])})
        if self.returned in typed:
            self._store(lambda: {"returned": self._read(_RETURNED, typed[self.returned]) or NO_TIME})

    def _read(self, kind: Column, text: str) -> Any:
        try:
            return (
                kind.dtype(parse_cell(kind, text, self.session.market.clock)).item() if text.strip() else None
            )
        except ValueError as refusal:
            raise InputError(f"{kind.name.capitalize()}: {refusal}") from None

    def _store(self, changes: Callable[[], dict[str, Any]]) -> None:
        if self.dispute is None or self._open_case != self._home:
            return
        try:
            for dispute in (held for held in disputes_of(self.session.case) if held.id == self.dispute.id):
                if (after := updated(dispute, self.operator, **changes())) != dispute:
                    self.session.edit(
                        f"{dispute.id}: {after.history[-1][1]}", saving(self.session.case, after)
                    )
        except InputError as refusal:
            self.objection.say(str(refusal), "error")

    def showEvent(self, event: QShowEvent) -> None:
        self.window().installEventFilter(self)
        super().showEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Close:
            self.commit()  # while the workspace is still open
        return False

    def hideEvent(self, event: QHideEvent) -> None:
        self.commit()
        super().hideEvent(event)
