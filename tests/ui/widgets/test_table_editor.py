import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.markets.spp.fleets import at
from tests.store.workspaces import paid
from tests.ui.driving import (
    CTRL,
    LEFT,
    SHIFT,
    click_cell,
    click_hour,
    click_tab,
    fill,
    go_to_page,
    paste_at,
    type_in_cell,
    wait_idle,
)
from workbench.api.results import result_tables
from workbench.core.bundled import bundled
from workbench.ui.widgets.grid_view import GridView
from workbench.ui.widgets.table_editor import TableEditor

MW = 3


@pytest.fixture
def window(launch, cases):
    return launch(cases / "deck-72h-offer-42")


def editor_of(window, table, tab):
    page = window.pages.currentWidget()
    click_tab(page.tabs, tab)
    return page.editor(table)


@pytest.fixture
def awards(window):
    return editor_of(window, "awards", "Awards")


def stored_mw(window):
    return window.session.case.series("awards").rows()["mw"].tolist()


def test_a_pasted_block_is_one_undo_step(window, awards):
    paste_at(awards.view, 1, MW, "110\r\n120\r\n130\r\n")
    assert stored_mw(window)[:5] == [100, 110, 120, 130, 100]
    QTest.keyClick(awards.view, Qt.Key.Key_Z, CTRL)
    assert stored_mw(window) == [100] * 24
    QTest.keyClick(awards.view, Qt.Key.Key_Y, CTRL)
    assert awards.view.exact(2, MW) == "120"


def test_an_invalid_cell_says_why_in_place_and_the_others_are_stored(window, awards):
    paste_at(awards.view, 0, MW, "110\nplenty\n130")
    assert stored_mw(window)[:3] == [110, 100, 130]
    cell = awards.model.index(1, MW)
    assert cell.data() == "plenty"
    assert "expected a number" in cell.data(Qt.ItemDataRole.ToolTipRole)
    assert awards.objection.text().startswith("Not stored. MW: found 'plenty'")
    QTest.keyClick(awards.view, Qt.Key.Key_Escape)
    assert cell.data() == "100"


def test_fill_down_and_copy(qtbot, window, awards):
    type_in_cell(qtbot, awards.view, 0, MW, "1234.5")
    assert awards.view.currentIndex().row() == 1
    click_cell(awards.view, 0, MW)
    for _ in range(2):
        QTest.keyClick(awards.view, Qt.Key.Key_Down, SHIFT)
    QTest.keyClick(awards.view, Qt.Key.Key_D, CTRL)
    QTest.keyClick(awards.view, Qt.Key.Key_C, CTRL)
    assert stored_mw(window)[:4] == [1234.5] * 3 + [100]
    assert QApplication.clipboard().text().split() == ["1234.5"] * 3
    assert awards.model.index(0, MW).data() == "1,234.5"


def test_a_cleared_cell_is_missing_and_not_zero(window, awards):
    click_cell(awards.view, 0, MW)
    QTest.keyClick(awards.view, Qt.Key.Key_Delete)
    assert window.pages.currentWidget().panel.amount.text() == "Incomplete"


def test_editing_a_sorted_and_filtered_table_changes_the_row_that_is_seen(qtbot, window, awards):
    header = awards.view.horizontalHeader()
    for _ in range(2):
        QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(1) + 30, 8))
    fill(awards.filter, "1:00")
    assert [awards.view.exact(row, 1)[-5:] for row in range(3)] == ["21:00", "11:00", "01:00"]
    type_in_cell(qtbot, awards.view, 0, MW, "150")
    assert stored_mw(window).index(150) == 21


def test_deleting_rows(window):
    editor = editor_of(window, "commitments", "Commitments")
    click_cell(editor.view, 1, 1)
    QTest.keyClick(editor.view, Qt.Key.Key_Minus, CTRL)
    assert paid(window.session.case) == [64800]


def test_a_row_that_clashes_with_another_is_not_stored(qtbot, window):
    editor = editor_of(window, "offers", "Offer rows")
    type_in_cell(qtbot, editor.view, 0, 2, "mitigated")
    assert "for the same resource, market, kind, start" in editor.objection.text()
    assert not window.session.stack.done


def test_a_resource_in_use_cannot_be_deleted(window):
    editor = editor_of(window, "resources", "Resource")
    click_cell(editor.view, 0, 0)
    QTest.keyClick(editor.view, Qt.Key.Key_Minus, CTRL)
    assert "still has rows in offers" in editor.objection.text()


@pytest.mark.parametrize("market", ["spp", "ercot", "pjm"])
def test_the_tables_page_shows_every_declared_table(qtbot, launch, market):
    window = launch(bundled("demo", market))
    page = go_to_page(window, "tables")
    for _ in range(page.list.count()):
        QTest.keyClick(page.list, Qt.Key.Key_Down)
        wait_idle(qtbot, window)
    declared = window.session.market
    assert {*declared.tables, *result_tables(declared).values()} <= set(page.views)
    assert page.views[declared.results[0]].view.rows.rowCount()


def test_prices_open_at_the_selected_hour_show_cents_and_filter_by_day(qtbot, window):
    hour = at("2023-10-03T17:00")
    grid = window.pages.currentWidget().findChild(GridView)
    click_hour(grid, hour)
    prices = editor_of(window, "prices", "Prices")
    qtbot.wait(20)
    view, cell = prices.view, prices.view.currentIndex()
    assert cell.siblingAtColumn(2).data() == "Oct 3, 2023 17:00 · HE 18"
    assert view.viewport().rect().contains(view.visualRect(cell).center())
    type_in_cell(qtbot, view, cell.row(), 4, "30.4")
    assert view.model().index(cell.row(), 4).data() == "30.40"
    fill(prices.filter, "Oct 3")
    assert {view.model().index(row, 2).data()[:6] for row in range(view.model().rowCount() - 1)} == {"Oct 3,"}
    fill(prices.filter, "oct 3 he 1")
    assert {view.model().index(row, 2).data()[-4:] for row in range(view.model().rowCount() - 1)} == {"HE 1"}


def test_a_charge_code_is_read_with_its_title_and_edited_as_the_code(launch):
    editor = TableEditor((window := launch()).session, "statements", everyone=True)
    editor.setParent(window)
    editor.show()
    editor.filter.setText("DA make-whole")
    cell = editor.model.index(0, editor.table.names.index("charge_type"))
    assert (cell.data(), cell.data(Qt.ItemDataRole.EditRole)) == ("DA make-whole (DaMwpCpAmt)", "DaMwpCpAmt")
