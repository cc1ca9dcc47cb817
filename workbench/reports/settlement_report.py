"""The settlement report, as PDF pages, for any market. Its totals cover everything; long lists say what is left out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from workbench.core.cases.case import Case
from workbench.core.cases.market import Scope, Settings
from workbench.core.clock import date_label
from workbench.core.money import usd
from workbench.core.problems import Problem, Severity
from workbench.core.progress import Progress, within
from workbench.core.settling.batches import outcomes
from workbench.core.tables.common import PERIODS, READINGS
from workbench.core.tables.schema import Table
from workbench.formats.writing.atomic import new_file
from workbench.reports.beside_statements import Stated, stated_days
from workbench.reports.export_excerpt import sources_in
from workbench.reports.grid import payment_text
from workbench.reports.market_grids import days_covered
from workbench.reports.pdf import Pdf
from workbench.reports.plain_words import plain_words
from workbench.reports.problems import gravest_first
from workbench.reports.settlement_report_resources import add_resources
from workbench.reports.wording import BASES, days_in_words, settings_in_words

MOST_ROWS = 1000
_MOST_PROBLEMS = 300
# Beside the main table, the results that a reader of the report wants. The workbook has them all.
_FURTHER_TABLES = ("oome-limits", "failed-attempts", "tier1-credit", "tier2")


def write_report(
    case: Case, settings: Settings, scope: Scope, path: Path, progress: Progress, name: str = ""
) -> list[Problem]:
    """Returns the settlement's problems."""
    market = case.market
    main = market.results[0]
    others = [table for table in market.results[1:] if table is READINGS or table.name in _FURTHER_TABLES]
    parts: dict[Table, list[pd.DataFrame]] = {table: [] for table in (main, *others)}
    problems: list[Problem] = []
    unpriced: list[Problem] = []
    for outcome in outcomes(case, settings, scope, within(progress, 0.0, 0.5)):
        for table, held in parts.items():
            held.append(outcome.table(table.name))
        problems += outcome.problems()
        if READINGS in parts:
            general = set(outcome.problems())
            unpriced += [problem for problem in outcome.problems(READINGS.name) if problem not in general]
    results = {table: pd.concat(held, ignore_index=True) for table, held in parts.items()}

    stated = stated_days(case, settings, scope)

    pdf = Pdf(f"{market.title} settlement report")
    _summary(pdf, case, settings, scope, name, problems)
    if main.name == PERIODS.name:
        _totals(pdf, results[main])
        _statements(pdf, stated)
    busy = {resource for rows in results.values() for resource in rows["resource"].unique()}
    add_resources(
        pdf, case, settings, replace(scope, resources=tuple(sorted(busy))), within(progress, 0.5, 0.8), stated
    )
    for table, rows in results.items():
        if table is not READINGS and (len(rows) or table is main):
            _result(pdf, case, table, rows)
    _problems(pdf, case, gravest_first([*case.warnings, *problems]))
    if READINGS in results:
        _readings(pdf, case, results[READINGS], unpriced)
    _rules(pdf, case, settings)
    progress(0.8, "Listing the sources")
    _sources(pdf, case)
    progress(0.9, "Laying out the pages")
    with new_file(path) as draft:  # so that a Cancel during the long layout still leaves `path` as it was
        pdf.save(draft)
        progress(1.0, "Saving")
    return [*problems, *unpriced]


def _summary(
    pdf: Pdf, case: Case, settings: Settings, scope: Scope, name: str, problems: Sequence[Problem]
) -> None:
    days, names = days_covered(case, scope), scope.resources
    lacking = len({problem for problem in problems if problem.severity is Severity.INCOMPLETE})
    fields = {
        "Case": name,
        "Operating Days": days_in_words(*days) if days else "none with anything to settle",
        "Resources": f"{len(names):,}" if len(names) > 8 else ", ".join(names) or "none",
        "Settings": settings_in_words(case.market, settings),
        "Times": case.market.clock.zone,
        "Signs": "amounts are paid to the participant, unless they say charged"
        * (PERIODS.name == case.market.results[0].name),
        "Missing inputs": f"{lacking:,}, listed under Problems" if lacking else "none",
    }
    pdf.fields((title, value) for title, value in fields.items() if value)


def _total_line(title: str, periods: pd.DataFrame) -> list[str]:
    amounts = periods["amount"].dropna()
    total = (amounts * 100).round().sum() / 100 if len(amounts) else None
    lacking = len(periods) - len(amounts)
    words = "incomplete" if total is None else payment_text(-total)
    return [title, f"{len(periods):,}", f"{lacking:,}" if lacking else "", words]


def _totals(pdf: Pdf, periods: pd.DataFrame) -> None:
    pdf.heading("Summary")
    if not len(periods):
        pdf.paragraph("There is no amount on these days.")
        return
    is_whole = not periods["amount"].isna().any()
    if not is_whole:
        pdf.paragraph("An incomplete period has no amount. The totals leave those out, and so are not final.")
    headings = ["Periods", "Incomplete", "Expected" if is_whole else "Expected, of the complete periods"]
    for column, title in (("charge_type", "Charge type"), ("resource", "Resource")):
        lines = [_total_line(str(name), rows) for name, rows in periods.groupby(column)]
        shown = lines[:MOST_ROWS]
        table = [[title, *headings], *shown, _total_line("All", periods)]
        table = [[*line[:2], line[3]] for line in table] if is_whole else table
        pdf.table(table[0], table[1:], (1, 2, 3), [len(shown)])
        _left_out(pdf, len(lines), MOST_ROWS)


