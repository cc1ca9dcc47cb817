"""The panel that says what the selected day pays, and why."""

from collections.abc import Callable, Collection, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from workbench.core.cases.market import Market
from workbench.core.clock import day_label
from workbench.core.formulas.explanation import Step
from workbench.core.money import is_missing, paid_or_charged, usd
from workbench.core.settling.readings import Readings
from workbench.reports.beside_determinants import DIFFERS
from workbench.reports.grid import payment_text
from workbench.reports.plain_words import plain_words
from workbench.ui import theme
from workbench.ui.awaited import OnStatements
from workbench.ui.outcome_cache import Alternatives, Repricing
from workbench.ui.session import Session
from workbench.ui.statement_checks import RuleTally, TheirDeterminants
from workbench.ui.widgets.controls import button, named
from workbench.ui.widgets.explanation_tree import ExplanationTree
from workbench.ui.widgets.handing_over import copy_text
from workbench.ui.widgets.layout import column, holding, row
from workbench.ui.widgets.text import Banner, OneLine, label


def expected_words(paid: float) -> str:
    if is_missing(paid):
        return "Incomplete"
    return f"Expected {'charge ' * (paid < 0)}{usd(abs(paid))}"


def more_or_less(difference: float) -> str:
    """A difference between two statement amounts, as what is paid."""
    if is_missing(difference):
        return "incomplete"
    return (
        f"{usd(abs(difference))} {'less' if difference > 0 else 'more'}"
        if round(difference, 2)
        else "the same"
    )


def reading_steps(readings: Readings, market: Market, days: Collection[int]) -> list[Step]:
    """One step for each alternative that moves money on these days, and one for each that cannot be priced."""
    settings, steps = {setting.name: setting for setting in market.settings}, []
    for (name, value), rows in readings.rows[readings.rows["operating_day"].isin(days)].groupby(
        ["setting", "value"]
    ):
        parts = [
            Step(
                f"{day_label(row.operating_day)} {plain_words(market).charge(row.charge_type)}",
                formula=f"would be {paid_or_charged(row.amount)}",
            )
            for row in rows.itertuples()
        ]
        change = f"Pays {more_or_less(float(rows['difference'].sum()))}".replace(
            "the same", "the same in all"
        )
        meaning = f"{settings[name].title}: {settings[name].values[value]}"
        steps.append(Step(change, formula=meaning, parts=parts))
    unpriced = [problem for problem in readings.unpriced if market.clock.day_of(problem.start) in days]
    return [*steps, *(Step("Not known", formula=problem.message) for problem in unpriced)]


