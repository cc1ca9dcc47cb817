"""SPP's statements and disputes (Protocols 4.5.11 and 4.5.13)."""

from collections.abc import Collection, Iterable, Mapping

import pandas as pd

from workbench.core.arrays import Ints
from workbench.core.cases.case import Case
from workbench.core.cases.market import Outcome, Scope, Settings
from workbench.core.clock import FIVE_MINUTES
from workbench.core.formulas.frames import Named
from workbench.core.money import usd
from workbench.core.settling.charges import Charge, charges_table
from workbench.core.settling.hypotheses import Hypothesis
from workbench.core.settling.statements import DisputeWindow, Holidays
from workbench.disputes.operator import FormField, IntervalMoney, Operator
from workbench.disputes.spp import intervals
from workbench.disputes.spp.starts import start_words
from workbench.markets.spp import calendar, results
from workbench.markets.spp.costs import PARTS
from workbench.markets.spp.energy import DailyCharge
from workbench.markets.spp.hypotheses import hypotheses_of
from workbench.markets.spp.oome.tables import CHARGE_TYPE as OOME_CHARGE
from workbench.markets.spp.outcome import SppOutcome
from workbench.markets.spp.rules import MITIGATION
from workbench.markets.spp.settlement import Settlement
from workbench.markets.spp.tables import (
    CHARGE_TYPES,
    CLASS_LABELS,
    DA_ENERGY,
    DEVIATION,
    ENERGY_CHARGES,
    RT_ENERGY,
)

_TITLES = {
    CHARGE_TYPES["DA"]: "Day-ahead make-whole payment",
    CHARGE_TYPES["RUC"]: "RUC make-whole payment",
    OOME_CHARGE: "Out-of-merit energy payment",
    DA_ENERGY: "Day-ahead energy",
    RT_ENERGY: "Real-time energy",
    DEVIATION: "Uninstructed deviation charge",
}
_EVERYDAY = {
    "price": "lmp",
    "da_price": "da (lmp|price|lmp price)|(lmp|price) da",
    "rt_price": "rt (lmp|price|lmp price)|(lmp|price) rt",
    "award_mw": "(da )?award( mwh?)?|da (schedule|mwh?|schedule mwh?)",
    "meter_mw": "(rt )?meter( mw)?",
}
_CHARGE_TYPES = {name.lower(): name for name in _TITLES}


def settlement_of(outcome: Outcome) -> Settlement:
    assert isinstance(outcome, SppOutcome)
    return outcome.settlement


def _energy(outcome: Outcome, charge_types: Collection[str]) -> list[DailyCharge]:
    """They read every metered five minutes, so only where one is asked for."""
    assert isinstance(outcome, SppOutcome)
    asked = set(charge_types) & set(ENERGY_CHARGES)
    return [charge for charge in outcome.energy if charge.name in asked] if asked else []


