"""A dispute as the workspace keeps it: its form, the figures it was drafted on, and its progress."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import UTC, date, datetime
from typing import Any

from workbench.core.cases.case import Case
from workbench.core.cases.checks import LARGEST_NUMBER
from workbench.core.clock import NO_TIME, Clock, day_date, day_label, day_number
from workbench.core.money import to_cent, usd
from workbench.core.problems import InputError
from workbench.core.settling.statements import DisputeWindow, Holidays
from workbench.disputes.claims.claim import Addition, Grounds
from workbench.disputes.comparing.tables import StatementAmount
from workbench.disputes.operator import Operator
from workbench.formats.values.numbers import parse_number
from workbench.store.editing import Edit, record_edit
from workbench.store.stored_case import StoredCase

DRAFT, OPEN, CLOSED = "Draft", "Open", "Closed"
_KIND, _DELETED = "dispute", "deleted-dispute"
_DAYS = ("operating_day", "posted", "returned")
_STAMP = re.compile(r"\b(?:19|20)\d\d-\d\d-\d\d(T\d\d:\d\d:00[-+]\d\d:\d\d)?(?![\w:])")
_MOST_CHARACTERS = 30_000  # a workbook's cell holds little more


@dataclass(frozen=True)
class Dispute(StatementAmount):
    id: str
    theirs: float | None
    amount: float | None  # as calculated; positive where the participant is owed it
    cause: str
    version: int  # of the case, whose inputs stay in the workspace as they then were
    settings: dict[str, str]
    inputs: dict[str, str]  # a checksum of each table, as far as the amount depends on it
    form: dict[str, str]
    grounds: Grounds | None = None
    posted: int = NO_TIME
    cautions: list[str] = field(default_factory=list)  # about its amount, as it was drafted
    status: str = DRAFT
    ticket: str = ""
    notes: str = ""
    recovered: float | None = None
    returned: int = NO_TIME  # the day the operator sent it back
    history: list[list[str]] = field(default_factory=list)  # when, and what
    summary: str = ""  # the cause in a few words
    addition: Addition | None = None

    @property
    def number(self) -> int:
        return int(self.id[1:])

    def as_json(self) -> dict[str, Any]:
        days = {name: getattr(self, name) for name in _DAYS}
        return asdict(self) | {
            name: None if day == NO_TIME else str(day_date(day)) for name, day in days.items()
        }

    @classmethod
    def from_json(cls, body: Mapping[str, Any]) -> "Dispute":
        known = {item.name: body[item.name] for item in fields(cls) if item.name in body}
        known |= {
            name: day_number(date.fromisoformat(body[name])) if body.get(name) else NO_TIME for name in _DAYS
        }
        known["grounds"] = Grounds(**body["grounds"]) if body.get("grounds") else None
        known["addition"] = Addition(**body["addition"]) if body.get("addition") else None
        return cls(**known)

    def claimed(self, operator: Operator) -> float | None:
        """The form's amount, signed as the calculated one is. None where the form holds no figure."""
        text = next(self.form.get(item.name, "") for item in operator.form if item.is_amount)
        try:
            dollars = abs(parse_number(text))
        except ValueError:
            return None
        if not dollars <= LARGEST_NUMBER:  # or blank
            return None
        return float(to_cent(-dollars if (self.amount or 0) < 0 else dollars)) + 0.0

    def form_in_words(self, operator: Operator, clock: Clock) -> dict[str, str]:
        """For people to read: its days and times are stored as files have them."""

        def worded(found: re.Match[str]) -> str:
            try:
                moment = datetime.fromisoformat(found[0])
            except ValueError:  # as someone typed it
                return found[0]
            if not found[1]:
                return day_label(day_number(moment.date()), year=True)
            instant = int(moment.timestamp())
            return f"{day_label(clock.day_of(instant), year=True)} {clock.time_label(instant)}"

        dated = {item.name for item in operator.form if re.search("{(day|start|end)}", item.text)}
        return {name: _STAMP.sub(worded, text) if name in dated else text for name, text in self.form.items()}

    def window(self, operator: Operator, holidays: Holidays) -> DisputeWindow:
        return operator.window(self.statement, self.operating_day, holidays, self.posted)

    def deadline(self, operator: Operator, holidays: Holidays) -> int:
        """The last day to file it, or to resubmit it once it has been returned."""
        if self.returned != NO_TIME and (resubmit := operator.resubmit_by(self.returned, holidays)):
            return resubmit
        return self.window(operator, holidays).closes

    @property
    def is_live(self) -> bool:
        return self.status in (DRAFT, OPEN)

    @property
    def is_waiting(self) -> bool:
        """Whether it is still the participant's move."""
        return self.status == DRAFT or self.returned != NO_TIME


