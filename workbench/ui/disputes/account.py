"""One variance, studied, and its account in words: both figures, the cause or the leads, and what to mind."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

import pandas as pd

from workbench.core.clock import day_label
from workbench.core.formulas.explanation import Rule, Step
from workbench.core.money import is_missing, usd
from workbench.disputes.claims.claim import Claim, claims_on
from workbench.disputes.claims.hourly import hourly_rows
from workbench.disputes.claims.movement import what_changed
from workbench.disputes.claims.wording import mitigation_words
from workbench.disputes.comparing.determinant_variances import with_effects
from workbench.disputes.comparing.tables import Variance
from workbench.disputes.comparing.variances import Comparison
from workbench.disputes.diagnosis.wording import findings, leads, reproduction, summary
from workbench.reports.beside_determinants import TheirFigures
from workbench.reports.dispute_grids import outcome_grids
from workbench.reports.grid import Grid
from workbench.reports.plain_words import plain_words
from workbench.ui import theme

Key = tuple[str, int, str, str]  # the resource, day, charge type and statement


@dataclass(frozen=True)
class Studied:
    """Everything the pane shows, worked out off the interface thread."""

    claim: Claim
    movement: list[tuple[Variance, str]]  # the same day and charge type on every statement, with what changed
    cautions: list[str]
    grids: tuple[Grid | None, Grid | None]
    hours: pd.DataFrame
    determinants: pd.DataFrame
    steps: Sequence[Step]
    pattern: str  # across days, which only the whole list shows


def study_variance(comparison: Comparison, key: Key, today: int, pattern: str = "") -> Studied:
    same = [claim for claim in claims_on(comparison, *key[:2]) if claim.variance.charge_type == key[2]]
    claim = next(claim for claim in same if claim.variance.key == key)
    cautions = claim.cautions(today) if abs(claim.variance.variance) > 0 else []
    pairs = claim.determinants
    return Studied(
        claim,
        what_changed(same),
        cautions,
        outcome_grids(claim),
        hourly_rows(claim),
        with_effects(claim.check, pairs).sort_values(["root", "differs"], ascending=False, kind="stable"),
        TheirFigures(claim.check, pairs).in_tree(claim.steps),
        pattern,
    )


def _paid(amount: float) -> str:
    return "" if is_missing(amount) else usd(0 - amount)


def _paragraph(text: str, color: str = "", lead: str = "") -> str:
    strong = f"<b>{escape(lead)}</b> " if lead else ""
    style = f"margin:6px 0 0 0; white-space:pre-wrap; color:{color or theme.current().text}"
    return f'<p style="{style}">{strong}{escape(text)}</p>'


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [
        "".join(
            f'<td align="{"right" if place else "left"}">{escape(cell)}</td>'
            for place, cell in enumerate(cells)
        )
        for cells in (headings, *rows)
    ]
    body = f'<tr style="color:{theme.current().muted}">{"</tr><tr>".join(lines)}</tr>'
    return f'<table width="100%" style="margin-top:6px">{body}</table>'


def movement_html(movement: Sequence[tuple[Variance, str]]) -> str:
    rows = [
        [row.statement, _paid(row.theirs), _paid(row.change), _paid(-row.variance)] for row, _ in movement
    ]
    said = (_paragraph(words, lead=f"{row.statement}:") for row, words in movement if words)
    return _table(["Statement", "Amount", "Change", "Short"], rows) + "".join(said)


def _next_step(claim: Claim) -> list[str]:
    """A day's amount cannot show the hour or the input, but determinants can."""
    if len(claim.determinants):
        return []
    is_unmatched = len(claim.check.lines) and set(claim.check.lines["determinant"]) - set(claim.check.names)
    goal, step = ("match", "Match the names of") if is_unmatched else ("import", "Import")
    link = f'<a href="{goal}" style="color:{theme.current().accent}">{step} the statement\'s determinants</a>'
    return [f'<p style="margin:6px 0 0 0">{link} to find the hour and the input.</p>']


