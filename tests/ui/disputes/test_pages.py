import shutil
import zipfile
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

import workbench
from tests.disputes.statements import line, on, three_days
from tests.disputes.test_diagnosis import HE_8, stating, theirs
from tests.markets.spp.fleets import at
from tests.store.workspaces import new_workspace
from tests.ui import driving
from tests.ui.disputes.steps import disputes, draft, listed
from tests.ui.driving import (
    accept,
    choose,
    click,
    click_cell,
    click_tab,
    dialog,
    fill,
    go_to_page,
    pick_path,
    wait_idle,
)
from workbench.core.bundled import bundled
from workbench.disputes.claims.claim import Grounds
from workbench.disputes.statements.holidays import holidays_of
from workbench.disputes.tracking.dispute import disputes_of
from workbench.store.editing import Edit
from workbench.store.workspace import Workspace
from workbench.ui.disputes.drafting import draft_claim
from workbench.ui.importing.dialog import ImportDialog
from workbench.ui.widgets.dialogs import FormDialog


@pytest.fixture
def opened(qtbot, launch, cases):
    def open_page(path=cases / "variances"):
        window = launch(path, page="variances")
        page = window.pages.currentWidget()
        wait_idle(qtbot, window)
        return window, page

    return open_page


def enter(field, text):
    fill(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def test_from_importing_a_statement_to_a_saved_package(qtbot, opened, cases, tmp_path):
    ours = shutil.copytree(
        cases / "variances", tmp_path / "ours", ignore=shutil.ignore_patterns("statements.csv")
    )
    window, page = opened(ours)
    assert page.empty.isVisible()
    click(page.empty.buttons[0])
    pick_path(qtbot, window, cases / "variances" / "statements.csv")
    importing = dialog(qtbot, window, ImportDialog)
    qtbot.waitUntil(importing.go.isEnabled, timeout=30_000)
    click(importing.go)
    qtbot.waitUntil(lambda: page.variances.list.rows.rowCount() == 4, timeout=30_000)
    assert listed(page.variances.list, "variance") == [135_192, -24_000, 6000, 1234.56]

    form = draft(qtbot, window, page, "warmth=hot")
    assert form.fields["dispute_amount"].text() == "6000.00"
    assert "window closed on Sun Dec 31, 2023" in disputes(window).banner.text()
    fill(form.fields["subject"], "A cold start paid as hot")
    click(disputes(window).package)
    signer = dialog(qtbot, window, FormDialog)
    for name, text in {
        "Company": "Prairie Power",
        "Asset owner": "PRPW",
        "Prepared by": "Settlements",
    }.items():
        fill(signer.fields[name], text)
    accept(signer)
    pick_path(qtbot, window, tmp_path / "package.zip")
    qtbot.waitUntil((tmp_path / "package.zip").exists, timeout=60_000)
    click_tab(disputes(window).tabs, "Letter")
    wait_idle(qtbot, window)
    assert "PRPW" in disputes(window).letter.toPlainText()
    click(disputes(window).package)
    assert isinstance(dialog(qtbot, window), QFileDialog), "the signer is remembered"

    zipfile.ZipFile(tmp_path / "package.zip").extractall(tmp_path / "package")
    assert "Subject: A cold start paid as hot" in (tmp_path / "package" / "dispute.txt").read_text(
        encoding="utf-8"
    )
    assert (tmp_path / "package" / "dispute.pdf").read_bytes().startswith(b"%PDF")
    assert workbench.settle(workbench.load(tmp_path / "package" / "case"))["periods"]["amount"][0] == -61_188


def test_both_outcomes_are_shown_and_share_the_one_selection(qtbot, opened):
    window, page = opened()
    tab, hour = page.variances, at("2023-10-03T07:00")
    click_cell(tab.list, 1, 0)
    wait_idle(qtbot, window)
    assert "the multi-day rule" in tab.pane.account.toPlainText()
    cells = [view.grid.cells[hour] for view in tab.pane.grids]
    assert [(cell.text, cell.differs) for cell in cells] == [("M", True), ("N", True)]
    driving.click_hour(tab.pane.grids[1], hour)
    assert window.session.selection.hour == tab.pane.grids[0].hour == hour
    assert tab.pane.hours.currentIndex().row() == 7

    click_cell(tab.list, 3, 0)
    wait_idle(qtbot, window)
    assert not tab.pane.grids[1].isVisible(), "an unexplained statement has no outcome to show"
    click(tab.pane.pairs)
    wait_idle(qtbot, window)
    assert not tab.pane.pairs.isEnabled()
    click(tab.problems_only)
    assert "match" in listed(tab.list, "cause")


def test_two_causes_that_fit_are_not_denied_and_stay_on_show(qtbot, opened, tmp_path):
    """Day 1 is paid as a hot start, and with the wrong sign."""
    tables = three_days(line("2023-10-02", 58_800), line("2023-10-03", -47_001.13))
    with new_workspace(path := tmp_path / "a.workbench", tables):
        pass
    window, page = opened(path)
    tab = page.variances
    click(tab.pane.pairs)
    wait_idle(qtbot, window)
    said = tab.pane.account.toPlainText()
    assert "priced as a hot start, and the amount has the opposite sign" in said and "None of" not in said
    for place in (1, 0):
        click_cell(tab.list, place, 0)
        wait_idle(qtbot, window)
        assert (tab.pane.account.toPlainText() == said) == (place == 0)
        assert tab.pane.pairs.isEnabled() == (place == 1)


def test_a_group_is_drafted_and_undone_in_one_step(qtbot, opened):
    window, page = opened(bundled("demo", "spp"))
    tab = page.variances
    choose(tab.cause, tab.cause.itemText(tab.cause.findData("warmth=hot")))
    click(tab.draft_all)
    wait_idle(qtbot, window)
    assert listed(disputes(window).list, "amount") == [8750, 4375, 875]
    go_to_page(window, "variances")
    assert listed(tab.list, "dispute") == ["D1 Draft", "D2 Draft", "D3 Draft"]
    driving.menu_action(window, "Edit", "Undo")
    assert listed(tab.list, "dispute") == ["", "", ""]


def test_a_dispute_is_tracked_and_copied(qtbot, opened):
    window, page = opened()
    form = draft(qtbot, window, page, "warmth=hot")
    choose(form.status, "Open")
    enter(form.ticket, "<b>RMS-7</b>")
    enter(form.recovered, "lots")
    assert "Recovered: found 'lots'" in form.objection.text()
    enter(form.recovered, "$4,000")
    enter(form.returned, "2023-11-03")
    QTest.keyClicks(form.notes, "Rang them")
    go_to_page(window, "variances")
    (dispute,) = disputes_of(window.session.case)
    assert (dispute.status, dispute.ticket, dispute.recovered, dispute.notes) == (
        "Open",
        "<b>RMS-7</b>",
        4000,
        "Rang them",
    )

    go_to_page(window, "disputes")
    assert listed(disputes(window).list, "dispute_by") == [on("2023-12-01")]
    assert "Status: Open" in form.history.toPlainText()
    dated = (form.fields["operating_day"], form.fields["start_interval"], form.returned)
    assert [field.text() for field in dated] == [
        "Mon Oct 2, 2023",
        "Mon Oct 2, 2023 00:00",
        "Fri Nov 3, 2023",
    ]
    assert dispute.form["operating_day"] == "2023-10-02"
    click(form.copiers["settlement_location"])
    assert QApplication.clipboard().text() == "PRAIRIE"
    click(disputes(window).copy)
    assert "Dispute amount: 6000.00" in QApplication.clipboard().text()
    driving.menu_action(window, "Edit", "Undo")
    assert form.notes.text() == ""
    click(disputes(window).delete)
    assert disputes(window).empty.isVisible()


def test_editing_a_line_changes_the_variance_and_the_dispute_says_so(qtbot, opened):
    window, page = opened()
    draft(qtbot, window, page, "warmth=hot")
    go_to_page(window, "variances")
    click_tab(page.tabs, "Statement lines")
    driving.type_in_cell(qtbot, page.lines.view, 0, 4, "-61188")
    go_to_page(window, "disputes")
    wait_idle(qtbot, window)
    assert "The S7 statement is now paid $61,188.00" in disputes(window).banner.text()
    go_to_page(window, "variances")
    click_tab(page.tabs, "Variances")
    wait_idle(qtbot, window)
    assert "warmth=hot" not in listed(page.variances.list, "cause")


def test_the_options_and_holidays_are_checked_and_applied(qtbot, opened):
    window, page = opened()
    click(page.options)
    options = dialog(qtbot, window, FormDialog)
    fill(options.fields["Variance tolerance in dollars"], "a lot")
    accept(options)
    assert "expected a number of dollars" in options.objection.text()
    fill(options.fields["Variance tolerance in dollars"], "6000")
    accept(options)
    wait_idle(qtbot, window)
    assert listed(page.variances.list, "variance") == [135_192, -24_000]

    click(page.holidays)
    holidays = dialog(qtbot, window, FormDialog)
    fill(holidays.fields["Dates"], "Thanksgiving")
    accept(holidays)
    assert "line 1: found 'Thanksgiving'" in holidays.objection.text()
    fill(holidays.fields["Dates"], "2023-11-23")
    accept(holidays)
    assert holidays_of(window.session.case) == {on("2023-11-23")}


def test_typing_is_kept_when_the_window_is_closed(qtbot, opened):
    window, page = opened()
    QTest.keyClicks(draft(qtbot, window, page, "warmth=hot").notes, "Half a thought")
    path = window.session.workspace.path
    window.close()
    with Workspace.open(path) as workspace:
        assert [dispute.notes for dispute in disputes_of(workspace.case())] == ["Half a thought"]


def test_a_day_that_cannot_be_compared_says_why_and_cannot_be_drafted(qtbot, launch, cases, tmp_path):
    lines = [f"PRAIRIE_ST1,2023-10-0{day},DaMwpCpAmt,S7,-5" for day in (2, 3, 4)] + [
        "PRAIRIE_ST1,2023-10-02,Other,S7,1"
    ]
    (tmp_path / "statements.csv").write_text(
        "\n".join(["resource,operating_day,charge_type,statement,amount", *lines])
    )
    window = launch(cases / "missing-price", tmp_path / "statements.csv")
    tab = go_to_page(window, "variances").variances
    wait_idle(qtbot, window)
    click(tab.problems_only)
    for cause, said in (("incomplete", "no DA price"), ("not-calculated", "does not calculate")):
        click_cell(tab.list, listed(tab.list, "cause").index(cause), 0)
        wait_idle(qtbot, window)
        assert said in tab.pane.account.toPlainText()
        assert not tab.draft.isEnabled()


def test_an_ercot_notice_is_drafted_on_other_grounds(qtbot, opened):
    window, page = opened(bundled("demo", "ercot"))
    assert "rules=paper;clawback=paper" in listed(page.variances.list, "cause")
    grounds = Grounds("The start failed.", at("2025-04-11T07:00"), at("2025-04-11T08:00"), 1100)
    draft_claim(window.session, "EXAMPLE_CC1", on("2025-04-11"), "RUCMWAMT", grounds)
    wait_idle(qtbot, window)
    assert "The start failed." in disputes(window).form.fields["reasons"].text()
    period = disputes(window).form.fields["period"]
    enter(period, "HE 8")
    assert disputes_of(window.session.case)[0].form["period"] == period.toPlainText() == "HE 8"
    click(disputes(window).signer)
    signer = dialog(qtbot, window, FormDialog)
    fill(signer.fields["Prepared by"], "Settlements")
    accept(signer)
    assert disputes(window).form.fields["contact"].text() == "Settlements"
    stored = datetime.fromisoformat(disputes_of(window.session.case)[0].history[-1][0])
    central = stored.astimezone(ZoneInfo("America/Chicago"))
    assert f" {central:%H:%M}: " in disputes(window).form.history.toPlainText().splitlines()[0]


def test_it_opens_on_the_selected_day_with_the_keyboard_and_leaves_the_selection(qtbot, launch, cases):
    window = launch(cases / "variances")
    window.session.select(instant=at("2023-10-03T07:00"))
    selection = window.session.selection
    window.go_to([spec.name for spec in window.pages.specs].index("variances"))
    wait_idle(qtbot, window)
    tab = window.pages.currentWidget().variances
    assert tab.pane.studied.claim.variance.operating_day == on("2023-10-03")
    assert window.session.selection == selection
    assert window.focusWidget() is tab.list
    assert tab.pane.reason.text().startswith("HE 8: ")

    QTest.keyClick(tab.list, Qt.Key.Key_Up)
    wait_idle(qtbot, window)
    assert window.session.day == tab.pane.studied.claim.variance.operating_day == on("2023-10-05")

    go_to_page(window, "settle")
    window.session.select(instant=at("2023-11-20T07:00"))
    go_to_page(window, "variances")
    wait_idle(qtbot, window)
    assert window.session.day == on("2023-11-20"), "a day with no variance stays selected"


@pytest.mark.parametrize(
    ("case", "cause", "field", "sign"),
    [("spp", "warmth=hot", "dispute_amount", 1), ("ercot", "rules=paper;clawback=paper", "amount", -1)],
)
def test_the_list_follows_the_amount_in_the_form(qtbot, opened, case, cause, field, sign):
    window, page = opened(bundled("demo", case))
    form = draft(qtbot, window, page, cause)
    enter(form.fields[field], "1,500")
    wait_idle(qtbot, window)
    assert listed(disputes(window).list, "amount") == [sign * 1500]
    assert "$1,500.00 in drafts" in disputes(window).summary.text()
    assert "The form's amount is $1,500.00" in disputes(window).banner.text()
    enter(form.fields[field], "to follow")
    assert disputes(window).summary.text().endswith("1 without an amount")


def test_a_variance_gets_a_cause_a_note_and_is_accepted(qtbot, opened):
    window, page = opened()
    tab = page.variances
    click_cell(tab.list, 3, 0)
    wait_idle(qtbot, window)
    assert "No cause found" in tab.pane.account.toPlainText()
    click(tab.pane.review)
    review = dialog(qtbot, window, FormDialog)
    QTest.keyClicks(review.fields["Cause"], "A <b>manual adjustment")
    fill(review.fields["Note"], "Asked on Monday")
    accept(review)
    wait_idle(qtbot, window)
    assert listed(tab.list, "summary")[3] == "A <b>manual adjustment"
    said = tab.pane.account.toPlainText()
    assert "Your cause: A <b>manual adjustment" in said and "Your note: Asked on Monday" in said
    click(tab.pane.accept)
    wait_idle(qtbot, window)
    assert listed(tab.list, "variance") == [135_192, -24_000, 6000]
    assert tab.summary.text() == "$141,192.00 short in 2 amounts, $24,000.00 overpaid in 1 amount"
    driving.menu_action(window, "Edit", "Undo")
    assert 1234.56 in listed(tab.list, "variance")


def test_the_letter_is_previewed_and_a_paid_dispute_is_closed_in_one_click(qtbot, opened):
    window, page = opened()
    choose(draft(qtbot, window, page, "warmth=hot").status, "Open")
    page = disputes(window)
    click_tab(page.tabs, "Letter")
    click(page.signer)
    signer = dialog(qtbot, window, FormDialog)
    fill(signer.fields["Company"], "Prairie Power")
    accept(signer)
    wait_idle(qtbot, window)
    assert page.letter.toPlainText().startswith("Prairie Power") and not page.close_paid.isVisible()
    assert page.on_paper() is page.letter.pdf is not None

    paid = window.session.market.table("statements").from_records(
        [line("2023-10-02", -61_188, "S53", resource="PRAIRIE_ST1")]
    )
    window.session.edit("S53", Edit("statements", paid))
    wait_idle(qtbot, window)
    assert page.banner.text() == "The S53 statement has paid it: $6,000.00 recovered."
    assert "$6,000.00 more is paid than on S7. It now matches" in page.statements.toPlainText()
    click(page.close_paid)
    wait_idle(qtbot, window)
    assert (listed(page.list, "status"), listed(page.list, "recovered")) == (["Closed"], [6000])


def test_a_month_is_drilled_into_closed_and_saved(qtbot, opened, tmp_path):
    """The five days are expected to pay $284,100, and the statement is $118,426.56 short of that."""
    window, _ = opened()
    page = go_to_page(window, "month-end")
    wait_idle(qtbot, window)
    figures = {name: card.figure.text() for name, card in page.cards.items()}
    assert (figures["expected"], figures["variance"]) == ("$284,100.00", "$118,426.56")
    click(page.closer)
    paid = window.session.market.table("statements").from_records(
        [line("2023-10-02", -61_188, "S53", resource="PRAIRIE_ST1")]
    )
    window.session.edit("S53", Edit("statements", paid))
    wait_idle(qtbot, window)
    short = page.cards["variance"]
    assert (short.figure.text(), short.note.text()) == ("$118,426.56", "−$6,000.00 since close")
    assert listed(page.resettled, "change") == [6000]
    click(page.workbook)
    pick_path(qtbot, window, tmp_path / "month.xlsx")
    qtbot.waitUntil((tmp_path / "month.xlsx").exists, timeout=60_000)

    click_cell(page.groups, 1, 0)
    click_tab(page.tabs, "Days (PRAIRIE_ST1)")
    click_cell(page.days, 4, 0)
    QTest.keyClick(page.days, Qt.Key.Key_Return)
    wait_idle(qtbot, window)
    assert window.pages.currentWidget().variances.pane.studied.claim.variance.variance == 1234.56


def test_no_button_acts_on_one_variance_while_another_is_chosen(qtbot, opened):
    window, page = opened()
    tab = page.variances
    assert tab.pane.accept.isVisible()
    click_cell(tab.list, 3, 0)
    assert not any(each.isVisible() for each in (tab.pane.accept, tab.pane.review, tab.pane.open_day))
    wait_idle(qtbot, window)
    assert tab.pane.accept.isVisible() and "$1,234.56" in tab.pane.account.toPlainText()


def test_a_day_opens_on_the_hour_that_was_chosen(qtbot, opened):
    window, page = opened()
    pane = page.variances.pane
    first = pane.hours.rows.record(0)["start"]
    click_cell(pane.hours, 2, 0)
    QTest.keyClick(pane.hours, Qt.Key.Key_Return)
    assert (window.pages.spec.name, window.session.selection.hour) == ("settle", first + 2 * 3600)


def test_a_gap_that_equals_some_hours_of_a_cost_leads_the_other_leads(qtbot, opened, tmp_path):
    new_workspace(tmp_path / "w.workbench", three_days(line("2023-10-02", -64_800 + 2 * 500))).close()
    account = opened(tmp_path / "w.workbench")[1].variances.pane.account
    text = account.toPlainText()
    assert text.index("No cause found") < text.index("2 hours of no-load") < text.index("determinants")
    assert account.document().find("2 hours of no-load").charFormat().font().bold()


def test_an_overpaid_month_is_not_called_a_claim(qtbot, opened, tmp_path):
    lines = line("2023-10-02", -64_000), line("2023-10-03", -50_000)  # for $64,800 and $48,000
    new_workspace(tmp_path / "over.workbench", three_days(*lines)).close()
    window, _ = opened(tmp_path / "over.workbench")
    card = go_to_page(window, "month-end").cards["variance"]
    wait_idle(qtbot, window)
    assert [each.text() for each in (card.caption, card.figure, card.note)] == [
        "Over",
        "$1,200.00",
        "net of $800.00 short",
    ]


def test_a_determinants_name_is_matched_once_and_gives_the_cause(qtbot, opened, tmp_path):
    hours = [at("2023-10-02") + 3600 * hour for hour in range(24)]
    prices = [theirs("DaNodePrc", 32.37 if start == HE_8 else 25, start) for start in hours]
    new_workspace(tmp_path / "a.workbench", stating(64_063, *prices)).close()
    window, page = opened(tmp_path / "a.workbench")
    assert listed(page.variances.list, "cause") == ["unexplained"]
    click_tab(page.tabs, "Determinants")
    wait_idle(qtbot, window)
    assert page.determinants.title.text().startswith("Nothing is compared yet")
    click(page.determinants.match)
    matching = dialog(qtbot, window, FormDialog)
    assert matching.fields["It means"].currentText() == "Price"
    accept(matching)
    wait_idle(qtbot, window)
    assert listed(page.determinants.list, "effect") == [737]
    click_tab(page.tabs, "Variances")
    wait_idle(qtbot, window)
    assert listed(page.variances.list, "cause") == ["determinants=price"]


def test_a_file_imported_as_determinants_never_replaces_the_users_prices(qtbot, opened, cases, tmp_path):
    window, page = opened(shutil.copytree(cases / "variances", tmp_path / "ours"))
    (path := tmp_path / "DA prices.csv").write_text(
        "Day,Unit,HE,Run,Determinant,Value\n10/2/2023,PRAIRIE_ST1,8,S7,DA LMP,63.23\n"
    )
    prices = window.session.case.series("prices").rows()
    click_cell(page.variances.list, listed(page.variances.list, "cause").index("unexplained"), 0)
    wait_idle(qtbot, window)
    QTest.keyClick(page.variances.pane.account, Qt.Key.Key_Tab)  # to its link
    QTest.keyClick(page.variances.pane.account, Qt.Key.Key_Return)
    pick_path(qtbot, window, path)
    importing = dialog(qtbot, window, ImportDialog)
    qtbot.waitUntil(importing.go.isEnabled, timeout=30_000)
    click(importing.go)
    qtbot.waitUntil(lambda: window.session.case.has("statement_determinants"), timeout=30_000)
    assert list(window.session.case.rows("statement_determinants")["value"]) == [63.23]
    assert window.session.case.series("prices").rows().equals(prices)
    wait_idle(qtbot, window)
    assert listed(page.determinants.names, "determinant") == ["DA price"]
    assert listed(page.determinants.list, "theirs") == [63.23]
