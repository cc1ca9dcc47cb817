"""The operator's determinants beside ours, and the roots among those that differ."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Bools, Floats, Ints, rows_between, timeline_key
from workbench.core.cases.market import Outcome
from workbench.core.clock import HOUR, NO_TIME
from workbench.core.formulas.figure import Reach
from workbench.core.formulas.frames import Named
from workbench.core.formulas.recalculation import Changes, with_values
from workbench.core.formulas.tracing import determinants, in_order, named_operands
from workbench.core.lazy import lazy
from workbench.core.settling.charges import Charge
from workbench.disputes.statements.determinant_names import matched_names
from workbench.disputes.statements.ledger import Ledger

_COLUMNS = (
    "figure row statement line their_name resource operating_day determinant start end ours theirs instead"
)
_VERDICTS = ("differs", "root", "is_backed", "is_formula")


def _adds_up(figure: Named) -> bool:
    """An offer's dollars are a price, which holds for each row."""
    return figure.unit == "$" and figure.table != "offers"


def over_lines(figure: Named, values: Floats, line: Ints) -> Floats:
    """For each of the rows that `placed_on` gives, the sum over all that its line stands for."""
    return np.bincount(line, values).astype(np.float64)[line] if _adds_up(figure) else values


def placed_on(figure: Named, rows: Ints, lines: Mapping[str, Any]) -> tuple[Ints, Floats, Ints]:
    """Their lines on some rows of a figure: the rows, the values, and the place of a line that gave each.

    A line with no end is for the row that begins with it. A rate or MW holds for every row within its span.
    Dollars for parts of a row add up. Dollars for several rows of one day are given whole with each of them.
    """
    frame, start, end, is_money = figure.frame, lines["start"], lines["end"], _adds_up(figure)
    key, keys = timeline_key(lines["code"], start), frame.key[rows]
    stop = np.searchsorted(
        keys, np.where(end == NO_TIME, key + 1, timeline_key(lines["code"], np.maximum(end, 0)))
    )
    first = np.searchsorted(keys, key)
    around = rows[np.maximum(np.searchsorted(keys, key, "right") - 1, 0)]
    is_part = is_money & (end != NO_TIME) & (frame.resource[around] == lines["code"])
    is_part &= (frame.start[around] <= start) & (end <= frame.end[around])
    is_part &= end - start < frame.end[around] - frame.start[around]
    line, place = rows_between(first, np.where(is_part, first, np.maximum(stop, first)))
    line, row = np.append(line, np.flatnonzero(is_part)), np.append(rows[place], around[is_part])
    fits = (end[line] == NO_TIME) | (frame.end[row] <= end[line]) | is_part[line]
    if figure.configuration is not None and "configuration" in lines:
        fits &= (lines["configuration"][line] == figure.configuration[row]) | (
            lines["configuration"][line] == ""
        )
    line, row = line[fits], row[fits]
    if is_money or figure.configuration is not None:
        is_whole = end != NO_TIME
        if is_money:
            # A sum is compared only within a day, and if no other line gives any of its rows.
            is_whole &= frame.clock.day_of(start) == frame.clock.day_of(np.maximum(end - 1, start))
            is_whole &= np.bincount(line, np.bincount(row)[row] > 1, len(key)) == 0
        fits = (is_whole | (np.bincount(line, minlength=len(key)) == 1))[line]
        line, row = line[fits], row[fits]
    found, firsts, which = np.unique(row, return_index=True, return_inverse=True)
    sums = np.bincount(which, lines["value"][line] * is_part[line], len(found))
    return found, np.where(is_part[line[firsts]], sums, lines["value"][line[firsts]]), line[firsts]


def agree(ours: Floats, theirs: Floats, unit: str, slack: Floats | float = 0.0) -> Bools:
    """Dollars within a cent, besides what their terms' rounding adds up to; others to the decimals they give."""
    if unit == "$":
        return np.asarray(np.abs(ours - theirs) <= np.maximum(0.01, slack + 0.005) + 2e-6)
    return np.logical_or.reduce(
        [np.abs(np.round(ours, places) - theirs) <= 1.1e-6 for places in (2, 3, 4, 5, 6)]
    )


