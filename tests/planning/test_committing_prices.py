"""The prices are found without the solver, so the study is an independent check of them."""

from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.markets.spp.fleets import HOUR, at, case_of
from tests.planning.units import day, plain_case, random_unit
from workbench.core.bundled import bundled
from workbench.core.problems import InputError
from workbench.intake.loading import load_case
from workbench.planning.plans.commitment import commitment_answer, study_of_plan
from workbench.planning.plans.making import make_plan
from workbench.planning.readiness.checks import Readiness
from workbench.planning.scenarios.catalog import SCENARIOS
from workbench.planning.study.rolling import run_study
from workbench.planning.study.tables import days_table

DAY = day("2023-10-02")


def plan(name, case=None, resource="UNIT", start=DAY, **how):
    return make_plan(case or plain_case(), SCENARIOS[name], resource, start, committing=True, **how)


def hours_on(study):
    return np.concatenate([each.hours.start[each.on] for each in study.days]).tolist()


def check(made):
    line, study = made.timeline, study_of_plan(made)
    assert hours_on(study) == list(range(line.start, line.end, HOUR))
    assert commitment_answer(made, study)[0]
    settled = made.outcome.table("intervals")
    assert [name for name, _ in groupby(settled["class"])] == ["scuc", made.scenario.must_run_class, "normal"]
    studied = np.concatenate([each.mw[each.on] for each in study.days])
    assert settled["mw"][settled["start"] % HOUR == 0].to_numpy() == pytest.approx(studied, abs=0.001)
    assert made.periods["amount"].sum() > made.periods_before_rule["amount"].sum()
    assert settled["price"][settled["class"] == made.scenario.must_run_class].max() < made.price
    assert settled["price"].max() == made.price
    a_cent_less = hours_on(study_of_plan(made, made.price - 0.01))
    assert (
        not set(range(line.start, line.evaluated_until, HOUR)) <= set(a_cent_less)
        or line.start > a_cent_less[0]
    )


@pytest.fixture(scope="module")
def demo():
    return load_case([bundled("demo", "spp")])


@pytest.mark.parametrize("name", SCENARIOS)
@pytest.mark.parametrize("resource", ["BISON_ST1", "CEDAR_CC1", "CEDAR_CT2", "MESA_ST3"])
def test_the_study_commits_the_plan_and_the_rule_changes_its_payment(demo, name, resource):
    made = plan(name, demo, resource, demo.market.days(demo)[1] + 1)
    check(made)
    assert Readiness(made.case, made.scenario, resource, made.timeline.first_day).is_ready


@pytest.mark.parametrize("name", SCENARIOS)
@settings(max_examples=8)
@given(seed=st.integers(0, 10**6))
def test_an_awkward_unit_is_committed_or_is_told_what_to_change(name, seed):
    tables, first_day = random_unit(seed)
    try:
        made = plan(name, case_of(tables), start=first_day)
    except InputError as refusal:
        assert any(advice in str(refusal) for advice in ("Give its", "Raise ", "Lower its"))
        return
    check(made)


def test_the_day_ahead_prices_and_amounts():
    # $36, $450 and a 10,800 start, at 200 MW: 36 + (450 + 10,800 / 24) / 200 = 40.50, and 38.25 with no start.
    made = plan("da-2")
    assert [(span.price, span.mw) for span in made.spans] == [(40.51, 200), (22, 100), (38.26, 200)]
    # Without the rule: six hours of 450 + 100 × (36 − 22), less 18 hours' spare cent on 200 MW.
    assert list(made.periods_before_rule["amount"]) == [0, -(6 * 1850 - 36), 0]
    assert made.payment_words == "Expect $0.00 with the multi-day rule, and $11,064.00 without it"
    assert "a day-ahead price of $40.51/MWh or more" in made.offer_advice


def test_ruc_weighs_cost_up_to_minimum():
    # $42, $500 and a 12,000 start, at 100 MW: 42 + (500 + 12,000 / 2) / 100 = 107.
    made = plan("ruc-1")
    assert [(span.price, span.mw) for span in made.spans] == [(107.01, 100), (25, 100), (47.01, 100)]
    # The must-run hour: 500 + 4,000 mitigated and 625 + 4,200 as offered, less 2,500 and five spare dollars.
    assert (made.periods["amount"][0], made.periods_before_rule["amount"][0]) == (-1995, -2320)
    assert commitment_answer(made, study_of_plan(made, 100.0)) == (False, "No. UNIT would stay off.")
    assert days_table(study_of_plan(made, 100.0))["headroom"][0] == -7.01
    assert "Not as planned" in commitment_answer(made, study_of_plan(made, 200.0))[1]


def test_ruc_leaves_alone_what_the_day_ahead_market_committed():
    made = plan("da-1")
    case = case_of(
        {"resources": made.case.rows("resources"), "offers": plain_case().rows("offers")}
        | {
            "commitments": [
                {
                    "resource": "UNIT",
                    "market": "DA",
                    "start": at("2023-10-02T05:00"),
                    "end": at("2023-10-02T07:00"),
                }
            ]
        }
    )
    decisions = run_study(case, "UNIT", DAY, DAY, 0, market="RUC").days[0].decisions
    # Its minimum run time is eight hours.
    assert list(decisions[4:14]) == ["off", "self", "self", *["must-run"] * 6, "off"]


@pytest.mark.parametrize("name", ["da-1", "da-4", "ruc-2", "ruc-3"])
def test_offers_move_to_be_committed_at_the_price_that_is_expected(name):
    made = plan(name, price=25)
    assert made.price == 25
    assert made.first_offer["price1"] == pytest.approx(
        plan(name).first_offer["price1"] + 25 - plan(name).price
    )
    check(made)


def test_where_no_price_serves_it_says_why_and_what_to_change():
    free = dict.fromkeys(("no_load", "startup_hot", "startup_intermediate", "startup_cold"), 0)
    for name, changes, price, words in (
        ("ruc-1", {"market": {"eco_min": 0}}, None, "at 0 MW it earns nothing. Give its real-time"),
        ("ruc-1", {"market": {"eco_min": 0.1}}, None, r"more than \$10,000/MWh.*Lower its start-up"),
        ("da-2", {"market": free | {"eco_min": 0}}, None, "shows the rule in DA 2.*minimum above 0 MW"),
        # The mitigated $40 can fall by 540, from a break-even of 107.01.
        ("ruc-1", {}, -450, r"floor of −\$500/MWh. Expect a price of at least −\$432.99"),
    ):
        with pytest.raises(InputError, match=words):
            plan(name, plain_case(**changes), price=price)


def test_a_plan_at_one_low_price_says_that_it_would_not_be_committed():
    flat = make_plan(plain_case(), SCENARIOS["da-2"], "UNIT", DAY)
    assert "would not choose to commit" in flat.notes[1]
    assert not commitment_answer(flat, study_of_plan(flat))[0]
    assert "would not choose" not in plan("da-2").notes[1]


@pytest.mark.parametrize("name", SCENARIOS)
def test_every_offer_is_submitted_before_offers_close(name):
    for offer in plan(name).offers:
        # This week has no clock change, and its midnights fall at 05:00 UTC.
        midnight = offer["start"] - (offer["start"] - 5 * HOUR) % (24 * HOUR)
        closes = midnight - 14.5 * HOUR if offer["market"] == "DA" else offer["start"] - HOUR / 2
        assert offer["submitted_at"] <= closes
