import shutil
import subprocess
import unicodedata

import pytest
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintPreviewDialog
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox

from tests.planning.units import day
from tests.ui import driving
from tests.ui.driving import accept, choose, click, click_cell, click_tab, dialog, pick_path, wait_idle
from tests.ui.reading_tables import values
from workbench.core.bundled import bundled
from workbench.core.clock import day_date
from workbench.reports.run_sheet import export_run_sheet
from workbench.ui.planning.choices import Pricing
from workbench.ui.session import Session
from workbench.ui.widgets.day_range import DayEdit
from workbench.ui.widgets.dialogs import MessageDialog

HEADER = "resource,operating_day,charge_type,statement,amount\n"


@pytest.fixture
def opened(launch, cases, monkeypatch):
    monkeypatch.setattr(Session, "today", day("2023-10-01"))
    window = launch(cases / "da-2")
    return window, driving.go_to_page(window, "test-plans")


def enter(field, text):
    driving.fill(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def undo(window):
    driving.menu_action(window, "Edit", "Undo")


def pdf_text(path):
    if not shutil.which("pdftotext"):
        pytest.skip("needs poppler's pdftotext to read the PDF")
    text = subprocess.run(["pdftotext", path, "-"], capture_output=True, text=True, check=True).stdout
    return " ".join(unicodedata.normalize("NFKC", text).split())  # which parts the ligature in "off"


def printed(qtbot, window, tmp_path):
    driving.menu_action(window, "File", "Print")
    preview = dialog(qtbot, window, QPrintPreviewDialog)
    preview.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
    preview.paintRequested.emit(preview.printer())
    preview.reject()
    return pdf_text(tmp_path / "printed.pdf")


def set_day(page, text):
    enter(page.scenario.day, text)


def flat(page):
    """As the commands plan by default."""
    page.choices.try_pricing(Pricing(committing=False))


def lay(qtbot, window, campaign, *titles):
    click(campaign.add)
    asked = dialog(qtbot, window)
    for box in asked.findChildren(QCheckBox):
        if not any(title in box.text() for title in titles):
            click(box)
    accept(asked)
    wait_idle(qtbot, window)


def posted(results, column):
    model = results.posted
    return [model.data(model.index(row, column)) for row in range(model.rowCount())]


def test_a_scenario_follows_its_choices_and_is_saved_or_opened(qtbot, opened, tmp_path):
    window, page = opened
    tab = page.scenario
    assert tab.plan.timeline.first_day == day("2023-10-05")  # the case is settled through October 4
    choose(tab.scenarios, "Day-ahead: a raised minimum run loses eligibility (DA 4)")
    set_day(page, "2023-10-03")
    assert "DA 4 for PRAIRIE_ST1 from Tue Oct 3, 2023" in tab.summary.text()
    flat(page)
    enter(tab.prices.price, "20")
    # The $50 offer active by then is lowered to $36 and $450: 24 × 2,050 a day, and a 10,800 start.
    assert values(tab.expected, "amount") == [60_000, 0, 0, 49_200]
    assert tab.heading.text() == "PRAIRIE_ST1 would not be committed as planned at a steady $20/MWh"
    assert "would not choose to commit" in tab.advice.words.text()
    assert ["Minimum run time", "48 h", "", "72 h"] in tab.parameters.texts.lines
    click(tab.save)
    pick_path(qtbot, window, tmp_path / "plan")
    qtbot.waitUntil((tmp_path / "plan" / "expected" / "periods.csv").exists)
    click(tab.open)
    wait_idle(qtbot, window)
    assert window.cases.currentData() == "DA 4 PRAIRIE_ST1 2023-10-03"
    assert list(window.session.outcome().table("periods")["amount"]) == [-60_000, 0, 0, -49_200]


def test_one_click_fixes_a_failure_in_a_copy_and_undo_takes_it_back(qtbot, opened):
    window, page = opened
    view = page.scenario.readiness
    choose(page.scenario.scenarios, "da-2")
    click_tab(page.scenario.details, "Readiness")
    assert "Energy offer" in view.buttons and not view.notice.isVisible()
    assert view.verdict.endswith("changes planned") and "already include every one" in view.summary.text()
    click(view.buttons["Energy offer"])
    assert "Energy offer" not in view.buttons and "No-load offer" in view.buttons
    click(view.fix_all)
    assert set(values(view.table, "status")) == {"ready"}
    undo(window)
    undo(window)
    assert "Energy offer" in view.buttons
    click(view.fix_all)
    click(view.notice.discard)
    accept(dialog(qtbot, window))
    undo(window)  # its step went with the copy
    assert "Energy offer" in view.buttons and [case.name for case in window.session.workspace.cases()] == [
        "main"
    ]


def test_the_test_window_is_given_beside_day_1_and_checks_the_postings(qtbot, opened):
    window, page = opened
    set_day(page, "Jan 12, 2027")
    click_tab(page.scenario.details, "Expected")
    assert page.scenario.posting.isVisible() and "S53 after 35 days" in page.scenario.posting.text()
    click(page.scenario.dates)
    accept(dialog(qtbot, window))
    assert page.scenario.posting.text().endswith("Both statements post within your test window.")
    click(page.scenario.dates)
    asked = dialog(qtbot, window)
    choose(asked.fields["Window"], "A window of your own")
    driving.fill(asked.fields["Last day"], "Jan 29, 2027")
    accept(asked)
    assert "after the window's last posting on Feb 5, 2027" in page.scenario.posting.text()


def test_no_action_changes_the_actuals_but_for_keeping_their_campaigns(qtbot, opened):
    window, page = opened
    workspace = window.session.workspace

    def inputs(name):
        case = workspace.case(name)
        return {
            table.name: (
                case.series(table.name).rows() if table.is_series else case.rows(table.name)
            ).to_csv()
            for table in case.market.tables
        }

    before = inputs("main")
    set_day(page, "2023-10-02")  # days that are settled
    click_tab(page.scenario.details, "Readiness")
    click(page.scenario.readiness.fix_all)
    click(page.scenario.add)
    accept(dialog(qtbot, window))
    click_tab(page.tabs, "Would")
    choose(page.study.offers, "Its own offers, day-ahead")
    wait_idle(qtbot, window)
    click(page.study.take)
    click_tab(page.tabs, "Desk")
    wait_idle(qtbot, window)
    QTest.keyClick(page.checklist.tree, Qt.Key.Key_Space)
    click_tab(page.tabs, "Results")
    wait_idle(qtbot, window)
    driving.type_in_cell(qtbot, page.results.lines, 0, 2, "12")
    enter(page.results.note, "Asked SPP")
    wait_idle(qtbot, window)
    click_tab(page.tabs, "Would")
    click(page.study.notice.open)
    driving.go_to_page(window, "test-plans")
    click_tab(page.tabs, "Campaign")
    assert window.session.case.name == "Test planning" and values(page.campaign.schedule, "scenario") == [
        "DA 1"
    ]
    click_tab(page.tabs, "Scenario")
    click(page.scenario.open)
    wait_idle(qtbot, window)
    assert inputs("main") == before
    assert {name for name, rows in inputs("Test planning").items() if rows != before[name]} >= {
        "offers",
        "commitments",
    }
    assert len(workspace.case("Test results: Member test").rows("statements")) == 1
    assert list(workspace.case("main").records("campaign")) == ["Member test"]


def test_a_scenario_has_one_answer_on_every_tab(qtbot, opened):
    window, page = opened
    campaign, tab = page.campaign, page.scenario
    click_tab(page.tabs, "Campaign")
    click(campaign.empty.buttons[0])
    accept(dialog(qtbot, window))
    lay(qtbot, window, campaign, "DA 1", "RUC 1")
    click_cell(campaign.schedule, 1, 0)
    click(campaign.open)
    assert tab.isVisible() and tab.add.text() == "In the campaign" and tab.scenarios.currentData() == "ruc-1"
    # It starts ten hours after DA 1 ends, so not cold as it would alone.
    assert tab.plan.offline_since == tab.plan.timeline.start - 10 * 3600
    amount = f"${values(tab.expected, 'amount')[0]:,.2f}"
    assert tab.heading.text().startswith(f"Expect {amount} with") and amount != "$0.00"
    click_tab(page.tabs, "Would")
    wait_idle(qtbot, window)
    assert (
        "PRAIRIE_ST1 is committed" in page.study.heading.text()
        and "not SPP's RUC" in page.study.caveat.text()
    )
    click_tab(page.tabs, "Desk")
    wait_idle(qtbot, window)
    checks = [item for item in page.checklist.items if item.scenario == "RUC 1" and "S7" in item.step.action]
    assert [amount in item.step.about for item in checks] == [True]
    click_tab(page.tabs, "Results")
    wait_idle(qtbot, window)
    click_cell(page.results.table, 1, 0)
    assert posted(page.results, 1) == [amount]


def test_print_gives_the_plan_with_its_steps_and_offers_and_then_the_run_sheet(qtbot, opened, tmp_path):
    window, page = opened
    set_day(page, "2023-10-10")
    text = printed(qtbot, window, tmp_path)
    assert text.startswith("Test plan: DA 1 for PRAIRIE_ST1 from Tue Oct 10, 2023")
    assert page.scenario.heading.text() in text and "Mon Oct 9 09:00" in text and "Minimum run time" in text
    click(page.scenario.add)
    accept(dialog(qtbot, window))
    click_tab(page.tabs, "Campaign")
    wait_idle(qtbot, window)
    assert printed(qtbot, window, tmp_path).startswith("Run sheet:")


def test_the_checklist_and_typed_results_are_kept(qtbot, opened, tmp_path):
    window, page = opened
    desk, results = page.checklist, page.results
    choose(page.scenario.scenarios, "ruc-2")
    flat(page)
    click(page.scenario.add)
    accept(dialog(qtbot, window))
    click_tab(page.tabs, "Desk")
    wait_idle(qtbot, window)
    timed = [item.step.at for item in desk.items if item.time]
    assert timed == sorted(timed) and desk.items[0].day == day("2023-10-04")
    assert ("Minimum run time", "3 h") in desk.parameters.texts.lines
    QTest.keyClick(desk.tree, Qt.Key.Key_Space)
    assert desk.progress.text().startswith(f"1 of {len(desk.items)} done")
    click(desk.save)
    pick_path(qtbot, window, tmp_path / "desk.pdf")
    wait_idle(qtbot, window)
    assert pdf_text(tmp_path / "desk.pdf").count("☑") == 1
    assert printed(qtbot, window, tmp_path) == pdf_text(tmp_path / "desk.pdf")
    undo(window)
    assert desk.lines[0].checkState(0) == Qt.CheckState.Unchecked

    click_tab(page.tabs, "Results")
    wait_idle(qtbot, window)
    for typed, verdict in (("$1,000", "fail"), ("", "not yet posted"), (posted(results, 1)[0], "pass")):
        driving.type_in_cell(qtbot, results.lines, 0, 2, typed)
        wait_idle(qtbot, window)
        assert values(results.table, "verdict") == [verdict]
    driving.type_in_cell(qtbot, results.lines, 0, 3, "lots")
    refusal = dialog(qtbot, window, MessageDialog)
    assert "S53 amount for Thu Oct 5" in refusal.details.toPlainText()
    QTest.keyClick(refusal, Qt.Key.Key_Escape)
    enter(results.ticket, "RMS-4411")
    enter(results.note, "<b>Posted late")
    click(results.sign_off)
    pick_path(qtbot, window, tmp_path / "sign-off.pdf")
    wait_idle(qtbot, window)
    assert "RMS-4411" in (text := pdf_text(tmp_path / "sign-off.pdf")) and "<b>Posted late" in text


def test_a_missing_mitigated_offer_is_supplied_in_the_copy_alone(qtbot, launch, cases, tmp_path, monkeypatch):
    monkeypatch.setattr(Session, "today", day("2026-12-01"))
    case = shutil.copytree(cases / "da-2", tmp_path / "case")
    kept = [line for line in (case / "offers.csv").read_text().splitlines() if "mitigated" not in line]
    (case / "offers.csv").write_text("\n".join(kept))
    window = launch(case)
    tab = driving.go_to_page(window, "test-plans").scenario
    assert tab.lacking.isVisible() and not tab.add.isEnabled()
    assert "has no mitigated offer" in tab.lacking.text.text()
    click(tab.lacking.buttons[0])
    assert tab.heading.isVisible() and "the planning copy's offers" in tab.summary.text()
    assert tab.plan.timeline.first_day == window.session.today + 2
    assert set(window.session.workspace.case("main").rows("offers")["kind"]) == {"market"}
    undo(window)
    assert tab.notice.discard.isVisible()
    click(tab.lacking.buttons[1])
    assert window.session.case.name == "Test planning" and window.pages.built["settle"].offers.isVisible()


def test_the_same_offers_meet_other_prices_and_the_campaign_keeps_its_own(qtbot, opened):
    window, page = opened
    tab, study = page.scenario, page.study
    enter(tab.prices.commit_at, "32")
    assert "if prices dip from $32 to" in tab.heading.text()
    assert "At a steady $32/MWh the same offers are paid $0.00" in tab.advice.words.text()
    offers, saved = tab.parameters.texts.lines, tab.heading.text()
    click(tab.add)
    accept(dialog(qtbot, window))
    campaign = page.choices.campaign()
    click_tab(page.tabs, "Scenario")
    choose(tab.prices.shape, "One steady price of")
    assert tab.heading.text() == "Not committed at your prices. It would be paid $0.00 at a steady $32/MWh"
    assert "Without the multi-day rule it would be $0.00" in tab.summary.text()
    assert "the rule changes nothing" in tab.advice.words.text()
    assert tab.parameters.texts.lines == offers and page.choices.campaign() == campaign
    click(tab.prices.reset)
    assert (tab.heading.text(), tab.add.text()) == (saved, "In the campaign")

    click_tab(page.tabs, "Would")
    assert study.prices.commit_at.value() == 32
    choose(study.prices.shape, "My latest prices, hour by hour")
    wait_idle(qtbot, window)
    assert study.heading.text() == "No. PRAIRIE_ST1 would stay off."
    click(study.advice.take)
    wait_idle(qtbot, window)
    assert study.heading.text().startswith("Yes.") and page.choices.campaign() == campaign
    click_tab(page.tabs, "Scenario")
    tried = tab.heading.text()
    assert tried.endswith("at your prices of Oct 2 to Oct 4, 2023")
    click(tab.add)
    assert (tab.heading.text(), tab.add.text()) == (tried, "In the campaign")
    assert page.choices.campaign().plans[0].outlook.origin == "Oct 2 to Oct 4, 2023"


def test_one_click_fits_the_offers_to_the_users_prices_and_the_campaign_takes_them_into_its_window(
    qtbot, opened, tmp_path
):
    window, page = opened
    tab = page.scenario
    assert tab.heading.text().startswith("Not committed at your prices") and not tab.fitted.isVisible()
    click(tab.advice.fit)
    assert (
        f"extra raise from $0 to ${tab.plan.raise_by:.0f}/MWh" in tab.fitted.text() and tab.fitted.isVisible()
    )
    assert tab.heading.text().endswith("at your prices of Oct 2 to Oct 4, 2023")
    assert "the rule changes the payment" in tab.advice.words.text() and not tab.advice.fit.isVisible()
    enter(tab.prices.raise_by, "1200")
    assert tab.plan is None and tab.prices.isEnabled()
    enter(tab.prices.raise_by, "70")
    assert not tab.fitted.isVisible()
    payments = tab.plan.payments
    click(tab.add)
    asked = dialog(qtbot, window)
    choose(asked.findChild(QComboBox), "A window of your own")
    for field, text in zip(asked.findChildren(DayEdit), ("2024-01-11", "2024-03-05"), strict=True):
        driving.fill(field, text)
        QTest.keyClick(field, Qt.Key.Key_Tab)
    accept(asked)
    (kept,) = page.choices.campaign().plans
    assert (kept.timeline.first_day, kept.raise_by, kept.payments) == (day("2024-01-11"), 70, payments)
    click_tab(page.tabs, "Scenario")
    assert tab.add.text() == "In the campaign"
    export_run_sheet(page.choices.campaign(), tmp_path / "sheet.pdf")
    text = pdf_text(tmp_path / "sheet.pdf")
    assert "are offered $70/MWh higher" in text and "the rule changes the payment" in text


def test_the_study_shows_the_gaming_and_its_result_can_be_taken(qtbot, opened):
    window, page = opened
    tab = page.study
    click_tab(page.tabs, "Would")
    wait_idle(qtbot, window)
    assert tab.heading.text().startswith("Only if the price reaches") and not tab.take.isVisible()
    choose(tab.offers, "Its own offers, day-ahead")
    wait_idle(qtbot, window)
    assert "not SPP's network study" in tab.caveat.text()
    assert values(tab.days, "hours_on") == [0, 0, 0]
    assert tab.heading.text() == "PRAIRIE_ST1 would stay off on these days."
    click(tab.price.assume)
    enter(tab.price.box, "48")
    assert values(tab.days, "hours_on") == []  # the earlier study does not stand in for this one
    wait_idle(qtbot, window)
    assert values(tab.days, "must_run_hours") == [0, 6, 0]
    click(tab.take)
    click(tab.notice.open)
    assert list(window.session.outcome().table("intervals")["class"]) == ["scuc"] * 24 + ["ineligible"] * 6


def test_a_window_of_ones_own_and_dragging_on_the_calendar(qtbot, opened):
    window, page = opened
    set_day(page, "2023-10-02")
    click(page.scenario.add)
    asked = dialog(qtbot, window)
    driving.fill(asked.fields["Name"], " ")
    accept(asked)
    assert asked.objection.text() == "a campaign needs a name"
    driving.fill(asked.fields["Name"], "<b>Autumn")
    accept(asked)
    tab, first = page.campaign, day("2023-10-02")
    assert tab.isVisible() and "Oct 2, 2023 to Nov 26, 2023" in tab.about.text()
    qtbot.waitUntil(lambda: tab.calendar.width() > 600)
    QTest.mousePress(tab.calendar, driving.LEFT, pos=tab.calendar.point_of("PRAIRIE_ST1", first + 1))
    QTest.mouseRelease(tab.calendar, driving.LEFT, pos=tab.calendar.point_of("PRAIRIE_ST1", first + 31))
    assert values(tab.schedule, "first_day") == [first + 30]
    assert "S53 would post" in values(tab.schedule, "warning")[0]
    click_tab(page.tabs, "Scenario")
    assert (page.scenario.day.day, page.scenario.add.text()) == (first + 30, "In the campaign")
    set_day(page, "2023-10-02")
    click(page.scenario.add)
    click_tab(page.tabs, "Scenario")
    set_day(page, "2023-10-03")
    click(page.scenario.add)
    refusal = dialog(qtbot, window, MessageDialog)
    assert "clashes" in refusal.details.toPlainText()
    QTest.keyClick(refusal, Qt.Key.Key_Escape)
    click_tab(page.tabs, "Campaign")
    click_cell(tab.schedule, 0, 0)
    QTest.keyClick(tab.schedule, Qt.Key.Key_Delete)
    assert values(tab.schedule, "first_day") == [first + 30]
    click(tab.delete)
    assert tab.empty.isVisible()
    undo(window)
    assert tab.names.currentText() == "<b>Autumn"


def test_a_campaign_from_plan_to_sign_off(qtbot, opened, tmp_path):
    window, page = opened
    campaign, results = page.campaign, page.results
    flat(page)
    set_day(page, "2023-07-12")
    click_tab(page.tabs, "Campaign")
    click(campaign.empty.buttons[0])
    accept(dialog(qtbot, window))
    lay(qtbot, window, campaign, "DA 2", "RUC 2")
    assert values(campaign.schedule, "s53_posts") == [day("2023-08-18"), day("2023-08-19")]
    for action, extension in zip(campaign.export.menu().actions(), ("xlsx", "pdf", "ics"), strict=True):
        campaign.export.menu().popup(window.pos())
        QTest.mouseClick(
            campaign.export.menu(), driving.LEFT, pos=campaign.export.menu().actionGeometry(action).center()
        )
        pick_path(qtbot, window, tmp_path / f"run.{extension}")
        qtbot.waitUntil((tmp_path / f"run.{extension}").exists, timeout=30_000)

    def post(*lines):
        (tmp_path / "statements.csv").write_text(
            HEADER + "".join(f"PRAIRIE_ST1,2023-07-{line}\n" for line in lines)
        )
        click(results.take_in)
        pick_path(qtbot, window, tmp_path / "statements.csv")
        wait_idle(qtbot, window)
        return values(results.table, "result")

    click_tab(page.tabs, "Results")
    wait_idle(qtbot, window)
    assert values(results.table, "result") == ["not yet posted"] * 2
    # 100 MW at $30 and $400 against a price of $18 is 1,600 an hour. Day 2 should pay 18 hours, not 24.
    assert post("12,DaMwpCpAmt,S7,-48400", "13,DaMwpCpAmt,S7,-38400", "14,DaMwpCpAmt,S7,-38400") == [
        "fail",
        "not yet posted",
    ]
    assert "multi-day rule" in values(results.table, "summary")[0].lower()
    click_cell(results.table, 0, 0)
    click(results.inquire)
    inquiry = dialog(qtbot, window)
    click(inquiry.copy_all)
    assert "Subtype 2: Multi-Day Min-Run Time" in QApplication.clipboard().text()
    assert "spprms.issuetrak.com" in inquiry.fields["Send to"]
    QTest.keyClick(inquiry, Qt.Key.Key_Escape)
    # RUC 2 starts ten hours after DA 2 ends: two thirds of an intermediate 7,500, and five hours.
    assert post("13,DaMwpCpAmt,S53,-28800", "15,RtMwpCpAmt,S7,-13000") == ["pass", "pass"]
    assert not window.session.case.has("statements")
    click(results.sign_off)
    pick_path(qtbot, window, tmp_path / "sign-off.pdf")
    qtbot.waitUntil((tmp_path / "sign-off.pdf").exists, timeout=30_000)
    click(results.open)
    wait_idle(qtbot, window)
    assert len(window.session.case.rows("statements")) == 5
    assert "Ready to sign off: 2 pass" in pdf_text(tmp_path / "sign-off.pdf")
    assert "Set the day-ahead status" in pdf_text(tmp_path / "run.pdf")


def test_the_study_says_why_a_unit_fixed_for_ruc_is_not_available(qtbot, launch):
    window = launch(bundled("demo", "spp"))
    window.session.select("BISON_ST1")
    page = driving.go_to_page(window, "test-plans")
    choose(page.scenario.scenarios, "ruc-3")
    set_day(page, str(day_date(window.session.days[0])))
    click_tab(page.scenario.details, "Readiness")
    click(page.scenario.readiness.fix_all)
    click_tab(page.tabs, "Would")
    choose(page.study.offers, "Its own offers, day-ahead")
    wait_idle(qtbot, window)
    said = page.study.unavailable.text()
    assert "24 h because its day-ahead status is Not Participating" in said and "study RUC instead" in said
    undo(window)
    wait_idle(qtbot, window)
    assert not page.study.unavailable.isVisible()


def test_the_first_offers_are_not_due_on_a_holiday_or_a_weekend(launch, cases, monkeypatch):
    monkeypatch.setattr(Session, "today", day("2026-12-24"))  # a Thursday
    page = driving.go_to_page(launch(cases / "da-2"), "test-plans")
    assert page.scenario.day.day == day("2026-12-29")
