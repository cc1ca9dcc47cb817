"""A claim hour by hour, ours beside theirs, as a table for the window and for print."""

import numpy as np
import pandas as pd

from workbench.core.money import to_cent
from workbench.core.tables.schema import Column, Kind, Table
from workbench.disputes.claims.claim import Claim

HOURS = Table(
    "hours",
    "Hour by hour",
    "Our figures beside those that reproduce the statement.",
    (
        Column("start", Kind.TIME, "When the hour, or the committed part of it, begins"),
        Column("hour_ending", Kind.TEXT, "The hour's label", label="HE"),
        Column("class", Kind.TEXT, "As we settle it"),
        Column("mw", Kind.NUMBER, "Average output"),
        Column("price", Kind.MONEY, "Average price"),
        Column("startup", Kind.MONEY, "The hour's share of the start-up cost", label="Start-up"),
        Column("no_load", Kind.MONEY, "No-load cost", label="No-load"),
        Column("energy", Kind.MONEY, "Energy cost", label="Energy"),
        Column("other", Kind.MONEY, "Reserves and adjustments", label="Other"),
        Column("cost", Kind.MONEY, "All the cost that we count"),
        Column("revenue", Kind.MONEY, "The revenue that we count"),
        Column("share", Kind.MONEY, "The hour's part of our amount; negative is paid", label="Expected"),
        Column("their_class", Kind.TEXT, "How the statement seems to treat it", label="Statement implies"),
        Column("their_share", Kind.MONEY, "Under the cause that reproduces it", label="Implied amount"),
        Column("difference", Kind.MONEY, "How much less the hour is paid under that cause", label="Short"),
        Column("differs", Kind.TEXT, "Whether the two outcomes differ in it"),
        Column("reason", Kind.TEXT, "Why it has our class"),
    ),
)


def class_words(claim: Claim, listed: str) -> str:
    return ", ".join(claim.operator.classes.get(name, name) for name in listed.split(", "))


def _figures(claim: Claim) -> pd.DataFrame:
    """Unrounded, and only the columns that say something."""
    if (hours := claim.hours) is None or not len(hours):
        return pd.DataFrame()
    hours = hours.assign(hour_ending=[claim.case.market.clock.hour_ending(start) for start in hours["start"]])
    if "their_shortfall" in hours:
        hours["difference"] = hours["shortfall"] - hours["their_shortfall"]
        if (hours["their_class"] == hours["class"]).all():
            del hours["their_class"]
    if (
        "startup" in hours
        and to_cent(other := hours.eval("cost - startup - no_load - energy").to_numpy()).any()
    ):
        hours["other"] = other
    if not hours["class"].any():
        del hours["class"]
    return hours[[name for name in HOURS.names if name in hours]]


def hourly_columns(claim: Claim) -> list[str]:
    return [name for name in _figures(claim) if name not in ("start", "differs", "reason")]


def hourly_totals(claim: Claim) -> dict[str, float]:
    """Of each column of money but the price, summed before rounding."""
    return {
        name: float(to_cent(values.sum(skipna=False)))
        for name, values in _figures(claim).items()
        if HOURS[name].kind is Kind.MONEY and name != "price"
    }


def hourly_rows(claim: Claim) -> pd.DataFrame:
    """Empty where the amount is not made of intervals. Money is rounded here for showing only."""
    columns = {name: values.to_numpy() for name, values in _figures(claim).items()}
    for name, values in columns.items():
        if HOURS[name].kind is Kind.MONEY:
            columns[name] = to_cent(values)
        elif name.endswith("class"):
            columns[name] = [class_words(claim, listed) for listed in values]
    return HOURS.frame(
        columns
        and columns | {"mw": np.round(columns["mw"], 3), "differs": np.where(columns["differs"], "yes", "")}
    )
