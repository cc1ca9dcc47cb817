"""What each column of a table means, by its header and its cells together."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.lazy import lazy
from workbench.formats.converting.plan import Block, Meaning
from workbench.formats.opening.sheet import Cells
from workbench.formats.understanding import vocabulary
from workbench.formats.understanding.blocks import SECTION
from workbench.formats.understanding.unit_names import Likeness, Roster
from workbench.formats.understanding.vocabulary import UNUSED, VALUE, meaning_of, says, words
from workbench.formats.values.cell_types import CURVE_POINT, HOUR_LABEL, HOUR_RANGE, CellType, cell_type
from workbench.formats.values.codes import COMMITTED, code_of
from workbench.formats.values.numbers import parse_number
from workbench.formats.values.text import key, trimmed
from workbench.formats.values.zones import is_zone

_LOOKED_AT = 300  # distinct texts of a column
_SERIALS = (36_526, 60_000)  # the years 2000 to 2064
_NUMBERED_HOUR = re.compile(r"\b(he|hb|hr) (\d\d?)\b(?: (x|b|dst)\b)?")


@dataclass(eq=False)
class Profile:
    """What the cells of a column look like."""

    header: str
    cells: Cells

    @lazy
    def texts(self) -> list[str]:
        """The first of the distinct ones that are not blank."""
        texts = map(trimmed, self.cells.distinct[0][:_LOOKED_AT].to_pylist())
        return [text for text in texts if cell_type(text) not in CellType.BLANK | CellType.FILLER]

    @lazy
    def numbers(self) -> Floats:
        """Of the cells that plainly are numbers."""
        if self.cells.is_numeric:
            values = np.asarray(self.cells.array.to_numpy(zero_copy_only=False), float)
        else:
            texts, code = self.cells.distinct
            values = np.array([_number(text) for text in texts[:5000].to_pylist()] + [np.nan])[
                np.minimum(code, min(len(texts), 5000))
            ]
        return values[np.isfinite(values)]

    @lazy
    def type(self) -> CellType:
        if self.cells.is_numeric:
            found = CellType.NUMBER
        else:
            texts, code = self.cells.distinct
            counts: Counter[CellType] = Counter()
            for text, count in zip(texts[:_LOOKED_AT].to_pylist(), np.bincount(code).tolist(), strict=False):
                counts[cell_type(text)] += count
            del counts[CellType.BLANK], counts[CellType.FILLER]
            found = max(counts, key=counts.__getitem__, default=CellType.BLANK)
            if found in CellType.DATE | CellType.TIME and counts[CellType.STAMP]:
                return CellType.STAMP
            if (
                found is CellType.WORDS
                and counts[CellType.NUMBER] > 1
                and len(self.texts) > counts[CellType.WORDS]
            ):
                found = CellType.NUMBER
            is_figures = (
                meaning_of(self.header, CellType.NUMBER).table == "offers"
            )  # so a stray word is refused
            if found is CellType.WORDS and counts[CellType.NUMBER] and (is_figures or self._others_are_off()):
                found = CellType.NUMBER
        return self._as_dates() if found is CellType.NUMBER and len(self.numbers) else found

    def _others_are_off(self) -> bool:
        return all(cell_type(text) is CellType.NUMBER or code_of("market", text) == "" for text in self.texts)

    def _as_dates(self) -> CellType:
        least, most = self.numbers.min(), self.numbers.max()
        is_dated = says(self.header, "date|stamp|time|since|interval") or not self.header
        if not (is_dated or says(self.header, "start|end|commit|decommit|to")) or says(
            self.header, "usd|cost|mwh?"
        ):
            return CellType.NUMBER
        has_parts = bool((self.numbers % 1 != 0).any())
        if _SERIALS[0] <= least and most < _SERIALS[1] and (is_dated or has_parts):
            return CellType.STAMP if has_parts else CellType.DATE
        if least > 19_900_000 and most < 21_000_000:
            return CellType.DATE
        return CellType.TIME if has_parts and least >= 0 and most <= 1 else CellType.NUMBER

    def share(self, test: Callable[[str], object]) -> float:
        return sum(bool(test(text)) for text in self.texts) / max(len(self.texts), 1)

    @property
    def is_distinct(self) -> bool:
        return len(self.cells.distinct[0]) == len(self.cells.array)


def _number(text: str) -> float:
    try:
        return parse_number(text)
    except ValueError:
        return np.nan


def _axis(profiles: list[Profile]) -> dict[int, tuple[dict[str, str], str]]:
    """For each column that is headed by an hour, a time or a day: that key, and the rest of its header."""
    found: dict[int, tuple[dict[str, str], str]] = {}
    counted: dict[int, str] = {}
    for place, profile in enumerate(profiles):
        fixed, rest = {}, []
        for line in profile.header.split("\n"):
            kind = cell_type(line)
            if (
                kind in CellType.NUMBER | CellType.HOUR and re.fullmatch(r"\d{3}", line) and int(line) <= 300
            ) or (kind in CellType.NUMBER | CellType.HOUR and HOUR_LABEL.fullmatch(line)):
                counted[place] = line
            elif within := re.fullmatch(r":(\d\d)|(?:int|interval|i)[ _]?(\d\d?)", line, re.I):
                fixed["minute" if within[1] else "interval"] = within[1] or within[2]
            elif kind is CellType.RANGE:
                fixed["hour_range"] = line
            elif kind in CellType.TIME | CellType.STAMP | CellType.DATE:
                fixed["operating_day" if kind is CellType.DATE else "stamp"] = line
            elif hour := _NUMBERED_HOUR.search(words(line)):
                counted[place] = f"{hour[1]}{hour[2]}{'*' if hour[3] else ''}"
                rest.append(words(line).replace(hour[0], ""))
            else:
                rest.append(line)
        if fixed or place in counted:
            found[place] = fixed, " ".join(rest)
    if counted:
        name = _what_is_counted(profiles, counted, found)
        for place, label in counted.items():
            found[place][0][name] = label
    minutes = [fixed for fixed, _ in found.values() if "minute" in fixed]
    if len(minutes) > 2 and minutes[-1]["minute"] == "00":
        minutes[-1]["minute"] = "60"
    times = [fixed for fixed, _ in found.values() if "stamp" in fixed]
    if len(times) > 2 and re.fullmatch(r"0?0:00(:00)?|12:00 ?am", times[-1]["stamp"], re.I):
        times[-1]["stamp"] = "24:00"
    return found


def _what_is_counted(
    profiles: list[Profile], counted: dict[int, str], axis: dict[int, tuple[dict[str, str], str]]
) -> str:
    others = {
        meaning_of(each.header, each.type).name for place, each in enumerate(profiles) if place not in axis
    }
    above = " ".join(axis[place][1] for place in counted)
    if any(label[0].isalpha() for label in counted.values()):
        return "hour"
    numbers = [int(re.findall(r"\d+", label)[0]) for label in counted.values()]
    if max(numbers) <= 10 and says(above, "segment|price|permwh|curve|offer|mw") and "hour" not in others:
        return "segment"
    if "hour" in others:
        return "interval" if "operating_day" in others else "operating_day"
    if max(numbers) > 31 and any(number % 100 for number in numbers):
        return "interval"
    return "operating_day" if 25 < max(numbers) <= 31 or "stamp" in others else "hour"


def is_remark(header: str) -> bool:
    return bool(says(header, "notes?|comments?|remarks?"))


def _by_its_words(profile: Profile, roster: Roster, named: Meaning) -> Meaning:
    """Codes and names say more of a column than a header such as 'Type' does."""
    texts, header = profile.texts, profile.header
    markets = {code_of("market", text) for text in texts}
    kinds = {code_of("kind", text) for text in texts}
    is_flag = all(len(text) < 2 or key(text) in ("yes", "no", "true", "false") for text in texts)
    if named.name in ("resources.asset_owner", "resources.reserve_zone", "offers.curve", "repeated_hour"):
        return named
    if is_remark(header) and not profile.share(lambda text: code_of("row_status", text)):
        return named.named(UNUSED)
    if (says(header, "cancel+ed|void") and is_flag) or (
        profile.share(lambda text: code_of("row_status", text))
        and named.name in ("", UNUSED, "market")
        and not markets & {"DA", "RUC"}
    ):
        return named.named("row_status")
    if None not in kinds and (
        says(header, "mit") if is_flag else "mitigated" in kinds or named.name == "kind"
    ):
        return Meaning("kind")
    if not is_flag and all(code_of("curve", text) for text in texts):
        return named.named("offers.curve")
    if not is_flag and profile.share(is_zone) == 1 and markets == {None}:
        return Meaning("time_zone")
    if profile.share(lambda text: len(CURVE_POINT.findall(text)) > ("@" not in text)) > 0.7:
        return named.named("offers.points")
    if profile.share(lambda text: re.search(r"Amt$", text) or vocabulary.charge_type_in(text)) > 0.4:
        return Meaning("statements.charge_type")
    if profile.share(lambda text: vocabulary.statement_in(text) and len(text) < 20) > 0.5:
        return Meaning("statements.statement")
    said = markets - {None, "", COMMITTED}
    is_field = profile.share(_names_a_value) > 0.4 and not (profile.is_distinct and says(header, "tag|id"))
    if said and profile.share(lambda text: code_of("market", text) is not None) > 0.6 and not is_field:
        is_named = (
            named.name == "market" or says(header, "status|type|state|run") or not is_flag or not named.name
        )
        return Meaning("market", fixed=named.fixed) if is_named else named
    if markets <= {"", COMMITTED} and (named.fixed.get("market") or says(header, "commit")):
        return named.named("commitments.status")
    if named.name in ("resource", "location") and not (is_field and says(header, "name|tag")):
        return named
    if is_field:
        return Meaning("field")
    if named.name in ("", "field", "market") or says(header, "id|no|description"):
        if profile.share(roster.is_location) > 0.5:
            return Meaning("location")
        if profile.share(lambda text: roster.match(text).likeness) > 0.5:
            return Meaning("resource")
    if all(re.fullmatch(r"segment \w{1,2}", words(text)) for text in texts):
        return Meaning("segment")
    return (
        named
        if named.name != "market"
        or said
        or (says(header, "commit") and len(texts) < 9 and not says(header, "id|no"))
        else Meaning()
    )


def _names_a_value(text: str) -> bool:
    meaning = meaning_of(text, CellType.NUMBER)
    is_value = "." in meaning.name or meaning.name in (vocabulary.QUANTITY, vocabulary.PRICE)
    is_offer = len(meaning.fixed) == 2 and words(text).count(" ") < 3  # 'DA mitigated'
    is_name = re.search(r"[a-z]{3}", re.sub(r"\b(?:meter|gen|net|mwh?|actual|output)\b", "", words(text)))
    return (is_value and not (is_name and meaning.name == "meter.mw" and re.search(r"\d", text))) or is_offer


def _by_its_figures(profile: Profile, named: Meaning) -> Meaning:
    numbers = profile.numbers
    if not len(numbers):
        return named
    if named.name == "first_hour" and numbers.max() > 2400:
        return named.named("offers.startup")
    if named.name == "hour" and numbers.max() > 25 and (numbers % 100).any():
        return named.named("")
    if set(numbers[:5000].tolist()) <= {0, 1} and not named.name:
        is_flag = says(profile.header, "commit|ruc|self|flag|status")
        return named.named("commitments.status") if is_flag else named
    return named


def _by_its_type(profile: Profile, named: Meaning) -> Meaning:
    if named.name == "end_day" and not says(profile.header, "date"):
        return named.named("end")
    if named.name == "hour" and profile.type is CellType.TIME:
        is_hourly = all(HOUR_LABEL.fullmatch(text) for text in profile.texts)
        return named if is_hourly and says(profile.header, "he|hb") else named.named("stamp")
    if named.name in ("first_hour", "last_hour") and profile.type is CellType.TIME:
        return named
    usual = {
        CellType.DATE: "operating_day",
        CellType.STAMP: "stamp",
        CellType.TIME: "stamp",
        CellType.HOUR: "hour",
        CellType.RANGE: "hour_range",
    }
    if profile.type is CellType.RANGE and not profile.share(HOUR_RANGE.fullmatch):
        return named
    return named if named.name else named.named(usual.get(profile.type, ""))


def label_meaning(text: str, cells: CellType, roster: Roster | None) -> Meaning:
    """Of a header or a field's name, which may name a resource too."""
    resource, rest = roster.find_in(text) if roster else ("", text)
    meaning = meaning_of(rest, cells)
    return meaning.named(meaning.name or VALUE, resource=resource) if resource else meaning


