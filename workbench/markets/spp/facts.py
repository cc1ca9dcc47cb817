"""What is looked up for a batch of resources: its runs, its intervals, and the offers that apply to them."""

import copy
from typing import Any, Self

import numpy as np
import pandas as pd

from workbench.core.arrays import Bools, Floats, Ints
from workbench.core.cases.case import Case
from workbench.core.cases.market import Scope, Settings
from workbench.core.cases.overlaps import holding
from workbench.core.clock import seconds
from workbench.core.formulas.frames import Frame
from workbench.core.formulas.inputs import Lookup
from workbench.core.lazy import lazy
from workbench.markets.spp.contents import holds
from workbench.markets.spp.deadlines import Deadlines
from workbench.markets.spp.offers import Applied, OfferBook, apply_offers
from workbench.markets.spp.oome.instructions import Requests, Stretches, find_stretches
from workbench.markets.spp.runs import DA, RUC, Commitments, find_runs, withdraw


class Facts:
    def __init__(self, case: Case, scope: Scope, settings: Settings) -> None:
        self.case, self.scope, self.is_weis = case, scope, settings["spp_market"] == "weis"
        self.names = pd.Index(scope.resources, dtype=object)
        resources = case.rows("resources", scope.resources)
        self.resources = resources.iloc[pd.Index(resources["resource"]).get_indexer(self.names)]
        standing, self.cancellations = (
            case.rows("commitments", scope.resources),
            self.rows("cancelled_starts"),
        )
        if self.cancellations is not None:
            standing, self.cancellations = withdraw(standing, self.cancellations)
        self.commitments = Commitments.of(standing, self.names)
        self.runs, self.intervals = find_runs(self.commitments, scope)
        self.book = OfferBook.of(case, self.names, Deadlines.of(settings))
        self.market_offer, self.mitigated_offer = apply_offers(self.book, self.commitments, self.intervals)

    def with_offers(self, book: OfferBook, market: Applied, mitigated: Applied) -> Self:
        other = copy.copy(self)
        for name in ("own_min_run", "initial_min_run", "stretches"):
            vars(other).pop(name, None)
        other.book, other.market_offer, other.mitigated_offer = book, market, mitigated
        return other

    def has(self, table: str) -> bool:
        return holds(self.case, table)

    def rows(self, table: str) -> pd.DataFrame | None:
        """None where these resources have none."""
        rows = self.case.rows(table, self.scope.resources) if self.has(table) else None
        return rows if rows is not None and len(rows) else None

    def lookup(self, table: str, frame: Frame, **how: Any) -> Lookup:
        """A table of prices is read at each resource's location or reserve zone."""
        first = self.case.market.table(table).names[0]
        if place := {"location": "location", "zone": "reserve_zone"}.get(first):
            how["places"] = self.resources[place].tolist()
        return Lookup(self.case, table, self.names, frame, **how)

    def span_holding(self, rows: pd.DataFrame, frame: Frame) -> Ints:
        """Of some rows with a resource, start and end, one that holds each of the frame's starts; -1 if none."""
        spans = self.names.get_indexer(rows["resource"]), rows["start"].to_numpy(), rows["end"].to_numpy()
        return holding(*spans, frame.resource, frame.start)

    def intervals_holding(self, rows: pd.DataFrame) -> tuple[Frame, Ints]:
        """Some rows' starts, and the DA or RUC interval of each one's market that holds it; -1 if none."""
        start, wanted = rows["start"].to_numpy(), np.where(rows["market"].to_numpy() == "RT", RUC, DA)
        moments = Frame(self.names.get_indexer(rows["resource"]), start, start)
        row = self.intervals.frame.holding(moments.resource, start)
        return moments, np.where(np.append(self.intervals.market, -1)[row] == wanted, row, -1)

    def is_committed(self, frame: Frame, hourly: bool = False) -> Bools:
        """By any commitment, or only by a DA or SELF one."""
        held = self.commitments
        own = (held.market != RUC) | (not hourly)
        return holding(held.resource[own], held.start[own], held.end[own], frame.resource, frame.start) >= 0

    @lazy
    def in_scope(self) -> Bools:
        return self.scope.holds(self.intervals.day)

    @lazy
    def own_min_run(self) -> Floats:
        """By interval, in seconds: the minimum run time of its own offer as committed."""
        return seconds(self.book.value("min_run_h", self.market_offer.committed))

    @lazy
    def initial_min_run(self) -> Floats:
        """By run, in seconds."""
        return self.own_min_run[self.runs.initial_interval]

    @lazy
    def stretches(self) -> Stretches | None:
        """Of the out-of-merit instructions."""
        if (rows := self.rows("oome")) is None:
            return None
        return find_stretches(Requests.of(self.case, rows, self.names), self.book, self.names)
