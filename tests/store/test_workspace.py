import math
import random
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

from tests.markets.spp.fleets import at, commitment, offer, outcome_of, random_fleet, unit
from tests.store.workspaces import import_tables, new_workspace, paid, periods
from workbench.core.cases.market import Scope
from workbench.core.problems import InputError
from workbench.markets.spp import MARKET
from workbench.store.editing import Edit, record_edit
from workbench.store.importing import Tally
from workbench.store.workspace import Workspace

# Day 1: 24 × ($500 + 100 MW × ($42 − $25)) + $12,000. Days 2 and 3: 24 × ($500 + 100 MW × ($40 − $25)).
AT_FIRST = [64800, 48000, 48000]
CORRECTION = {"prices": [{"location": "NODE", "market": "DA", "start": at("2023-10-03T05:00"), "lmp": 35}]}
CORRECTED = [64800, 47000, 48000]


def rows_of(table, *records):
    return MARKET.table(table).from_records(records)


def dump(workspace):
    with closing(sqlite3.connect(workspace.path)) as connection:
        return list(connection.iterdump())


@pytest.mark.parametrize("seed", range(4))
def test_a_stored_case_settles_like_the_same_case_in_memory(tmp_path, seed):
    tables = random_fleet(seed, gaps=True)
    with new_workspace(tmp_path / "w.workbench", tables) as workspace:
        pd.testing.assert_frame_equal(
            periods(workspace.case()), outcome_of(tables).table("periods"), check_exact=True
        )


def test_a_correction_makes_a_new_version_and_keeps_the_earlier(workspace):
    before = workspace.case()
    summary = import_tables(workspace, CORRECTION)
    assert summary.tables == {"prices": Tally(changed=1)}
    assert paid(workspace.case()) == CORRECTED
    assert paid(workspace.case(as_of=before.version)) == paid(before) == AT_FIRST


def test_a_value_remembers_its_file_and_row(workspace):
    import_tables(workspace, CORRECTION)
    case = workspace.case()
    prices = case.series("prices").rows([("NODE", "DA")]).set_index("start")["origin"]
    assert case.describe(prices[at("2023-10-03T05:00")]) == "prices.csv, row 2"
    assert prices[at("2023-10-03T05:00")] != prices[at("2023-10-03T06:00")]


def test_importing_the_same_rows_again_changes_nothing(workspace):
    before = dump(workspace)
    summary = import_tables(workspace, unit([commitment("DA", "2023-10-02", "2023-10-05")]))
    assert summary.change is None
    assert summary.tables["offers"] == Tally(unchanged=4)
    assert dump(workspace) == before


def test_a_row_given_twice_is_stored_once(workspace):
    again = offer(start="2023-10-04", no_load=700)
    assert import_tables(workspace, {"offers": [again, again]}).tables == {"offers": Tally(new=1)}
    assert (workspace.case().rows("offers")["no_load"] == 700).sum() == 1


def test_a_refused_import_leaves_nothing_behind(workspace):
    before = dump(workspace)
    with pytest.raises(
        InputError, match=r"offers.csv, row 2, column resource: found the unknown resource 'OTHER'"
    ):
        import_tables(workspace, CORRECTION | {"offers": [offer(resource="OTHER")]})
    assert dump(workspace) == before


def test_a_refused_first_import_leaves_no_file(tmp_path):
    with pytest.raises(InputError):
        new_workspace(tmp_path / "w.workbench", {"offers": [offer()]})
    assert list(tmp_path.iterdir()) == []


def test_a_commitment_with_the_same_start_is_superseded(workspace):
    import_tables(workspace, {"commitments": [commitment("DA", "2023-10-02", "2023-10-03")]})
    assert paid(workspace.case()) == [64800]


def test_statement_lines_add_up_within_an_import_and_are_superseded_by_the_next(workspace):
    line = {
        "resource": "UNIT",
        "operating_day": 19632,
        "charge_type": "DaMwpCpAmt",
        "statement": "S7",
        "amount": -5,
    }
    import_tables(workspace, {"statements": [line, line]})
    assert workspace.case().rows("statements")["amount"].tolist() == [-5, -5]
    import_tables(workspace, {"statements": [line]})
    assert workspace.case().rows("statements")["amount"].tolist() == [-5]


def test_a_meter_correction_keeps_the_state_estimator_it_does_not_mention(workspace):
    row = {"resource": "UNIT", "start": at("2023-10-02")}
    import_tables(workspace, {"meter": [row | {"mw": 90, "state_estimator_mw": 91}]})
    import_tables(workspace, {"meter": [row | {"mw": 95}]})
    assert workspace.case().series("meter").rows().loc[0, ["mw", "state_estimator_mw"]].tolist() == [95, 91]


def test_taking_back_an_import_spares_later_ones(workspace):
    first = import_tables(workspace, CORRECTION).change
    import_tables(workspace, {"awards": [{"resource": "UNIT", "start": at("2023-10-04T05:00"), "mw": 110}]})
    workspace.take_back("main", first)
    assert paid(workspace.case()) == [64800, 48000, 48150]
    workspace.restore("main", first)
    assert paid(workspace.case()) == [64800, 47000, 48150]