def column_meanings(block: Block, profiles: list[Profile], roster: Roster) -> list[Meaning]:
    axis = _axis(profiles)
    meanings = []
    for place, profile in enumerate(profiles):
        named = meaning_of(profile.header, profile.type)
        if (
            not named.name and profile.type is not CellType.NUMBER
        ):  # the line above may only group it: 'Details'
            named = named.named(meaning_of(profile.header.rpartition("\n")[2], profile.type).name)
        if place in axis or profile.type is CellType.BLANK:
            meanings.append(Meaning(UNUSED))
        elif profile.header == SECTION and place == len(profiles) - 1:
            meanings.append(_section(profile, roster))
        elif profile.type is CellType.WORDS:
            meanings.append(_by_its_words(profile, roster, named))
        elif profile.type is CellType.NUMBER:
            meanings.append(_by_its_figures(profile, named))
        else:
            meanings.append(_by_its_type(profile, named))
    across = None if any(meaning.name in ("resource", "location") for meaning in meanings) else roster
    for place, profile in enumerate(profiles):
        if place in axis:
            fixed, rest = axis[place]
            said = label_meaning(rest, CellType.NUMBER, across)
            is_value = "." in said.name or (said.name[:1] == "?" and said.name != UNUSED)
            meanings[place] = said.named(said.name if is_value else VALUE, **fixed)
        elif across and profile.type in CellType.NUMBER | CellType.WORDS and not block.is_form:
            said = label_meaning(profile.header, profile.type, across)
            if "resource" in said.fixed and meanings[place].name in ("market", "commitments.status"):
                meanings[place] = said.named("commitments.status")
            elif "resource" in said.fixed and profile.type is CellType.NUMBER:
                meanings[place] = said
    _find_start_costs(meanings, profiles)
    _mark_the_repeated_hour(meanings)
    _pair_curve_columns(meanings, profiles)
    return _with_unheaded_keys(meanings, profiles, roster)


