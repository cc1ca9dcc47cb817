"""A dispute across statements, the analyst's reviews, and month end. Expected values are model-written.

UNIT is paid $64,800 on Day 1, and $48,000 on each of Days 2 and 3 (see `three_days`).
"""

import gzip
import math
from dataclasses import replace
from datetime import date
from pathlib import Path

import openpyxl
import pytest

import workbench
from tests.disputes.recalculating import needs_office, recalculated, without_results
from tests.disputes.statements import (
    DAY_1,
    DAY_2,
    DAY_3,
    claim,
    column,
    compared,
    comparison,
    line,
    on,
    three_days,
)
from tests.disputes.test_command import rows, run
from tests.markets.spp.fleets import at, case_of
from tests.reports.reading_back import pdf_text
from tests.store.workspaces import import_tables, new_workspace
from workbench.core.problems import InputError
from workbench.core.settling.batches import scope_of
from workbench.disputes.claims.reviewing import with_what_if
from workbench.disputes.comparing import triage
from workbench.disputes.comparing.reviews import review_edit, review_of
from workbench.disputes.month_end.closing import closing, month_end
from workbench.disputes.month_end.report import month_report
from workbench.disputes.month_end.tables import FIGURES, SINCE_CLOSE
from workbench.disputes.spp import OPERATOR
from workbench.disputes.tracking import dispute as records
from workbench.disputes.tracking.drafting import claim_as_drafted, draft_new, drafted
from workbench.disputes.tracking.follow_up import closed_as_paid, outdated_words, standing_of
from workbench.reports.month_end import write_month_end
from workbench.store.editing import Edit


@pytest.fixture
def workspace(tmp_path):
    """Day 1 is $1,000.01 short on S7."""
    with new_workspace(tmp_path / "a.workbench", three_days(line(DAY_1, -63_799.99))) as opened:
        yield opened


def draft(workspace, status="Open", statement=""):
    case = workspace.case()
    new, existing = draft_new(case, [claim(case, DAY_1, statement)])
    if new:
        workspace.edit(
            "main", "Draft", records.adding(case, [records.updated(new[0], OPERATOR, status=status)])
        )
    return [(each.id, each.amount) for each in new], [each.id for each in existing]


def state(workspace, statement, paid):
    import_tables(workspace, {"statements": [line(DAY_1, -paid, statement)]})


def month(case, names=FIGURES):
    return workbench.settle(case)["month-end"][names].to_numpy().tolist()


def standing(workspace, number):
    found = standing_of(comparison(workspace.case()), records.dispute_named(workspace.case(), number))
    return found.recovered, found.is_paid


@pytest.mark.parametrize("status", ["Draft", "Open"])
@pytest.mark.parametrize(
    "paid", [63_799.99, 63_799.70, 64_300, 64_800], ids=["same", "pennies", "part", "whole"]
)
def test_a_later_statement_that_adds_no_shortfall_opens_the_same_dispute(workspace, status, paid):
    draft(workspace, status)
    state(workspace, "S53", paid)
    assert draft(workspace) == draft(workspace, statement="S7") == ([], ["D1"])


def test_an_added_shortfall_is_drafted_alone_and_no_dollar_is_counted_twice(workspace):
    draft(workspace)
    state(workspace, "S53", 61_799.99)
    assert draft(workspace) == ([("D2", 2000)], [])
    second = records.dispute_named(workspace.case(), "D2")
    assert "covers the $2,000.00 that has arisen since the S7" in second.form["description"]
    assert claim_as_drafted(workspace.case(), second).amount == 2000
    assert draft(workspace) == ([], ["D2"])
    assert month(workspace.case(), ["in_dispute", "recovered"]) == [[3000.01, 0]]
    state(workspace, "S120", 64_299.99)
    assert [standing(workspace, number) for number in ("D1", "D2")] == [(500, False), (2000, True)]
    assert month(workspace.case(), ["in_dispute", "recovered"]) == [[500.01, 2500]]
    with pytest.raises(InputError, match="no later statement has paid D1 in full"):
        closed_as_paid(comparison(workspace.case()), records.dispute_named(workspace.case(), "D1"))
    state(workspace, "R200", 70_000)
    assert month(workspace.case(), ["recovered"]) == [[3000.01]], "an overpayment recovers nothing more"


