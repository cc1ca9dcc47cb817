"""Optional offer parameters. Settlement does not use them; the commitment study and member tests do."""

from collections.abc import Iterator

import pandas as pd

from workbench.core.money import number
from workbench.core.tables.schema import Column, Fault, Kind, columns_of

COMMIT_STATUSES = ("market", "self", "reliability", "outage", "not-participating")  # Protocols 4.2.2.2.1


def _duration(name: str, about: str, *synonyms: str) -> Column:
    return Column(
        name, Kind.DURATION, about, "h", optional=True, synonyms=(about.lower(), *synonyms), label=about
    )


def _starts(name: str, about: str, *synonyms: str) -> Column:
    return Column(name, Kind.NUMBER, about, optional=True, minimum=0, synonyms=synonyms)


OPERATING_PARAMETERS = (
    _duration("min_down_h", "Minimum down time", "min down", "min down time"),
    _duration("startup_time_hot_h", "Hot start-up time"),
    _duration("startup_time_intermediate_h", "Intermediate start-up time"),
    _duration("startup_time_cold_h", "Cold start-up time"),
    _starts("max_daily_starts", "Most starts in an Operating Day", "maximum daily starts", "daily starts"),
    _starts("max_weekly_starts", "Most starts in seven days", "maximum weekly starts", "weekly starts"),
    _duration("sync_to_min_h", "Sync-to-min time", "sync to min", "synch to min"),
    _duration("min_to_off_h", "Min-to-off time", "min to off"),
    Column(
        "commit_status",
        Kind.CODE,
        "Commitment status; the commitment study takes a blank as market",
        optional=True,
        choices=COMMIT_STATUSES,
        synonyms=("commitment status",),
    ),
)


def parameter_faults(rows: pd.DataFrame) -> Iterator[Fault]:
    columns = columns_of(rows)

    def fractional(name: str) -> Fault:
        return Fault(
            columns[name] % 1 > 0,
            name,
            lambda row: f"found {number(getattr(row, name))}; expected a whole number of starts",
        )

    yield from map(fractional, ("max_daily_starts", "max_weekly_starts"))
    yield Fault(
        (columns["commit_status"] == "not-participating") & (columns["market"] == "RT"),
        "commit_status",
        lambda _: "found 'not-participating' in a real-time offer; expected it in a day-ahead offer only",
    )
