"""As of when the offers are shown: an hour's offer can be submitted again after it has been committed."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from workbench.core.clock import CENTRAL, HOUR
from workbench.formats.values.cells import parse_cell, time_text
from workbench.markets.spp.settlement import Settlement
from workbench.markets.spp.tables import OFFERS
from workbench.ui.offers.offer_edits import LATEST
from workbench.ui.session import Session
from workbench.ui.widgets.controls import choice, named
from workbench.ui.widgets.layout import row

_AS_COMMITTED, _AS_DISPATCHED, _LATEST, _AS_OF = "As committed", "As dispatched", "Latest", "As of…"


class MomentChoice(QWidget):
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.kind = session, choice("As of", (_AS_COMMITTED, _AS_DISPATCHED, _LATEST, _AS_OF))
        self.time = named(QLineEdit(placeholderText="Oct 2, 2023 07:00"), "Moment")
        self.time.hide()
        self.kind.activated.connect(self._chosen)
        self.time.editingFinished.connect(self.changed)
        self.setLayout(row(self.kind, self.time))

    def _chosen(self) -> None:
        self.time.setVisible(self.kind.currentText() == _AS_OF)
        self.time.setText(self.time.text() or time_text(self._session.selection.hour, CENTRAL))
        self.changed.emit()

    def moments(self, hours: range, market: str, settlement: Settlement) -> list[int]:
        """One for each hour of a day. Raises `ValueError` for a time that cannot be read."""
        kind, facts = self.kind.currentText(), settlement.facts
        deadlines = facts.book.deadlines
        if kind == _AS_OF:
            return [parse_cell(OFFERS["submitted_at"], self.time.text(), CENTRAL)] * len(hours)
        if kind != _AS_COMMITTED:
            return (
                deadlines.real_time(np.array(hours)).tolist()
                if kind == _AS_DISPATCHED
                else [LATEST] * len(hours)
            )
        if market == "DA":
            return deadlines.day_ahead(CENTRAL.day_of(np.array(hours))).tolist()
        # Last to first, so that each hour ends up with the commitment of its first interval.
        ruc = np.flatnonzero(facts.intervals.is_ruc & (facts.intervals.day == CENTRAL.day_of(hours[0])))[::-1]
        starts = facts.intervals.start[ruc] // HOUR * HOUR
        issued = dict(
            zip(
                starts.tolist(),
                facts.commitments.issued[facts.intervals.commitment[ruc]].tolist(),
                strict=True,
            )
        )
        return deadlines.as_committed(
            np.array([issued.get(hour, hour) for hour in hours]), np.array(hours)
        ).tolist()
