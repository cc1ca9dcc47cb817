"""Amounts at and just beside a half cent, in every market. Expected values are model-written.

On the slope from (100 MW, $20) to (400 MW, $33.97), the 74.349 MW above the first point cost
74.349 × ($20 + $13.97 × 74.349 ÷ 600) = $1,615.68499999995 an hour. Floats cannot tell that from a half cent.
On the slope to (400 MW, $21), 1 MW costs $20 + $1 ÷ 600, so three hours of it end in a true half cent.
"""

import random
from fractions import Fraction

import pytest

from tests.markets.ercot import plants
from tests.markets.pjm import building
from tests.markets.pjm.generating import fleet as pjm_fleet
from tests.markets.spp import real_time_reference, reference
from tests.markets.spp.fleets import at, commitment, offer, outcome_of, random_fleet, unit
from tests.markets.spp.real_time_fleets import award, span, with_real_time
from tests.markets.spp.real_time_fleets import request as oome_request
from workbench import load, settle
from workbench.core.bundled import bundled
from workbench.markets.spp import MARKET as SPP

MW, SLOPE = 174.349, ((100, 20), (400, 33.97))
THIRDS = ((100, 20), (400, 21))
FREE = dict.fromkeys(("no_load", "startup_hot", "startup_intermediate", "startup_cold"), 0)


def sloped(market="DA", points=SLOPE, **changes):
    return offer(market, curve="slope", **building.points(*points), **FREE | changes)


def spp_paid(tables, charge_type, **settings):
    periods = outcome_of(tables, **settings).table("periods")
    return (-periods.loc[periods["charge_type"] == charge_type, "amount"]).tolist()


def an_hour(market="DA", **changes):
    held = commitment(market, "2023-10-02T10:00", "2023-10-02T11:00")
    return unit([held], [sloped("DA"), sloped("RT")], mw=MW, lmp=10, reserve_zone="4", **changes)


def test_a_make_whole_payment_a_hair_below_a_half_cent_is_rounded_down():
    """$2,000 + $1,615.68499999995 − $1,743.49."""
    assert spp_paid(an_hour("DA"), "DaMwpCpAmt") == spp_paid(an_hour("RUC"), "RtMwpCpAmt") == [1872.19]


def test_a_true_half_cent_made_of_thirds_is_rounded_up():
    """3 × ($2,000 + $20 + $1 ÷ 600 − $1,010) = $3,030.005."""
    held = commitment("DA", "2023-10-02", "2023-10-02T03:00")
    assert spp_paid(unit([held], [sloped(points=THIRDS)], mw=101, lmp=10), "DaMwpCpAmt") == [3030.01]


@pytest.mark.parametrize(
    ("changes", "lmp"),
    [({}, 25.0500000000001), ({"no_load": 499.99999999999}, 25.05), ({"startup_cold": 11999.9999999999}, 25.05),
     ({"price1": 41.9999999999999}, 25.05)],
)  # fmt: skip
def test_one_figure_that_is_not_round_is_enough_to_have_a_half_cent_reworked(changes, lmp):
    """$500 + $500 of the start + 100.1 MW × ($42 − $25.05) is $2,696.695; each change takes a hair off."""
    held = [commitment("DA", "2023-10-02", "2023-10-02T01:00")]
    assert spp_paid(unit(held, [offer()], mw=100.1, lmp=25.05), "DaMwpCpAmt") == [2696.70]
    assert spp_paid(unit(held, [offer(**changes)], mw=100.1, lmp=lmp), "DaMwpCpAmt") == [2696.69]


def test_a_period_with_reserves():
    """As above, and 10 MW × ($2 − $1)."""
    held = span("10:00", "11:00")
    reserves = {
        "reserve_offers": [{"resource": "UNIT", "market": "DA", "start": at("2023-10-02"), "spin": 2}],
        "reserve_awards": [award("DA", held, spin=10)],
        "reserve_prices": [held | {"zone": "4", "market": "DA", "spin": 1}],
    }
    assert spp_paid(an_hour() | reserves, "DaMwpCpAmt") == [1882.19]


def test_an_oome_payment():
    """D is the minimum, 100 MW: $1,615.68499999995 − 74.349 MW × $10."""
    assert spp_paid(an_hour() | {"oome": [oome_request("floor", MW, "10:00", "11:00")]}, "RtOom5minAmt") == [
        872.19
    ]


def test_a_cancelled_start():
    """Half of $2,000.0099999998."""
    tables = an_hour() | {"commitments": [], "offers": [sloped("RT", startup_cold=2000.0099999998)]}
    cancelled = {"start": at("2023-10-02T08:00"), "cancelled_at": at("2023-10-02T07:30"), "startup_time_h": 1}
    assert spp_paid(tables | {"cancelled_starts": [{"resource": "UNIT"} | cancelled]}, "RtMwpCpAmt") == [1000]


@pytest.mark.parametrize("reading", ["total", "any-interval"])
@pytest.mark.parametrize(("no_load", "verdict"), [(128.70, "pass"), (128.71, "fail")])
def test_the_offer_test_turns_on_the_true_cent(reading, no_load, verdict):
    """The market offer's $3,615.68499999995 against no-load and 174.349 MW × $20 = $3,486.98."""
    mitigated = offer(kind="mitigated", price=20, **FREE | {"no_load": no_load})
    held = commitment("DA", "2023-10-02T23:00", "2023-10-03T01:00")
    run = outcome_of(unit([held], [sloped(), mitigated], mw=MW), offer_test=reading).table("runs").iloc[0]
    assert (run["market_total"], run["offer_test"]) == (3615.68, verdict)


