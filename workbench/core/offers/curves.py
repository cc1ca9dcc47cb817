"""Offer curves: up to ten (MW, price) points, as blocks or joined by straight lines."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.core.arrays import Bools, Floats, Ints, changes, stops
from workbench.core.lazy import lazy
from workbench.core.money import is_round, number, usd_unrounded
from workbench.core.precise import is_precise, like, missing, written
from workbench.core.tables.schema import Column, Fault, Kind, columns_of

POINTS = 10
SHAPE = Column(
    "curve",
    Kind.CODE,
    "block: the MW between two points take the higher point's price; slope: a straight line joins them",
    choices=("block", "slope"),
    synonyms=("curve type",),
)


def point_columns(points: int = POINTS, optional: bool = False) -> tuple[Column, ...]:
    """`mw1, price1, mw2, price2, …`. The first point is required unless the whole curve is `optional`."""
    return tuple(
        Column(
            f"{name}{point}", Kind.NUMBER, f"{what} of point {point}", unit, optional=optional or point > 1
        )
        for point in range(1, points + 1)
        for name, what, unit in (("mw", "Output", "MW"), ("price", "Price", "$/MWh"))
    )


def points_of(rows: Any, points: int = POINTS) -> tuple[Floats, Floats]:
    """MW and prices, each as rows × points. `rows` gives a column for its name."""
    rows = columns_of(rows) if isinstance(rows, pd.DataFrame) else rows
    mw, price = (
        np.column_stack([np.asarray(rows[f"{name}{point}"]) for point in range(1, points + 1)])
        for name in ("mw", "price")
    )
    return mw, price


def half_point_faults(n: int, mw: Floats, price: Floats) -> Iterator[Fault]:
    """Point `n` needs both its MW and its price, or neither."""
    no_mw, no_price = np.isnan(mw), np.isnan(price)
    yield Fault(no_mw & ~no_price, f"mw{n}", lambda _: f"found a blank; expected the MW of price{n}")
    yield Fault(no_price & ~no_mw, f"price{n}", lambda _: f"found a blank; expected the price of mw{n}")


def shape_faults(rows: pd.DataFrame, points: int = POINTS) -> Iterator[Fault]:
    """Points must be whole and unbroken, with MW strictly rising and price never falling."""
    mw, price = points_of(rows, points)
    is_blank = np.isnan(mw)
    breaks = (
        (is_blank[:, :-1] & ~is_blank[:, 1:]) | (mw[:, 1:] <= mw[:, :-1]) | (price[:, 1:] < price[:, :-1])
    )
    if not breaks.any() and (is_blank == np.isnan(price)).all():
        return

    def point_faults(n: int) -> Iterator[Fault]:
        def found(row: object, name: str, back: int = 0) -> str:
            return number(getattr(row, f"{name}{n - back}"))

        yield from half_point_faults(n, mw[:, n - 1], price[:, n - 1])
        if n == 1:
            return
        yield Fault(
            np.isnan(mw[:, n - 2]) & np.isnan(price[:, n - 2]) & ~np.isnan(mw[:, n - 1]),
            f"mw{n}",
            lambda _: f"found point {n} after a blank point {n - 1}; expected no gap in the curve",
        )
        yield Fault(
            mw[:, n - 1] <= mw[:, n - 2],
            f"mw{n}",
            lambda row: (
                f"found {found(row, 'mw')}; expected more than mw{n - 1}, {found(row, 'mw', 1)}: "
                "MW must rise along the curve"
            ),
        )
        yield Fault(
            price[:, n - 1] < price[:, n - 2],
            f"price{n}",
            lambda row: (
                f"found {found(row, 'price')}; expected at least price{n - 1}, "
                f"{found(row, 'price', 1)}: prices must not fall along the curve"
            ),
        )

    for point in range(1, points + 1):
        yield from point_faults(point)


@dataclass(frozen=True)
class _Segments:
    """Each curve as points + 1 straight pieces: from 0 MW to the first point, between points, and beyond.

    A last row of NaN stands for every blank curve and for row -1, so that those give a missing cost.
    """

    place: Ints  # of each curve, among these
    ends: Floats  # points × curves; infinite past a curve's last point
    left: Floats  # the rest are curves × pieces
    price: Floats
    slope: Floats
    area: Floats  # up to `left`


@dataclass(frozen=True)
class Curves:
    """Many curves. The first price holds from 0 MW, and the last beyond the last point.

    A repeated MW is a vertical step with no area. Asked about decimals, they answer in decimals (see `precise`).
    """

    mw: Floats  # curves × points, NaN past the last point
    price: Floats
    sloped: Bools

    @classmethod
    def of(cls, rows: pd.DataFrame, points: int = POINTS) -> "Curves":
        return cls(*points_of(rows, points), rows["curve"].to_numpy() == "slope")

    @lazy
    def _segments(self) -> _Segments:
        given = np.flatnonzero(~missing(self.mw[:, 0]))  # in a workspace, most offers are never read
        place = np.full(len(self.mw) + 1, len(given))
        place[given] = np.arange(len(given))
        used = max(1, int((~missing(self.mw[given])).sum(axis=1).max(initial=0)))
        nan, nought = like(self.mw, np.nan), like(self.mw, 0.0)
        mw, price = (np.vstack([part[given, :used], np.full(used, nan)]) for part in (self.mw, self.price))
        sloped = np.append(self.sloped[given], False)[:, None]
        blank, zero = np.full((len(mw), 1), nan), np.full((len(mw), 1), nought)
        left, right = np.hstack([zero, mw]), np.hstack([mw, blank])
        low, high = np.hstack([price[:, :1], price]), np.hstack([price, blank])
        high = np.where(missing(high), low, high)
        low = np.where(sloped, low, high)
        width = right - left
        slope = np.divide(high - low, width, out=np.zeros_like(width), where=width > 0)
        area = np.hstack([zero, np.cumsum(width * (low + high) / 2, axis=1)[:, :-1]])
        ends = np.where(missing(mw), like(mw, np.inf), mw)
        return _Segments(place, np.ascontiguousarray(ends.T), left, low, slope, area)

    def _like(self, asked: NDArray[Any], rows: Ints) -> tuple["Curves", Ints]:
        """For a question in decimals, just the curves of `rows` in decimals, and those rows' new numbers."""
        if not is_precise(asked):
            return self, rows
        used = np.unique(rows[rows >= 0])
        curves = Curves(written(self.mw[used]), written(self.price[used]), self.sloped[used])
        return curves, np.where(rows < 0, -1, np.searchsorted(used, rows))

    def _piece(self, rows: Ints, mw: Floats) -> Ints:
        firsts, piece = np.flatnonzero(changes(rows)), np.zeros(len(rows), dtype=np.int8)
        lengths = stops(firsts, len(rows)) - firsts  # one offer serves many intervals on end
        place = self._segments.place[rows[firsts]]
        for ends in self._segments.ends[:, place]:
            piece += (mw > np.repeat(ends, lengths)).view(np.int8)
        return np.repeat(place * self._segments.left.shape[1], lengths) + piece

    def _integral(self, rows: Ints, mw: Floats) -> Floats:
        segments, piece = self._segments, self._piece(rows, mw)
        width = mw - segments.left.take(piece)
        mean_price = segments.price.take(piece) + segments.slope.take(piece) * width / 2
        return segments.area.take(piece) + width * mean_price

    def area(self, rows: Ints, mw: Floats) -> Floats:
        """Dollars an hour under curve `rows[i]` from 0 to `mw[i]`. Row -1 gives NaN."""
        curves, rows = self._like(mw, rows)
        if (curves._segments.ends[0] < 0).any():  # a storage unit's curve begins below zero
            return curves._integral(rows, mw) - curves._integral(rows, np.zeros_like(mw))
        return curves._integral(rows, mw)

    def area_above(self, rows: Ints, low: Floats, high: Floats, cap: Floats) -> Floats:
        """The part of an area that lies above a price. Prices may fall, so each piece is cut on its own."""
        excess, left = cap * 0, low
        points = int((~np.isnan(self.mw[rows])).sum(axis=1).max(initial=0))
        for point in range(points + 1):
            end = like(high, self.mw[rows, point]) if point < points else high
            right = np.maximum(np.where(missing(end), high, np.minimum(high, end)), left)
            last = self.price_at(rows, right) - cap
            first = 2 * (self.price_at(rows, (left + right) / 2) - cap) - last
            top, bottom = np.maximum(first, last), np.minimum(first, last)
            crosses = (top > 0) & (bottom < 0)
            triangle = np.divide(top * top, 2 * (top - bottom), out=np.zeros_like(top), where=crosses)
            excess = excess + (right - left) * np.where(bottom >= 0, (first + last) / 2, triangle)
            left = right
        return excess

    def area_is_round(self, rows: Ints, mw: Floats) -> Bools:
        """Whether the area is surely a whole number of $0.0005. Row -1 passes, as a blank does in `is_round`."""
        area = self.area(rows, mw)
        # On round points, only part of a slope can miss those steps, and then by at least $0.0005 ÷ its tenths of a MW.
        misses = (np.abs(area - np.rint(area * 2000) / 2000) > 1e-9) | (np.abs(area) > 1e6)
        return self._has_round_points[self._segments.place[rows]] & is_round(mw, 1) & ~misses

    @lazy
    def _has_round_points(self) -> Bools:
        mw, price = (part[~missing(self.mw[:, 0])] for part in (self.mw, self.price))
        points = is_round(mw, 1) & is_round(price, 2) & ~((mw < 0) | (mw > 10_000))
        return np.append(points.all(axis=1), True)

    def price_at(self, rows: Ints, mw: Floats) -> Floats:
        """The price of the last MW up to `mw[i]`."""
        curves, rows = self._like(mw, rows)
        segments, piece = curves._segments, curves._piece(rows, mw)
        width = mw - segments.left.take(piece)
        return segments.price.take(piece) + segments.slope.take(piece) * width

    def output_at(self, rows: Ints, price: Floats) -> Floats:
        """The most MW that curve `rows[i]` offers at or below `price[i]`, with no regard to limits.

        It is −∞ below the first price and ∞ from the last. Row -1, a blank curve or a missing price gives NaN.
        """
        curves, rows = self._like(price, rows)
        found = np.full(len(rows), like(price, np.nan))
        known = np.flatnonzero(~missing(price) & np.append(~missing(curves.mw[:, 0]), False)[rows])
        rows, price = rows[known], price[known]
        mw, offered = curves.mw[rows], curves.price[rows]
        cheap, points = (offered <= price[:, None]).sum(axis=1), (~missing(mw)).sum(axis=1)
        each, under, over = np.arange(len(rows)), np.maximum(cheap - 1, 0), np.minimum(cheap, points - 1)
        rise, above = offered[each, over] - offered[each, under], price - offered[each, under]
        along = np.divide(above, rise, out=np.zeros_like(price), where=curves.sloped[rows] & (rise > 0))
        between = mw[each, under] + along * (mw[each, over] - mw[each, under])
        endless = like(price, np.inf)
        found[known] = np.where(cheap == 0, -endless, np.where(cheap == points, endless, between))
        return found

    def straight_pieces(self, row: int) -> list[tuple[float, float, float, float]]:
        """One whole curve, as (from MW, the price there, its rise for each MW, the area up to there)."""
        segments, count = self._segments, int((~np.isnan(self.mw[row])).sum()) + 1
        parts = (
            part[segments.place[row], :count].tolist()
            for part in (segments.left, segments.price, segments.slope, segments.area)
        )
        return list(zip(*parts, strict=True))

    def pieces(self, row: int, low: float, high: float) -> list[tuple[float, float, float, float]]:
        """One curve between two outputs, as (from MW, to MW, price at the first, price at the second)."""
        segments, row = self._segments, self._segments.place[row]
        edges = [-np.inf, *segments.ends[:, row].tolist(), np.inf]
        found = []
        for piece in range(len(edges) - 1):
            a, b = max(low, edges[piece]), min(high, edges[piece + 1])
            if a < b:
                left, price, slope = (
                    part[row, piece] for part in (segments.left, segments.price, segments.slope)
                )
                found.append((a, b, float(price + slope * (a - left)), float(price + slope * (b - left))))
        return found

    def area_formula(self, row: int, low: float, high: float) -> str:
        """'100 MW × $20.00 + 50 MW × ($20.00 + $30.00) ÷ 2'. Blank where there is no area."""
        return " + ".join(
            f"{number(b - a)} MW × "
            + (usd_unrounded(p) if p == q else f"({usd_unrounded(p)} + {usd_unrounded(q)}) ÷ 2")
            for a, b, p, q in self.pieces(row, low, high)
        )
