import hashlib

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.markets.spp.fleets import at
from tests.store.workspaces import paid
from tests.ui.driving import (
    accept,
    choose,
    click,
    click_cell,
    click_tab,
    dialog,
    go_to_page,
    menu_action,
    wait_idle,
)
from tests.ui.reading_tables import cells
from workbench.core.bundled import bundled
from workbench.core.formulas.explanation import InputRow
from workbench.intake.importing import import_into, import_paths
from workbench.store.editing import record_edit
from workbench.ui.history import sides
from workbench.ui.widgets.dialogs import FormDialog
from workbench.ui.widgets.table_editor import TableEditor

CORRECTION = b"location,market,start,lmp\nPRAIRIE,DA,2023-10-02 06:00,30\n"


@pytest.fixture
def window(launch, cases, tmp_path):
    """Version 3 corrects one hour's price, which takes $500 off Day 1's $64,800."""
    (correction := tmp_path / "prices.csv").write_bytes(CORRECTION)
    for path in (cases / "deck-72h-offer-42", correction):
        import_into(tmp_path / "w.workbench", [path])
    return launch(tmp_path / "w.workbench")


@pytest.fixture
def page(qtbot, window):
    shown = go_to_page(window, "history")
    wait_idle(qtbot, window)
    return shown


def test_it_opens_past_a_version_that_changed_no_input(qtbot, window):
    session = window.session
    session.edit("Keep a note", record_edit(session.case, "note", "mine", {}))
    versions = go_to_page(window, "history").versions
    wait_idle(qtbot, window)
    assert (cells(versions.log, 0)[0], versions.title.text()) == (["4"], "Version 3")
    assert cells(versions.changes.view, 5, 6) == [["25", "30"]]


def test_the_latest_version_is_shown_with_what_it_changed_and_what_that_is_worth(qtbot, window, page):
    versions = page.versions
    assert cells(versions.log, 0, 2, 3) == [
        ["3", "Import", "Yes"],
        ["2", "Import", "Yes"],
        ["1", "New case", ""],
    ]
    assert cells(versions.changes.view, 1, 5, 6, 8) == [["PRAIRIE DA", "25", "30", "prices.csv, row 2"]]
    click_tab(versions.tabs, "Amounts")
    wait_idle(qtbot, window)
    assert cells(versions.amounts.view, 1, 3, 4) == [["Oct 2, 2023", "-64,800.00", "-64,300.00"]]
    assert "$500.00 less is paid" in versions.amounts.note.text()
    click(versions.amounts.everything)
    wait_idle(qtbot, window)
    assert len(cells(versions.amounts.view, 0)) == 3
    click_tab(versions.tabs, "Files")
    assert cells(versions.files, 0, 1) == [["prices.csv", hashlib.sha256(CORRECTION).hexdigest()]]


def test_any_two_versions_can_be_compared(qtbot, window, page):
    click_cell(page.versions.log, 1, 0)
    choose(page.versions.other, "version 3: Import prices.csv")
    wait_idle(qtbot, window)
    assert cells(page.versions.changes.view, 5, 6) == [["30", "25"]]


def test_a_large_comparison_waits_to_be_asked_for(qtbot, window, page, monkeypatch):
    monkeypatch.setattr(sides, "MOST_DAYS_UNASKED", 2)
    click_cell(page.versions.log, 1, 0)
    wait_idle(qtbot, window)
    assert cells(page.versions.changes.view) == []
    click(page.versions.changes.anyway)
    wait_idle(qtbot, window)
    assert "Offers: 4 added" in page.versions.changes.note.text()


def test_an_import_is_taken_back_and_restored(qtbot, window, page):
    for row, verb, day_1 in ((0, "Undo import…", 64_800), (1, "Restore…", 64_300)):
        click_cell(page.versions.log, row, 0)
        assert page.versions.force.text() == verb
        click(page.versions.force)
        accept(dialog(qtbot, window, FormDialog))
        wait_idle(qtbot, window)
        assert paid(window.session.case)[0] == day_1
    menu_action(window, "Edit", "Undo")
    assert paid(window.session.case)[0] == 64_800


