"""The ERCOT page on the demo plant. `at` counts hours from the midnight that begins Tuesday 8 April."""

import shutil

import pandas as pd
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.formats.layouts.ercot.test_dam_disclosure import ercot
from tests.markets.ercot.plants import DAY, at
from tests.ui.driving import (
    CTRL,
    LEFT,
    choose,
    choose_resource,
    click,
    click_cell,
    click_hour,
    click_item,
    click_tab,
    drag_hours,
    go_to_page,
    paste_at,
    type_in_cell,
    wait_idle,
)
from tests.ui.reading_tables import cells
from workbench.core.bundled import bundled
from workbench.disputes.tracking.dispute import disputes_of
from workbench.markets.ercot.tables.real_time import INSTRUCTIONS
from workbench.ui.ercot.offers import PARTS
from workbench.ui.widgets.offer_form import THIS_DAY

OFF, A, B, C, D = range(5)  # rows and columns of the matrix; the offer editor has no OFF


@pytest.fixture
def window(launch):
    return launch(bundled("demo", "ercot"))


@pytest.fixture
def page(window):
    return go_to_page(window, "ercot")


def hour_cells(page, first, last):
    found = (page.grid_pane.grid.grid.cells.get(at(hour)) for hour in range(first, last))
    return [f"{cell.tag} {cell.text}" if cell else "" for cell in found]


def total(page, day=DAY):
    return page.grid_pane.grid.grid.totals.get(day)


def flags(page, hour):
    click_tab(page.tabs, "Hours")
    model = page.hours.model
    place = model.hours.index(at(hour))
    return {name: entries[place].text for name, _, entries in model.lines if entries[place].text}


def test_changing_an_offer_and_an_instruction_moves_flags_and_amounts(qtbot, window, page):
    click_hour(page.grid_pane.grid, at(16))
    assert (page.panel.amount.text(), page.panel.hour.text()) == ("Expected $4,200.00", "HE 17 · RUC in B")
    assert (hour_cells(page, 15, 19), flags(page, 16)) == (
        ["", "RUC B↑", "RUC B", ""],
        {"B": "●", "RUC start": "✓"},
    )

    click_tab(page.tabs, "Offers")
    type_in_cell(qtbot, page.offers.fields, PARTS.index("startup_intermediate"), B - 1, "2,700")
    assert (page.panel.amount.text(), total(page)) == ("Expected $4,700.00", "$4,700.00")

    # From 13:00 the block adjoins the QSE's own run, so it earns no start; the added hours meter nothing.
    click_tab(page.tabs, "Instructions")
    row = [line[3][:17] for line in cells(page.instructions.view)].index("Apr 8, 2025 16:00")
    type_in_cell(qtbot, page.instructions.view, row, INSTRUCTIONS.names.index("start"), "2025-04-08 13:00")
    click_hour(page.grid_pane.grid, at(13))
    assert hour_cells(page, 12, 15) == ["QSE B", "RUC B×", "RUC B"]
    assert flags(page, 13) == {"B": "○", "RUC start": "✗"}
    assert "adjoins a QSE" in page.panel.reason.text()
    assert page.panel.amount.text() == f"Expected ${(30 - 20) * 200:,}.00"

    QTest.keyClick(window, Qt.Key.Key_Z, CTRL)
    assert page.panel.amount.text() == "Expected $4,700.00"


