import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from tests.markets.spp.fleets import HOUR, at
from tests.store.workspaces import paid
from tests.ui.driving import (
    accept,
    choose,
    choose_resource,
    click,
    click_cell,
    click_hour,
    click_tab,
    dialog,
    fill,
    go_to_page,
    menu_action,
    type_in_cell,
    wait_idle,
)
from tests.ui.reading_tables import cells
from workbench.core.bundled import bundled
from workbench.store.editing import Edit

DAY_1 = at("2023-10-02")


def answer(qtbot, window, name):
    opened = dialog(qtbot, window)
    fill(opened.findChild(QLineEdit), name)
    accept(opened)


@pytest.fixture
def branched(qtbot, launch):
    def on(*paths):
        window = launch(*paths)
        page = go_to_page(window, "what-if")
        click(page.empty.buttons[0])
        answer(qtbot, window, "<b>try</b>")
        return window, page.beside

    return on


def marked(beside):
    other, own = (
        sorted(hour for hour, cell in view.grid.cells.items() if cell.differs)
        for view in (beside.grids.other, beside.grids.own)
    )
    assert other == own
    return own


def edit_table(qtbot, beside, table, line, column, text):
    click_tab(beside.tabs, "Change a table")
    click_cell(beside.tables.list, beside.tables.names.index(table), 0)
    editor = beside.tables.editors[table]
    type_in_cell(qtbot, editor.view, line, editor.table.names.index(column), text)


def test_day_1_at_30_turns_days_2_and_3_ineligible_and_leaves_the_actuals(qtbot, branched, cases):
    window, beside = branched(cases / "deck-72h-offer-42")
    assert beside.verdict.text() == "The same as in Actuals" and marked(beside) == []
    click_tab(beside.tabs, "Change offers")
    type_in_cell(qtbot, *beside.offers.fields.cell("market", "price1"), "30")

    assert beside.verdict.text() == "Expected $124,800.00 less than in Actuals"
    assert marked(beside) == list(range(DAY_1, DAY_1 + 72 * HOUR, HOUR))
    assert [view.grid.cells[DAY_1 + 30 * HOUR].text for view in (beside.grids.other, beside.grids.own)] == [
        "M",
        "X",
    ]
    click_tab(beside.tabs, "Amounts")
    assert [line[3:6] for line in cells(beside.results.view)] == [
        ["64,800.00", "36,000.00", "-28,800.00"],
        ["48,000.00", "0.00", "-48,000.00"],
        ["48,000.00", "0.00", "-48,000.00"],
    ]
    click_tab(beside.tabs, "Inputs")
    wait_idle(qtbot, window)
    assert [(line[0], *line[4:7]) for line in cells(beside.inputs.view)] == [
        ("Offers", "Price 1", "42", "30")
    ]
    assert paid(window.session.workspace.case("main")) == [64_800, 48_000, 48_000]
    menu_action(window, "Edit", "Undo")
    wait_idle(qtbot, window)
    assert marked(beside) == [] and "Every input is the same" in beside.inputs.note.text()


def test_only_the_hour_whose_money_moves_is_marked_and_enter_finds_its_input(qtbot, branched, cases):
    window, beside = branched(cases / "deck-72h-offer-42")
    edit_table(qtbot, beside, "awards", 5, "mw", "110")
    assert marked(beside) == [DAY_1 + 5 * HOUR]  # though every later hour's reason now gives another margin
    assert beside.verdict.text() == "Expected $170.00 more than in Actuals"  # 10 MW × ($42 − $25)
    click_cell(beside.tables.list, 0, 0)
    click_tab(beside.tabs, "Inputs")
    wait_idle(qtbot, window)
    click_cell(beside.inputs.view, 0, 0)
    QTest.keyClick(beside.inputs.view, Qt.Key.Key_Return)
    editor = beside.tables.editors["awards"]
    assert editor.isVisible() and editor.view.currentIndex().row() == 5


def test_an_incomplete_amount_is_never_compared_as_zero(qtbot, branched, cases):
    _, beside = branched(cases / "deck-72h-offer-42")
    edit_table(qtbot, beside, "meter", 0, "mw", "")
    assert beside.verdict.text() == "The same as in Actuals, leaving out 1 incomplete amount"
    click_tab(beside.tabs, "Amounts")
    click(beside.results.differing)
    assert [line[3:] for line in cells(beside.results.view)] == [
        ["48,000.00", "", "", "incomplete in <b>try</b>"]
    ]


