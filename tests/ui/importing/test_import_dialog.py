import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.store.workspaces import paid
from tests.ui.driving import accept, choose, click, click_tab, dialog, fill, menu_action, pick_path, wait_idle
from tests.ui.importing.using import (
    answer,
    drop,
    listed,
    more,
    open_dialogs,
    press,
    said,
    settled,
    show_sheet,
)
from tests.ui.reading_tables import cells
from workbench.core.clock import days_label
from workbench.formats.options import ColumnMapping
from workbench.intake.importing import Import
from workbench.intake.loading import load_case
from workbench.intake.remembering import remembered
from workbench.store.editing import Edit
from workbench.ui.importing import attempt
from workbench.ui.widgets.dialogs import FormDialog, MessageDialog

AS_SETTLED = [64_800, 48_000, 48_000]
# $30 in place of $25 on one hour's 100 MW is $500 less to make whole.
CORRECTED = [64_300, 48_000, 48_000]
CORRECTION = """location,market,start,lmp
PRAIRIE,DA,2023-10-02 06:00,30
PRAIRIE,DA,2023-10-02 07:00,25
HUB,DA,2023-10-02,9
"""


def test_a_correction_is_summarised_before_it_is_stored_and_is_one_undo_step(qtbot, window, offered):
    opened = offered("prices.csv", CORRECTION)
    assert listed(opened) == ["prices.csv\nPrices · 3 rows"]
    assert opened.found.text() == "3 rows, Oct 2, 2023."
    assert opened.money.text() == "Expected: $500.00 less to PRAIRIE_ST1 for Mon Oct 2."
    assert cells(opened.overview.found)[0][3:6] == ["1", "1", "1"]
    click_tab(opened.overview, "Replaced")
    assert [row[4:6] for row in cells(opened.overview.replaced)] == [["25", "30"]]
    show_sheet(opened, "prices.csv")
    assert cells(opened.pane.preview)[0] == ["PRAIRIE", "DA", "2023-10-02 06:00", "30"]
    assert paid(window.session.workspace.case()) == AS_SETTLED
    press(qtbot, window, opened.go)
    assert (paid(window.session.case), open_dialogs(window)) == (CORRECTED, [])
    menu_action(window, "Edit", "Undo: Import prices.csv")
    assert paid(window.session.case) == AS_SETTLED


def test_replacing_a_value_that_was_edited_here_is_pointed_out(qtbot, window, offered):
    prices = window.session.case.series("prices").rows([("PRAIRIE", "DA")])
    six = prices[prices["start"] == prices["start"].min() + 6 * 3600]
    window.session.edit("Edit LMP", Edit("prices", six.assign(lmp=27.0), six))
    opened = offered("prices.csv", CORRECTION)
    assert opened.overview.currentWidget() is opened.overview.review
    assert "This replaces 1 value that you edited here." in said(opened)


def test_cancelling_leaves_no_trace(qtbot, window, offered):
    press(qtbot, window, offered("prices.csv", CORRECTION).cancel)
    assert (len(window.session.workspace.history("main")), open_dialogs(window)) == (2, [])


def test_a_file_that_changes_nothing_cannot_be_imported(offered):
    opened = offered("prices.csv", CORRECTION.splitlines()[0] + "\nPRAIRIE,DA,2023-10-02 07:00,25\n")
    assert ("Nothing differs" in opened.status.text(), opened.go.isEnabled()) == (True, False)


def test_every_problem_is_listed_and_a_mended_file_can_be_checked_again(qtbot, window, offered, tmp_path):
    opened = offered(
        "meter.csv", "resource,start,mw\nPRAIRIE_ST1,2023-10-03 06:00,lots\n<b>x</b>,2023-10-03 06:05,1\n"
    )
    first, second, where = said(opened).splitlines()
    assert ("Row 2, column “mw”: found 'lots'" in first, where) == (True, "In meter.csv")
    assert "Row 3, column “resource”: found the unknown resource '<b>x</b>'" in second
    assert (opened.overview.review.isVisible(), opened.go.isEnabled()) == (True, False)
    (tmp_path / "meter.csv").write_text("resource,start,mw\nPRAIRIE_ST1,2023-10-03 06:00,1000\n")
    press(qtbot, window, opened.check)
    assert "far above its Eco max" in said(opened)
    assert opened.go.isEnabled()


