"""Copying an offer to other hours or days, and scaling offers by a percentage."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QSpinBox, QWidget

from workbench.core.clock import CENTRAL, HOUR
from workbench.store.editing import Edit
from workbench.ui.offers.form import KINDS
from workbench.ui.offers.offer_edits import SCALABLE, OfferStream, scaled
from workbench.ui.session import MOST_DAYS_IN_VIEW, Session
from workbench.ui.widgets.controls import named
from workbench.ui.widgets.day_range import DayEdit
from workbench.ui.widgets.dialogs import FormDialog
from workbench.ui.widgets.layout import holding, row
from workbench.ui.widgets.sheet import Record

_STREAMS = [(market, kind) for market in ("DA", "RT") for kind in KINDS]


class Where:
    """Fields for an offer stream, some days, and the same hours of each."""

    def __init__(self, session: Session, market: str, kind: str) -> None:
        self.session, self.stream = session, QComboBox()
        self.stream.addItems([f"{m} {k}" for m, k in _STREAMS])
        self.stream.setCurrentIndex(_STREAMS.index((market, kind)))
        self.first, self.last = DayEdit("First day"), DayEdit("Last day")
        self.first.set_day(session.day)
        self.last.set_day(session.day)
        self.first_hour = named(QSpinBox(minimum=1, maximum=24, value=1), "First hour ending")
        self.last_hour = named(QSpinBox(minimum=1, maximum=24, value=24), "Last hour ending")

    def fields(self, stream: str) -> list[tuple[str, QWidget]]:
        days, hours = row(self.first, "to", self.last, None), row(self.first_hour, "to", self.last_hour, None)
        return [(stream, self.stream), ("Days", holding(days)), ("Hours ending", holding(hours))]

    def offers(self) -> OfferStream:
        resource = self.session.selection.resource
        return OfferStream(
            self.session.case.rows("offers", [resource]), resource, *_STREAMS[self.stream.currentIndex()]
        )

    def spans(self) -> list[tuple[int, int]]:
        """Whole days run together as one span."""
        if not 0 <= self.last.day - self.first.day < MOST_DAYS_IN_VIEW:
            raise ValueError(f"Choose from 1 to {MOST_DAYS_IN_VIEW} days, the first before the last.")
        spans: list[tuple[int, int]] = []
        for hour in range(CENTRAL.day_start(self.first.day), CENTRAL.day_end(self.last.day), HOUR):
            if self.first_hour.value() <= CENTRAL.moment(hour).hour + 1 <= self.last_hour.value():
                spans.append((spans.pop()[0] if spans and spans[-1][1] == hour else hour, hour + HOUR))
        if not spans:
            raise ValueError("Those days have none of those hours.")
        return spans


class CopyDialog(FormDialog):
    def __init__(self, session: Session, parent: QWidget, record: Record) -> None:
        self.session, self.record, self.where = (
            session,
            record,
            Where(session, record["market"], record["kind"]),
        )
        about = (
            f"Copy the selected hour's {record['market']} {record['kind']} offer. It replaces the rows in "
            "those hours; other hours keep their offers."
        )
        super().__init__(parent, "Copy an offer", self.where.fields("To"), self._copy, about, "Copy")

    def _copy(self) -> None:
        stream = self.where.offers()
        edits = [stream.set_span(self.record, *span) for span in self.where.spans()]
        self.session.edit(f"Copy an offer to {self.where.stream.currentText()}", *edits)


class ScaleDialog(FormDialog):
    def __init__(self, session: Session, parent: QWidget, market: str, kind: str) -> None:
        self.session, self.where = session, Where(session, market, kind)
        self.percent = QDoubleSpinBox(minimum=-100, maximum=1000, value=10, suffix=" %")
        self.parts = {name: QCheckBox(name) for name in SCALABLE}
        self.parts["Energy"].setChecked(True)
        fields = [
            ("Change by", self.percent),
            ("Parts", holding(row(*self.parts.values(), None))),
            *self.where.fields("Offer"),
        ]
        super().__init__(
            parent,
            "Scale offers",
            fields,
            self._scale,
            "Prices are rounded to the cent. Other hours keep their offers.",
            "Scale",
        )

    def _scale(self) -> None:
        stream, percent = self.where.offers(), self.percent.value()
        if not (parts := [name for name, box in self.parts.items() if box.isChecked()]):
            raise ValueError("Choose at least one part to scale.")
        edits: list[Edit] = [
            stream.change_span(lambda record: scaled(record, parts, percent), *span)
            for span in self.where.spans()
        ]
        if not any(edit.add is not None and len(edit.add) for edit in edits):
            raise ValueError("There is no offer in those hours.")
        self.session.edit(f"Scale the {self.where.stream.currentText()} offer by {percent:+g}%", *edits)
