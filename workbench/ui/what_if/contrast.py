"""How two cases' results differ: in their amounts, their rows and their hours."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from workbench.core.cases.market import Market, Outcome
from workbench.core.clock import HOUR
from workbench.core.money import usd
from workbench.core.settling.readings import DAY_KEY
from workbench.core.tables.common import CHARGE_TYPE, OPERATING_DAY, RESOURCE
from workbench.core.tables.schema import Column, Kind, Table, columns_of
from workbench.reports.grid import Cell, Grid
from workbench.store.amounts import days_beside
from workbench.store.identity import fingerprints
from workbench.ui.widgets.text import counted

AMOUNTS = Table(
    "amounts",
    "Amounts by day",
    "What each case pays. Below zero is a charge.",
    (
        RESOURCE,
        OPERATING_DAY,
        CHARGE_TYPE,
        Column(
            "paid_in_the_other",
            Kind.MONEY,
            "In the case compared with; blank if incomplete",
            "$",
            label="Expected in the other",
        ),
        Column(
            "paid_in_this_case",
            Kind.MONEY,
            "In the open case; blank if incomplete",
            "$",
            label="Expected in this case",
        ),
        Column("difference", Kind.MONEY, "How much more the open case pays", "$"),
        Column("remark", Kind.TEXT, "Why a figure is blank, or zero for want of a period"),
    ),
)
_HOURLY_TABLES = ("intervals", "hours", "shares", "oome-intervals")


def amounts_beside(other: pd.DataFrame, own: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """From two `periods` tables. A day with no period pays nothing; an incomplete one stays blank."""
    days = columns_of(days_beside(other, own))
    remarks = [
        np.where(
            days[f"in_{side}"], np.where(np.isnan(days[side]), f"incomplete in {name}", ""), f"none in {name}"
        )
        for side, name in zip(("before", "after"), names, strict=True)
    ]
    rows = AMOUNTS.frame(
        {
            **{name: days[name] for name in DAY_KEY},
            "paid_in_the_other": 0.0 - days["before"],
            "paid_in_this_case": 0.0 - days["after"],
            "difference": 0.0 - days["difference"],
            "remark": ["; ".join(filter(None, pair)) for pair in zip(*remarks, strict=True)],
        }
    )
    return rows.assign(differs=days["differs"])


def amounts_in_words(amounts: pd.DataFrame, other: str) -> str:
    if not len(amounts):
        return "No amount in either case on these days"
    lacking = int(amounts["difference"].isna().sum())
    if lacking == len(amounts):
        return f"Cannot be compared with {other}: every amount is incomplete in one case or both"
    if cents := np.rint(amounts["difference"] * 100).sum():
        words = f"Expected {usd(abs(cents) / 100)} {'more' if cents > 0 else 'less'} than in {other}"
    else:
        words = f"The same {'in all ' * bool(amounts['difference'].any())}as in {other}"
    return words + f", leaving out {counted(lacking, 'incomplete amount')}" * bool(lacking)


@cache
def with_case_column(table: Table) -> Table:
    columns = (Column("case", Kind.TEXT, "The case whose result this row is"), *table.columns)
    return Table(table.name, table.title, table.help, columns)


def rows_beside(table: Table, other: pd.DataFrame, own: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """For a market with no amounts: both cases' rows in the table's order, marking those that only one has."""
    marks = _unmatched(table, other, own)
    sides = columns_of(other), columns_of(own)
    columns = {name: np.concatenate([side[name] for side in sides]) for name in sides[0]}
    columns["case"] = np.repeat(np.array(names, dtype=object), [len(other), len(own)])
    order = table.order_of(columns, table.names[:3])
    rows = with_case_column(table).frame({name: values[order] for name, values in columns.items()})
    return rows.assign(differs=np.concatenate(marks)[order])


def _unmatched(table: Table, one: pd.DataFrame, other: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """A reason can be worded otherwise (another margin, say) though the hour is settled the same."""
    columns = [name for name in table.names if name != "reason"]
    prints = fingerprints(one, columns), fingerprints(other, columns)
    return ~np.isin(prints[0], prints[1]), ~np.isin(prints[1], prints[0])


def compared_tables(market: Market, outcomes: Sequence[Outcome]) -> dict[Table, list[pd.DataFrame]]:
    """Each case's main table, and those that go by the hour."""
    tables = [table for table in market.results if table is market.results[0] or table.name in _HOURLY_TABLES]
    return {table: [outcome.table(table.name) for outcome in outcomes] for table in tables}


def mark_differences(market: Market, outcomes: Sequence[Outcome], grids: Sequence[Grid]) -> int:
    """Mark in both grids each hour whose class, MW, price or money differs. Returns their number."""
    one, other = (grid.cells for grid in grids)
    hours = {hour for hour in {*one, *other} if one.get(hour) != other.get(hour)}
    for table in (table for table in market.results if table.name in _HOURLY_TABLES):
        sides = [outcome.table(table.name) for outcome in outcomes]
        for rows, unmatched in zip(sides, _unmatched(table, *sides), strict=True):
            hours.update((rows["start"].to_numpy()[unmatched] // HOUR * HOUR).tolist())
    for grid in grids:
        for hour in hours:
            grid.cells[hour] = replace(grid.cells.get(hour, Cell()), differs=True)
    return len(hours)
