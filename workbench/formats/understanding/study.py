"""Understanding sheets that are in no known layout: each by itself first, and then in the light of the others."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from workbench.core.cases.market import Market
from workbench.core.clock import DAY, NO_TIME, day_date
from workbench.core.problems import InputError, Problem, Severity
from workbench.core.tables.display import column_label, value_label
from workbench.core.tables.schema import Table
from workbench.formats.answers import COLUMN, CONSTANT, FIELD, SKIP, TABLE, Decisions
from workbench.formats.converting.block_rows import BlockRows
from workbench.formats.converting.plan import KEYS, TIME_KEYS, Block, Draft, offers_table
from workbench.formats.converting.scan import Scan
from workbench.formats.opening.heading import Heading
from workbench.formats.opening.sheet import Sheet
from workbench.formats.options import ReadOptions
from workbench.formats.understanding.aliases import Aliases
from workbench.formats.understanding.blocks import find_blocks
from workbench.formats.understanding.column_meanings import Profile
from workbench.formats.understanding.meaning_codes import meaning_choices
from workbench.formats.understanding.proposal import Confidence, SheetProposal, Status
from workbench.formats.understanding.sheet_plan import Planner
from workbench.formats.understanding.span_lists import one_span_a_row
from workbench.formats.understanding.surroundings import Surroundings
from workbench.formats.understanding.unit_names import Likeness, Match, Roster
from workbench.formats.understanding.vocabulary import UNUSED, says, words
from workbench.formats.values.cell_types import CellType
from workbench.formats.values.dates import month_number, parse_stamp
from workbench.formats.values.text import first_few, key
from workbench.formats.values.zones import is_zone, parse_zone, zone_choices, zone_label

_PREVIEW_ROWS = 12
_MOST_MENTIONED = 60
_NAMED_LIMIT = 12  # columns in one sentence


def _profiles(block: Block) -> list[Profile]:
    profiles = list(map(Profile, block.headers, block.cells.columns))
    return (
        list(map(Profile, block.headers, block.cells.columns))
        if one_span_a_row(block, profiles)
        else profiles
    )


@dataclass(eq=False)
class Survey:
    """A sheet's tables and its loose text. It depends on no answer, so it is kept while answers change."""

    blocks: list[tuple[Block, list[Profile]]]
    notes: list[str]

    @classmethod
    def of(cls, sheet: Sheet) -> "Survey":
        blocks, notes = find_blocks(sheet, sheet.grid())
        names = [block.corner for block in blocks]
        for number, block in enumerate(blocks):
            if len(blocks) > 1:
                again = names[:number].count(block.corner)
                block.name = f"{sheet.name} at {block.corner}" + (f" ({again + 1})" if again else "")
        return cls([(block, _profiles(block)) for block in blocks], notes)


@dataclass(eq=False)
class Part:
    """One table of a sheet, and what is made of it."""

    sheet: Sheet
    block: Block
    profiles: list[Profile]
    about: Surroundings
    report: SheetProposal
    planner: Planner = field(init=False)
    drafts: list[Draft] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    scan: Scan | None = None

    @property
    def is_answered(self) -> bool:
        return bool(self.report.decisions.answer(TABLE))