def test_an_import_that_others_rest_on_cannot_be_taken_back(workspace):
    first = workspace.case().version
    import_tables(workspace, {"offers": [offer(price=43)]})
    with pytest.raises(
        InputError, match="'UNIT' would no longer be in resources, but still has rows in offers"
    ):
        workspace.take_back("main", first)


def test_an_edit_is_checked_like_an_import(workspace):
    before = dump(workspace)
    with pytest.raises(InputError, match=r"^column eco_min: found 300; expected at most eco_max, 200"):
        workspace.edit(
            "main", "Edit", [Edit("offers", rows_of("offers", offer(eco_min=300)), overwrite=True)]
        )
    with pytest.raises(InputError, match=r"found 30, but offers.csv, row 2 has 42"):
        workspace.edit("main", "Edit", [Edit("offers", rows_of("offers", offer(price=30)))])
    with pytest.raises(InputError, match="still has rows in offers"):
        workspace.edit("main", "Edit", [Edit("resources", remove=workspace.case().rows("resources"))])
    assert dump(workspace) == before


def test_removing_a_price_makes_it_missing_and_not_zero(workspace):
    gone = rows_of("prices", *CORRECTION["prices"])
    change, _ = workspace.edit("main", "Remove", [Edit("prices", remove=gone)])
    assert math.isnan(paid(workspace.case())[1])
    assert at("2023-10-03T05:00") not in set(
        workspace.case().series("prices").rows([("NODE", "DA")])["start"]
    )
    workspace.take_back("main", change)
    assert paid(workspace.case()) == AT_FIRST


def test_removing_one_of_two_commitments_with_one_start_keeps_the_other(workspace):
    shorter = rows_of("commitments", commitment("DA", "2023-10-02", "2023-10-03"))
    longer = workspace.case().rows("commitments")
    workspace.edit("main", "Add", [Edit("commitments", shorter)])
    assert len(workspace.case().rows("commitments")) == 2
    workspace.edit("main", "Remove", [Edit("commitments", remove=longer)])
    assert paid(workspace.case()) == [64800]
    assert MARKET.days(workspace.case()) == (19632, 19632)


def test_a_branch_and_its_parent_go_their_own_ways(workspace):
    workspace.branch("main", "low offer")
    workspace.edit("low offer", "Edit", [Edit("offers", rows_of("offers", offer(price=30)), overwrite=True)])
    import_tables(workspace, CORRECTION)
    assert paid(workspace.case()) == CORRECTED
    workspace.delete_case("main")
    workspace.rename_case("low offer", "kept")
    assert paid(workspace.case("kept")) == [36000, 0, 0]
    assert [entry.name for entry in workspace.cases()] == ["kept"]


def test_records_are_kept_with_the_case(workspace):
    workspace.edit("main", "Note", [record_edit(workspace.case(), "dispute", "one", {"status": "Open"})])
    with Workspace.open(workspace.path) as again:
        assert again.case().records("dispute") == {"one": {"status": "Open"}}
    workspace.edit("main", "Delete", [record_edit(workspace.case(), "dispute", "one", None)])
    assert workspace.case().records("dispute") == {}


def test_an_analyst_can_query_the_rows_in_force(workspace):
    import_tables(workspace, {"offers": [offer(price=43)]})
    with closing(sqlite3.connect(workspace.path)) as connection:
        sql = "SELECT case_name, price1 FROM current_spp_offers WHERE market = 'DA' AND kind = 'market'"
        assert connection.execute(sql).fetchall() == [("main", 43)]


@pytest.mark.parametrize("seed", range(3))
def test_what_a_case_keeps_across_edits_is_never_outdated(tmp_path, seed):
    """As the window works: each version is settled, and hands what it has read on to the next."""

    def charges(case):
        scope = Scope(tuple(MARKET.resources(case)[:1]))
        return MARKET.settle(case, MARKET.resolve({}), scope).table("charges").to_csv()

    rng, seen = random.Random(seed), set()
    changes = [("offers", "no_load"), ("prices", "lmp"), ("awards", "mw"), ("meter", "mw")]
    with new_workspace(tmp_path / "w.workbench", random_fleet(seed, gaps=True)) as workspace:
        case = workspace.case()
        for table, column in rng.sample(changes * 2, 8):
            seen.add(charges(case))
            rows = case.series(table).rows() if MARKET.table(table).is_series else case.rows(table)
            with pytest.raises(InputError):
                workspace.edit("main", "Too large", [Edit(table, rows.assign(**{column: 1e12}), rows)], case)
            workspace.edit(
                "main", "Raise", [Edit(table, rows.assign(**{column: rows[column] + 1}), rows)], case
            )
            case = workspace.case()
            with Workspace.open(workspace.path) as afresh:
                assert charges(case) == charges(afresh.case())
    assert len(seen) > 4
