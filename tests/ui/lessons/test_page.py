import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from tests.markets.spp.fleets import at
from tests.reports.reading_back import pdf_text
from tests.ui import driving
from tests.ui.driving import (
    accept,
    click,
    click_item,
    click_tab,
    dialog,
    fill,
    go_to_page,
    pick_path,
    wait_idle,
)
from workbench.lessons.library import shipped_lessons
from workbench.lessons.reading import read_lesson
from workbench.ui import theme
from workbench.ui.lessons import presenter as presenting
from workbench.ui.lessons.player import Player
from workbench.ui.widgets.waterfall import Waterfall

SHIPPED = {listing.path.stem: listing for listing in shipped_lessons()}


def open_lesson(window, title):
    page = go_to_page(window, "lessons")
    if page.all.isVisible():
        click(page.all)
    library = page.library
    line = library.lines[[listing.title for listing in library.listings].index(title)]
    click_item(library.tree, library.tree.indexFromItem(line))
    return page


def check(listed, text):
    click_item(listed, listed.indexFromItem(listed.findItems(text, Qt.MatchFlag.MatchExactly)[0]))


def showing(player):
    """Everything that a control could move."""
    table = player.stage.views.get("table")
    rows = table and [table.table.rows.record(row) for row in range(table.table.rows.rowCount())]
    return repr((rows, [tile.figure for tile in player.tiles.values()], player.notes.text()))


@pytest.mark.parametrize("stem", SHIPPED)
def test_every_step_fits_a_projector_and_its_controls_move_it(qtbot, stem):
    qtbot.addWidget(player := Player())
    player.resize(1240, 660)
    player.show()
    player.play(read_lesson(SHIPPED[stem].path))
    for place in range(len(player.lesson.steps)):
        assert player.place == place
        if player.covered:
            assert {tile.figure for tile in player.tiles.values()} <= {"?"}
            assert not player.stage.findChildren(Waterfall)
            click(player.answers[player.scene.right_answer])
            assert player.verdict.text().startswith("Right")
        qtbot.wait(1)
        assert player.stage.views and min(view.height() for view in player.stage.views.values()) > 60
        for words in (player.text, player.notes):
            assert not words.isVisible() or words.height() >= words.heightForWidth(words.width())
        seen = {showing(player)}
        for control in player.controls.values():
            ends = [(QTest.keyClick, control.slider, key) for key in (Qt.Key.Key_Home, Qt.Key.Key_End)]
            for act, *arguments in (
                ends if control.slider else [(click, each) for each in control.buttons.values()]
            ):
                act(*arguments)
                assert player.scene is not None, player.notes.text()
                assert "{" not in player.text.text() + player.notes.text()
                for waterfall in player.stage.findChildren(Waterfall):
                    assert "Other" not in [bar.label for bar in waterfall.bars]
                seen.add(showing(player))
        assert len(seen) > 1 or not player.controls, f"no control of step {place + 1} moves anything"
        click(player.forward)


def test_a_click_explains_that_hour_and_the_choice_stays_in_its_step(qtbot, launch):
    window = launch()
    player = open_lesson(window, "The 72-hour example").player
    qtbot.wait(1)
    hours, selection = player.stage.hours, window.session.selection
    for when, words in (("2023-10-03T05:00", "Tue Oct 3, HE 6"), ("2023-10-02T00:00", "Mon Oct 2, HE 1")):
        point = hours.grid.viewport().mapTo(window, hours.grid.point_of(at(when) + 1800))
        for act in (
            QTest.mousePress,
            QTest.mouseRelease,
        ):  # at one place on the screen, wherever the grid then is
            act(hours.grid.viewport(), driving.LEFT, pos=hours.grid.viewport().mapFrom(window, point))
            qtbot.wait(5)
        assert hours.reason.text().startswith(words) and hours.grid.span == (at(when), at(when) + 3600)
    assert window.session.selection == selection
    open_lesson(window, "The five rules")
    qtbot.waitUntil(lambda: player.stage.hours.reason.text().startswith("Click an hour"))