def test_a_change_in_our_own_amount_adds_no_dispute(workspace):
    draft(workspace)
    state(workspace, "S53", 63_799.99)
    import_tables(
        workspace, {"prices": [{"location": "NODE", "market": "DA", "lmp": 5, "start": at(f"{DAY_1}T05:00")}]}
    )
    assert draft(workspace) == ([], ["D1"])


def test_a_day_whose_dispute_was_denied_can_be_disputed_again_with_a_warning(workspace):
    draft(workspace, "Denied")
    state(workspace, "S53", 63_799.99)
    assert draft(workspace) == ([("D2", 1000.01)], [])
    assert "as D1 (Denied)" in records.dispute_named(workspace.case(), "D2").cautions[0]
    state(workspace, "S120", 64_800)
    assert month(workspace.case(), ["recovered"]) == [[1000.01]]


def test_disputes_saved_in_format_1_open_whole_and_their_double_counts_once(qapp, tmp_path):
    """The release drafted the same $6,000 on S7 and again on S53, and both were filed."""
    path = tmp_path / "old.workbench"
    path.write_bytes(
        gzip.decompress((Path(__file__).parent / "samples/format-1-disputes.workbench.gz").read_bytes())
    )
    listed = [
        (row["dispute"], row["status"], row["amount"], row["ticket"]) for row in rows("dispute", "list", path)
    ]
    assert listed == [("D1", "Open", "6000.00", "RMS-1"), ("D2", "Open", "6000.00", "")]
    shown = run("dispute", "show", path, "D1")
    assert (
        "Notes: Filed" in shown.stdout
        and "cold after" in shown.stdout
        and "Changed since" not in shown.stderr
    )
    assert run("dispute", "holidays", path).stdout == "2023-11-23\n"
    assert run("dispute", "package", path, "--dispute", "D1", "--output", tmp_path / "D1").exit_code == 0
    assert rows("month-end", path)[0]["in_dispute"] == "6000.00"
    (tmp_path / "statements.csv").write_text(
        "resource,operating_day,charge_type,statement,amount\nPRAIRIE_ST1,2023-10-02,DaMwpCpAmt,S120,-64800\n"
    )
    run("import", path, tmp_path / "statements.csv")
    assert rows("month-end", path)[0]["recovered"] == "6000.00"
    assert [run("dispute", "close", path, number).stdout for number in ("D1", "D2")] == [
        "Closed D1: $0.00 recovered.\n",
        "Closed D2: $6,000.00 recovered.\n",
    ]


def review(workspace, **changes):
    found = claim(workspace.case(), DAY_1)
    after = replace(review_of(found.comparison.reviews, found.variance), **changes)
    after = with_what_if(after, found, workspace.case(after.what_if)) if after.what_if else after
    workspace.edit("main", "Review", [review_edit(workspace.case(), after)])


def test_a_review_holds_until_the_variance_moves(workspace):
    review(workspace, cause="A manual adjustment", note="Asked", accepted=True)
    assert (
        "A manual adjustment." in drafted(claim(workspace.case(), DAY_1)).form["description"].split("\n")[0]
    )
    state(workspace, "S53", 63_800)
    state(workspace, "S120", 62_000.77)
    found = compared(workspace.case())
    assert column(found, "cause") == ["A manual adjustment", "A manual adjustment", "unexplained"]
    assert column(found, "note") == ["Asked"] * 3
    assert triage.problems_only(found.rows)["statement"].tolist() == ["S120"]


def test_a_what_if_is_evidence_only_if_it_reproduces_the_statement(workspace):
    def price(lmp):
        prices = (
            workspace.case()
            .market.table("prices")
            .from_records([{"location": "NODE", "market": "DA", "lmp": lmp, "start": at(f"{DAY_1}T05:00")}])
        )
        workspace.edit("spike", "Edit", [Edit("prices", prices)])

    workspace.branch("main", "spike")
    price(34)
    with pytest.raises(
        InputError, match=r"does not reproduce the statement: in it the day is paid \$63,900.00"
    ):
        review(workspace, what_if="spike")
    price(35)
    review(workspace, what_if="spike")
    price(99)
    found = claim(workspace.case(), DAY_1)
    assert (found.variance.cause, found.span) == ("what-if", (at(f"{DAY_1}T05:00"), at(f"{DAY_1}T06:00")))
    assert (
        "but for rounding, if in the prices for Mon Oct 2 05:00, LMP is 35 and not 25"
        in drafted(found).form["description"]
    )
    workspace.delete_case("spike")
    assert claim(workspace.case(), DAY_1).theirs is None