def noted(words: str) -> list[str]:
    """A line of a dispute's history."""
    return [datetime.now(UTC).isoformat(timespec="seconds"), words]


def disputes_of(case: Case) -> list[Dispute]:
    bodies = case.records(_KIND).values() if isinstance(case, StoredCase) else ()
    return sorted(map(Dispute.from_json, bodies), key=lambda dispute: dispute.number)


def dispute_named(case: Case, dispute_id: str) -> Dispute:
    known = {dispute.id: dispute for dispute in disputes_of(case)}
    if (found := known.get(dispute_id.strip().upper())) is None:
        raise InputError(f"found no dispute '{dispute_id}'; this case has {', '.join(known) or 'none'}")
    return found


def last_number(case: StoredCase) -> int:
    """Deleted disputes count, since a package that bears the number may have been sent."""
    return max((int(name[1:]) for kind in (_KIND, _DELETED) for name in case.records(kind)), default=0)


def adding(case: StoredCase, disputes: Iterable[Dispute]) -> list[Edit]:
    """A number that someone else took meanwhile is refused, not overwritten."""
    return [replace(saving(case, dispute), overwrite=False) for dispute in disputes]


def saving(case: StoredCase, dispute: Dispute) -> Edit:
    return record_edit(case, _KIND, dispute.id, dispute.as_json())


def deleting(case: StoredCase, dispute: Dispute) -> Edit:
    removal = record_edit(case, _KIND, dispute.id, None)
    return replace(record_edit(case, _DELETED, dispute.id, {}), remove=removal.remove)


def updated(
    dispute: Dispute, operator: Operator, form: Mapping[str, str] | None = None, **changes: Any
) -> Dispute:
    """With other form fields, status, ticket, notes, recovered or returned, each noted in its history."""
    titles = {item.name: item.title for item in operator.form}
    if unknown := [name for name in form or () if name not in titles]:
        raise InputError(f"found the field '{unknown[0]}'; expected {', '.join(titles)}")
    if any(
        isinstance(text, str) and len(text) > _MOST_CHARACTERS
        for text in [*changes.values(), *(form or {}).values()]
    ):
        raise InputError(f"found a text longer than the limit of {_MOST_CHARACTERS:,} characters")
    if "status" in changes:
        statuses = {status.lower(): status for status in (DRAFT, *operator.statuses)}
        if (status := statuses.get(changes["status"].strip().lower())) is None:
            raise InputError(
                f"found the status '{changes['status']}'; expected {', '.join(statuses.values())}"
            )
        changes["status"] = status
    if (recovered := changes.get("recovered")) is not None:
        if not abs(recovered) <= LARGEST_NUMBER:
            raise InputError(f"found {recovered} as the amount recovered; expected a number of dollars")
        changes["recovered"] = float(to_cent(recovered))
    changes = {name: value for name, value in changes.items() if value != getattr(dispute, name)}
    edited = {name: text for name, text in (form or {}).items() if text != dispute.form.get(name)}
    said = [_change_words(name, value) for name, value in changes.items()]
    said += [f"{titles[name]} edited" for name in edited]
    history = [*dispute.history, *map(noted, said)]
    return replace(dispute, **changes, form=dispute.form | edited, history=history)


def _change_words(name: str, value: Any) -> str:
    if name == "notes":
        return "Notes edited"
    if name == "returned":
        return "Resubmitted" if value == NO_TIME else f"Returned on {day_label(value, year=True)}"
    if value in ("", None):
        return f"{name.capitalize()} cleared"
    return f"{name.capitalize()}: {usd(value) if name == 'recovered' else value}"


def form_text(form: Mapping[str, str], operator: Operator) -> str:
    """Every field under its title, for copying into the operator's system."""
    return "\n".join(
        f"\n{item.title}:\n{text}\n" if item.long else f"{item.title}: {text}".strip()
        for item in operator.form
        for text in [form.get(item.name, "")]
    ).strip()
