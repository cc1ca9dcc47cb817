import random
from collections import Counter
from functools import cache

import pytest

from tests.disputes.planting import planted, rounding_each_part, with_a_dear_unit, with_intervals_dropped
from tests.disputes.statements import DAY_1, DAY_2, claim, column, compared, line, three_days
from tests.markets.spp.fleets import at, commitment, outcome_of, random_fleet, unit
from tests.markets.spp.real_time_fleets import request, with_real_time
from tests.store.workspaces import import_tables, new_workspace
from workbench.core.clock import day_date
from workbench.disputes.claims.wording import filled_form

SEEDS = (0, 1, 3, 5, 7, 9, 18)  # between them they exercise every cause


@cache
def fleet(seed):
    tables = with_a_dear_unit(random_fleet(seed, resources=4))
    return tables, *planted(tables), with_intervals_dropped(tables)


def found_causes(tables, statements):
    """`statements` lists (day key, cents). Each goes on a statement of its own, so that one search serves all."""
    used, lines = Counter(), {}
    for key, cents in statements:
        used[key] += 1
        resource, day, charge = key
        lines[*key, f"R{used[key]}"] = line(day, cents / 100, f"R{used[key]}", charge, resource)
    rows = compared(tables | {"statements": list(lines.values())}).rows
    causes = {
        (r.resource, str(day_date(r.operating_day)), r.charge_type, r.statement): r.cause
        for r in rows.itertuples()
    }
    return [set(causes[key].split(";")) for key in lines]


def true_causes(seed, key, cents):
    _, _, causes, dropped = fleet(seed)
    return _simplest({name for name, days in causes.items() if days[key] == cents}) | {
        name for name, days in dropped.items() if cents in days[key]
    }


def _simplest(names):
    """The pair is named only where neither of its halves does alone."""
    return names - {"settled-day-by-day"} if names & {"multi_day_rule=off", "startup-on-day-1"} else names


def test_every_planted_cause_is_named_and_no_other():
    seen = Counter()
    for seed in SEEDS:
        tables, ours, causes, dropped = fleet(seed)
        rng = random.Random(seed)
        plants = [(name, key, cents) for name, days in causes.items() for key, cents in days.items()]
        plants += [
            (name, key, rng.choice(each))
            for name, days in dropped.items()
            for key, each in days.items()
            if each
        ]
        plants = [
            (name, key, cents)
            for name, key, cents in plants
            if cents is not None and abs(cents - ours[key]) > (50 if key[2] == "DaMwpCpAmt" else 600)
        ]
        found = found_causes(tables, [(key, cents) for _, key, cents in plants])
        for (name, key, cents), named in zip(plants, found, strict=True):
            assert name in named or name not in _simplest({name, *named})
            assert named & {*causes, *dropped} == true_causes(seed, key, cents), (seed, key)
            seen.update({name} & named)
    assert set(seen) == {*causes, *dropped}, "the fleets must exercise every cause"


def test_statements_that_round_each_part_have_their_causes_named_and_random_ones_have_none():
    named, blamed, seen = [], [], Counter()
    for seed in (2, 5, 7):
        tables, rng = with_a_dear_unit(random_fleet(seed, resources=4)), random.Random(seed)
        ours, causes = planted(tables, rounding_each_part)
        for name, days in with_intervals_dropped(tables, rounding_each_part).items():
            causes[name] = {key: rng.choice(each) for key, each in days.items() if each}
        plants = [(name, key, cents) for name, days in causes.items() for key, cents in days.items()]
        plants = [
            (name, key, cents)
            for name, key, cents in plants
            if cents is not None and abs(cents - ours[key]) > 1200
        ]
        short = [
            (key, cents + rng.randint(5000, 300_000))
            for key, cents in ours.items()
            for _ in range(6)
            if cents < -300_000
        ]
        found = found_causes(tables, [*short, *((key, cents) for _, key, cents in plants)])
        blamed += [each != {"unexplained"} for each in found[: len(short)]]
        named += [
            _simplest({name, *each}) <= each
            for (name, _, _), each in zip(plants, found[len(short) :], strict=True)
        ]
        seen.update(name for name, _, _ in plants)
    print(f"named {sum(named)} of {len(named)}; blamed {sum(blamed)} of {len(blamed)}")
    assert {
        "offer-cap",
        "offer_deadlines=none",
        "previous-offer",
        "other-market-offer",
        "day-ahead-price",
    } <= set(seen)
    assert len(named) > 150 and sum(named) >= 0.95 * len(named)
    assert len(blamed) > 100 and sum(blamed) <= 0.05 * len(blamed)


