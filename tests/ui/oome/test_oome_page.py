"""The demo's joint unit has caps of 210 and 140 MW on 3 October, and RIDGE_CT5 a floor and a fixed request next day."""

import csv

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from python_calamine import CalamineWorkbook

from tests.markets.spp.fleets import at
from tests.ui.driving import (
    LEFT,
    PLAIN,
    accept,
    choose,
    choose_resource,
    click,
    click_cell,
    click_item,
    click_tab,
    dialog,
    fill,
    go_to_page,
    menu_action,
    pick_path,
    type_in_cell,
    wait_idle,
)
from tests.ui.reading_tables import values
from workbench.core.clock import NO_TIME

A, B = "PLATTE_ST1A", "PLATTE_ST1B"


@pytest.fixture
def window(launch):
    return launch()


@pytest.fixture
def page(window):
    return go_to_page(window, "oome")


@pytest.fixture
def weis(window):
    """Where reserves narrow the limits."""
    window.session.set_setting("spp_market", "weis")
    window.session.stack.done.clear()


def requests(page, *names):
    rows = page.session.case.rows("oome", names).sort_values(["start", "resource"])
    return [(row.resource, row.type, row.mw, row.start, row.end) for row in rows.itertuples()]


def new_request(qtbot, page, mw, **typed):
    click(page.new_button)
    form = dialog(qtbot, page)
    choose(form.resource, A)
    for name, text in ({"Start": "2023-10-03 20:00", "Issuer": "West RC"} | typed).items():
        (choose if name == "Type" else fill)(form.fields[name], text)
    for name, text in mw.items():
        fill(form.mw[name], text)
    accept(form)
    return form


def log_step(qtbot, page, time=None, note=""):
    click(page.chain.log_button)
    form = dialog(qtbot, page)
    if time:
        fill(form.fields["At"], f"2023-10-03 {time}")
    fill(form.fields["Note"], note)
    accept(form)


def drag(qtbot, page, source, target, on_the_way=lambda: None):
    """From one (instant, MW) of the timeline to another."""
    plot = page.timeline.plot
    qtbot.waitUntil(lambda: plot.getViewBox().width() > 300)
    first, last = (
        plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(*point))) for point in (source, target)
    )
    QTest.mouseMove(plot.viewport(), first)
    QTest.mousePress(plot.viewport(), LEFT, PLAIN, first)
    for point in ((first + last) / 2, last):
        qtbot.wait(20)  # pyqtgraph drops moves that follow each other more closely
        QTest.mouseMove(plot.viewport(), point)
    on_the_way()
    QTest.mouseRelease(plot.viewport(), LEFT, PLAIN, last)


@pytest.mark.usefixtures("weis")
def test_a_request_is_entered_for_a_joint_unit_and_its_chain_is_logged_and_exported(
    qtbot, window, page, tmp_path
):
    new_request(qtbot, page, {A: "250", B: "160"}, Type="floor")
    start = at("2023-10-03T20:00")
    assert requests(page, A, B)[2:] == [(A, "floor", 250, start, NO_TIME), (B, "floor", 160, start, NO_TIME)]
    assert "floor 250 MW · Tue Oct 3 20:00 until further notice" in page.title.text()
    assert "255 to 300 MW" in page.limits.reason.text()
    assert not page.notice.isVisible()

    click_tab(page.tabs, "Who tells whom (8 missing)")
    click(page.chain.direct)
    for minute in range(41, 48):
        log_step(qtbot, page, f"19:{minute}", "=1+1" if minute == 41 else "")
    assert page.tabs.tabText(1) == "Who tells whom (1 missing)"
    log_step(qtbot, page)  # it suggests the time of the step before
    steps = ["rc-ba", "rc-gop", "gop-mp", "mp-operator", "repeat-back", "confirm", "iccp", "xml"]
    assert values(page.chain.log, "step") == steps
    assert (page.tabs.tabText(1), page.chain.diagram.parties[:4]) == (
        "Who tells whom",
        ["RC", "BA", "GOP", "MP"],
    )

    for name in ("log.csv", "log.xlsx"):
        click(page.chain.export_button)
        pick_path(qtbot, window, tmp_path / name)
        wait_idle(qtbot, window)
    rows = csv.DictReader((tmp_path / "log.csv").read_text("utf-8-sig").splitlines())
    own = [row for row in rows if (row["resource"], row["type"]) == (B, "floor")]
    assert [(row["step"], row["status"]) for row in own] == [(step, "logged") for step in steps]
    assert (own[0]["note"], own[-1]["at"]) == ("'=1+1", "2023-10-03T19:47:00-05:00")
    sheet = CalamineWorkbook.from_path(tmp_path / "log.xlsx").get_sheet_by_index(0).to_python()
    assert [row[-1] for row in sheet].count("=1+1") == 2


