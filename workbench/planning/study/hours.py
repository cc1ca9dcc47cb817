"""Some hours of one Operating Day as the study sees them: each hour's price, offer and operating parameters."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from workbench.core.arrays import Floats, Ints, changes, stretches
from workbench.core.cases.case import Case
from workbench.core.clock import CENTRAL, FIVE_MINUTES, HOUR, day_label, seconds
from workbench.core.offers.curves import POINTS
from workbench.core.problems import InputError
from workbench.markets.spp.offers import OfferBook
from workbench.markets.spp.tables import WARMTHS
from workbench.planning.scenarios.deadlines import DEADLINE_WORDS, offer_deadline
from workbench.planning.scenarios.unit import Row

RUC_PASS_HOURS = 2  # how far each RUC pass looks ahead


@dataclass(frozen=True)
class Hours:
    """Durations are in seconds. A limit that the offer leaves blank does not bind."""

    day: int
    start: Ints
    price: Floats
    status: NDArray[np.object_]
    min_run: Floats
    min_down: Floats
    startup: Floats  # warmths × hours
    hot_within: float
    cold_after: float
    max_daily_starts: float
    max_weekly_starts: float
    eco_min: Floats
    cost_at_min: Floats  # no-load, and energy up to the minimum
    pieces: Floats  # the curve between the limits: (width, price at its left, at its right) × hours × pieces
    lowest_price: float  # of the day's curves
    highest_price: float
    first_price: Floats  # the first point of each hour's curve

    def __len__(self) -> int:
        return len(self.start)

    def part(self, first: int, stop: int) -> "Hours":
        by_hour = ("start", "price", "status", "min_run", "min_down", "eco_min", "cost_at_min", "first_price")
        return replace(
            self,
            **{name: getattr(self, name)[first:stop] for name in by_hour},
            startup=self.startup[:, first:stop],
            pieces=self.pieces[:, first:stop],
        )

    def dispatch(self, adder: float = 0.0) -> tuple[Floats, Floats]:
        """The best MW of each hour if the unit is on, and its revenue less its offered running cost.

        With no ramp limit an hour's output depends on no other hour, so it is found exactly, also on a sloped
        curve, and the integer program is left with the commitment. `adder` raises every price of the curve.
        """
        price = self.price - adder
        width, left, right = self.pieces
        gap, rise = price[:, None] - left, right - left
        share = np.clip(np.divide(gap, rise, out=(gap > 1e-9).astype(float), where=rise > 0), 0, 1)
        above = width * share
        gain = (above * (gap - rise * share / 2)).sum(axis=1)
        return self.eco_min + above.sum(axis=1), price * self.eco_min - self.cost_at_min + gain

    def start_cost(self, hour: Ints, off_for: Floats) -> Floats:
        warmth = np.where(off_for < self.hot_within, 0, np.where(off_for >= self.cold_after, 2, 1))
        return self.startup[warmth, hour]


def pass_starts(hours: Ints, market: str) -> Ints:
    """For each hour of a day, where the pass that decides it begins. RUC's begin on the wall clock's even hours."""
    wall_hour = (hours + CENTRAL.offset(hours)) // HOUR
    begins = (wall_hour % RUC_PASS_HOURS == 0) & (market == "RUC")
    return np.maximum.accumulate(np.where(begins, hours, hours[0]))


def hourly_prices(case: Case, location: str, market: str, start: Ints) -> Floats:
    """A real-time hour's is the mean of its twelve, and is missing if any is."""
    instants = start[:, None] + np.arange(0, HOUR, FIVE_MINUTES if market == "RT" else HOUR)
    lmp = case.series("prices").of((location, market), instants.ravel())["lmp"]
    return np.asarray(lmp.reshape(instants.shape).mean(axis=1).round(9))


def hours_of(
    case: Case, listing: Row, book: OfferBook, day: int, price: float | None, market: str = "DA"
) -> Hours:
    """The day's offers as each pass of the `market`, DA or RUC, sees them. `price` stands in for the case's."""
    resource, location, is_ruc = listing["resource"], listing["location"], market == "RUC"
    offered, name = ("RT", "real-time") if is_ruc else ("DA", "day-ahead")
    start = np.arange(CENTRAL.day_start(day), CENTRAL.day_end(day), HOUR)
    as_of = offer_deadline(offered, pass_starts(start, market))
    offer = book.find(np.zeros_like(start), is_ruc, False, start, as_of)
    lmp = (
        hourly_prices(case, location, offered, start) if price is None else np.full(len(start), float(price))
    )
    for lacking, what, remedy in (
        (offer < 0, f"{name} market offer of {resource}", f"Add one, submitted by {DEADLINE_WORDS[offered]}"),
        (np.isnan(lmp), f"{name} price at {location}", "Import it, or give the study a price to assume"),
    ):
        if lacking.any():
            first, count = CENTRAL.hour_ending(start[lacking][0]), int(lacking.sum())
            more = f" and {count - 1} more hour{'s' * (count > 2)}" if count > 1 else ""
            raise InputError(
                f"the study found no {what} for {day_label(day, year=True)} HE {first}{more}. {remedy}"
            )

    def value(column: str) -> Floats:
        return book.value(column, offer)

    def fewest(column: str) -> float:
        return float(np.floor(np.nan_to_num(value(column), nan=np.inf, posinf=np.inf).min()))

    eco_min = np.maximum(value("eco_min"), 0.0)
    eco_max = eco_min if is_ruc else np.maximum(value("eco_max"), 0.0)  # RUC weighs cost up to minimum
    pieces = np.zeros((3, len(start), POINTS + 1))
    for hour, stop in stretches(changes(offer, eco_min, eco_max)):
        own = book.curves.pieces(int(offer[hour]), eco_min[hour], eco_max[hour])
        for n, (low, high, left, right) in enumerate(own):
            pieces[:, hour:stop, n] = [[high - low], [left], [right]]
    prices = book.curves.price[offer]
    return Hours(
        day=day,
        start=start,
        price=lmp,
        status=_statuses(case, resource, start, book.rows["commit_status"].to_numpy()[offer], is_ruc),
        min_run=seconds(value("min_run_h")),
        min_down=np.nan_to_num(seconds(value("min_down_h"))),
        startup=np.array([value(f"startup_{warmth}") for warmth in WARMTHS]),
        hot_within=float(seconds(listing["hot_to_intermediate_h"])),
        cold_after=float(seconds(listing["hot_to_cold_h"])),
        max_daily_starts=fewest("max_daily_starts"),
        max_weekly_starts=fewest("max_weekly_starts"),
        eco_min=eco_min,
        cost_at_min=value("no_load") + book.curves.area(offer, eco_min),
        pieces=pieces,
        lowest_price=float(np.nanmin(prices)),
        highest_price=float(np.nanmax(prices)),
        first_price=prices[:, 0],
    )


def _statuses(
    case: Case, resource: str, start: Ints, offered: NDArray[np.object_], is_ruc: bool
) -> NDArray[np.object_]:
    """A blank status is Self in an hour that the case self-commits, and otherwise Market.

    RUC has nothing to decide in an hour that is already committed, so there it is Self whatever the offer says.
    """
    rows = case.columns("commitments", [resource])
    counts = (rows["market"] == "SELF") | ((rows["market"] == "DA") & is_ruc)
    held = (counts & (rows["start"] <= start[:, None]) & (start[:, None] < rows["end"])).any(axis=1)
    blank = offered == ""
    return np.select([held & (blank | is_ruc), blank], ["self", "market"], offered).astype(object)