class Study:
    def __init__(self, market: Market, options: ReadOptions, aliases: Aliases, default_zone: str) -> None:
        self.market, self.options, self.aliases, self.roster = market, options, aliases, aliases.roster
        self._numbering: dict[int, str] = {}
        self._month, self._mentioned, self._has_roster = (0, 0), Roster(), False
        self.default_zone = default_zone  # of sheets that name none

    def parts_of(self, sheet: Sheet, survey: Survey) -> list[Part]:
        is_alone = sum(not block.is_form for block, _ in survey.blocks) <= 1
        parts = []
        for block, profiles in survey.blocks:
            report = SheetProposal(block.name, file=sheet.file.name, title=next(iter(block.titles), ""))
            parts.append(part := Part(sheet, block, profiles, Surroundings(block, is_alone), report))
            self.plan(part)
        return parts

    def plan(self, part: Part) -> None:
        """First on its own, which gives its shape; then, if there are any, with the answers for that shape."""
        answers, report = self.options.answers, part.report
        given = part.block, part.profiles, part.about, self.market, self.roster
        own = Planner(*given, Decisions())
        report.shape = _shape(own)
        overall = {
            name: text for name, text in answers.overall.items() if not re.match(rf"{CONSTANT}\w+\.", name)
        }
        said = {
            **overall,
            **answers.by_sheet.get(part.sheet.name, {}),
            **answers.by_sheet.get(report.name, {}),
        }
        report.decisions = decisions = Decisions(said, answers.by_shape.get(report.shape, {}))
        wanted = self.options.only_table or decisions.answer(TABLE) or ""
        if wanted not in (table.name for table in self.market.tables) or own.plan.tables[:1] == [wanted]:
            wanted = ""
        changes = [
            key
            for key in (*said, *decisions.remembered)
            if key.startswith((COLUMN, CONSTANT, FIELD, "one of"))
        ]
        if wanted or changes:
            own = Planner(*given, decisions, wanted)
        else:
            decisions.made |= own.decisions.made
        part.planner = own

    def read(self, parts: list[Part]) -> Iterator[Part]:
        """Each in turn, so that the caller can show progress. Those that list the resources go first."""
        self._month, self._mentioned = _month_of(parts), _mentioned(parts)
        waiting, offers = list(parts), offers_table(self.market)

        def lists(part: Part) -> bool:
            return "resources" in set(part.planner.plan.tables) - part.planner.plan.spare

        def offers_any(part: Part) -> bool:
            return offers is not None and offers.name in part.planner.plan.tables

        def names_any(part: Part) -> bool:
            return bool({"resources", "commitments"} & set(part.planner.plan.tables))

        for goes_next in (lists, offers_any, names_any, lambda part: True):
            self._has_roster = bool(count := len(self.roster.locations))
            for part in [part for part in waiting if goes_next(part)]:
                if goes_next is not lists and not count and not _names_its_own(part):
                    continue
                waiting.remove(part)
                yield part
                self._read(part)
                self._enroll(part, may_add=goes_next in (lists, offers_any) or not count)
            if len(self.roster.locations) > count:
                for part in waiting:
                    self.plan(part)
        for part in waiting:
            self._has_roster = bool(self.roster.locations)
            yield part
            self.plan(part)
            self._read(part)
            self._enroll(part, may_add=True)

    def _read(self, part: Part) -> None:
        planner, report, block = part.planner, part.report, part.block
        plan, labels = planner.plan, planner.labels
        report.headers, report.columns = labels, planner.columns()
        report.meanings = meaning_choices(self.market, tuple(plan.tables))
        top = block.cells.take(np.arange(min(_PREVIEW_ROWS, block.most_rows())))
        report.preview = [
            list(row) for row in zip(*(c.strings.to_pylist() for c in top.columns), strict=True)
        ]
        report.assumptions = list(dict.fromkeys([*part.sheet.assumptions, *block.assumptions]))
        if not self._decide_table(part):
            return
        report.tables, report.rows = tuple(plan.tables), block.most_rows()
        if not all(plan.month):
            plan.month = (self._month[0], plan.month[1] or self._month[1])
        self._decide_zone(part)
        self._ask_what_is_absent(part)
        self._account_for_columns(part)
        if report.status is Status.QUESTION:
            return
        own = Block(block, block.headers, block.cells, block.titles, block.corner)
        own.first_row, own.has_merged_numbers = block.first_row, block.has_merged_numbers
        own.assumptions, own.warnings = report.assumptions, part.warnings
        heading = Heading(block.file.path.name, 0, block.titles, labels, [])
        part.scan = Scan(
            own, heading, self.market, self.options, report.source, False, decisions=report.decisions
        )
        try:
            part.drafts = BlockRows(part.scan, own, labels, plan, self._numbering).drafts()
        except InputError as refusal:
            part.problems = refusal.problems

    def _decide_table(self, part: Part) -> bool:
        planner, report = part.planner, part.report
        tables, decisions = planner.plan.tables, report.decisions
        is_named = bool(set(tables) & part.about.topics) or planner.other is not None
        report.confidence = (
            Confidence.LOW if planner.by_values else Confidence.HIGH if is_named else Confidence.MEDIUM
        )
        report.reason = {
            Confidence.HIGH: "Its name, title or headers say so.",
            Confidence.MEDIUM: "Its columns show it.",
            Confidence.LOW: "Only its values suggest it.",
        }[report.confidence]
        report.reason = "You said so." if planner.wanted else report.reason
        choices = [(table.name, f"It holds {_held(table)}") for table in self.market.tables]
        choices.append((SKIP, "It is left out"))
        if decisions.answer(TABLE) == SKIP or (tables and part.about.is_set_aside and not part.is_answered):
            report.reason = "Its name or title says that it is not in use." if part.about.is_set_aside else ""
            decisions.decide(
                TABLE, SKIP, f"It is left out. {report.reason}".strip(), choices, moves_money=True
            )
            report.unread = Status.SKIPPED
            why = "as was answered for such sheets" if part.is_answered else "as it seems not to be in use"
            part.warnings.append(Problem(Severity.WARNING, f"was left out, {why}", report.name))
        elif not tables or not (planner.plan.values or set(planner.plan.keys) - {"field"}):
            has_figures = any(profile.type is CellType.NUMBER for profile in part.profiles)
            is_data = (has_figures and not part.block.is_form) or len(planner.plan.keys) > 1
            report.unread = Status.UNKNOWN if is_data else Status.NOTES
            report.confidence = Confidence.LOW
            report.reason = "Its columns fit none of the tables." if is_data else "It holds only notes."
        else:
            titles = [_held(self.market.table(name)) for name in tables]
            held = " and ".join(filter(None, (", ".join(titles[:-1]), titles[-1])))
            decisions.decide(
                TABLE, tables[0], f"It holds {held}. {report.reason}", choices, planner.by_values
            )
        return not report.unread

    def _decide_zone(self, part: Part) -> None:
        """A header's zone is plain enough. One in a title may be meant loosely, or of something else."""
        zones, own = part.planner.plan.zones, self.market.clock.zone
        given, decisions = self.options.time_zone, part.report.decisions
        if not set(part.planner.plan.keys) & TIME_KEYS:
            return
        for name in [name for name, zone in zones.items() if zone != own and (name == "" or zone != "UTC")]:
            words = f"Times are in {zone_label(zones[name])}, as its {'header' if name else 'title'} says."
            choices = zone_choices(zones[name], own)
            zones[name] = given or decisions.decide(
                "time_zone", zones[name], words, choices, moves_money=True
            )
        said = self.default_zone or decisions.answer("time_zone") or ""
        if not zones and is_zone(said) and (zone := parse_zone(said)):
            zones[""] = zone
        if given and (zone := zones.get("", "")):
            decisions.told("time_zone", zone, f"Times are in {zone_label(zone)}.")

    def _ask_what_is_absent(self, part: Part) -> None:
        plan, decisions = part.planner.plan, part.report.decisions
        given = {*plan.keys, *plan.constants}
        given |= {name for value in plan.values for name in (value.meaning.column, *value.meaning.fixed)}
        names = sorted(self.roster.locations)
        needs_one = any("resource" in self.market.table(name) for name in plan.tables)
        if needs_one and (
            not given & {"resource", "location"} or ("resources" in plan.tables and "resource" not in given)
        ):
            best = self._likeliest_resource(part)
            words = f"It is all about {best}." if best else "Which resource is it about?"
            choices = [(name, f"It is all about {name}") for name in names] if best in (*names, "") else []
            plan.constants["resource"] = decisions.decide(f"{CONSTANT}resource", best, words, choices)
        for table in map(self.market.table, plan.tables):
            if table.name in ("resources", "commitments", "prices") or table is offers_table(self.market):
                needed = ["start"] if table.name in ("commitments", "prices") else []
            else:
                needed = [column.name for column in table.columns if not column.optional]
            for name in needed:
                is_there = name in given or name == "resource" or (name == "mwh" and "mw" in given)
                if name in ("start", "end", "operating_day"):
                    is_there = bool(given & {"operating_day", "start", "stamp", "end"})
                    name = "operating_day"
                if is_there and not decisions.answer(CONSTANT + name):
                    continue
                label = KEYS[name] if name == "operating_day" else column_label(table[name]).lower()
                choices = (
                    [(code, value_label(table[name], code)) for code in table[name].choices]
                    if name in table
                    else []
                )
                words = f"No column gives its {label}. Choose that column, or say what it is for every row:"
                best = "S7" if name == "statement" and self.market.name == "spp" else ""
                words = "It names no statement, so it is read as the first one (S7)." if best else words
                plan.constants[name] = decisions.decide(
                    CONSTANT + name, best, words, choices, bool(best), lasting=False
                )

    def _likeliest_resource(self, part: Part) -> str:
        """For a sheet with no column of names, whose title names none that is listed."""
        is_list = "resources" in part.planner.plan.tables
        among = (
            self.roster
            if self._has_roster and not (is_list and self._mentioned.locations)
            else self._mentioned
        )
        if (
            among is self._mentioned
            and among.match(own := part.about.own_name()).likeness >= Likeness.CONTAINED
        ):
            return own  # a tab's spelling is likelier a person's than a meter's is
        if named := part.about.resource(among) or among.match(part.about.own_name()).resource:
            return named
        if len(among.locations) == 1:
            return min(among.locations)
        if self._has_roster and not is_list:
            return ""
        return part.about.own_name() or ("" if among.locations else part.about.any_name())

    def _account_for_columns(self, part: Part) -> None:
        planner, report = part.planner, part.report
        labels, names = planner.labels, dict(report.meanings)
        meant: dict[str, list[str]] = {}
        for label, code in report.columns.items():
            name = names.get(code, code.partition(":")[0]).rpartition(": ")[2]
            if code and key(label) not in (key(name), key(code.rpartition(".")[2])):
                meant.setdefault(name, []).append(f"“{label}”")
        if meant:
            each = "; ".join(f"{first_few(own, 3)} as {name}" for name, own in meant.items())
            report.assumptions.append(f"Columns are read so: {each}.")
        filled = [place for place in planner.unused if part.profiles[place].type is not CellType.BLANK]
        unknown = [
            labels[place]
            for place in filled
            if (planner.meanings[place].name != UNUSED or says(labels[place], "hot|warm|cold"))
            and part.profiles[place].type is not CellType.WORDS
            and report.decisions.answer(COLUMN + labels[place]) is None
        ]
        if doubted := [f"“{label}”" for label in (*unknown, *planner.unknown_fields)]:
            listed = first_few(doubted, _NAMED_LIMIT)
            words = f"No use was found for {listed}, so {'they are' if doubted[1:] else 'it is'} left out."
            report.decisions.assume("left out", words, moves_money=True)
        for place in filled if "commitments" in planner.plan.tables else ():
            if any("self" in text.lower() for text in part.profiles[place].texts):
                words = (
                    f"“{labels[place]}” mentions self-commitment, but is left out, so it makes no row one."
                )
                report.decisions.assume(f"self in:{labels[place]}", words, moves_money=True)
        if others := [f"“{labels[place]}”" for place in filled if labels[place] not in unknown]:
            listed = first_few(others, _NAMED_LIMIT)
            report.assumptions.append(f"Columns that settlement does not use are left out: {listed}.")
            part.warnings.append(
                Problem(Severity.NOTE, f"left out, as of no use in settlement: {listed}", report.name)
            )

    def _enroll(self, part: Part, may_add: bool) -> None:
        """Add the resources that a sheet lists to the roster, with their locations and their other names."""
        roster, aliases = self.roster, self.aliases
        for draft in part.drafts:
            if (
                "resource" not in draft.rows
                or "resource" not in draft.table
                or draft.table.name == "statements"
            ):
                continue
            is_list = draft.table.name == "resources"
            firsts = draft.rows.drop_duplicates("resource") if is_list or may_add else draft.rows[:0]
            earlier = replace(roster, locations=dict(roster.locations), _found={})
            for spelling, location in zip(
                firsts["resource"], firsts.get("location", [""] * len(firsts)), strict=True
            ):
                if not spelling:
                    continue
                match = earlier.match(spelling) if earlier.locations else Match()
                if is_list and not draft.spare and match.likeness < Likeness.RESPELLED:
                    is_elsewhere = location and key(location) != key(
                        earlier.locations.get(match.resource) or location
                    )
                    is_listed = match.resource in set(firsts["resource"])
                    match = Match() if is_elsewhere or is_listed else match
                if not match.resource and (again := roster.match(spelling)).likeness >= Likeness.RESPELLED:
                    match = again
                name = aliases.answered(spelling) or match.resource or (spelling if may_add else "")
                if name and name != SKIP:
                    is_moved = (is_list and not draft.spare) or not roster.locations.get(name)
                    roster.add(name, location if is_moved else "")
        if any(draft.table.name == "resources" and not draft.spare for draft in part.drafts):
            self._take_other_names(part)

    def _take_other_names(self, part: Part) -> None:
        """A unit list may give each unit's meter name or tag, by which other sheets then call it."""
        if (own := part.planner.plan.keys.get("resource")) is None:
            return
        names = part.profiles[own].cells.strings.to_pylist()
        for place in part.planner.unused:
            profile = part.profiles[place]
            is_name = part.planner.meanings[place].name in ("resource", "location", "") or re.search(
                r"\b(id|no|tag|name|code)\b", words(profile.header)
            )
            if is_name and profile.is_distinct and profile.type in CellType.WORDS | CellType.NUMBER:
                for name, other in zip(names, profile.cells.strings.to_pylist(), strict=True):
                    if resource := self.roster.match(name.strip()).resource:
                        self.roster.add(resource, other_names=[other])


