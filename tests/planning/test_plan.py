from datetime import datetime, timedelta
from itertools import groupby
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.markets.spp.fleets import HOUR, at, case_of
from tests.markets.spp.reference import Reference
from tests.planning.units import day, plain_case, plain_tables, random_unit
from workbench.core.clock import day_date
from workbench.core.problems import InputError
from workbench.intake.loading import load_case
from workbench.planning.plans.making import make_plan
from workbench.planning.readiness.checks import Readiness
from workbench.planning.scenarios.catalog import SCENARIOS, scenario_named
from workbench.planning.scenarios.unit import unit_of

# SPP's expected result for each scenario's must-run hours.
MUST_RUN = {
    f"{market}-{n}": "mitigated" if n % 2 else "ineligible" for market in ("da", "ruc") for n in (1, 2, 3, 4)
}


def plan(name, start="2023-10-02", case=None, **how):
    return make_plan(case or plain_case(), SCENARIOS[name], "UNIT", day(start), **how)


def expected_class(name, first_day, min_run_h, start):
    """From the scenario's wording, with the standard library's clock."""
    midnight = datetime.combine(day_date(first_day), datetime.min.time(), ZoneInfo("America/Chicago"))
    began, evaluated = (midnight + timedelta(hours=h) for h in ((10, 12) if "ruc" in name else (0, 24)))
    if start < evaluated.timestamp():
        return "scuc"
    return MUST_RUN[name] if start - began.timestamp() < round(min_run_h * HOUR, 6) else "normal"


def has_room_below(tables, name, first_day):
    """Whether the cheapest valid offer fails the offer test, by the exact reference."""
    twin = make_plan(case_of(tables), SCENARIOS[f"{name[:-1]}{int(name[-1]) - 1}"], "UNIT", first_day)
    line = twin.timeline
    span = {"resource": "UNIT", "start": line.start, "end": line.end, "mw": twin.unit.output}
    cheapest = {k: v for k, v in twin.offers[0].items() if not k.startswith(("mw", "price", "commit_status"))}
    cheapest |= {
        k: 0 for k in cheapest if k in ("no_load", "startup_hot", "startup_intermediate", "startup_cold")
    }
    market = twin.scenario.commitment_market
    intervals, _ = Reference(
        {
            "resources": [twin.unit.listing | {"offline_since": twin.offline_since}],
            "offers": [cheapest | {"mw1": 1, "price1": -500}, twin.offers[1]],
            "commitments": [{"resource": "UNIT", "market": market, **vars(c)} for c in line.commitments],
            "awards": [span],
            "meter": [span],
            "prices": [],
        }
    ).settle(multi_day_rule="on")
    return any(interval.cls == "ineligible" for interval in intervals)


@pytest.mark.parametrize("name", SCENARIOS)
@settings(max_examples=20)
@given(seed=st.integers(0, 10**6))
def test_any_resource_on_any_day_settles_to_the_expected_classes_or_has_no_room_below(name, seed):
    tables, first_day = random_unit(seed)
    try:
        made = make_plan(case_of(tables), SCENARIOS[name], "UNIT", first_day)
    except InputError as refusal:
        assert MUST_RUN[name] == "ineligible"
        assert "Raise the mitigated offer's no-load" in str(refusal)
        assert not has_room_below(tables, name, first_day)
        return
    settled, market = made.outcome.table("intervals"), made.scenario.offer_market
    first, *later = [o["min_run_h"] for o in made.offers if (o["market"], o["kind"]) == (market, "market")]
    final = (later or [first])[0]
    assert 2 < first < 4 if market == "RT" else first > 24
    assert final > first if name[-1] in "34" else final == first
    wanted = [expected_class(name, first_day, final, start) for start in settled["start"]]
    assert list(settled["class"]) == list(made.designed_intervals["class"]) == wanted
    assert [found for found, _ in groupby(wanted)] == ["scuc", MUST_RUN[name], "normal"]
    assert set(made.periods["status"]) == {"complete"}
    assert not made.outcome.problems()


def test_the_random_resources_reach_both_outcomes():
    room = [has_room_below(tables, "ruc-2", first_day) for tables, first_day in map(random_unit, range(16))]
    assert 8 < sum(room) < 16


