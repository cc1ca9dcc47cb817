"""One variance: ours and theirs side by side, its cause in plain words, and the hours that differ."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTextBrowser

from workbench.core.clock import HOUR
from workbench.disputes.claims.claim import Claim
from workbench.disputes.claims.hourly import HOURS, hourly_columns
from workbench.disputes.comparing.tables import DETERMINANT_VARIANCES, UNEXPLAINED
from workbench.disputes.comparing.variances import Comparison
from workbench.ui.disputes.account import Key, Studied, account_html, study_variance
from workbench.ui.disputes.checks_tabs import DETERMINANT_COLUMNS, root_tone
from workbench.ui.disputes.drafting import show_day
from workbench.ui.disputes.review_dialog import accept_variance, edit_review
from workbench.ui.page import View
from workbench.ui.session import Session
from workbench.ui.statement_checks import RuleTally
from workbench.ui.widgets.controls import button, named
from workbench.ui.widgets.explanation_tree import ExplanationTree
from workbench.ui.widgets.grid_view import GridView
from workbench.ui.widgets.layout import Tabs, column, holding, row, split_across
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.text import label

# The tint shows which hours differ, and the chosen hour's reason is written out beside them.
_SHOWN = [name for name in HOURS.names if name not in ("start", "cost", "differs", "reason")]


def _with_pairs(comparison: Comparison) -> Comparison:
    settings = {**comparison.settings, "cause_search": "pairs"}
    return Comparison(comparison.case, settings, reviews=comparison.reviews)


class ClaimPane(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.studied: Studied | None = None
        self._awaited: Key | None = None  # being studied
        self._selects = False  # once it has been
        self._paired: dict[Key, Studied] = {}  # those for which two causes at once were tried, which is slow
        session.opened.connect(self._paired.clear)
        self.account = named(QTextBrowser(openLinks=False), "The variance and its cause")
        self.account.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._tally = RuleTally.of(session)
        self._tally.ended.connect(self.invalidate)
        self.review = button(
            "&Review…",
            lambda: edit_review(session, self, self._claim),
            "Set a cause, add a note or attach a what-if.",
        )
        self.accept = button(
            "Acce&pt", lambda: accept_variance(session, self._claim), "No longer list it as a problem."
        )
        self.determinants = ResultView(
            DETERMINANT_VARIANCES, session.market.clock, DETERMINANT_COLUMNS, root_tone, whole_rows=True
        )
        self.determinants.row_chosen.connect(lambda record: session.point_at(record["start"]))
        self.pairs = button(
            "Try two causes",
            self._try_pairs,
            "See whether two causes together give the statement's amount. That is weaker evidence than one.",
        )
        self.open_day = button("Open the day", self._open_day, "Show this resource and day with its inputs.")
        self.grids = named(GridView(), "Our outcome"), named(GridView(), "The statement's outcome")
        self.hours, self.tree = (
            ResultView(
                HOURS,
                session.market.clock,
                _SHOWN,
                lambda record: "error" if record["differs"] else "",
                whole_rows=True,
            ),
            ExplanationTree(),
        )
        self.tree.input_chosen.connect(session.input_wanted)
        self.reason = label(muted=True, wrap=True)

        self.hours.row_chosen.connect(lambda record: session.select(instant=record["start"]))
        self.hours.row_activated.connect(lambda _: self._open_day())
        for grid in self.grids:
            grid.hour_chosen.connect(lambda hour: session.select(instant=hour))
        words = holding(
            column(
                self.account,
                self.reason,
                row(self.open_day, self.review, self.accept, self.pairs, None),
                grow=self.account,
            )
        )
        self.details = Tabs(
            "The amount", {"Hours": self.hours, "Explanation": self.tree, "Determinants": self.determinants}
        )
        figures = holding(column(*self.grids, self.details))
        self.setLayout(column(split_across("variance-columns", {words: 420, figures: 780})))
        self.clear()

    @property
    def _claim(self) -> Claim:
        assert self.studied
        return self.studied.claim

    @property
    def is_empty(self) -> bool:
        return self.studied is None and self._awaited is None

    def clear(self, text: str = "") -> None:
        self.background.abandon()
        self.studied, self._awaited, self._selects = None, None, False
        self.account.setPlainText(text)
        self.hours.show_rows(HOURS.frame())
        for widget in (
            *self.grids,
            self.reason,
            self.pairs,
            self.open_day,
            self.review,
            self.accept,
            self.details,
        ):
            widget.hide()

    def study(self, comparison: Comparison, key: Key, pattern: str = "") -> None:
        # Or its buttons would act on another variance than the one chosen.
        self.clear("Looking for the cause…")
        if kept := self._paired.get(key):
            if kept.claim.case is comparison.case and kept.claim.comparison.reviews == comparison.reviews:
                self._show(kept)
                return
            comparison = _with_pairs(comparison)
        self._awaited, today = key, self.session.today
        self.background.run(
            "Studying the variance",
            lambda _: study_variance(comparison, key, today, pattern),
            self._show,
            stopped=self.clear,
        )

    def select_disputed(self) -> None:
        """Select the first hour in dispute, as soon as it is known."""
        self._selects = self._awaited is not None
        if self.studied and not self._selects and self.isVisible():
            self.session.select(self.studied.claim.variance.resource, self.studied.claim.span[0])

    def _try_pairs(self) -> None:
        if self.studied:
            self.study(_with_pairs(self._claim.comparison), self._claim.variance.key, self.studied.pattern)

    def _open_day(self) -> None:
        if self.studied:
            self.session.select(self._claim.variance.resource, self._hour)
            show_day(self.session, self._claim.scope.resources[0], self._claim.variance.operating_day)

    def _show(self, studied: Studied) -> None:
        self.studied, claim = studied, studied.claim
        if claim.settings["cause_search"] != self.session.settings["cause_search"]:
            self._paired[claim.variance.key] = studied
        for view, grid in zip(self.grids, studied.grids, strict=True):
            view.setVisible(grid is not None)
            if grid:
                view.set_grid(grid)
                view.setFixedHeight(view.sizeHint().height() - 1)
        self.hours.show_rows(studied.hours)
        columns = hourly_columns(claim)
        for name in _SHOWN:
            self.hours.hide_column(name, name not in columns)

        self.determinants.show_rows(studied.determinants)
        self.tree.show_steps(studied.steps, claim.case.sources)
        for place, rows in enumerate((studied.hours, studied.steps, studied.determinants)):
            self.details.setTabVisible(place, len(rows) > 0)
        self.details.setVisible(any(map(len, (studied.hours, studied.steps))))
        self.review.setVisible(differs := abs(claim.variance.variance) > claim.variance.allowance)
        self.accept.setVisible(differs and not (claim.review and claim.review.accepted))
        self.pairs.setVisible(claim.variance.cause == UNEXPLAINED)
        self.pairs.setEnabled(claim.settings["cause_search"] != "pairs")
        self.open_day.show()
        self._awaited = None
        if self._selects:
            self.select_disputed()
        self.refresh()

    def refresh(self) -> None:
        if self.studied:
            self.tree.show_tally(tally := self._tally.words(asks=True))
            self.account.setHtml(account_html(self.studied, tally))
            self.follow_hour()

    def follow_resource(self) -> None:
        self.follow_hour()

    @property
    def _hour(self) -> int:
        """The selected one, if it is one of the amount's; or else the first in dispute."""
        hour, clock = self.session.selection.hour, self.session.market.clock
        if not self.studied or hour in set(self.studied.hours["start"]):
            return hour
        day = self._claim.variance.operating_day
        return (
            hour if clock.day_start(day) < hour < clock.day_end(day) else self._claim.span[0] // HOUR * HOUR
        )

    def follow_hour(self) -> None:
        hour = self._hour
        for grid in self.grids:
            grid.set_hour(hour)
        self.hours.go_to(lambda record: record["start"] // HOUR * HOUR == hour)
        rows = self.studied.hours if self.studied else HOURS.frame()
        said = [
            f"HE {r.hour_ending}: {r.reason}."
            for r in rows.itertuples()
            if r.start // HOUR * HOUR == hour and r.reason
        ]
        self.reason.setText(" ".join(said))
        self.reason.setVisible(bool(said))