def _held(table: Table) -> str:
    words = re.sub(r"^[A-Z][a-z]", lambda found: found[0].lower(), table.title)
    return words if words.endswith("s") else f"{words} data"


def _names_its_own(part: Part) -> bool:
    """Whether it can be read before any resource is known."""
    plan = part.planner.plan
    return "resource" in plan.keys or "resource" in plan.constants or "offers" in plan.tables


def _mentioned(parts: list[Part]) -> Roster:
    """The resources that any sheet names outright, each in its first spelling."""
    roster = Roster()
    for part in parts:
        plan = part.planner.plan
        own = part.profiles[plan.keys["resource"]].texts if "resource" in plan.keys else []
        for name in filter(None, (*own, plan.constants.get("resource")) if plan.tables else ()):
            if len(roster.locations) < _MOST_MENTIONED and roster.match(name).likeness < Likeness.CONTAINED:
                roster.add(name)
    return roster


def _month_of(parts: list[Part]) -> tuple[int, int]:
    """For dates that lack a year: that of another sheet's title or first date."""
    for part in parts:
        if all(part.planner.plan.month):
            return part.planner.plan.month
    for profile in (profile for part in parts for profile in part.profiles):
        if profile.type in CellType.DATE | CellType.STAMP and profile.texts:
            try:
                if (wall := parse_stamp(profile.texts[-1]).wall) != NO_TIME:
                    return (day := day_date(wall // DAY)).year, day.month
            except ValueError:
                continue
    return 0, 0


def _shape(planner: Planner) -> str:
    """The same for next month's sheet: its headers, but for those that are days, hours or units, and its tables."""
    plan = planner.plan
    across = {
        value.place: value.meaning.name
        for value in plan.values
        if set(value.meaning.fixed) & {*TIME_KEYS, "resource"}
    }
    headers = dict.fromkeys(across.get(place) or key(label) for place, label in enumerate(planner.labels))
    said = [plan.constants.get(name, "") for name in ("market", "kind")]
    is_told = (
        "resource" in plan.constants
        or {"resource", "location"} & set(plan.keys)
        or "resource" in str(plan.values)
    )
    if planner.by_values or not plan.tables or not is_told or planner.about.is_set_aside:
        said += [
            word
            for word in words(planner.about.tab).split()
            if not (month_number(word) or (len(word) > 1 and word.isdigit()))
        ]
    return hashlib.sha256("|".join([*headers, *plan.tables, *said]).encode(errors="replace")).hexdigest()[:16]
