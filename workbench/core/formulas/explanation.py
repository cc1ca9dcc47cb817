"""Explanation trees: a record of a calculation's own figures, never a second calculation."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from workbench.core.clock import NO_TIME
from workbench.core.lazy import lazy
from workbench.core.money import is_missing, number, usd_unrounded
from workbench.core.tables.sources import Sources, describe

YES_OR_NO = "yes/no"  # the unit of a flag


def with_unit(value: float, unit: str) -> str:
    """'$41.666667', '$25.00/MWh', '100 MW' or 'yes'."""
    if is_missing(value):
        return "missing"
    if unit == YES_OR_NO:
        return "yes" if value else "no"
    return usd_unrounded(value) + unit[1:] if unit.startswith("$") else f"{number(value)} {unit}".strip()


class Basis(StrEnum):
    PUBLISHED = "published"  # read in the operator's named document
    UNVERIFIED = "unverified"  # the usual form, but the operator's formula text was not available
    READING = "reading"  # the documents are silent or ambiguous, and this is our choice

    @property
    def words(self) -> str:
        """A bare "reading" would be taken for a meter's."""
        return "our interpretation" if self is Basis.READING else self.value


BASIS_LABELS = {basis.value: basis.words.capitalize() for basis in Basis}


@dataclass(frozen=True)
class Rule:
    title: str
    basis: Basis
    source: str  # the document and section; blank where there is none
    text: str

    @property
    def citation(self) -> str:
        return self.cited(self.basis.words)

    def cited(self, basis: str) -> str:
        return f"{self.title} ({basis}{': ' + self.source if self.source else ''})"


def rules_in(namespace: Mapping[str, object]) -> tuple[Rule, ...]:
    """Every rule that a module declares, in order, given its `globals()`."""
    return tuple(rule for rule in namespace.values() if isinstance(rule, Rule))


@dataclass(frozen=True)
class InputRow:
    """An input that a step used, with enough to find it in its editor."""

    table: str
    origin: int
    what: str  # "DA market offer"
    start: int = NO_TIME  # the interval, in a dense series


@dataclass(frozen=True)
class Step:
    """One figure. Its `parts` may be a function, so that a large tree is built only where it is opened."""

    label: str
    value: float | None = None  # None for a step that only says something; NaN for a missing figure
    formula: str = ""  # with the values filled in
    parts: Sequence["Step"] | Callable[[], Sequence["Step"]] = ()
    is_sum: bool = False  # the parts that have a value add up to this one, each with its sign
    rule: Rule | None = None
    inputs: Sequence[InputRow] = ()
    unit: str = "$"
    start: int = NO_TIME  # the time that it is about, for selecting it elsewhere
    end: int = NO_TIME
    sign: int = 1  # -1 where the sum that it is part of subtracts it
    determinant: str = ""  # its name in the determinants table, where it is one row of that

    @lazy
    def children(self) -> Sequence["Step"]:
        return self.parts() if callable(self.parts) else self.parts

    @property
    def figure(self) -> str:
        return "" if self.value is None else with_unit(self.value, self.unit)

    def walk(self, depth: int = 0) -> Iterator[tuple[int, "Step"]]:
        yield depth, self
        for child in self.children:
            yield from child.walk(depth + 1)


def rounding_steps(amount: float, unrounded: float) -> list[Step]:
    """What makes an amount's parts add up to it, if it was rounded."""
    rounding = round(amount - unrounded, 7)
    return [Step("Rounding to the cent", rounding)] if rounding and not is_missing(rounding) else []


def as_text(root: Step, sources: Sources, deepest: int | None = None) -> str:
    """The tree as indented lines. Each rule is cited where it first applies."""
    lines, cited = [], set()
    for depth, step in root.walk():
        if deepest is not None and depth > deepest:
            continue
        joint = ": " if step.value is None else " = "
        line = "  " * depth + joint.join(part for part in (step.label, step.formula, step.figure) if part)
        if step.inputs:
            line += (
                "  [" + "; ".join(f"{row.what}: {describe(sources, row.origin)}" for row in step.inputs) + "]"
            )
        lines.append(line)
        if step.rule and step.rule not in cited:
            cited.add(step.rule)
            lines.append("  " * (depth + 1) + f"Rule: {step.rule.cited(step.rule.basis)}")
    return "\n".join(lines)
