"""How one table of a sheet is to be read, once it has been understood."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from workbench.core.cases.market import Market
from workbench.core.tables.schema import Table
from workbench.formats.answers import Decisions
from workbench.formats.opening.sheet import Batch, Sheet

# The meanings that say what a row is about, where those with a table's name before them hold its values.
KEYS = {
    "resource": "Resource",
    "location": "Settlement location",
    "operating_day": "Operating Day",
    "hour": "Hour",
    "interval": "Interval number",
    "minute": "Minute of the hour",
    "stamp": "Time stamp",
    "start": "Start time",
    "end": "End time",
    "end_day": "End date",
    "first_hour": "First hour",
    "last_hour": "Last hour",
    "hour_range": "First and last hour",
    "duration": "Length in hours",
    "year": "Year",
    "month": "Month",
    "repeated_hour": "Repeated hour",
    "time_zone": "Time zone",
    "market": "Market or commitment type",
    "commitment_status": "Commit status, beside the market",
    "kind": "Market or mitigated offer",
    "segment": "Curve segment number",
    "submitted_at": "Submitted at",
    "field": "What each row holds",
    "row_status": "Whether the row was canceled",
}
TIME_KEYS = frozenset(
    ("operating_day", "hour", "interval", "stamp", "start", "end", "first_hour", "last_hour", "hour_range")
)


@dataclass(frozen=True)
class Meaning:
    """What a column holds: a key such as `resource`, or a value such as `meter.mw`."""

    name: str = ""
    unit: str = ""  # of measure, where the sheet gives one
    fixed: Mapping[str, str] = field(default_factory=dict)  # keys that its header gives: an hour, a resource

    @property
    def table(self) -> str:
        return self.name.rpartition(".")[0]

    @property
    def column(self) -> str:
        return self.name.rpartition(".")[2]

    @property
    def code(self) -> str:
        """As an answer spells it: `offers.no_load:mitigated`."""
        said = {"prices": "market", "offers": "kind"}.get(self.table, "")
        suffix = self.fixed.get(said, "")
        return f"{self.name}:{suffix}" if suffix and suffix != "market" else self.name

    def named(self, name: str, **fixed: str) -> "Meaning":
        return replace(self, name=name, fixed={k: v for k, v in {**self.fixed, **fixed}.items() if v})


class Block(Sheet):
    """One table of a sheet, held whole. A sheet may have several, above or beside one another."""

    def __init__(
        self, sheet: Sheet, headers: list[str], cells: Batch, titles: list[str], corner: str
    ) -> None:
        super().__init__(sheet.file, sheet.name, sheet.labels, sheet.delimiter, [], [])
        self.is_1904, self.is_workbook = sheet.is_1904, sheet.is_workbook
        self.headers, self.cells, self.corner = headers, cells, corner
        self.titles = titles  # its own, the nearest first
        self.earlier_titles: list[str] = []  # of the tables above it
        self.first_row = 1
        self.is_form = self.has_merged_numbers = False

    def top(self) -> list[list[str]]:
        return [self.headers]

    def most_rows(self) -> int:
        return len(self.cells.rows)

    def batches(self, header: int, width: int) -> Iterator[Batch]:
        yield self.cells


@dataclass(frozen=True)
class Value:
    """Cells that hold one column of a table: those of a sheet's column, or only of the rows of one field."""

    place: int
    meaning: Meaning
    field: str | None = None


@dataclass
class Plan:
    keys: dict[str, int] = field(default_factory=dict)  # the place of each key's column
    constants: dict[str, str] = field(default_factory=dict)  # keys and values that hold for every row
    values: list[Value] = field(default_factory=list)
    tables: list[str] = field(default_factory=list)
    spare: set[str] = field(default_factory=set)  # tables that it feeds only if no other sheet does
    zones: dict[str, str] = field(default_factory=dict)  # of times with no offset, by key; "" is for all
    hours_are: str = ""  # "start" or "end", where the sheet says which its hours or its stamps mark
    month: tuple[int, int] = (0, 0)  # the year and month of dates that lack them


@dataclass(eq=False)
class Draft:
    """Typed rows of a table that may still lack columns, and that name resources as the sheet does."""

    table: Table
    rows: pd.DataFrame
    unit: str = ""  # of a series' values
    seconds: int = 0  # that each of its values covers, where they are alike
    spare: bool = False
    decisions: Decisions = field(default_factory=Decisions)  # of its sheet
    name: str = ""  # of its sheet
    beside: tuple[str, ...] = ()  # the tables that its sheet feeds


def offers_table(market: Market) -> Table | None:
    """The market's table of offer curves, whatever it calls them."""
    return next((table for table in market.tables if "mw1" in table), None)
