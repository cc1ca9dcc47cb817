"""DAMWAMT from a plant's own tables."""

from datetime import date

import pytest

from tests.markets.ercot.plants import (
    OFFERS,
    PLANT,
    RESOURCE,
    B,
    C,
    D,
    at,
    award,
    flat,
    fuel,
    offer,
    offers_with,
    plan,
    price,
    ran,
    settled,
)
from workbench.core.clock import CENTRAL, HOUR, day_number

AWARDS = [award(6, 7, B, 100), award(7, 8, C, 200), award(8, 9, D, 300)]
RUN = ran((0, 3, B, 100), (6, 7, B, 100), (7, 8, C, 200), (8, 9, D, 300))


def test_a_period_is_paid_its_cost_less_revenue_and_spread_by_award():
    day = settled(awards=AWARDS, **RUN)
    starts = 2200 + 1800 + 1100
    energy = 30 * 100 + (26 * 160 + 22 * 40) + (25 * 240 + 25 * 60)  # C's curve runs $20 to $24: AIEC $22
    assert (starts + energy, 20 * 600) == (20_640, 12_000)
    assert (day.determinant("DAMGCOST"), day.amounts("DAMWAMT")) == ([20_640], [-8640])
    assert day.shares("DAMWAMT") == [-8640 * 100 / 600, -8640 * 200 / 600, -8640 * 300 / 600]
    assert day.determinant("AIEC") == [22, 25]


def test_a_transition_prices_each_side_at_its_own_hours_offer():
    later = [offer(B, (1, 1, 1), 30, start=7), offer(C, (4300,) * 3, 26, (160, 20), start=7)]
    day = settled(awards=[award(6, 7, B, 100), award(7, 8, C, 160)], offers=[*OFFERS, *later], **RUN)
    assert day.costs("DAMWAMT") == [2200 + (4300 - 2200) + 3000 + 4160]


def test_revenue_above_cost_pays_nothing():
    assert settled(awards=AWARDS, prices=flat(40), **RUN).amounts("DAMWAMT") == [0]


def test_ancillary_revenue_counts_and_only_an_awarded_service_needs_a_price():
    tables = {"awards": [award(6, 7, B, 100, rrs=10, reg_up=4)], **RUN}
    prices = [
        {"service": name, "start": at(6), "price": mcpc} for name, mcpc in (("rrs", 5), ("reg_up", 2.5))
    ]
    assert settled(ancillary_prices=prices, **tables).amounts("DAMWAMT") == [-(2200 + 3000 - 2000 - 50 - 10)]
    assert settled(ancillary_prices=prices[:1], **tables).amounts("DAMWAMT") == [None]


def test_offers_are_held_to_the_generic_caps():
    # The curve meets its $35 cap at 130 MW: 30 MW at a mean $27.50, then 30 MW at $35.
    dear = offer(B, (20_000, 20_000, 20_000), 50, (100, 20), (160, 50))
    day = settled(awards=[award(6, 7, B, 160)], offers=offers_with(dear), **RUN)
    assert day.costs("DAMWAMT") == [2 * 6810 + 31.5 * 100 + 30 * 27.5 + 30 * 35]


def test_a_falling_curve_is_cut_off_where_it_is_above_the_cap():
    falling = offer(B, (0, 0, 0), 0, (100, 45), (120, 25), (140, 25))
    day = settled(awards=[award(6, 7, B, 140)], offers=offers_with(falling), **RUN)
    assert day.costs("DAMWAMT") == [10 * 35 + 10 * 30 + 20 * 25]


def test_verifiable_costs_replace_the_generic_caps_even_when_higher():
    costs = [
        {
            "resource": PLANT,
            "configuration": B,
            "start": at(0),
            "startup_intermediate": 1500,
            "min_energy": 40,
        }
    ]
    dear = offer(B, (2000, 2200, 2400), 50)
    day = settled(awards=AWARDS[:1], offers=offers_with(dear), verifiable_costs=costs, fuel_prices=[], **RUN)
    assert day.costs("DAMWAMT") == [1500 + 40 * 100]
    assert (day.determinant("VERISU"), day.determinant("VERIME")) == ([1500], [40])