def test_presenter_mode_by_keyboard(qtbot, launch):
    page = open_lesson(launch(), "The 72-hour example")
    click(page.present)
    presenter, player = page.presenter, page.presenter.player
    assert presenter.isFullScreen() and not presenter.notes.isVisible()  # the room would see them
    QTest.keyClick(presenter, Qt.Key.Key_Right)
    qtbot.waitUntil(player.stage.isVisible)
    assert {cell.text for cell in player.stage.hours.grid.grid.cells.values()} == {"?"}
    QTest.keyClick(presenter, Qt.Key.Key_1)
    assert player.verdict.text() == "Not so. The answer: Not made whole"
    for _ in range(3):
        QTest.keyClick(presenter, Qt.Key.Key_Right)
    assert player.tiles["day_2"].figure == "$48,000"
    QTest.keyClick(presenter, Qt.Key.Key_Down)
    assert player.tiles["day_2"].figure == "$0"
    QTest.keyClick(presenter, Qt.Key.Key_R)
    assert player.tiles["day_2"].figure == "$48,000"
    QTest.keyClick(presenter, Qt.Key.Key_Escape)
    assert page.player.place == 3


def test_sliders_carry_into_later_steps_and_one_screens_notes_stand_beside_the_slide(qtbot, launch):
    page = open_lesson(launch(), "Gaming a 30-hour minimum run")
    click(page.player.forward)
    QTest.keyClick(page.player.controls["min_run"].slider, Qt.Key.Key_End)
    click(page.present)
    presenter, player = page.presenter, page.presenter.player
    for _ in range(4):
        QTest.keyClick(presenter, Qt.Key.Key_Right)
    assert player.tiles["withheld"].figure == f"${24 * (100 * (150 - 38) + 500):,}"
    QTest.keyClick(presenter, Qt.Key.Key_N)
    qtbot.waitUntil(lambda: presenter.notes.isVisible() and presenter.notes.x() > player.geometry().right())
    QTest.keyClick(presenter, Qt.Key.Key_R)
    assert "30 hours" in player.text.text()
    QTest.keyClick(presenter, Qt.Key.Key_Escape)


def test_with_another_screen_the_notes_and_the_timer_show_there(qtbot, launch, monkeypatch):
    monkeypatch.setattr(presenting, "screens_for", lambda own: (own, own))
    page = open_lesson(launch(), "The 72-hour example")
    click(page.present)
    notes, player = page.presenter.notes, page.presenter.player
    assert notes.isVisible() and notes.following.text() == "Next: Day 1 at $30/MWh"
    QTest.keyClick(notes, Qt.Key.Key_PageDown)
    assert notes.answer.text() == "The answer: 3  Not made whole"
    spoken = notes.notes.toPlainText()
    assert "owner carries" in spoken and spoken not in [words.text() for words in player.findChildren(QLabel)]
    qtbot.waitUntil(lambda: notes.timer.text() != "0:00")
    click(notes.restart)
    click(notes.pause)
    assert (notes.timer.text(), notes.pause.text()) == ("0:00", "Resume")
    QTest.keyClick(notes, Qt.Key.Key_Escape)
    assert not notes.isVisible()


def test_a_broken_lesson_names_its_step_and_the_others_still_load(qtbot, launch, tmp_path):
    window = launch()
    text = SHIPPED["make-whole"].path.read_text(encoding="utf-8")
    (tmp_path / "mine.toml").write_text(text.replace("{peak}", "{peek}").replace("What a make", "My make"))
    page = go_to_page(window, "lessons")
    click(page.library.open)
    pick_path(qtbot, window, tmp_path / "mine.toml")
    assert "mine.toml, step 3: found 'peek'" in page.broken.text.text() and not page.present.isEnabled()
    (tmp_path / "mine.toml").write_text("title = ")
    click(page.all)
    assert "is not valid TOML" in page.library.lines[0].text(2)
    assert open_lesson(window, "The five rules").player.isVisible()
    click(open_lesson(window, "mine.toml").remove)
    accept(dialog(qtbot, window))
    assert len(page.library.lines) == len(SHIPPED) and (tmp_path / "mine.toml").exists()


