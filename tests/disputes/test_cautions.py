"""What a dispute says of its own figures, where an input or a statement is missing."""

import pytest

from tests.disputes.statements import DAY_1, DAY_2, claim, column, compared, comparison, line, on, three_days
from tests.markets.spp.fleets import at
from tests.store.workspaces import import_tables, new_workspace
from workbench.core.problems import InputError
from workbench.disputes.spp import OPERATOR
from workbench.disputes.statements.holidays import holidays_edits
from workbench.disputes.tracking.dispute import adding, dispute_named, updated
from workbench.disputes.tracking.drafting import claim_as_drafted, draft_new, drafted
from workbench.disputes.tracking.follow_up import cautions_on

IN_TIME = on("2024-02-01")
# Our $48,000 is paid on S53, and S120 takes back $1,500 of it.
SMALL_CHANGE = (line(DAY_2, -48_000, "S53"), line(DAY_2, -46_500, "S120"))
TOO_LITTLE = "$1,500.00 is at stake for this participant and day. A dispute of S120 needs more than $2,000."


def with_an_unpriced_unit(s53, s120):
    """OTHER runs as UNIT does, at a location that has no prices."""
    tables = three_days(*SMALL_CHANGE)
    for name in ("resources", "offers", "commitments", "awards"):
        tables[name] = [*tables[name], *(row | {"resource": "OTHER"} for row in tables[name])]
    tables["resources"][-1]["location"] = "ELSEWHERE"
    tables["statements"] += [
        line(DAY_2, s53, "S53", resource="OTHER"),
        line(DAY_2, s120, "S120", resource="OTHER"),
    ]
    return tables


def keep_draft(workspace, day):
    case = workspace.case()
    workspace.edit("main", "Draft", adding(case, draft_new(case, [claim(case, day)])[0]))


def said_of(workspace, today=IN_TIME):
    return cautions_on(comparison(workspace.case()), dispute_named(workspace.case(), "D1"), today)


def test_a_partial_sum_at_stake_says_so_and_bars_nothing():
    (said,) = claim(with_an_unpriced_unit(-48_000, -47_000), DAY_2).cautions(IN_TIME)
    assert said.startswith("At least $1,500.00 is at stake")
    assert "partial" in said and "OTHER DaMwpCpAmt" in said and "cannot be told" in said


def test_a_charge_that_is_not_calculated_may_be_at_stake_too():
    others = (line(DAY_2, 100, "S53", "RtRnuHrlyAmt"), line(DAY_2, 900, "S120", "RtRnuHrlyAmt"))
    (said,) = claim(three_days(*SMALL_CHANGE, *others), DAY_2).cautions(IN_TIME)
    assert said.startswith("At least $1,500.00") and "UNIT RtRnuHrlyAmt" in said


def test_an_amount_that_did_not_change_cannot_be_at_stake_even_if_ours_is_incomplete():
    assert claim(with_an_unpriced_unit(-48_000, -48_000), DAY_2).cautions(IN_TIME) == [TOO_LITTLE]


def test_what_is_at_stake_follows_the_data_that_comes_after_the_draft(tmp_path):
    with new_workspace(tmp_path / "a.workbench", with_an_unpriced_unit(-48_000, -47_000)) as workspace:
        keep_draft(workspace, DAY_2)
        assert [words[:8] for words in said_of(workspace)] == ["At least"]
        prices = {"location": "ELSEWHERE", "market": "DA", "start": at(DAY_1), "end": at("2023-10-05")}
        import_tables(workspace, {"prices": [prices | {"lmp": 25}]})
        assert said_of(workspace) == [], "1,500 + 1,000 is more than 2,000"


def test_a_change_measured_across_a_missing_statement_says_so():
    found = claim(three_days(line(DAY_2, -48_000), line(DAY_2, -45_000, "S120")), DAY_2)
    assert found.amount == 3000
    assert found.cautions(IN_TIME) == [
        "A dispute of S120 covers only the change since the previous statement. This case has no S53 for the day, "
        "so the change is measured from S7."
    ]


def test_changes_added_up_across_a_missing_statement_say_so():
    tables = three_days(line(DAY_2, -47_000), line(DAY_2, -1000, "S120"))
    settled = compared(tables, statement_amounts="incremental")
    assert column(settled, "theirs") == [-47_000, -48_000]
    assert column(settled, "detail")[1] == "The case has no S53 for this day, which counts as no change."


def test_a_tolerated_variance_does_not_claim_that_causes_were_sought():
    """A hot start would reproduce it, but nothing is tried within the tolerance."""
    found = claim(three_days(line(DAY_1, -58_800)), DAY_1, tolerance_dollars=6000)
    assert "We found no" not in drafted(found).form["description"]


def test_a_later_statement_is_not_compared_with_an_incomplete_amount(tmp_path):
    with new_workspace(tmp_path / "a.workbench", three_days(line(DAY_1, -58_800))) as workspace:
        keep_draft(workspace, DAY_1)
        unmetered = {"resource": "UNIT", "market": "DA", "start": at("2023-10-01"), "end": at(DAY_1)}
        import_tables(workspace, {"commitments": [unmetered], "statements": [line(DAY_1, -60_000, "S53")]})
        said = said_of(workspace, on("2023-12-01"))
        assert "We now calculate an incomplete amount; the dispute has a payment of $64,800.00." in said
        assert said[-2] == "The later S53 statement has it paid $60,000.00."


def test_a_package_counts_the_holidays_entered_after_its_draft(tmp_path):
    """S120 of 3 October is due on Wednesday 31 January. A holiday moves it, and its 30 days, by one."""
    with new_workspace(tmp_path / "a.workbench", three_days(*SMALL_CHANGE)) as workspace:
        keep_draft(workspace, DAY_2)
        workspace.edit("main", "Holidays", holidays_edits(workspace.case(), [on("2024-01-31")]))
        window = claim_as_drafted(workspace.case(), dispute_named(workspace.case(), "D1")).window
        assert (window.opens, window.closes) == (on("2024-02-01"), on("2024-02-01") + 30)


def test_an_amount_recovered_cannot_overflow():
    with pytest.raises(InputError, match="as the amount recovered"):
        updated(drafted(claim(three_days(*SMALL_CHANGE), DAY_2)), OPERATOR, recovered=1e308)


def test_a_line_that_a_later_statement_drops_is_not_disputed_unawares(tmp_path):
    """We have no RUC period, so once S53 leaves the charge out neither side has it, and it gets no row."""
    stray, right = line(DAY_2, 500, charge_type="RtMwpCpAmt"), line(DAY_2, -48_000)
    dropped = ["The later S53 statement covers this day and has no line for it, which matches ours."]
    with new_workspace(tmp_path / "a.workbench", three_days(stray, right)) as workspace:
        keep_draft(workspace, DAY_2)
        assert said_of(workspace, on("2023-12-01")) == []
        import_tables(workspace, {"statements": [line(DAY_2, -48_000, "S53")]})
        assert said_of(workspace, on("2023-12-01")) == dropped
        assert claim(workspace.case(), DAY_2).cautions(on("2023-12-01")) == dropped
