import re
import threading

import pytest
from PySide6.QtWidgets import QAbstractButton, QLabel

from tests.intake import analyst
from tests.intake.analyst import CORRECTED, RUNS, amounts, payment
from tests.ui.driving import accept, choose, click, dialog, fill, go_to_page, pick_path, wait_idle
from tests.ui.importing.using import (
    answer_to,
    button_in,
    drop,
    item_about,
    listed,
    open_dialogs,
    pick,
    pick_in,
    press,
    said,
    settled,
    show_sheet,
    text_of,
)
from workbench.core.clock import days_label
from workbench.formats.understanding import inventory
from workbench.intake.remembering import remembered
from workbench.store.workspace import Workspace
from workbench.ui.importing.dialog import ImportDialog
from workbench.ui.widgets.dialogs import FormDialog

SLOPED = sum(payment(run, sloped=True) for run in RUNS)


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    return analyst.write_month(tmp_path_factory.mktemp("month"))


def held(window):
    return analyst.settled(window.session.case)


def ready(qtbot, window):
    """Without waiting for the guesses to be priced."""
    opened = dialog(qtbot, window, ImportDialog)
    qtbot.waitUntil(lambda: opened.go.isEnabled() or not opened.work.is_running, timeout=60_000)
    return opened


def test_from_a_new_workspace_to_a_settled_month_and_its_corrections(qtbot, empty, month):
    files = {path: path.read_bytes() for path in month.first.parent.rglob("*.*")}
    drop(empty, month.first, month.prices)
    opened = settled(qtbot, empty)
    assert "for 3 units, Mar 1, 2022 to Mar 31, 2022" in opened.found.text()
    assert f"Expected: paid ${sum(map(payment, RUNS)):,.2f} in 20 new amounts." in opened.money.text()
    assert f"${sum(map(payment, RUNS)) - SLOPED:,.2f} less would be paid" in said(opened)
    assert re.search(r"What each sheet holds \((\d+) guesses\)", said(opened))
    texts = "\n".join(w.text() for kind in (QLabel, QAbstractButton) for w in opened.findChildren(kind))
    assert not re.search(r"--[a-z]|\b[a-z]+_[a-z]+\b|error:", "\n".join([texts, *listed(opened)]))
    press(qtbot, empty, opened.go)
    assert (held(empty), open_dialogs(empty)) == (amounts(), [])
    assert days_label(*empty.session.days) == "March 2022"

    drop(empty, month.later)
    opened = settled(qtbot, empty)
    raised = payment(CORRECTED) - payment(CORRECTED._replace(mw=50))
    assert opened.money.text() == (
        f"Expected: ${raised:,.2f} more to Osage 4 for Wed Mar 23. "
        "On statement: $12,000.00 more to Elk River 1 for Thu Mar 10."
    )
    assert opened.made.proposal.guesses == []
    press(qtbot, empty, opened.go)
    assert (held(empty), open_dialogs(empty)) == (amounts([*RUNS, CORRECTED]), [])
    assert {path: path.read_bytes() for path in files} == files


def test_answers_on_several_sheets_all_hold_and_outlast_adding_files(qtbot, empty, month, tmp_path):
    sheets = analyst.sheets()
    sheets["Meter"] = analyst.meter_sheet([*RUNS, CORRECTED])
    drop(empty, analyst.save_workbook(tmp_path / "March.xlsx", sheets))
    opened = ready(qtbot, empty)
    pick(button_in(item_about(opened.overview.review, "block"), "Change"), "slop")
    show_sheet(ready(qtbot, empty), "Meter")
    click(opened.pane.skip)
    drop(ready(qtbot, empty), month.prices)
    assert "Meter\nSkipped" in listed(ready(qtbot, empty))
    press(qtbot, empty, opened.go)
    day_ahead = [run for run in RUNS if run.market == "DA"]
    assert not empty.session.case.has("meter")
    assert sum(a for a in held(empty).values() if a == a) == -sum(payment(r, sloped=True) for r in day_ahead)
    drop(empty, month.later / "Meter corrected.xlsx")  # a sheet that was skipped once is read the next time
    press(qtbot, empty, ready(qtbot, empty).go)
    assert empty.session.case.has("meter")


def test_a_column_s_meaning_is_chosen_in_its_header_and_remembered(qtbot, window, offered):
    text = "Location,Market,Start,LMP,Ours\nPRAIRIE,DA,2023-10-02 06:00,99,{}\n"
    show_sheet(opened := offered("check.csv", text.format(30)), "check.csv")
    boxes = opened.pane.preview.meanings.boxes
    assert boxes[0].currentText() == "Settlement location"
    for place, meaning in ((4, "Day-ahead price"), (3, "Not used")):
        pick_in(opened.pane.preview.meanings.boxes[place], meaning)
        wait_idle(qtbot, window)
    press(qtbot, window, opened.go)
    assert held(window)["PRAIRIE_ST1", "2023-10-02"] == -64_300
    press(qtbot, window, offered("another.csv", text.format(35)).go)
    assert held(window)["PRAIRIE_ST1", "2023-10-02"] == -63_800


