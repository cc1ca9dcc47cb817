"""What an SPP statement may have done otherwise: the other settings, and what each rule's module declares."""

from collections.abc import Iterator
from dataclasses import replace

from workbench.core.cases.market import Settings
from workbench.core.formulas.tracing import Figures
from workbench.core.settling.hypotheses import OUR_DATA, THEIR_ERROR, Hypothesis, other_values
from workbench.markets.spp import (
    classes,
    costs,
    energy,
    measured,
    mitigation,
    offer_test,
    other_offers,
    payment,
    rules,
    startup,
)
from workbench.markets.spp.oome import payment as oome
from workbench.markets.spp.settings import SETTINGS
from workbench.markets.spp.settlement import Settlement
from workbench.markets.spp.terms import cancelled, disallowance, further

_READING_RULES = {
    "evaluated_hours": rules.MULTI_DAY,
    "offer_test": rules.TEST_PARTS,
    "lesser_of": rules.LESSER_OF,
    "ineligible_revenue": rules.INELIGIBLE,
    "carried_startup": rules.START_UP,
}
_RULE_OFF = "the multi-day rule is not applied, so that must-run hours are paid on the market offer"
_MODULES = offer_test, classes, startup, measured, costs, mitigation, further, oome, cancelled
DECLARED: tuple[Hypothesis, ...] = (
    *(each for module in _MODULES for each in module.HYPOTHESES),
    payment.HOURLY_FLOOR,
)


def _rule_switched(settings: Settings) -> Iterator[Hypothesis]:
    setting = next(setting for setting in SETTINGS if setting.name == "multi_day_rule")
    as_published = settings[setting.name] == setting.default
    advice = (
        "SPP applies the rule from Operating Day Oct 1, 2023, and in its member test. In production, dispute it."
        if as_published
        else "This case overrides when the multi-day rule applies. Check that it should."
    )
    for hypothesis in other_values(setting, settings):
        is_off = hypothesis.settings[setting.name] == "off"
        yield replace(
            hypothesis,
            kind=THEIR_ERROR if as_published else OUR_DATA,
            meaning=_RULE_OFF if is_off else f"the multi-day rule {hypothesis.meaning}",
            label="The multi-day rule was not applied" if is_off else hypothesis.label,
            advice=advice,
            rule=rules.MUST_RUN,
            class_rules={"mitigated": rules.LESSER_OF, "ineligible": rules.OFFER_TEST},
        )


def _day_by_day(rule_off: Hypothesis) -> Iterator[Hypothesis]:
    """The one pair that is a cause in its own right: it is what settling each day of a run on its own gives."""
    if pair := rule_off.together_with(startup.START_ON_DAY_1):
        yield replace(
            pair,
            cause="settled-day-by-day",
            meaning=f"the multi-day rule is not applied, and {startup.START_ON_DAY_1.meaning}",
            advice=f"{rule_off.advice} {startup.START_ON_DAY_1.advice}",
            rule=rule_off.rule,
            class_rules=rule_off.class_rules,
            label="No multi-day rule, and the whole start on Day 1",
        )


def hypotheses_of(settlement: Settlement, with_energy: bool = False) -> Iterator[Hypothesis]:
    """Those that arise on its inputs; `with_energy`, those of the energy and deviation charges too."""
    yield from (switched := list(_rule_switched(settlement.settings)))
    for setting in SETTINGS:
        for hypothesis in other_values(setting, settlement.settings) if setting.open_reading else ():
            yield replace(hypothesis, rule=_READING_RULES.get(setting.name))
    figures = Figures(charge.amount for charge in settlement.charges)
    yield from (each for each in DECLARED if not each.needs or each.needs in figures)
    for rule_off in (each for each in switched if each.settings["multi_day_rule"] == "off"):
        yield from _day_by_day(rule_off)
    yield from disallowance.hypotheses(settlement.terms.disallowance)
    yield from other_offers.hypotheses(settlement.facts)
    yield from energy.HYPOTHESES if with_energy else ()
