"""What an edit, or its undo, did to the money. It compares the figures that a view shows, and settles nothing."""

import math
from collections.abc import Mapping

from workbench.core.money import usd
from workbench.ui.session import Session
from workbench.ui.widgets.text import counted

Cents = Mapping[
    int, float
]  # by day, signed as on a statement. NaN is incomplete; a day left out has no amount


def _total(cents: Cents, leaving: set[int]) -> float:
    return -sum(own for day, own in cents.items() if day not in leaving)


def _dollars(cents: float) -> str:
    return usd(cents / 100) if cents >= 0 else f"a charge of {usd(-cents / 100)}"


def _move(before: float, after: float) -> str:
    sign = "+" if after > before else "−"
    return f"went from {_dollars(before)} to {_dollars(after)} ({sign}{usd(abs(after - before) / 100)})"


def effect_words(before: Cents, after: Cents) -> str:
    """The end of a sentence about their total."""
    lacked, lacks = ({day for day, own in cents.items() if math.isnan(own)} for cents in (before, after))
    was, now = (_total(cents, lacked | lacks) for cents in (before, after))
    if lacks and not lacked:
        return f"was {_dollars(_total(before, set()))}, and is now incomplete: an input is missing"
    if lacked and not lacks:
        return f"was incomplete, and is now {_dollars(_total(after, set()))}"
    if lacks != lacked:
        return f"is now incomplete on {counted(len(lacks), 'day')}, and was on {len(lacked):,}"
    if lacks:
        return "is still incomplete" + f"; its complete days {_move(was, now)}" * (was != now)
    if was != now:
        return _move(was, now)
    if moved := sum(before.get(day, 0) != after.get(day, 0) for day in {*before, *after}):
        return f"is still {_dollars(now)} in all, but {moved:,} days changed"
    return f"did not change: {_dollars(now)}"


class EditEffect:
    """One for each view. Its sentence stands until the next edit, or until another subject or page is shown."""

    def __init__(self, session: Session) -> None:
        self._session, self._subject, self._edits = session, "", 0
        self._cents: Cents = {}
        self._case: tuple[object, int] | None = None

    def show(self, subject: str, cents: Cents) -> None:
        """Whenever the view shows its figures. The `subject` begins the sentence, and names the resource and days."""
        session = self._session
        case, edits = (session.workspace.path, session.case.id), session.input_edits - self._edits
        if (case, subject) != (self._case, self._subject):
            session.effect_told.emit("")
        elif edits:
            several = f"After {edits} changes: " * (edits > 1)  # made quickly, or on another page
            session.effect_told.emit(f"{several}{subject} {effect_words(self._cents, cents)}.")
        self._case, self._subject, self._cents, self._edits = case, subject, cents, session.input_edits
