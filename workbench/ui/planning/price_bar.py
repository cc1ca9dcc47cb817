"""The scenario's offers and prices. Each tab that shows a scenario has this bar, and all show the same values."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from workbench.core.money import usd_short
from workbench.markets.spp.tables import OFFER_CAP, OFFER_FLOOR
from workbench.planning.plans.advice import Advice
from workbench.planning.plans.outlook import Outlook, Shape
from workbench.planning.plans.plan import Plan
from workbench.ui.planning.choices import Choices
from workbench.ui.planning.fields import PriceBox
from workbench.ui.widgets.controls import button, choice, fill_choice
from workbench.ui.widgets.layout import row
from workbench.ui.widgets.text import Banner, tip

_SHAPES = {
    Shape.DIP.value: "That price, then a dip to",
    Shape.STEADY.value: "One steady price of",
    Shape.HOURLY.value: "My latest prices, hour by hour",
}
_FLAT = {"flat": "One price, on offers that do not move"}  # only a command makes such a plan


class PriceBar(QWidget):
    def __init__(self, choices: Choices) -> None:
        super().__init__()
        self._choices = choices
        self.commit_at, self.price = PriceBox("Offer to be committed at"), PriceBox("Price")
        self.raise_by = PriceBox("Extra raise")
        self.raise_by.setRange(0, OFFER_CAP - OFFER_FLOOR)
        self.raise_by.setToolTip(
            tip(
                "On the energy offer of the must-run hours, beyond the scenario's own. Enough makes them lose money."
            )
        )
        self.raise_by.valueChanged.connect(
            lambda by: choices.try_pricing(replace(choices.pricing, raise_by=by))
        )
        self.shape = choice("Prices", _SHAPES)
        self.commit_at.setToolTip(
            tip(
                "The market and the mitigated curve move alike, so that the unit is just committed at this price."
            )
        )
        self.shape.setToolTip(tip("The prices that those offers meet. The offers stay the same."))
        self.reset = button(
            "Reset", choices.forget_pricing, "Back to the campaign's prices, or else to the unit's own offers"
        )
        self.commit_at.valueChanged.connect(choices.commit_at)
        self.shape.activated.connect(self._shape_chosen)
        self.price.valueChanged.connect(self._price_chosen)
        offers = "Offer to be committed at", self.commit_at, "Extra raise", self.raise_by
        self.setLayout(row(*offers, "Prices", self.shape, self.price, self.reset, None))

    def _shape_chosen(self) -> None:
        if (shape := self.shape.currentData()) in _SHAPES:
            pricing = self._choices.pricing
            price = pricing.price if pricing.committing else None
            self._choices.try_pricing(
                replace(pricing, price=price, committing=True, outlook=Outlook(Shape(shape)))
            )

    def _price_chosen(self, price: float) -> None:
        pricing = self._choices.pricing
        if pricing.committing:
            self._choices.try_pricing(replace(pricing, outlook=replace(pricing.outlook, price=price)))
        else:
            self._choices.try_pricing(replace(pricing, price=price))

    def show_plan(self, plan: Plan | None) -> None:
        pricing = self._choices.pricing
        if pricing.committing:
            fill_choice(self.shape, _SHAPES, pricing.outlook.shape.value)
        else:
            fill_choice(self.shape, _SHAPES | _FLAT, "flat")
        self.price.setVisible(pricing.outlook.shape is not Shape.HOURLY)
        self.reset.setEnabled(self._choices.is_repriced)
        self.setEnabled(plan is not None or self._choices.is_repriced)
        self.raise_by.show_price(pricing.raise_by)
        if plan:
            self.commit_at.show_price(plan.commit_price)
            self.price.show_price(plan.later_price)


class AdviceLine(QWidget):
    """With a button that takes the advice."""

    def __init__(self, choices: Choices) -> None:
        super().__init__()
        self.words, self._price = Banner(), 0.0
        self.take = button("", lambda: choices.commit_at(self._price))
        about = (
            "Offers low enough to be committed, and then raised so that the rule shows with no dip in prices"
        )
        self.fit = button("Fit the offers to my prices", choices.fit, about)
        self.setLayout(row(self.words, self.take, self.fit, grow=self.words))

    def say(self, advice: Advice | None) -> None:
        self.setVisible(advice is not None)
        if advice:
            self.words.say(advice.words, "warning" if advice.is_warning else "accent")
            self._price = advice.commit_at or 0.0
            self.take.setText(f"Offer to be committed at {usd_short(self._price)}")
            self.take.setVisible(advice.commit_at is not None)
            self.fit.setVisible(advice.needs_fitting)