def test_a_share_left_out_is_warned_about_until_it_is_added(qtbot, page):
    new_request(qtbot, page, {A: "250"}, End="2023-10-03 21:00")
    assert page.notice.text().startswith(f"{B} has no OOME request")
    click(page.change_button)
    form = dialog(qtbot, page)
    fill(form.mw[B], "150")
    accept(form)
    assert (page.notice.isVisible(), len(requests(page, B))) == (False, 2)


@pytest.mark.parametrize(
    ("mw", "typed", "words"),
    [
        ({}, {}, "MW: found a blank"),
        ({A: "1", B: "lots"}, {}, f"MW of {B}"),
        ({A: "1", B: "1"}, {"Issuer": ""}, "Issuer: found a blank"),
        ({A: "1"}, {"End": "2023-10-03 19:00"}, "End: found"),
        ({A: "1"}, {"Start": "2023-09-01 10:00"}, "has no RT market offer"),
    ],
)
def test_a_bad_request_is_refused_in_its_form_by_the_name_of_the_field(qtbot, page, mw, typed, words):
    form = new_request(qtbot, page, mw, **typed)
    assert (form.isVisible(), form.objection.text().count(words), len(requests(page, A, B))) == (True, 1, 2)


def test_a_request_that_lacks_an_offer_offers_to_add_it(qtbot, page):
    form = new_request(qtbot, page, {A: "150"}, Start="2023-09-30 10:00", End="2023-09-30 11:00")
    click(form.add_offer)
    accept(dialog(qtbot, form))
    assert requests(page, A)[0][1:3] == ("cap", 150)


def test_a_decommitment_needs_no_mw_and_is_drawn_at_zero(qtbot, page):
    new_request(qtbot, page, {}, Type="De-commitment", End="2023-10-03 21:00")
    assert "de-commitment" in page.title.text() and page.timeline.instruction.mw == 0


@pytest.mark.usefixtures("weis")
def test_dragging_the_instruction_moves_the_limits_and_is_one_undo_step(qtbot, window, page):
    seen = []

    def look():
        seen.append((page.timeline.lines["maximum"].yData[0], page.hint.text(), requests(page, A)[0][2]))

    drag(qtbot, page, (at("2023-10-03T15:00"), 210), (at("2023-10-03T15:00"), 135), look)
    [(maximum, hint, stored)] = seen
    assert (maximum, "of contingency reserve cannot be delivered" in hint, stored) == (120, True, 210)
    assert [row[2] for row in requests(page, A, B)] == [pytest.approx(135, abs=1), 140]
    assert "a cap of at least 145 MW" in page.limits.remedy.text()
    menu_action(window, "Edit", "Undo")
    assert (requests(page, A)[0][2], page.limits.remedy.isVisible()) == (210, False)


def test_dragging_its_start_moves_every_share_and_keeps_the_log(qtbot, page):
    drag(qtbot, page, (at("2023-10-03T14:00"), 210), (at("2023-10-03T12:30"), 250))
    assert [row[2:4] for row in requests(page, A, B)] == [(mw, at("2023-10-03T12:30")) for mw in (210, 140)]
    assert page.tabs.tabText(1) == "Who tells whom (1 missing)"


def test_an_open_ended_request_stays_open_when_dragged_until_its_end_is(qtbot, page):
    new_request(qtbot, page, {A: "250", B: "160"}, Start="2023-10-07 20:00")
    drag(qtbot, page, (at("2023-10-07T21:00"), 250), (at("2023-10-07T21:00"), 200))
    assert requests(page, A)[1][2:] == (pytest.approx(200, abs=1), at("2023-10-07T20:00"), NO_TIME)
    drag(qtbot, page, (page.focus.end, page.focus.request.mw), (at("2023-10-07T23:00"), 200))
    assert [row[4] for row in requests(page, A, B)[2:]] == [
        pytest.approx(at("2023-10-07T23:00"), abs=300)
    ] * 2


def test_an_input_of_the_payment_is_one_click_away(page):
    click_tab(page.tabs, "Payment")
    tree = page.payment.tree
    [limits] = tree.findItems("Effective limits", Qt.MatchFlag.MatchStartsWith | Qt.MatchFlag.MatchRecursive)
    limits.setExpanded(True)
    click_item(
        tree,
        tree.indexFromItem(
            next(filter(lambda item: item.input_row, map(limits.child, range(limits.childCount()))))
        ),
    )
    assert (page.session.selection.resource, page.inputs.editors["oome"].isVisible()) == (A, True)