def _why(studied: Studied, tally: Mapping[Rule, str]) -> list[str]:
    claim, evidence, muted = studied.claim, studied.claim.evidence, theme.current().muted
    clock, review, parts = claim.case.market.clock, claim.review, []
    if review and review.cause:
        parts.append(_paragraph(review.cause, lead="Your cause:"))
    if review and review.what_if:
        parts.append(
            _paragraph(
                f"“{review.what_if}”{'' if claim.causes else ' (no longer in this workspace)'}",
                lead="Your what-if:",
            )
        )
    for finding in (causes := claim.causes or evidence.causes):
        parts.append(
            _paragraph(
                " ".join(
                    [reproduction([finding], clock), *mitigation_words(claim) * (finding is claim.finding)]
                ),
                lead=f"{summary([finding])}." * (not review or not review.what_if),
            )
        )
        rules = (
            f" Rule: {', '.join(filter(None, (rule.citation, tally.get(rule))))}."
            for rule in claim.rules_of(finding)
        )
        if (advice := _paragraph(finding.hypothesis.advice + "".join(rules), muted)) not in parts:
            parts.append(advice)
    parts += map(_paragraph, evidence.determinants)
    if not causes and (said := leads(evidence, clock)):
        if evidence.weaker:
            parts.append(_paragraph(said.pop(0), lead="No single cause found."))
        else:
            tried = ", alone or two at a time," * (claim.settings["cause_search"] == "pairs")
            words = f"None of the causes that we check{tried} gives the statement's amount."
            parts.append(_paragraph(words, lead="No cause found."))
        telling = [words for words in said if re.match("The gap equals (?!no part)", words)]
        parts += [*(_paragraph("", lead=words) for words in telling), *_next_step(claim)]
        listed = (
            re.sub("(?<=amount:) |; ", "\n•  ", words) if words.startswith("A lead") else words
            for words in said
            if words not in telling
        )
        parts += map(_paragraph, filter(None, [studied.pattern, *listed]))
    # Whatever else the row says, such as that a side has no line.
    rest = claim.variance.detail.rpartition("The analyst set this cause.")[2]
    for words in [
        *findings(evidence, 1, clock),
        f"The what-if “{review.what_if}” reproduces the statement: {review.changes}." if review else "",
    ]:
        rest = rest.replace(words, "")
    return [*parts, _paragraph(plain_words(claim.case.market).text(rest.strip()))] if rest.strip() else parts


def account_html(studied: Studied, tally: Mapping[Rule, str]) -> str:
    claim, variance, colors = studied.claim, studied.claim.variance, theme.current()
    charge = claim.operator.titles.get(variance.charge_type, variance.charge_type)
    figures = {"Expected": variance.ours, f"On statement ({variance.statement})": variance.theirs}
    figures["Overpaid" if variance.variance < 0 else "Short"] = -abs(variance.variance)
    cells = (
        f'<td><span style="color:{colors.muted}">{escape(name)}</span><br><b>{_paid(amount) or "Not known"}</b></td>'
        for name, amount in figures.items()
    )
    parts = [
        f"<b>{escape(variance.resource)} · {day_label(variance.operating_day, year=True)}</b><br>{escape(charge)}",
        f'<table width="100%" style="margin-top:4px"><tr>{"".join(cells)}</tr></table>',
        *[_paragraph("You have accepted this variance.", colors.good)]
        * bool(claim.review and claim.review.accepted),
        *[_paragraph("The statement matches to the cent.")] * (variance.variance == 0),
        *_why(studied, tally),
    ]
    if (review := claim.comparison.reviews.get(variance.key[:3])) and review.note:
        parts.append(_paragraph(review.note, lead="Your note:"))
    if not studied.cautions:
        parts.append(
            _paragraph(f"It can be disputed until {day_label(claim.window.closes, year=True)}.", colors.muted)
        )
    parts += [_paragraph(caution, colors.warning) for caution in studied.cautions]
    return "".join(parts) + (movement_html(studied.movement) if len(studied.movement) > 1 else "")
