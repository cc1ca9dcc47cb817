"""A plan's offers at other prices. The study, which uses the solver, checks what is said of commitment."""

from dataclasses import replace

import pytest

from tests.markets.spp.fleets import HOUR, at, case_of
from tests.planning.test_committing_prices import plan
from tests.planning.units import day, plain_case, plain_tables
from workbench.core.money import usd
from workbench.core.problems import InputError
from workbench.markets.spp.calendar import MemberTestWindow
from workbench.planning.campaigns.campaign import Campaign, Entry
from workbench.planning.campaigns.checklist import checklist_of
from workbench.planning.campaigns.fitting import fit_words, fitted
from workbench.planning.plans.advice import dip_check, headline, payment_advice, price_check
from workbench.planning.plans.commitment import commitment_answer, hour_list, hours_left_off, study_of_plan
from workbench.planning.plans.outlook import Outlook, Shape, own_outlook
from workbench.planning.plans.steps import steps_of
from workbench.planning.scenarios.catalog import SCENARIOS
from workbench.planning.scenarios.offer_parts import ENERGY, stands

DAILY = [20] * 6 + [35] * 18


def priced_case(hours):
    """From September 1, with cheap nights."""
    starts = [(at("2023-09-01") + hour * HOUR, DAILY[hour % 24]) for hour in range(hours)]
    prices = [
        {"location": "NODE", "market": market, "start": start, "end": start + HOUR, "lmp": lmp}
        for market in ("DA", "RT")
        for start, lmp in starts
    ]
    return case_of(plain_tables() | {"prices": prices})


def test_a_steady_price_leaves_the_offers_alone_and_can_hide_the_rule():
    made = plan("da-2")
    steady = replace(made, outlook=Outlook(Shape.STEADY))
    # At $40.51 each hour earns 200 × (40.51 − 36) − 450, so there is nothing to make whole.
    assert (steady.offers, steady.payments) == (made.offers, (0, 0))
    assert payment_advice(steady).is_warning and "needs that dip" in payment_advice(made).words
    assert headline(made).endswith("if prices dip from $40.51 to $22/MWh")
    low = replace(made, outlook=Outlook(Shape.STEADY, 32))
    assert "Expect" not in headline(low) and payment_advice(low).commit_at == 32


def test_a_typed_dip_sets_the_must_run_hours_alone():
    made = replace(plan("da-2"), outlook=Outlook(Shape.DIP, 30))
    # Six hours of 450 + 100 × (36 − 30), less 18 hours' spare cent on 200 MW.
    assert made.payments == (0, 6 * 1050 - 36)


@pytest.mark.parametrize("name", ["da-1", "da-4", "ruc-1", "ruc-4"])
def test_the_advised_offers_are_committed_at_the_cases_prices_and_a_dollar_more_is_not(name):
    case = priced_case(60)
    own = own_outlook(case, "NODE", plan(name).timeline)
    advised = price_check(plan(name), own).commit_at
    for price, commits in ((advised, True), (advised + 1, False)):
        made = replace(plan(name, price=price), outlook=own)
        assert made.is_committed == commitment_answer(made, study_of_plan(made))[0] == commits


def test_a_last_day_at_a_loss_is_flagged_as_one_that_may_not_be_committed():
    made = replace(plan("da-2"), outlook=Outlook(Shape.HOURLY, None, (50,) * 24 + (30,) * 48, "then"))
    assert (
        f"${24 * (450 + 100 * (36 - 30)):,}.00 of both amounts is for Wed Oct 4" in payment_advice(made).words
    )


def test_the_steps_name_the_hours_that_the_study_leaves_off():
    # At $30 an hour loses $1,050. The one at noon costs less than a new start, and the last one is not run.
    hourly = (50,) * 60 + (30,) + (50,) * 10 + (30,)
    made = replace(plan("da-2"), outlook=Outlook(Shape.HOURLY, None, hourly, "then"))
    expected = [step for step in steps_of(made) if not step.is_task]
    assert [step.action.partition("commitment for ")[2] for step in expected] == [
        "Mon Oct 2 HE 1–24",
        "Tue Oct 3 HE 1–24",
        "Wed Oct 4 HE 1–24 (HE 24 may be left off)",
    ]
    assert "study leaves off Wed Oct 4 HE 24" in expected[-1].detail
    hours = [at("2023-10-03") + hour * HOUR for hour in (6, 7, 8, 23, 24, 25)]
    assert hour_list(hours) == "Tue Oct 3 HE 7–9, HE 24, Wed Oct 4 HE 1–2"


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_plan_at_its_own_prices_has_no_hour_left_off(name):
    assert hours_left_off(plan(name)) == []


def test_fitting_says_each_thing_that_it_changed():
    before = plan("da-2")  # committed at $40.51
    after = replace(plan("da-2", price=30), outlook=Outlook(Shape.STEADY), raise_by=50)
    assert fit_words(before, after) == (
        "Fitting lowered the market and mitigated energy offers by $10.51/MWh, to be committed at $30; changed the "
        "extra raise from $0 to $50/MWh, so that the must-run hours lose money; and now works out the amounts at a "
        "steady $30/MWh."
    )
    assert fit_words(before, before) == "Fitting changed nothing."