def test_drawing_instructions_on_the_grid(window, page):
    pane = page.grid_pane
    click(pane.tools["RUC into"])
    choose(pane.into, "C")
    drag_hours(pane.grid, at(17.5), at(17.6))
    # The later instruction sets C: the step of 1,800, and 120 MWh at $26 in place of 100 at $30, all at $20.
    assert (hour_cells(page, 16, 18), total(page)) == (
        ["RUC B↑", "RUC C↗"],
        f"${2200 + 1800 + 10 * 100 + 6 * 120:,}.00",
    )
    assert pane.grid.grid.cells[at(17)].differs

    QTest.keyClick(pane.grid, Qt.Key.Key_D)
    assert (hour_cells(page, 16, 18), total(page)) == (["RUC B↑", "VOID –"], "$3,200.00")
    assert flags(page, 17) == {"B": "◆", "RUC hour": "∅", "Decommitment": "∅"}

    click(pane.tools["Remove"])
    drag_hours(pane.grid, at(16.5), at(17.5))
    assert (hour_cells(page, 16, 18), total(page)) == (["ON B", "ON B"], None)
    assert [step.label for step in window.session.stack.done] == [
        "Add RUC commitment 17:00–18:00",
        "Add decommitment 17:00–18:00",
        "Remove instructions 16:00–18:00",
    ]


def test_an_offer_for_one_day_spares_the_others_and_a_new_real_time_offer_starts_from_the_dams(qtbot, page):
    editor = page.offers
    click_hour(page.grid_pane.grid, at(16))
    click_tab(page.tabs, "Offers")
    choose(editor.reach, THIS_DAY)
    type_in_cell(qtbot, editor.fields, PARTS.index("min_energy"), B - 1, "25")
    assert [total(page, DAY + n) for n in (-1, 0, 1)] == ["$7,780.00", "$3,200.00", "charged $4,800.00"]
    choose(editor.market, "RT")
    type_in_cell(qtbot, editor.fields, PARTS.index("min_energy"), B - 1, "21")
    assert [total(page, DAY + n) for n in (0, 1)] == [f"${2200 + 200:,}.00", "charged $4,800.00"]
    assert cells(editor.fields)[1] == ["", "2,200.00", "", ""]


def test_typing_is_kept_with_its_reason_until_the_offer_is_sound(qtbot, window, page):
    click_tab(page.tabs, "Offers")
    editor, point = page.offers, PARTS.index("mw3")
    type_in_cell(qtbot, editor.fields, point, A - 1, "90")
    assert ("expected the price of" in editor.objection.text(), window.session.stack.done) == (True, [])
    type_in_cell(qtbot, editor.fields, point + 1, A - 1, "44")
    assert (editor.objection.text(), editor.curves.curves["offer"].points[-1]) == ("", (90, 44))
    paste_at(editor.fields, 0, A - 1, "cheap\n5")
    assert "cheap" in editor.objection.text()
    QTest.keyClick(editor.fields, Qt.Key.Key_Escape)
    assert (cells(editor.fields)[0][:2], len(window.session.stack.done)) == (["1,000.00", "2,000.00"], 1)


def test_dragging_a_curve_point_reprices_the_award(qtbot, page):
    click_hour(page.grid_pane.grid, at(-7))  # D, awarded 330 MW for four hours
    click_tab(page.tabs, "Offers")
    plot = page.offers.curves

    def place(price):
        return plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(330, price)))

    QTest.mouseMove(plot.viewport(), place(25))
    QTest.mousePress(plot.viewport(), LEFT, pos=place(25))
    for price in (28, 30, 33):
        qtbot.wait(15)  # pyqtgraph drops mouse moves that come faster than its rate limit
        QTest.mouseMove(plot.viewport(), place(price))
    QTest.mouseRelease(plot.viewport(), LEFT, pos=place(33))
    mw, price = plot.curves["offer"].points[1]
    assert (mw, price) == (330, pytest.approx(33, abs=1))
    assert total(page, DAY - 1) == f"${7780 + 4 * 100 * (price - 25) / 2:,.2f}"