def test_a_file_chosen_as_statements_is_read_as_statements(qtbot, window, offered):
    text = "Unit,Day,Charge,Run,Dollars\nPRAIRIE_ST1,2023-10-02,DaMwpCpAmt,S7,-64000\n"
    press(qtbot, window, offered("offers.csv", text, "Import statements").go)
    assert window.session.case.rows("statements")["amount"].tolist() == [-64_000]


def test_a_question_is_answered_in_place(qtbot, window, offered):
    opened = offered(
        "log.csv",
        "Unit,Op Date,Commit Type,Start HE,End HE\n"
        "PRAIRIE_ST1,10/19/2023,RUC,7,9\nPRAIRIE_ST1,10/21/2023,DA,7,9\nPRAIRIE_ST1,10/20/2023,Type 7,7,9\n",
    )
    assert not opened.go.isEnabled()
    answer_to(item_about(opened.overview.review, "Type 7"), "Self")
    wait_idle(qtbot, window)
    press(qtbot, window, opened.go)
    assert "SELF" in window.session.case.rows("commitments")["market"].tolist()


def test_making_the_proposal_shows_progress_and_can_be_canceled(qtbot, empty, month, monkeypatch):
    waiting, released, looked, sheets_of = threading.Event(), threading.Event(), [], inventory.sheets_of

    def held_up(file, *rest):
        looked.append(file)
        waiting.set()
        released.wait(30)
        return sheets_of(file, *rest)

    monkeypatch.setattr(inventory, "sheets_of", held_up)
    drop(empty, month.prices)
    qtbot.waitUntil(waiting.is_set, timeout=30_000)
    opened = dialog(qtbot, empty, ImportDialog)
    assert (opened.bar.isVisible(), opened.status.text()[:10]) == (True, "Looking at")
    click(opened.cancel)
    released.set()
    wait_idle(qtbot, empty)
    assert (len(looked), open_dialogs(empty), empty.session.case.has("prices")) == (1, [], False)


def test_a_workbook_dropped_on_the_demo_gets_a_workspace_of_its_own(qtbot, launch, month):
    demo = (window := launch(page="home")).session.workspace.path
    drop(window, month.first, month.prices)
    qtbot.waitUntil(lambda: bool(open_dialogs(window)), timeout=60_000)
    press(qtbot, window, ready(qtbot, window).go)
    assert (window.session.workspace.path != demo, held(window)) == (True, amounts())
    assert window.pages.currentWidget().figures[0].figure.text() == f"${sum(map(payment, RUNS)):,.2f}"


def test_readings_are_seen_changed_and_copied_on_the_sources_page(qtbot, empty, month, tmp_path):
    drop(empty, month.first)
    press(qtbot, empty, ready(qtbot, empty).go)
    page = go_to_page(empty, "sources")
    pick(button_in(item_about(page.readings, "block"), "Change"), "slop")
    click(page.add)
    fill((asked := dialog(qtbot, empty, FormDialog)).fields["In the files"], "M-7731")
    choose(asked.fields["Unit"], "Osage 4")
    accept(asked)
    assert "“M-7731” is Osage 4." in text_of(page.readings)
    Workspace.create(path := tmp_path / "april.workbench", lambda _: None)
    click(page.give)
    pick_path(qtbot, empty, path)
    click(button_in(item_about(page.readings, "M-7731"), "Forget"))
    assert "M-7731" not in text_of(page.readings)
    with Workspace.open(path) as other:
        assert {"slope", "Osage 4"} <= {entry.value for entry in remembered(other.memory)}


def test_a_guess_says_which_answer_the_statements_bear_out(qtbot, empty, tmp_path):
    """At 200 MW the slope costs 100 × $40 + 100 × $45 an hour, and the blocks $500 more."""
    files = {
        "resources": "resource,location,hot_to_intermediate_h,hot_to_cold_h\nUNIT,NODE,6,24",
        "offers": "resource,market,kind,start,min_run_h,eco_min,eco_max,no_load,startup_hot,startup_intermediate,"
        "startup_cold,mw1,price1,mw2,price2\nUNIT,DA,market,2023-10-02 00:00,1,100,200,0,0,0,0,100,40,200,50",
        "commitments": "resource,market,start,end\nUNIT,DA,2023-10-02 08:00,2023-10-02 09:00",
        "awards": "resource,start,end,mw\nUNIT,2023-10-02 08:00,2023-10-02 09:00,200",
        "prices": "location,market,start,end,lmp\nNODE,DA,2023-10-02 08:00,2023-10-02 09:00,25",
        "statements": "resource,operating_day,charge_type,statement,amount\nUNIT,2023-10-02,DaMwpCpAmt,S7,-3500",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text + "\n")
    drop(empty, *(tmp_path / f"{name}.csv" for name in files))
    opened = settled(qtbot, empty)
    assert "fits your statements better: it matches 1 of their 1 amount, where the guess matches 0." in said(
        opened
    )
    assert "fit another answer better" in opened.status.text() and "slope" in opened.status.text()