def test_a_day_that_one_case_lacks_pays_nothing_there(qtbot, branched, cases):
    _, beside = branched(cases / "deck-72h-offer-42")
    edit_table(qtbot, beside, "commitments", 1, "end", "2023-10-04 00:00")
    assert marked(beside) == list(range(DAY_1 + 48 * HOUR, DAY_1 + 72 * HOUR, HOUR))
    click_tab(beside.tabs, "Amounts")
    assert cells(beside.results.view)[2][3:] == ["48,000.00", "0.00", "-48,000.00", "none in <b>try</b>"]


def test_a_setting_and_all_resources(qtbot, branched):
    window, beside = branched()
    click_tab(beside.tabs, "Change settings")
    rule = beside.settings.choices["multi_day_rule"]
    choose(rule, rule.itemText(rule.findData("off")))
    click_tab(beside.tabs, "Amounts")
    click(beside.results.everyone)
    click(beside.results.differing)
    wait_idle(qtbot, window)
    lines = cells(beside.results.view)
    assert {"BISON_ST1", "BISON_ST2", "MESA_ST3"} <= {line[0] for line in lines}
    click_cell(beside.results.view, [line[0] for line in lines].index("MESA_ST3"), 0)
    assert beside.title.text() == "MESA_ST3" and beside.grids.own.hour == at("2023-10-05")
    click_hour(beside.grids.other, at("2023-10-06T07:00"))
    assert beside.grids.own.hour == window.session.selection.hour == at("2023-10-06T07:00")


def test_a_resource_that_only_the_what_if_has(branched, cases):
    window, beside = branched(cases / "deck-72h-offer-42")
    listed = window.session.case.rows("resources")
    window.session.edit("Add", Edit("resources", listed.assign(resource="NEW")))
    choose_resource(window, "NEW")
    assert "has no NEW" in beside.grids.titles[0].text() and "No amount" in beside.verdict.text()


def test_swap_branch_again_rename_and_delete(qtbot, branched, cases):
    window, beside = branched(cases / "deck-72h-offer-42")
    edit_table(qtbot, beside, "awards", 0, "mw", "110")
    click(beside.swap)
    assert (
        window.session.case.name == "main"
        and beside.verdict.text() == "Expected $170.00 less than in <b>try</b>"
    )
    assert not beside.tables.isEnabled() and beside.results.isVisible()
    click(beside.swap)
    click(beside.branch)
    answer(qtbot, window, "second")
    assert beside.verdict.text() == "The same as in <b>try</b>"
    choose(beside.others, "main")
    assert beside.verdict.text() == "Expected $170.00 more than in Actuals"
    click(beside.rename)
    answer(qtbot, window, "third")
    assert beside.grids.titles[1].text().startswith("third")
    for name in ("third", "<b>try</b>"):
        choose(window.cases, name)
        click(beside.delete)
        accept(dialog(qtbot, window))
    assert window.pages.currentWidget().empty.isVisible()


def test_ercot_amounts_are_compared(branched):
    _, beside = branched(bundled("demo", "ercot"))
    assert beside.verdict.text() == "The same as in Actuals"
    click_tab(beside.tabs, "Change settings")
    QTest.keyClick(beside.settings.choices["rules"], Qt.Key.Key_Down)
    click_tab(beside.tabs, "Amounts")
    assert "the same as" not in beside.verdict.text()
    assert any(
        line[2] == "RUC make-whole (RUCMWAMT)" and line[3] != line[4] for line in cells(beside.results.view)
    )


def test_a_market_without_amounts_compares_its_main_table(qtbot, branched, cases):
    _, beside = branched(cases / "pjm-crossing-curves")
    click(beside.results.differing)
    assert cells(beside.results.view) == []
    edit_table(qtbot, beside, "schedules", 0, "no_load", "99999")
    click_tab(beside.tabs, beside.results.table.title)
    assert {line[0] for line in cells(beside.results.view)} == {"Actuals", "<b>try</b>"}