def test_a_request_is_ended_and_deleted_for_every_share(qtbot, page):
    click(page.end_button)
    form = dialog(qtbot, page)
    fill(form.fields["End"], "2023-10-03 16:30")
    accept(form)
    assert [row[4] for row in requests(page, A, B)] == [at("2023-10-03T16:30")] * 2
    click(page.delete_button)
    assert (requests(page, A, B), len(page.session.case.rows("oome_log", [A, B]))) == ([], 0)
    assert page.title.text().startswith("RIDGE_CT5")


@pytest.mark.usefixtures("weis")
def test_the_page_follows_the_one_selection_both_ways(window, page):
    click_cell(page.requests, 3, 0)
    selection = page.session.selection
    assert (selection.resource, selection.hour) == ("RIDGE_CT5", at("2023-10-04T09:00"))
    assert (page.focus.key.type, values(page.limits.table, "conflict")) == ("fixed", ["no", "yes", "yes"])
    assert values(page.chain.log, "step")[:2] == ["rc-ba", "ba-operator"]
    choose_resource(window, B)
    assert page.title.text().startswith(f"{B} · cap 140 MW")


def test_a_logged_step_can_be_removed(page):
    click_tab(page.tabs, "Who")
    QTest.mouseClick(page.chain.diagram, LEFT, pos=page.chain.diagram.row_rect(2).center().toPoint())
    click(page.chain.remove_button)
    assert values(page.chain.log, "status")[:4] == ["logged", "logged", "missing", "logged"]


def test_the_payment_is_explained_and_goes_away_in_weis(page):
    click_tab(page.tabs, "Payment")
    [tree] = page.payment.tree.steps
    assert page.payment.headline.text() == f"Expected ${-tree.value:,.2f}"
    assert sum(values(page.payment.table, "down")) + sum(
        values(page.payment.table, "reserves")
    ) == pytest.approx(-tree.value, abs=0.005)
    choose(page.market, "weis")
    assert (page.payment.headline.text(), values(page.limits.table, "effective_max")) == ("No payment", [185])


def test_a_further_input_is_edited_in_place(qtbot, window, page):
    """Cancelled 15 minutes later, the start has run its whole 45 minutes and earns all of $3,000."""
    choose_resource(window, "RIDGE_CT5")
    click_tab(page.tabs, "Inputs")
    names = page.inputs.list
    click_item(names, names.indexFromItem(names.findItems("Canceled starts", Qt.MatchFlag.MatchExactly)[0]))
    type_in_cell(qtbot, page.inputs.editors["cancelled_starts"].view, 0, 2, "2023-10-05 07:00")
    assert list(page.session.outcome().table("cancellations")["amount"]) == [-3000]


def test_a_case_with_no_requests_offers_to_enter_one(qtbot, launch, cases):
    page = go_to_page(launch(cases / "ruc-1"), "oome")
    click(page.empty.buttons[0])
    form = dialog(qtbot, page)
    fill(form.fields["Issuer"], "<b>Grid desk</b>")
    fill(*form.mw.values(), "150")
    accept(form)
    assert (page.timeline.isVisible(), page.limits.isVisible()) == (True, True)
    assert page.title.text().endswith("<b>Grid desk</b>")
    assert "issuer type" in page.chain.basis.text()


def test_a_long_request_is_shown_around_the_selected_day(qtbot, page):
    new_request(qtbot, page, {A: "250", B: "160"}, End="2023-11-20 00:00")
    assert page.payment.about.text().startswith(
        "Out-of-merit energy (RtOom5minAmt) for Tue Oct 3 20:00 – Tue Oct 10 00:00"
    )
    page.session.select(instant=at("2023-11-05T12:00"))
    assert len(page.timeline.dispatch.start) == 7 * 288 + 12  # with the long day


def test_instructed_hours_are_marked_on_the_commitment_grid(window):
    choose_resource(window, A)
    cells = go_to_page(window, "settle").grid_pane.grid.grid.cells
    marked = sorted(hour for hour, cell in cells.items() if cell.instructed)
    assert marked == [at(f"2023-10-03T{hour}:00") for hour in range(14, 18)]


def test_the_payments_intervals_get_twice_the_room_of_its_tree(window, page):
    window.resize(1366, 728)
    click_tab(page.tabs, "Payment")
    assert page.payment.table.width() >= 2 * page.payment.tree.width() - 2
