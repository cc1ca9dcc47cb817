"""What a plant offers, plans and is awarded, and ERCOT's public record of the same."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.core.money import number
from workbench.core.offers.curves import POINTS, half_point_faults, point_columns, points_of
from workbench.core.problems import Severity
from workbench.core.tables.columns import at_most
from workbench.core.tables.schema import Column, Fault, Kind, Table
from workbench.markets.ercot.tables.columns import (
    CONFIGURATION,
    HOUR_END,
    HOUR_SPAN_END,
    HOUR_START,
    KNOWN_PLANT,
    PLANT,
    SERVICES,
    START_TYPE,
    megawatts,
    three_part_costs,
)
from workbench.markets.ercot.tables.statuses import COP_STATUSES


def _curve_faults(rows: pd.DataFrame) -> Iterator[Fault]:
    """Only what leaves a curve without a meaning. A MW may repeat, and any price may follow any other."""
    outputs, prices = points_of(rows)

    def point_faults(n: int) -> Iterator[Fault]:
        mw = outputs[:, n - 1]
        yield from half_point_faults(n, mw, prices[:, n - 1])
        if n > 1:
            yield Fault(
                ~np.isnan(mw) & ~(mw >= outputs[:, n - 2]),
                f"mw{n}",
                lambda row: (
                    f"found {number(getattr(row, f'mw{n}'))}; expected at least mw{n - 1}, "
                    f"which is {number(getattr(row, f'mw{n - 1}'))}"
                ),
            )

    for point in range(1, POINTS + 1):
        yield from point_faults(point)


def _disclosure_faults(rows: pd.DataFrame) -> Iterator[Fault]:
    yield from _curve_faults(rows)
    blank = np.isnan(rows["mw"].to_numpy())
    yield Fault(
        blank, "mw", lambda _: "found a blank, so the hour is settled as not awarded", Severity.WARNING
    )


_ANCILLARY_AWARDS = tuple(
    megawatts(name, f"{title} awarded; blank is none", optional=True) for name, title in SERVICES.items()
)

OFFERS = Table(
    "offers",
    "Offers",
    "Three-part offers by configuration. A row holds until its end, or until a later one replaces it.",
    (
        KNOWN_PLANT,
        CONFIGURATION,
        Column(
            "market",
            Kind.CODE,
            "DA is offered in the DAM. It also holds in RUC and real time, for each part that no RT offer gives",
            choices=("DA", "RT"),
        ),
        HOUR_START,
        replace(HOUR_SPAN_END, help="Blank rolls forward; otherwise there is no offer from here"),
        *three_part_costs("offer"),
        *point_columns(optional=True),
        Column(
            "mitigated_cap",
            Kind.NUMBER,
            "The mitigated offer cap (MOC), which limits the price of emergency energy",
            "$/MWh",
            optional=True,
            synonyms=("moc", "mitigated offer cap"),
        ),
    ),
    key=("resource", "configuration", "market", "start"),
    check=_curve_faults,
)

COP = Table(
    "cop",
    "COP",
    "The current operating plan. For each hour a later submission replaces an earlier one.",
    (
        KNOWN_PLANT,
        CONFIGURATION,
        HOUR_START,
        HOUR_END,
        Column(
            "status",
            Kind.CODE,
            "ONRUC follows RUC, and ONOPTOUT buys a RUC block back; any other on-line status is the QSE's commitment",
            choices=COP_STATUSES,
        ),
        megawatts("lsl", "Low sustained limit; blank is the registered one", optional=True),
        megawatts("hsl", "High sustained limit; blank is the registered one", optional=True),
        Column("submitted_at", Kind.TIME, "Blank is earlier than any time", optional=True),
    ),
    key=("resource", "configuration", "start", "submitted_at"),
    check=lambda rows: [at_most(rows, "lsl", "hsl")],
)

AWARDS = Table(
    "awards",
    "DAM awards",
    "The configuration, energy and ancillary services that the DAM awarded, by hour.",
    (
        KNOWN_PLANT,
        CONFIGURATION,
        HOUR_START,
        HOUR_SPAN_END,
        replace(megawatts("mw", "Energy awarded", blank_ok=True), synonyms=("award", "awarded quantity")),
        *_ANCILLARY_AWARDS,
        START_TYPE,
    ),
    key=("resource", "configuration", "start"),
    versioned_by=("resource", "start"),
)

DISCLOSURE = Table(
    "disclosure",
    "60-day disclosure",
    "The awarded hours of ERCOT's public 60-day DAM generation resource file. They settle as an estimate.",
    (
        PLANT,
        replace(CONFIGURATION, help="The file's resource name"),
        HOUR_START,
        Column("status", Kind.TEXT, "The resource status", optional=True),
        Column("mw", Kind.NUMBER, "Energy awarded", "MW", blank_ok=True),
        Column("price", Kind.NUMBER, "Settlement point price", "$/MWh", blank_ok=True),
        Column("lsl", Kind.NUMBER, "Low sustained limit", "MW", blank_ok=True),
        *three_part_costs("offer"),
        *point_columns(optional=True),
        *_ANCILLARY_AWARDS,
        *(
            Column(f"{name}_price", Kind.NUMBER, f"{title} clearing price", "$/MW", optional=True)
            for name, title in SERVICES.items()
        ),
    ),
    key=("resource", "configuration", "start"),
    versioned_by=("resource", "start"),
    check=_disclosure_faults,
)
