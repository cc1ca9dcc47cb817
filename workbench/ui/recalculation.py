"""Settling again after an edit, without holding the window up on a slow machine."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QTimer, Signal

from workbench.core.progress import Progress
from workbench.ui.tasks import Task, Tasks

# An edit that takes longer than this with its results, before painting, is shown ahead of them the next time.
PATIENCE_SECONDS = 0.045
_UNTRIED = (1.0,)  # a view's first edit is its slowest
_LONGEST_MS = 600  # then the views work them out themselves, so that outdated figures never linger


class Recalculation(QObject):
    """While one is under way, editors show the edit, and views of results keep what they had."""

    ended = Signal()

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self._tasks = tasks
        self._task: Task | None = None
        # By view, the processor seconds of each part of its last edit.
        self._costs: dict[str, list[float]] = {}
        self._spent: list[float] = []
        self._painted = threading.Event()
        self._limit = QTimer(self, singleShot=True, interval=_LONGEST_MS)
        self._limit.timeout.connect(self._end)

    @property
    def is_under_way(self) -> bool:
        return self._task is not None

    @contextmanager
    def editing(self) -> Iterator[None]:
        self._spent = []
        with _timed(self._spent):
            yield

    def begin(self, view: str, work: Callable[[], object]) -> None:
        """Unless the view is quick enough to do the `work` as it refreshes. It is left to meet any refusal too."""
        is_slow, spent = sum(self._costs.get(view, _UNTRIED)) > PATIENCE_SECONDS, self._spent
        self._costs[view] = spent
        if not is_slow:
            return
        self.drop()
        painted = self._painted = threading.Event()

        def once_painted(_: Progress) -> None:
            painted.wait(_LONGEST_MS / 1000)
            with _timed(spent):
                work()

        # Qt paints before it runs a timer, so the edit's own repaint has the interpreter to itself.
        QTimer.singleShot(0, self, painted.set)
        self._task = self._tasks.run(
            "Settling", once_painted, self._end, self._end, self._end, is_urgent=True
        )
        self._limit.start()

    def drop(self) -> None:
        if self._task:
            self._task.abandon()
        self._task = None
        self._painted.set()
        self._limit.stop()

    def _end(self, *_: object) -> None:
        if self._task:
            self.drop()
            with _timed(self._spent):
                self.ended.emit()


@contextmanager
def _timed(spent: list[float]) -> Iterator[None]:
    began = time.thread_time()
    yield
    spent.append(time.thread_time() - began)