def test_a_broken_step_is_repaired_in_the_editor(qtbot, launch, tmp_path):
    window = launch()
    text = SHIPPED["make-whole"].path.read_text(encoding="utf-8")
    (tmp_path / "mine.toml").write_text(text.replace('["chart", "waterfall"]', '["chart", "pie"]', 1))
    page = go_to_page(window, "lessons")
    click(page.library.open)
    pick_path(qtbot, window, tmp_path / "mine.toml")
    click(page.edit)
    assert "Found 'pie'" in page.editor.fault.text()
    click_tab(page.editor.form, "Views")
    check(page.editor.form.views, "pie")
    click(page.editor.finish)
    assert list(page.player.stage.views) == ["chart"] and "pie" in (tmp_path / "mine.toml").read_text()


def test_the_handout_is_written_and_the_theme_stays(qtbot, launch, tmp_path):
    window = launch()
    before = theme.current()
    click(open_lesson(window, "What a make-whole payment is").handout)
    pick_path(qtbot, window, tmp_path / "handout.pdf")
    wait_idle(qtbot, window)
    assert "Committed at a loss" in pdf_text(tmp_path / "handout.pdf") and theme.current() is before


def test_a_three_step_lesson_is_written_reopened_and_presented(qtbot, launch, cases, tmp_path):
    window = launch(cases / "da-2")
    version, page = window.session.case.version, go_to_page(window, "lessons")
    whole = -window.session.outcome().table("periods")["amount"].sum()
    click(page.library.make)
    asked = dialog(qtbot, window)
    fill(asked.fields["Title"], "Our <b>coal</b> unit")
    fill(asked.fields["New name"], "")
    accept(asked)
    assert asked.objection.text() == "Give the resource a new name."
    fill(asked.fields["New name"], "UNIT_A")
    fill(asked.fields["Scale offers and prices to"], "50")
    accept(asked)
    editor, form = page.editor, page.editor.form

    def previewed():
        qtbot.waitUntil(lambda: not editor.pending.isActive())
        return editor.fault.text() or editor.preview

    fill(form.text, "The cap is $1,000/MWh {roughly}. We expect ")
    form.insert.showPopup()
    click_item(form.insert.view(), form.insert.model().index(form.insert.findText("Make-whole payment"), 0))
    said = f"The cap is $1,000/\u2060MWh {{roughly}}. We expect ${whole / 2:,.0f}"
    assert previewed().text.text() == said

    click(editor.add)
    QTest.keyClicks(window.focusWidget(), "A question")
    click_tab(form, "Question")
    for field, text in zip((form.prompt, *form.answers), ("Is Day 2 whole?", "Yes", "No"), strict=False):
        fill(field, text)
    assert "the right one marked" in previewed()
    click(form.marks[1])
    assert previewed().covered

    click(editor.add)
    QTest.keyClicks(window.focusWidget(), "Move it")
    click_tab(form, "Views")
    check(form.views, "Price and offers")
    check(form.figures, "Ineligible")
    click_tab(form, "Sliders")
    check(form.sliders, "Multi-day rule")
    click(form.new_slider)
    asked = dialog(qtbot, window)
    driving.choose(asked.fields["Table"], "prices")
    accept(asked)
    click_tab(form, "Notes")
    fill(form.speaker, "Ask the room.")
    assert list(previewed().stage.views) == ["waterfall", "chart", "grid"]
    click(editor.up)
    click(editor.share)
    pick_path(qtbot, window, tmp_path / "shared.toml")
    wait_idle(qtbot, window)
    shared = (tmp_path / "shared.toml").read_text(encoding="utf-8")
    assert (
        "UNIT_A" in shared
        and "PRAIRIE" not in shared
        and len(read_lesson(tmp_path / "shared.toml").steps) == 3
    )
    click(editor.finish)
    assert window.session.workspace.case().version == version
    window.close()

    page = open_lesson(launch(), "Our <b>coal</b> unit")
    click(page.present)
    presenter, player = page.presenter, page.presenter.player
    assert player.text.text() == said
    QTest.keyClick(presenter, Qt.Key.Key_Right)
    QTest.keyClick(presenter, Qt.Key.Key_N)
    assert (player.title.text(), presenter.notes.notes.toPlainText()) == ("Move it", "Ask the room.")
    assert (len(player.controls), player.tiles["ineligible_hours"].figure) == (2, "6 hours")
    QTest.keyClick(presenter, Qt.Key.Key_Down)
    assert player.tiles["ineligible_hours"].figure == "0 hours"
    QTest.keyClick(presenter, Qt.Key.Key_Right)
    QTest.keyClick(presenter, Qt.Key.Key_2)
    assert player.verdict.text() == "Right: No"
    QTest.keyClick(presenter, Qt.Key.Key_Escape)


