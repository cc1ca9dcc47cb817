import math

import pytest

import workbench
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
from tests.markets.spp.fleets import at, case_of, commitment, offer, random_fleet
from tests.markets.spp.real_time_fleets import with_real_time
from tests.store.workspaces import import_tables, new_workspace
from workbench.core.clock import NO_TIME, day_date
from workbench.core.problems import InputError
from workbench.disputes.claims.claim import Grounds, claim_on_grounds
from workbench.disputes.claims.cut_down import cut_down
from workbench.disputes.claims.threshold import at_stake
from workbench.disputes.claims.wording import filled_form
from workbench.disputes.spp import OPERATOR
from workbench.disputes.statements.holidays import holidays_edits
from workbench.disputes.tracking import dispute as records
from workbench.disputes.tracking.drafting import claim_as_drafted, draft_new, drafted
from workbench.disputes.tracking.follow_up import cautions_on
from workbench.formats.writing.case_writer import write_case_folder

IN_TIME = on("2023-11-01")


@pytest.fixture
def workspace(tmp_path):
    """Day 1's start is paid as hot, $6,000 short, and the dispute D1 is drafted for it."""
    with new_workspace(tmp_path / "a.workbench", three_days(line(DAY_1, -58_800))) as opened:
        case = opened.case()
        new, _ = draft_new(case, [claim(case, DAY_1)])
        opened.edit("main", "Draft", records.adding(case, new))
        yield opened


def said_of(workspace, today=IN_TIME):
    case = workspace.case()
    return cautions_on(comparison(case), records.dispute_named(case, "d1"), today)


def test_all_eleven_fields_are_filled(workspace):
    form = records.dispute_named(workspace.case(), "D1").form
    assert len(form) == 11 and all(form.values())
    assert (form["settlement_location"], form["operating_day"], form["dispute_amount"]) == (
        "NODE",
        DAY_1,
        "6000.00",
    )
    assert (form["start_interval"], form["end_interval"]) == (
        f"{DAY_1}T00:00:00-05:00",
        f"{DAY_2}T00:00:00-05:00",
    )
    for words in (
        "a payment of $58,800.00",
        "a payment of $64,800.00",
        "as a hot start",
        "off line for 100 hours, so the start was cold",
        "4.2.2.4",
    ):
        assert words in form["description"]
    assert "pays us $6,000.00 more." in form["proposed_resolution"]


def test_the_disputed_intervals_are_those_that_differ():
    tables = three_days(line(DAY_2, -52_800))
    tables["offers"][0]["min_run_h"] = 30  # only six hours of Day 2 are must-run
    found = claim(tables, DAY_2)
    assert found.variance.variance == -1200
    assert found.span == (at(DAY_2), at(f"{DAY_2}T06:00"))
    assert found.hours["differs"].tolist() == [True] * 6 + [False] * 18
    assert "in our favor" in found.cautions(IN_TIME)[0]


@pytest.mark.parametrize(
    ("today", "said"),
    [
        ("2023-10-08", ["The dispute window does not open until Mon Oct 9, 2023."]),
        ("2023-10-09", []),
        ("2023-12-31", []),
        ("2024-01-01", ["The dispute window closed on Sun Dec 31, 2023."]),
    ],
)
def test_a_shut_window_is_warned_of(workspace, today, said):
    assert said_of(workspace, on(today)) == said


@pytest.mark.parametrize(
    ("s53", "s120", "amount", "too_little"),
    [
        (-48_000, -46_000, 2000, True),
        (-48_000, -45_999.99, 2000.01, False),
        (-40_000, -39_000, 1000, True),  # of a $9,000 variance, $8,000 was already there
        (-40_000, -43_000, 0, True),  # the change was in our favor
    ],
)
def test_an_s120_is_disputed_only_for_a_change_of_more_than_2000(s53, s120, amount, too_little):
    found = claim(three_days(line(DAY_2, s53, "S53"), line(DAY_2, s120, "S120")), DAY_2)
    assert found.amount == amount
    assert ("needs more than $2,000" in " ".join(found.cautions(on("2024-02-01")))) == too_little


@pytest.mark.parametrize(("owner", "dollars"), [("", 2700), ("SOMEONE_ELSE", 1500)])
def test_the_threshold_is_for_the_participant_and_day(owner, dollars):
    lines = [
        line(DAY_2, -48_000, "S53"),
        line(DAY_2, -46_500, "S120"),
        line(DAY_2, 1200, "S120", resource="OTHER"),
    ]
    tables = three_days(*lines)
    tables["resources"].append(tables["resources"][0] | {"resource": "OTHER", "asset_owner": owner})
    found = claim(tables, DAY_2)
    assert at_stake(found.comparison, "UNIT", on(DAY_2), "S120", found.window) == (dollars, [])


