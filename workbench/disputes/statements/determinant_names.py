"""Which of our determinants each of the operator's names means. A workspace remembers what the user has matched."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from workbench.core.cases.case import Case
from workbench.core.formulas.frames import Named
from workbench.formats.understanding.vocabulary import words
from workbench.store.memory import Memory
from workbench.store.stored_case import StoredCase

PASSED_OVER = ""  # in place of our name. One with a minus before it has the opposite sign to theirs
_FILLER = re.compile(r"\b(?:hrly|hourly|subhourly|energy|permwh|quantity)\b")


def letters(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name))).lower()


def _kind(case: Case) -> str:
    return f"{case.market.name}-determinant-name"


def remembered_names(case: Case) -> dict[str, str]:
    return Memory(case.file).all(_kind(case)) if isinstance(case, StoredCase) else {}


def remember_name(case: StoredCase, theirs: str, ours: str | None) -> None:
    """None forgets it."""
    if ours is None:
        Memory(case.file).forget(_kind(case), theirs)
    else:
        Memory(case.file).put(_kind(case), theirs, ours)


def _by_its_words(name: str, everyday: Mapping[str, str]) -> set[str]:
    """Every word must fit, so that a hub's or an average price is not taken for the resource's."""
    said = " ".join(_FILLER.sub("", words(name)).split())
    return {ours for ours, pattern in everyday.items() if re.fullmatch(pattern, said)}


def matched_names(
    theirs: Iterable[str],
    figures: Iterable[Named],
    remembered: Mapping[str, str],
    everyday: Mapping[str, str],
) -> dict[str, str]:
    """A name means what the user has said, or else the one figure with the same letters or that everyday name."""
    spellings: dict[str, set[str]] = {}
    for figure in (figures := [figure for figure in figures if figure.is_listed]):
        spellings.setdefault(letters(figure.term), set()).add(figure.name)
    names = {figure.name for figure in figures}
    spellings |= {
        letters(name): {other for other in names if letters(other) == letters(name)} for name in names
    }
    alike = {
        name: {name} if name in names else spellings.get(letters(name)) or _by_its_words(name, everyday)
        for name in theirs
    }
    return {
        name: remembered.get(name, min(ours, default=""))
        for name, ours in alike.items()
        if name in remembered or len(ours) == 1
    }
