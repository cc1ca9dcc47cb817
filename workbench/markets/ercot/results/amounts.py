"""The amounts, their shares and their determinants."""

from typing import Any

import numpy as np
import pandas as pd

from workbench.core.arrays import Bools
from workbench.markets.ercot.charges.charge import Charge
from workbench.markets.ercot.frames import Frame
from workbench.markets.ercot.named import Named, determinants
from workbench.markets.ercot.settlement import Settlement
from workbench.markets.ercot.tables.results import DETERMINANTS, PERIODS, SHARES, sorted_rows


def placed(settlement: Settlement, frame: Frame) -> dict[str, Any]:
    """The columns that say which plant and time each row is about."""
    plant = settlement.context.facts.names[frame.plant]
    return {"resource": plant, "operating_day": frame.day, "start": frame.start, "end": frame.end}


def _of(charge: Charge) -> dict[str, str]:
    return {"charge_type": charge.name, "estimate": "yes" if charge.is_estimate else "no"}


def periods_table(settlement: Settlement) -> pd.DataFrame:
    parts = [
        {
            **placed(settlement, charge.lines),
            **_of(charge),
            "cost": charge.to_cent(charge.cost),
            "revenue": charge.to_cent(charge.revenue),
            "amount": charge.rounded,
            "status": np.where(np.isnan(charge.rounded), "incomplete", "complete"),
        }
        for charge in settlement.charges
    ]
    return sorted_rows(PERIODS, parts, leading=4)


def shares_table(settlement: Settlement) -> pd.DataFrame:
    parts = [
        {**placed(settlement, charge.shares.frame), **_of(charge), "share": charge.shares.values + 0.0}
        for charge in settlement.charges
    ]
    return sorted_rows(SHARES, parts, leading=4)


def determinants_table(settlement: Settlement) -> pd.DataFrame:
    used: dict[Named, Bools] = {}
    for charge in settlement.charges:
        determinants(charge.amount, np.ones(len(charge.lines), dtype=bool), used)
    amounts = {figure for charge in settlement.charges for figure in (charge.amount, charge.shares)}
    parts = [
        {
            **placed(settlement, figure.frame.only(rows)),
            "determinant": figure.name,
            "configuration": "" if figure.configuration is None else figure.configuration[rows],
            "value": figure.values[rows] + 0.0,
            "unit": figure.unit,
        }
        for figure, rows in used.items()
        if figure.is_determinant and figure not in amounts
    ]
    rows = sorted_rows(DETERMINANTS, parts, leading=6)
    # Two charges may use one value. An estimate is the only charge of its plant.
    return rows.drop_duplicates(ignore_index=True) if settlement.has_plants else rows
