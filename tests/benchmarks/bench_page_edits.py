"""From typing over an offer to the repainted page, on the ERCOT page and on What-if, with the demos."""

import json
import os
import statistics
import time
from tempfile import TemporaryDirectory

from tests.benchmarks.bench_window import within_100_ms

EDITS = 11


def run(bench):
    for work, times in json.loads(bench.python("-m", __name__, repeats=1).stdout).items():
        yield within_100_ms(work, statistics.median(times), f" (median; slowest {max(times) * 1000:.0f} ms)")


def timed_edits(window, tabs, editor, name, column):
    from PySide6.QtWidgets import QApplication

    from workbench.ui.self_test import wait_until_idle

    tabs.setCurrentWidget(editor)
    form, times = editor.form, []
    for turn in range(EDITS):
        wait_until_idle(window.session)
        version, began = window.session.case.version, time.perf_counter()
        form.setData(form.index(form.lines.index(name), column), str(2300 + turn))
        QApplication.processEvents()
        times.append(time.perf_counter() - began)
        assert window.session.case.version > version
    return times


def measure():
    from workbench.core.clock import CENTRAL, HOUR
    from workbench.ui.application import open_window, tune_interpreter
    from workbench.ui.self_test import wait_until_idle

    tune_interpreter()
    window = open_window()
    window.resize(1366, 740)
    session, times = window.session, {}
    session.workspace.branch("main", "what-if")
    session.show_case("what-if")
    window.pages.show_page("what-if")
    page = window.pages.currentWidget().beside
    times["Edit an offer on What-if, to the repaint"] = timed_edits(
        window, page.tabs, page.offers, "no_load", 0
    )

    window.pages.show_page("ercot")
    wait_until_idle(session)
    page = window.pages.currentWidget()
    session.select(instant=CENTRAL.day_start(session.days[0] + 1) + 16 * HOUR)  # a RUC start into B
    times["Edit an ERCOT offer, to the repaint"] = timed_edits(
        window, page.tabs, page.offers, "startup_intermediate", 1
    )
    window.close()
    return times


if __name__ == "__main__":
    from PySide6.QtWidgets import QApplication

    application = QApplication([])
    with TemporaryDirectory() as home:  # the demo is edited, so it must be a fresh one
        os.environ["WORKBENCH_HOME"] = home
        print(json.dumps(measure()))
