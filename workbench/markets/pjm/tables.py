"""PJM's input tables."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from workbench.core.clock import HOUR, NO_TIME
from workbench.core.money import number
from workbench.core.offers.curves import SHAPE, point_columns, shape_faults
from workbench.core.problems import Severity
from workbench.core.tables.columns import at_most
from workbench.core.tables.common import LOCATION, RESOURCE, START, prices_table, statement_determinants_table
from workbench.core.tables.schema import YES_NO, Column, Fault, Kind, Table

POINTS = 20  # PJM's published offers have up to twenty
TYPES = ("cost", "pls", "price")  # in the order in which they win a tie
TYPE_LABELS = {"price": "Price-based", "pls": "Price PLS", "cost": "Cost-based"}
PREFERRED = "preferred"

# A run is priced hour by hour. A maximum is not, and is often a row of nines that stands for "no limit".
LONGEST_RUN_H = 8784
LONGEST_MAX_RUN_H = 1_000_000


def _schedule_faults(rows: pd.DataFrame) -> Iterator[Fault]:
    yield from shape_faults(rows, POINTS)
    yield at_most(rows, "eco_min", "eco_max")
    yield at_most(rows, "min_run_h", "max_run_h")
    yield at_most(rows, "min_run_h", LONGEST_RUN_H)
    yield at_most(rows, "max_run_h", LONGEST_MAX_RUN_H)
    yield Fault(
        rows["schedule"].to_numpy() == PREFERRED,
        "schedule",
        lambda _: f"found '{PREFERRED}', the name of the schedule that option 6 builds; expected another",
    )


def _dispatch_faults(rows: pd.DataFrame) -> Iterator[Fault]:
    yield Fault(
        (rows["basepoint"] > rows["eco_max"]).to_numpy(),
        "basepoint",
        lambda row: (
            f"found {number(row.basepoint)}, above eco_max, {number(row.eco_max)}: no reserve is left"
        ),
        Severity.WARNING,
    )


def _assignment_faults(rows: pd.DataFrame) -> Iterator[Fault]:
    yield Fault(
        (rows["flexible"].to_numpy() == "no") & (rows["cleared_at"].to_numpy() == NO_TIME),
        "cleared_at",
        lambda _: "found a blank; expected the time at which this inflexible assignment cleared",
    )


def _hour(about: str) -> Column:
    return replace(START, help=about, grid=HOUR)


def _offered(name: str, kind: Kind, about: str, unit: str, *synonyms: str) -> Column:
    """PJM's published offers leave figures blank. A total that needs such a figure is incomplete."""
    return Column(name, kind, about, unit, blank_ok=True, minimum=0, synonyms=synonyms)


def _yes_no(name: str, about: str, *synonyms: str) -> Column:
    return Column(name, Kind.CODE, about, choices=YES_NO, synonyms=synonyms)


RESOURCES = Table(
    "resources",
    "Resources",
    "Where each resource is priced. Needed only when the prices cover several locations or zones.",
    (
        RESOURCE,
        replace(LOCATION, optional=True, synonyms=(*LOCATION.synonyms, "pnode name")),
        Column("reserve_zone", Kind.TEXT, "Its zone in the reserve prices", optional=True),
    ),
    key=("resource",),
)

_MW1, _PRICE1, *_LATER_POINTS = point_columns(POINTS)

SCHEDULES = Table(
    "schedules",
    "Schedules",
    "Prices and operating parameters. A row rolls forward until a later one of its schedule replaces it.",
    (
        RESOURCE,
        Column("schedule", Kind.TEXT, "The schedule's name", synonyms=("schedule name", "schedule id")),
        Column(
            "type",
            Kind.CODE,
            "Price-based, price-based with parameter limits, or cost-based",
            choices=TYPES[::-1],
            labels=TYPE_LABELS,
            synonyms=("schedule type",),
        ),
        _hour("The first hour it applies to"),
        _offered("eco_min", Kind.NUMBER, "Economic minimum", "MW", "economic minimum"),
        _offered("eco_max", Kind.NUMBER, "Economic maximum", "MW", "economic maximum"),
        _offered("min_run_h", Kind.DURATION, "Minimum run time", "h", "min run", "min run time"),
        _offered("max_run_h", Kind.DURATION, "Maximum run time", "h", "max run", "max run time"),
        _offered("startup", Kind.MONEY, "Start-up cost", "$", "startup cost"),
        _offered("no_load", Kind.MONEY, "No-load cost", "$/h", "no load cost"),
        SHAPE,
        replace(_MW1, blank_ok=True, minimum=0),
        replace(_PRICE1, blank_ok=True),
        *_LATER_POINTS,
        Column("configuration", Kind.TEXT, "Of a combined-cycle plant", optional=True, synonyms=("config",)),
        Column("min_down_h", Kind.DURATION, "Minimum down time", "h", optional=True),
        Column("notification_h", Kind.DURATION, "Notification time", "h", optional=True),
        Column("startup_time_h", Kind.DURATION, "Start-up time", "h", optional=True),
        Column("max_daily_starts", Kind.NUMBER, "Maximum daily starts", optional=True, minimum=0),
        Column("max_weekly_starts", Kind.NUMBER, "Maximum weekly starts", optional=True, minimum=0),
    ),
    key=("resource", "configuration", "schedule", "start"),
    check=_schedule_faults,
)