def test_whole_days_stand_in_for_the_scenarios_even_across_a_clock_change():
    timeline = plan("da-1", start=day("2023-11-04")).timeline
    own = own_outlook(priced_case(60), "NODE", timeline)
    assert (own.origin, list(own.hourly)) == ("Sep 1 to Sep 2, 2023", [*DAILY, *DAILY, 35, *DAILY])
    assert own_outlook(priced_case(23), "NODE", timeline) is None
    assert own_outlook(plain_case(), "NODE", timeline) is None


@pytest.mark.parametrize("name", ["da-1", "da-2", "da-3", "da-4"])
def test_the_advised_price_shows_the_rule_when_settled_and_a_cent_more_does_not(name):
    made = plan(name)
    must_run = (made.timeline.must_run_until - made.timeline.evaluated_until) // HOUR

    def priced(price):
        return replace(
            made, outlook=Outlook(Shape.HOURLY, None, (60,) * 24 + (price,) * must_run + (55,) * 48)
        )

    price = priced(90).showing_price
    assert f"{usd(price)}/MWh or less" in payment_advice(priced(90)).words
    assert priced(price).shows_the_rule and not priced(round(price + 0.01, 2)).shows_the_rule


@pytest.mark.parametrize("name", SCENARIOS)
def test_fitted_offers_are_committed_and_show_the_rule_at_the_cases_own_prices(name):
    entry = Entry.of(plain_case(), SCENARIOS[name], "UNIT", day("2023-10-02"), {})
    own = own_outlook(priced_case(60), "NODE", entry.timeline)
    made = fitted(entry, own, Entry.plan).plan()
    assert commitment_answer(made, study_of_plan(made))[0]
    assert made.payments[0] < made.payments[1] and made.meeting(Outlook(Shape.STEADY, 35)).shows_the_rule
    assert list(made.outcome.table("intervals")["class"]) == list(made.timeline.designed_classes()[1])
    in_force = {row["kind"]: row for row in made.offers if row["start"] == made.timeline.evaluated_until}
    assert stands(
        ENERGY, made.scenario.standing, in_force["market"], in_force.get("mitigated", made.unit.mitigated)
    )


def test_a_raise_is_paid_without_the_rule_and_one_past_the_cap_is_refused():
    made = replace(plan("da-2"), outlook=Outlook(Shape.STEADY, 41), raise_by=100)
    # Six hours of 450 + 100 × (136 − 41), less 18 hours of 200 × (41 − 36) − 450.
    assert made.payments == (0, 6 * 9950 - 18 * 550)
    assert (
        "Raise it by at most $960.00" in replace(made, raise_by=961).obstacle
    )  # the mitigated offer is at $40


def test_prices_that_no_raise_outweighs_are_refused_with_what_to_change():
    entry = Entry.of(plain_case(), SCENARIOS["da-1"], "UNIT", day("2023-10-02"), {})
    with pytest.raises(InputError, match="Raise its economic minimum or its no-load"):
        fitted(entry, Outlook(Shape.STEADY, 900), Entry.plan)


def test_a_dip_below_every_price_of_the_case_is_pointed_out():
    own = own_outlook(priced_case(60), "NODE", plan("da-2").timeline)
    assert dip_check(plan("da-2"), own) == ""  # it dips to $22, and the nights are at $20
    assert dip_check(replace(plan("da-2"), outlook=Outlook(Shape.DIP, 19)), own).endswith("2023, $20.")


@pytest.mark.parametrize(
    ("name", "outlook", "expected"),
    [
        ("da-1", Outlook(Shape.STEADY, 80), "mitigated"),
        ("da-2", Outlook(Shape.STEADY, 80), "ineligible"),
        ("da-1", Outlook(), ""),  # it is paid
        ("da-2", Outlook(), ""),  # mitigated hours would be
    ],
)
def test_where_nothing_paid_fits_either_class_the_checklist_asks_for_the_determinants(
    name, outlook, expected
):
    first = day("2023-10-02")
    entry = replace(
        Entry.of(plain_case(), SCENARIOS[name], "UNIT", first, {}, committing=True), outlook=outlook
    )
    items = checklist_of(Campaign("Fall", MemberTestWindow("Fall", first, first + 40), (entry,)))
    check = (day("2023-10-10"), f"Check in SPP's determinants that Tue Oct 3 HE 1–6 is {expected}")
    found = [(item.day, item.step.action) for item in items if "determinants" in item.step.action]
    assert found == [check] * bool(expected)


@pytest.mark.parametrize(
    ("price", "caveat", "words"),
    [
        (40.00, " (unlikely at these prices)", "do not earn"),
        (40.51, " (no headroom)", "any lower"),
        (41.00, " (little headroom)", "more than $0.49/MWh lower"),
        (41.51, "", ""),
    ],
)
def test_the_first_commitment_says_when_it_hangs_on_cents(price, caveat, words):
    # It ties at 36 + (450 + 10,800 / 24) / 200 = $40.50.
    steps = steps_of(replace(plan("da-2"), outlook=Outlook(Shape.STEADY, price)))
    first = next(step for step in steps if not step.is_task)
    assert first.action == f"Expect a DA commitment for Mon Oct 2 HE 1–24{caveat}" and words in first.about


def test_a_task_on_a_day_off_is_remarked_on_once():
    steps = steps_of(plan("da-1", start=day("2026-12-26")))
    assert [step.about.partition(" falls on ")[2] for step in steps if " falls on " in step.about] == [
        "a US federal holiday (Christmas Day).",
        "a Saturday.",
    ]
