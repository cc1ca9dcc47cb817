from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.markets.spp.fleets import at
from tests.ui.driving import click, click_cell, click_hour, click_item, click_tab, wait_idle


def open_path(tree, *labels):
    """Walk down the tree by keyboard. Returns the last item."""
    item = tree.invisibleRootItem()
    for text in labels:
        item = next(item.child(n) for n in range(item.childCount()) if item.child(n).text(0).startswith(text))
        tree.setCurrentItem(item)
        if not item.isExpanded():
            QTest.keyClick(tree, Qt.Key.Key_Right)
    return item


def test_the_day_with_and_before_the_rule(page):
    click_hour(page.grid_pane.grid, at("2023-10-03T06:00"))
    assert (page.panel.amount.text(), page.panel.other.text()) == (
        "Expected $48,000.00",
        "Without the multi-day rule: $72,000.00",
    )
    assert open_path(page.panel.tree, "Cost", "Energy").step.figure == "$4,000.00"
    assert (
        open_path(
            page.panel.tree, "Offer test passes", "Mitigated offer", "Tested mitigated energy"
        ).step.value
        == 24 * 100 * 40
    )


def test_an_input_in_the_tree_leads_to_its_row(page):
    click_hour(page.grid_pane.grid, at("2023-10-03T06:00"))
    tree = page.panel.tree
    link = open_path(tree, "Cost", "Energy", "06:00", "Mitigated energy", "↗ mitigated offer curve")
    assert link.text(0).endswith("offers.csv, row 5")
    click_item(tree, tree.indexFromItem(link))
    view = page.editor("offers").view
    assert view.isVisible()
    assert [view.exact(view.currentIndex().row(), column) for column in (1, 2)] == ["RT", "mitigated"]


def test_the_run_and_the_period_copy_as_text(page):
    click_tab(page.panel.level, "Run")
    assert open_path(page.panel.tree, "Amounts").step.value == -(64800 + 2 * 48000)
    click_tab(page.panel.level, "Period")
    click(page.panel.copy)
    assert "−max(0, $124,800.00 − $60,000.00) = −$64,800.00" in QApplication.clipboard().text()


def test_readings_that_move_money_are_listed_with_their_dollars(qtbot, launch, cases):
    window = launch(cases / "readings-disagree")
    page = window.pages.currentWidget()
    click_hour(page.grid_pane.grid, at("2023-10-03T06:00"))
    wait_idle(qtbot, window)
    assert [step.label for step in page.panel.readings.steps] == [
        "Pays $2,400.00 more",
        "Pays $51,600.00 less",
    ]


def test_a_problem_leads_to_its_cause(qtbot, launch, cases):
    window = launch(cases / "missing-price")
    page = window.pages.currentWidget()
    click_tab(page.tabs, "Problems (1)")
    wait_idle(qtbot, window)
    click_cell(page.problems.view, 0, 1)
    QTest.keyClick(page.problems.view, Qt.Key.Key_Return)
    assert window.session.selection.hour == at("2023-10-03T06:00")
    assert page.editor("prices").isVisible()
    assert page.panel.amount.text() == "Incomplete"


def test_a_day_with_two_charge_types_lists_both_even_from_an_idle_hour(launch, cases):
    panel = launch(cases / "early-start").pages.currentWidget().panel
    assert panel.hour.text() == "HE 1 · Not committed"
    assert (
        panel.charges.text()
        == "DA make-whole (DaMwpCpAmt): $40,500.00\nRUC make-whole (RtMwpCpAmt): $4,050.00"
    )
    assert [step.value for step in panel.tree.steps] == [-4050, -40500]
