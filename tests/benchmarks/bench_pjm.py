"""Comparing every PJM option and formula for a fleet, and repainting after one resource's edit."""

import json
import shutil
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.bench_window import within_100_ms
from tests.benchmarks.harness import Bench, Figure, memory

SCHEDULES = {"cost-gas": 1.0, "cost-oil": 1.5, "pls": 1.1, "price": 1.2}
POINTS, CONDITIONS, METHODS = 10, (6, 12, 18), 72


def write_fleet(folder, resources):
    """Four ten-point schedules a resource, new each hour of a day. Half the fleet has curves that cross."""
    random, folder = np.random.default_rng(9), Path(folder)
    names = np.array([f"UNIT_{n:04}" for n in range(resources)])
    hours = np.array([f"2023-07-{20 + hour // 24}T{hour % 24:02}:00" for hour in range(48)])
    unit, kind, hour = (each.ravel() for each in np.indices((resources, len(SCHEDULES), 24)))
    size, gaming = random.integers(5, 60, resources)[unit] * 10, (unit % 2 == 1) & (kind == 3)
    level = random.uniform(20, 60, (resources, 24))[unit, hour] * np.array(list(SCHEDULES.values()))[kind]
    schedule = pd.Series(list(SCHEDULES)).iloc[kind]
    columns = {
        "resource": names[unit],
        "schedule": schedule,
        "type": schedule.str.split("-").str[0],
        "start": hours[hour],
    }
    columns |= {
        "eco_min": size * 3 // 10,
        "eco_max": size,
        "min_run_h": np.where(gaming, 2, 1 + unit % 8),
        "max_run_h": 24,
    }
    columns |= {"startup": size * 40, "no_load": size * 2, "curve": np.where(unit % 3, "slope", "block")}
    for point in range(1, POINTS + 1):
        shape = np.where(gaming, 0.5 + point**2 / 40, 1 + point / 30)
        columns |= {f"mw{point}": size * point // POINTS, f"price{point}": np.round(level * shape, 2)}
    conditions = {
        "resource": np.repeat(names, len(CONDITIONS)),
        "start": np.tile(hours[list(CONDITIONS)], resources),
    }
    conditions |= {
        name: random.choice(["yes", "no"], len(conditions["start"])) for name in ("failed_tps", "emergency")
    }
    tables = {
        "schedules": columns,
        "conditions": conditions,
        "prices": {
            "location": "HUB",
            "market": "DA",
            "start": hours,
            "lmp": random.uniform(20, 200, 48).round(2),
        },
        "settings": {"setting": ["market"], "value": ["pjm"]},
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        pd.DataFrame(table).to_csv(folder / f"{name}.csv", index=False)


def time_edits(workspace):
    """Seconds from entering a new no-load cost to the repainted page, for several resources."""
    from PySide6.QtWidgets import QApplication

    from workbench.ui.application import open_window, tune_interpreter

    application = QApplication([])
    tune_interpreter()
    window, times = open_window(Path(workspace)), []
    window.pages.show_page("pjm-schedules")
    figures = window.pages.currentWidget().form.figures.model()
    for resource in window.session.resources[:9]:
        window.session.select(resource)
        application.processEvents()
        version, began = window.session.case.version, time.perf_counter()
        figures.setData(figures.index(2, 0), f"{version}.5")
        application.processEvents()
        times.append(time.perf_counter() - began)
        assert window.session.case.version > version
    window.close()
    return sorted(times)


def run(bench: Bench) -> Iterator[Figure]:
    case = bench.folder / f"pjm-{bench.resources}"
    if not (case / "settings.csv").exists():
        bench.python("-m", __name__, "fleet", case, bench.resources, repeats=1)
    timing = bench.workbench("settle", case, "--table", "schedule-comparison", "--format", "csv")
    assert timing.stdout.count("\n") == 1 + bench.resources * len(CONDITIONS) * METHODS
    work = f"Compare PJM's {METHODS} options and formulas for {bench.resources:,} resources, from CSV"
    yield Figure(work, f"{timing.seconds:.2f} s", "within 5 s", timing.seconds <= 5)
    yield memory("Its peak memory", timing, 1)
    copy = shutil.copy(bench.workspace(case), bench.folder / "pjm-window.workbench")
    times = json.loads(bench.python("-m", __name__, "edit", copy, repeats=1).stdout)
    slowest = f" (median; slowest {times[-1] * 1000:.0f} ms)"
    yield within_100_ms("Edit a PJM schedule, to the repainted comparison", times[len(times) // 2], slowest)


if __name__ == "__main__":
    if sys.argv[1] == "fleet":
        write_fleet(sys.argv[2], int(sys.argv[3]))
    else:
        print(json.dumps(time_edits(sys.argv[2])))
