"""A campaign's run sheet as a workbook."""

import textwrap
from pathlib import Path

import pandas as pd

from workbench.core.clock import CENTRAL
from workbench.core.tables.schema import Table
from workbench.formats.writing.sheet_writer import RESULT_COLOR, Book, new_workbook, write_text
from workbench.markets.spp.tables import OFFERS
from workbench.planning import tables
from workbench.planning.campaigns.campaign import Campaign, window_words
from workbench.planning.campaigns.ground_rules import GROUND_RULES
from workbench.planning.plans.advice import headline, payment_advice

_WORDY_WIDTH, _LINE_POINTS = 90, 15


def write_run_sheet(campaign: Campaign, path: Path) -> None:
    plans = campaign.plans
    offers = OFFERS.from_records([offer for plan in plans for offer in plan.offers])
    used = [c for c in OFFERS.columns if not (c.optional and c.is_blank(offers[c.name].to_numpy()).all())]
    notes: list[tuple[str, ...]] = [
        (f"Run sheet: {campaign.name}",),
        ("Window", window_words(campaign)),
        ("Figures", tables.SIGN),
        *GROUND_RULES.items(),
    ]
    for plan in plans:
        notes += [
            (),
            (plan.title,),
            ("Scenario", plan.scenario.summary),
            ("Result", f"{headline(plan)}. {payment_advice(plan).words}"),
            *(("Note", note) for note in plan.notes),
        ]
    with new_workbook(path) as book:
        _write_wordy(book, tables.SCHEDULE, tables.schedule_table(campaign))
        _write_wordy(book, tables.STEPS, tables.steps_table(plans))
        book.write_table(OFFERS, [offers], CENTRAL, columns=used)
        book.write_table(tables.EXPECTED, [tables.expected_table(plans)], CENTRAL, RESULT_COLOR)
        book.write_notes("Notes", notes, (18, 120))


def _write_wordy(book: Book, table: Table, rows: pd.DataFrame) -> None:
    """Its last column holds sentences, which are wrapped."""
    sheet, last = book.write_table(table, [rows], CENTRAL)[0], len(table.columns) - 1
    sheet.set_column(last, last, _WORDY_WIDTH)
    for number, text in enumerate(rows[table.names[last]], start=1):
        if text:
            write_text(sheet, number, last, text, book.style(text_wrap=True))
            # LibreOffice does not fit the rows of a filtered table to their text.
            sheet.set_row(number, _LINE_POINTS * len(textwrap.wrap(text, _WORDY_WIDTH)) + 1)
