"""Open questions in the rules, as dollars: what each other reading would do to a day's amount."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.core.arrays import changes, sum_stretches
from workbench.core.cases.market import Settings
from workbench.core.clock import Clock
from workbench.core.problems import Problem, Severity
from workbench.core.settling.notices import notice
from workbench.core.tables.common import READINGS
from workbench.core.tables.schema import Setting, columns_of

DAY_KEY = ["resource", "operating_day", "charge_type"]


def day_cents(periods: pd.DataFrame) -> pd.Series:
    """Each day's amount in whole cents, by resource, day and charge type. NaN if any period is incomplete."""
    # Grouped by codes, since pandas takes milliseconds to group even a few rows by three columns.
    codes, levels = zip(*(pd.factorize(periods[name].to_numpy(), sort=True) for name in DAY_KEY), strict=True)
    order = np.lexsort(codes[::-1])
    firsts = np.flatnonzero(changes(*(code[order] for code in codes)))
    days = pd.MultiIndex(
        levels, [code[order[firsts]] for code in codes], names=DAY_KEY, verify_integrity=False
    )
    cents = sum_stretches(np.rint(periods["amount"].to_numpy()[order] * 100), firsts)
    return pd.Series(cents + 0.0, days, name="cents")


def cents_by_key(periods: pd.DataFrame) -> dict[tuple[str, int, str], float]:
    """The same without pandas, which takes longer to line up two small series than a resource takes to settle."""
    columns, days = columns_of(periods), dict[tuple[str, int, str], float]()
    keys = zip(*(columns[name].tolist() for name in DAY_KEY), strict=True)
    for key, cents in zip(keys, np.rint(columns["amount"] * 100).tolist(), strict=True):
        days[key] = days.get(key, 0.0) + cents
    return days


@dataclass(frozen=True)
class Readings:
    rows: pd.DataFrame
    # Each settled day that another reading leaves incomplete; `start` is its midnight.
    unpriced: list[Problem]


def price_readings(
    declared: Iterable[Setting], settings: Settings, periods: Callable[[Settings], pd.DataFrame], clock: Clock
) -> Readings:
    """Tries each alternative alone. A day that is incomplete under either reading has no difference to list."""
    settled = cents_by_key(periods(settings))
    alternatives = [
        (setting.name, value)
        for setting in declared
        for value in setting.values
        if setting.open_reading and value != settings[setting.name]
    ]
    moved, unpriced = [], []
    for name, value in alternatives:
        otherwise = cents_by_key(periods({**settings, name: value}))
        # A charge that arises under only one reading, as when an instruction is voided, is zero under the other.
        for day in settled.keys() | otherwise.keys():
            ours, other = settled.get(day, 0.0), otherwise.get(day, 0.0)
            if abs(other - ours) > 0:
                moved.append((*day, name, value, other / 100, (other - ours) / 100))
            elif math.isnan(other) and not math.isnan(ours):
                unpriced.append((*day, f"{name}={value}"))
    names = (*DAY_KEY, "setting", "value", "amount", "difference")
    rows = READINGS.frame(dict(zip(names, zip(*sorted(moved), strict=True), strict=False)))
    return Readings(rows, [_unpriced(clock, *each) for each in sorted(unpriced)])


def _unpriced(clock: Clock, resource: str, day: int, charge_type: str, reading: str) -> Problem:
    text = (
        f"{charge_type} cannot be priced under {reading}, which needs an input that is missing. "
        "Settle with that setting to see which"
    )
    return notice(clock, resource, clock.day_start(int(day)), Severity.WARNING, text)
