"""A tally, for each rule, of the statement days on which it gave the operator's figure."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.core.arrays import Ints, timeline_key
from workbench.core.cases.market import Scope
from workbench.core.formulas.explanation import Rule
from workbench.core.formulas.figure import Figure, Reach
from workbench.core.formulas.frames import Named
from workbench.core.formulas.tracing import determinants
from workbench.core.progress import Progress, silent
from workbench.core.settling.batches import batches
from workbench.core.settling.readings import DAY_KEY
from workbench.disputes.comparing.tables import RULE_CHECKS
from workbench.disputes.diagnosis.determinants import DeterminantCheck
from workbench.disputes.statements.ledger import Ledger

Tally = dict[Rule, tuple[int, int]]  # the days that matched, and those on which its formula differed


def _cited(figure: Figure, rows: Ints) -> Iterator[tuple[Rule, Ints]]:
    """The rules within one named figure's formula, each with the places among `rows` that follow it."""
    if rule := getattr(figure, "rule", None):
        yield rule, np.arange(len(rows))
    for operand, places, own in figure.uses(rows, Reach.NEEDED):
        if not isinstance(operand, Named):
            yield from ((rule, places[among]) for rule, among in _cited(operand, own))


def _days(check: DeterminantCheck, agreed: pd.DataFrame) -> Iterator[tuple[Rule, int, Ints]]:
    """Each rule with 0 for a match or 1 for a difference, and the keys of some resources' days."""
    code = pd.Index(check.resources).get_indexer(agreed["resource"])
    keys = timeline_key(code, agreed["operating_day"].to_numpy())
    for charge in check.ledger.operator.charges(check.outcome, check.ledger.calculated):
        days = keys[agreed["charge_type"].to_numpy() == charge.name]
        lines = charge.rows[
            np.isin(charge.lines.day_key[charge.rows], days) & (charge.rounded[charge.rows] != 0)
        ]
        for figure, rows in determinants([(charge.amount, lines)]).items():
            rows = rows[np.isin(figure.frame.day_key[rows], days)]
            for rule, places in _cited(figure, rows):
                # A figure that is zero has not put its own rule to the test.
                own = (
                    rows[places]
                    if rule is not figure.rule or not figure.is_listed
                    else rows[figure.values[rows] != 0]
                )
                yield rule, 0, figure.frame.day_key[own]
    for figure, pairs in check.pairs.groupby("figure", sort=False):
        if figure.rule and figure.formula is not None:
            day = figure.frame.day_key[pairs["row"].to_numpy()]
            yield figure.rule, 0, np.setdiff1d(day[pairs["ours"] != 0], day[pairs["differs"]])
            yield figure.rule, 1, day[pairs["root"] & pairs["is_formula"]]


def tally_of(ledger: Ledger, scope: Scope, progress: Progress = silent) -> Tally:
    """A day matches if its latest statement agrees with a payment or charge of ours that the rule took part in,
    or if their determinant for the rule's own step agrees."""
    tally, days = dict[Rule, tuple[int, int]](), ledger.covered["operating_day"].to_numpy()
    if not len(days := days[scope.holds(days)]):
        return tally
    scope = replace(ledger.behind(scope), first_day=int(days.min()), last_day=int(days.max()))
    for done, batch in enumerate(scopes := batches(ledger.case, scope)):
        progress(done / len(scopes), "Checking the rules")
        outcome = ledger.settle(batch)
        rows = ledger.against(ledger.ours(outcome, batch), batch).drop_duplicates(DAY_KEY, keep="last")
        agreed = rows[rows["stated"] & ((rows["theirs"] - rows["ours"]).abs() <= rows["allowance"])]
        found: dict[Rule, tuple[set[int], set[int]]] = {}
        for rule, side, keys in _days(DeterminantCheck(ledger, outcome, batch.resources), agreed):
            found.setdefault(rule, (set(), set()))[side].update(np.unique(keys).tolist())
        for rule, (matched, differed) in found.items():
            before = tally.get(rule, (0, 0))
            tally[rule] = before[0] + len(matched - differed), before[1] + len(differed)
    return {rule: counts for rule, counts in tally.items() if any(counts)}


def tally_in_words(ledger: Ledger, scope: Scope, progress: Progress = silent) -> dict[Rule, str]:
    """To follow each rule's basis: 'fits your statements on 12 resource-days, differs on 1'."""
    return {
        rule: f"fits your statements on {matched:,} resource-day{'s' * (matched != 1)}"
        + f", differs on {differed:,}" * bool(differed)
        for rule, (matched, differed) in tally_of(ledger, scope, progress).items()
    }


def rule_checks(ledger: Ledger, scope: Scope, progress: Progress = silent) -> pd.DataFrame:
    """Empty until a statement has put some rule to the test."""
    tally = tally_of(ledger, scope, progress)
    rules = sorted({*ledger.case.market.rules, *tally}, key=lambda rule: rule.title) if tally else []
    rows = ((rule.title, rule.basis.value, *tally.get(rule, (0, 0)), rule.source) for rule in rules)
    return RULE_CHECKS.from_records([dict(zip(RULE_CHECKS.names, row, strict=True)) for row in rows])
