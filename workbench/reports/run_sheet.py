"""A campaign's run sheet: as a PDF, or by extension as a workbook or as calendar dates."""

from pathlib import Path

from workbench.core.cases.market import Outcome
from workbench.core.clock import CENTRAL
from workbench.markets.spp.outcome import SppOutcome
from workbench.planning import rules, tables
from workbench.planning.campaigns.calendar_file import write_dates
from workbench.planning.campaigns.campaign import Campaign, window_words
from workbench.planning.campaigns.ground_rules import GROUND_RULES
from workbench.planning.campaigns.run_sheet import write_run_sheet
from workbench.planning.plans.advice import headline, payment_advice
from workbench.planning.plans.plan import Plan
from workbench.planning.plans.steps import steps_of
from workbench.reports.destination import check_extension
from workbench.reports.grid import Grid
from workbench.reports.grid_painter import grid_image
from workbench.reports.pdf import Pdf
from workbench.reports.spp_grid import spp_grid


def plan_grid(plan: Plan, outcome: Outcome | None = None) -> Grid:
    """As planned, or as another settlement of the same days has it."""
    outcome = outcome or plan.outcome
    assert isinstance(outcome, SppOutcome)
    return spp_grid(outcome.settlement, plan.resource, plan.timeline.first_day, plan.timeline.last_day)


def write_plan_page(pdf: Pdf, plan: Plan, *paragraphs: str) -> None:
    """Its grid, steps, offers and expected payments, after some words on it."""
    for words in filter(None, paragraphs):
        pdf.paragraph(words)
    pdf.image(grid_image(plan_grid(plan), width=1300))
    pdf.table(
        ("When", "Action", "Detail"), ((CENTRAL.label(s.at), s.action, s.about) for s in steps_of(plan))
    )
    pdf.table(*tables.parameter_table(plan))
    pdf.rows(tables.PAYMENTS.columns[2:], tables.payments_table(plan), CENTRAL)
    for note in plan.notes:
        pdf.paragraph(note, muted=True)


def run_sheet(campaign: Campaign) -> Pdf:
    pdf = Pdf(f"Run sheet: {campaign.name}", landscape=True)
    pdf.fields([("Window", window_words(campaign)), ("Times", "Central"), ("Basis", rules.SCENARIO.citation)])
    pdf.heading(tables.SCHEDULE.title)
    pdf.rows(tables.SCHEDULE.columns, tables.schedule_table(campaign), CENTRAL)
    pdf.paragraph("The postings are those of each scenario's last day.", muted=True)
    pdf.heading("The member test")
    pdf.fields(GROUND_RULES.items())
    for plan in campaign.plans:
        pdf.heading(plan.title, new_page=True)
        summary = f"{plan.scenario.summary} {headline(plan)}. {campaign.warning(plan.timeline)}"
        write_plan_page(pdf, plan, summary, payment_advice(plan).words)
    return pdf


def run_sheet_pdf(campaign: Campaign, path: Path) -> None:
    run_sheet(campaign).save(path)


_WRITERS = {".xlsx": write_run_sheet, ".pdf": run_sheet_pdf, ".ics": write_dates}


def check_run_sheet(path: Path) -> None:
    check_extension(path, *_WRITERS)


def export_run_sheet(campaign: Campaign, path: Path) -> None:
    check_run_sheet(path)
    _WRITERS[path.suffix.lower()](campaign, path)