@pytest.mark.parametrize(
    ("points", "mw", "hours", "paid"),
    [
        (SLOPE, MW, 1, 5072.19),  # $2,200 + $3,000 + $1,615.68499999995 − $1,743.49
        (THIRDS, 101, 3, 8230.01),  # $2,200 + 3 × ($3,000 + $20 + $1 ÷ 600 − $1,010)
    ],
)
def test_an_ercot_make_whole_payment(points, mw, hours, paid):
    day = plants.settled(
        offers=plants.offers_with(plants.offer(plants.B, (2000, 2200, 2400), 30, *points)),
        awards=[plants.award(6, 6 + hours, plants.B, mw)],
        prices=plants.flat(10),
        **plants.ran((0, 3, plants.B, 100), (6, 9, plants.B, 100)),
    )
    assert day.amounts("DAMWAMT") == [-paid]


@pytest.mark.parametrize(("lmp", "charged"), [(30, 12.51), (29.9999999999, 12.50)])
def test_an_ercot_charge_on_telemetry_in_thirds(lmp, charged):
    """Five minutes at 110.002 MW and ten at 105 are 5.002 ÷ 12 MWh above 105 MW: $12.505 at $30."""
    telemetry = plants.ran((6, 6 + 1 / 12, plants.B, 110.002), (6 + 1 / 12, 7, plants.B, 105))
    day = plants.settled(base_points=[plants.span(6, 6.25, mw=100)], prices=plants.flat(lmp), **telemetry)
    assert day.amounts("BPDAMT") == [charged]


@pytest.mark.parametrize(
    ("points", "mw", "hours", "total", "net"),
    [
        (SLOPE, MW, 1, 4815.68, 3072.19),  # $1,000 + $200 + $2,000 + $1,615.68499999995, less $1,743.49
        (THIRDS, 101, 3, 7660.01, 4630.01),  # $1,000 + 3 × ($2,220 + $1 ÷ 600), less $3,030
    ],
)
def test_a_pjm_total_and_its_net_cost(points, mw, hours, total, net):
    limits = {"eco_min": mw, "eco_max": 400, "min_run_h": hours, "configuration": "1x1"}
    schedule = building.schedule("cost", *points, curve="slope", **limits)
    tables = {"schedules": [schedule], "conditions": [building.condition()], "prices": [building.price(10)]}
    outcome = building.settled(tables)
    assert building.rows(outcome, "schedule-choice", "total_cost") == [(total,)]
    assert building.rows(outcome, "schedule-configurations", "total_cost") == [(total,)]
    assert building.rows(outcome, "schedule-dispatch", "net_cost")[0] == (net,)


@pytest.mark.parametrize(("price", "credit"), [(10.05, 1.01), (10.049999999, 1.00)])
def test_a_tier1_credit(price, credit):
    """On 0.1 MW."""
    start = {"start": building.at("14:00")}
    dispatch = start | {"resource": "ST", "basepoint": 499.9, "eco_max": 500, "ramp_mw_per_min": 5}
    prices = start | {"synchronized": price, "non_synchronized": 1}
    outcome = building.settled({"dispatch": [dispatch], "reserve_prices": [prices]})
    assert building.rows(outcome, "tier1-credit", "estimate_credit") == [(credit,)]


@pytest.mark.parametrize("seed", range(10))
def test_spps_rework_loses_no_digit_of_what_fractions_give(seed, reworks, monkeypatch):
    rng, exact, in_cents = random.Random(seed), [], reference.in_cents
    for module in (reference, real_time_reference):
        monkeypatch.setattr(module, "in_cents", lambda dollars: exact.append(dollars) or in_cents(dollars))
    settings = {s.name: rng.choice(list(s.values)) for s in SPP.settings if s.name in reference.DEFAULTS}
    tables = with_real_time(random_fleet(seed, resources=2), seed)
    real_time_reference.RealTimeReference(tables).amounts(**settings)
    outcome = outcome_of(tables, **settings)
    outcome.table("periods"), outcome.table("runs")

    def digits(amounts):
        return {round(abs(Fraction(amount)), 40) for amount in amounts if amount}

    assert digits(exact) and digits(exact) <= digits(reworks)


@pytest.mark.parametrize("seed", range(4))
def test_reworking_pjms_totals_changes_none(seed, request):
    tables = pjm_fleet(random.Random(seed), 10)
    usual = building.rows(building.settled(tables), "schedule-comparison", "total_cost", "net_cost")
    reworks = request.getfixturevalue("reworks")
    assert building.rows(building.settled(tables), "schedule-comparison", "total_cost", "net_cost") == usual
    assert reworks


@pytest.mark.parametrize(
    ("market", "table", "settings"),
    [
        ("ercot", "periods", {"rules": "protocols"}),
        ("ercot", "periods", {"rules": "paper"}),
        ("pjm", "schedule-dispatch", {}),
        ("pjm", "tier1-credit", {}),
    ],
)
def test_reworking_a_demos_amounts_changes_none(market, table, settings, request):
    case = load(bundled("demo", market))
    usual = settle(case, **settings)[table]
    reworks = request.getfixturevalue("reworks")
    assert settle(case, **settings)[table].equals(usual) and reworks
