"""What is found out about one variance."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from workbench.core.cases.market import Outcome
from workbench.core.settling.hypotheses import Hypothesis

Span = tuple[int, int]


@dataclass(frozen=True)
class Finding:
    """A hypothesis that reproduces a statement, to the cent or but for rounding."""

    hypothesis: Hypothesis
    spans: Sequence[Span] = ()  # each stretch whose omission does it, or the one period that it is applied to
    is_exact: bool = True
    outcome: Outcome | None = None  # where the hypothesis alone does not say how to settle it


@dataclass
class Evidence:
    causes: list[Finding] = field(default_factory=list)
    weaker: list[Finding] = field(default_factory=list)  # a pair, or a hypothesis that fits one period only
    nearest: tuple[Hypothesis, float] | None = None  # with the cents by which it misses
    leads: list[str] = field(default_factory=list)  # sentences, where no cause was found
    marks: list[str] = field(default_factory=list)  # ways to describe the gap, which other days may share
    pattern: str = ""  # what they do share
    determinants: list[str] = field(default_factory=list)  # sentences on the operator's own figures

    def add(self, finding: Finding) -> None:
        """An exact cause leaves out those that need rounding, and one that does alone those that add to it."""
        if finding.is_exact:
            self.causes = [found for found in self.causes if found.is_exact]
        for found in self.causes:
            covers = found.hypothesis.tables and len(finding.hypothesis.tables) > 1
            is_named = found.hypothesis.cause in (finding.hypothesis.cause, *finding.hypothesis.parts)
            if covers or is_named or found.is_exact > finding.is_exact:
                return
        self.causes.append(finding)
