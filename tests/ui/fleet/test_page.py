import random
import threading

import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.markets.spp.fleets import at, random_fleet
from tests.reports.reading_back import renamed
from tests.store.workspaces import new_workspace
from tests.ui.driving import CTRL, LEFT, choose, click, click_cell, click_tab, fill, go_to_page, wait_idle
from tests.ui.reading_tables import cells
from workbench.core.cases.market import Scope
from workbench.markets.spp.fleet import summary as fleet_module
from workbench.markets.spp.fleet.summary import settle_fleet
from workbench.store.editing import Edit
from workbench.ui.session import Selection

Key = Qt.Key


@pytest.fixture
def three_units(cases, tmp_path):
    """The 72-hour example at $42 and at $30, and a unit that lacks a price on its second day."""
    folders = []
    for name, case in {
        "<b>x</b>": "deck-72h-offer-42",
        "LOW": "deck-72h-offer-30",
        "GAP": "missing-price",
    }.items():
        named = renamed(cases / case, tmp_path / f"{case}-named", name)
        folders.append(renamed(named, tmp_path / case, f"NODE_{len(folders)}", old="PRAIRIE"))
    return folders


@pytest.fixture
def opened(qtbot, launch):
    def on(*paths):
        window = launch(*paths)
        page = go_to_page(window, "fleet")
        wait_idle(qtbot, window)
        return window, page

    return on


@pytest.fixture
def settled(monkeypatch):
    """The resources that the page settles, and a gate that can hold the work up."""
    names, gate, boil = [], threading.Event(), fleet_module._boiled_down

    def watched(outcome):
        gate.wait(10)
        names.extend(outcome.scope.resources)
        return boil(outcome)

    gate.set()
    monkeypatch.setattr(fleet_module, "_boiled_down", watched)
    return names, gate


def shown(page):
    """Without the statements' column, which these cases lack."""
    return [[total, *days] for total, _, *days in cells(page.map)]


def day_1_at(session, resource, price):
    offers = session.case.rows("offers", [resource])
    row = offers[(offers["market"] == "DA") & (offers["kind"] == "market")].iloc[:1]
    session.edit("Change Day 1", Edit("offers", row.assign(price1=price), row))


def test_the_map_and_the_totals_never_count_an_incomplete_day_as_zero(opened, three_units):
    _, page = opened(*three_units)
    assert shown(page) == [
        ["$160,800.00", "$64,800.00", "$48,000.00", "$48,000.00"],
        ["$64,800.00 *", "$64,800.00", "incomplete", ""],
        ["$36,000.00", "$36,000.00", "$0.00", "$0.00"],
    ]
    assert (page.paid.text(), page.withheld.text()) == (
        "Expected $261,600.00 *",
        "Withheld by the rule: $192,000.00 *",
    )
    assert "leave out 1 resource-day" in page.notice.text()
    click_tab(page.tables, "By charge type")
    assert cells(page.tables.by_charge_type.view)[0][:5] == [
        "DA make-whole (DaMwpCpAmt)",
        "165,600.00",
        "0.00",
        "3",
        "1",
    ]
    click_tab(page.tables, "By asset owner")
    assert cells(page.tables.by_owner.view)[0][:3] == ["(no owner given)", "261,600.00", "192,000.00"]
    click_tab(page.tables, "By class")
    assert ["Ineligible", "48", "0.00", "0.00", "264,000.00", "0"] in cells(page.tables.by_class.view)


def test_the_statements_stand_beside_the_expected_amounts_and_short_days_are_marked(opened):
    """CEDAR_CT2 was paid $10,525.60 on October 2, and $3,858.04, without its $3,200 start, on October 5."""
    _, page = opened()
    fill(page.filter, "CEDAR_CT2")
    assert cells(page.map, 0, 1) == [["$16,775.89", "$14,383.64"]]
    assert page.stated.text() == "On statement $14,383.64 · 1 resource-day short"
    assert [page.map.cells.heat.mark(0, place) for place in range(6)] == ["▲", "", "", "▼", "", ""]
    choose(page.measure, "Show: Short")
    assert cells(page.map, 5) == [["$3,200.00"]]


def test_a_hover_gives_the_day_in_words_and_keeps_a_name_as_text(opened, three_units):
    _, page = opened(*three_units)
    words = page.map.model().index(0, 3).data(Qt.ItemDataRole.ToolTipRole)
    assert "&lt;b&gt;x" in words and "(RtMwpCpAmt): $48,000.00" in words and "24 h Mitigated" in words


def test_measure_order_filters_and_copying(opened, three_units):
    _, page = opened(*three_units)
    choose(page.measure, "Show: Withheld by the rule")
    choose(page.order, "Largest first")
    assert shown(page)[0] == ["$144,000.00", "$0.00", "$72,000.00", "$72,000.00"]
    click(page.problems_only)
    assert page.map.cells.heat.resources == ["GAP"] and page.paid.text() == "Expected $64,800.00 *"
    fill(page.filter, "low")
    assert not shown(page) and "No resource passes" in page.notice.text()
    click(page.problems_only)
    QTest.keyClick(page.map, Key.Key_A, CTRL)
    QTest.keyClick(page.map, Key.Key_C, CTRL)
    assert QApplication.clipboard().text().split() == ["144000.00", "0.00", "72000.00", "72000.00"]


def test_a_click_opens_that_resource_and_day(opened, three_units):
    window, page = opened(*three_units)
    click_cell(page.map, 2, 4)
    assert (window.pages.spec.name, window.session.selection) == (
        "settle",
        Selection("LOW", at("2023-10-04")),
    )


