"""What the roots among the determinants say of a variance: its cause, or the step at which the formulas differ."""

from collections.abc import Iterator, Sequence
from typing import Protocol, cast

import pandas as pd

from workbench.core.cases.market import Outcome
from workbench.core.clock import Clock
from workbench.core.formulas.explanation import with_unit
from workbench.core.formulas.frames import Named
from workbench.core.formulas.recalculation import Changes
from workbench.core.settling.hypotheses import CauseKind, Hypothesis
from workbench.core.settling.readings import day_cents
from workbench.disputes.diagnosis.determinants import DeterminantCheck, their_values
from workbench.disputes.diagnosis.evidence import Evidence, Finding
from workbench.disputes.diagnosis.wording import a_few, hours_label
from workbench.disputes.statements.determinant_names import letters

_MOST_NAMED = 3


class _Recalculable(Protocol):
    def recalculated(self, changes: Changes) -> Outcome: ...


def differences_in_words(pairs: pd.DataFrame, clock: Clock) -> str:
    """'Price is $30.00/MWh in 07:00–08:00 (HE 8), where our records give $25.00/MWh', for each determinant."""
    said = []
    for _, own in pairs.drop_duplicates(["line", "start"]).groupby("determinant", sort=False):
        first = own.iloc[0]
        theirs, ours = (with_unit(round(first[side], 4), first["figure"].unit) for side in ("theirs", "ours"))
        more = f", and differs in {len(own) - 1:,} more interval{'s' * (len(own) > 2)}" * (len(own) > 1)
        when = hours_label(clock, first["start"], first["end"])
        figure, name = first["figure"], first["their_name"]
        alias = f" ({name})" * (letters(name) not in (letters(figure.name), letters(figure.term)))
        said.append(f"“{figure.heading}”{alias} is {theirs} in {when}, where our records give {ours}{more}")
    return a_few(said, "; ", "; and {} more determinants differ")


def _formulas(roots: pd.DataFrame) -> Iterator[str]:
    for root in roots[roots["is_backed"]].drop_duplicates("determinant").head(_MOST_NAMED).itertuples():
        if root.figure.formula is not None:
            doubt = ", unless an input that the statement does not give is the reason" * (not root.is_formula)
            yield f"What “{root.figure.heading}” is calculated from agrees, so the formulas differ at that step{doubt}."


def _hypothesis(roots: pd.DataFrame, clock: Clock) -> Hypothesis:
    figures: list[Named] = roots.drop_duplicates("determinant")["figure"].tolist()
    names, is_formula = "+".join(figure.name for figure in figures), roots["is_formula"].all()
    terms = ", ".join(figure.term for figure in figures[:_MOST_NAMED])
    return Hypothesis(
        f"{'formula' if is_formula else 'determinants'}={names}",
        CauseKind.OPEN_READING if is_formula else CauseKind.OUR_DATA,
        f"the statement's own determinants are used, in which {differences_in_words(roots, clock)}",
        "Ask the operator for its formula."
        if is_formula
        else "Check which value is right. If ours is, dispute it.",
        figures[0].rule,
        label=f"The statement uses a different {'formula for ' * bool(is_formula)}{terms}",
    )


def add_roots(check: DeterminantCheck, rows: pd.DataFrame, evidence: Sequence[Evidence]) -> None:
    """`rows` are of `Ledger.against`, each with its evidence."""
    if not len(check.lines):
        return
    ledger, amounts = check.ledger, {charge.amount for charge in check.charges}
    clock = ledger.case.market.clock
    for statement, pairs in check.pairs.groupby("statement"):
        # That their amount gives their amount would explain nothing.
        changes = their_values(pairs[pairs["root"] & ~pairs["figure"].isin(amounts)])
        outcome = cast(_Recalculable, check.outcome).recalculated(changes)
        cents = day_cents(ledger.amounts(outcome))
        for row, found in zip(rows.itertuples(), evidence, strict=True):
            key = row.resource, row.operating_day, row.charge_type
            if row.statement != statement or not len(own := check.behind(*key, statement)):
                continue
            roots, miss = own[own["root"]], abs(cents.get(key, 0) - row.theirs)
            found.determinants += _formulas(roots)
            if len(inputs := roots[~roots["figure"].isin(amounts)]) and miss <= row.allowance:
                found.causes.append(Finding(_hypothesis(inputs, clock), (), miss == 0, outcome))
            elif len(inputs):
                found.determinants.append(
                    f"On the statement {differences_in_words(inputs, clock)}, but that alone does not give its amount."
                )
            elif not len(roots):
                found.determinants.append(
                    f"All {own['line'].nunique():,} of the statement's determinants agree with ours, so the formulas "
                    f"differ after “{own['figure'].iat[-1].heading}”, the last that it gives, unless another "
                    "input does."
                )