@pytest.mark.parametrize(
    ("paid", "cause"),
    [
        (64_800.48, "rounding"),
        (64_799.51, "unexplained"),
        (58_800.48, "warmth=hot"),
        (58_800.49, "unexplained"),
    ],
)
def test_two_cents_an_interval_are_allowed_for_rounding(paid, cause):
    """Of 24 hours. A hot start is $6,000 less than a cold one."""
    found = compared(three_days(line(DAY_1, -paid)))
    assert column(found, "cause") == [cause]
    assert ("But for rounding" in column(found, "detail")[0]) == (cause == "warmth=hot")
    assert ("The nearest miss, by $0.49" in column(found, "detail")[0]) == (paid == 58_800.49)


def test_a_run_that_was_settled_day_by_day_has_a_cause_on_each_day():
    """From HE 7, each hour on the market offer is 500 + 4,200 − 2,500 = $2,200 short, and the start is $12,000."""
    lines = line(DAY_1, -12_000 - 18 * 2200), line(DAY_2, -24 * 2200), line("2023-10-04", -24 * 2200)
    tables = unit([commitment("DA", f"{DAY_1}T06:00", "2023-10-05")]) | {"statements": list(lines)}
    found = compared(tables)
    assert column(found, "cause") == ["startup-on-day-1", "settled-day-by-day", "multi_day_rule=off"]


def test_hours_left_off_either_end_are_named():
    found = compared(three_days(line(DAY_2, -48_000 + 3 * 2000)))
    assert "hours-dropped" in column(found, "cause")[0]
    assert "00:00–03:00 (HE 1 to 3) or 21:00–24:00 (HE 22 to 24)" in column(found, "detail")[0]


def test_a_dropped_interval_is_named():
    tables = three_days(line(DAY_2, -46_000))
    # At $30 for one hour the day is paid $47,500, of which that hour is 4,500 − 3,000 = $1,500.
    tables["prices"] = [
        {
            "location": "NODE",
            "market": "DA",
            "start": at(DAY_1) + hour * 3600,
            "lmp": 30 if hour == 31 else 25,
        }
        for hour in range(72)
    ]
    found = compared(tables)
    assert column(found, "cause") == ["interval-dropped"]
    assert "2023-10-03T07:00:00-05:00 (HE 8)" in column(found, "detail")[0]


def test_pairs_are_tried_only_on_request_and_never_named_as_the_cause():
    tables = three_days(line(DAY_1, 58_800))
    assert "Weaker" not in column(compared(tables), "detail")[0]
    found = compared(tables, cause_search="pairs")
    assert column(found, "cause") == ["unexplained"]
    assert (
        "Weaker evidence: the statement is what results if the start is priced as a hot start, and the amount has"
        in column(found, "detail")[0]
    )


def test_one_of_two_starts_omitted_is_weaker_evidence():
    starts = [
        commitment("DA", f"{DAY_1}T00:00", f"{DAY_1}T02:00"),
        commitment("DA", f"{DAY_1}T05:00", f"{DAY_1}T07:00"),
    ]
    tables = unit(starts)
    for row in tables["offers"]:
        row["min_run_h"] = 2
    # Each period is paid 2 × 2,200, with a cold $12,000 start and then a hot $6,000 one: $26,800 in all.
    found = compared(tables | {"statements": [line(DAY_1, -14_800)]})
    assert column(found, "cause") == ["unexplained"]
    assert "the run's start-up cost is left out, in the period 00:00–02:00 only" in column(found, "detail")[0]


def test_each_cause_says_whose_it_is():
    found = compared(three_days(line(DAY_1, -58_800), line(DAY_2, -52_800), line("2023-10-04", -48_000)))
    assert column(found, "cause") == ["warmth=hot", "multi_day_rule=off", "match"]
    assert column(found, "kind") == ["our-data", "their-error", ""]


def test_an_oome_payment_left_out_is_a_cause():
    tables = three_days(line(DAY_1, -64_800))
    # Held at 100 MW for an hour while $25 would dispatch its 50 MW minimum: 50 × (42 − 25) = $850.
    tables["offers"] = [row | {"eco_min": 50} for row in tables["offers"]]
    tables["oome"] = [request("floor", 100, "07:00", "08:00")]
    found = compared(tables)
    assert column(found, "charge_type") == ["DaMwpCpAmt", "RtOom5minAmt"]
    assert column(found, "variance") == [0, 850]
    assert "oome-omitted" in column(found, "cause")[1].split(";")
    assert claim(tables, DAY_1).differing == [(at(f"{DAY_1}T07:00"), at(f"{DAY_1}T08:00"))]


