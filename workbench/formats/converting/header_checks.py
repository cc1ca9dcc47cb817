"""Refusing a header that cannot be read safely, and saying what was made of one that can."""

import re

from workbench.core.problems import InputError, Problem, Severity
from workbench.core.tables.schema import Kind, Table
from workbench.formats.converting.header_match import Match, mappable, past_the_last, resembled
from workbench.formats.converting.scan import Scan
from workbench.formats.mapping import ColumnMapping
from workbench.formats.values.text import first_few, key, quoted
from workbench.formats.values.zones import is_zone

_FIXED_ZONE = re.compile(r"\b(UTC|GMT|[ECMP][SD]T)\b")
_EITHER_END = ("timestamp", "datetime", "time", "localtime")


def check_mapping(scan: Scan, table: Table, mapping: ColumnMapping) -> None:
    names = [column.name for column in mappable(table)]
    for name, allowed in (
        *((name, names) for name in (*mapping.columns.values(), *mapping.codes)),
        *(
            (name, [*table.names, *(["operating_day"] if "start" in table else [])])
            for name in mapping.constants
        ),
    ):
        if name and name not in allowed:
            message = f"found {quoted(name)} in the mapping; expected a column of {table.name}: {', '.join(allowed)}"
            raise scan.refusal(message, option="mapping")


def check_headers(scan: Scan, match: Match) -> None:
    table, headers, zone = match.table, scan.heading.headers, scan.market.clock.zone
    problems: list[Problem] = []
    for place in [place for place in match.unknown if scan.heading.keys[place] == "zone"]:
        # 'Central' could as well be a load zone, and 'MDT' could not.
        texts = list(filter(None, scan.heading.samples(headers[place])))
        if texts and all(is_zone(text) and (len(text) < 4 or "/" in text) for text in texts):
            match.zone = place
            match.unknown.remove(place)

    def refuse(message: str, column: str, option: str = "") -> None:
        problems.append(
            Problem(Severity.ERROR, message, scan.name, scan.header_row, column, table.name, option=option)
        )

    for name, places in match.twice.items():
        both = " and ".join(quoted(headers[place]) for place in places)
        refuse(f"found {both}, which both mean {name}; expected one such column", headers[places[1]])
    if len(set(match.hours.values())) < len(match.hours):
        refuse("found two columns for one hour; expected the repeated hour's to be headed HE2*", "")
    for name, place in match.places.items():
        is_time = name in table and table[name].kind is Kind.TIME and name not in match.utc
        if (
            is_time
            and headers[place] in scan.sheet.unknown_zones
            and not key(headers[place]).endswith("local")
        ):
            message = (
                "found INT96 times, which do not say whether they are UTC or local; "
                f"expected the column to be headed {name}_utc or {name}_local"
            )
            refuse(message, headers[place])
    alike = {place: resembled(match, zone, headers[place]) for place in match.unknown}
    for place, name in alike.items():
        if last := past_the_last(table, headers[place]):
            refuse(f"found {quoted(headers[place])}; expected no more than {last}", headers[place])
        elif name and name not in match.missing:
            message = (
                f"the column {quoted(headers[place])} is not known and was ignored; is it meant to be {name}?"
            )
            scan.warn(message, scan.header_row, headers[place])
    for name in [] if match.hours else match.missing:
        if name == "market" and table.name == "prices":
            refuse("found no market column; add one, or give --price-market DA or RT", name, "price_market")
            continue
        meant = next((headers[place] for place in alike if alike[place] == name), "")
        hint = f" (is {quoted(meant)} meant?)" if meant else ""
        stand_in = ", or operating_day with hour_ending," if name == "start" else ""
        advice = "if it goes by another name, use --mapping"
        stamps = [header for header in headers if key(header) in _EITHER_END]
        if name == "start" and table.is_series and stamps:
            advice = f"{quoted(stamps[0])} could be when each interval begins or ends: head it start or end"
        if name == "mw" and any(key(header).endswith("mwh") for header in headers):
            hint, advice = "", "MWh are not read as MW: give each interval's average MW"
        message = f"found no such column{hint}; expected {name}{stand_in} in the {table.name} table; {advice}"
        refuse(message, name, "mapping")
    if problems:
        raise InputError(problems)
    _say_what_was_taken(scan, match, [place for place, name in alike.items() if not name])
    _doubt_the_zone(scan, match)


def _say_what_was_taken(scan: Scan, match: Match, unknown: list[int]) -> None:
    table, headers = match.table, scan.heading.headers
    for place, name in match.outranked.items():
        words = (
            f"{name} is read from {quoted(headers[match.places[name]])}, not from {quoted(headers[place])}"
        )
        scan.assume(f"{words}.")
        if name not in match.utc:
            scan.warn(words, scan.header_row, headers[place])
    if ignored := [quoted(headers[place]) for place in unknown]:
        listed = first_few(ignored, 12)
        scan.assume(f"Columns that {table.name} does not have are ignored: {listed}.")
        scan.warn(
            f"ignored, as not columns of {table.name}: {listed}", scan.header_row, severity=Severity.NOTE
        )
    for header in (headers[place] for place in unknown if table.name == "commitments"):
        if "self" in key(header) or "status" in key(header):
            words = "is ignored, so a self-commitment that only it marks is made whole; put SELF in the market column"
            scan.warn(words, scan.header_row, header)
    for name, place in match.places.items():
        if key(headers[place]) != key(name):
            scan.assume(f"{quoted(headers[place])} is {name}{', in UTC' if name in match.utc else ''}.")
    if (
        match.by_hour
        and "hour_ending" in match.places
        and key(headers[match.places["hour_ending"]]) in ("hour", "hr")
    ):
        scan.warn(
            "the hours were read as hours ending: 7 is 06:00 to 07:00",
            column=headers[match.places["hour_ending"]],
        )


def _doubt_the_zone(scan: Scan, match: Match) -> None:
    """A zone named in a title or a mapped header may be meant loosely, so it is applied only when asked for."""
    heading = scan.heading
    if match.utc or "start" not in match.places or scan.zone or match.zone is not None:
        return
    if named := _FIXED_ZONE.search(" ".join([*heading.titles, heading.headers[match.places["start"]]])):
        scan.warn(
            f"mentions {named[1]}, but times with no offset were read as {scan.market.clock.zone} time; "
            "give them offsets, head a UTC column as in start_utc, or give --time-zone"
        )
