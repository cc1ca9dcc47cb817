"""The input and result tables of the further terms."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from workbench.core.clock import CENTRAL, FIVE_MINUTES, HOUR, NO_TIME
from workbench.core.tables.columns import money_column
from workbench.core.tables.common import AMOUNT, END, KNOWN_RESOURCE, RESOURCE, SPAN_END, START
from workbench.core.tables.schema import YES_NO, Column, Fault, Kind, Table

PRODUCT_NAMES = {
    "reg_up": "regulation up",
    "reg_down": "regulation down",
    "spin": "spinning reserve",
    "supp": "supplemental reserve",
}
STEPS = {"DA": HOUR, "RT": FIVE_MINUTES}
_MARKET = Column("market", Kind.CODE, "Day-ahead or real-time", choices=tuple(STEPS))


def _product_prices(what: str) -> tuple[Column, ...]:
    return tuple(
        Column(product, Kind.NUMBER, f"{what} of {name}", "$/MWh", optional=True, synonyms=(name,))
        for product, name in PRODUCT_NAMES.items()
    )


RESERVE_OFFERS = Table(
    "reserve_offers",
    "Reserve offers",
    "Offer prices for operating reserves. A row rolls forward until a later one replaces it.",
    (
        KNOWN_RESOURCE,
        _MARKET,
        replace(START, help="The first hour it applies to", grid=HOUR),
        Column("submitted_at", Kind.TIME, "Blank is earlier than any time", optional=True),
        *_product_prices("Offer price"),
    ),
    key=("resource", "market", "start", "submitted_at"),
)

RESERVE_AWARDS = Table(
    "reserve_awards",
    "Reserve awards",
    "Operating reserves cleared, by hour day-ahead and by five minutes in real time.",
    (
        KNOWN_RESOURCE,
        _MARKET,
        START,
        SPAN_END,
        *(
            Column(
                product,
                Kind.NUMBER,
                f"Cleared {name}; 0 if none",
                "MW",
                blank_ok=True,
                minimum=0,
                synonyms=(name,),
            )
            for product, name in PRODUCT_NAMES.items()
        ),
    ),
    key=("resource", "market"),
    step=lambda key: STEPS[key[1]],
)

RESERVE_PRICES = Table(
    "reserve_prices",
    "Reserve prices",
    "Clearing prices of operating reserves by reserve zone and interval.",
    (
        Column("zone", Kind.TEXT, "The reserve zone", respell=str.upper, synonyms=("reserve zone",)),
        _MARKET,
        START,
        SPAN_END,
        *_product_prices("Clearing price"),
    ),
    key=("zone", "market"),
    step=lambda key: STEPS[key[1]],
)

SETPOINTS = Table(
    "setpoints",
    "Setpoints",
    "The average setpoint of each five minutes, against which uninstructed deviation is measured.",
    (
        KNOWN_RESOURCE,
        START,
        SPAN_END,
        Column(
            "mw", Kind.NUMBER, "Average setpoint", "MW", blank_ok=True, synonyms=("setpoint", "setpoint mw")
        ),
    ),
    key=("resource",),
    step=lambda _: FIVE_MINUTES,
)

CONTROL_STATUS = Table(
    "control_status",
    "Control status",
    "When a unit was on manual control, and when its deviation was exempt.",
    (
        KNOWN_RESOURCE,
        replace(START, grid=FIVE_MINUTES),
        replace(END, grid=FIVE_MINUTES),
        Column("status", Kind.CODE, "On manual control, or exempt", choices=("manual", "exempt")),
        Column("note", Kind.TEXT, "Why", optional=True),
    ),
    key=("resource", "start", "status"),
)


def _cancellation_faults(rows: pd.DataFrame) -> Iterator[Fault]:
    issued, cancelled = rows["issued_at"].to_numpy(), rows["cancelled_at"].to_numpy()
    yield Fault(
        (issued != NO_TIME) & (cancelled < issued),
        "cancelled_at",
        lambda row: (
            f"found {CENTRAL.iso(row.cancelled_at)}; expected a time no earlier than issued_at, "
            f"{CENTRAL.iso(row.issued_at)}"
        ),
    )
    yield Fault(
        rows["startup_time_h"].to_numpy() * HOUR < 1,
        "startup_time_h",
        lambda _: "found 0; expected more than 0",
    )


CANCELLED_STARTS = Table(
    "cancelled_starts",
    "Canceled starts",
    "RUC commitments that were canceled before the unit synchronized.",
    (
        KNOWN_RESOURCE,
        replace(START, help="When the commitment was to begin", grid=FIVE_MINUTES),
        Column("cancelled_at", Kind.TIME, "When it was canceled", synonyms=("cancelled", "canceled at")),
        Column(
            "startup_time_h",
            Kind.DURATION,
            "The full start-up time; blank is the offer's for the start type",
            "h",
            optional=True,
            synonyms=("start-up time",),
        ),
        Column("began_at", Kind.TIME, "When start-up began; blank is that long before start", optional=True),
        Column(
            "issued_at",
            Kind.TIME,
            "Blank is as the commitments table has it, or else the cancellation",
            optional=True,
            synonyms=("issued",),
        ),
    ),
    key=("resource", "start"),
    check=_cancellation_faults,
)

ADJUSTMENTS = Table(
    "adjustments",
    "Adjustments",
    "Costs and revenues that are not calculated here, such as a transition cost. Rows add up.",
    (
        KNOWN_RESOURCE,
        replace(_MARKET, help="Day-ahead, or real-time for a RUC commitment"),
        replace(START, help="A time within the interval that it counts in"),
        Column("kind", Kind.CODE, "A cost or a revenue", choices=("cost", "revenue")),
        Column("amount", Kind.MONEY, "The dollars of cost or revenue", "$"),
        Column("note", Kind.TEXT, "What it is for", optional=True),
    ),
    versioned_by=("resource", "market", "start", "kind"),
    repeats_count=True,
)

FURTHER_TERMS = Table(
    "further-terms",
    "Further terms",
    "Each DA or RUC interval that a further term touches, before its class has any say.",
    (
        RESOURCE,
        START,
        END,
        money_column("reserve_cost", "Reserve offers times cleared MW", places=6),
        money_column("reserve_revenue", "Reserve clearing prices times cleared MW", places=6),
        money_column("oome_revenue", "The OOME payment for this interval", places=6),
        money_column("disallowed", "Energy cost removed, on the market offer", places=6),
        Column("economic_mw", Kind.NUMBER, "The output above which cost can be disallowed", "MW"),
        Column("deviation", Kind.NUMBER, "Output less setpoint", "MW"),
        Column("tolerance", Kind.NUMBER, "The operating tolerance", "MW"),
        Column("cause", Kind.TEXT, "deviation, manual or raised-minimum, joined by +"),
    ),
)

CANCELLATIONS = Table(
    "cancellations",
    "Cancellations",
    "What each canceled start is paid.",
    (
        RESOURCE,
        replace(START, help="When the commitment was to begin"),
        Column("cancelled_at", Kind.TIME, "When it was cancelled"),
        Column("warmth", Kind.TEXT, "Hot, intermediate or cold"),
        Column("startup", Kind.MONEY, "The whole start-up offer", "$"),
        Column("elapsed_h", Kind.DURATION, "Time spent starting", "h"),
        Column("startup_time_h", Kind.DURATION, "The full start-up time", "h"),
        Column("committed_anyway", Kind.CODE, "Another commitment runs the unit then", choices=YES_NO),
        AMOUNT,
    ),
)

INPUTS = (
    RESERVE_OFFERS,
    RESERVE_AWARDS,
    RESERVE_PRICES,
    SETPOINTS,
    CONTROL_STATUS,
    CANCELLED_STARTS,
    ADJUSTMENTS,
)
RESULTS = (FURTHER_TERMS, CANCELLATIONS)