def test_an_import_that_later_data_rests_on_stays(qtbot, window, page, tmp_path):
    (meter := tmp_path / "meter.csv").write_text("resource,start,mw\nPRAIRIE_ST1,2023-10-03 06:00,99\n")
    import_into(tmp_path / "w.workbench", [meter])
    window.session.catch_up()
    click_cell(page.versions.log, 2, 0)
    click(page.versions.force)
    accept(asked := dialog(qtbot, window, FormDialog))
    assert "'PRAIRIE_ST1' would no longer be in resources" in asked.objection.text()
    assert window.session.workspace.case().version == 4


def test_an_earlier_version_opens_as_a_case(qtbot, window, page):
    click_cell(page.versions.log, 1, 0)
    click(page.versions.branch)
    accept(dialog(qtbot, window, FormDialog))
    assert (window.cases.currentData(), paid(window.session.case)[0]) == ("Actuals at 2", 64_800)
    choose(page.versions.other, "the case Actuals")
    wait_idle(qtbot, window)
    assert cells(page.versions.changes.view, 5, 6) == [["30", "25"]]


def test_a_changed_value_leads_to_its_sources(qtbot, window, page):
    click_cell(page.versions.changes.view, 0, 0)
    QTest.keyClick(page.versions.changes.view, Qt.Key.Key_Return)
    wait_idle(qtbot, window)
    click(page.tracing.revised)
    wait_idle(qtbot, window)
    assert cells(page.tracing.view, 0, 1, 7) == [["3", "Current", "30.00"], ["2", "Superseded", "25.00"]]
    assert hashlib.sha256(CORRECTION).hexdigest() in page.tracing.source.text()


def test_the_value_under_an_editor_s_cursor_is_traced_from_the_edit_menu(qtbot, window):
    go_to_page(window, "tables").show_input(InputRow("meter", 0, "", at("2023-10-03 06:10")))
    menu_action(window, "Edit", "Where did this value come from")
    wait_idle(qtbot, window)
    tracing = window.pages.currentWidget().tracing
    assert (tracing.tables.currentText(), tracing.hours.currentText()) == ("Meter", "HE 7")
    assert (tracing.view.currentIndex().row(), tracing.source.text()[:21]) == (2, "From meter.csv, row 2")


def test_coverage_shows_a_gap_and_leads_to_it(qtbot, launch, cases):
    page = go_to_page(window := launch(cases / "missing-price"), "history")
    click_tab(page.tabs, "Coverage")
    wait_idle(qtbot, window)
    assert cells(page.coverage.grid, 0, 1) == [["✓", "1"]]
    click_cell(page.coverage.grid, 0, 1)
    assert cells(page.coverage.details, 0, 2, 3)[1] == ["DA price", "1", "Oct 3, 2023 06:00"]
    click_cell(page.coverage.details, 1, 0)
    QTest.keyClick(page.coverage.details, Qt.Key.Key_Return)
    [editor] = [found for found in window.findChildren(TableEditor) if found.isVisible()]
    assert (editor.table.name, window.session.selection.hour) == ("prices", at("2023-10-03 06:00"))


@pytest.mark.parametrize("market", ["ercot", "pjm", "spp"])
def test_every_tab_and_table_serves_every_market_s_demo(qtbot, window, page, market):
    import_paths(window.session.workspace, [bundled("demo", market)], "demo")
    window.session.show_case("demo")
    wait_idle(qtbot, window)
    assert "added" in page.versions.changes.note.text()
    click_tab(page.tabs, "Trace")
    choose(page.tracing.hours, "All days")
    for table in window.session.market.tables:
        choose(page.tracing.tables, table.title)
        wait_idle(qtbot, window)
        if not table.is_series:
            own = window.session.case.rows(table.name, [window.session.selection.resource])
            assert page.tracing.view.rows.rowCount() == len(own), table.name
    click_tab(page.tabs, "Coverage")
    wait_idle(qtbot, window)
    assert page.coverage.model.resources == window.session.resources


def test_the_page_follows_another_workspace(qtbot, window, page):
    menu_action(window, "File", "Open the demo")
    wait_idle(qtbot, window)
    assert cells(page.versions.log, 0) == [["3"], ["2"], ["1"]]  # the demo, and its dispute
    click_cell(page.versions.log, 1, 0)
    wait_idle(qtbot, window)
    assert "added" in page.versions.changes.note.text()
