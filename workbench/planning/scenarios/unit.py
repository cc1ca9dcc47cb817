"""What a plan takes from a case: one resource with its own market and mitigated offers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.cases.case import Case
from workbench.core.clock import CENTRAL, date_label
from workbench.core.money import number
from workbench.core.problems import InputError
from workbench.core.settling.batches import scope_of
from workbench.core.tables.schema import Table, columns_of
from workbench.markets.spp import MARKET
from workbench.markets.spp.tables import OFFERS, RESOURCES
from workbench.planning.scenarios.catalog import Scenario
from workbench.planning.scenarios.timeline import start_of

Row = dict[str, Any]  # a table's row without its blanks, so that it is also plain JSON

_LARGEST_PRICE = 1_000_000_000
_OF_A_MARKET_OFFER = {"submitted_at", "min_run_h", "commit_status"}
_TO_ADD = {
    "market": "a minimum run time, economic limits, no-load, the three start-up prices and a curve",
    "mitigated": "no-load, the three start-up prices and a curve",
}


@dataclass(frozen=True)
class Unit:
    listing: Row  # its row of the resources table
    market: Row
    mitigated: Row
    day_ahead: Row  # the market offer on which a RUC scenario sets the status Not Participating
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return str(self.listing["resource"])

    @property
    def output(self) -> float:
        """The MW at which a plan runs it: its minimum, or half its maximum if it has none."""
        return float(self.market["eco_min"] if self.market["eco_min"] > 0 else self.market["eco_max"] / 2)


def row_of(table: Table, rows: pd.DataFrame, place: int) -> Row:
    columns = columns_of(rows)
    values = ((column, columns[column.name].item(place)) for column in table.columns)
    return {column.name: value for column, value in values if value == value and value != column.blank}


def listing_of(case: Case, resource: str) -> Row:
    """The resource's row, or a refusal if the case is not SPP's or does not list it."""
    if case.market is not MARKET:
        raise InputError(
            f"found a case of {case.market.title}; member tests and their study need an SPP case"
        )
    scope_of(case, [resource])
    return row_of(RESOURCES, case.rows("resources", [resource]), 0)


def check_price(price: float | None) -> None:
    """One that a plan or a study is to assume."""
    if price is not None and not abs(price) <= _LARGEST_PRICE:
        raise InputError(
            f"found the price {price:g}; expected a number of dollars per MWh, at most {_LARGEST_PRICE:,} in size"
        )


def unit_of(case: Case, scenario: Scenario, resource: str, day: int) -> Unit:
    """The offers in force when the scenario begins. Failing those, the nearest that the resource has."""
    listing, offers = listing_of(case, resource), case.rows("offers", [resource])
    moment = start_of(scenario, day)
    wanted = scenario.offer_market
    if lacking := [kind for kind in _TO_ADD if not (offers["kind"] == kind).any()]:
        raise InputError(
            "; ".join(
                f"{resource} has no {kind} offer, which {scenario.title} needs. Add one for the {wanted} market, "
                f"with {_TO_ADD[kind]}"
                for kind in lacking
            )
        )
    own = {kind: _nearest(offers, wanted, kind, moment) for kind in _TO_ADD}
    notes = []
    for kind, row in own.items():
        if row["market"] != wanted:
            notes.append(f"{resource} has no {wanted} {kind} offer, so its {row['market']} one stands in.")
        elif row["start"] > moment:
            notes.append(
                f"{resource} has no {wanted} {kind} offer as early as {date_label(day)}, so its first, "
                f"of {date_label(CENTRAL.day_of(row['start']))}, stands in."
            )
    if (most := own["market"]["eco_max"]) <= 0:
        raise InputError(
            f"{resource} has an economic maximum of {number(most)} MW on {date_label(day)}, so it cannot run. "
            "Give its market offer a maximum above 0 MW, or choose another day"
        )
    return Unit(
        listing, own["market"], own["mitigated"], _nearest(offers, "DA", "market", moment), tuple(notes)
    )


def mitigated_stand_in(case: Case, scenario: Scenario, resource: str, day: int) -> pd.DataFrame | None:
    """For a resource that has only market offers: each market's, as a mitigated offer from Day 1."""
    offers = case.rows("offers", [resource])
    if set(offers["kind"]) != {"market"}:
        return None
    own = (
        _nearest(offers, market, "market", start_of(scenario, day)) for market in offers["market"].unique()
    )
    changes = {"kind": "mitigated", "start": CENTRAL.day_start(day)}
    return OFFERS.from_records(
        [{name: row[name] for name in row.keys() - _OF_A_MARKET_OFFER} | changes for row in own]
    )


def _nearest(offers: pd.DataFrame, market: str, kind: str, moment: int) -> Row:
    of_kind, start = offers["kind"].to_numpy() == kind, offers["start"].to_numpy()
    of_both = of_kind & (offers["market"].to_numpy() == market)
    rows = np.flatnonzero(of_both if of_both.any() else of_kind)
    rows = rows[np.lexsort((offers["submitted_at"].to_numpy()[rows], start[rows]))]
    place = np.searchsorted(start[rows], max(moment, start[rows[0]]), side="right") - 1
    return row_of(OFFERS, offers, int(rows[place]))