def test_an_ambiguous_file_is_asked_about(qtbot, window, offered):
    opened = offered("prices.csv", "location;market;start;lmp\nPRAIRIE;DA;02/10/2023 06:00;30,00\n")
    question = said(opened)
    assert (
        "'02/10/2023 06:00', which is ambiguous" in question,
        "--" in question,
        opened.go.isEnabled(),
    ) == (True, False, False)
    answer(qtbot, window, opened, "Day first")
    show_sheet(opened, "prices.csv")
    assert "decimal comma" in opened.pane.reason.text()
    press(qtbot, window, opened.go)
    assert paid(window.session.case) == CORRECTED


def test_a_saved_mapping_is_loaded_and_a_broken_one_is_refused_in_words(qtbot, window, offered, tmp_path):
    opened = offered("export.csv", CORRECTION.replace("lmp", "Cleared at"))
    (saved := tmp_path / "theirs.json").write_text("{")
    more(opened, "Use a saved mapping")
    pick_path(qtbot, window, saved)
    assert "not JSON" in opened.status.text()
    ColumnMapping("prices", {"Cleared at": "lmp"}).save(saved)
    more(opened, "Use a saved mapping")
    pick_path(qtbot, window, saved)
    wait_idle(qtbot, window)
    press(qtbot, window, opened.go)
    assert paid(window.session.case) == CORRECTED


def test_a_table_is_imported_from_the_clipboard(qtbot, window):
    QApplication.clipboard().setText(
        "Interval\tGMTIntervalEnd\tSettlement Location\tPnode\tLMP\tMLC\tMCC\tMEC\n"
        "10/02/2023 07:00:00\t10/02/2023 12:00:00\tPRAIRIE\tP\t30\t0\t0\t30\n"
    )
    menu_action(window, "File", "Import from the clipboard")
    answer(qtbot, window, opened := settled(qtbot, window), "Day-ahead")
    press(qtbot, window, opened.go)
    assert paid(window.session.case) == CORRECTED


def test_an_empty_clipboard_is_said_to_be(qtbot, window):
    QApplication.clipboard().setText(" ")
    menu_action(window, "File", "Import from the clipboard")
    assert "holds no table" in dialog(qtbot, window, MessageDialog).details.toPlainText()


def test_another_market_s_files_go_into_a_new_case(qtbot, window, cases):
    menu_action(window, "File", "Import a folder")
    pick_path(qtbot, window, cases / "pjm-tier1")
    opened = settled(qtbot, window)
    assert (opened.destination.name.text(), opened.moved.isVisible()) == ("PJM", True)
    fill(opened.destination.name, "main")
    press(qtbot, window, opened.go)
    assert "already a case named 'main'" in opened.status.text()
    fill(opened.destination.name, "East")
    press(qtbot, window, opened.go)
    assert [(case.name, case.market) for case in window.session.workspace.cases()] == [
        ("main", "spp"),
        ("East", "pjm"),
    ]
    assert window.cases.currentData() == "East"


def test_statements_come_with_the_question_of_their_sign(qtbot, window, offered):
    opened = offered(
        "statements.csv",
        "resource,operating_day,charge_type,statement,amount\nPRAIRIE_ST1,2023-10-02,DaMwpCpAmt,S7,64800\n",
    )
    choose(opened.statements.fields["statement_sign"], "positive")
    press(qtbot, window, opened.go)
    assert window.session.case.settings == {"statement_sign": "paid-positive"}


def test_a_large_import_is_read_once_and_summarised_afterwards(qtbot, window, offered, monkeypatch):
    writes, write = [], Import.write
    monkeypatch.setattr(attempt, "LARGE_BYTES", 10)
    monkeypatch.setattr(Import, "write", lambda job: writes.append(job) or write(job))
    opened = offered("prices.csv", CORRECTION)
    assert (listed(opened), writes, opened.check.text()) == (
        ["prices.csv\nPrices · 3 rows"],
        [],
        "C&heck first",
    )
    press(qtbot, window, opened.go)
    assert (len(writes), "$500.00 less" in opened.money.text()) == (1, True)
    assert (paid(window.session.case), opened.go.isVisible(), opened.cancel.text()) == (
        CORRECTED,
        False,
        "Close",
    )


