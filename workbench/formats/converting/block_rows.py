"""An understood table as typed rows of the market's tables: one row for each thing that its cells say."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from workbench.core.arrays import Bools, Floats
from workbench.core.clock import HOUR, NO_TIME
from workbench.core.problems import MOST_LISTED, InputError, Problem, Severity
from workbench.core.tables.display import value_label
from workbench.core.tables.schema import Column, Kind, Table
from workbench.core.tables.sources import locate, origin_of
from workbench.formats.answers import SKIP, YES, yes_or_no
from workbench.formats.converting import block_times
from workbench.formats.converting.block_times import Columns, Times
from workbench.formats.converting.chunk import Chunk
from workbench.formats.converting.plan import Block, Draft, Meaning, Plan, Value, offers_table
from workbench.formats.converting.scan import Scan
from workbench.formats.opening.sheet import Cells
from workbench.formats.values.cell_types import CURVE_POINT, DASH, CellType, cell_type
from workbench.formats.values.cells import parse_cell
from workbench.formats.values.codes import COMMITTED, code_of, statement_of
from workbench.formats.values.dates import month_number
from workbench.formats.values.numbers import parse_duration, parse_number
from workbench.formats.values.text import parse_code, parse_text, trimmed, unexpected
from workbench.formats.values.zones import parse_zone

_REPEATED_DOWN = ("resource", "location", "operating_day", "year", "month", "market", "kind", "hour")
_SCALES = {"minutes": 1 / 60, "kusd": 1000}
_MARKETS = (
    ("DA", "Day-ahead"),
    ("RUC", "RUC or real time"),
    ("SELF", "Self-committed"),
    (SKIP, "None of these"),
)
_OWN_COLUMNS = {
    "startup": Column("startup", Kind.MONEY, unit="$"),
    "mw": Column("mw", Kind.NUMBER, unit="MW"),
    "price": Column("price", Kind.NUMBER, unit="$/MWh"),
    "points": Column("points", Kind.TEXT),
    "status": Column("status", Kind.TEXT),
}
_Parser = tuple[
    Callable[[str], Any], Any, type
]  # with what stands for a bad cell, and the type of the result


class BlockRows:
    def __init__(
        self, scan: Scan, block: Block, labels: list[str], plan: Plan, numbering: dict[int, str]
    ) -> None:
        self.scan, self.block, self.labels, self.numbering = scan, block, labels, numbering
        self.plan = replace(plan, zones=dict(plan.zones))
        self.decisions, self.market = scan.decisions, scan.market
        self.chunk = Chunk(scan, replace(block.cells, columns=list(block.cells.columns)))
        self._problems: list[Problem] = []
        self._parsed: dict[tuple[int, str, str | None], NDArray[Any]] = {}
        scan.conventions.number_places = sorted({value.place for value in plan.values})
        scan.conventions.date_places = [
            place
            for name, place in plan.keys.items()
            if name in ("operating_day", "end_day", "start", "end", "stamp")
        ]

    def drafts(self) -> list[Draft]:
        """Or `InputError`, with every bad cell."""
        chunk, plan = self.chunk, self.plan
        if chunk.batch.widths is not None:
            chunk.reject_uneven(chunk.batch.widths, 0, len(self.labels))
        self._leave_out_void_rows()
        self._repeat_down()
        keys: Columns = {"origin": self.chunk.origins}
        for name, place in plan.keys.items():
            for part, (parse, blank, dtype) in self._parsers(name, place).items():
                keys[part] = self.chunk.each(
                    place,
                    parse,
                    blank,
                    dtype,
                    is_dated=name in ("operating_day", "end_day", "start", "end", "stamp", "submitted_at"),
                )
        drafts = [draft for name in plan.tables for draft in self._of_table(self.market.table(name), keys)]
        if problems := self.scan.finish() + self._problems:
            raise InputError(list(dict.fromkeys(problems)))
        return drafts

    def _leave_out_void_rows(self) -> None:
        if (place := self.plan.keys.get("row_status")) is None:
            return
        is_flag = re.search("cancel|void", self.labels[place], re.I)
        void = self.chunk.each(
            place,
            lambda text: bool(code_of("row_status", text) or (is_flag and code_of("market", text))),
            False,
            bool,
        )
        if void.any():
            words = f"Rows that “{self.labels[place]}” marks as canceled or replaced are left out."
            choices = yes_or_no("Leave them out", "Rows marked as canceled are read like the others")
            if self.decisions.decide("void rows", YES, words, choices, moves_money=True) == YES:
                self.chunk = self.chunk.only(~void)

    def _repeat_down(self) -> None:
        """A name or a date is often written once, at the top of its rows."""
        keys, columns = self.plan.keys, self.chunk.batch.columns
        blank = {
            name: self.chunk.each(keys[name], lambda text: trimmed(text) in ("", '"'), False, bool)
            for name in _REPEATED_DOWN
            if name in keys and not columns[keys[name]].is_numeric
        }
        is_nested = bool({"segment", "field"} & set(keys))
        for name, gaps in blank.items():
            if name in ("market", "kind", "location") and "resource" in keys and not is_nested:
                gaps = gaps & blank.get("resource", False)
            is_log = name == "market" and "commitments" in self.plan.tables
            if is_log or (name == "hour" and not (is_nested or {"interval", "minute"} & set(keys))):
                continue
            if gaps.any() and not gaps[0]:
                words = f"A blank under “{self.labels[keys[name]]}” repeats the cell above it."
                choices = yes_or_no(words[:-1], "Blank cells stay blank")
                if self.decisions.decide(f"repeat:{name}", YES, words, choices) == YES:
                    above = np.maximum.accumulate(np.where(gaps, 0, np.arange(len(gaps))))
                    columns[keys[name]] = columns[keys[name]].take(above)

    def _parsers(self, name: str, place: int | None = None) -> dict[str, _Parser]:
        """For each column that a key gives."""
        is_dated = name in ("operating_day", "end_day", "start", "end", "stamp", "submitted_at")
        order = (
            self.chunk.date_order(place)
            if is_dated and place is not None
            else self.scan.options.date_order or "mdy"
        )
        month = (0, 0) if {"year", "month"} & set(self.plan.keys) else self.plan.month

        def moment(part: int) -> _Parser:
            return (
                lambda text: block_times.parse_moment(text, order, self.plan.month[0])[part],
                NO_TIME,
                np.int64,
            )

        def end_of_range(part: int) -> _Parser:
            return lambda text: block_times.parse_range(text)[part], NO_TIME, np.int64

        match name:
            case "operating_day" | "end_day":
                return {name: (lambda text: block_times.parse_date(text, order, month), NO_TIME, np.int64)}
            case "start" | "end" | "stamp" | "submitted_at":
                return {name: moment(0), f"{name} offset": moment(1)}
            case "hour":
                return {name: (block_times.parse_hour, NO_TIME, np.int64)}
            case "first_hour" | "last_hour":
                return {name: (block_times.parse_span_hour, NO_TIME, np.int64)}
            case "hour_range":
                return {"first_hour": end_of_range(0), "last_hour": end_of_range(1)}
            case "interval" | "minute" | "year" | "month":
                return {name: (_whole_number, NO_TIME, np.int64)}
            case "duration":
                return {name: (parse_duration, np.nan, float)}
            case "repeated_hour":
                return {name: (lambda text: code_of("market", text) == COMMITTED, False, bool)}
            case "time_zone":
                return {name: (parse_zone, "", object)}
            case "market":
                is_vague = (lambda text: bool(code_of("commitment_status", text)), False, bool)
                return {name: (self._market, "", object), "market is vague": is_vague}
            case "commitment_status":
                return {name: (partial(_status, self.labels[place or 0]), "", object)}
            case "kind":
                return {name: (self._kind, "", object)}
            case "field" | "row_status" | "by_market":
                return {}
            case "resource":
                return {
                    name: (
                        lambda text: parse_text(re.sub(r"(?i)^(unit|resource)( name)?: ", "", text)),
                        "",
                        object,
                    )
                }
        return {name: (parse_text, "", object)}

    def _market(self, text: str) -> str:
        code = code_of("market", text)
        if code is None:
            words = f"What kind of commitment or market is “{trimmed(text)[:60]}”?"
            if len(self.decisions.made) > 50:
                raise unexpected(text, "DA, RUC, RT or SELF")
            code = self.decisions.decide(f"code:{trimmed(text)}", "", words, _MARKETS)
        return "" if code == SKIP else code

    def _kind(self, text: str) -> str:
        if self.plan.tables[0] not in ("offers", "resources") and "offers" not in self.plan.tables:
            return parse_text(text).lower()
        if (code := code_of("kind", text)) is None:
            raise unexpected(text, "market or mitigated")
        return code

    def _scalars(self, texts: dict[str, str], table: Table) -> dict[str, Any]:
        found = {}
        for name, text in texts.items():
            try:
                if name in table and name not in (
                    "market",
                    "kind",
                    "start",
                    "end",
                    "resource",
                    "operating_day",
                ):
                    found[name] = parse_cell(table[name], text, self.market.clock)
                else:
                    found |= {part: parser[0](text) for part, parser in self._parsers(name).items()}
            except ValueError as error:
                raise self.scan.refusal(str(error), self.block.first_row) from None
        return found

    def _of_table(self, table: Table, keys: Columns) -> list[Draft]:
        own = "offers" if table is offers_table(self.market) else table.name
        values = [value for value in self.plan.values if value.meaning.table == own]
        if table.name == "meter":
            values += [value for value in self.plan.values if "by_market" in value.meaning.fixed]
        is_listed = not table.is_series and own != "offers"
        shared = [
            v
            for v in values
            if is_listed and not v.meaning.fixed and v.field is None and v.meaning.column != "status"
        ]
        slices: dict[tuple[Any, ...], list[Value]] = defaultdict(list)
        for value in values:
            if value not in shared:
                unit = value.meaning.unit if table.is_series else ""
                slices[unit, value.field, *sorted(value.meaning.fixed.items())].append(value)
        if not slices and not is_listed:
            return []
        by_unit: dict[str, list[Columns]] = defaultdict(list)
        for (unit, field, *fixed), own_values in (slices or {("", None): []}).items():
            by_unit[unit].append(self._slice(table, keys, [*shared, *own_values], field, dict(fixed)))
        return [self._draft(table, _stacked(parts), unit) for unit, parts in by_unit.items()]

    def _slice(
        self, table: Table, keys: Columns, values: list[Value], field: str | None, fixed: dict[str, str]
    ) -> Columns:
        chunk, rows = self.chunk, dict(keys)
        if field is not None:
            texts, code = chunk.batch.columns[self.plan.keys["field"]].distinct
            where = code == pc.index(texts, field).as_py()
            chunk, rows = chunk.only(where), {name: each[where] for name, each in keys.items()}
        constants = {name: text for name, text in self.plan.constants.items() if name not in rows}
        for name, value in self._scalars(constants | fixed, table).items():
            rows[name] = np.full(len(chunk), value, object if isinstance(value, str) else None)
        filled = np.zeros(len(chunk), dtype=bool)
        for value in values:
            name = value.meaning.column
            column = table[name] if name in table else _OWN_COLUMNS.get(name)
            if column is None:
                raise self.scan.refusal(
                    f"{self.market.title}'s {table.title.lower()} have no such column",
                    column=self.labels[value.place],
                )
            name = "mwh" if name == "mw" and "mwh" in table and table.is_series else name
            rows[name] = cells = self._cells(chunk, value, column, table)
            filled |= ~column.is_blank(cells)
            if (own_rows := chunk.batch.columns[value.place].rows) is not None and len(values) == 1:
                rows["origin"] = origin_of(self.scan.source, own_rows)
        rows["part"] = np.full(len(chunk), hash(tuple(value.meaning.name for value in values)))
        if table.name == "commitments":
            filled = self._committed(rows)
        elif not values or (not table.is_series and table.name != "statements" and "mw1" not in table):
            filled[:] = True
        elif table.name == "statements" and "amount" in rows and (fixed or field):
            filled = ~np.isnan(rows["amount"])
        if "by_market" in fixed:
            filled &= np.isin(rows["market"], ("RT", "RUC")) == (table.name == "meter")
        return rows if filled.all() else {name: each[filled] for name, each in rows.items()}

    def _committed(self, rows: Columns) -> Bools:
        count = len(rows["origin"])
        market = rows.get("market", np.full(count, COMMITTED, object))
        if "status" in rows:
            status = np.array([self._market(text) for text in rows.pop("status")], dtype=object)
            market = np.where(status == COMMITTED, np.where(market == "", COMMITTED, market), status)
        elif "last_hour" in rows or ("end" in rows and self.plan.tables[0] == "commitments"):
            place = self.plan.keys.get("market")
            if place is not None and len(self.chunk) == count:
                market = np.where(
                    self.chunk.each(place, lambda text: not trimmed(text), False, bool), COMMITTED, market
                )
        if "commitment_status" in rows:
            market = self._with_status(market, rows["commitment_status"], rows.get("market is vague", False))
        rows["market"] = np.where(market == "RT", "RUC", market)
        timed = [
            rows[name] != NO_TIME
            for name in ("first_hour", "last_hour", "start", "end", "stamp", "hour")
            if name in rows
        ]
        is_timed = np.any(timed, axis=0) if timed else True
        if {"last_hour", "duration"} & set(rows) or {"start", "end"} <= set(rows):
            is_list = "commitments" in self.plan.tables[:1] and "market" in self.plan.keys
            if is_list and ((market == "") & is_timed).any():
                words = "Rows whose type is no commitment, such as an outage or “none”, are left out."
                self.decisions.assume("uncommitted rows", words, moves_money=True)
        return np.asarray((market != "") & is_timed)

    def _with_status(self, market: NDArray[Any], status: NDArray[Any], is_vague: Any) -> NDArray[Any]:
        """Either column may say that a commitment is the unit's own, and either may name its market."""
        names_market = np.isin(status, ("DA", "RUC", "RT")) & (is_vague | (market == COMMITTED))
        market = np.where(names_market, status, market)
        if (is_self := (status == "SELF") & ~np.isin(market, ("", "SELF"))).any():
            label = self.labels[self.plan.keys["commitment_status"]]
            words = (
                f"Rows that “{label}” marks as self-committed are self-commitments, and are not made whole."
            )
            if self.decisions.confirm(
                "self rows", words, "They are the market's commitments", moves_money=True
            ):
                return np.where(is_self, "SELF", market)
        return market

    def _cells(self, chunk: Chunk, value: Value, column: Column, table: Table) -> NDArray[Any]:
        place, meaning = value.place, value.meaning
        match column.kind:
            case Kind.TEXT if column.name == "statement":
                return chunk.each(place, lambda text: statement_of(parse_text(text)), "", object)
            case Kind.TEXT:
                return chunk.text(place)
            case Kind.CODE:
                return chunk.each(place, lambda text: _code(text, column), "", object)
            case Kind.DAY:
                return chunk.day(place)
            case Kind.TIME:
                wall, offset = (
                    chunk.each(place, *parser, is_dated=True)
                    for parser in self._parsers("start", place).values()
                )
                day = self._day_of_rows(chunk)
                times = Times(
                    {"origin": chunk.origins, "at": wall, "at offset": offset, "operating_day": day},
                    self.plan,
                    self.market.clock,
                    self.decisions,
                    lambda where, _, expected: chunk.reject(where, place, expected),
                    self.numbering,
                )
                return times.instants("at", times._walls("at", day))
        return self._numbers(chunk, place, meaning, column, table)

    def _day_of_rows(self, chunk: Chunk) -> NDArray[Any]:
        if (place := self.plan.keys.get("operating_day")) is None:
            return np.full(len(chunk), NO_TIME)
        return chunk.each(place, *self._parsers("operating_day", place)["operating_day"], is_dated=True)

    def _numbers(self, chunk: Chunk, place: int, meaning: Meaning, column: Column, table: Table) -> Floats:
        cells = original = chunk.batch.columns[place]
        is_zero_likely = (
            column.name in ("no_load", "amount")
            or column.name.startswith("startup")
            or (table.is_series and column.unit != "$/MWh")
        )
        scale = _SCALES.get(meaning.unit, 1)
        if not cells.is_numeric:
            texts, code = cells.distinct
            plain = [self._plain(text, is_zero_likely) for text in texts.to_pylist()]
            cells = Cells(pa.array(plain, pa.string()).take(code), cells.numbers, cells.rows)
        chunk.batch.columns[place] = cells
        numbers = chunk.number(
            place,
            meaning.unit if meaning.unit.endswith(("w", "wh")) else column.unit,
            column.kind is Kind.DURATION,
        )
        chunk.batch.columns[place] = original
        if self.block.has_merged_numbers and (table.is_series or column.name == "amount"):
            words = "A number in merged cells holds for each of them, and is not their total."
            self.decisions.assume("merged numbers", words, moves_money=True)
        return numbers / 60 if meaning.unit == "minutes" else numbers * scale

    def _plain(self, text: str, is_zero_likely: bool) -> str:
        """A dash, or a word such as 'off', as the number or the blank that it stands for."""
        kind = cell_type(text)
        if kind is CellType.NUMBER and (
            minutes := re.fullmatch(r"(\d+) ?min(?:ute)?s?", trimmed(text), re.I)
        ):
            return f"{int(minutes[1]) // 60}:{int(minutes[1]) % 60:02}"
        is_off = kind is CellType.WORDS and code_of("market", text) == ""
        if kind is not CellType.FILLER and not is_off:
            return text
        shown = trimmed(text)
        best = "zero" if is_zero_likely and (is_off or DASH.fullmatch(shown)) else "blank"
        choices = {
            "zero": f"“{shown}” among numbers means zero",
            "blank": f"“{shown}” among numbers means that there is no value",
        }
        key = f"filler:{shown}:{'amount' if is_zero_likely else 'other'}"
        return "0" if self.decisions.choose(key, best, choices, moves_money=best == "zero") == "zero" else ""

    def _draft(self, table: Table, rows: Columns, unit: str) -> Draft:
        def reject(where: Bools, name: str, expected: str) -> None:
            place = self.plan.keys.get(name, self.plan.keys.get("hour_range"))
            for origin in np.unique(rows["origin"][where])[:MOST_LISTED].tolist():
                column = "" if place is None else self.labels[place]
                self._problems.append(
                    Problem(
                        Severity.ERROR,
                        f"expected {expected}",
                        self.scan.name,
                        locate({}, origin)[1],
                        column,
                        origin=origin,
                    )
                )

        self._whole_dates(rows, reject)
        times = Times(rows, self.plan, self.market.clock, self.decisions, reject, self.numbering)
        times.spoken = self._spoken()
        is_spans = (
            (
                "end" in rows
                and ("start" in rows or "stamp" in rows or ("hour" not in rows and not table.is_series))
            )
            or "last_hour" in rows
            or "duration" in rows
        )
        if "start" in table and len(rows["origin"]) and (table.name != "statements" or is_spans):
            is_log = table.is_series or (table.name == "commitments" and not is_spans)
            rows["start"], rows["end"] = times.resolve(is_log)
            if "submitted_at" in rows:
                rows["submitted_at"] = times.instants("submitted_at", times._walls("submitted_at", times.day))
        elif "operating_day" not in rows and "start" in rows:
            rows["operating_day"] = np.where(rows["start"] == NO_TIME, NO_TIME, rows["start"] // (24 * HOUR))
        if table.name == "statements" and not is_spans:
            rows.pop("start", None), rows.pop("end", None)
        if (
            "resource" not in rows
            and "location" in rows
            and "resource" in table
            and table.name != "resources"
        ):
            rows["resource"] = rows["location"]
        wanted = (
            *table.names,
            *_OWN_COLUMNS,
            "resource",
            "start",
            "end",
            "segment",
            "market",
            "kind",
            "origin",
        )
        frame = pd.DataFrame(
            {
                name: pd.Series(rows[name], dtype=rows[name].dtype)
                for name in dict.fromkeys(wanted)
                if name in rows
            }
        )
        if times.void.any():
            figures = frame[times.void].select_dtypes(float).fillna(0)
            if figures.to_numpy().any() or not table.is_series:
                words = "Cells for an hour that their day does not have are left out, though they are not all zero."
                self.decisions.assume("void hours", words, moves_money=True)
            frame = frame[~times.void].reset_index(drop=True)
        if "points" in frame:
            frame = _with_points(frame)
        return Draft(
            table,
            frame,
            unit,
            times.seconds,
            table.name in self.plan.spare,
            self.decisions,
            self.scan.name,
            tuple(self.plan.tables),
        )

    def _spoken(self) -> str:
        names = ("start", "first_hour", "hour_range", "end", "last_hour")
        places = [self.plan.keys[name] for name in names if name in self.plan.keys]
        first = [self.chunk.raw(place, 0) for place in places if len(self.chunk)]
        across = [
            value.meaning.fixed["hour_range"]
            for value in self.plan.values
            if "hour_range" in value.meaning.fixed
        ]
        return "\n".join(
            [
                " ".join([*(self.labels[place] for place in places[:1]), *first[:1]]),
                *(self.labels[p] for p in places[1:]),
                *first[1:],
                *across[:1],
            ]
        )

    def _whole_dates(self, rows: Columns, reject: block_times.Reject) -> None:
        """Join a day of the month to its month and year."""
        if (day := rows.get("operating_day")) is None or not (short := (day != NO_TIME) & (day <= 31)).any():
            return
        year, month = (
            rows.get(name, np.full(len(day), given))
            for name, given in zip(("year", "month"), self.plan.month, strict=True)
        )
        is_known = (year > 1900) & (year < 2200) & (month >= 1) & (month <= 12)
        reject(short & ~is_known, "operating_day", "a whole date, or the month and year in the sheet's title")
        first = (
            np.where(is_known, (year - 1970) * 12 + month - 1, 0)
            .astype("datetime64[M]")
            .astype("datetime64[D]")
        )
        rows["operating_day"] = np.where(
            short, np.where(is_known, first.astype(np.int64) + day - 1, NO_TIME), day
        )


def _status(header: str, text: str) -> str:
    """The market or the self-commitment that a second column gives, if any."""
    code = "" if code_of("commitment_status", text) else code_of("market", text) or ""
    return "SELF" if code == COMMITTED and "self" in header.lower() else code


def _whole_number(text: str) -> int:
    if not (text := trimmed(text)):
        return NO_TIME
    if found := re.fullmatch(r"[a-z :]*(\d{1,4})", text, re.I):
        return int(found[1])
    if month := month_number(text):
        return month
    raise unexpected(text, "a whole number")


def _code(text: str, column: Column) -> str:
    if column.name == "curve" and (code := code_of("curve", text)) is not None:
        return code
    labeled = [
        code for code in column.choices if value_label(column, code).casefold() == trimmed(text).casefold()
    ]
    return labeled[0] if labeled else parse_code(text, column.choices)


def _stacked(parts: list[Columns]) -> Columns:
    if len(parts) == 1:
        return parts[0]
    types = {name: each.dtype for part in parts for name, each in part.items()}
    blanks = {"O": "", "f": np.nan, "i": NO_TIME, "b": False}
    return {
        name: np.concatenate(
            [
                part[name] if name in part else np.full(len(part["origin"]), blanks[dtype.kind], dtype)
                for part in parts
            ]
        )
        for name, dtype in types.items()
    }


def _with_points(rows: pd.DataFrame) -> pd.DataFrame:
    """A curve that is written in one cell, as a row for each of its points."""
    points = [
        (at, str(number), parse_number(mw), parse_number(price))
        for at, text in enumerate(rows["points"])
        for number, (mw, price) in enumerate(CURVE_POINT.findall(text), start=1)
    ]
    rows = rows.drop(columns="points")
    if not points:
        return rows
    at, segment, mw, price = map(list, zip(*points, strict=True))
    return pd.concat([rows, rows.iloc[at].assign(segment=segment, mw=mw, price=price)], ignore_index=True)