def test_the_diagram_and_matrix_give_costs_by_warmth_and_a_forbidden_move_warns(qtbot, window, page):
    click_tab(page.tabs, "Transitions")
    tab = page.transitions
    assert cells(tab.matrix)[B] == ["$0", "$0", None, "$1,800", "$2,900"]
    assert cells(tab.matrix)[OFF] == [None, "$1,100", "$2,200", "no", "no"]
    assert "OFF to A $1,100" in tab.diagram.accessibleDescription()
    choose(tab.warmth, "cold")
    assert "OFF to A $1,200" in tab.diagram.accessibleDescription()

    box = tab.matrix.visualRect(tab.model.index(C, D))
    QTest.mouseClick(tab.matrix.viewport(), LEFT, pos=QPoint(box.left() + 9, box.center().y()))
    assert "C to D" not in tab.diagram.accessibleDescription()
    click_tab(page.tabs, "Problems (2)")
    wait_idle(qtbot, window)
    assert all("transition matrix forbids" in problem.message for problem in page.problems.problems)

    click_tab(page.tabs, "Transitions")
    click_cell(tab.matrix, OFF, D)
    QTest.keyClick(tab.matrix, Qt.Key.Key_Space)
    assert cells(tab.matrix)[OFF][D] == "$5,700"


def test_the_first_move_forbidden_leaves_the_others_allowed(launch, tmp_path):
    shutil.copytree(
        bundled("demo", "ercot"), tmp_path / "case", ignore=shutil.ignore_patterns("transitions.csv")
    )
    page = go_to_page(launch(tmp_path / "case"), "ercot")
    click_tab(page.tabs, "Transitions")
    click_cell(page.transitions.matrix, OFF, D)
    QTest.keyClick(page.transitions.matrix, Qt.Key.Key_Space)
    assert len(page.transitions.diagram.costs) == 5 * 4 - 1


def test_the_rule_sets_side_by_side(qtbot, window, page):
    click_hour(page.grid_pane.grid, at(24 + 16))
    click_tab(page.tabs, "Paper and Protocols")
    wait_idle(qtbot, window)
    assert (page.panel.amount.text(), page.panel.other.text()) == (
        "Expected charge $4,800.00",
        "Under the paper: charged $2,400.00",
    )
    dollars = {line[0]: line[1] for line in cells(page.rule_sets.topics)}
    assert (dollars["Clawback"], dollars["Downward transition"]) == (
        "$2,400.00 more",
        f"${4500 - 2400:,}.00 less",
    )
    choose(page.grid_pane.rules, "paper")
    wait_idle(qtbot, window)
    assert (page.panel.amount.text(), page.panel.other.text()) == (
        "Expected charge $2,400.00",
        "Under the Protocols: charged $4,800.00",
    )


def test_a_failed_attempt_is_drafted_as_a_dispute(qtbot, window, page):
    choose(page.grid_pane.rules, "paper")
    click_hour(page.grid_pane.grid, at(72 + 6))
    assert "failed attempt" in page.panel.reason.text()
    click_tab(page.tabs, "Statements")
    wait_idle(qtbot, window)
    assert cells(page.statements.calendar)[1] == ["Initial", "Apr 16, 2025", "Sep 9, 2025", "0"]
    assert cells(page.statements.claims) == [
        ["Failed start, 06:00–10:00", "RUC make-whole (RUCMWAMT)", "2,400.00"]
    ]
    assert "Disputing entity: Example QSE" in page.statements.notice.toPlainText()
    click(page.statements.draft)
    qtbot.waitUntil(lambda: bool(disputes_of(window.session.case)), timeout=20_000)
    [dispute] = disputes_of(window.session.case)
    assert (dispute.grounds.amount, dispute.grounds.start) == (2400, at(78))


def test_a_variance_is_drafted_too_and_a_day_that_agrees_has_nothing_to_draft(qtbot, window, page):
    click_hour(page.grid_pane.grid, at(16))
    click_tab(page.tabs, "Statements")
    wait_idle(qtbot, window)
    assert not page.statements.draft.isEnabled()
    click_hour(page.grid_pane.grid, at(48 + 14))
    wait_idle(qtbot, window)
    assert cells(page.statements.claims) == [["Variance", "RUC decommitment (RUCDCAMT)", "200.00"]]
    click(page.statements.draft)
    qtbot.waitUntil(lambda: len(disputes_of(window.session.case)) == 1, timeout=20_000)


