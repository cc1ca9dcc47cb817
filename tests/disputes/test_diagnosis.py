"""Leads, determinants, and the energy charges. Expected values are model-written.

Each hour of Day 1 costs 500 start-up + 500 no-load + 4,200 energy, and earns 2,500 (see `three_days`).
"""

import random

import pytest

import workbench
from tests.disputes.statements import DAY_1, DAY_2, DAY_3, claim, column, compared, line, three_days
from tests.disputes.test_command import rows, run
from tests.markets.spp.fleets import at, case_of, commitment, outcome_of, random_fleet, unit
from tests.reports.reading_back import pdf_text
from tests.store.workspaces import new_workspace
from workbench.core.problems import InputError
from workbench.disputes.claims.wording import filled_form
from workbench.disputes.tracking.drafting import drafted
from workbench.reports.beside_determinants import TheirFigures
from workbench.reports.dispute_grids import outcome_grids
from workbench.reports.dispute_package import write_package

HE_8 = at(f"{DAY_1}T07:00")


def test_an_unexplained_gap_says_what_it_equals_and_which_input_would_give_it():
    found = compared(three_days(line(DAY_2, -48_000 + 3 * 500)))
    (said,) = column(found, "detail")
    assert column(found, "cause") == ["unexplained"] and "The gap equals 3 hours of no-load" in said
    assert "A lead, not a cause" in said
    assert "such as HE 1, 2, 3 or 4 ($40.00/MWh in place of $25.00/MWh)" in said, "1,500 ÷ 100 MW"
    assert "($437.50/h in place of $500.00/h)" in said, "1,500 ÷ 24 hours"


def in_ruc(paid, *determinants):
    """Each five minutes is a twelfth of a day-ahead hour."""
    tables = unit([commitment("RUC", DAY_1, "2023-10-05")])
    statements = [line(DAY_1, -paid, charge_type="RtMwpCpAmt")]
    return tables | {"statements": statements, "statement_determinants": list(determinants)}


@pytest.mark.parametrize("tables", [three_days(line(DAY_1, -61_512)), in_ruc(61_512)], ids=["DA", "RUC"])
def test_a_lead_solves_for_the_energy_offer(tables):
    """$3,288 ÷ (24 h × 100 MW). In RUC half of the MW are above the minimum, and are costed as dispatched."""
    tables["offers"] = [row | {"eco_min": 50} for row in tables["offers"]]
    assert "; energy offer about $1.37/MWh lower at every MW" in column(compared(tables), "detail")[0]


def test_a_lead_names_the_hours_in_which_the_least_change_of_price_would_do():
    """HE 8 and 9 have 120 MW, which add 2 × 20 × (42 − 25) = $680. The gap is 120 × $9.13."""
    tables = three_days(line(DAY_1, -65_480 + 1095.60))
    hours = range(at(DAY_1), at("2023-10-05"), 3600)
    tables["awards"] = [
        {"resource": "UNIT", "start": hour, "mw": 120 if hour - HE_8 in (0, 3600) else 100} for hour in hours
    ]
    said = column(compared(tables), "detail")[0]
    assert "price about $9.13/MWh higher in one hour, such as HE 8 or 9 (" in said


@pytest.mark.parametrize(("mw", "is_offered"), [(190, True), (210, False), (70, True), (30, False)])
def test_a_lead_keeps_an_award_within_the_units_limits(mw, is_offered):
    """Each MW costs $42 and earns $25."""
    tables = three_days(line(DAY_1, -64_800 - 17 * (mw - 100)))
    tables["offers"] = [row | {"eco_min": 50, "eco_max": 200} for row in tables["offers"]]
    said = column(compared(tables), "detail")[0]
    assert "A lead" in said and (f"({mw} MW in place of 100 MW)" in said) == is_offered


def test_a_search_that_finds_nothing_says_so():
    """No price or offer turns a make-whole payment into a charge."""
    (said,) = column(compared(three_days(line(DAY_2, 777.77))), "detail")
    assert "The gap equals no part" in said and "No single price, MW or offer was found" in said


def test_days_that_share_a_gap_point_to_each_other():
    found = compared(three_days(line(DAY_1, -63_565.44), line(DAY_2, -46_765.44), line(DAY_3, -47_001.13)))
    said = column(found, "detail")
    assert "also fits Oct 3." in said[0] and "also fits Oct 2." in said[1] and "show no pattern" in said[2]


