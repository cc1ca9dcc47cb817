import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QScrollArea

from tests.ui.driving import click, click_cell, dialog, go_to_page, pick_path, wait_idle
from workbench.lessons.reading import shipped_lessons
from workbench.ui.widgets.dialogs import MessageDialog

STEMS = [listing.path.stem for listing in shipped_lessons()]


def open_lesson(window, stem):
    page = go_to_page(window, "lessons")
    click_cell(page.list, STEMS.index(stem), 0)
    return page


def showing(player):
    """Everything that a control could move."""
    cells = player.grid.grid.cells if player.grid.isVisible() else None
    rows = (
        [player.table.rows.record(row) for row in range(player.table.rows.rowCount())]
        if player.table
        else None
    )
    return repr(
        (
            cells,
            cells and player.grid.grid.totals,
            rows,
            [tile.figure for tile in player.tiles.values()],
            player.notes.text(),
        )
    )


@pytest.mark.parametrize("stem", STEMS)
def test_every_step_plays_and_its_controls_move_it(launch, stem):
    window = launch()
    version, player = window.session.case.version, open_lesson(window, stem).player
    for place in range(len(player.lesson.steps)):
        assert player.place == place
        if player.covered:
            assert {tile.figure for tile in player.tiles.values()} <= {"?"}
            click(player.answers[player.scene.right_answer])
            assert player.verdict.text().startswith("Right")
        seen = {showing(player)}
        for control in player.controls.values():
            ends = [(QTest.keyClick, control.slider, key) for key in (Qt.Key.Key_Home, Qt.Key.Key_End)]
            for act, *arguments in (
                ends if control.slider else [(click, button) for button in control.buttons.values()]
            ):
                act(*arguments)
                assert player.scene is not None, player.notes.text()
                assert "{" not in player.text.text() + player.notes.text()
                seen.add(showing(player))
        assert len(seen) > 1 or not player.controls, f"no control of step {place + 1} moves anything"
        click(player.forward)
    assert window.session.workspace.case().version == version


def test_presenter_mode_by_keyboard(qtbot, launch):
    page = open_lesson(launch(), "seventy-two-hours")
    click(page.present)
    presenter, player = page.presenter, page.presenter.player
    assert presenter.isFullScreen()
    QTest.keyClick(presenter, Qt.Key.Key_Right)
    assert {cell.text for cell in player.grid.grid.cells.values()} == {"?"}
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


def test_a_faulty_lesson_file_is_explained(qtbot, launch, tmp_path):
    window = launch()
    (tmp_path / "mine.toml").write_text('title = "Mine"\n')
    click(go_to_page(window, "lessons").own)
    pick_path(qtbot, window, tmp_path / "mine.toml")
    assert "mine.toml: found no [[steps]]" in dialog(qtbot, window, MessageDialog).details.toPlainText()


def test_the_handout_is_written(qtbot, launch, tmp_path):
    window = launch()
    click(go_to_page(window, "lessons").handout)
    pick_path(qtbot, window, tmp_path / "handout.pdf")
    wait_idle(qtbot, window)
    assert (tmp_path / "handout.pdf").read_bytes().startswith(b"%PDF")


def test_every_step_fills_a_small_screen_without_scrolling(qtbot, launch):
    window = launch()
    window.resize(1366, 740)
    page = go_to_page(window, "lessons")
    player, area, misfits = page.player, page.findChild(QScrollArea), []
    for lesson, stem in enumerate(STEMS):
        page.list.setCurrentRow(lesson)
        for place in range(len(player.lesson.steps)):
            player.show_step(place)
            player.reveal(None)
            qtbot.wait(1)
            lowest = max(
                part.geometry().bottom()
                for part in player.children()
                if part.isWidgetType() and part.isVisible()
            )
            scrolls = area.horizontalScrollBar().maximum() or area.verticalScrollBar().maximum()
            misfits += [(stem, place + 1)] * bool(scrolls or lowest < 0.9 * area.height())
    assert misfits == []