def test_month_end_accrues_what_no_statement_covers_and_leaves_out_what_is_incomplete():
    tables = three_days(
        line(DAY_1, -60_000), line(DAY_1, -64_000, "S53"), line(DAY_3, -7), line(DAY_3, 9, charge_type="Fee")
    )
    tables["prices"][0]["end"] = at(DAY_3)
    results = workbench.settle(case_of(tables))
    found = (
        results["month-end"][["month", "charge_type", *FIGURES, "incomplete_days"]]
        .astype(object)
        .fillna("")
        .to_numpy()
        .tolist()
    )
    assert found == [
        ["2023-10", "DaMwpCpAmt", -112_800, -64_007, -48_000, 800, 0, 0, 1],
        ["2023-10", "Fee", "", 9, "", "", 0, 0, 0],
    ]
    assert "incomplete: UNIT 2023-10-04 DaMwpCpAmt is incomplete" in results.messages("month-end")


def test_changes_add_up_and_a_dropped_line_is_no_longer_stated():
    stray = line(DAY_2, 500, charge_type="RtMwpCpAmt")
    tables = three_days(line(DAY_2, -47_000), stray, line(DAY_2, -1000, "S53"))
    assert month(case_of(tables), ["stated"]) == [[-1000], [0]]
    found = workbench.settle(case_of(tables), statement_amounts="incremental")["month-end"]
    assert found[["stated", "variance"]].to_numpy().tolist() == [[-48_000, 0], [500, 500]]


def test_a_closed_month_keeps_its_figures_and_shows_what_has_changed(workspace):
    draft(workspace)
    close(workspace)
    import_tables(
        workspace,
        {
            "statements": [
                line(DAY_1, -64_800, "S53"),
                line(DAY_2, -48_000),
                line(DAY_2, 5, charge_type="RtMwpCpAmt"),
            ]
        },
    )
    assert month(workspace.case()) == [[-160_800, -63_799.99, -96_000, 1000.01, 1000.01, 0], [0] * 6]
    assert month(workspace.case(), [f"{name}_since_close" for name in FIGURES]) == [
        [0, -49_000.01, 48_000, -1000.01, -1000.01, 1000.01],
        [0, 5, 0, 5, 0, 0],
    ]
    assert "already closed" in run("month-end", workspace.path, "--month", "2023-10", "--close").stderr
    assert rows("month-end", workspace.path, "--month", "2023-10", "--reopen")[0]["recovered"] == "1000.01"
    assert "expected one such as 2023-10" in run("month-end", workspace.path, "--month", "October").stderr


def close(workspace):
    case = workspace.case()
    figures = month_end(comparison(case), scope_of(case)).rows
    workspace.edit("main", "Close", [closing(case, "2023-10", figures, date(2023, 11, 3))])


def price_only(workspace, *days):
    """The other days lack their first hour's price."""
    table = workspace.case().market.table("prices")
    for day in (DAY_1, DAY_2, DAY_3):
        price = table.from_records([{"location": "NODE", "market": "DA", "lmp": 25, "start": at(day)}])
        workspace.edit("main", "Edit", [Edit("prices", **{"add" if day in days else "remove": price})])


def since_close(workspace):
    return [[None if v != v else v for v in row] for row in month(workspace.case(), SINCE_CLOSE)]


def test_an_open_dispute_on_an_incomplete_day_is_not_nothing_in_dispute(qapp, workspace, tmp_path):
    draft(workspace)
    price_only(workspace, DAY_2, DAY_3)
    assert rows("month-end", workspace.path)[0]["in_dispute"] == ""
    run("month-end", workspace.path, "--output", tmp_path / "month.pdf")
    assert "Total $96,000.00 $63,799.99 $96,000.00 $0.00 Not known" in pdf_text(tmp_path / "month.pdf")
    run("month-end", workspace.path, "--output", tmp_path / "month.xlsx")
    summary = openpyxl.load_workbook(tmp_path / "month.xlsx")["Summary"]
    assert {row[5] for row in summary.values if row[0] in ("UNIT", "Total")} == {"Not known"}


def test_a_day_that_is_incomplete_since_the_close_is_no_fall_in_what_is_expected(workspace):
    price_only(workspace, DAY_1, DAY_2)
    close(workspace)
    assert since_close(workspace) == [[0] * 6]
    price_only(workspace, DAY_1, DAY_3)  # as many days are incomplete, but not the same one
    assert since_close(workspace) == [[None, 0, None, None, 0, 0]]
    report = month_report(comparison(workspace.case()), scope_of(workspace.case()))
    assert math.isnan(report.totals["expected_since_close"])
    price_only(workspace, DAY_1, DAY_2, DAY_3)
    assert since_close(workspace) == [[-48_000, 0, -48_000, 0, 0, 0]]


