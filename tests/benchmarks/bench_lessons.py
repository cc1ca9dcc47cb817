"""From moving a lesson's control to the repainted scene, for every control of every shipped lesson."""

import json
import statistics
import time

from tests.benchmarks.bench_window import within_100_ms

ROUNDS, MOVES = 3, 3


def run(bench):
    times = json.loads(bench.python("-m", __name__, repeats=1).stdout)
    slowest = max(times, key=times.get)
    yield within_100_ms(
        "A lesson's control, to the repaint",
        times[slowest],
        f" (the slowest: {slowest}; median {statistics.median(times.values()) * 1000:.0f} ms)",
    )


def timed(application, control):
    began = time.perf_counter()
    if control.slider:
        slider = control.slider  # never where it lately was, so that nothing kept from then can serve
        slider.setValue((slider.value() + 1) % (slider.maximum() + 1))
    else:
        buttons = list(control.buttons.values())
        buttons[[each.isChecked() for each in buttons].index(True) - 1].click()
    application.processEvents()
    return time.perf_counter() - began


if __name__ == "__main__":
    from PySide6.QtWidgets import QApplication

    from workbench.lessons.library import shipped_lessons
    from workbench.lessons.reading import read_lesson
    from workbench.reports.palette import LIGHT
    from workbench.ui import theme
    from workbench.ui.application import tune_interpreter
    from workbench.ui.lessons.player import Player

    application, player, times = QApplication([]), Player(), {}
    tune_interpreter()
    theme.apply(LIGHT)
    player.resize(1240, 660)
    player.show()
    # In rounds, so that a slow spell of the machine does not fall on all of one control's moves.
    for listing in [*shipped_lessons()] * ROUNDS:
        lesson = read_lesson(listing.path)
        for place in range(len(lesson.steps)):
            player.play(lesson, place)
            player.reveal(None)
            application.processEvents()
            for name, control in player.controls.items():
                moves = times.setdefault(f"{listing.path.stem}, step {place + 1}, {name}", [])
                moves += [timed(application, control) for _ in range(MOVES)]
    print(json.dumps({control: statistics.median(moves) for control, moves in times.items()}))