@pytest.mark.parametrize("how", ["Stop", "Escape"])
@pytest.mark.parametrize("too_late", [False, True])
def test_stopping_an_import_reports_what_really_happened(qtbot, window, offered, monkeypatch, how, too_late):
    opened, write = offered("prices.csv", CORRECTION), Import.write
    waiting, released = threading.Event(), threading.Event()

    def held_up(job):
        imported = write(job) if too_late else None
        waiting.set()
        released.wait(30)
        return imported or write(job)

    monkeypatch.setattr(Import, "write", held_up)
    click(opened.go)
    qtbot.waitUntil(waiting.is_set, timeout=30_000)
    assert (opened.bar.isVisible(), opened.cancel.text()) == (True, "Stop")
    if how == "Stop":
        click(opened.cancel)
    else:
        QTest.keyClick(opened, Qt.Key.Key_Escape)
    released.set()
    wait_idle(qtbot, window)
    expected = CORRECTED if too_late else AS_SETTLED
    assert paid(window.session.case) == paid(window.session.workspace.case()) == expected
    assert bool(open_dialogs(window)) == (how == "Stop" and not too_late)


def test_opening_an_ambiguous_file_asks_too(qtbot, window, offered):
    opened = offered("prices.csv", "location;market;start;lmp\nHUB;DA;02/10/2023 06:00;30,50\n", "Open…")
    answer(qtbot, window, opened, "Month first")
    press(qtbot, window, opened.go)
    rows = window.session.case.series("prices").rows()
    assert (window.session.market.clock.iso(rows["start"][0]), rows["lmp"][0]) == (
        "2023-02-10T06:00:00-06:00",
        30.5,
    )


def test_a_template_of_another_market_is_saved_from_the_menu(qtbot, window, tmp_path):
    menu_action(window, "File", "Save a template")
    asked = dialog(qtbot, window, FormDialog)
    choose(asked.fields["Market"], "PJM")
    accept(asked)
    pick_path(qtbot, window, tmp_path / "blank.xlsx")
    wait_idle(qtbot, window)
    assert load_case([tmp_path / "blank.xlsx"]).market.name == "pjm"


def test_a_column_that_the_sheet_lacks_is_added_and_its_unit_is_not_remembered(qtbot, window, offered):
    opened = offered("book.csv", "Op Date,HE,DA Award MW\n10/02/2023,7,110\n")
    show_sheet(opened, "book.csv")
    click(opened.pane.constant)
    choose((asked := dialog(qtbot, window, FormDialog)).fields["Column"], "Resource")
    fill(asked.fields["In every row"], "PRAIRIE_ST1")
    accept(asked)
    wait_idle(qtbot, window)
    press(qtbot, window, opened.go)
    assert 110 in window.session.case.series("awards").rows()["mw"].tolist()
    assert "PRAIRIE_ST1" not in [entry.value for entry in remembered(window.session.workspace.memory)]


def test_a_sheet_that_is_not_understood_is_asked_about_once(qtbot, window, tmp_path):
    (folder := tmp_path / "sent").mkdir()
    (folder / "phones.csv").write_text("Name,Desk,Extension\nControl room,North,4410\nTrading,South,4420\n")
    (folder / "prices.csv").write_text(CORRECTION)
    drop(window, folder)
    opened = settled(qtbot, window)
    assert "What does phones.csv hold?" in said(opened)
    answer(qtbot, window, opened, "Skip")
    press(qtbot, window, opened.go)
    drop(window, folder)
    opened = settled(qtbot, window)
    assert "phones.csv\nSkipped" in listed(opened)
    show_sheet(opened, "phones.csv")
    press(qtbot, window, opened.pane.skip)
    assert "phones.csv\nNot understood" in listed(opened)


def test_a_guess_that_was_not_on_show_is_not_stored(qtbot, window, offered, tmp_path):
    header = "resource,start,end,mw\nPRAIRIE_ST1,2023-10-03 00:00,2023-10-05 00:00,"
    opened = offered("meter.csv", f"{header}90\n")
    (tmp_path / "meter.csv").write_text(f"{header}-90\n")
    press(qtbot, window, opened.go)
    assert (paid(window.session.workspace.case()), "generation as negative" in said(opened)) == (
        AS_SETTLED,
        True,
    )


def test_the_days_in_view_turn_to_those_imported(qtbot, window, offered):
    text = "resource,market,start,end\nPRAIRIE_ST1,SELF,2024-02-06 06:00,2024-02-07 00:00\n"
    press(qtbot, window, offered("commitments.csv", text).go)
    assert days_label(*window.session.days) == "Feb 1 – 6, 2024"