def test_editing_a_copy_keeps_what_the_editor_does_not_show(qtbot, launch):
    window = launch()
    page = open_lesson(window, "The 72-hour example")
    click(page.player.forward)
    click(page.edit)
    click_tab(page.editor.form, "Question")
    fill(page.editor.form.answers[2], "Not at all")
    click(page.editor.finish)
    assert page.name.text() == "The 72-hour example (my copy)"
    click(page.player.answers[2])
    assert (
        page.player.verdict.text() == "Right: Not at all"
        and "48 hours ineligible" in page.player.notes.text()
    )


def test_a_loss_is_not_drawn_like_a_profit(qtbot):
    qtbot.addWidget(player := Player())
    player.play(read_lesson(SHIPPED["gaming"].path))
    player.resize(1240, 660)
    player.show()
    totals = {}
    for _ in player.lesson.steps:
        if player.covered:
            click(player.answers[player.scene.right_answer])
        qtbot.wait(1)
        if view := player.stage.views.get("sum"):
            bars = view.waterfall.bars
            totals[bars[-1].text] = bars[-1].color
        click(player.forward)
    assert totals["$42,000.00"] != totals["$28,200.00 loss"]
    assert [bar.dollars for bar in bars] == [42_000, -70_200, -28_200]


def test_a_charts_key_names_only_its_lines_and_headings_stand_over_their_cells(qtbot, launch):
    window = launch()
    player = open_lesson(window, "What a make-whole payment is").player
    key = player.stage.views["chart"].chart.key.text()
    assert "Market offer" in key and "Mitigated" not in key and "DA price" not in key
    player = open_lesson(window, "PJM: which schedule is cheapest?").player
    for _ in range(3):
        click(player.forward)
    model, role = player.stage.views["table"].table.rows, Qt.ItemDataRole.TextAlignmentRole
    qtbot.waitUntil(lambda: model.rowCount() == 2)
    name, dollars = (model.headerData(place, Qt.Orientation.Horizontal, role) for place in (0, 2))
    assert name & Qt.AlignmentFlag.AlignLeft and dollars & Qt.AlignmentFlag.AlignRight


def test_answers_and_controls_stay_as_they_were_left_and_the_grid_holds_still(qtbot, launch):
    window = launch()
    page = open_lesson(window, "Gaming a 30-hour minimum run")
    click(page.present)
    presenter, player = page.presenter, page.presenter.player
    QTest.keyClick(presenter, Qt.Key.Key_Right)
    QTest.keyClick(player.controls["min_run"].slider, Qt.Key.Key_End)
    for _ in range(2):
        QTest.keyClick(presenter, Qt.Key.Key_Right)
    # 24 hours of 200 MW at $40 and at $30, each with $500 an hour and a $2,400 start.
    qtbot.waitUntil(lambda: bool(player.stage.views["sum"].waterfall.bars))
    assert [bar.dollars for bar in player.stage.views["sum"].waterfall.bars] == [206_400, -48_000, 158_400]
    assert "answer" not in presenter.hint.text()
    QTest.keyClick(presenter, Qt.Key.Key_Right)
    qtbot.waitUntil(lambda: "Shaded:" in player.stage.views["curves"].key.text())
    assert "1–3 answer" in presenter.hint.text()
    for key in (Qt.Key.Key_3, Qt.Key.Key_Right, Qt.Key.Key_Left):
        QTest.keyClick(presenter, key)
    assert not player.covered and player.verdict.text() == "The answer: Not made whole"

    def where():
        qtbot.wait(20)
        grid = player.stage.hours.grid
        return grid.viewport().mapTo(presenter, grid.point_of(at("2023-10-03T05:30")))

    before = where()
    click(player.controls["rule"].buttons["off"])
    assert (where() - before).manhattanLength() < 10  # a wider total narrows the columns a little
    QTest.keyClick(presenter, Qt.Key.Key_Escape)
    go_to_page(window, "home")
    player = go_to_page(window, "lessons").player
    assert "48 hours" in player.text.text() and player.controls["rule"].buttons["off"].isChecked()
    click(player.reset)
    assert player.covered and "30 hours" in player.text.text()