def test_keys_move_the_one_selection_and_enter_opens_the_missing_hour(opened, three_units):
    window, page = opened(*three_units)
    for key in (Key.Key_Down, Key.Key_Right):
        QTest.keyClick(page.map, key)
    assert (window.pages.spec.name, window.session.selection) == (
        "fleet",
        Selection("GAP", at("2023-10-03T06:00")),
    )
    QTest.keyClick(page.map, Key.Key_Return)
    assert window.pages.spec.name == "settle"


def test_the_screen_ranks_runs_and_opens_one(opened):
    window, page = opened()
    view = page.tables.screen_tab.view
    assert [line[0] for line in cells(view)][:2] == ["BISON_ST2", "MESA_ST3"]
    assert "not findings" in page.tables.screen_tab.note.text()
    click_cell(view, 1, 0)
    QTest.keyClick(view, Key.Key_Return)
    assert (window.pages.spec.name, window.session.selection) == (
        "settle",
        Selection("MESA_ST3", at("2023-10-06")),
    )


def test_an_edit_resettles_only_what_it_touches_and_only_once_the_page_is_seen(
    qtbot, opened, three_units, settled
):
    (window, page), (names, _) = opened(*three_units), settled
    session = window.session
    go_to_page(window, "settle")
    names.clear()
    day_1_at(session, "LOW", 42.0)
    wait_idle(qtbot, window)
    assert names == []
    go_to_page(window, "fleet")
    wait_idle(qtbot, window)
    assert names == ["LOW"] and shown(page)[2][0] == "$160,800.00"

    price = {"location": "NODE_2", "market": "DA", "start": at("2023-10-03T06:00"), "lmp": 25}
    session.edit("Add the price", Edit("prices", session.market.table("prices").from_records([price])))
    wait_idle(qtbot, window)
    assert names == ["LOW", "GAP"] and "*" not in page.paid.text()
    QTest.keyClick(window, Key.Key_Z, CTRL)
    wait_idle(qtbot, window)
    assert names == ["LOW", "GAP", "GAP"] and shown(page)[1][2] == "incomplete"


def test_an_edit_made_while_it_settles_is_not_missed(qtbot, launch, three_units, settled):
    window, (_, gate) = launch(*three_units), settled
    gate.clear()
    page = go_to_page(window, "fleet")
    day_1_at(window.session, "LOW", 42.0)
    gate.set()
    wait_idle(qtbot, window)
    assert shown(page)[2][0] == "$160,800.00"


def test_cancel_shows_no_figures_until_it_is_resumed(qtbot, launch, three_units, settled, monkeypatch):
    monkeypatch.setattr(fleet_module, "_RESOURCE_DAYS_AT_ONCE", 1)
    window, (names, gate) = launch(*three_units), settled
    gate.clear()
    page = go_to_page(window, "fleet")
    qtbot.waitUntil(window.status.cancel.isVisible)
    QTest.mouseClick(window.status.cancel, LEFT)
    gate.set()
    wait_idle(qtbot, window)
    assert page.stopped.isVisible() and "$" not in page.paid.text() and len(names) < 3
    click(page.stopped.buttons[0])
    wait_idle(qtbot, window)
    assert page.paid.text() == "Expected $261,600.00 *"


def test_days_with_nothing_committed_say_so(qtbot, opened, three_units):
    window, page = opened(*three_units)
    QTest.keyClick(window, Key.Key_Right, Qt.KeyboardModifier.AltModifier)
    qtbot.waitUntil(lambda: "Nothing is committed" in page.notice.text())
    for place in range(page.tables.count()):
        click_tab(page.tables, page.tables.tabText(place))
    assert page.paid.text() == "Expected $0.00"


def random_edit(rng, session):
    case, name = session.case, rng.choice(session.resources)
    table = rng.choice(["offers", "commitments", "prices", "meter", "resources", "new", "settings"])
    if table == "settings":
        return session.set_setting("multi_day_rule", rng.choice(["on", "off"]))
    if table in ("prices", "meter"):
        rows = case.series(table).rows().sample(20, random_state=rng.randrange(99))
    else:
        rows = case.rows("resources" if table == "new" else table, [name]).iloc[:1]
    edit = {
        "offers": lambda: Edit(table, rows.assign(min_run_h=rng.choice([1.0, 60.0]), no_load=9.0), rows),
        "resources": lambda: Edit(table, rows.assign(asset_owner=rng.choice("AB"), location="NODE_0"), rows),
        "new": lambda: Edit("resources", rows.assign(resource=f"NEW_{case.version}")),
    }.get(table, lambda: Edit(table, remove=rows))()
    return len(rows) and session.try_edit("Edit", edit)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_after_random_edits_the_incremental_result_equals_a_full_one(qtbot, opened, tmp_path, seed):
    new_workspace(path := tmp_path / "w.workbench", random_fleet(seed, gaps=True, resources=4)).close()
    (window, page), rng = opened(path), random.Random(seed)
    session, at_first = window.session, page.upkeep.current()

    def assert_shows(expected):
        wait_idle(qtbot, window)
        for name, rows in vars(page.upkeep.current()).items():
            pd.testing.assert_frame_equal(rows, getattr(expected, name))

    for _ in range(6):
        for _ in range(rng.choice([1, 1, 2])):
            random_edit(rng, session)
        assert_shows(
            settle_fleet(session.case, session.settings, Scope(tuple(session.resources), *session.days))
        )
    assert session.stack.done
    while session.stack.done:
        QTest.keyClick(window, Key.Key_Z, CTRL)
    assert_shows(at_first)
