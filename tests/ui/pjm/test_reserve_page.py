"""The Tier 1 page, by clicks and keys, on the worked case of PJM's three examples."""

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from tests.markets.pjm.building import at
from tests.ui import driving
from tests.ui.driving import CTRL, LEFT, choose, click, click_tab, fill, type_in_cell
from workbench.core.bundled import bundled
from workbench.ui.pjm.reserve.hours import SPIN_MAX


@pytest.fixture
def window(launch, cases):
    opened = launch(cases / "pjm-tier1")
    opened.resize(1366, 740)
    return opened


@pytest.fixture
def page(window):
    return driving.go_to_page(window, "pjm-tier1")


def look_from(page, text):
    fill(page.hours.moment, text)
    QTest.keyClick(page.hours.moment, Qt.Key.Key_Return)


def first_open(page):
    """Its hour ending."""
    return [cells[0] for cells in page.hours.model.cells].index("Open") + 1


def levels(line):
    return line.getData()[1][::2].tolist()


def test_it_opens_on_the_overstated_dispatch_and_says_tier1_is_retired(window, page):
    assert (
        page.chart.notice.isVisible()
        and "retired" in page.chart.notice.text()
        and "2022" in page.chart.notice.text()
    )
    assert page.panel.headline.text() == "Overstated by up to 25 MW"
    assert [each.tolist() for each in page.path.path.getData()] == [[0, 5, 10], [275, 300, 300]]
    assert levels(page.path.mills) == [300, 400] and page.path.assumed.getData()[1][-1] == 325
    assert levels(page.chart.achievable) == [25, 25, 50, 50]
    assert levels(page.chart.estimates["end-of-hour"]) == [50, 25, 0, 50]
    assert levels(page.chart.estimates["before-hour"]) == [50, 25, 0, 0]
    assert window.minimumSizeHint().width() <= 1366 and window.minimumSizeHint().height() <= 740


def test_a_click_on_the_chart_chooses_a_dispatch(window, page):
    plot = page.chart.plot
    point = plot.getViewBox().mapViewToScene(QPointF(at("2015-05-15T14:40"), 20))
    QTest.mouseClick(plot.viewport(), LEFT, pos=plot.mapFromScene(point))
    assert (
        page.path.times.currentText() == "14:35"
        and page.path.caption.text() == "0 MW estimated, 50 achievable"
    )
    assert page.hours.view.currentIndex().row() == 14
    choose(page.path.times, "14:45")
    assert "max(0, min(min(500 MW, 400 MW) − 325 MW, 10 × 5 MW/min)) = 50 MW" in page.panel.tree.as_text()


def test_which_hours_are_open_as_of_a_time(page):
    look_from(page, "2015-05-15 14:35")
    assert first_open(page) == 15 and page.hours.model.cells[14][SPIN_MAX] == "300"
    QTest.keyClick(page.hours.slider, Qt.Key.Key_Right)
    assert page.hours.moment.text() == "May 15, 2015 14:40" and page.hours.model.cells[14][SPIN_MAX] == "400"
    choose(page.chart.deadline, "before-hour")
    assert first_open(page) == 17 and page.hours.model.cells[14][2:] == ("300", "Fri May 15 12:30", "1")
    look_from(page, "soon")
    assert "found 'soon'" in page.hours.objection.text() and first_open(page) == 17
    click_tab(page.tabs, "Updates")
    assert "60 minutes before" in page.results["Updates"].view.rows.record(1)["reason"]


def test_an_update_is_taken_for_an_open_hour_only(qtbot, window, page):
    look_from(page, "2015-05-15 14:00")
    type_in_cell(qtbot, page.hours.view, 13, SPIN_MAX, "300")
    assert "HE 14 closed" in page.hours.objection.text()
    look_from(page, "2015-05-15 12:55")
    type_in_cell(qtbot, page.hours.view, 13, SPIN_MAX, "-3")
    assert "expected 0 or more" in page.hours.objection.text() and not window.session.stack.done
    type_in_cell(qtbot, page.hours.view, 13, SPIN_MAX, "300")
    assert (
        page.panel.headline.text() == "The estimate was achievable" and not page.hours.objection.isVisible()
    )


@pytest.mark.parametrize("deadline", ["end-of-hour", "before-hour"])
def test_adding_the_suggested_updates_is_one_undo_step(launch, deadline):
    window = launch(bundled("demo", "pjm"))
    page = driving.go_to_page(window, "pjm-tier1")
    choose(page.chart.deadline, deadline)
    before = page.panel.detail.text()
    assert window.session.selection.resource == "VALLEY_ST2" and "on the achievable MW" in before
    click_tab(page.tabs, "Suggested")
    click(page.suggestions.submit)
    assert (
        page.panel.headline.text() == "The estimate was achievable"
        and not page.suggestions.submit.isEnabled()
    )
    QTest.keyClick(window, Qt.Key.Key_Z, CTRL)
    assert page.panel.detail.text() == before


def test_a_negative_ramp_is_refused_in_its_cell(qtbot, window, page):
    click_tab(page.tabs, "Inputs")
    editor = page.inputs.editors["dispatch"]
    type_in_cell(qtbot, editor.view, 0, 4, "-5")
    assert "expected 0 or more" in editor.objection.text() and not window.session.stack.done


def test_a_first_dispatch_on_the_long_day(qtbot, launch, cases):
    window = launch(cases / "pjm-crossing-curves")
    page = driving.go_to_page(window, "pjm-tier1")
    click(page.empty.buttons[0])
    dialog = driving.dialog(qtbot, window)
    for field, text in zip(
        list(dialog.fields.values())[1:], ("2021-11-07 01:30-05:00", "60", "100", "2"), strict=True
    ):
        fill(field, text)
    driving.accept(dialog)
    assert page.path.caption.text() == "20 MW estimated, 20 achievable"
    assert len(page.hours.model.hours) == 25 and first_open(page) == 3
    for tab in ("Suggested", *page.results):
        click_tab(page.tabs, tab)
    assert "not known" in page.panel.detail.text()
