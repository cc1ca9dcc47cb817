"""The letter that goes to the operator: the claim, a signature, and the hours behind it."""

from datetime import date
from typing import Any

from workbench.core.clock import date_label, day_number
from workbench.core.money import is_missing, number, usd
from workbench.core.tables.display import column_label
from workbench.disputes.claims.claim import Claim
from workbench.disputes.claims.hourly import HOURS, hourly_columns, hourly_rows, hourly_totals
from workbench.disputes.claims.profile import Profile
from workbench.disputes.diagnosis.wording import hours_ending
from workbench.disputes.tracking.dispute import Dispute
from workbench.reports.dispute_grids import outcome_grids, run_grid
from workbench.reports.grid_painter import grid_image
from workbench.reports.pdf import Pdf

_BLANK = "_" * 32
_INDENT = {"their_class": "\N{NO-BREAK SPACE}" * 3}  # it follows a column of figures
_ROUNDING = 0.05  # dollars; each period is rounded on its own


def _cell(name: str, value: Any) -> str:
    if HOURS[name].is_text:
        return _INDENT.get(name, "") + str(value)
    return "" if is_missing(value) else number(value, 3) if name == "mw" else usd(value)


def _hours(pdf: Pdf, claim: Claim) -> None:
    if not len(hours := hourly_rows(claim)):
        return
    pdf.heading("Hour by hour", new_page=True)
    totals = hourly_totals(claim)
    names = [name for name in hourly_columns(claim) if name != "cost" or "startup" not in totals]
    rows = [[_cell(name, hour[name]) for name in names] for hour in hours.to_dict("records")]
    pdf.table(
        [_INDENT.get(name, "") + column_label(HOURS[name]) for name in names],
        [*rows, ["Total", *(_cell(name, totals[name]) if name in totals else "" for name in names[1:])]],
        right=[place for place, name in enumerate(names) if not HOURS[name].is_text],
        bold=[len(rows)],
    )
    said = ["MW and price are the hour's averages. Each figure is rounded on its own."]
    if "share" in totals:
        said.append(
            "The amount is spread over its hours as the statement spreads it, and a payment is negative."
        )
    if claim.differing:
        said.append("The statement's side of each hour is our reproduction of it, and not its own figure.")
        if abs(totals["difference"] - claim.variance.variance) > _ROUNDING + claim.variance.allowance:
            said.append("The hours do not add up to the difference, since no period is paid below zero.")
    pdf.paragraph(" ".join(said), muted=True)


def _grids(pdf: Pdf, claim: Claim) -> None:
    ours, theirs = outcome_grids(claim)
    if ours is None:
        return
    pdf.heading("The commitment")
    if run := run_grid(claim):
        pdf.image(grid_image(run, "The run up to this day, as we settle it (all charge types)"))
    pdf.image(grid_image(ours, "The day as we settle it"))
    if theirs and claim.differing:
        without = claim.left_out and f", with {hours_ending(theirs.clock, *claim.left_out)} left out"
        pdf.image(grid_image(theirs, f"The day as the statement appears to settle it{without or ''}"))


def dispute_letter(claim: Claim, dispute: Dispute, profile: Profile, today: date) -> Pdf:
    """Its words are the form's, as the analyst has edited them. What the profile lacks is left as a line."""
    variance, market, form = claim.variance, claim.case.market, dispute.form
    title = claim.operator.titles[variance.charge_type]
    pdf = Pdf(
        profile.company or "Settlement dispute",
        footer=" · ".join(filter(None, (profile.company, dispute.id, variance.title))),
    )
    pdf.paragraph(f"\n{date_label(day_number(today))}\n\nTo: {market.title} Settlements\n")
    pdf.heading(f"Re: {form.get('subject', variance.title)}", level=3)
    claimed = dispute.claimed(claim.operator)
    particulars = {
        claim.operator.participant_title: claim.participant or profile.asset_owner or _BLANK,
        "Resource": "" if claim.is_sum else variance.resource,
        "Settlement location": form.get("settlement_location", ""),
        "Operating Day": f"{date_label(variance.operating_day)}, {hours_ending(market.clock, *claim.span)}",
        "Statement": variance.statement,
        "Charge type": f"{title} ({variance.charge_type})",
        "Amount in dispute": _BLANK if claimed is None else usd(abs(claimed)),
        "Our reference": dispute.id,
        "Your reference": dispute.ticket,
    }
    pdf.fields((name, text) for name, text in particulars.items() if text)
    for item in claim.operator.form:
        for paragraph in form.get(item.name, "").split("\n\n") if item.long else ():
            pdf.paragraph(f"\n{paragraph}")
    signer = filter(None, (profile.preparer, profile.title, profile.company, profile.contact))
    pdf.paragraph("\n".join(["\nSincerely,\n\n", _BLANK, *signer, ""]))
    pdf.paragraph("Enclosed: our calculation as a workbook, and the inputs that it rests on.", muted=True)
    _hours(pdf, claim)
    _grids(pdf, claim)
    return pdf