def theirs(name, value, start=HE_8, **more):
    return {
        "resource": "UNIT",
        "statement": "S7",
        "determinant": name,
        "start": start,
        "value": value,
        **more,
    }


def stating(paid, *determinants):
    return three_days(line(DAY_1, -paid)) | {"statement_determinants": list(determinants)}


def differing(tables, names=("determinant", "ours", "theirs", "root", "effect")):
    return workbench.settle(case_of(tables))["determinant-variances"][list(names)].to_numpy().tolist()


def test_a_root_is_priced_and_is_the_cause_if_it_reproduces_the_statement():
    tables = stating(
        64_063, theirs("Price", 32.37), theirs("revenue", 3237), theirs("MW", 100), theirs("energy", 4200.01)
    )
    assert differing(tables) == [["price", 25, 32.37, "yes", 737], ["revenue", 2500, 3237, "no", 737]]
    found = claim(tables, DAY_1)
    assert (found.variance.cause, found.span) == ("determinants=price", (HE_8, HE_8 + 3600))
    said = filled_form(found)["description"]
    assert "is $32.37/MWh in 07:00–08:00 (HE 8), where our records give $25.00/MWh" in said
    steps = TheirFigures(found.check, found.determinants).in_tree(found.steps)
    marked = [step.formula for _, step in steps[0].walk() if step.label.startswith("≠")]
    assert any("On S7: $3,237.00, which differs" in said for said in marked)
    assert any("On S7: $32.37/MWh, a root difference" in said for said in marked)


def test_an_hours_dollars_are_compared_with_the_sum_of_its_five_minutes():
    hourly = [theirs("revenue", 3237, end=HE_8 + 3600), theirs("no_load", 500.04, end=HE_8 + 3600)]
    assert differing(in_ruc(64_063, *hourly)) == [["revenue", 2500, 3237, "yes", 737]], "12 × $41.67 agrees"
    found = claim(in_ruc(64_063, *hourly), DAY_1)
    assert (found.variance.cause, found.span) == ("determinants=revenue", (HE_8, HE_8 + 3600))
    assert "is $3,237.00 in 07:00–08:00 (HE 8), where our records give $2,500.00." in found.variance.detail
    beneath = theirs("price", 113.44, HE_8 + 600)  # 88.44 × 100 MW ÷ 12 = $737
    assert differing(in_ruc(64_063, *hourly, beneath), ("determinant", "root")) == [
        ["price", "yes"],
        ["revenue", "no"],
    ]


def test_everyday_names_are_known_and_a_price_is_compared_in_its_own_market_only():
    given = [theirs("DA LMP", 32.37), theirs("RT LMP ($/MWh)", 113.44), theirs("Hub DA LMP", 1)]

    def behind(tables):
        return dict(claim(tables, DAY_1).determinants[["determinant", "theirs"]].to_numpy())

    assert behind(stating(64_063, *given, theirs("DA Cleared MW", 90))) == {"award_mw": 90, "price": 32.37}
    assert behind(in_ruc(64_063, *given, theirs("Metered MW", 90))) == {"meter_mw": 90, "price": 113.44}
    assert claim(stating(64_063, theirs("DaLmpHrlyPrc", 32.37)), DAY_1).variance.cause == "determinants=price"


def test_a_package_encloses_the_determinants_that_differ(qapp, tmp_path):
    found = claim(stating(64_063, theirs("DA LMP", 32.37), theirs("MW", 100)), DAY_1)
    write_package(found, drafted(found, "D1"), tmp_path / "package")
    _, row = (tmp_path / "package" / "determinants.csv").read_text(encoding="utf-8").splitlines()
    assert ",25,32.37,yes,737.00," in row and row.endswith("DA LMP")
    assert not workbench.load(tmp_path / "package").has("statement_determinants")


def test_dollars_over_several_days_are_counted_and_not_compared():
    found = workbench.settle(case_of(in_ruc(64_800, theirs("revenue", 1, end=at(DAY_3)))))
    assert not len(found["determinant-variances"])
    assert "1 of the operator's determinants" in str(found.messages("determinant-variances"))


