"""After an edit, and after its undo, the status bar says what became of the money."""

from math import nan

import pytest

from tests.ui.driving import click_tab, go_to_page, menu_action, type_in_cell, wait_idle
from workbench.store.editing import Edit
from workbench.ui import recalculation
from workbench.ui.edit_effect import effect_words

SUBJECT = "PRAIRIE_ST1's expected payment for Oct 2 – 4, 2023"


def type_in(qtbot, window, tab, table, column, text):
    page = window.pages.currentWidget()
    click_tab(page.tabs, tab)
    editor = page.editor(table)
    type_in_cell(qtbot, editor.view, 0, editor.table.names.index(column), text)
    wait_idle(qtbot, window)
    return window.status.effect.text()


@pytest.mark.parametrize("patience", [60, -1])
def test_an_edit_and_its_undo_are_told_in_dollars(qtbot, launch, cases, monkeypatch, patience):
    monkeypatch.setattr(recalculation, "PATIENCE_SECONDS", patience)
    window = launch(cases / "da-2")
    assert window.status.effect.text() == ""
    # The case expects $31,600, $55,800 and $74,400. Day 1's first hour clears 10 MW more, at $30 against $25.
    said = type_in(qtbot, window, "Awards", "awards", "mw", "110")
    assert said == f"{SUBJECT} went from $161,800.00 to $161,850.00 (+$50.00)."
    menu_action(window, "Edit", "Undo")
    wait_idle(qtbot, window)
    assert window.status.effect.text() == f"{SUBJECT} went from $161,850.00 to $161,800.00 (−$50.00)."
    said = type_in(qtbot, window, "Offer rows", "offers", "startup_hot", "5001")  # the start is a cold one
    assert said == f"{SUBJECT} did not change: $161,800.00."


def test_a_missing_input_is_not_told_as_a_fall_and_other_days_or_pages_are_not_compared(qtbot, launch, cases):
    window = launch(cases / "da-2")
    session, effect = window.session, window.status.effect
    session.edit("Delete", Edit("offers", None, session.case.rows("offers").query("kind == 'market'")))
    assert effect.text() == f"{SUBJECT} was $161,800.00, and is now incomplete: an input is missing."
    menu_action(window, "Edit", "Undo")
    assert effect.text() == f"{SUBJECT} was incomplete, and is now $161,800.00."
    session.show_days(session.days[0], session.days[0])
    assert effect.text() == ""
    menu_action(window, "Edit", "Redo")
    assert "Oct 2, 2023 was $31,600.00" in effect.text()
    go_to_page(window, "tables")
    assert effect.text() == ""
    menu_action(window, "Edit", "Undo")
    menu_action(window, "Edit", "Redo")
    go_to_page(window, "settle")
    assert effect.text().startswith("After 2 changes: ")


@pytest.mark.parametrize(
    ("page", "table", "column", "amount"),
    [
        ("oome", "oome", "mw", "out-of-merit payment"),
        ("ercot", "offers", "startup_cold", "net payment"),
        ("pjm-tier1", "dispatch", "basepoint", "credit on the estimate"),
    ],
)
def test_the_other_pages_tell_it_too(launch, page, table, column, amount):
    window = launch()
    session = window.session
    go_to_page(window, page)
    if session.selection.resource not in (names := session.case.names(table)):
        session.select(names[0])
    rows = session.case.rows(table, [session.selection.resource])
    session.edit("Raise", Edit(table, rows.assign(**{column: rows[column] + 5}), rows))
    assert amount in (said := window.status.effect.text()) and "went from" in said


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        ({}, {1: -150}, "went from $0.00 to $1.50 (+$1.50)"),
        ({1: -100}, {1: 200}, "went from $1.00 to a charge of $2.00 (−$3.00)"),
        ({1: -100}, {2: -100}, "is still $1.00 in all, but 2 days changed"),
        ({1: nan, 2: -100}, {1: nan, 2: -100}, "is still incomplete"),
        (
            {1: nan, 2: -100},
            {1: nan, 2: -300},
            "is still incomplete; its complete days went from $1.00 to $3.00 (+$2.00)",
        ),
        ({1: nan, 2: nan}, {1: nan, 2: -300}, "is now incomplete on 1 day, and was on 2"),
    ],
)
def test_the_words(before, after, words):
    assert effect_words(before, after) == words
