"""Runs in a process of its own and prints what it timed in the real window: `open`, `home`, `edit` or `stall`."""

import json
import sys
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from workbench.ui.application import open_window, tune_interpreter

EDITS = 7
# The table and column to edit: on a page that does not show offers, and otherwise in a market.
OF_PAGE = {"pjm-tier1": ("dispatch", "basepoint"), "oome": ("oome", "mw")}
OF_MARKET = {
    "spp": ("offers", "no_load"),
    "ercot": ("offers", "startup_hot"),
    "pjm": ("schedules", "no_load"),
}


def longest_stall(session, start=lambda: None):
    """The longest gap between ticks of a 1 ms timer, from `start()` until background work ends."""
    loop, timer = QEventLoop(), QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    ticks = [time.perf_counter()]

    def tick():
        ticks.append(time.perf_counter())
        if not session.tasks.running:
            loop.quit()

    timer.timeout.connect(tick)
    start()
    timer.start()
    loop.exec()
    return max(b - a for a, b in pairwise(ticks))


def filling_home(window):
    began = time.perf_counter()
    stall = longest_stall(window.session, window.pages.currentWidget().invalidate)
    assert window.pages.currentWidget().figures[0].figure.text().startswith("$")
    return {"stall": stall, "seconds": time.perf_counter() - began}


def timed_edit(session, edit):
    """The seconds to the first repaint, and to the one that has the resource's new figures."""
    began = time.perf_counter()
    session.edit("Edit", edit)
    QApplication.processEvents()
    first = time.perf_counter() - began
    if session.recalculation.is_under_way:
        loop = QEventLoop()
        session.recalculation.ended.connect(loop.quit)
        loop.exec()
        QApplication.processEvents()
    return first, time.perf_counter() - began


def edits_on_pages(window, only):
    """By page, the times of changing an input of the selected resource."""
    from workbench.store.editing import Edit

    session, times = window.session, {}
    session.workspace.branch(session.case.name, name := f"what-if {len(session.workspace.cases())}")
    session.show_case(name)
    for spec in (spec for spec in window.pages.specs if not only or spec.name in only):
        window.pages.show_page(spec.name)
        table, column = OF_PAGE.get(spec.name, OF_MARKET[session.market.name])
        if not (names := session.case.names(table)):
            continue  # the fleet has no OOME request; the SPP demo has
        session.select(
            resource := session.selection.resource if session.selection.resource in names else names[0]
        )
        times[spec.title] = []
        for _ in range(EDITS):
            # Only a short wait, since an edit must also be quick while a page is still filling in.
            loop = QEventLoop()
            QTimer.singleShot(700, loop.quit)
            loop.exec()
            row = session.case.rows(table, [resource])
            if spec.name == "test-plans":  # the offer that a plan starts from
                row = row.query("market == 'DA' and kind == 'market'").sort_values("start", ascending=False)
            row = row.iloc[:1]
            edit = Edit(table, row.assign(**{column: row[column].fillna(0) + 1}), row)
            times[spec.title].append(timed_edit(session, edit))
        session.tasks.drain()
    return times


def stalls(window, case):
    from workbench.intake.importing import import_paths

    session = window.session

    def start_import():
        work = lambda progress: import_paths(session.workspace, [case], "again", progress=progress)  # noqa: E731
        session.tasks.run("Importing", work, lambda _: None, writes=True)

    longest_stall(session)
    importing = longest_stall(session, start_import)
    assert session.workspace.has_case("again")
    window.pages.show_page("fleet")
    QApplication.processEvents()
    return {"import": importing, "settle": longest_stall(session)}


if __name__ == "__main__":
    application = QApplication([])
    tune_interpreter()
    window = open_window(Path(sys.argv[2]))
    application.processEvents()
    assert window.pages.spec.name == "home"
    probes = {
        "home": filling_home,
        "edit": lambda window: edits_on_pages(window, sys.argv[3:]),
        "stall": lambda window: stalls(window, Path(sys.argv[3])),
    }
    if sys.argv[1] in probes:
        window.resize(1366, 740)
        print(json.dumps(probes[sys.argv[1]](window)))
    window.close()
