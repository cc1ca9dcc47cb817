import math
import random
from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.markets.spp.fleets import HOUR, at, case_of, commitment, offer
from tests.planning import exhaustive
from tests.planning.units import day, listing, plain_case
from tests.store.workspaces import new_workspace, paid
from workbench.core.problems import InputError
from workbench.markets.spp.offers import OfferBook
from workbench.planning.plans.commitment import study_of_plan
from workbench.planning.plans.making import make_plan
from workbench.planning.scenarios.catalog import SCENARIOS
from workbench.planning.study.commitments import (
    commitment_edits,
    commitments_of,
    committed_case,
    committed_overlay,
)
from workbench.planning.study.conflicts import InfeasibleStudy
from workbench.planning.study.hours import hours_of
from workbench.planning.study.rolling import run_study, study_pass
from workbench.planning.study.state import State

DAY, MIDNIGHT = day("2023-10-02"), at("2023-10-02")


def short_day(seed):
    rng = random.Random(seed)
    unit = listing(hot_to_intermediate_h=rng.choice([1.5, 2]), hot_to_cold_h=rng.choice([3, 5]))
    limits = {
        "max_daily_starts": rng.choice([0, 1, 1, 2, 9]),
        "max_weekly_starts": rng.choice([2, 3, 20, 20]),
    }
    offers, terms = [], {}
    for hour in range(rng.randint(1, 9)):
        if not terms or rng.random() < 0.25:
            terms = {
                "min_run_h": rng.choice([0, 1, 1, 2, 2.5, 4, 30]),
                "min_down_h": rng.choice([0, 0, 1.5, 3]),
            }
            terms |= {
                f"startup_{warmth}": rng.choice([0, 300, 900, 2500])
                for warmth in ("hot", "intermediate", "cold")
            }
            terms |= {
                "eco_min": rng.choice([0, 40, 130]),
                "no_load": rng.choice([0, 250]),
                "curve": rng.choice(["block", "slope"]),
            }
            terms |= {
                "mw1": 50,
                "price1": rng.choice([-5, 20]),
                "mw2": 120,
                "price2": 31.5,
                "mw3": 180,
                "price3": 55,
            }
        status = (
            "market"
            if rng.random() < 0.85
            else rng.choice(["self", "self", "outage", "reliability", "not-participating"])
        )
        offers.append(offer(commit_status=status, **limits, **terms) | {"start": MIDNIGHT + hour * HOUR})
    prices = [rng.choice([-30, 0, 20, 31.5, rng.uniform(10, 80), rng.uniform(10, 80)]) for _ in offers]
    before = {
        "is_on": rng.random() < 0.4,
        "hours": rng.choice([0.5, 1, 2, 4, 50]),
        "min_run_h": rng.choice([0, 3, 6]),
    }
    return unit, offers, prices, before | {"starts": rng.choice([0, 1, 2])}


def studied_short(unit, offers, prices, before):
    """Read as a whole day, then cut to the hours that have a price of their own."""
    rows = [
        {"location": "NODE", "market": "DA", "start": MIDNIGHT + n * HOUR, "lmp": p}
        for n, p in enumerate((prices * 24)[:24])
    ]
    case = case_of({"resources": [unit], "offers": offers, "prices": rows})
    hours = hours_of(case, unit, OfferBook(case.rows("offers"), pd.Index(["UNIT"])), DAY, None)
    arrays = {f.name: value for f in fields(hours) if isinstance(value := getattr(hours, f.name), np.ndarray)}
    cut = {
        name: value[: len(prices)] if value.ndim == 1 else value[:, : len(prices)]
        for name, value in arrays.items()
    }
    since = MIDNIGHT - int(before["hours"] * HOUR)
    state = State(
        before["is_on"], since, before["min_run_h"] * HOUR, (DAY - 7,) + (DAY - 6,) * before["starts"]
    )
    return study_pass("UNIT", replace(hours, **cut), state)


