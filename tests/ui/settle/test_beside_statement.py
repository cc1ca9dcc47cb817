"""Expected and on statement, side by side. The statement's figures are those of the demo's statements.csv."""

import pytest
from PySide6.QtCore import Qt

from tests.disputes.statements import DAY_2, line
from tests.disputes.test_diagnosis import HE_8, stating, theirs
from tests.markets.spp.fleets import at
from tests.store.workspaces import new_workspace
from tests.ui.driving import choose, choose_resource, click, click_hour, wait_idle
from workbench.core.clock import CENTRAL
from workbench.markets.spp import rules

OCTOBER_5 = CENTRAL.day_of(at("2023-10-05"))


@pytest.fixture
def window(qtbot, launch):
    window = launch()
    choose_resource(window, "CEDAR_CT2")
    click_hour(window.pages.currentWidget().grid_pane.grid, at("2023-10-05T17:00"))
    wait_idle(qtbot, window)
    return window


def test_a_start_that_was_not_paid_shows_in_the_grid_the_panel_and_the_waterfall(qtbot, window):
    page = window.pages.currentWidget()
    grid = page.grid_pane.grid.grid
    assert (grid.totals[OCTOBER_5], grid.stated[OCTOBER_5]) == ("$7,058.04", "▼ $3,858.04")
    assert page.panel.stated.text() == "On statement S7: $3,858.04, $3,200.00 short"
    assert page.payment.waterfall.as_text().splitlines()[-3:] == [
        "Expected payment: $7,058.04",
        "Short: $3,200.00",
        "On statement: $3,858.04",
    ]
    choose(page.payment.span, "Days in view")
    wait_idle(qtbot, window)
    assert page.payment.waterfall.bars[-1].dollars == 14_383.64  # with $10,525.60 on October 2
    click(page.panel.variance)
    assert window.pages.spec.group == "Reconcile"


def test_idle_days_have_no_row_unless_asked_for_or_a_tool_is_down(window):
    pane = window.pages.currentWidget().grid_pane
    assert pane.grid.grid.days == [OCTOBER_5 - 3, OCTOBER_5]
    for control, count in ((pane.tools["DA"], 6), (pane.tools["Select"], 2), (pane.committed_only, 6)):
        click(control)
        assert len(pane.grid.grid.days) == count


def lines_of(tree):
    return [f"{step.label}: {step.formula}" for top in tree.steps for _, step in top.walk()]


def test_the_operators_determinants_and_the_tally_are_beside_ours(qtbot, launch, tmp_path):
    """HE 8 is priced at $25 on 100 MW, and Day 2's statement agrees with ours."""
    tables = stating(64_063, theirs("price", 32.37), theirs("revenue", 3237), theirs("no_load", 500))
    tables["statements"].append(line(DAY_2, -48_000))
    new_workspace(tmp_path / "a.workbench", tables).close()
    window = launch(tmp_path / "a.workbench", page="settle")
    page = window.pages.currentWidget()
    click_hour(page.grid_pane.grid, HE_8)
    choose(page.grid_pane.measure, "Show: Price")
    wait_idle(qtbot, window)
    grid, said = (
        page.grid_pane.grid.grid,
        "On S7, “Price” is $32.37/MWh in 07:00–08:00 (HE 8), where our records give $25.00/MWh.",
    )
    assert [(hour, cell.text, cell.tag) for hour, cell in grid.cells.items() if cell.differs] == [
        (HE_8, "25", "≠32.4")
    ]
    assert said in grid.describe(HE_8) and page.panel.differences.text() == said
    shown = "\n".join(lines_of(page.panel.tree))
    assert "On S7: $3,237.00, which differs" in shown and "On S7: $32.37/MWh, a root difference" in shown
    assert "On S7: $500.00, which agrees" in shown
    assert page.panel.tree.tally[rules.NO_LOAD] == "fits your statements on 1 resource-day"
    assert "start × minutes counted here ÷ minutes it is spread over" in shown
    qtbot.wait(20)
    tree = page.panel.tree
    link = tree.findItems("↗ price", Qt.MatchFlag.MatchStartsWith | Qt.MatchFlag.MatchRecursive)[0]
    assert (
        0 <= tree.visualItemRect(link).top() < tree.visualItemRect(link).bottom() < tree.viewport().height()
    )
    click_hour(page.grid_pane.grid, HE_8 + 3600)
    assert not page.panel.differences.isVisible() and "On S7" not in "".join(lines_of(page.panel.tree))


def test_without_determinants_nothing_more_is_worked_out(qtbot, window):
    asked = []
    window.session.tasks.progressed.connect(lambda _, doing: asked.append(doing))
    choose_resource(window, "CEDAR_CC1")
    wait_idle(qtbot, window)
    assert "Reading the statements" in asked
    assert not {"Comparing determinants", "Checking the rules"} & set(asked)
