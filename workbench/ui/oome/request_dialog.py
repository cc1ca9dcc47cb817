"""The forms that enter, change and end a request."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from workbench.core.clock import CENTRAL, HOUR, NO_TIME
from workbench.core.money import is_missing
from workbench.formats.values.cells import cell_text, time_text
from workbench.markets.spp.oome.requests import shares_of
from workbench.markets.spp.oome.tables import OOME
from workbench.store.editing import Edit
from workbench.ui.offers.new_offer import RealTimeOfferDialog
from workbench.ui.offers.offer_edits import LATEST, OfferStream
from workbench.ui.oome import request_edits
from workbench.ui.oome.focus import Focus, RequestKey
from workbench.ui.session import Session
from workbench.ui.widgets.controls import button, named
from workbench.ui.widgets.dialogs import FormDialog
from workbench.ui.widgets.layout import holding
from workbench.ui.widgets.row_dialog import field_for, field_text, parsed
from workbench.ui.widgets.text import label

_TITLES = {"type": "Type", "start": "Start", "end": "End", "issuer": "Issuer", "issuer_type": "Issuer type"}


class RequestDialog(FormDialog):
    """With a `focus` it changes that request. A joint unit gets a MW field for each of its shares."""

    def __init__(
        self, session: Session, parent: QWidget, focus: Focus | None, stored: Callable[[RequestKey], object]
    ) -> None:
        self._session, self._focus, self._stored = session, focus, stored
        given = {"start": time_text(session.selection.hour, CENTRAL)}
        if focus:
            given = {name: cell_text(OOME[name], getattr(focus.request, name), CENTRAL) for name in _TITLES}
            given |= {
                at: time_text(getattr(focus.request, at), CENTRAL) for at in ("start", "end") if given[at]
            }
        self._common = {name: field_for(OOME[name], given.get(name, "")) for name in _TITLES}
        if isinstance(end := self._common["end"], QLineEdit):
            end.setPlaceholderText("blank: until further notice")
        self.resource, self._form = QComboBox(), QFormLayout()
        self.resource.addItems([focus.key.resource] if focus else session.resources)
        self.resource.setCurrentText(session.selection.resource)
        self.mw: dict[str, QLineEdit] = {}
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setSizeConstraint(QFormLayout.SizeConstraint.SetMinimumSize)
        fields: list[tuple[str, QWidget]] = [(_TITLES[name], field) for name, field in self._common.items()]
        fields = [("Resource", self.resource), *fields, ("MW", holding(self._form))]
        about = "A cap holds output at or below its MW, a floor at or above it, and a fixed request exactly at it."
        about += " A de-commitment needs no MW."
        title, verb = ("Change the OOME request", "Change") if focus else ("New OOME request", "Add")
        super().__init__(parent, title, fields, self._store, about, verb)
        self.add_offer = button("Add a real-time offer…", self._add_offer, icon="plus")
        self.buttons.addButton(self.add_offer, self.buttons.ButtonRole.ResetRole)
        self.add_offer.hide()
        self._unoffered = "", 0  # a resource, and a time at which it has no offer
        self.resource.currentTextChanged.connect(self._list_shares)
        self._list_shares()

    def _list_shares(self) -> None:
        names = shares_of(self._session.case.rows("resources"), self.resource.currentText())
        typed = {name: field.text() for name, field in self.mw.items()}
        if self._focus:
            rows = self._focus.of_shares("oome").itertuples()
            typed = {row.resource: cell_text(OOME["mw"], row.mw, CENTRAL) for row in rows}
        while self._form.rowCount():
            self._form.removeRow(0)
        self.mw = {name: named(QLineEdit(typed.get(name, "")), f"MW of {name}") for name in names}
        before: QWidget = self._common["issuer_type"]
        for name, field in self.mw.items():
            if len(names) > 1:
                field.setPlaceholderText("blank: not affected")
                self._form.addRow(label(name), field)
            else:
                self._form.addRow(field)
            field.setMinimumHeight(before.sizeHint().height())
            QWidget.setTabOrder(before, field)
            before = field
        if len(names) > 1:
            self._form.addRow(label("Jointly owned: each affected share gets its own request.", muted=True))
        self.adjustSize()

    def _require_offers(self, resources: list[str], start: int) -> None:
        for name in resources if start != NO_TIME else ():
            stream = OfferStream(self._session.case.rows("offers", [name]), name, "RT", "market")
            if stream.at([start // HOUR * HOUR], [LATEST])[0] is None:
                self._unoffered = name, start
                self.add_offer.show()
                raise ValueError(
                    f"{name} has no RT market offer for {CENTRAL.label(start)}, and a request needs one."
                )

    def _add_offer(self) -> None:
        form = RealTimeOfferDialog(self._session, self, *self._unoffered)
        form.accepted.connect(self.add_offer.hide)
        form.accepted.connect(self.accept)
        form.open()

    def _store(self) -> None:
        common, chosen = (
            parsed(OOME, {n: field_text(field) for n, field in self._common.items()}, CENTRAL),
            self.resource.currentText(),
        )
        filled = [name for name, field in self.mw.items() if field.text().strip()]
        filled = filled or (list(self.mw) if common["type"] == "decommit" else [chosen])
        mw = {
            name: parsed(OOME, {"mw": self.mw[name].text()}, CENTRAL, whose=f" of {name}")["mw"]
            for name in filled
        }
        if common["type"] != "decommit" and any(map(is_missing, mw.values())):
            raise ValueError("MW: found a blank; expected a number")
        self._require_offers(list(mw), common["start"])
        rows, shares = request_edits.rows_for(common, mw), f" for {len(mw)} shares" * (len(mw) > 1)
        edits = request_edits.replacing(self._focus, rows) if self._focus else [Edit(OOME.name, rows)]
        try:
            self._session.edit(
                f"{'Change' if self._focus else 'Add'} an OOME {common['type']}{shares}", *edits
            )
        except ValueError as refusal:  # each share's row fails alike, and once is enough to say so
            raise ValueError("\n".join(dict.fromkeys(str(refusal).splitlines()))) from refusal
        self._stored(RequestKey(chosen if chosen in mw else filled[0], common["start"], common["type"]))


def ask_end(parent: QWidget, focus: Focus) -> None:
    """Suggests the end of the selected hour."""
    session, request = focus.session, focus.request
    suggested = max(session.selection.hour, request.start // HOUR * HOUR) + HOUR
    field = QLineEdit(time_text(min(suggested, focus.end), CENTRAL))
    field.selectAll()

    def store() -> None:
        if (end := parsed(OOME, {"end": field.text()}, CENTRAL)["end"]) == NO_TIME:
            raise ValueError("End: found a blank; expected the time at which it ends")
        rows = focus.of_shares("oome").assign(end=end)
        session.edit(f"End the OOME {request.type}", *request_edits.replacing(focus, rows))

    shares = " It ends for every share that has it." * (len(focus.of_shares("oome")) > 1)
    FormDialog(
        parent, "End the OOME request", [("End", field)], store, f"{focus.title}.{shares}", "End"
    ).open()
