import shutil

from tests.ui.driving import click, go_to_page, pick_path, wait_idle
from tests.ui.importing.using import button_in, item_about, press, settled, text_of
from workbench.core.bundled import bundled


def checklist(qtbot, window):
    page = go_to_page(window, "checklist")
    wait_idle(qtbot, window)
    return page


def test_a_line_leads_to_the_hour_that_is_missing(qtbot, launch, cases):
    page = checklist(qtbot, window := launch(cases / "missing-price"))
    assert page.title.text().endswith("1 of 2 resource-days waits for data.")
    click(button_in(item_about(page.lines, "PRAIRIE_ST1 has no DA price at PRAIRIE for Oct 3"), "Type it in"))
    assert (window.pages.spec.name, window.pages.currentWidget().title.text()) == ("tables", "Prices")
    assert window.session.selection.hour == page.found.lines[0].start


def test_an_ercot_line_leads_to_the_import_that_clears_it(qtbot, launch, tmp_path):
    folder = shutil.copytree(bundled("demo", "ercot"), tmp_path / "ercot")
    meter = shutil.move(next(folder.glob("meter.*")), tmp_path)
    page = checklist(qtbot, window := launch(folder))
    assert "Meter\nNeeded" in text_of(page.states)
    click(button_in(item_about(page.lines, "has no meter data for"), "Import meter data"))
    pick_path(qtbot, window, meter)
    press(qtbot, window, settled(qtbot, window).go)
    assert page.title.text().endswith("Every amount has the data that it needs.")
    assert "meter" not in text_of(page.lines)


def test_an_empty_case_is_told_what_to_begin_with(qtbot, empty):
    assert "No commitments yet, so there is nothing to settle." in text_of(checklist(qtbot, empty).lines)


def test_with_nothing_missing_it_says_so_and_leads_on(qtbot, launch):
    page = checklist(qtbot, window := launch())
    assert page.done.isVisible() and not page.tabs.isVisible()
    click(page.done.buttons[0])
    assert window.pages.spec.name == "home"