def test_holidays_and_a_posting_date_move_the_deadline(workspace):
    import_tables(
        workspace, {"statements": [line(DAY_1, -1, "S120"), line(DAY_1, -1, "R200", posted=on("2024-05-01"))]}
    )
    assert column(compared(workspace.case()), "dispute_by")[1:] == [on("2024-02-29"), on("2024-05-31")]
    workspace.edit("main", "Holidays", holidays_edits(workspace.case(), [on("2024-01-30")]))
    assert column(compared(workspace.case()), "dispute_by")[1:] == [on("2024-03-01"), on("2024-05-31")]


def test_a_match_and_an_incomplete_day_cannot_be_drafted():
    tables = three_days(line(DAY_1, -64_800), line(DAY_3, -1))
    tables["prices"][0]["end"] = at(DAY_3)
    with pytest.raises(InputError, match="matches the statement"):
        drafted(claim(tables, DAY_1))
    with pytest.raises(InputError, match=r"has no amount to dispute.*no DA price"):
        drafted(claim(tables, DAY_3))


def test_a_variance_is_drafted_once_and_a_number_is_never_overwritten(workspace):
    case = workspace.case()
    new, existing = draft_new(case, [claim(case, DAY_1)])
    assert (new, [dispute.id for dispute in existing]) == ([], ["D1"])
    with pytest.raises(InputError):
        workspace.edit(
            "main", "Draft", records.adding(case, [records.updated(existing[0], OPERATOR, ticket="X")])
        )


def test_progress_is_kept_with_its_history(workspace):
    case = workspace.case()
    changes = {
        "status": "granted with exceptions",
        "ticket": "RMS-1",
        "recovered": 4000.005,
        "returned": on("2023-11-03"),
    }
    after = records.updated(records.dispute_named(case, "D1"), OPERATOR, {"subject": "Ours"}, **changes)
    workspace.edit("main", "Update", [records.saving(case, after)])
    assert records.dispute_named(workspace.case(), "D1") == after
    assert [what for _, what in after.history[1:]] == [
        "Status: Granted with Exceptions",
        "Ticket: RMS-1",
        "Recovered: $4,000.01",
        "Returned on Fri Nov 3, 2023",
        "Subject edited",
    ]
    assert said_of(workspace) == ["It was returned, and must be resubmitted by Fri Dec 1, 2023."]
    assert not records.updated(after, OPERATOR, returned=NO_TIME).is_waiting


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"status": "Won"}, "expected Draft, Open"),
        ({"recovered": math.inf}, "expected a number"),
        ({"form": {"color": "red"}}, "found the field 'color'"),
        ({"notes": "x" * 30_001}, "longer than the limit"),
    ],
)
def test_a_bad_update_is_refused(workspace, changes, said):
    with pytest.raises(InputError, match=said):
        records.updated(records.dispute_named(workspace.case(), "D1"), OPERATOR, **changes)


def test_a_dispute_keeps_its_figures_and_says_what_changed(workspace):
    hour = {"location": "NODE", "market": "DA", "lmp": 30}
    import_tables(workspace, {"prices": [hour | {"start": at(f"{DAY_3}T05:00")}]})
    assert said_of(workspace) == [], "that day has no bearing on it"
    import_tables(workspace, {"prices": [hour | {"start": at(f"{DAY_1}T05:00")}]})
    import_tables(workspace, {"statements": [line(DAY_1, -64_300, "S53")]})
    assert said_of(workspace) == [
        "This draft is out of date: it was written for $6,000.00, but $5,500.00 is short now.",
        "Changed since it was drafted: prices.",
        "We now calculate a payment of $64,300.00; the dispute has a payment of $64,800.00.",
        "The later S53 statement has it paid $64,300.00, which matches ours.",
        "The S53 statement has paid it: $5,500.00 recovered.",
    ]
    kept = claim_as_drafted(workspace.case(), records.dispute_named(workspace.case(), "D1")).variance
    assert (kept.ours, kept.cause) == (-64_800, "warmth=hot")


def test_a_corrected_statement_is_noticed(workspace):
    import_tables(workspace, {"statements": [line(DAY_1, -60_000)]})
    assert said_of(workspace) == [
        "This draft is out of date: it was written for $6,000.00, but $4,800.00 is short now.",
        "The S7 statement is now paid $60,000.00; it was paid $58,800.00.",
    ]


