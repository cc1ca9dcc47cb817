"""Leads for a variance that has no cause: what the gap equals, and which single input would give the statement.

Almost any amount can be reached by changing one input, so these are never causes.
"""

from collections.abc import Collection, Iterator, Sequence
from functools import cache, partial
from itertools import compress
from operator import is_
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Bools, Floats, Ints, changes, timeline_key
from workbench.core.cases.market import Outcome
from workbench.core.clock import HOUR, date_label
from workbench.core.formulas.curve_figures import Area, Curve
from workbench.core.formulas.figure import Constant, Figure
from workbench.core.formulas.frames import Named
from workbench.core.formulas.recalculation import Changes, recalculated
from workbench.core.formulas.tracing import determinants
from workbench.core.money import number, usd
from workbench.core.settling.charges import Charge
from workbench.disputes.diagnosis.evidence import Evidence
from workbench.disputes.diagnosis.wording import a_few
from workbench.disputes.statements.ledger import Ledger

_CLOSE, _STEPS, _MOST_NAMED = 0.025, 4, 4  # dollars; tries at one input; days or hours
_day_named = cache(partial(date_label, year=False))


def _raised(formula: Figure, curves: Collection[Named], by: Floats) -> Figure:
    """With every price of some offer curves higher, which adds that much for each MW under them."""
    if isinstance(formula, Area) and formula.curve in curves:
        return Constant(formula.values + by * (formula.parts[2].values - formula.parts[1].values))
    parts = [part if isinstance(part, Named) else _raised(part, curves, by) for part in formula.parts]
    return formula if all(map(is_, parts, formula.parts)) else formula.with_parts(parts)