@pytest.mark.parametrize(
    ("cause", "inputs"),
    [
        ("reserves-omitted", ["reserve_awards"]),
        ("cancelled-start-omitted", ["cancelled_starts"]),
        ("oome-revenue-omitted", ["oome"]),
        ("disallowance-omitted", ["setpoints", "control_status"]),
    ],
)
def test_a_statement_settled_without_a_further_term_names_it(cause, inputs):
    """The statement is the same fleet settled without that term's inputs."""
    tables = with_real_time(random_fleet(2, resources=4), 2)
    called_off = {(row["resource"], row["start"]) for row in tables["cancelled_starts"]}
    tables["commitments"] = [
        c for c in tables["commitments"] if (c["resource"], c["start"]) not in called_off
    ]
    tables["offers"] = [
        row | {"eco_min": 60} for row in tables["offers"]
    ]  # a raised minimum is disallowed too
    if "oome" not in inputs:
        tables["oome"] = []  # its payment has a reserve term of its own
    periods = outcome_of(tables | {name: [] for name in inputs}).table("periods")
    lines = periods[["resource", "operating_day", "charge_type", "amount"]].assign(statement="S7")
    rows = compared(tables | {"statements": lines.to_dict("records")}).rows
    named = rows[(rows["variance"] != 0) & (rows["charge_type"] != "RtOom5minAmt")]["cause"].tolist()
    assert named
    assert all(cause in listed.split(";") for listed in named)


def _span(**values):
    return values | {"start": at(f"{DAY_2}T10:00"), "end": at(f"{DAY_2}T13:00")}


CORRECTIONS = {
    "prices": [_span(location="NODE", market="DA", lmp=26.17)],
    "awards": [_span(resource="UNIT", mw=101.3)],
    "offers": [three_days()["offers"][1] | {"no_load": 411.13}],
}


@pytest.mark.parametrize("table", CORRECTIONS)
def test_an_earlier_version_of_a_corrected_input_is_a_cause(tmp_path, table):
    with new_workspace(tmp_path / "a.workbench", three_days(line(DAY_2, -48_000))) as workspace:
        version = import_tables(workspace, {table: CORRECTIONS[table]}).change
        found = compared(workspace.case())
        assert column(found, "cause") == [f"earlier-{table}"]
        assert f"before version {version} (Import)" in column(found, "detail")[0]
        assert (
            f"settled on the {table} before a correction."
            in filled_form(claim(workspace.case(), DAY_2))["description"]
        )


def test_an_earlier_meter_value_is_a_cause(tmp_path):
    tables = unit([commitment("RUC", DAY_1, "2023-10-05")]) | {
        "statements": [line(DAY_2, -48_000, "S7", "RtMwpCpAmt")]
    }
    with new_workspace(tmp_path / "a.workbench", tables) as workspace:
        import_tables(workspace, {"meter": [_span(resource="UNIT", mw=97.1)]})
        assert column(compared(workspace.case()), "cause") == ["earlier-meter"]


def test_two_tables_corrected_at_once_are_tried_together(tmp_path):
    with new_workspace(tmp_path / "a.workbench", three_days(line(DAY_2, -48_000))) as workspace:
        import_tables(workspace, {name: CORRECTIONS[name] for name in ("prices", "awards")})
        assert column(compared(workspace.case()), "cause") == ["earlier-inputs"]


def test_values_that_were_taken_back_are_an_earlier_version_too(tmp_path):
    # The three hours at $26.17 take 3 × 117 = $351 off the day.
    with new_workspace(tmp_path / "a.workbench", three_days(line(DAY_2, -47_649))) as workspace:
        workspace.take_back("main", import_tables(workspace, {"prices": CORRECTIONS["prices"]}).change)
        assert column(compared(workspace.case()), "cause") == ["earlier-prices"]


def test_a_day_that_was_not_yet_imported_explains_nothing(tmp_path):
    tables = three_days(line(DAY_2, 0)) | {"commitments": [commitment("DA", DAY_1, DAY_2)]}
    with new_workspace(tmp_path / "a.workbench", tables) as workspace:
        import_tables(workspace, {"commitments": [commitment("DA", DAY_2, "2023-10-05")]})
        assert "earlier" not in column(compared(workspace.case()), "cause")[0]