@pytest.mark.parametrize(
    ("name", "start", "counts"),
    [
        ("da-1", "2023-11-05", [25, 5, 43]),
        ("da-2", "2023-11-04", [24, 6, 43]),
        ("da-3", "2023-11-05", [25, 47, 25]),
        ("da-1", "2024-03-10", [23, 7, 41]),
        ("da-4", "2024-03-08", [24, 48, 47]),
        ("ruc-2", "2023-11-05", [24, 12, 36]),
        ("ruc-3", "2024-03-10", [24, 36, 12]),
    ],
)
def test_intervals_in_each_class_across_a_clock_change(name, start, counts):
    classes = plan(name, start).outcome.table("intervals")["class"]
    assert [len(list(same)) for _, same in groupby(classes)] == counts


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_plan_from_a_worked_case_has_that_cases_classes(cases, name):
    made = make_plan(load_case([cases / name]), SCENARIOS[name], "PRAIRIE_ST1", day("2023-10-02"))
    worked = (cases / name / "expected" / "intervals.csv").read_text().splitlines()[1:]
    assert list(made.designed_intervals["class"]) == [line.split(",")[4] for line in worked]


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_plan_is_ready_for_its_own_scenario_and_shows_the_rule_in_dollars(name):
    made = plan(name, "2023-07-12")
    assert {f.status for f in Readiness(made.case, made.scenario, "UNIT", day("2023-07-12")).findings} == {
        "ready"
    }
    assert made.periods["amount"].sum() > made.periods_before_rule["amount"].sum()


def test_amounts():
    # 100 MW at $25. Day 1: 12,600 + 24 × (525 + 4,200 − 2,500). Then 24 × (500 + 4,000 − 2,500) twice.
    assert list(plan("da-3").periods["amount"]) == [-66_000, -48_000, -48_000, -53_400]
    # Two thirds of a 10,800 start, and five hours of 450 + 3,600 − 2,000.
    assert list(plan("ruc-2", price=20).periods["amount"]) == [-17_450]


def test_own_parts_and_minimum_run_time_are_kept_where_they_fit():
    made = plan("da-2", case=plain_case(market={"no_load": 123, "min_run_h": 40}))
    assert [made.first_offer[name] for name in ("no_load", "min_run_h", "price1")] == [123, 40, 36]


def test_twenty_five_hours_is_too_short_on_the_long_day():
    case = plain_case(market={"min_run_h": 25})
    assert [plan("da-1", start, case).timeline.min_run_h for start in ("2023-11-04", "2023-11-05")] == [
        25,
        30,
    ]


def test_curves_that_cross_are_not_taken_to_be_above():
    crossing = {"curve": "slope", "mw1": 10, "price1": 39, "mw2": 200, "price2": 90}
    assert plan("da-1", case=plain_case(market=crossing)).first_offer["price1"] == 40


def test_stand_ins_and_assumptions_are_said():
    tables = plain_tables(markets=("DA",))
    tables["resources"][0]["offline_since"] = at("2024-01-01")
    notes = " ".join(plan("ruc-2", "2023-07-12", case_of(tables)).notes)
    for words in (
        "no RT mitigated offer, so its DA one",
        "heading for RUC 2",
        "off-line from",
        "switched on",
    ):
        assert words in notes
    assert "same without the rule" in plan("da-1", price=900).notes[-1]


def test_open_readings_carry_over_but_the_rule_is_always_on():
    made = plan("da-2", settings={"multi_day_rule": "off", "ineligible_revenue": "counted"})
    assert made.case.settings == {"market": "spp", "ineligible_revenue": "counted", "multi_day_rule": "on"}


@pytest.mark.parametrize("kind", ["market", "mitigated"])
def test_a_missing_offer_is_named_with_what_to_add(kind):
    tables = plain_tables()
    tables["offers"] = [row for row in tables["offers"] if row["kind"] != kind]
    with pytest.raises(InputError, match=f"UNIT has no {kind} offer.*Add one for the RT market"):
        plan("ruc-1", case=case_of(tables))


def test_a_free_unit_with_no_minimum_is_told_to_give_one():
    free = dict.fromkeys(("no_load", "startup_hot", "startup_intermediate", "startup_cold", "price"), 0)
    case = plain_case(market={"eco_min": 0}, mitigated=free)
    assert plan("da-2", case=case).first_offer["price1"] == -1
    with pytest.raises(InputError, match="economic minimum above 0"):
        plan("ruc-2", case=case)


def test_other_refusals(cases):
    for act, words in (
        (lambda: plan("da-1", case=plain_case(market={"eco_min": 0, "eco_max": 0})), "maximum above 0"),
        (lambda: plan("da-1", "2099-12-31"), "start day 2099-12-31"),
        (lambda: plan("da-1", price=float("nan")), "price nan"),
        (lambda: plan("da-1", case=load_case([cases / "pjm-tier1"])), "need an SPP case"),
        (lambda: unit_of(plain_case(), SCENARIOS["da-1"], "OTHER", 0), "unknown resource 'OTHER'"),
        (lambda: scenario_named("da-5"), "expected one of da-1"),
    ):
        with pytest.raises(InputError, match=words):
            act()
    assert scenario_named(" RUC 3") is scenario_named("ruc3") is SCENARIOS["ruc-3"]
