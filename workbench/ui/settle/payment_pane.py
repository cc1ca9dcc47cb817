"""The waterfall from offered cost to the payment, beside the statement's figure."""

from dataclasses import replace

import numpy as np

from workbench.core.clock import day_label, days_label
from workbench.core.money import usd
from workbench.markets.spp.outcome import SppOutcome
from workbench.reports.beside_statements import StatedDay
from workbench.reports.palette import SKY, VERMILION
from workbench.reports.spp_waterfall import payment_bars
from workbench.reports.waterfall import Bar
from workbench.ui.awaited import Awaited, OnStatements
from workbench.ui.page import View
from workbench.ui.session import Session
from workbench.ui.widgets.cards import Card
from workbench.ui.widgets.controls import choice
from workbench.ui.widgets.layout import column
from workbench.ui.widgets.waterfall import Waterfall

_DAY, _IN_VIEW = "Selected day", "Days in view"


def statement_bars(stated: list[StatedDay], expected: float) -> list[Bar]:
    """What follows the expected payment. Whatever has yet to post is set apart from what is short."""
    if not stated or np.isnan(short := round(sum(day.short for day in stated), 2)):
        return []
    dollars = round(sum(day.dollars for day in stated), 2)
    moves = [
        Bar("Not yet on a statement", round(dollars + short - expected, 2), color=SKY),
        Bar("Short" if short > 0 else "Over", -short, color=VERMILION, figure=usd(abs(short))),
    ]
    return [*(bar for bar in moves if bar.dollars), Bar("On statement", dollars, True, SKY)]


class PaymentPane(View):
    shows_results = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.waterfall, self.span = Waterfall(), choice("Days of the waterfall", (_DAY, _IN_VIEW))
        self.card = Card("Payment", self.waterfall, tools=(self.span,), grow=self.waterfall)
        self._stated = OnStatements.of(session)
        self._bars = Awaited(
            session,
            "Following the payment",
            lambda case, settings, scope, _: payment_bars(
                SppOutcome(case, settings, scope), scope.first_day, scope.last_day
            ),
        )
        for changed in (self.span.activated, self._stated.ended, self._bars.ended):
            changed.connect(self.invalidate)
        self.setLayout(column(self.card))

    def follow_hour(self) -> None:
        self.refresh()

    def refresh(self) -> None:
        session, is_day = self.session, self.span.currentText() == _DAY
        first, last = (session.day, session.day) if is_day else session.days
        self.card.title.setText(
            f"From cost to payment · {day_label(first) if is_day else days_label(first, last)}"
        )
        if (bars := self._bars.answer(replace(session.scope(), first_day=first, last_day=last))) is None:
            self.waterfall.setEnabled(False)
            if self._bars.refusal:
                self.waterfall.show_bars([], self._bars.refusal)
            return
        stated = [each for (_, day), each in self._stated.days().items() if first <= day <= last]
        has_amount = session.outcome().table("periods")["operating_day"].between(first, last).any()
        self.waterfall.setEnabled(True)
        self.waterfall.show_bars(
            [*bars, *statement_bars(stated, bars[-1].dollars)] if bars else [],
            "An input is missing, so there is no payment to follow yet."
            if has_amount
            else "No payment is expected. Choose a committed hour on the grid.",
        )
