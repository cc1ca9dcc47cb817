"""A member test scenario for one resource, as a whole case."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from workbench.core.cases.assembly import build_case
from workbench.core.cases.case import Case, MemoryCase
from workbench.core.cases.market import Outcome, Scope
from workbench.core.clock import CENTRAL, HOUR, date_label, day_label
from workbench.core.lazy import lazy
from workbench.core.money import number, usd, usd_short
from workbench.markets.spp import MARKET
from workbench.markets.spp.classes import RULE_EFFECTIVE_DAY
from workbench.markets.spp.offers import OfferBook
from workbench.markets.spp.outcome import SppOutcome
from workbench.markets.spp.tables import INTERVALS, OFFER_CAP, OFFERS
from workbench.planning.plans import prices
from workbench.planning.plans.outlook import Outlook, Shape
from workbench.planning.plans.prices import PricedSpan
from workbench.planning.scenarios import offer_parts
from workbench.planning.scenarios.catalog import Scenario, Standing
from workbench.planning.scenarios.timeline import Timeline
from workbench.planning.scenarios.unit import Row, Unit
from workbench.planning.study.hours import Hours, hours_of
from workbench.planning.study.program import TIE_BREAK

CLASS_COLUMNS = ("resource", "start", "end", "market", "class")
OWN_DIP = Outlook()
_STAYS_OFF = "At the assumed price the market would not choose to commit the unit."
_RAISED = "The amounts assume that SPP does not mitigate the raised offer on other grounds."
_ABOVE_THE_CAP = (
    "The price that commits it is above SPP's offer cap, so a test environment will seldom reach it. "
    "Lower the start-up offers, or raise the economic minimum."
)


@dataclass(frozen=True)
class Plan:
    unit: Unit
    timeline: Timeline
    first_offer: Row
    offline_since: int
    readings: Mapping[str, str]  # the settings of the open readings that are not at their default
    given_price: float | None = None
    committing: bool = False  # its prices get the unit committed; otherwise one price holds throughout
    followed_by: Scenario | None = None  # on the same unit, from the very next day
    outlook: Outlook = OWN_DIP  # the prices that a committing plan's offers meet
    raise_by: float = 0.0  # $/MWh, on the energy offer of the must-run hours

    @property
    def scenario(self) -> Scenario:
        return self.timeline.scenario

    @property
    def resource(self) -> str:
        return self.unit.name

    @property
    def title(self) -> str:
        return (
            f"{self.scenario.title} for {self.resource} from {day_label(self.timeline.first_day, year=True)}"
        )

    @lazy
    def later_offer(self) -> Row:
        """The market offer after the evaluated hours. It may be the first one still."""
        offer = self.first_offer | {"min_run_h": self.timeline.final_min_run_h}
        if self.scenario.standing is not Standing.BELOW:
            offer = offer_parts.raised(offer, self.unit.mitigated)
        return offer_parts.shifted(offer, self.raise_by) if self.raise_by else offer

    @property
    def later_mitigated(self) -> Row:
        """Where the market offer has to stay below it, it rises alike."""
        is_raised = self.raise_by and self.scenario.standing is Standing.BELOW
        return offer_parts.shifted(self.unit.mitigated, self.raise_by) if is_raised else self.unit.mitigated

    @property
    def room_to_raise(self) -> float:
        """The $/MWh that are left under the offer cap."""
        raised = [self.later_offer, *[self.later_mitigated] * (self.scenario.standing is Standing.BELOW)]
        return OFFER_CAP - max(price for offer in raised for _, price in offer_parts.points(offer))

    @property
    def closing_offer(self) -> Row:
        """The market offer once the minimum run time is met. A raised one would be sent off-line there."""
        first_again = self.first_offer | {"min_run_h": self.timeline.final_min_run_h}
        return first_again if self.committing else self.later_offer

    @lazy
    def offers(self) -> list[Row]:
        """In the order in which they are submitted."""
        timeline, market = self.timeline, {"market": self.scenario.offer_market}
        first = {"start": CENTRAL.day_start(timeline.first_day), "submitted_at": timeline.first_submission}
        rows = [self.first_offer | market | first, self.unit.mitigated | market | first]
        if self.scenario.is_ruc:
            rows.append(self.unit.day_ahead | first | {"market": "DA", "commit_status": "not-participating"})
        later = {"start": timeline.evaluated_until, "submitted_at": timeline.second_submission}
        closing = later | {"start": prices.next_hour(timeline.must_run_until)}
        last_mitigated = self.unit.mitigated if self.committing else self.later_mitigated
        for when, changes in (
            (later, ((self.first_offer, self.later_offer), (self.unit.mitigated, self.later_mitigated))),
            (closing, ((self.later_offer, self.closing_offer), (self.later_mitigated, last_mitigated))),
        ):
            rows += [new | market | when for old, new in changes if new != old]
        for row in rows:
            if row["kind"] == "mitigated" and row.get("commit_status") == "not-participating":
                del row["commit_status"]
        return rows

    def _hours_on(self, offer: Row) -> Hours:
        """The evaluated hours as the study would see them on that offer."""
        timeline, scenario = self.timeline, self.scenario
        day_start = CENTRAL.day_start(timeline.first_day)
        row = {name: value for name, value in offer.items() if name != "submitted_at"}
        rows = OFFERS.from_records([row | {"market": scenario.offer_market, "start": day_start}])
        book = OfferBook(rows, pd.Index([self.resource], dtype=object))
        day = hours_of(
            MemoryCase(MARKET), self.unit.listing, book, timeline.first_day, 0.0, scenario.commitment_market
        )
        return day.part(*((at - day_start) // HOUR for at in (timeline.start, timeline.evaluated_until)))

    @lazy
    def _evaluated(self) -> Hours:
        return self._hours_on(self.first_offer)

    @lazy
    def _must_run(self) -> Hours:
        return self._hours_on(self.later_offer)

    @lazy
    def commit_price(self) -> float:
        """The lowest price at which the evaluated hours earn their cost, with the start. Infinite if none does."""
        return prices.break_even(self._evaluated, self.offline_since)

    @lazy
    def spans(self) -> tuple[PricedSpan, ...]:
        """The assumed price and output, from the run's start to its end."""
        timeline, outlook = self.timeline, self.outlook
        if not self.committing:
            offers = [self.first_offer, self.later_offer, self.unit.mitigated]
            price = (
                prices.flat_price(offers, self.unit.output) if self.given_price is None else self.given_price
            )
            return (PricedSpan(timeline.start, timeline.end, price, self.unit.output),)
        met = prices.next_hour(timeline.must_run_until)
        edges = list(pairwise((timeline.start, timeline.evaluated_until, met, timeline.end)))
        offered = (self._evaluated, self._must_run, self._evaluated)
        if outlook.shape is Shape.HOURLY:
            begin = CENTRAL.day_start(timeline.first_day)
            return tuple(
                PricedSpan(at, at + HOUR, price, mw)
                for (start, end), hours in zip(edges, offered, strict=True)
                for own in [outlook.hourly[(start - begin) // HOUR : (end - begin) // HOUR]]
                for at, price, mw in zip(
                    range(start, end, HOUR), own, prices.outputs_at(hours, own), strict=True
                )
            )
        high = min(self.commit_price, prices.HIGHEST_PRICE)
        if outlook.shape is Shape.STEADY:
            levels = (high if outlook.price is None else outlook.price,) * 3
        else:
            dip = self._low_price if outlook.price is None else outlook.price
            levels = (high, dip, min(prices.break_even(self._evaluated), high))
        return tuple(
            PricedSpan(start, end, price, *prices.outputs_at(hours, [price]))
            for (start, end), hours, price in zip(edges, offered, levels, strict=True)
        )

    @property
    def _low_price(self) -> float:
        """Under every curve."""
        offers = (self.first_offer, self.later_offer, self.unit.mitigated)
        return prices.well_under(min(offer["price1"] for offer in offers))

    @property
    def price(self) -> float:
        """Of the first evaluated hour."""
        return self.spans[0].price

    @property
    def later_price(self) -> float:
        """Of the first must-run hour."""
        return next(span.price for span in self.spans if span.end > self.timeline.evaluated_until)

    def price_range(self, until: int, since: int | None = None) -> str:
        since = self.timeline.start if since is None else since
        held = [span.price for span in self.spans if span.start < until and since < span.end]
        return " to ".join(map(usd_short, sorted({min(held), max(held)}))) + "/MWh"

    @property
    def settings(self) -> dict[str, str]:
        return {"market": MARKET.name, **self.readings, "multi_day_rule": "on"}

    @lazy
    def case(self) -> Case:
        timeline, name = self.timeline, {"resource": self.resource}
        place = {"location": self.unit.listing["location"], "market": self.scenario.offer_market}
        priced = [(span.start, span.end, span.price) for span in self.spans]
        if self.committing and self.scenario.is_ruc:  # the whole day, so that the study can be run on it
            day, low = timeline.first_day, self._low_price
            priced += [
                (CENTRAL.day_start(day), timeline.start, low),
                (timeline.end, CENTRAL.day_end(day), low),
            ]
        output = [name | {"start": span.start, "end": span.end, "mw": span.mw} for span in self.spans]
        return build_case(
            MARKET,
            settings=[{"setting": setting, "value": value} for setting, value in self.settings.items()],
            resources=[self.unit.listing | {"offline_since": self.offline_since}],
            offers=self.offers,
            commitments=[
                name | {"market": self.scenario.commitment_market} | vars(commitment)
                for commitment in timeline.commitments
            ],
            prices=[place | {"start": start, "end": end, "lmp": price} for start, end, price in priced],
            **{"meter" if self.scenario.is_ruc else "awards": output},
        )

    def settled(self, **settings: str) -> Outcome:
        return MARKET.settle(self.case, MARKET.resolve(self.settings, settings), Scope((self.resource,)))

    @lazy
    def outcome(self) -> Outcome:
        return self.settled()

    @property
    def periods(self) -> pd.DataFrame:
        """The amount to expect on each day."""
        return self.outcome.table("periods")

    @lazy
    def periods_before_rule(self) -> pd.DataFrame:
        assert isinstance(self.outcome, SppOutcome)
        return self.outcome.under({"multi_day_rule": "off"}).table("periods")

    @property
    def designed_intervals(self) -> pd.DataFrame:
        """An `intervals` table with only `CLASS_COLUMNS` filled, from the scenario and not from settling it."""
        starts, classes = self.timeline.designed_classes()
        values = (
            self.resource,
            starts,
            starts + self.timeline.step,
            self.scenario.commitment_market,
            classes,
        )
        return INTERVALS.frame(dict(zip(CLASS_COLUMNS, values, strict=True)))

    def meeting(self, outlook: Outlook) -> "Plan":
        """The same offers at other prices. What was found from the offers alone is kept."""
        other = replace(self, committing=True, outlook=outlook)
        vars(other).update(
            _evaluated=self._evaluated, _must_run=self._must_run, commit_price=self.commit_price
        )
        return other

    @lazy
    def steady(self) -> "Plan":
        """The same offers, at their committing price throughout."""
        return self.meeting(Outlook(Shape.STEADY))

    @property
    def shows_the_rule(self) -> bool:
        return not self.periods["amount"].equals(self.periods_before_rule["amount"])

    @lazy
    def showing_price(self) -> float:
        """The highest price of a day-ahead plan's must-run hours at which Day 2 ends at a loss.

        The other hours keep their prices. Only a day at a loss has a payment for the rule to change.
        """
        timeline, met = self.timeline, prices.next_hour(self.timeline.must_run_until)
        day = timeline.first_day + 1
        end = CENTRAL.day_end(day)
        earned = sum(
            prices.margin_at(self._evaluated, span.price) * (min(span.end, end) - span.start) / HOUR
            for span in self.spans
            if met <= span.start < end
        )
        count = (min(met, end) - CENTRAL.day_start(day)) // HOUR
        return prices.highest_losing_price(self._must_run, count, earned)

    @property
    def payments(self) -> tuple[float, float]:
        """With the rule, and without it."""
        return 0.0 - self.periods["amount"].sum(), 0.0 - self.periods_before_rule["amount"].sum()

    @property
    def payment_words(self) -> str:
        """The answer to expect, in one sentence."""
        ruled, unruled = map(usd, self.payments)
        return f"Expect {ruled} with the multi-day rule, and {unruled} without it"

    @property
    def price_words(self) -> str:
        raised = (
            f" Its must-run hours are offered {usd_short(self.raise_by)}/MWh higher, so that they lose money."
        )
        return self._assumed + raised * bool(self.raise_by)

    @property
    def _assumed(self) -> str:
        priced = [f"{number(span.mw, 3)} MW at {usd_short(span.price)}/MWh" for span in self.spans]
        if not self.committing:
            return f"The amounts assume {priced[0]} throughout."
        if self.outlook.shape is Shape.HOURLY:
            return (
                f"The amounts assume your prices of {self.outlook.origin} ({self.price_range(self.timeline.end)}), "
                "the output that each hour's offer clears, and a commitment for every hour of the scenario."
            )
        if self.outlook.shape is Shape.STEADY:
            return (
                f"The amounts assume {priced[0]} in the evaluated hours, {priced[1]} in the must-run hours, "
                f"and {priced[2]} afterward."
            )
        return (
            f"The amounts assume {priced[0]} in the evaluated hours, which then just earn their cost; {priced[1]} "
            f"in the must-run hours; and {priced[2]} afterward, just enough to keep the unit on."
        )

    @property
    def offer_advice(self) -> str:
        """What it takes to be committed."""
        if math.isinf(self.commit_price):
            return f"No price commits it: {_why_no_price(self)}."
        offer, market = self.first_offer, "real-time" if self.scenario.is_ruc else "day-ahead"
        start = self._evaluated.start_cost(
            np.array([0]), np.array([self.timeline.start - self.offline_since])
        )
        return (
            f"Offer {offer_parts.in_words(offer_parts.ENERGY, offer)}, with {usd_short(offer['no_load'])}/h of "
            f"no-load and a {usd_short(start[0])} start. That is committed at a {market} price of "
            f"{usd(self.commit_price)}/MWh or more. For each dollar that prices fall short, lower the market and "
            "the mitigated curve by a dollar."
        )

    @lazy
    def shortfall(self) -> float:
        """The $/MWh by which the evaluated hours' prices are too low to commit it. Not above 0 if they do."""
        if self.outlook.shape is not Shape.HOURLY:
            return round(self.commit_price - self.price, 6)
        hourly = np.array([span.price for span in self.spans[: len(self._evaluated)]])
        return prices.break_even(self._evaluated, self.offline_since, hourly)

    @property
    def is_committed(self) -> bool:
        """Whether its evaluated hours earn their cost at the assumed prices."""
        return self.shortfall <= 0

    @lazy
    def loses_after_minimum(self) -> bool:
        """Whether some hour of a committing plan earns nothing once the unit is free to stop."""
        met = prices.next_hour(self.timeline.must_run_until)
        closing = {span.price for span in self.spans if span.start >= met}
        return any(prices.margin_at(self._evaluated, price) <= TIE_BREAK for price in closing)

    @property
    def commitment_advice(self) -> str:
        return self.offer_advice if self.is_committed else f"{_STAYS_OFF} {self.offer_advice}"

    @lazy
    def obstacle(self) -> str:
        """Why committing prices cannot serve, and what to change. Blank if they can."""
        if self.raise_by and self.room_to_raise < 0:
            return (
                f"a raise of {usd(self.raise_by)}/MWh would pass the offer cap of {usd_short(OFFER_CAP)}/MWh. "
                f"Raise it by at most {usd(max(0, self.raise_by + self.room_to_raise))}"
            )
        if not self.committing:
            return ""
        if math.isinf(self.commit_price):
            return f"no price commits {self.resource} for {self.scenario.title}: {_why_no_price(self)}"
        if self.outlook != OWN_DIP or self.shows_the_rule:  # prices that the user chose are theirs to see
            return ""
        if self.spans[1].mw > 0:
            why = (
                "what its must-run hours lose is too little to outweigh the cents that its other hours gain. "
                "Raise its economic minimum or its no-load offer"
            )
        else:
            why = (
                "its must-run hours clear 0 MW and cost next to nothing, so the rule has nothing to take away. "
                "Give its market offer an economic minimum above 0 MW"
            )
        return f"no price both commits {self.resource} and shows the rule in {self.scenario.title}: {why}"

    @lazy
    def notes(self) -> list[str]:
        """What was assumed, and what to beware of."""
        scenario, unit = self.scenario, self.unit
        notes = [
            f"{self.price_words} The test environment sets its own prices and commitments, and the amounts move "
            "with them.",
            self.commitment_advice,
            *[_ABOVE_THE_CAP] * (OFFER_CAP < self.commit_price < math.inf),
            *[_RAISED] * bool(self.raise_by),
            *unit.notes,
            *filter(None, [scenario.remark]),
        ]
        if unit.listing.get("offline_since") != self.offline_since:
            notes.append(f"The unit is taken to be off-line from {CENTRAL.label(self.offline_since)}.")
        notes += [
            f"{part} cannot be {scenario.standing} the mitigated {offer_parts.in_words(part, unit.mitigated)} "
            "in a valid offer, so the other parts decide the offer test."
            for part in offer_parts.COLUMNS
            if not offer_parts.stands(part, scenario.standing, self.first_offer, unit.mitigated)
        ]
        if self.timeline.first_day < RULE_EFFECTIVE_DAY:
            notes.append(
                f"The rule is switched on, though production applies it only from {date_label(RULE_EFFECTIVE_DAY)}."
            )
        if not self.shows_the_rule:
            notes.append(
                "The amounts are the same without the rule, so a statement could not show it at work."
            )
        return notes


def _why_no_price(plan: Plan) -> str:
    if plan.scenario.is_ruc and plan.first_offer["eco_min"] <= 0:
        return (
            "RUC weighs its cost only up to its economic minimum, and at 0 MW it earns nothing. "
            "Give its real-time market offer an economic minimum above 0 MW"
        )
    limit = "minimum" if plan.scenario.is_ruc else "maximum"
    return (
        f"its evaluated hours would need more than {usd_short(prices.HIGHEST_PRICE)}/MWh to earn their cost. "
        f"Lower its start-up and no-load offers, or raise its economic {limit}"
    )