class DeterminantCheck:
    """For one settlement of `resources`, on every statement."""

    def __init__(self, ledger: Ledger, outcome: Outcome, resources: Sequence[str]) -> None:
        self.ledger, self.outcome, self.resources = ledger, outcome, resources
        lines = ledger.case.rows("statement_determinants", resources)
        statements = {name: ledger.operator.statement_named(name) for name in lines["statement"].unique()}
        self.lines = lines[lines["value"].notna()].reset_index(drop=True)
        self.lines["statement"] = self.lines["statement"].map(statements).astype(object)
        self.lines["code"] = pd.Index(resources).get_indexer(self.lines["resource"])

    @lazy
    def charges(self) -> list[Charge]:
        return list(self.outcome.charges)

    @lazy
    def used(self) -> dict[Named, Ints]:
        results = ((charge.amount, charge.rows) for charge in self.charges)
        return determinants([*results, *self.ledger.operator.always_listed(self.outcome)])

    @lazy
    def names(self) -> dict[str, str]:
        """Ours for each of theirs that is known."""
        figures, ledger = in_order(charge.amount for charge in self.charges), self.ledger
        theirs = self.lines["determinant"].unique()
        return matched_names(theirs, figures, ledger.determinant_names, ledger.operator.everyday_names)

    @lazy
    def pairs(self) -> pd.DataFrame:
        """A row for each of our figures' rows that they give, in the order of calculation.

        Where their dollars are for several rows, each has the whole's figures, and its share of them as `instead`.
        A root `is_backed` if they give something beneath it, and `is_formula` if they give every input.
        """
        parts = []
        if len(lines := self.lines):
            ours = lines["determinant"].map(dict.fromkeys(lines["determinant"].unique(), "") | self.names)
            lines = lines.assign(
                ours=ours.str.lstrip("-"),
                value=lines["value"].mask(ours.str.startswith("-"), -lines["value"]),
            )
            parts = [
                part for statement, own in lines.groupby("statement") for part in self._paired(statement, own)
            ]
        empty = pd.DataFrame(columns=[*_COLUMNS.split(), *_VERDICTS]).astype(dict.fromkeys(_VERDICTS, bool))
        return pd.concat(parts, ignore_index=True) if parts else empty

    def _paired(self, statement: str, lines: pd.DataFrame) -> Iterator[pd.DataFrame]:
        given = {name: own for name, own in lines.groupby("ours")}  # noqa: C416
        # By figure and row: whether it rests on a difference, on something given, and on an input that is not
        # given; and the dollars by which the rounding of what they give could move it.
        beneath: dict[Named, Floats] = {}
        for figure, rows in self.used.items():
            own = beneath[figure] = np.zeros((4, len(figure.frame)))
            for operand, places, its in named_operands(figure, rows, Reach.NEEDED):
                own[:, rows] += [np.bincount(places, each[its], len(rows)) for each in beneath[operand]]
            own[2] += figure.formula is None and bool(figure.table)
            own[3] *= figure.unit == "$"
            known_as = {figure.name: rows}
            if (
                figure.name == "price" and "price" not in given
            ):  # day-ahead in its hours, and real-time in RUC
                is_hour = (figure.frame.end - figure.frame.start)[rows] == HOUR
                known_as = {"da_price": rows[is_hour], "rt_price": rows[~is_hour]}
            for name, its in known_as.items():
                if name in given and figure.is_listed and len(its):
                    yield self._compared(figure, its, given[name], own).assign(statement=statement)

    def _compared(self, figure: Named, rows: Ints, lines: pd.DataFrame, beneath: Floats) -> pd.DataFrame:
        """It leaves in `beneath` what the figures above this one rest on."""
        row, theirs, line = placed_on(figure, rows, {name: each.to_numpy() for name, each in lines.items()})
        frame, own = figure.frame, figure.values[row]
        ours, size, count, moved, backed, lacking, slack = (
            over_lines(figure, each, line) for each in (own, np.abs(own), np.ones(len(row)), *beneath[:, row])
        )
        differs, is_sum = ~agree(ours, theirs, figure.unit, slack + 0.005 * (count - 1)), count > 1
        share = np.divide(np.abs(own), size, out=1 / count, where=size > 0)
        rounding = np.where(differs, 0, np.abs(ours - theirs) * share) * (figure.unit == "$")
        beneath[:, row] = differs, np.ones(len(row)), np.zeros(len(row)), rounding
        columns = {
            "figure": np.full(len(row), figure, dtype=object),
            "row": row,
            "line": lines.index[line],
            "their_name": lines["determinant"].to_numpy()[line],
            "resource": np.array(self.resources, dtype=object)[frame.resource[row]],
            "operating_day": frame.day[row],
            "determinant": figure.name,
            "start": np.where(is_sum, lines["start"].to_numpy()[line], frame.start[row]),
            "end": np.where(is_sum, lines["end"].to_numpy()[line], frame.end[row]),
            "ours": ours,
            "theirs": theirs,
            "instead": np.where(is_sum, own + (theirs - ours) * share, theirs),
        }
        verdicts = differs, differs & (moved == 0), backed > 0, (backed > 0) & (lacking == 0)
        return pd.DataFrame(columns | dict(zip(_VERDICTS, verdicts, strict=True)))

    def behind(self, resource: str, day: int, charge_type: str, statement: str) -> pd.DataFrame:
        """The pairs that one amount rests on."""
        pairs = self.pairs[(self.pairs["resource"] == resource) & (self.pairs["statement"] == statement)]
        if not len(pairs):
            return pairs
        place = self.resources.index(resource)
        used = determinants(
            (each.amount, each.rows_on(place, day)) for each in self.charges if each.name == charge_type
        )
        kept = np.zeros(len(pairs), dtype=bool)
        for figure, rows in pairs.groupby("figure", sort=False).indices.items():
            kept[rows] = np.isin(pairs["row"].to_numpy()[rows], used.get(figure, []))
        return pairs[kept]


def their_values(pairs: pd.DataFrame) -> Changes:
    """Their values in place of ours."""
    return {
        figure: with_values(figure, own["row"].to_numpy(), own["instead"].to_numpy())
        for figure, own in pairs.groupby("figure", sort=False)
    }
