"""The window on the synthetic month, and on each market's demo."""

import json
import shutil
from functools import partial
from statistics import median

from tests.benchmarks.harness import ROOT, Figure, memory, ratio

BARE = """import pandas, pyqtgraph
from PySide6.QtWidgets import QApplication, QMainWindow
application = QApplication([])
window = QMainWindow()
window.show()
application.processEvents()"""


def probe(bench, what, workspace, *more, **how):
    return bench.python("-m", "tests.benchmarks.window_probe", what, workspace, *more, **how)


def within_100_ms(work, seconds, detail=""):
    return Figure(work, f"{seconds * 1000:.0f} ms{detail}", "within 100 ms", seconds <= 0.1)


def edits(bench, market, workspace):
    timing = probe(bench, "edit", workspace, repeats=1)
    for page, pairs in json.loads(timing.stdout).items():
        times, whole = zip(*pairs, strict=True)
        yield within_100_ms(
            f"An edit, to the repaint of {page} ({market})",
            median(times),
            f" (median; slowest {max(times) * 1000:.0f} ms; with its figures {median(whole) * 1000:.0f} ms)",
        )
    yield memory(f"The window's peak memory over every page ({market})", timing, 1)


def run(bench):
    case = bench.fleet()
    copy = shutil.copy(bench.workspace(case), bench.folder / "window.workbench")
    ours, bare = bench.in_turn(partial(probe, bench, "open", copy), partial(bench.python, "-c", BARE))
    yield ratio("Open the window on Home", ours.seconds, bare.seconds, 2, "a bare window")
    filled = json.loads(probe(bench, "home", copy, repeats=1).stdout)
    yield within_100_ms(
        "Longest stall while Home fills in", filled["stall"], f" (filled in {filled['seconds']:.1f} s)"
    )
    yield from edits(bench, "SPP", copy)
    for market in ("spp", "ercot", "pjm"):
        (demo := bench.folder / f"window-{market}.workbench").unlink(missing_ok=True)
        bench.workbench("import", demo, ROOT / "resources" / "demo" / market, repeats=1)
        yield from edits(bench, f"{market.upper()} demo", demo)
    copy = shutil.copy(bench.workspace(case), bench.folder / "window.workbench")
    working = probe(bench, "stall", copy, case, repeats=1)
    stalls = json.loads(working.stdout)
    yield within_100_ms("Longest stall while importing the month", stalls["import"])
    yield within_100_ms("Longest stall while settling the fleet", stalls["settle"])
    yield memory("The window's peak memory over both", working, 1)
