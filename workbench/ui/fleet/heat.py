"""What the heat map holds, without Qt: resources down, days across."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.core.arrays import Bools, Floats
from workbench.core.clock import CENTRAL, day_label
from workbench.core.money import number, usd
from workbench.markets.spp import MARKET
from workbench.markets.spp.fleet.totals import Totals, troubles
from workbench.markets.spp.tables import CLASS_LABELS
from workbench.reports.beside_statements import Stated
from workbench.reports.grid import payment_text
from workbench.reports.plain_words import plain_words

# What the cells can show: columns of `Totals.days`, and the statements' figures.
MEASURES = {
    "paid": "Show: Expected",
    "stated": "Show: On statement",
    "short": "Show: Short",
    "withheld": "Show: Withheld by the rule",
    "before": "Show: Without the multi-day rule",
}
TOTALS = 2  # the columns before the days
_OF_STATEMENTS = {"stated": "dollars", "short": "short"}  # these are fields of a `StatedDay`


@dataclass(frozen=True)
class Heat:
    totals: Totals
    resources: list[str]
    days: range
    dollars: Floats  # 0 where there is no amount, and NaN where it is incomplete
    has_amount: Bools
    troubled: Bools
    ruled: np.ndarray  # the class that the rule or a self-commitment gave part of the day, else blank
    full_scale: float  # the dollars that get the strongest color
    stated: Stated
    heading: str  # of the totals of `dollars`
    on_statement: Floats  # NaN where no statement covers the day

    def mark(self, row: int, place: int) -> str:
        """Of a day whose statement is short, or over."""
        day = self.stated.get((self.resources[row], self.days[place]))
        return day.mark if day else ""

    def stated_total(self, row: int) -> float | None:
        values = self.on_statement[row]
        return None if np.isnan(values).all() else round(float(np.nansum(values)), 2)

    def total(self, row: int) -> tuple[float, int]:
        """The dollars of a resource's complete days (NaN if it has only others), and the count of the others."""
        values = self.dollars[row]
        lacking = int(np.isnan(values).sum())
        return np.nan if lacking and lacking == self.has_amount[row].sum() else round(
            float(np.nansum(values)), 2
        ), lacking

    def _of_day(self, rows: pd.DataFrame, row: int, place: int) -> pd.DataFrame:
        rows = rows[rows["operating_day"].to_numpy() == self.days[place]]
        return rows[rows["resource"].to_numpy() == self.resources[row]]

    def first_instant(self, row: int, place: int) -> int:
        """Where to look on that day: at its first problem, or else its first committed time."""
        fleet = self.totals.fleet
        for rows in (troubles(fleet), fleet.classes):
            if len(own := self._of_day(rows, row, place)):
                return int(own["start"].iloc[0])
        return CENTRAL.day_start(self.days[place])

    def describe(self, row: int, place: int) -> str:
        fleet = self.totals.fleet
        amounts, classes = self._of_day(fleet.amounts, row, place), self._of_day(fleet.classes, row, place)
        lines = [f"{self.resources[row]}, {day_label(self.days[place], year=True)}"]
        named = plain_words(MARKET).charge
        lines += [
            f"Expected {named(a.charge_type)}: {payment_text(a.paid / 100)}" for a in amounts.itertuples()
        ]
        if stated := self.stated.get((self.resources[row], self.days[place])):
            lines.append(stated.words)
        if withheld := (amounts["before"] - amounts["paid"]).sum(skipna=False):
            lines.append(
                f"Withheld by the rule: {usd(withheld / 100) if withheld == withheld else 'unknown'}"
            )
        hours = classes.groupby("class", sort=False)["hours"].sum()
        lines.append(
            ", ".join(f"{number(h, 2)} h {CLASS_LABELS[name]}" for name, h in hours.items())
            or "Not committed"
        )
        return "\n".join(
            [
                *lines,
                *map(plain_words(MARKET).text, self._of_day(troubles(fleet), row, place)["problem"].iloc[:4]),
            ]
        )


def heat_of(totals: Totals, days: range, measure: str, largest_first: bool, stated: Stated) -> Heat:
    fleet = totals.fleet
    names = pd.Index(fleet.owners["resource"])
    shape = (len(names), len(days))

    def places(rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        row, place = names.get_indexer(rows["resource"]), rows["operating_day"].to_numpy(np.int64)
        inside = (row >= 0) & (place >= days.start) & (place < days.stop)
        return row[inside], place[inside] - days.start

    dollars, has_amount, troubled = np.zeros(shape), np.zeros(shape, bool), np.zeros(shape, bool)
    on_statement, rows = np.full(shape, np.nan), {name: row for row, name in enumerate(names)}
    for (name, day), each in stated.items():
        if name in rows and day in days:
            on_statement[at := (rows[name], day - days.start)] = each.dollars
            if measure in _OF_STATEMENTS:
                dollars[at], has_amount[at] = getattr(each, _OF_STATEMENTS[measure]), True
    if measure not in _OF_STATEMENTS:
        with_amount = places(totals.days.index.to_frame())
        dollars[with_amount], has_amount[with_amount] = totals.days[measure].to_numpy() / 100, True
    troubled[places(troubles(fleet))] = True
    ruled, classes = np.full(shape, "", dtype=object), fleet.classes["class"].to_numpy()
    for name in ("self", "mitigated", "ineligible"):  # the later wins
        ruled[places(fleet.classes[classes == name])] = name
    sizes = np.abs(dollars[np.nan_to_num(dollars) != 0])
    # A few huge days would otherwise leave all the others pale.
    full_scale = float(np.quantile(sizes, 0.98, method="higher")) if len(sizes) else 0.0
    order = np.argsort(-np.nansum(dollars, axis=1), kind="stable") if largest_first else np.arange(len(names))
    resources = names[order].tolist()
    return Heat(
        totals,
        resources,
        days,
        dollars[order],
        has_amount[order],
        troubled[order],
        ruled[order],
        full_scale,
        stated,
        MEASURES[measure].removeprefix("Show: ").replace("multi-day ", ""),
        on_statement[order],
    )
