"""From requests to stretches of time, each with the instructions in force and one offer."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.core.arrays import Bools, Floats, Ints, changes, places_in, rows_between, take, timeline_key
from workbench.core.cases.case import Case
from workbench.core.clock import CENTRAL, FIVE_MINUTES, NO_TIME
from workbench.core.lazy import lazy
from workbench.core.tables.schema import columns_of
from workbench.markets.spp.contents import last_operating_day
from workbench.markets.spp.offers import OfferBook
from workbench.markets.spp.oome.tables import TYPES

CAP, FLOOR, FIXED, DECOMMIT = range(len(TYPES))


@dataclass(frozen=True)
class Requests:
    """By resource, type and start."""

    given: pd.DataFrame
    order: Ints  # among those
    resource: Ints  # place in the scope's resources
    type: Ints
    start: Ints
    end: Ints  # for one with no end, where it is taken to stop
    mw: Floats

    @classmethod
    def of(cls, case: Case, rows: pd.DataFrame, resources: pd.Index) -> "Requests":
        columns = columns_of(rows)
        resource, type = places_in(resources, columns["resource"]), places_in(TYPES, columns["type"])
        order = np.lexsort((type, columns["start"], np.minimum(type, FIXED), resource))
        resource, type, start, end = (
            resource[order],
            type[order],
            columns["start"][order],
            columns["end"][order],
        )
        # A de-commitment acts as fixed at 0 MW.
        mw, type = np.where(type == DECOMMIT, 0.0, columns["mw"][order]), np.minimum(type, FIXED)
        followed = ~np.roll(changes(resource, type), -1)
        end = np.where((end == NO_TIME) & followed, np.roll(start, -1), end)
        if (end == NO_TIME).any():
            end = np.where(end == NO_TIME, CENTRAL.day_end(last_operating_day(case)), end)
        return cls(rows, order, resource, type, start, end, mw)

    @lazy
    def rows(self) -> pd.DataFrame:
        return self.given.iloc[self.order].reset_index(drop=True)


@dataclass(frozen=True)
class Stretches:
    """By resource and time. Within one, the active instructions and the offer as dispatched stay the same."""

    requests: Requests
    resource: Ints
    start: Ints
    end: Ints
    offer: Ints
    latest: Ints  # types × stretches: the active request with the latest start; -1 if there is none
    active: Ints  # how many requests are active, overridden ones included

    @property
    def is_fixed(self) -> Bools:
        return np.asarray(self.latest[FIXED] >= 0)

    def in_force(self, type: int) -> Ints:
        """A fixed instruction overrides the other two types."""
        return np.where(self.is_fixed & (type != FIXED), -1, self.latest[type])

    def mw(self, type: int) -> Floats:
        return take(self.requests.mw, self.in_force(type))


def next_mark(time: Ints) -> Ints:
    """The first five-minute mark at or after a time."""
    return -(-time // FIVE_MINUTES) * FIVE_MINUTES


def _offer_changes(book: OfferBook, resources: pd.Index) -> Ints:
    rows = book.keys
    dispatched = (rows["market"].to_numpy() == "RT") & (rows["kind"].to_numpy() == "market")
    known = book.deadlines.first_counted(
        True, *(rows[name].to_numpy()[dispatched] for name in ("start", "submitted_at"))
    )
    return timeline_key(resources.get_indexer(rows["resource"])[dispatched], known)


def find_stretches(requests: Requests, book: OfferBook, resources: pd.Index) -> Stretches:
    opens, closes = (timeline_key(requests.resource, time) for time in (requests.start, requests.end))
    edges = np.concatenate([opens, closes])
    cuts = np.unique(np.concatenate([edges, _offer_changes(book, resources)]))
    request, covered = rows_between(np.searchsorted(cuts, opens), np.searchsorted(cuts, closes))
    latest = np.full((FIXED + 1, len(cuts)), -1)
    np.maximum.at(latest, (requests.type[request], covered), request)
    active = np.bincount(covered, minlength=len(cuts))

    held = np.flatnonzero(active)
    resource = requests.resource[latest[:, held].max(axis=0)]
    start, end = cuts[held] - timeline_key(resource, 0), cuts[held + 1] - timeline_key(resource, 0)
    offer = book.as_dispatched(resource, start)
    # An offer that never came into force cut a stretch for nothing, so its two sides are rejoined.
    begins = np.isin(cuts[held], edges) | changes(offer)
    return Stretches(
        requests,
        resource[begins],
        start[begins],
        end[np.roll(begins, -1)],
        offer[begins],
        latest[:, held[begins]],
        active[held[begins]],
    )
