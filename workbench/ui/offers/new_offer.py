"""Forms that take a whole first offer: for a new resource, and where an offer is missing."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise, product

from PySide6.QtWidgets import QFormLayout, QLayout, QLineEdit, QWidget

from workbench.core.clock import CENTRAL, day_label
from workbench.core.lazy import lazy
from workbench.core.tables.schema import Table
from workbench.formats.values.cells import cell_text, time_text
from workbench.markets.spp.tables import OFFERS, RESOURCES
from workbench.store.editing import Edit
from workbench.ui import theme
from workbench.ui.offers.form import KINDS
from workbench.ui.offers.offer_edits import LATEST, OfferStream, nearest_offer
from workbench.ui.session import Session
from workbench.ui.widgets.controls import named
from workbench.ui.widgets.dialogs import FormDialog
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.row_dialog import parsed
from workbench.ui.widgets.sheet import Record, labels_of, row_faults
from workbench.ui.widgets.text import label, tip

# Each field's words, and its hint.
_UNIT = {
    "resource": ("Name", ""),
    "location": ("Price location", "the same as the name"),
    "asset_owner": ("Asset owner", "optional"),
    "hot_to_intermediate_h": ("Hot for (h off line)", ""),
    "hot_to_cold_h": ("Cold after (h off line)", ""),
    "offline_since": ("Off line since", "such as 10/2/2023 07:00"),
}
_LIMITS = {
    "eco_min": ("Economic minimum (MW)", ""),
    "eco_max": ("Economic maximum (MW)", ""),
    "min_run_h": ("Minimum run time (h)", ""),
    "min_down_h": ("Minimum down time (h)", "optional"),
}
_COSTS = {
    "startup_hot": ("Hot start ($)", ""),
    "startup_intermediate": ("Intermediate start ($)", "as a hot start"),
    "startup_cold": ("Cold start ($)", "as an intermediate start"),
    "no_load": ("No-load ($/h)", ""),
    "price1": ("Energy ($/MWh)", ""),
    "mitigated": ("Mitigated energy ($/MWh)", "the same"),
}
_OTHERWISE = {
    "location": "resource",
    "startup_intermediate": "startup_hot",
    "startup_cold": "startup_intermediate",
    "mitigated": "price1",
}
_DAYS_OFF_LINE = 30


class _FirstOffer(FormDialog):
    """A flat offer, which stands as the market offer and, at its own energy price, as the mitigated offer."""

    def _lay_out(self, *groups: QLayout) -> None:
        self.body.insertLayout(1, sides := row(*groups))
        sides.setSpacing(3 * theme.MARGIN)
        self.setMinimumWidth(self.body.sizeHint().width())
        order = [*self.entries.values(), *self.buttons.buttons()]
        for before, after in pairwise(order):
            self.setTabOrder(before, after)
        order[0].setFocus()

    @lazy
    def entries(self) -> dict[str, QLineEdit]:
        return {}

    def _group(self, title: str, fields: Mapping[str, tuple[str, str]], table: Table = OFFERS) -> QFormLayout:
        form = QFormLayout()
        form.addRow(label(title, theme.HEADING, bold=True))
        for name, (words, hint) in fields.items():
            self.entries[name] = field = named(QLineEdit(placeholderText=hint), words)
            field.setMinimumWidth(self.fontMetrics().averageCharWidth() * 26)
            field.setToolTip(tip(table[name].help if name in table else ""))
            form.addRow(label(words), field)
        return form

    def _typed(self) -> dict[str, str]:
        typed = {name: field.text().strip() for name, field in self.entries.items()}
        if blank := [
            field for name, field in self.entries.items() if not (typed[name] or field.placeholderText())
        ]:
            raise ValueError(f"Still needed: {', '.join(field.accessibleName() for field in blank)}.")
        for name, like in _OTHERWISE.items():
            if name in typed:
                typed[name] = typed[name] or typed[like]
        return typed

    def _offers(self, resource: str, start: int, streams: Iterable[tuple[str, str]]) -> Edit:
        typed, base = self._typed(), {"resource": resource, "start": start, "curve": "block"}
        terms = {name: typed[name] for name in (*_LIMITS, *_COSTS) if name in OFFERS} | {
            "mw1": typed["eco_max"]
        }
        prices = {"market": typed["price1"], "mitigated": typed["mitigated"]}
        offers = [
            parsed(OFFERS, terms | {"price1": prices[kind]}, CENTRAL, base | {"market": market, "kind": kind})
            for market, kind in streams
        ]
        _refuse_faults(OFFERS, offers)
        return Edit("offers", OFFERS.from_records(offers))


class NewResourceDialog(_FirstOffer):
    def __init__(self, session: Session, parent: QWidget) -> None:
        self._session, self._day = session, session.days[0]
        about = (
            f"The offer applies day-ahead and in real time from {day_label(self._day, year=True)}. "
            "You can change it, and add points to its curve, under Offers."
        )
        super().__init__(parent, "New resource", [], self._add, about, "Add")
        self._lay_out(
            column(self._group("Resource", _UNIT, RESOURCES), None),
            column(self._group("Limits and run times", _LIMITS), self._group("First offer", _COSTS)),
        )
        off_line = time_text(CENTRAL.day_start(self._day - _DAYS_OFF_LINE), CENTRAL)
        for name, text in {
            "hot_to_intermediate_h": "8",
            "hot_to_cold_h": "48",
            "offline_since": off_line,
        }.items():
            self.entries[name].setText(text)

    def _add(self) -> None:
        typed = self._typed()
        if typed["resource"] in self._session.resources:
            raise ValueError(f"This case already has a resource named {typed['resource']}.")
        unit = parsed(RESOURCES, {name: typed[name] for name in _UNIT}, CENTRAL)
        _refuse_faults(RESOURCES, [unit])
        offers = self._offers(unit["resource"], CENTRAL.day_start(self._day), product(("DA", "RT"), KINDS))
        self._session.edit(
            f"Add {unit['resource']}", Edit("resources", RESOURCES.from_records([unit])), offers
        )
        self._session.select(unit["resource"])


class RealTimeOfferDialog(_FirstOffer):
    """It begins from the resource's nearest offer, if there is one. A mitigated offer that exists is left alone."""

    def __init__(self, session: Session, parent: QWidget, resource: str, instant: int) -> None:
        day, rows = CENTRAL.day_of(instant), session.case.rows("offers", [resource])
        start = CENTRAL.day_start(day)
        has_mitigated = OfferStream(rows, resource, "RT", "mitigated").at([start], [LATEST])[0] is not None
        streams = [("RT", kind) for kind in KINDS[: 2 - has_mitigated]]
        about = f"A real-time offer at one price for {resource}, from {day_label(day, year=True)}."
        super().__init__(
            parent,
            "Add a real-time offer",
            [],
            lambda: session.edit(f"Add an RT offer for {resource}", self._offers(resource, start, streams)),
            about,
            "Add",
        )
        self._lay_out(
            column(self._group("Limits and run times", _LIMITS), None), self._group("Offer", _COSTS)
        )
        self.entries["mitigated"].setEnabled(not has_mitigated)
        near = nearest_offer(
            [OfferStream(rows, resource, market, "market") for market in ("DA", "RT")], start
        )
        for name in self.entries.keys() & (near or {}).keys():
            self.entries[name].setText(cell_text(OFFERS[name], (near or {})[name], CENTRAL))


def _refuse_faults(table: Table, records: Sequence[Record]) -> None:
    if faults := next(filter(None, row_faults(table, records, CENTRAL)), None):
        raise ValueError("\n".join(f"{labels_of(table, [name])}: {text}" for name, text in faults.items()))