def _find_start_costs(meanings: list[Meaning], profiles: list[Profile]) -> None:
    """Among an offer's costs, 'Start' is not a time, and 'Int' is not an interval."""
    names = {meaning.name for meaning in meanings}
    for place, (meaning, profile) in enumerate(zip(meanings, profiles, strict=True)):
        if profile.type is not CellType.NUMBER or meaning.table or not len(profile.numbers):
            continue
        if place and meanings[place - 1].name in ("offers.startup_hot", "offers.startup_cold"):
            is_warm = says(profile.header, "int|interval")
            meanings[place] = meaning.named("offers.startup_intermediate") if is_warm else meaning
        elif "offers.no_load" in names and "last_hour" not in names and profile.numbers.max() > 25:
            is_start = says(profile.header, "start") and not says(profile.header, "mw|date|time|he|hr")
            meanings[place] = meaning.named("offers.startup") if is_start else meaning


def _pair_curve_columns(meanings: list[Meaning], profiles: list[Profile]) -> None:
    """A figure beside one half of a curve point, whatever it is called, is the other half."""
    halves = {"offers.mw", "offers.price"}
    if len(lacking := halves - {meaning.name for meaning in meanings}) != 1:
        return
    for place, (meaning, profile) in enumerate(zip(meanings, profiles, strict=True)):
        if not meaning.name and profile.type is CellType.NUMBER:
            number = "".join(re.findall(r"\b\d+\b", words(profile.header))[:1])
            others = [
                each for each in meanings[max(place - 1, 0) : place + 2] if each.name in halves - lacking
            ]
            if number:
                others = [each for each in meanings if each.name in halves - lacking]
            if any(each.fixed.get("segment", "") == number for each in others):
                meanings[place] = meaning.named(min(lacking), segment=number)