class DayPanel(Repricing):
    """A market's panel fills in the labels and the tree."""

    def __init__(
        self, session: Session, alternatives: Alternatives, above_tree: QWidget | None = None
    ) -> None:
        super().__init__(session, alternatives)
        self.day, self.amount = OneLine(muted=True), label(size=theme.FIGURE, bold=True, wrap=True)
        self.charges, self.other = label(wrap=True), label(wrap=True)  # by charge type; under other rules
        self.hour, self.reason = label(bold=True, wrap=True), label(wrap=True)
        self.tree, self.readings = ExplanationTree(), named(ExplanationTree(), "Other readings")
        self.readings_title = label(muted=True, wrap=True)
        self.readings.setMaximumHeight(self.fontMetrics().height() * 9)
        self.copy = button("Copy", self._copy, "Copy this panel as text, with every formula")
        self.tree.input_chosen.connect(session.input_wanted)
        for words in (self.amount, self.charges, self.other, self.reason):
            words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.stated, self._statements = Banner(), OnStatements.of(session)
        self.variance = button("See why they differ", self._open_variance, icon="scale-balance", primary=True)
        self.variance.hide()
        self._statements.ended.connect(lambda: self._show_stated() if self.is_live else self.invalidate())
        self.differences, self._theirs, self._tally = (
            Banner(),
            TheirDeterminants.of(session),
            RuleTally.of(session),
        )
        self._shown: tuple[Sequence[Step], int] = (), 0
        self._theirs.ended.connect(lambda: self._compared() if self.is_live else self.invalidate())
        self._tally.ended.connect(
            lambda: self.tree.show_tally(self._tally.words()) if self.is_live else self.invalidate()
        )
        heading = column(row(self.day, self.copy, grow=self.day), self.amount, self.charges, self.other)
        heading.setSpacing(1)
        explanation = holding(stacked := column(*filter(None, [above_tree]), self.tree, grow=self.tree))
        stacked.setSpacing(0)
        self.setLayout(
            column(
                heading,
                self.stated,
                self.variance,
                self.hour,
                self.reason,
                self.differences,
                explanation,
                self.readings_title,
                self.readings,
                grow=explanation,
            )
        )
        self.setMinimumWidth(250)

    @staticmethod
    def say(line: QLabel, text: str) -> None:
        """A line with nothing to say takes no room."""
        line.setText(text)
        line.setVisible(bool(text))

    def show_amount(
        self, cents: float | None, charges: Mapping[str, float], kind: str = "Settlement"
    ) -> None:
        """`charges` are dollars by charge type. They are listed, as on a statement, where there are several."""
        self.day.setText(f"{kind} · {day_label(self.session.day, year=True)}")
        self.amount.setText("No amount" if cents is None else expected_words(-cents / 100))
        words, listed = plain_words(self.session.market), sorted(charges.items()) * (len(charges) > 1)
        self.say(
            self.charges, "\n".join(f"{words.charge(name)}: {payment_text(-each)}" for name, each in listed)
        )
        self._show_stated()

    @property
    def is_as_settled(self) -> bool:
        """Whether the figures on show are the case's own, which a statement can be set beside."""
        return True

    def show_steps(self, steps: Sequence[Step], open_to: int = 1) -> None:
        """With the operator's determinants and each rule's tally, as soon as they are known."""
        theirs = self._theirs.figures() if self.is_as_settled else None
        self._shown = steps, open_to
        self.tree.show_tally(self._tally.words())
        self.tree.show_steps(theirs.in_tree(steps) if theirs else steps, self.session.case.sources, open_to)
        if theirs:
            self.tree.bring_into_view(DIFFERS)

    def show_differences(self) -> None:
        """Those of the selected hour."""
        theirs = self._theirs.figures() if self.is_as_settled else None
        self.differences.say(theirs.in_hour(self.session.selection.hour) if theirs else "", "error")

    def _compared(self) -> None:
        self.show_steps(*self._shown)
        self.show_differences()

    def _show_stated(self) -> None:
        day = self._statements.days().get((self.session.selection.resource, self.session.day))
        is_problem = day is not None and day.is_problem
        tone = "error" if is_problem else "good" if day and day.difference else "muted"
        self.stated.say(day.words if day else "", tone)
        self.variance.setVisible(is_problem)

    def _open_variance(self) -> None:
        from workbench.ui.disputes.drafting import show_variance  # it loads the whole comparison

        show_variance(self.session, self.session.selection.resource, self.session.day)

    def show_readings(self, readings: Callable[[], Readings], days: Collection[int]) -> None:
        """With no days, nothing is said of them."""
        steps, when = list[Step](), "this day" if len(days) == 1 else "these days"
        if not days:
            title = ""
        elif self.alternatives.are_ready:
            steps = reading_steps(readings(), self.session.market, days)
            title = f"Other readings of the rules, on {when}" * bool(steps)
        else:
            title = "The other readings were not priced." * (not self.alternatives.are_coming)
        self.say(self.readings_title, title)
        self.readings.show_steps(steps, {}, open_to=0)
        self.readings.setVisible(bool(steps))

    def as_text(self) -> str:
        words = (
            self.day,
            self.amount,
            self.charges,
            self.other,
            self.stated,
            self.hour,
            self.reason,
            self.differences,
        )
        head = [self.session.selection.resource, *filter(None, (line.text() for line in words))]
        return "\n".join(
            [*head, "", self.tree.as_text(), "", self.readings_title.text(), self.readings.as_text()]
        ).strip()

    def _copy(self) -> None:
        copy_text(self.session, "the explanation", self.as_text())