def test_roots_that_do_not_reproduce_the_statement_are_no_cause():
    found = compared(stating(64_001.11, theirs("price", 32.37)))
    assert (
        column(found, "cause") == ["unexplained"] and "does not give its amount" in column(found, "detail")[0]
    )


def test_where_the_inputs_agree_the_formulas_differ_and_the_rule_is_tallied():
    tables = stating(64_722.23, theirs("price", 25), theirs("mw", 100), theirs("energy_revenue", 2577.77))
    found = compared(tables)
    assert column(found, "cause") == ["formula=energy_revenue"]
    assert (
        "“Energy revenue” is calculated from agrees, so the formulas differ at that step."
        in column(found, "detail")[0]
    )
    tables["statements"] += [line(DAY_2, -48_000.02), line(DAY_3, -48_000)]
    tally = workbench.settle(case_of(tables))["rule-checks"].set_index("rule")[
        ["days_matched", "days_differed"]
    ]
    assert tally.loc[["Revenue", "Make-whole payment", "Lesser-of", "Start-up"]].to_numpy().tolist() == [
        [2, 1],
        [2, 0],
        [2, 0],
        [0, 0],
    ]
    assert (
        "the formulas differ after" in column(compared(stating(64_722.23, theirs("price", 25))), "detail")[0]
    )


@pytest.mark.parametrize("seed", range(3))
def test_every_planted_input_is_a_root_and_nothing_else_is(seed):
    """The operator settles other inputs, and publishes every figure with its dollars rounded to the cent."""
    tables, rng = random_fleet(seed, resources=2), random.Random(seed)
    ours = outcome_of(tables).table("determinants")
    places = {row["resource"]: row["location"] for row in tables["resources"]}
    changed, planted = {name: [dict(row) for row in own] for name, own in tables.items()}, set()
    for table, field, names in (
        ("prices", "lmp", ("price", "da_price", "rt_price")),
        ("meter", "mw", ("meter_mw",)),
        ("awards", "mw", ("award_mw",)),
    ):
        used = ours[(ours["determinant"] == names[0]) & ours["value"].notna()]
        keys = set(
            zip(
                used["resource"].map(places) if table == "prices" else used["resource"],
                used["start"],
                used["value"],
                strict=True,
            )
        )
        own = [
            row
            for row in changed[table]
            if "end" not in row
            and (row.get("location") or row["resource"], row["start"], row.get(field)) in keys
        ]
        for row in rng.sample(own, min(2, len(own))):
            row[field] = round(row[field] + 7.3, 4)
            planted.add((names, row["start"]))
    other = outcome_of(changed).table("determinants")
    other = other.assign(
        statement="S7", value=other["value"].mask(other["unit"] == "$", other["value"].round(2))
    )
    lines = other[["resource", "statement", "determinant", "start", "end", "value"]].to_dict("records")
    found = workbench.settle(case_of(tables | {"statement_determinants": lines}))["determinant-variances"]
    roots = {
        (row.determinant, int(row.start.timestamp())) for row in found[found["root"] == "yes"].itertuples()
    }
    assert len(planted) >= 2 and {(names[0], start) for names, start in planted} <= roots
    assert roots <= {(name, start) for names, start in planted for name in names}


def test_an_unknown_name_is_listed_and_kept_until_it_is_matched_once(tmp_path):
    hours = [at(DAY_1) + 3600 * hour for hour in range(24)]
    lines = [theirs("DaPosHrlyQty", -103 if start == HE_8 else -100, start) for start in hours]
    with new_workspace(path := tmp_path / "a.workbench", stating(64_851, *lines, theirs("Mystery", 1234.5))):
        pass
    listed = run("settle", path, "--table", "determinant-variances")
    assert "kept but not compared: DaPosHrlyQty, Mystery" in listed.stderr
    assert [(row["status"], row["suggestion"]) for row in rows("dispute", "names", path)] == [
        ("unknown", "-award_mw"),
        ("unknown", ""),
    ]
    assert "our determinants are" in run("dispute", "names", path, "--match", "Mystery=nothing").stderr
    run("dispute", "names", path, "--accept-suggestions", "--match", "Mystery=")
    assert [row["theirs"] for row in rows("settle", path, "--table", "determinant-variances")] == ["103"]
    assert rows("settle", path, "--table", "variances")[0]["cause"] == "determinants=award_mw", (
        "3 × (42 − 25) = $51"
    )
    form = run("dispute", "draft", path, "--resource", "UNIT", "--day", DAY_1).stdout
    assert "(DaPosHrlyQty) is 103 MW in" in form and "where our records give 100 MW" in form
    assert "Please correct DaPosHrlyQty to agree with our records" in form


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("NOBODY,S7,price,2023-10-02T07:00,1", "resource: found the unknown"),
        ("PRAIRIE_ST1,S7,price,2023-10-02T07:00,high", "value: found 'high'"),
    ],
)
def test_a_bad_determinant_is_refused_with_its_file_and_row(cases, tmp_path, row, said):
    (path := tmp_path / "statement_determinants.csv").write_text(
        f"resource,statement,determinant,start,value\n{row}\n"
    )
    with pytest.raises(InputError, match=f"statement_determinants.csv, row 2, column {said}"):
        workbench.load(cases / "da-1", path)


