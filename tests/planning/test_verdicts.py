import pytest

from tests.markets.spp.fleets import at, case_of, commitment, offer
from tests.planning.units import day, listing, plain_case
from workbench.api.results import result_named, whole_result
from workbench.markets.spp import MARKET
from workbench.planning.plans.making import make_plan
from workbench.planning.results.inquiry import draft_inquiry
from workbench.planning.results.verdicts import judge, tally
from workbench.planning.scenarios.catalog import SCENARIOS
from workbench.planning.tables import results_table

DAY = day("2023-07-12")
# DA 4 offers $36 and $450, and is planned at 100 MW and $22: 24 × 1,850 a day, and a 10,800 start on Day 1.
RIGHT, WITHOUT_THE_RULE = (-55_200, 0, 0, -44_400), (-55_200, -44_400, -44_400, -44_400)


def lines(amounts, statement="S7", resource="UNIT"):
    return [
        {
            "resource": resource,
            "operating_day": DAY + n,
            "charge_type": "DaMwpCpAmt",
            "statement": statement,
            "amount": amount,
        }
        for n, amount in enumerate(amounts)
        if amount is not None
    ]


def variances(actual):
    return whole_result(actual.case, actual.settings, actual.scope, result_named(MARKET, "variances")).rows


def verdict(statements, **tables):
    plan = make_plan(plain_case(), SCENARIOS["da-4"], "UNIT", DAY)
    results = case_of({"resources": [listing(), listing("OTHER")], "statements": statements, **tables})
    return judge(plan, results, variances)


def test_a_pass_needs_every_day():
    assert verdict(lines(RIGHT)).result == "pass"
    waiting = verdict(lines(RIGHT[:3]))
    assert waiting.result == "not yet posted"
    assert waiting.detail.endswith("No statement for Sat Jul 15. The last S7 is due on Sat Jul 22, 2023.")
    assert (
        tally([waiting, verdict(lines(RIGHT))]) == "Not ready to sign off: 1 pass, 0 fail, 1 not yet posted."
    )


def test_a_cent_that_rounding_explains_is_no_failure():
    passed = verdict(lines((RIGHT[0] - 0.01, *RIGHT[1:])))
    assert passed.result == "pass" and "within rounding" in passed.detail


def test_a_day_that_pays_nothing_is_covered_by_any_line_of_that_day():
    own = lines((-55_200, None, None, -44_400))
    assert "type or import a line of 0" in verdict(own).detail
    assert verdict(own + lines((-1, -1, -1, -1), resource="OTHER")).result == "pass"


def test_a_failure_has_its_cause_and_drafts_the_inquiry():
    failed = verdict(lines(WITHOUT_THE_RULE))
    assert failed.result == "fail"
    assert "multi_day_rule=off" in failed.cause.split(";")
    assert "min-run-not-extended" not in failed.cause  # it explains only the third day
    inquiry = draft_inquiry(failed)
    assert (inquiry["Subtype 1"], inquiry["Subtype 2"]) == (
        "Projects / Initiatives",
        "Multi-Day Min-Run Time",
    )
    assert "Jul 13, 2023: 00:00–24:00 ineligible" in inquiry["Description"]
    assert "paid $44,400.00 (expected: nothing paid)" in inquiry["Description"]
    assert verdict(lines((-55_213.57,))).cause == "unexplained"


def test_the_latest_statement_decides():
    corrected = verdict(lines(WITHOUT_THE_RULE) + lines(RIGHT, "S53"))
    assert (corrected.result, "S7 differed" in corrected.detail) == ("pass", True)
    assert verdict(lines(RIGHT) + lines(WITHOUT_THE_RULE, "S53")).result == "fail"


@pytest.mark.parametrize(("until", "cause"), [("2023-07-16", ""), ("2023-07-15T23:00", "incomplete")])
def test_imported_prices_replace_the_assumed_ones_wholly(until, cause):
    prices = [{"location": "NODE", "market": "DA", "start": at("2023-07-12"), "end": at(until), "lmp": 32}]
    assert verdict(lines((-31_200, 0, 0, -20_400)), prices=prices).cause == cause


def test_amounts_that_agree_do_not_pass_a_run_that_never_reached_the_rule():
    one_day = [commitment("DA", "2023-07-12", "2023-07-13")]
    assert verdict(lines(RIGHT[:1]), commitments=one_day).result == "not yet posted"
    failed = verdict(lines((-55_200, 0, 0)), commitments=one_day)
    assert (failed.result, failed.cause) == ("fail", "not-run-as-planned")
    assert "needs SCUC-evaluated then ineligible hours" in draft_inquiry(failed)["Description"]
    offers = [offer(start="2023-07-12", price=30), offer(kind="mitigated", start="2023-07-12")]
    assert "raised minimum run time" in verdict(lines(RIGHT), offers=offers).detail


def test_a_run_that_may_go_on_waits_and_earlier_offers_do_not_spoil_a_later_scenario():
    three_days = [commitment("DA", "2023-07-12", "2023-07-15")]
    assert verdict(lines(RIGHT[:3]), commitments=three_days).result == "not yet posted"
    assert verdict(lines(RIGHT), offers=[offer(start="2023-07-01")]).result == "pass"


def test_a_day_that_could_not_be_compared_says_what_is_missing():
    prices = [
        {"location": "NODE", "market": "DA", "start": at("2023-07-12"), "end": at("2023-07-15"), "lmp": 22}
    ]
    unjudged = verdict(lines(RIGHT), prices=prices)
    assert "no DA price" in unjudged.detail
    assert tally([unjudged]) == "Not ready to sign off: 0 pass, 0 fail, 0 not yet posted, 1 incomplete."
    assert results_table([unjudged])[["result", "verdict"]].to_numpy().tolist() == [["fail", "incomplete"]]
    assert verdict(lines(WITHOUT_THE_RULE), prices=prices).result == "fail", "other days do differ"


def test_a_ruc_scenario_with_no_meter_data_is_judged_on_the_state_estimator():
    """Two evaluated and three normal hours of 450 + 50 MW × (36 − 22), and two thirds of a 10,800 start."""
    plan = make_plan(plain_case(), SCENARIOS["ruc-2"], "UNIT", DAY, price=22)
    span = {"resource": "UNIT", "start": at("2023-07-12T10:00"), "end": at("2023-07-12T16:00")}
    paid = [lines([-(10_800 * 2 / 3 + 5 * 1150)])[0] | {"charge_type": "RtMwpCpAmt"}]
    results = case_of(
        {"resources": [listing()], "statements": paid, "meter": [span | {"state_estimator_mw": 50}]}
    )
    assert judge(plan, results, variances).result == "pass"