class _Days:
    """Variances of one charge type, no two on the same resource and day."""

    def __init__(self, charge: Charge, keys: Ints, gap: Floats, names: Sequence[str], limits: Floats) -> None:
        """`names` are of the inputs to solve for. `limits` are each variance's least and most MW, or NaN."""
        self.limits = limits
        self.charge, self.keys, self.gap, self.names = charge, pd.Index(keys), gap, names
        self.line = self.keys.get_indexer(charge.lines.day_key[charge.rows])
        self.used = determinants([(charge.amount, charge.rows[self.line >= 0])])

    def rows_of(self, names: Sequence[str]) -> Iterator[tuple[Named, Ints, Ints]]:
        """Each figure of those names, its rows on these days, and the variance of each row."""
        for figure in (each for name in names for each in self.used if each.name == name):
            which = self.keys.get_indexer(figure.frame.day_key[rows := self.used[figure]])
            if (own := which >= 0).any():
                yield figure, rows[own], which[own]

    def sums(self, which: Ints, values: Floats) -> Floats:
        return np.bincount(which[which >= 0], values[which >= 0], len(self.gap)).astype(np.float64)

    def equalities(self, figure: Named, rows: Ints, which: Ints) -> Iterator[tuple[int, str]]:
        values, gap = figure.values[rows], np.abs(self.gap)
        total = np.abs(self.sums(which, values))
        hours = self.sums(which, (figure.frame.end - figure.frame.start)[rows] * (values != 0)) / HOUR
        with np.errstate(all="ignore"):
            count = np.rint(gap * hours / total)
            is_part = (np.abs(count * total / hours - gap) <= _CLOSE) & (count >= 1) & (count < hours)
        is_part &= (
            np.bincount(which[changes(which, np.round(values, 6)) & (values != 0)], minlength=len(gap)) == 1
        )
        yield from (
            (at, f"the day's {figure.term}") for at in np.flatnonzero(np.abs(total - gap) <= _CLOSE).tolist()
        )
        for at in np.flatnonzero(is_part).tolist():
            yield at, f"{count[at]:.0f} hour{'s' * bool(count[at] > 1)} of {figure.term}"

    def _with_added(self, figure: Named, added: Floats) -> Changes:
        if not isinstance(figure, Curve):
            return {figure: figure + Constant(added)}
        # As committed and as dispatched, it is one offer.
        curves = {
            each for each in self.used if each.frame is figure.frame and each.term.startswith(figure.term)
        }
        formulas = ((each, each.formula) for each in self.used if each.frame is figure.frame and each.formula)
        return {each: new for each, old in formulas if (new := _raised(old, curves, added)) is not old}

    def solved(self, figure: Named, rows: Ints, which: Ints) -> Floats:
        """What, added to some rows of an input, closes each gap; NaN where nothing does. By the secant method."""

        def moved(offset: Floats) -> Floats:
            added = np.zeros(len(figure.frame))
            added[rows] = np.nan_to_num(offset)[which]
            amount = recalculated(self.charge.amount, self._with_added(figure, added))
            return (
                self.sums(self.line, (amount.values - self.charge.amount.values)[self.charge.rows]) - self.gap
            )

        most = np.full(len(self.gap), 1e9)
        if figure.unit in ("MW", "MWh"):  # no output is wrong by many times the unit's size
            most[which] = np.maximum(3 * np.abs(figure.values[rows]), 100)
        before, miss_before, offset = np.zeros(len(self.gap)), -self.gap, -np.sign(self.gap)
        for _ in range(_STEPS):
            is_open = np.abs(miss := moved(offset)) > _CLOSE / 5
            with np.errstate(all="ignore"):
                step = np.where(is_open, miss * (offset - before) / (miss - miss_before), 0)
            found, before, miss_before = np.where(is_open | np.isnan(miss), np.nan, offset), offset, miss
            if not np.any(
                (offset := np.where(np.abs(offset - step) < most, offset - step, offset)) != before
            ):
                break
        return found

    def _busiest_hours(self, figure: Named, rows: Ints, which: Ints) -> tuple[Bools, Bools]:
        """The rows of each day's hour with the most MW, in which the least change would do; and of those like it.

        A price does the same in any hour that has the same MW, within one period.
        """
        outputs = (each for each in self.used if each.frame is figure.frame and each.unit in ("MW", "MWh"))
        is_price = figure.unit == "$/MWh"
        output = next((each for each in outputs if is_price and each.name in self.names), figure)
        hour = np.cumsum(changes(which, figure.frame.start[rows] // HOUR)) - 1
        size = np.round(np.bincount(hour, np.abs(np.nan_to_num(output.values[rows]))), 6)[hour]
        order, best = np.lexsort((-hour, size)), np.zeros(len(self.gap), dtype=np.int64)
        best[which[order]] = order
        is_chosen, periods = hour == hour[best[which]], self.sums(self.line, np.ones(len(self.line)))
        return is_chosen, is_chosen | (
            (size == size[best[which]]) & (periods[which] == 1) & (output is not figure)
        )

    def _is_beyond_limits(self, figure: Named, rows: Ints, which: Ints, offset: Floats) -> Bools:
        hours = (figure.frame.end - figure.frame.start)[rows] / HOUR if figure.unit == "MWh" else 1
        mw = np.abs(figure.values[rows] + offset[which]) / hours
        return np.asarray((mw < self.limits[which, 0]) | (mw > self.limits[which, 1]))

    def inputs(self, figure: Named, rows: Ints, which: Ints) -> Iterator[tuple[int, str, str]]:
        """With the change alone, which is the same on days that share a fault."""
        if isinstance(figure, Curve):
            offset, term = (
                self.solved(figure, rows, which),
                figure.term.replace("offer curve", "energy offer"),
            )
            for at in np.flatnonzero(np.abs(offset) > 0).tolist():
                yield at, f"{(change := _change(term, offset[at], '$/MWh'))} at every MW", change
            return
        term, unit = "output" if figure.term == "MW" else figure.term, figure.unit
        scopes = [(every := np.ones(len(rows), dtype=bool), every, False)] * unit.startswith("$")
        scopes += [] if figure.table == "offers" else [(*self._busiest_hours(figure, rows, which), True)]
        for changed, alike, is_hourly in scopes:
            offset, own = self.solved(figure, rows[changed], which[changed]), which[alike]
            if unit in ("MW", "MWh"):
                offset[own[self._is_beyond_limits(figure, rows[alike], own, offset)]] = np.nan
            firsts, values = np.flatnonzero(changes(own)), figure.values[rows[alike]]
            lowest, highest = (each.reduceat(values, firsts).tolist() for each in (np.minimum, np.maximum))
            hours = _hours_named(figure, rows[alike], own) if is_hourly else {}
            for at, low, high in zip(own[firsts].tolist(), lowest, highest, strict=True):
                if abs(by := float(offset[at])) > 0 and (low + by >= 0 or unit == "$/MWh" or low < 0):
                    change = _change(term, by, unit)
                    when = f" in one hour, such as HE {hours[at]}" if hours else " all day" * (low != high)
                    both = f" ({_amount(low + by, unit)} in place of {_amount(low, unit)})" * (low == high)
                    yield at, change + when + both, change * (not is_hourly)


def _hours_named(figure: Named, rows: Ints, which: Ints) -> dict[int, str]:
    """For each variance, the first few hours of its rows: '16, 17 or 18'."""
    start, label = figure.frame.start[rows] // HOUR * HOUR, cache(figure.frame.clock.hour_ending)
    firsts, hours = changes(which, start), dict[int, list[str]]()
    for at, hour in zip(which[firsts].tolist(), start[firsts].tolist(), strict=True):
        hours.setdefault(at, []).append(label(hour))
    return {at: " or ".join(", ".join(own[:_MOST_NAMED]).rsplit(", ", 1)) for at, own in hours.items()}


def _change(term: str, by: float, unit: str) -> str:
    return f"{term} about {_amount(abs(by), unit)} {'higher' if by > 0 else 'lower'}"


def _amount(value: float, unit: str) -> str:
    """Roughly, and quickly: a fleet has thousands of leads."""
    sign, size = "−" if value <= -0.005 else "", f"{abs(value):,.2f}"
    return (
        f"{sign}${size}{unit[1:]}" if unit.startswith("$") else f"{sign}{size.rstrip('0').rstrip('.')} {unit}"
    )


def _output_limits(ledger: Ledger, names: Sequence[str], is_wanted: Bools) -> Floats:
    """The least and most MW of each resource that is wanted."""
    table, least, most = ledger.operator.output_limits
    rows = ledger.case.rows(table, list(compress(names, is_wanted)))
    return np.asarray(rows.groupby("resource").agg({least: "min", most: "max"}).reindex(names), float)


def add_leads(
    ledger: Ledger, outcome: Outcome, names: Sequence[str], rows: pd.DataFrame, evidence: Sequence[Evidence]
) -> None:
    """`rows` are of `Ledger.against`, and `outcome` is the settlement of `names`."""
    code = pd.Index(names).get_indexer(rows["resource"])
    keys = timeline_key(code, rows["operating_day"].to_numpy())
    gap = (rows["theirs"] - rows["ours"]).to_numpy() / 100
    equal, ways = ([list[str]() for _ in evidence] for _ in range(2))
    is_open = np.array([not found.causes for found in evidence], dtype=bool)
    groups = rows.assign(place=np.arange(len(rows)))[is_open & (code >= 0)].groupby(
        ["charge_type", "statement"]
    )["place"]
    outputs = _output_limits(ledger, names, np.isin(np.arange(len(names)), code[is_open]))
    for (charge_type, _), places in groups:
        own = places.to_numpy()
        limits = outputs[code[own]] * [charge_type in ledger.operator.hourly, 1]  # a meter may be lower
        for charge in ledger.operator.charges(outcome, [charge_type]):
            days = _Days(charge, keys[own], gap[own], ledger.operator.lead_inputs, limits)
            for part in days.rows_of(ledger.operator.lead_parts):
                for at, words in days.equalities(*part):
                    equal[own[at]].append(words)
            for part in days.rows_of(days.names):
                for at, words, change in days.inputs(*part):
                    ways[own[at]].append(words)
                    evidence[own[at]].marks += [change] * bool(change)
    for at, row in zip(np.flatnonzero(is_open).tolist(), rows[is_open].itertuples(), strict=True):
        share = f"{number(abs(gap[at] / row.ours) * 1e4, 2)}% of the expected amount" if row.ours else ""
        if share and abs(abs(gap[at]) - round(abs(gap[at] / row.ours) * 1e4) * abs(row.ours) / 1e4) < 0.011:
            equal[at].append(share)
        evidence[at].marks[:0] = [f"a gap of {usd(gap[at])}", *[f"a gap of {share}"] * bool(share)]
        evidence[at].leads += [
            f"The gap equals {', and also '.join(equal[at][:2])}."
            if equal[at]
            else "The gap equals no part of the calculation.",
            f"A lead, not a cause: any one of these would give the statement's amount: {'; '.join(ways[at])}."
            if ways[at]
            else "No single price, MW or offer was found that gives the statement's amount.",
        ]


def add_patterns(rows: pd.DataFrame, evidence: Sequence[Evidence]) -> None:
    """What a resource's unexplained days have in common."""
    days: dict[tuple[str, str, str], dict[int, None]] = {}
    unexplained: list[tuple[Any, Evidence]] = [
        each for each in zip(rows.itertuples(), evidence, strict=True) if not each[1].causes
    ]
    for row, found in unexplained:
        for mark in ("", *found.marks):
            days.setdefault((row.resource, row.charge_type, mark), {})[row.operating_day] = None
    for row, found in unexplained:
        mark = max(found.marks, key=lambda each: len(days[row.resource, row.charge_type, each]), default="")
        others = [day for day in days[row.resource, row.charge_type, mark] if day != row.operating_day]
        if mark and others:
            listed = a_few([_day_named(day) for day in others], ", ", " and {} more days", _MOST_NAMED)
            found.pattern = f"A pattern: {mark} also fits {listed}."
        elif len(days[row.resource, row.charge_type, ""]) > 1:
            found.pattern = "The resource's other unexplained days show no pattern with this one."