def _statements(pdf: Pdf, stated: Stated) -> None:
    if not stated:
        return
    pdf.heading("Against the statements")
    lines = [
        [
            *(resource, date_label(day), each.statement),
            *(payment_text(round(each.dollars + each.short, 2)), payment_text(each.dollars)),
            f"{each.mark} {each.difference}".strip(),
        ]
        for (resource, day), each in list(stated.items())[:MOST_ROWS]
    ]
    pdf.table(
        ["Resource", "Operating Day", "Statement", "Expected", "On statement", "Difference"], lines, (3, 4, 5)
    )
    _left_out(pdf, len(stated), MOST_ROWS)


def _left_out(pdf: Pdf, count: int, most: int) -> None:
    if count > most:
        pdf.paragraph(
            f"These are the first {most:,} of {count:,}. Export fewer resources or days for the rest."
        )


def _period_lines(case: Case, periods: pd.DataFrame) -> Iterator[list[str]]:
    for row in periods.itertuples():
        money = ["" if pd.isna(value) else usd(value) for value in (row.cost, row.revenue)]
        span = case.market.clock.span_label(row.start, row.end)
        day = date_label(row.operating_day)
        yield [row.resource, day, row.charge_type, span, *money, payment_text(-row.amount)]


def _result(pdf: Pdf, case: Case, table: Table, rows: pd.DataFrame) -> None:
    pdf.heading(table.title)
    pdf.paragraph(table.help if len(rows) else "There are none.", muted=True)
    shown = rows.iloc[:MOST_ROWS]
    if not len(shown):
        return
    if table.name == PERIODS.name:
        headings = ["Resource", "Operating Day", "Charge type", "Time", "Cost", "Revenue", "Expected"]
        pdf.table(headings, _period_lines(case, shown), (4, 5, 6))
    else:
        columns = [column for column in table.columns if not column.is_blank(shown[column.name]).all()]
        pdf.rows(columns, shown, case.market.clock, crowded=True)
    _left_out(pdf, len(rows), MOST_ROWS)


def _problems(pdf: Pdf, case: Case, problems: Sequence[Problem]) -> None:
    pdf.heading("Problems")
    if not problems:
        pdf.paragraph("Nothing is missing or doubtful.")
        return
    pdf.table(
        ["Severity", "What was found"],
        ([p.severity.capitalize(), plain_words(case.market).text(p)] for p in problems[:_MOST_PROBLEMS]),
    )
    _left_out(pdf, len(problems), _MOST_PROBLEMS)


def _readings(pdf: Pdf, case: Case, readings: pd.DataFrame, unpriced: Sequence[Problem]) -> None:
    pdf.heading("Other readings of the rules")
    for problem in unpriced[:_MOST_PROBLEMS]:
        pdf.paragraph(f"{plain_words(case.market).text(problem)}.")
    _left_out(pdf, len(unpriced), _MOST_PROBLEMS)
    if not len(readings):
        priced = " that could be priced" * bool(unpriced)
        pdf.paragraph(f"No other reading of an open question{priced} changes a complete day's amount.")
        return
    pdf.paragraph("The documents allow each of these. Each is tried on its own.", muted=True)
    meanings = {setting.name: setting.values for setting in case.market.settings}
    overall = [
        [
            case.market.setting(setting).in_words(value),
            meanings[setting][value],
            f"{len(rows):,}",
            _more_or_less(rows["difference"].sum()),
        ]
        for (setting, value), rows in readings.groupby(["setting", "value"])
    ]
    pdf.table(["Reading", "Meaning", "Amounts moved", "In all"], overall, (2, 3))
    lines = (
        [
            *(
                row.resource,
                date_label(row.operating_day),
                row.charge_type,
                case.market.setting(row.setting).in_words(row.value),
            ),
            *(payment_text(-row.amount), _more_or_less(row.difference)),
        ]
        for row in readings.iloc[:MOST_ROWS].itertuples()
    )
    pdf.table(["Resource", "Operating Day", "Charge type", "Reading", "Expected", "Change"], lines, (4, 5))
    _left_out(pdf, len(readings), MOST_ROWS)


def _more_or_less(difference: float) -> str:
    """A change in a statement amount, as the participant feels it."""
    if abs(difference) < 0.005:
        return "no change"
    return f"{usd(abs(difference))} {'more' if difference < 0 else 'less'} paid"


def _rules(pdf: Pdf, case: Case, settings: Settings) -> None:
    pdf.heading("Settings")
    pdf.table(
        ["Setting", "Value", "Meaning"],
        (
            [s.title, s.label(settings[s.name]), s.values.get(settings[s.name], s.pattern_words)]
            for s in case.market.settings
        ),
    )
    pdf.heading("Rules and their basis")
    pdf.paragraph(BASES, muted=True)
    pdf.table(
        ["Rule", "Basis", "What it says, and where"],
        ([rule.title, rule.basis.words, f"{rule.text}\n{rule.source}".strip()] for rule in case.market.rules),
    )


def _sources(pdf: Pdf, case: Case) -> None:
    pdf.heading("Sources")
    sources = sources_in(case)
    pdf.paragraph(
        "The files and edits that supply these resources' inputs. An edit has no checksum.", muted=True
    )
    shown = sources[:MOST_ROWS]
    width = 3 if any(source.recorded_at for source in shown) else 2
    lines = (
        [source.name, source.checksum, plain_words(case.market).text(source.recorded_at)][:width]
        for source in shown
    )
    pdf.table(["Source", "SHA-256", "Recorded (UTC)"][:width], lines, (1,))
    _left_out(pdf, len(sources), MOST_ROWS)