def energy(amount, charge_type="DaEnergyHrlyAmt"):
    """100 MW are awarded at $25 all day, $60,000, but for $31 in HE 8 of Day 2."""
    tables = three_days(line(DAY_2, -47_400), line(DAY_2, amount, charge_type=charge_type))
    hours = range(at(DAY_1), at("2023-10-05"), 3600)
    others = [row for row in tables["prices"] if row["market"] != "DA"]
    return tables | {
        "prices": [
            *others,
            *(
                {"location": "NODE", "market": "DA", "start": hour, "lmp": 25 + 6 * (hour == HE_8 + 86_400)}
                for hour in hours
            ),
        ]
    }


def test_energy_is_compared_only_where_the_statements_have_it():
    found = compared(energy(-60_600))
    assert list(zip(column(found, "charge_type"), column(found, "cause"), strict=True)) == [
        ("DaEnergyHrlyAmt", "match"),
        ("DaMwpCpAmt", "match"),
    ]
    month = workbench.settle(case_of(energy(-60_600)))["month-end"]
    assert month[["charge_type", "accrued"]].to_numpy().tolist() == [
        ["DaEnergyHrlyAmt", -120_000],
        ["DaMwpCpAmt", -112_800],
    ]


def test_an_energy_variance_has_a_cause_and_a_package(qapp, tmp_path):
    found = claim(energy(-57_500), DAY_2)
    assert (found.variance.cause, found.amount, found.span) == (
        "interval-dropped",
        3100,
        (HE_8 + 86_400, HE_8 + 90_000),
    )
    write_package(found, drafted(found), tmp_path / "out")
    assert "day-ahead energy (DaEnergyHrlyAmt)" in pdf_text(tmp_path / "out" / "dispute.pdf")
    again = workbench.settle(workbench.load(tmp_path / "out" / "case"), first_day=DAY_2, last_day=DAY_2)[
        "charges"
    ]
    assert again.set_index("charge_type")["amount"]["DaEnergyHrlyAmt"] == -60_600


def test_a_deviation_charge_has_its_cause(shared, tmp_path):
    (tmp_path / "statements.csv").write_text(
        "resource,operating_day,charge_type,statement,amount\nPRAIRIE_ST1,2025-06-10,rturdamt,S7,-817\n"
    )
    found = workbench.settle(
        workbench.load(shared / "cases" / "energy-and-deviation", tmp_path / "statements.csv")
    )["variances"]
    assert found.set_index("charge_type").loc["RtUrdAmt", ["ours", "cause"]].tolist() == [
        817,
        "sign-reversed",
    ]


def committed_for_six_hours(market, paid, charge_type):
    """HE 7 to 12 at 100 MW and $25, but $31 from 11:00: 12,000 + 5 × 2,200 + 1,600 = $24,600."""
    tables = unit([commitment(market, f"{DAY_1}T06:00", f"{DAY_1}T12:00")])
    tables["offers"] = [row | {"min_run_h": 4} for row in tables["offers"]]
    cut = at(f"{DAY_1}T11:00")
    tables["prices"] = [
        row | part for row in tables["prices"] for part in ({"end": cut}, {"start": cut, "lmp": 31})
    ]
    return claim(tables | {"statements": [line(DAY_1, -paid, charge_type=charge_type)]}, DAY_1)


