"""Numbers and durations as people and spreadsheets write them."""

import math
import re
import unicodedata

from workbench.formats.values.text import trimmed, unexpected

_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})
_DRESSED = re.compile(
    r"(?P<before>[-+($ ]{0,6})(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?(?:e[-+]?\d+)?)(?P<after>[-)$ ]{0,5})",
    re.ASCII,
)
_DIGITS = {
    mark: re.compile(
        rf"(?:\d+|[1-9]\d{{0,2}}([{group} '])\d{{3}}(?:\1\d{{3}})*|(?=[{point}]\d))(?:[{point}]\d*)?(?:e[-+]?\d+)?"
    )
    for mark, point, group in (("point", ".", ","), ("comma", ",", "."))
}
_SIGN_OF = {"": 1, "+": 1, "-": -1, "()": -1}
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_DAYS = re.compile(r"(\d{1,4}) days?(?:,? (\d\d?:[0-5]\d:[0-5]\d))?", re.ASCII)
_HOURS = ("h", "hr", "hrs", "hour", "hours")
_SPELLINGS = {"h": _HOURS, "$": ("usd",), "$/h": ("$/hr", "/h", "/hr"), "$/mwh": ("/mwh", "usd/mwh")}


def unit_spellings(unit: str) -> tuple[str, ...]:
    """In lower case, the longest first."""
    spellings = (unit.lower(), *_SPELLINGS.get(unit.lower(), ())) if unit else ()
    return tuple(sorted(spellings, key=len, reverse=True))


def parse_number(text: str, decimal: str = "point", unit: str = "") -> float:
    """Also '$1,234.50', '(1,234.50)', '1 234,5' and '150 MW' where MW is the column's own unit."""
    text = trimmed(text)
    if not text:
        return math.nan
    # Compatibility forms would turn '10²' into 102, so only widths and spaces are folded.
    folded = "".join(_narrow(char) for char in text) if not text.isascii() else text
    bare = folded.translate(_SIGNS).lower()
    for spelling in unit_spellings(unit):
        if bare.endswith(spelling):
            bare = bare.removesuffix(spelling).rstrip()
            break
    found = _DRESSED.fullmatch(bare) if len(bare) < 400 else None
    sign = _SIGN_OF.get(re.sub(r"[$ ]", "", found["before"] + found["after"])) if found else None
    if not found or sign is None:
        raise unexpected(text, "a number")
    digits = found["digits"]
    if not _DIGITS[decimal].fullmatch(digits):
        other = _DIGITS["comma" if decimal == "point" else "point"].fullmatch(digits)
        raise unexpected(text, f"a number with a decimal {decimal}" if other else "a number")
    digits = re.sub(r"[, ']" if decimal == "point" else r"[. ']", "", digits).replace(",", ".")
    if not math.isfinite(value := sign * float(digits)):
        raise unexpected(text, "a number of ordinary size")
    return value + 0.0


def _narrow(char: str) -> str:
    is_variant = unicodedata.decomposition(char).startswith(("<wide>", "<noBreak>")) or char.isspace()
    return unicodedata.normalize("NFKC", char) if is_variant else char


def parse_duration(text: str, decimal: str = "point") -> float:
    """Hours, from '2.5', '2:30' or '1 days 06:00:00'."""
    if found := _DAYS.fullmatch(trimmed(text)):
        return 24 * int(found[1]) + parse_duration(found[2] or "0")
    if found := _CLOCK.fullmatch(trimmed(text)):
        hours, minutes, seconds = (int(part or 0) for part in found.groups())
        return (hours * 3600 + minutes * 60 + seconds) / 3600
    try:
        return parse_number(text, decimal, "h")
    except ValueError:
        raise unexpected(
            trimmed(text), f"hours, such as 2{'.' if decimal == 'point' else ','}5 or 2:30"
        ) from None


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return "" if math.isnan(value) else repr(float(value) + 0.0).removesuffix(".0")