class Spp(Operator):
    form = (
        FormField("request_type", "Request type", "Settlement dispute"),
        FormField("subject", "Subject", "{subject}"),
        FormField("description", "Full description", "{description}", long=True),
        FormField("statement_type", "Statement type", "{statement}"),
        FormField("charge_type", "Charge type", "{charge_type}"),
        FormField("settlement_location", "Settlement location", "{location}"),
        FormField("operating_day", "Operating day", "{day}"),
        FormField("start_interval", "Start interval", "{start}"),
        FormField("end_interval", "End interval", "{end}"),
        FormField("dispute_amount", "Dispute amount", "{amount}"),
        FormField("proposed_resolution", "Proposed resolution", "{resolution}", long=True),
    )
    titles, classes, interval, hourly = _TITLES, CLASS_LABELS, FIVE_MINUTES, (CHARGE_TYPES["DA"], DA_ENERGY)
    optional = ENERGY_CHARGES
    lead_parts = ("startup", "no_load", "energy", "revenue", "da_energy", "rt_energy", "deviation_charge")
    lead_inputs = (
        *("price", "da_price", "rt_price", "mw", "da_position", "imbalance_mw", "excess_deviation"),
        *(f"{kind}_no_load_offer" for kind in ("market", "mitigated")),
        *(f"{kind}_curve_as_committed" for kind in ("market", "mitigated")),
        *(f"market_startup_{warmth}" for warmth in ("hot", "intermediate", "cold")),
    )
    participant_title, participant_column, everyday_names = "Asset owner", "asset_owner", _EVERYDAY
    window_rule, output_limits = calendar.DISPUTE_WINDOW, ("offers", "eco_min", "eco_max")

    def charge_named(self, text: str) -> str:
        return _CHARGE_TYPES.get(text.lower(), text)

    def charge_types(self, settings: Settings) -> list[str]:
        return [name for name in _TITLES if name != OOME_CHARGE or settings["spp_market"] != "weis"]

    def rank(self, statement: str) -> float:
        # A resettlement follows the regular statement of the same day.
        return calendar.lag(statement) + statement.startswith("R") / 2

    def regular_statements(self, charge_type: str) -> tuple[str, ...]:
        return "S7", "S53", "S120"

    def window(self, statement: str, day: int, holidays: Holidays, posted: int) -> DisputeWindow:
        return calendar.dispute_window(statement, day, holidays, posted)

    def posts(self, statement: str, day: int, holidays: Holidays) -> int:
        return calendar.posting_day(statement, day, holidays)

    def resubmit_by(self, returned: int, holidays: Holidays) -> int:
        return calendar.resubmit_by(returned, holidays)

    def hypotheses(
        self, settled: Outcome, settings: Settings, charge_types: Collection[str]
    ) -> Iterable[Hypothesis]:
        return hypotheses_of(settlement_of(settled), with_energy=bool(_energy(settled, charge_types)))

    def charges(self, outcome: Outcome, charge_types: Collection[str]) -> list[Charge]:
        own = (charge for charge in settlement_of(outcome).charges if charge.name in charge_types)
        return [*own, *_energy(outcome, charge_types)]

    def supposing(
        self, case: Case, settings: Settings, scope: Scope, settled: Outcome, hypothesis: Hypothesis
    ) -> Outcome:
        assert isinstance(settled, SppOutcome)
        return settled.supposing(hypothesis)

    def always_listed(self, outcome: Outcome) -> list[tuple[Named, Ints]]:
        return results.interval_figures(settlement_of(outcome))

    def daily_amounts(self, outcome: Outcome, charge_types: Collection[str]) -> pd.DataFrame:
        return charges_table(_energy(outcome, charge_types), settlement_of(outcome).facts.names.to_numpy())

    def interval_money(self, outcome: Outcome, charge_types: Collection[str]) -> list[IntervalMoney]:
        names = settlement_of(outcome).facts.names.to_numpy()
        daily = (intervals.daily_money(charge, names) for charge in _energy(outcome, charge_types))
        return [intervals.interval_money(settlement_of(outcome)), *daily]

    def intervals(self, outcome: Outcome, charge_type: str, hypothesis: Hypothesis) -> pd.DataFrame | None:
        for charge in _energy(outcome, [charge_type]):
            return intervals.shares_of(charge)
        return intervals.intervals_of(settlement_of(outcome), charge_type, hypothesis)

    def offered_costs(self, outcome: Outcome, start: int) -> tuple[float, float] | None:
        return intervals.offered_costs(settlement_of(outcome), start)

    def mitigation_words(self, outcome: Outcome, cause: Hypothesis, intervals: pd.DataFrame) -> list[str]:
        if cause.rule is not MITIGATION or not cause.bends:
            return []
        totals = {words: intervals[[part, f"their_{part}"]].sum() for part, words in PARTS.items()}
        said = [
            f"The day's {words} cost is {usd(ours)} as we offered it, and {usd(theirs)} as mitigated."
            for words, (ours, theirs) in totals.items()
            if usd(ours) != usd(theirs)
        ]
        settlement = settlement_of(outcome)
        notices = settlement.terms.notices
        if notices and notices.codes[settlement.facts.in_scope].any():
            return [*said, "The notices that we hold from SPP do not call for this mitigation."]
        return [*said, "We hold no mitigation notice from SPP for these hours, so our offer should stand."]

    def start_words(self, outcome: Outcome, instant: int, is_at_issue: bool) -> list[str]:
        return start_words(settlement_of(outcome), instant, is_at_issue)

    def needed_rows(self, outcome: Outcome, day: int) -> Mapping[str, pd.DataFrame]:
        return intervals.needed_rows(settlement_of(outcome), day)


OPERATOR = Spp()