@settings(max_examples=100)
@given(seed=st.integers(0, 10**6))
def test_the_study_and_its_highest_offer_equal_exhaustive_search(seed):
    unit, offers, prices, before = short_day(seed)
    if not (allowed := exhaustive.schedules(offers, unit, before)):
        with pytest.raises(InfeasibleStudy) as refusal:
            studied_short(unit, offers, prices, before)
        assert "commit_status" in refusal.value.columns and len(refusal.value.columns) > 1
        return
    found, profits = studied_short(unit, offers, prices, before), exhaustive.profits(allowed, offers, prices)
    assert found.margin.sum() == pytest.approx(max(profits.values()), abs=0.002)
    assert found.margin.sum() == pytest.approx(profits[tuple(found.on)], abs=1e-5)
    if (highest := found.highest_offer) is None:
        return
    forced = tuple(np.isin(found.decisions, ("self", "must-run")))

    def gain_from_committing(adder):
        earned = exhaustive.profits(allowed, offers, prices, adder)
        return max([p for on, p in earned.items() if on != forced], default=-math.inf) - earned.get(
            forced, -math.inf
        )

    if math.isfinite(highest.adder):
        assert gain_from_committing(highest.adder) > 0
        assert gain_from_committing(highest.adder + 0.01) < 0.001
    else:
        floor = -500 - min(row["price1"] for row in offers)
        assert (
            gain_from_committing(1000 - 55) > 0 if highest.adder > 0 else gain_from_committing(floor) < 0.001
        )


def tables(*offers, lmp=48, commitments=(), first="2023-10-02", **resource):
    prices = [
        {"location": "NODE", "market": "DA", "start": at(first), "end": at(first) + 240 * HOUR, "lmp": lmp}
    ]
    offered = [offer(kind="mitigated", start=first, price=40), *offers]
    return {
        "resources": [listing(**resource)],
        "offers": offered,
        "prices": prices,
        "commitments": list(commitments),
    }


def hours_on(given, days=3, first=DAY, **how):
    return [int(d.on.sum()) for d in run_study(case_of(given), "UNIT", first, first + days - 1, **how).days]


GAMING = (offer(price=30, min_run_h=30), offer(start="2023-10-03", price=500, min_run_h=30))


def test_a_day_cannot_see_what_its_must_run_hours_will_cost():
    first, second, third = run_study(case_of(tables(*GAMING)), "UNIT", DAY, DAY + 2).days
    assert first.margin.sum() == 24 * (18 * 200 - 500) - 12_000
    assert list(second.decisions) == ["must-run"] * 6 + ["off"] * 18
    assert second.margin.sum() == 6 * (-452 * 100 - 500) < -first.margin.sum()
    assert not third.on.any()
    # 200 MW for 24 hours must cover 12,000 of start and 12,000 of no-load: $5 under the price is the tie.
    assert first.highest_offer.words == "$42.99/MWh ($12.99 above the offer)"


def test_a_raised_minimum_run_time_is_carried_only_if_submitted_in_time():
    def raised(when):
        return offer(start="2023-10-03", price=500, min_run_h=60, submitted_at=at(when))

    assert hours_on(tables(*GAMING, raised("2023-10-02T09:30"))) == [24, 24, 12]
    assert hours_on(tables(*GAMING, raised("2023-10-02T09:31"))) == [24, 6, 0]


@pytest.mark.parametrize(
    ("first", "then", "hours"), [("2023-11-05", "2023-11-06", [25, 5]), ("2024-03-10", "2024-03-11", [23, 7])]
)
def test_must_run_hours_are_elapsed_time_across_a_clock_change(first, then, hours):
    given = tables(
        offer(start=first, price=30, min_run_h=30), offer(start=then, price=500, min_run_h=30), first=first
    )
    assert hours_on(given, 2, day(first)) == hours


def test_weekly_starts_roll_over_seven_days():
    given = tables(offer(price=30, min_run_h=1, max_weekly_starts=2))
    given["prices"] = [
        {
            "location": "NODE",
            "market": "DA",
            "start": MIDNIGHT + n * HOUR,
            "lmp": 900 if n % 24 == 12 else -900,
        }
        for n in range(24 * 9)
    ]
    assert hours_on(given, 9) == [1, 1, 0, 0, 0, 0, 0, 1, 1]