def test_a_row_that_is_gone_falls_to_zero_but_what_is_not_calculated_does_not(workspace):
    charges = {"DaEnergyHrlyAmt": -60_000, "Fee": 9, "RtMwpCpAmt": 5}
    lines = [line(DAY_1, amount, charge_type=name) for name, amount in charges.items()]
    import_tables(workspace, {"statements": lines})
    close(workspace)
    assert [None, 0, None, None, 0, 0] in since_close(workspace)
    held = workspace.case().rows("statements")
    workspace.edit("main", "Remove", [Edit("statements", remove=held[held["charge_type"].isin(charges)])])
    names = [name for (name,) in month(workspace.case(), ["charge_type"])]
    assert dict(zip(names, since_close(workspace), strict=True)) == {
        "DaEnergyHrlyAmt": [None, 60_000, None, None, 0, 0],  # with no line of it, energy is not worked out
        "DaMwpCpAmt": [0] * 6,
        "Fee": [None, -9, None, None, 0, 0],
        "RtMwpCpAmt": [0, -5, 0, -5, 0, 0],
    }


def test_month_end_says_what_to_book(workspace):
    assert month_report(comparison(workspace.case()), scope_of(workspace.case())).to_book == (
        "To book: $159,799.99, of which $63,799.99 is on statements and $96,000.00 is accrued for days that have "
        "none yet. That leaves out the $1,000.01 short, which is a claim until a statement pays it."
    )


def test_a_month_shows_the_resettlements_of_earlier_months_that_posted_in_it(workspace):
    state(workspace, "S53", 64_800)  # which posts on 24 November
    case = workspace.case()
    found = month_report(comparison(case), scope_of(case, (), on("2023-11-01"), on("2023-11-30"))).resettled
    assert found[["period", "posted_in", "change"]].to_numpy().tolist() == [
        ["October 2023", "November 2023", 1000.01]
    ]


def fleet_report(count):
    """Unit n is paid $100 × n less than its $64,800, and has an owner of its own."""
    one, tables = three_days(), {"statements": []}
    names = ["=U*", *(f"=U{number}" for number in range(1, count))]
    for table in ("resources", "offers", "commitments", "awards", "meter"):
        tables[table] = [row | {"resource": name} for name in names for row in one[table]]
    for number, row in enumerate(tables["resources"]):
        row["asset_owner"] = f"Owner {number}"
        tables["statements"] += [
            line(DAY_1, -1, resource=row["resource"]),
            line(DAY_1, -64_800 + 100 * number, "S53", resource=row["resource"]),
        ]
    case = case_of(one | tables)
    return month_report(comparison(case), scope_of(case))


@needs_office
def test_the_workbooks_totals_are_live(tmp_path):
    write_month_end(fleet_report(3), tmp_path / "month.xlsx")
    edited = without_results(tmp_path / "month.xlsx", tmp_path / "edited.xlsx", [("Months", "E2", 1_160_800)])
    (sheets,) = recalculated([edited], tmp_path)
    lines = {row[0]: tuple(row[1:5]) for row in sheets["Summary"]}
    assert lines["Total"] == lines["October 2023"] == (1_482_400, 194_100, 288_000, 300)
    assert lines["=U*"] == (1_160_800, 64_800, 96_000, 0)


def test_the_managers_page_is_one_page_however_many_units(qapp, tmp_path):
    write_month_end(fleet_report(30), tmp_path / "month.pdf")
    text = pdf_text(tmp_path / "month.pdf")
    assert "Page 1 of 1" in text and "24 others" in text
    assert f"Total $4,824,000.00 $1,900,500.00 $2,880,000.00 ${100 * sum(range(30)):,}.00" in text


@pytest.mark.parametrize("now", [0.0, 570.0])
def test_an_outdated_draft_that_had_no_amount_is_not_worded_as_zero(now):
    draft = drafted(claim(three_days(line(DAY_1, -58_800)), DAY_1))
    assert "$6,000.00" in outdated_words(draft, now)
    said = outdated_words(replace(draft, amount=None), now)
    assert "out of date" in said and "$" not in said