def test_an_explanation_leads_to_its_input_and_losing_that_input_shows(qtbot, window, page):
    click_hour(page.grid_pane.grid, at(16))
    tree = page.panel.tree
    item = tree.topLevelItem(0)
    for words in ("RUCMEREV", "16:00–16:15", "↗ RTMG"):
        item = next(
            item.child(n) for n in range(item.childCount()) if item.child(n).text(0).startswith(words)
        )
        click_item(tree, tree.indexFromItem(item))
        if item.step:
            QTest.keyClick(tree, Qt.Key.Key_Right)
    editor = page.inputs.editor
    assert (page.tabs.currentWidget(), editor.table.name) == (page.inputs, "meter")
    QTest.keyClick(editor.view, Qt.Key.Key_Minus, CTRL)
    assert (page.panel.amount.text(), total(page)) == ("Incomplete", "incomplete")
    assert page.grid_pane.grid.grid.cells[at(16)].incomplete
    click(page.panel.copy)
    assert "RTMG (metered generation) is missing at 16:00" in QApplication.clipboard().text()


def test_a_disclosure_file_opens_as_an_estimate(qtbot, launch, tmp_path):
    pd.DataFrame([ercot(7), ercot(8), ercot(7, name="COAL_UNIT_1")]).to_csv(tmp_path / "60d.csv", index=False)
    window = launch(tmp_path / "60d.csv")
    page = go_to_page(window, "ercot")
    choose_resource(window, "SITE_CC1")
    click_hour(page.grid_pane.grid, at(6))
    assert (hour_cells(page, 6, 8), page.panel.day.text()) == (
        ["DAM 2↑", "DAM 2"],
        "Estimate · Tue Apr 8, 2025",
    )
    choose(page.grid_pane.warmth, "cold")
    assert page.panel.amount.text() == f"Expected ${4226 + 400:,}.00"
    for place in range(page.tabs.count()):
        click_tab(page.tabs, page.tabs.tabText(place))
    click_tab(page.tabs, "Offers")
    assert cells(page.offers.fields)[2] == ["2,400.00"]
    wait_idle(qtbot, window)


def test_a_case_with_no_plants_says_what_it_needs(launch, tmp_path):
    (tmp_path / "settings.csv").write_text("setting,value\nmarket,ercot\n")
    page = go_to_page(launch(tmp_path), "ercot")
    assert (page.empty.isVisible(), page.work.isVisible()) == (True, False)


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("resources", "resource\n<b>NEW</b>"),
        ("meter", "resource,start,mwh\nSITE_CC1,2025-11-02T00:00,1"),
        (
            "statements",
            "resource,operating_day,charge_type,statement,amount\nSITE_CC1,2025-03-09,DAMWAMT,DAM,-5",
        ),
    ],
)
def test_every_tab_opens_on_a_plant_that_has_only_a_name(qtbot, launch, tmp_path, table, text):
    (tmp_path / "settings.csv").write_text("setting,value\nmarket,ercot\n")
    (tmp_path / f"{table}.csv").write_text(text)
    window = launch(tmp_path)
    page = go_to_page(window, "ercot")
    for place in range(page.tabs.count()):
        click_tab(page.tabs, page.tabs.tabText(place))
        wait_idle(qtbot, window)
    assert page.panel.amount.text() == "No amount"
    assert "no registered configurations" in page.transitions.about.text()
    assert "no configurations" in page.offers.about.text()


def test_an_hour_s_share_says_paid_or_charged_and_has_no_sign(page):
    choose(page.grid_pane.measure, "paid")
    # Tuesday's $4,200 and Wednesday's clawback of $4,800 each fall on two RUC hours.
    assert (hour_cells(page, 16, 17), hour_cells(page, 24 + 16, 24 + 17)) == (["paid 2.1k"], ["chgd 2.4k"])


def test_a_charge_of_zero_is_nothing_charged(page):
    click_hour(page.grid_pane.grid, at(16))
    assert "RUC clawback charge: nothing charged" in [step.formula for step in page.panel.tree.steps]