def test_the_plans_lsl_replaces_the_registered_one():
    day = settled(awards=[award(6, 7, B, 120)], cop=[plan(6, 7, B, lsl=110)], **RUN)
    assert day.costs("DAMWAMT") == [2200 + 30 * 110 + 35 * 10]


def test_an_award_below_lsl_is_costed_at_the_minimum_energy_price():
    assert settled(awards=[award(6, 7, B, 80)], **RUN).costs("DAMWAMT") == [2200 + 30 * 80]


@pytest.mark.parametrize(("reading", "revenue"), [("dropped", 2000), ("counted", 4000)])
def test_an_ineligible_hour_drops_its_cost(reading, revenue):
    day = settled(
        settings={"ineligible_revenue": reading}, awards=[award(6, 8, B, 100)], **ran((7, 8, B, 100))
    )
    assert (day.flags("DAMWENEFLAG"), day.amounts("DAMWAMT")) == ({6: 0, 7: 1}, [-(2400 + 3000 - revenue)])


def test_a_reading_that_needs_the_price_of_an_ineligible_hour_says_so():
    day = settled(awards=[award(6, 8, B, 100)], prices=[price(20, 7, 8, "DA")], **ran((7, 8, B, 100)))
    assert day.amounts("DAMWAMT") == [-(2400 + 3000 - 2000)]
    (said,) = day.outcome.problems("readings")
    assert "2025-04-08 DAMWAMT cannot be priced under ineligible_revenue=counted" in said.message


def test_an_award_on_an_energy_only_offer_is_self_committed_but_one_on_no_offer_is_incomplete():
    energy_only = settled(awards=AWARDS[:1], offers=offers_with(offer(B, (), None, (100, 35))), **RUN)
    assert (energy_only.amounts("DAMWAMT"), energy_only.rows("hours", start=at(6))["market"].item()) == (
        [],
        "QSE",
    )
    for offers in (
        offers_with(without=[B]),
        offers_with(offer(B, (1, 2, 3), None)),
        offers_with(offer(B, (), 30)),
    ):
        assert settled(awards=AWARDS[:1], offers=offers, **RUN).amounts("DAMWAMT") == [None]


def test_readings_price_each_alternative():
    rows = settled(awards=AWARDS, **RUN).rows("readings")
    assert rows[["setting", "value", "amount", "difference"]].to_numpy().tolist() == [
        ["curve_shape", "block", -8640 - 40 * (30 - 22), -320],
        ["dam_transitions", "first-hour", -8640 + 1800 + 1100, 2900],
    ]


def test_an_exact_half_cent_rounds_away_from_zero():
    # 2,200 + 30 × 100 + 35 × 0.1 − 20.05 × 100.1 = 3,196.495
    assert settled(awards=[award(6, 7, B, 100.1)], prices=flat(20.05), **RUN).amounts("DAMWAMT") == [-3196.50]


@pytest.mark.parametrize(("on", "hours"), [(date(2025, 3, 9), 23), (date(2025, 11, 2), 25)])
def test_a_day_when_the_clock_changes(on, hours):
    day = day_number(on)
    whole = {"resource": PLANT, "start": CENTRAL.day_start(day), "end": CENTRAL.day_end(day)}
    result = settled(
        resources=[RESOURCE | {"offline_since": whole["start"] - 9 * HOUR}],
        offers=[OFFERS[1] | {"start": whole["start"]}],
        awards=[whole | {"configuration": B, "mw": 100}],
        telemetry=[whole | {"configuration": B}],
        prices=[price(20, market="DA") | {"start": whole["start"], "end": whole["end"]}],
        fuel_prices=[fuel()[0] | {"operating_day": day}],
    )
    assert result.amounts("DAMWAMT") == [-(2400 + hours * (3000 - 2000))]