def _mark_the_repeated_hour(meanings: list[Meaning]) -> None:
    for place in range(1, len(meanings)):
        if (hour := meanings[place].fixed.get("hour")) and meanings[place] == meanings[place - 1]:
            meanings[place] = meanings[place].named(meanings[place].name, hour=f"{hour}*")


def _section(profile: Profile, roster: Roster) -> Meaning:
    if profile.share(lambda text: cell_type(text) is CellType.DATE) > 0.5:
        return Meaning("operating_day")
    if (
        profile.share(
            lambda text: roster.find_in(text)[0] or meaning_of(text.partition(":")[0]).name == "resource"
        )
        > 0.5
    ):
        return Meaning("resource")
    if profile.share(lambda text: _names_a_value(text) or meaning_of(text).fixed) > 0.4:
        return Meaning("field")
    return Meaning("" if roster.locations else "resource")


def _with_unheaded_keys(meanings: list[Meaning], profiles: list[Profile], roster: Roster) -> list[Meaning]:
    """Columns whose headers say nothing may still be the ones that the table cannot do without."""
    names = {name for meaning in meanings for name in (meaning.name, *meaning.fixed)}
    for place, (meaning, profile) in enumerate(zip(meanings, profiles, strict=True)):
        if meaning.name:
            continue
        numbers = profile.numbers if profile.type is CellType.NUMBER else np.empty(0)
        counts_hours = len(numbers) and set(numbers[:2000].tolist()) - {0, 24, 25} == set(range(1, 24))
        if counts_hours and not names & {"hour", "stamp", "start"}:
            name = "hour"
        elif profile.type is CellType.WORDS and place == 0 and "resource" not in names:
            is_known = profile.share(lambda text: roster.match(text).likeness > Likeness.NONE)
            is_list = any(n == "location" or n.startswith(("offers.", "resources.")) for n in names)
            name = "resource" if is_known or (is_list and not roster.locations) else ""
        else:
            continue
        meanings[place] = replace(meaning, name=name)
        names.add(name)
    return meanings