def test_the_initial_state_comes_from_the_case_unless_it_is_given():
    dear = offer(start="2023-10-01", price=500, min_run_h=10)
    running = tables(dear, commitments=[commitment("DA", "2023-10-01T20:00", "2023-10-02")])
    assert hours_on(running, 1) == [6]
    assert hours_on(running, 1, initial=State.given(DAY, True, 1)) == [9]
    resting = offer(price=10, min_down_h=8)
    assert hours_on(tables(resting, offline_since=MIDNIGHT - 3 * HOUR), 1) == [19]
    assert hours_on(tables(resting, offline_since=MIDNIGHT + 300 * HOUR), 1) == [24]


@pytest.mark.parametrize(
    ("offers", "columns", "words"),
    [
        (
            [
                GAMING[0],
                offer(start="2023-10-03T02:00", commit_status="outage", min_run_h=30, max_daily_starts=0),
            ],
            ["min_run_h", "commit_status"],
            "these: minimum run time 30 h (on since Mon Oct 2 00:00); commit status outage in HE 3–24",
        ),
        (
            [offer(commit_status="self", min_down_h=8)],
            ["min_down_h", "commit_status"],
            "8 h (off since Sun Oct 1 22:00)",
        ),
        (
            [offer(commit_status="self", max_weekly_starts=0)],
            ["max_weekly_starts", "commit_status"],
            "weekly starts 0",
        ),
    ],
)
def test_an_infeasible_day_names_just_the_parameters_that_conflict(offers, columns, words):
    with pytest.raises(InfeasibleStudy) as refusal:
        hours_on(tables(*offers, offline_since=MIDNIGHT - 2 * HOUR))
    assert refusal.value.columns == columns
    assert words in str(refusal.value)


def test_what_is_missing_is_named():
    with pytest.raises(
        InputError, match="no day-ahead price at NODE for Thu Oct 12, 2023 HE 1 and 23 more hours"
    ):
        hours_on(tables(*GAMING), 11)
    with pytest.raises(InputError, match="no day-ahead market offer of UNIT for Sun Oct 1, 2023"):
        hours_on(tables(*GAMING), first=DAY - 1, price=20)
    with pytest.raises(InputError, match="expected 1 to 366 days"):
        hours_on(tables(*GAMING), 400)


def test_taking_the_result_replaces_only_those_days(tmp_path):
    held = [
        commitment("DA", "2023-10-03T12:00", "2023-10-04T02:00"),
        commitment("SELF", "2023-10-03T22:00", "2023-10-03T23:00"),
    ]
    given = tables(
        offer(price=30, min_run_h=1),
        offer(start="2023-10-03", price=60, min_run_h=1),
        commitments=held,
        offline_since=at("2023-10-03"),
    )
    given["awards"] = [{"resource": "UNIT", "start": held[0]["start"], "end": held[0]["end"], "mw": 150}]
    with new_workspace(tmp_path / "w.workbench", given) as workspace:
        case = workspace.case()
        study = run_study(case, "UNIT", DAY, DAY + 1)
        assert list(commitments_of(study)["market"]) == ["DA", "SELF"]
        workspace.edit("main", "Take", commitment_edits(case, study))
        for taken in (workspace.case(), committed_case(case, study), committed_overlay(case, study)):
            assert len(taken.series("awards").rows()) == 24 + 1 + 2
            # Day 1 earns more than it costs. The two hours left on the 4th: a hot start, and 2 × (500 + 150 × 12).
            assert paid(taken) == [0, 6000 + 4600]


def test_a_scenarios_own_offers_can_be_studied():
    case = plain_case()
    plan = make_plan(case, SCENARIOS["da-2"], "UNIT", DAY)
    assert [study_of_plan(plan, price).days[0].on.all() for price in (40.5, 40.51)] == [False, True]


def test_the_highest_offer_is_that_of_the_hours_which_the_study_chooses():
    later = offer(start="2023-10-03T06:00", price=30, min_run_h=30)
    second = run_study(case_of(tables(*GAMING, later)), "UNIT", DAY, DAY + 1).days[1]
    # The must-run hours are offered at $500. The rest, at $30, tie at $48 less $500 of no-load over 200 MW: $45.50.
    assert second.highest_offer.words == "$45.49/MWh in HE 7 ($15.49 above the offer)"
