"""A sheet's columns: those that a declared table or the user names, and those that are its rows' keys."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from workbench.core.cases.market import Market
from workbench.core.tables.display import value_label
from workbench.core.tables.schema import Column, Table
from workbench.formats.answers import COLUMN, Decisions
from workbench.formats.converting.header_match import column_named
from workbench.formats.converting.plan import KEYS, TIME_KEYS, Block, Meaning, Plan, offers_table
from workbench.formats.understanding import vocabulary
from workbench.formats.understanding.blocks import distinct_labels
from workbench.formats.understanding.column_meanings import Profile, column_meanings, is_remark
from workbench.formats.understanding.meaning_codes import USUAL, column_code
from workbench.formats.understanding.surroundings import Surroundings
from workbench.formats.understanding.table_names import table_named
from workbench.formats.understanding.unit_names import Roster
from workbench.formats.understanding.vocabulary import (
    QUANTITY,
    UNUSED,
    VALUE,
    says,
    words,
)
from workbench.formats.values.cell_types import CellType
from workbench.formats.values.codes import COMMITTED, code_of
from workbench.formats.values.text import parse_code

SERIES_VALUE = {
    "awards": "awards.mw",
    "meter": "meter.mw",
    "prices": "prices.lmp",
    "setpoints": "setpoints.mw",
}
WITHIN_A_DAY = TIME_KEYS - {"operating_day"}
_SPANS = ({"start", "end"}, {"first_hour", "last_hour"}, {"hour_range"}, {"start", "duration"},
          {"first_hour", "duration"}, {"stamp", "duration"}, {"operating_day", "end"}, {"stamp", "end"})  # fmt: skip


class SheetColumns:
    """`wanted` is the table that the user says the sheet holds."""

    def __init__(
        self, block: Block, profiles: list[Profile], about: Surroundings, market: Market, roster: Roster,
        decisions: Decisions, wanted: str = "",
    ) -> None:  # fmt: skip
        self.block, self.profiles, self.about, self.market = block, profiles, about, market
        self.roster, self.decisions, self.wanted = roster, decisions, wanted
        self.labels = distinct_labels(block.headers)
        self.topics = {wanted} if wanted else about.topics
        self.plan = Plan(month=about.month())
        self.meanings = column_meanings(block, profiles, roster)
        self.other = self._other_table()
        self._take_declared_names()
        self._take_answers()
        self._choose_keys()
        if not self.other and "offers" not in self.topics:
            self._find_commitment_status()

    def _declared(self, table: Table) -> dict[int, Column]:
        """The columns of a table that headers name, in its declaration's words or among others."""
        found: dict[int, Column] = {}
        for place, profile in enumerate(self.profiles):
            named = column_named(table, self.market.clock.zone, profile.header)
            if named and named[0] in table:
                found[place] = table[named[0]]
        if table.name in USUAL and self.market.name == "spp":
            return found
        for column in table.columns:
            spellings = [
                set(words(text).split()) for text in (column.name.removesuffix("_h"), *column.synonyms)
            ]
            for place, profile in enumerate(self.profiles):
                if place in found or column in found.values() or column_code(table, column) in KEYS:
                    continue
                is_named = any(spelling <= set(words(profile.header).split()) for spelling in spellings)
                if column.choices and "yes" not in column.choices:
                    is_named = profile.type is CellType.WORDS and all(
                        _is_code(text, column) for text in profile.texts
                    )
                if is_named and (column.dtype is not np.float64 or profile.type is not CellType.WORDS):
                    found[place] = column
        return found

    def _other_table(self) -> Table | None:
        """A table outside the usual ones, if the sheet is named for it or has its telling columns."""
        names = {meaning.name for meaning in self.meanings}
        best: tuple[int, Table | None] = 0, None
        for table in self.market.tables:
            if (
                table.name in USUAL
                or table is offers_table(self.market)
                or self.wanted not in ("", table.name)
            ):
                continue
            is_named = bool(self.wanted) or any(
                table_named(self.market, text) is table
                or says(text, words(table.name).removesuffix("s") + "s?")
                for text in self.about.headings[: 1 + len(self.block.titles)]
            )
            given = {column.name for column in self._declared(table).values()}
            given |= {"statement"} if "statements.statement" in names and "statement" in table else set()
            own = [c.name for c in table.columns if not c.optional and column_code(table, c) not in KEYS]
            telling = [
                name for name in own if name not in ("mw", "amount", "value", "price", "unit", "status")
            ]
            has_values = given - set(KEYS) or VALUE in names or QUANTITY in names
            is_whole = set(own) <= given or (table.is_series and len(own) == 1)
            if self.wanted or (is_whole and has_values and (is_named or len(telling) > 1)):
                best = max(best, (len(given) + 10 * is_named, table), key=lambda each: each[0])
        return best[1]

    def _take_declared_names(self) -> None:
        names = {meaning.table for meaning in self.meanings} | self.topics
        offers = offers_table(self.market)
        likely = [
            t
            for t in self.market.tables
            if t.name in names & set(USUAL) or (t is offers and "offers" in names)
        ]
        if not any(meaning.name in TIME_KEYS for meaning in self.meanings):
            likely.append(self.market.table("resources"))
        for table in [self.other] if self.other else likely:
            for place, column in self._declared(table).items():
                meaning, code = self.meanings[place], column_code(table, column)
                is_free = meaning.name in ("", UNUSED) and self.profiles[place].type is not CellType.BLANK
                is_own = (self.other and code not in KEYS) or column.name in (
                    "commit_status",
                    "configuration",
                )
                if is_own or (is_free and not column.is_time and code not in ("offers.mw", "offers.price")):
                    self.meanings[place] = meaning.named(code)
        if self.other:
            for place, meaning in enumerate(self.meanings):
                if meaning.table and meaning.table != self.other.name:
                    is_its_own = meaning.column in self.other
                    own = column_code(self.other, self.other[meaning.column]) if is_its_own else UNUSED
                    self.meanings[place] = meaning.named(own)

    def answered(self, key: str, meaning: Meaning) -> Meaning:
        code = self.decisions.answer(key)
        if code is None or code == meaning.code:
            return meaning
        name, _, said = code.partition(":")
        if "." not in name:
            return Meaning(name or UNUSED)
        kept = {k: v for k, v in meaning.fixed.items() if k != "kind"}
        return replace(meaning, fixed=kept).named(name, **{"kind" if said == "mitigated" else "market": said})

    def _take_answers(self) -> None:
        self.meanings = [
            self.answered(COLUMN + label, m) for label, m in zip(self.labels, self.meanings, strict=True)
        ]

    def _choose_keys(self) -> None:
        claims: dict[str, list[int]] = defaultdict(list)
        for place, meaning in enumerate(self.meanings):
            if meaning.name and not meaning.table and meaning.name[0] != "?":
                claims[meaning.name].append(place)
        if (
            len(stamps := claims.get("stamp", [])) == 2
            and not any(self._zone(place) for place in stamps)
            and (
                not {"start", "end"} & set(claims)
                and self.profiles[stamps[0]].type is self.profiles[stamps[1]].type
            )
        ):
            claims["start"], claims["end"] = claims.pop("stamp")[:1], stamps[1:]
        self.plan.keys = keys = {name: max(places, key=self._key_rank) for name, places in claims.items()}
        for first, last, alone in (("first_hour", "last_hour", "hour"), ("start", "end", "stamp")):
            # 'Hour' beside 'End hour' is the first hour, and 'Last hour' alone is each row's own.
            if last in keys and first not in keys and alone in keys and alone == "hour":
                keys[first] = keys.pop(alone)
        if "last_hour" in keys and not {"first_hour", "start", "stamp"} & set(keys):
            keys["hour"] = keys.pop("last_hour")
        for name, place in keys.items():
            self.meanings[place] = self.meanings[place].named(name)
            if name in ("start", "end", "stamp", "hour") and (zone := self._zone(place)):
                self.plan.zones[name] = zone

    def _find_commitment_status(self) -> None:
        """A second column may say which commitments are the unit's own, or were canceled."""
        keys = self.plan.keys
        flags = [place for place, each in enumerate(self.meanings) if each.name == "commitments.status"]
        for place, (meaning, profile) in enumerate(zip(self.meanings, self.profiles, strict=True)):
            if place in keys.values() or self.decisions.answer(COLUMN + self.labels[place]) is not None:
                continue
            codes = {code_of("market", text) for text in profile.texts}
            if says(profile.header, "self") and codes <= {"", COMMITTED}:
                is_status = self.has_span() and flags in ([], [place])  # not one flag for each market
            elif (
                "market" in keys and meaning.name in ("", UNUSED, "market") and not is_remark(profile.header)
            ):
                is_status = meaning.name == "market" or any("self" in text.lower() for text in profile.texts)
                if profile.share(lambda text: code_of("row_status", text)):
                    keys.setdefault("row_status", place)
            else:
                continue
            if is_status and keys.setdefault("commitment_status", place) == place:
                self.meanings[place] = Meaning("commitment_status")

    def _zone(self, place: int) -> str:
        return vocabulary.zone_in(self.profiles[place].header)

    def _key_rank(self, place: int) -> tuple[float, ...]:
        profile, name = self.profiles[place], self.meanings[place].name
        is_answered = self.decisions.answer(COLUMN + self.labels[place]) is not None
        if name == "resource":
            known = sum(self.roster.match(text).likeness for text in profile.texts[:50]) / max(
                len(profile.texts[:50]), 1
            )
            is_spoken = profile.share(lambda text: " " in text or text != text.upper()) > 0.5
            rank = (
                len(profile.texts),
                known,
                profile.type is CellType.WORDS,
                is_spoken,
                says(profile.header, "unit"),
            )
            return is_answered, *rank, -says(profile.header, "id|no|code|short|alias|tag|meter|ems"), -place
        if name == "market":
            return is_answered, len({code_of("market", text) for text in profile.texts} - {None}), -place
        is_full = profile.type is CellType.STAMP
        is_better = says(profile.header, "start|end|on|online|off|offline|settlement")
        return (
            is_answered,
            is_full,
            self._zone(place) == "UTC",
            is_better,
            -says(profile.header, "actual|pnode"),
            -place,
        )

    def has_span(self) -> bool:
        return any(span <= set(self.plan.keys) for span in _SPANS)

    def series_topic(self) -> str:
        topics = self.topics & set(SERIES_VALUE)
        return min(topics) if len(topics) == 1 else ""


def _is_code(text: str, column: Column) -> bool:
    try:
        return bool(parse_code(text, column.choices))
    except ValueError:
        return any(value_label(column, code).casefold() == text.casefold() for code in column.choices)
