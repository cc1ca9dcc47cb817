"""Review notes on a dispute: what the analyst should know before signing. They are not for the operator."""

from collections.abc import Sequence

from workbench.core.cases.case import Case
from workbench.core.formulas.explanation import Basis, Step
from workbench.core.money import usd
from workbench.core.settling.batches import scope_of
from workbench.disputes.claims.claim import Claim
from workbench.disputes.claims.cut_down import sources_of
from workbench.disputes.claims.profile import saved_profile
from workbench.disputes.comparing.rule_checks import tally_in_words
from workbench.disputes.diagnosis.wording import leads, reproduction
from workbench.disputes.tracking.dispute import Dispute
from workbench.reports.pdf import Pdf
from workbench.reports.plain_words import plain_words
from workbench.reports.wording import BASES, days_in_words, settings_in_words, to_the_cent

_MOST_STEPS = 150
_GAP = "\N{NO-BREAK SPACE}" * 4  # plain spaces would collapse


def _outline(step: Step, by_hour: bool, depth: int = 0) -> list[list[str]]:
    """The explanation's upper levels. Sums of hours are left to the letter, where that has their costs."""
    in_cents = step.unit == "$" and step.value is not None and not 0 < abs(step.value) < 0.01
    rows = [
        [
            _GAP * depth + step.label,
            to_the_cent(step.formula),
            usd(step.value) if in_cents else to_the_cent(step.figure),
        ]
    ]
    if depth < 3 and not (by_hour and depth == 1 and step.is_sum):
        for child in step.children:
            rows += _outline(child, by_hour, depth + 1)
    return rows


def _calculation(pdf: Pdf, claim: Claim) -> None:
    rows: list[list[str]] = []
    periods = set()
    for step in claim.steps:
        periods.add(len(rows))
        rows += _outline(step, claim.hours is not None and len(claim.hours) > 0 and "cost" in claim.hours)
    if rows:
        pdf.heading("Our calculation")
        pdf.table(["Step", "How", "Figure"], rows[:_MOST_STEPS], right=(2,), bold=periods)
    if len(rows) > _MOST_STEPS:
        pdf.paragraph(f"The other {len(rows) - _MOST_STEPS:,} steps are in the workbook.", muted=True)


def _rules(pdf: Pdf, claim: Claim) -> None:
    pdf.heading("The rules, and their basis")
    pdf.paragraph(BASES, muted=True)
    tally = tally_in_words(claim.comparison.ledger, scope_of(claim.case))
    at_issue, rules = claim.at_issue, [*claim.rules, claim.operator.window_rule]
    rows = [
        [
            rule.title.replace(" ", _GAP[0]) + "\n(at issue)" * (rule in at_issue),
            f"{rule.basis.words}\n{tally.get(rule, '')}".strip(),
            rule.text + f" [{rule.source}]" * bool(rule.source),
        ]
        for rule in rules
    ]
    pdf.table(["Rule", "Basis", "Text"], rows, bold={at for at, rule in enumerate(rules) if rule in at_issue})
    pdf.paragraph(f"Settings: {settings_in_words(claim.case.market, claim.settings)}.")


def review_notes(claim: Claim, dispute: Dispute, extract: Case, cautions: Sequence[str]) -> Pdf:
    variance, window, clock = claim.variance, claim.window, claim.case.market.clock
    pdf = Pdf(
        f"Review notes {dispute.id}".strip(),
        footer="For your own review. Do not send these notes to the operator.",
    )
    pdf.paragraph(f"{variance.title}, {variance.statement} statement.")
    pdf.heading("Before you sign")
    plain = plain_words(claim.case.market).text
    said = [*cautions, f"Its window: {days_in_words(window.opens, window.closes)}."]
    if any("window closed" in words for words in cautions):
        said.append(
            "A late dispute may be refused. Ask the operator whether it will resettle the day all the same."
        )
    if not saved_profile().is_whole:
        said.append(
            "The letter has no company or preparer yet. Say once who signs, and every letter will have them."
        )
    if claim.causes:
        said.append(
            f"{reproduction(claim.causes, clock)} That does not prove how the operator got its figure."
        )
        said += dict.fromkeys(found.hypothesis.advice for found in claim.causes)
        said += [
            f"The letter cites no section for the rule “{rule.title}”, since it is {rule.basis.words}. If you have "
            "the tariff or protocol section, add it to the description."
            for rule in claim.at_issue
            if rule.basis is not Basis.PUBLISHED
        ]
    elif not claim.grounds:
        said += ["No cause was found that reproduces the statement.", *leads(claim.evidence, clock)]
    said += [*claim.evidence.determinants, *(f"{plain(words)}." for words in claim.assumptions)]
    review = claim.comparison.reviews.get(variance.key[:3])
    said += [f"Your note: {note}" for note in (review.note if review else "", dispute.notes) if note]
    for words in filter(None, said):
        pdf.paragraph(f"•  {words}")
    _rules(pdf, claim)
    _calculation(pdf, claim)
    pdf.heading("Sources")
    sources = [
        [
            source.name,
            ", ".join(claim.case.market.table(name).title for name in tables),
            source.checksum or "entered in the workbench",
        ]
        for source, tables in sources_of(extract)
    ]
    pdf.table(["File", "Tables", "SHA-256"], sources)
    pdf.paragraph("To get our amount from the package's inputs, open its case folder in the workbench.")
    return pdf
