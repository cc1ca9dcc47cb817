"""The Month end page: the month's money in six figures, by group and by day."""

from datetime import date

import pandas as pd
from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from workbench.core.clock import day_date, month_of
from workbench.core.settling.batches import scope_of
from workbench.core.tables.schema import Column, Kind, Table
from workbench.disputes.comparing.variances import Comparison
from workbench.disputes.month_end import closing
from workbench.disputes.month_end.report import GROUPINGS, SIGNS, MonthReport, dollars, month_report
from workbench.disputes.month_end.tables import DAYS, FIGURES, MONTH_END, SINCE_CLOSE
from workbench.reports.month_end import MonthChart, write_month_end
from workbench.ui import theme
from workbench.ui.disputes.drafting import show_day, show_variance
from workbench.ui.importing.flow import choose_files_to_import
from workbench.ui.page import Page
from workbench.ui.session import Session
from workbench.ui.widgets.cards import Card, FigureCard, card_row
from workbench.ui.widgets.controls import button, choice, fill_choice, named
from workbench.ui.widgets.faces import EmptyState, Faces, leading_to
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.handing_over import file_stem, save_file
from workbench.ui.widgets.layout import Tabs, column, holding, row, split_down
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import label, title_line

_ALL = "All"
_GROUPS = Table(
    "groups",
    "Totals",
    "",
    (Column("group", Kind.TEXT, label="Name"), *(MONTH_END[name] for name in (*FIGURES, *SINCE_CLOSE))),
)
_RESETTLED = Table(
    "resettled",
    "Resettlements",
    "",
    (
        Column("period", Kind.TEXT, "The month of the Operating Days", label="Of days in"),
        Column("posted_in", Kind.TEXT, "As the lines say, or else by the calendar"),
        Column("statement", Kind.TEXT),
        Column("days", Kind.NUMBER, label="Amounts changed"),
        Column("change", Kind.MONEY, "Negative where less was paid", "$", label="Paid more"),
    ),
)
_NOTES = (
    "",
    "the latest for each day",
    "to book for unbilled days",
    "a claim, not accrued",
    "",
    "by later statements",
)


def _both_ways(variances: pd.Series) -> str:
    """Blank unless something is overpaid, which is no claim and hides what is short."""
    short, over = (round(float(side[side > 0].sum()), 2) for side in (variances, -variances))
    return (
        ""
        if not over
        else f"net of {dollars(short)} short"
        if over > short
        else f"net of {dollars(over)} over"
    )


class _Chart(QWidget):
    day_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.chart = MonthChart(DAYS.frame())
        self.setMinimumHeight(130)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.chart.paint(painter, QRectF(self.rect()), theme.current())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        slots = zip(self.chart.bars.index, self.chart.slots, strict=False)
        if hit := [first for first, slot in slots if slot.contains(event.position())]:
            self.day_chosen.emit(hit[0])


class MonthEndPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._report: MonthReport | None = None
        self._asked: object = None
        clock, self.title = session.market.clock, title_line()
        self.every_month, self.charge = QCheckBox("All &months"), choice("Charge type")
        self.grouping = choice("Group by", {name: f"By {title.lower()}" for name, title in GROUPINGS.items()})
        self.closer = button(
            "C&lose the month",
            self._close,
            "Keep its figures, and show later changes against them.",
            primary=True,
        )
        self.workbook = button(
            "Save &workbook…", lambda: self._save("the workbook", "Excel workbooks", "xlsx")
        )
        self.pdf = button(
            "Save &PDF…", lambda: self._save("the page", "PDF files", "pdf"), "One page, for a manager."
        )
        self.cards = {name: FigureCard(MONTH_END[name].label) for name in FIGURES}
        self.groups = ResultView(_GROUPS, clock, whole_rows=True)
        shown = [*DAYS.names[:4], *FIGURES, "dispute"]
        self.days = ResultView(DAYS, clock, shown, self._tone, whole_rows=True)
        self.resettled, self.chart = (
            ResultView(_RESETTLED, clock),
            named(_Chart(), "Expected and on statements, by day"),
        )
        self.tabs = Tabs(
            "Detail", {"Totals": self.groups, "Days": self.days, "Resettlements": self.resettled}
        )
        self.tabs.setCornerWidget(self.grouping)
        self.remarks, self._card = label(muted=True, wrap=True), Card("", self.chart)
        self.to_book = label(wrap=True)
        self.every_month.toggled.connect(self.invalidate)
        for box in (self.charge, self.grouping):
            box.activated.connect(self._show)
        self.groups.row_chosen.connect(lambda record: self._drill(record["group"]))
        self.groups.row_activated.connect(lambda _: self.tabs.setCurrentWidget(self.days))
        self.chart.day_chosen.connect(self._go_to_day)
        self.days.row_activated.connect(self._open)
        parts = split_down(
            "month-end-rows", {self._card: 200, holding(column(self.tabs, self.remarks, grow=self.tabs)): 300}
        )
        self.work = leading_to(
            self.groups, column(card_row(*self.cards.values()), self.to_book, parts, grow=parts)
        )
        offer = ("Import files…", lambda: choose_files_to_import(session, self))
        self.empty = EmptyState(
            "No amounts in this month",
            "Move to another month on the toolbar, or import this one's data.",
            [offer],
        )
        self._faces = Faces(self.work, self.empty)
        top = row(
            self.title, self.every_month, self.charge, self.workbook, self.pdf, self.closer, grow=self.title
        )
        self.setLayout(column(top, self._faces, margin=theme.MARGIN, grow=self._faces))
        set_main(self, self._faces)

    @staticmethod
    def _tone(record: Record) -> str:
        return "error" if record["problem"] == "yes" else "warning" * bool(record["incomplete_days"])

    @property
    def month(self) -> str:
        return f"{day_date(self.session.day):%Y-%m}"

    def follow_resource(self) -> None:
        self.refresh()

    def follow_hour(self) -> None:
        self.refresh()

    def refresh(self) -> None:
        case, settings, everything = self.session.case, self.session.settings, self.every_month.isChecked()
        days = (None, None) if everything else month_of(self.session.day)
        if self._asked == (case, days):
            return
        self._asked, self._report = (case, days), None
        is_closed = self.month in closing.closed_months(case)
        self.title.setText(
            "All months" if everything else closing.month_label(self.month) + " (closed)" * is_closed
        )
        self.closer.setText("Re&open the month" if is_closed else "C&lose the month")
        self.closer.setVisible(not everything)
        self._show()
        self.background.run(
            "Adding up the month",
            lambda progress: month_report(Comparison(case, settings), scope_of(case, (), *days), progress),
            self._received,
            stopped=lambda: setattr(self, "_asked", None),
        )

    def _received(self, report: MonthReport) -> None:
        self._report = report
        fill_choice(
            self.charge,
            {"": "All charge types"} | {name: name for name in sorted(set(report.months["charge"]))},
        )
        self._faces.turn_to(self.work if len(report.months) else self.empty)
        self._show()

    @property
    def shown(self) -> MonthReport:
        assert self._report
        return self._report.of_charge(self.charge.currentData())

    def _show(self) -> None:
        """Old figures must not stay on show while the new ones are worked out."""
        for action in (self.closer, self.workbook, self.pdf):
            action.setEnabled(self._report is not None and len(self._report.months) > 0)
        self.to_book.setText(self.shown.to_book if self._report else "")
        if self._report is None:
            for card in self.cards.values():
                card.say("…")
            for view, table in ((self.groups, _GROUPS), (self.days, DAYS), (self.resettled, _RESETTLED)):
                view.show_rows(table.frame())
            return
        report, totals = self.shown, self.shown.totals
        for (name, card), since, note in zip(self.cards.items(), SINCE_CLOSE, _NOTES, strict=True):
            moved = (
                f"{'+' * (totals[since] > 0)}{dollars(totals[since])} since close" if totals[since] else note
            )
            is_short = name == "variance" and (report.days["problem"] == "yes").any()
            figure = totals[name]
            if name == "variance":
                card.rename("Over" if figure < 0 else MONTH_END[name].label)
                figure, moved = abs(figure), moved if totals[since] else _both_ways(report.days[name]) or note
            card.say(
                dollars(figure),
                moved,
                "error" if is_short else "good" * (name == "recovered" and totals[name] > 0),
            )
        groups = report.by(self.grouping.currentData())
        self.groups.show_rows(
            _GROUPS.frame({name: [totals.get(name, _ALL), *groups[name]] for name in _GROUPS.names})
        )
        for name in SINCE_CLOSE:
            self.groups.hide_column(name, not (groups[name] != 0).any())
        self.groups.go_to(lambda _: True)
        self.resettled.show_rows(report.resettled)
        self.tabs.annotate(self.resettled, len(report.resettled))
        self.remarks.setText(" ".join([SIGNS, *report.remarks]))
        self._drill(_ALL)

    def _drill(self, group: str) -> None:
        """The chart and the days follow the chosen group."""
        days = self.shown.days
        days = (
            days
            if self.groups.currentIndex().row() < 1 and group == _ALL
            else days[days[self.grouping.currentData()] == group]
        )
        self.days.show_rows(days.sort_values("operating_day", kind="stable"))
        self.tabs.annotate(self.days, group * (group != _ALL))
        self.chart.chart = MonthChart(days)
        self.chart.update()

    def _go_to_day(self, day: int) -> None:
        self.tabs.setCurrentWidget(self.days)
        self.days.go_to(lambda record: record["operating_day"] >= day)

    def _open(self, record: Record) -> None:
        (show_variance if record["problem"] == "yes" else show_day)(
            self.session, record["resource"], int(record["operating_day"])
        )

    def _close(self) -> None:
        session, case, month, title = (
            self.session,
            self.session.case,
            self.month,
            closing.month_label(self.month),
        )
        if month in closing.closed_months(case):
            session.try_edit(f"Reopen {title}", closing.reopening(case, month))
        elif self._report:
            session.try_edit(
                f"Close {title}", closing.closing(case, month, self._report.as_table, date.today())
            )

    def _save(self, what: str, kinds: str, extension: str) -> None:
        report = self.shown
        name = f"{file_stem(report.market, 'month end', report.title)}.{extension}"
        save_file(
            self.session,
            self,
            what,
            f"{kinds} (*.{extension})",
            name,
            lambda path, _: write_month_end(report, path),
        )