CONDITIONS = Table(
    "conditions",
    "Conditions",
    "One row for each selection to make.",
    (
        RESOURCE,
        replace(START, help="When the commitment begins"),
        _yes_no("failed_tps", "It failed the three pivotal supplier test", "tps failed"),
        _yes_no("emergency", "An emergency or a weather alert is in force"),
        Column(
            "run_h",
            Kind.DURATION,
            "How long it is then dispatched against prices; blank is its longest minimum run time",
            "h",
            optional=True,
        ),
    ),
    key=("resource", "start"),
    check=lambda rows: [at_most(rows, "run_h", LONGEST_RUN_H)],
)

PRICES = prices_table({"DA": HOUR, "RT": HOUR})

DISPATCH = Table(
    "dispatch",
    "Dispatch",
    "One row for each time at which Tier 1 is estimated.",
    (
        RESOURCE,
        replace(START, help="The dispatch time"),
        Column("basepoint", Kind.NUMBER, "Economic basepoint", "MW", synonyms=("eco basepoint",)),
        Column("eco_max", Kind.NUMBER, "Economic maximum", "MW", minimum=0, synonyms=("economic maximum",)),
        Column(
            "ramp_mw_per_min", Kind.NUMBER, "Ramp rate", "MW/min", minimum=0, synonyms=("ramp", "ramp rate")
        ),
    ),
    key=("resource", "start"),
    check=_dispatch_faults,
)

RESERVE_UPDATES = Table(
    "reserve_updates",
    "Reserve updates",
    "SpinMax updates. Each is for one hour, and does not roll forward.",
    (
        RESOURCE,
        _hour("The hour it is for"),
        Column("submitted_at", Kind.TIME, "When it was submitted", synonyms=("submitted",)),
        Column("spin_max", Kind.NUMBER, "The highest output that counts for reserve", "MW", minimum=0),
    ),
    key=("resource", "start", "submitted_at"),
)

MILL_POINTS = Table(
    "mill_points",
    "Mill points",
    "Outputs at which a unit must hold before it can go higher.",
    (
        RESOURCE,
        Column("mw", Kind.NUMBER, "The output at which it holds", "MW", minimum=0),
        Column("hold_minutes", Kind.NUMBER, "How long it holds there", "min", minimum=0, label="Hold"),
    ),
    key=("resource", "mw"),
)

TIER2_ASSIGNMENTS = Table(
    "tier2_assignments",
    "Tier 2 assignments",
    "Tier 2 reserve assigned, by hour.",
    (
        RESOURCE,
        _hour("The hour it is for"),
        Column("mw", Kind.NUMBER, "Reserve assigned", "MW", minimum=0),
        _yes_no("flexible", "An inflexible assignment keeps the SpinMax it cleared on"),
        Column("cleared_at", Kind.TIME, "When it cleared; needed if inflexible", optional=True),
    ),
    key=("resource", "start", "flexible"),
    check=_assignment_faults,
)

RESERVE_PRICES = Table(
    "reserve_prices",
    "Reserve prices",
    "Reserve clearing prices, by hour.",
    (
        _hour("The hour"),
        _offered("synchronized", Kind.NUMBER, "Synchronized reserve price", "$/MWh", "srmcp"),
        _offered("non_synchronized", Kind.NUMBER, "Non-synchronized reserve price", "$/MWh", "nsrmcp"),
        Column("reserve_zone", Kind.TEXT, "Blank where there is one zone", optional=True, synonyms=("zone",)),
    ),
    key=("reserve_zone", "start"),
)

ALL = (
    RESOURCES,
    SCHEDULES,
    CONDITIONS,
    PRICES,
    DISPATCH,
    RESERVE_UPDATES,
    MILL_POINTS,
    TIER2_ASSIGNMENTS,
    RESERVE_PRICES,
    statement_determinants_table(),
)
