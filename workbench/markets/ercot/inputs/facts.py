"""A batch's inputs, read once and shared by every rule set and reading that is tried on them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.core.arrays import Ints, take
from workbench.core.cases.case import Case
from workbench.core.cases.market import Scope
from workbench.core.cases.series import Key
from workbench.core.formulas.frames import Frame, Input, Named
from workbench.core.lazy import lazy
from workbench.core.offers.rolling import Rolling
from workbench.core.tables.schema import columns_of
from workbench.markets.ercot.inputs.cop import Plan
from workbench.markets.ercot.inputs.offers import OfferRows, Offers
from workbench.markets.ercot.inputs.registry import Registry
from workbench.markets.ercot.inputs.rows import Rows
from workbench.markets.ercot.inputs.telemetry import Telemetry


class Facts:
    def __init__(self, case: Case, scope: Scope) -> None:
        self.case, self.scope = case, scope
        self.names = np.array(scope.resources, dtype=object)
        self._rows: dict[str, Rows] = {}

    def rows(self, table: str) -> Rows:
        if table not in self._rows:
            self._rows[table] = Rows(self.case, table, self.scope.resources)
        return self._rows[table]

    def in_scope(self, frame: Frame) -> Ints:
        """The rows on the days asked for. Eligibility looks beyond them; amounts do not."""
        return np.flatnonzero(self.scope.holds(frame.day))

    def intervals(self, table: str, step: int) -> tuple[Frame, Ints]:
        """Each interval in scope that a table's rows touch, and the row."""
        frame, row = self.rows(table).frame.cut(step)
        kept = self.in_scope(frame)
        return frame.only(kept), row[kept]

    @lazy
    def registry(self) -> Registry:
        return Registry(self.case, self.scope.resources)

    @lazy
    def offers(self) -> Offers:
        return Offers(self.rows("offers"), self.registry)

    @lazy
    def disclosed(self) -> OfferRows:
        return OfferRows(self.rows("disclosure"))

    @lazy
    def plan(self) -> Plan:
        return Plan(self.rows("cop"), self.registry)

    @lazy
    def telemetry(self) -> Telemetry:
        return Telemetry(self.rows("telemetry"), self.registry)

    def series(
        self, table: str, keys: Sequence[Key], code: Ints, frame: Frame, name: str, **details: Any
    ) -> Input:
        """The one value column of a dense series, as a figure that cites its rows."""
        series = self.case.series(table)
        found, column = series.at(keys, code, frame.start), series.table.value_names[0]
        unit = series.table[column].unit
        return frame.input(
            name, found[column], unit, table=table, column=column, origins=found.origins, **details
        )

    def of_plant(self, table: str, frame: Frame, name: str, **details: Any) -> Input:
        return self.series(table, [(plant,) for plant in self.names], frame.resource, frame, name, **details)

    def metered(self, frame: Frame) -> Named:
        return self.of_plant("meter", frame, "RTMG", about="metered generation")

    @lazy
    def fuel_prices(self) -> dict[str, NDArray[Any]]:
        return columns_of(self.case.rows("fuel_prices"))

    @lazy
    def _fuel_days(self) -> Rolling:
        days = self.fuel_prices["operating_day"]
        return Rolling(np.zeros_like(days), days)

    def fuel_price(self, frame: Frame, fuel: str) -> Named:
        """`fuel` is FIP, the fuel index price, or FOP, the fuel oil price."""
        rows, column = self.fuel_prices, {"FIP": "fuel_index_price", "FOP": "fuel_oil_price"}[fuel]
        row = self._fuel_days.find_starting(np.zeros_like(frame.day), frame.day)
        origins = np.append(rows["origin"], 0)[row]
        price, about = take(rows[column], row), column.replace("_", " ")
        return frame.input(
            fuel,
            price,
            "$/MMBtu",
            about=about,
            table="fuel_prices",
            column=column,
            origins=origins,
            records=row,
        )