def test_the_cut_down_case_holds_no_other_resource_run_or_offer(tmp_path):
    tables = three_days(line("2023-10-06", -1), line(DAY_1, -1))
    tables["resources"].append(tables["resources"][0] | {"resource": "OTHER"})
    tables["commitments"].append(commitment("DA", "2023-10-05T07:00", "2023-10-07"))
    tables["offers"] += [offer(start="2023-10-05", price=43), offer(start="2023-10-09", price=99)]
    for row in tables["awards"] + tables["prices"]:
        row["end"] = at("2023-10-09")
    write_case_folder(cut_down(claim(tables, "2023-10-06", lesser_of="interval")), tmp_path / "case")
    extract = workbench.load(tmp_path / "case")
    assert extract.names("resources") == ["UNIT"]
    assert sorted(extract.rows("offers")["price1"]) == [40, 43]
    assert (len(extract.rows("commitments")), len(extract.rows("statements"))) == (1, 1)
    assert extract.settings["lesser_of"] == "interval"
    # Seven hours off make the start intermediate: 17 × 2,300 + 17/24 × 9,000, then 24 × 2,000 + 7/24 × 9,000.
    assert workbench.settle(extract)["periods"]["amount"].tolist() == [-45_475, -50_625]


@pytest.mark.parametrize("seed", range(3))
def test_any_cut_down_case_settles_to_its_amount_from_files(tmp_path, seed):
    case = case_of(with_real_time(random_fleet(seed, resources=1), seed))
    periods = workbench.settle(case)["periods"]
    assert len(periods)
    for day, own in periods.groupby("operating_day"):
        found = claim_on_grounds(comparison(case), "UNIT_0", on(str(day)), "DaMwpCpAmt", Grounds("", 0, 0))
        write_case_folder(cut_down(found), folder := tmp_path / str(day_date(found.variance.operating_day)))
        again = workbench.settle(workbench.load(folder), first_day=day, last_day=day)["periods"]
        assert again.equals(own.reset_index(drop=True))


@pytest.mark.parametrize(
    ("price", "paid", "cited", "other", "example"),
    [
        (
            42,
            -52_800,
            "Lesser-of",
            "Offer test",
            "$4,700.00 and the mitigated offer to $4,500.00. We count a cost of $4,500.00",
        ),
        (
            30,
            -24_000,
            "Offer test",
            "Lesser-of",
            "$3,500.00 and the mitigated offer to $4,500.00. We count a cost of $0.00",
        ),
    ],
)
def test_a_statement_without_the_rule_cites_the_rule_that_moves_the_money(price, paid, cited, other, example):
    """Day 2 on the market offer is 24 × (500 + 100 × price − 2,500)."""
    tables = three_days(line(DAY_2, paid))
    tables["offers"] = [offer(price=price), *(row for row in tables["offers"] if row["kind"] == "mitigated")]
    said = filled_form(made := claim(tables, DAY_2))["description"]
    sources = {rule.title: rule.source for rule in made.at_issue}
    assert f"We rely on {sources[cited]}." in said and other not in sources
    assert f"in HE 1 at 100 MW, the market offer comes to {example}" in said


@pytest.mark.parametrize(
    ("text", "claimed", "caution"),
    [
        ("$6,000", 6000, ""),
        ("4,500.25", 4500.25, "is $4,500.25"),
        ("-4500", 4500, "is $4,500.00"),
        ("", None, "is not a number of dollars"),
        ("to follow", None, "is not a number of dollars"),
        ("1e300", None, "is not a number of dollars"),
    ],
)
def test_the_amount_claimed_is_the_forms_and_a_departure_is_pointed_out(workspace, text, claimed, caution):
    case = workspace.case()
    edited = records.updated(records.dispute_named(case, "D1"), OPERATOR, {"dispute_amount": text})
    assert edited.claimed(OPERATOR) == claimed
    expected = [f"The form's amount {caution}, but the draft and its calculation give $6,000.00."]
    assert cautions_on(comparison(case), edited, IN_TIME) == (expected if caution else [])


def test_the_number_of_a_deleted_dispute_is_not_used_again(workspace):
    case = workspace.case()
    workspace.edit("main", "Delete", [records.deleting(case, records.dispute_named(case, "D1"))])
    case = workspace.case()
    assert records.disputes_of(case) == []
    assert [new.id for new in draft_new(case, [claim(case, DAY_1)])[0]] == ["D2"]
