"""On a slow machine an edit is shown first, and its results follow."""

import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from tests.ui.driving import click_hour, click_tab, go_to_page, menu_action, type_in_cell, wait_idle
from workbench.core.clock import HOUR
from workbench.markets.spp.outcome import SppOutcome
from workbench.store.editing import Edit
from workbench.ui import recalculation
from workbench.ui.widgets.grid_view import GridView
from workbench.ui.widgets.spreadsheet import CopyTable


@pytest.fixture(autouse=True)
def quick_machine(monkeypatch):
    monkeypatch.setattr(recalculation, "PATIENCE_SECONDS", -1)


@pytest.fixture
def held_back(monkeypatch):
    """Settling in the background waits until this is set."""
    gate, problems = threading.Event(), SppOutcome.problems

    def waiting(outcome, *table):
        if threading.current_thread() is not threading.main_thread():
            gate.wait(20)
        return problems(outcome, *table)

    monkeypatch.setattr(SppOutcome, "problems", waiting)
    yield gate
    gate.set()


def type_no_load(qtbot, page, text):
    """In the first market offer. Returns the cell."""
    click_tab(page.tabs, "Offer rows")
    editor = page.editor("offers")
    rows = editor.sheet.rows
    cell = int(rows.index[rows["kind"] == "market"][0]), editor.table.names.index("no_load")
    type_in_cell(qtbot, editor.view, *cell, text)
    return editor.view.model().index(*cell)


def first_total(page):
    return next(iter(page.grid_pane.grid.grid.totals.values()))


def test_an_editor_shows_an_edit_before_the_figures_do(qtbot, launch, cases, held_back, monkeypatch):
    monkeypatch.setattr(recalculation, "_LONGEST_MS", 60_000)
    window = launch(cases / "da-2")
    page = window.pages.currentWidget()
    before, offered = (
        first_total(page),
        window.session.case.rows("offers").query("kind == 'market'")["no_load"],
    )
    cell = type_no_load(qtbot, page, str(offered.iloc[0] + 10))
    assert float(cell.data(Qt.ItemDataRole.EditRole)) == offered.iloc[0] + 10
    assert first_total(page) == before
    type_no_load(qtbot, page, str(offered.iloc[0] + 20))  # on the row as it now is, so it is not refused
    held_back.set()
    wait_idle(qtbot, window)
    dollars = [float(text.strip("$").replace(",", "")) for text in (before, first_total(page))]
    assert dollars[1] - dollars[0] == 24 * 20


def test_outdated_figures_do_not_wait_for_a_worker_that_is_held_up(qtbot, launch, cases, held_back):
    window = launch(cases / "da-2")
    page = window.pages.currentWidget()
    before = first_total(page)
    type_no_load(qtbot, page, "9000")
    qtbot.waitUntil(lambda: first_total(page) != before)
    assert not held_back.is_set()
    held_back.set()


def figures(qtbot, window):
    """Every label, table and grid total in view, once nothing is being worked out."""
    wait_idle(qtbot, window)
    page = window.pages.currentWidget()
    labels, tables, grids = (
        [each for each in page.findChildren(kind) if each.isVisible()]
        for kind in (QLabel, CopyTable, GridView)
    )
    cells = [
        model.index(row, column).data()
        for model in (table.model() for table in tables)
        for row in range(model.rowCount())
        for column in range(model.columnCount())
    ]
    return [label.text() for label in labels], cells, [view.grid.totals for view in grids]


@pytest.mark.parametrize(
    ("name", "table", "column"),
    [
        ("settle", "offers", "no_load"),
        ("oome", "oome", "mw"),
        ("test-plans", "offers", "no_load"),
        ("ercot", "offers", "startup_hot"),
        ("pjm-schedules", "schedules", "no_load"),
        ("pjm-tier1", "dispatch", "basepoint"),
        ("what-if", "offers", "no_load"),
    ],
)
def test_a_page_ends_as_it_would_on_a_quick_machine(qtbot, launch, monkeypatch, name, table, column):
    window = launch()
    session = window.session
    if name == "what-if":
        session.workspace.branch("main", "copy")
        session.show_case("copy")
    go_to_page(window, name)
    if session.selection.resource not in (names := session.case.names(table)):
        session.select(names[0])

    def edit():
        rows = session.case.rows(table, [session.selection.resource])
        session.edit("Raise", Edit(table, rows.assign(**{column: rows[column] + 5}), rows))

    unedited = figures(qtbot, window)
    edit()
    assert session.recalculation.is_under_way
    session.select(instant=session.selection.hour + HOUR)
    edit()
    menu_action(window, "Edit", "Undo")
    slowly = figures(qtbot, window)
    monkeypatch.setattr(recalculation, "PATIENCE_SECONDS", 60)
    menu_action(window, "Edit", "Undo")
    menu_action(window, "Edit", "Redo")
    assert slowly == figures(qtbot, window) != unedited


def test_a_grid_that_repaints_only_some_rows_looks_as_if_it_repainted_all(qtbot, launch):
    window = launch()
    page, session = window.pages.currentWidget(), window.session
    grid = page.grid_pane.grid

    def on_screen():
        wait_idle(qtbot, window)
        QApplication.processEvents()
        area = grid.rect().translated(grid.mapTo(window, grid.rect().topLeft()))
        return window.screen().grabWindow(window.winId()).toImage().copy(area)

    click_hour(grid, sorted(grid.grid.cells)[26])
    seen = [on_screen()]
    for key in (Qt.Key.Key_Delete, Qt.Key.Key_S, Qt.Key.Key_R):
        QTest.keyClick(grid, key)
        seen.append(on_screen())
        grid.viewport().update()
        assert on_screen() == seen[-1]
    assert seen[0] != seen[1] != seen[2] and session.stack.done
