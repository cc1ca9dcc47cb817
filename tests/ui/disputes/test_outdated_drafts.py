"""A day that costs $2,400 to start and 4 × (500 + 100 × 40), and earns 4 × 100 × 25: $10,400 is expected.

The statement pays $770 less, which is what the mitigated start-up takes off.
"""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLabel, QTextBrowser

from tests.ui.disputes.steps import disputes, draft, listed
from tests.ui.driving import accept, click, click_tab, dialog, fill, go_to_page, type_in_cell, wait_idle
from workbench.ui.widgets.dialogs import FormDialog

SPAN = "2023-10-02 06:00,2023-10-02 10:00"
FILES = {
    "resources": "resource,location,hot_to_intermediate_h,hot_to_cold_h,offline_since\nUNIT,NODE,6,24,2023-09-25 00:00",
    "commitments": f"resource,market,start,end\nUNIT,DA,{SPAN}",
    "awards": f"resource,start,end,mw\nUNIT,{SPAN},100",
    "prices": f"location,market,start,end,lmp\nNODE,DA,{SPAN},25",
    "offers": "resource,market,kind,start,min_run_h,eco_min,eco_max,no_load,"
    "startup_hot,startup_intermediate,startup_cold,curve,mw1,price1\n"
    "UNIT,DA,market,2023-10-02 00:00,4,100,200,500,2400,2400,2400,block,200,40\n"
    "UNIT,DA,mitigated,2023-10-02 00:00,4,100,200,500,1630,1630,1630,block,200,37",
    "statements": "resource,operating_day,charge_type,statement,amount\nUNIT,2023-10-02,DaMwpCpAmt,S7,-9630",
}
LMP = 4


@pytest.fixture
def window(qtbot, launch, tmp_path):
    (folder := tmp_path / "case").mkdir()
    for name, text in FILES.items():
        (folder / f"{name}.csv").write_text(text)
    window = launch(folder, page="variances")
    wait_idle(qtbot, window)
    return window


def draft_then_correct(qtbot, window, price):
    form = draft(qtbot, window, window.pages.currentWidget(), "mitigated-startup")
    fill(form.notes, "Ask the desk")
    settle = go_to_page(window, "settle")
    click_tab(settle.tabs, "Prices")
    type_in_cell(qtbot, settle.editor("prices").view, 0, LMP, price)
    wait_idle(qtbot, window)
    page = go_to_page(window, "disputes")
    wait_idle(qtbot, window)
    return page


def test_a_disproved_draft_says_so_counts_for_nothing_and_asks_before_it_is_saved(qtbot, window):
    page = draft_then_correct(qtbot, window, "32.70")
    assert page.banner.text().startswith("Nothing is short now, so this draft's $770.00 no longer stands.")
    assert page.banner.y() < page.tabs.y() and not page.redraft.isVisible()
    assert "$0.00 in drafts" in page.summary.text()
    click(page.package)
    asked = dialog(qtbot, window, FormDialog)
    assert any("Nothing is short now" in words.text() for words in asked.findChildren(QLabel))
    QTest.keyClick(asked, Qt.Key.Key_Escape)
    assert not window.findChildren(QFileDialog)
    click(page.package)
    wait_idle(qtbot, window)
    accept(dialog(qtbot, window, FormDialog))
    assert "Company" in dialog(qtbot, window, FormDialog).fields


def test_a_draft_whose_amount_moved_is_brought_up_to_date(qtbot, window):
    page = draft_then_correct(qtbot, window, "27")
    assert page.banner.text().startswith("This draft is out of date: it was written for $770.00, but $570.00")
    click(page.redraft)
    wait_idle(qtbot, window)
    assert (listed(page.list, "dispute"), listed(page.list, "amount")) == (["D1"], [570])
    assert "We calculate a payment of $10,200.00" in page.form.fields["description"].text()
    assert page.form.notes.text() == "Ask the desk"
    assert "out of date" not in page.banner.text() and not page.redraft.isVisible()


def test_mitigation_is_told_with_both_figures_and_why_it_is_disputed(qtbot, window):
    both = (
        "The day's start-up cost is $2,400.00 as we offered it, and $1,630.00 as mitigated. "
        "We hold no mitigation notice from SPP for these hours"
    )
    tab = window.pages.currentWidget().variances
    assert any(both in view.toPlainText() for view in tab.findChildren(QTextBrowser))
    click(tab.draft)
    wait_idle(qtbot, window)
    click_tab(disputes(window).tabs, "Letter")
    wait_idle(qtbot, window)
    letter = disputes(window).letter.toPlainText()
    assert both in letter and "It appears that the day was settled on the mitigated start-up offer." in letter


def test_a_charge_type_has_its_name_beside_its_code(window):
    rows = window.pages.currentWidget().variances.list.rows
    assert "DA make-whole (DaMwpCpAmt)" in [rows.index(0, at).data() for at in range(rows.columnCount())]