def test_a_letter_says_what_the_unit_did_in_an_hour_left_out_and_does_not_draw_it(qapp, tmp_path):
    found = committed_for_six_hours("DA", 23_000, "DaMwpCpAmt")
    assert (
        "The unit was committed for HE 7–12, and cleared 100 MW in HE 12. "
        "The statement's amount is what results, to the cent, with HE 12 left out."
    ) in filled_form(found)["description"]
    ours, stated = (grid.cells[at(f"{DAY_1}T11:00")] for grid in outcome_grids(found))
    assert ours.slices == [(0, 3600, "scuc")] and stated.slices == []
    write_package(found, drafted(found), tmp_path / "out")
    assert "Left out" in pdf_text(tmp_path / "out" / "dispute.pdf")


def test_a_letter_owns_that_other_intervals_left_out_would_give_the_same():
    """Each five minutes of HE 12 is 1,600 ÷ 12 = $133.33."""
    found = committed_for_six_hours("RUC", 24_466.67, "RtMwpCpAmt")
    said = filled_form(found)["description"]
    assert (
        "ran at 100 MW in 11:00–11:05 (HE 12)" in said and "or 8 more instead gives the same amount" in said
    )
    assert outcome_grids(found)[1].cells[at(f"{DAY_1}T11:00")].slices == [(300, 3600, "scuc")]


def test_a_letter_does_not_word_a_settings_name_as_a_sentence():
    tables = unit([commitment("DA", DAY_1, f"{DAY_1}T12:00"), commitment("DA", f"{DAY_1}T12:00", DAY_3)])
    # The second half of Day 1 on the mitigated offer: 12 × 100 MW × $2 less.
    found = claim(tables | {"statements": [line(DAY_1, -62_400)]}, DAY_1)
    assert "We get the statement's amount, to the cent, if no run is" in filled_form(found)["description"]


def test_a_letter_calls_an_assumed_start_type_an_assumption():
    tables = three_days(line(DAY_1, -58_800))
    del tables["resources"][0]["offline_since"]
    said = filled_form(claim(tables, DAY_1))["description"]
    assert "We assume a cold start" in said and "By our records" not in said


def test_a_letter_says_why_an_omitted_start_counts():
    tables = three_days(line(DAY_1, -52_800))
    tables["offers"] = [row | {"startup_cold": 14_500} for row in tables["offers"]]
    claimed, why = filled_form(claim(tables, DAY_1))["description"].split("\n\n")
    assert "$14,500.00 is due to us. It appears that start-up was not paid." in claimed
    assert (
        "in the Day-Ahead Market, for a run that began in HE 1 on Oct 2, 2023. It was not self-committed"
        in why
    )
    assert "off line for 100 hours, so the start was cold" in why


def test_a_letter_states_no_start_thresholds_that_were_never_given():
    tables = three_days(line(DAY_1, -52_800))
    tables["resources"][0] |= {"hot_to_intermediate_h": 0, "hot_to_cold_h": 0}
    said = filled_form(claim(tables, DAY_1))["description"]
    assert "off line for 100 hours. We assume a cold start" in said and "under 0" not in said


def test_the_analysts_march(shared, tmp_path):
    month, path = shared / "inputs" / "analyst-march", tmp_path / "march.workbench"
    run(
        "import",
        path,
        month / "week-1",
        *(shared / "data/spp/da-lmp-2022").glob("DA-LMP-SL-202203*"),
        "--accept-guesses",
    )

    def problems():
        listed = rows("dispute", "problems", path, "--latest")
        return {row["variance"]: row["cause"].split(";") for row in listed if "Mwp" in row["charge_type"]}

    found = problems()
    assert list(found) == ["14500.01", "3956.40", "1234.56"]
    assert (
        "startup-omitted" in found["14500.01"]
        and "mitigated-offer" in found["3956.40"]
        and found["1234.56"] == ["unexplained"]
    )
    day = ("--resource", "Redbud 1", "--day", "2022-03-10")
    run("dispute", "draft", path, *day)
    run("dispute", "update", path, "D1", "--status", "Open")
    run("import", path, month / "later", "--accept-guesses")
    assert "Already drafted as D1" in run("dispute", "draft", path, *day).stdout
    assert problems()["2670.12"] == ["earlier-meter"] and "14500.01" not in problems()
    assert sum(float(row["recovered"]) for row in rows("month-end", path)) == 14_500
