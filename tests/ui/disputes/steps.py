"""Steps that the tests of the Variances and Disputes pages share."""

from tests.ui.driving import click, click_cell, wait_idle
from workbench.ui.disputes.disputes_page import DisputesPage


def listed(view, name):
    return [view.rows.record(row)[name] for row in range(view.rows.rowCount())]


def draft(qtbot, window, page, cause):
    click_cell(page.variances.list, listed(page.variances.list, "cause").index(cause), 0)
    wait_idle(qtbot, window)
    click(page.variances.draft)
    wait_idle(qtbot, window)
    return disputes(window).form


def disputes(window):
    page = window.pages.currentWidget()
    assert isinstance(page, DisputesPage)
    return page
