"""Ways in which a statement may have been worked out, other than ours."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from workbench.core.cases.market import Settings
from workbench.core.formulas.explanation import Rule
from workbench.core.formulas.recalculation import Changes
from workbench.core.formulas.tracing import Figures
from workbench.core.tables.schema import Setting


class CauseKind(StrEnum):
    THEIR_ERROR = "their-error"
    OUR_DATA = "our-data"
    OPEN_READING = "open-reading"

    @property
    def words(self) -> str:
        return self.replace("-", " ").capitalize()


THEIR_ERROR, OUR_DATA, OPEN_READING = CauseKind

# What a rule's figures are instead, given the market's facts and the figures as they stand.
Bend = Callable[[Any, Figures], Changes]


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """Each is declared beside the rule that it bends."""

    cause: str
    kind: CauseKind
    meaning: str  # completes "The statement is what results if …"
    advice: str  # what to do about it
    rule: Rule | None = None  # that the statement would then depart from
    # Where the rule that moves the money depends on the class of the intervals that differ.
    class_rules: Mapping[str, Rule] = field(default_factory=dict)
    settings: Mapping[str, str] = field(default_factory=dict)
    label: str = ""  # a few words, for lists
    bends: tuple[Bend, ...] = ()
    needs: str = ""  # a figure without which it does not arise
    # Where it is not a figure that differs but what is looked up: it changes what the market reads from.
    rereads: tuple[Callable[[Any], Any], ...] = ()
    tables: Mapping[str, Any] = field(default_factory=dict)  # inputs that stand in for the case's
    reverses_sign: bool = False
    drops_interval: bool = False
    parts: tuple[str, ...] = ()  # of a pair, the two causes

    @property
    def bends_a_rule(self) -> bool:
        return bool(self.bends or self.rereads)

    def together_with(self, other: "Hypothesis") -> "Hypothesis | None":
        """Both at once; None where they contradict each other, or one is a pair already."""
        mine, theirs = ((part.settings, part.tables) for part in (self, other))
        if self.parts or other.parts or any(set(a) & set(b) for a, b in zip(mine, theirs, strict=True)):
            return None
        settings, tables = ({**a, **b} for a, b in zip(mine, theirs, strict=True))
        return Hypothesis(
            f"{self.cause} with {other.cause}",
            self.kind,
            f"{self.meaning}, and {other.meaning}",
            "",
            settings=settings,
            bends=self.bends + other.bends,
            rereads=self.rereads + other.rereads,
            tables=tables,
            reverses_sign=self.reverses_sign != other.reverses_sign,
            drops_interval=self.drops_interval or other.drops_interval,
            parts=(self.cause, other.cause),
        )


AS_SETTLED = Hypothesis("match", CauseKind.OUR_DATA, "the day is settled as we settle it", "")

SIGN_REVERSED = Hypothesis(
    "sign-reversed",
    CauseKind.OUR_DATA,
    "the amount has the opposite sign",
    "Check the setting for the statements' sign. If the file's other lines are right, dispute this one.",
    label="The sign is reversed",
    reverses_sign=True,
)

BILLED_TWICE = Hypothesis(
    "billed-twice",
    CauseKind.THEIR_ERROR,
    "one of its lines is counted twice",
    "Check that the line is repeated in the operator's own statement, and not only in your copy.",
    label="Billed twice",
)


def other_values(setting: Setting, settings: Settings) -> Iterator[Hypothesis]:
    """An open reading, taken each other way."""
    advice = (
        "The documents allow this reading too. Ask the operator which it follows; "
        f"if it is this one, change the setting “{setting.title}”."
    )
    for value, meaning in setting.values.items():
        if value != settings[setting.name]:
            yield Hypothesis(
                f"{setting.name}={value}",
                CauseKind.OPEN_READING,
                meaning,
                advice,
                label=setting.in_words(value),
                settings={setting.name: value},
            )
