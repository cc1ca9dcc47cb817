"""Settling again after an edit, without holding the window up on a slow machine."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QTimer, Signal

from workbench.ui.tasks import Task, Tasks

# An edit that takes longer than this with its results, before painting, is shown ahead of them the next time.
PATIENCE_SECONDS = 0.075
_LONGEST_MS = 600  # then the views work them out themselves, so that outdated figures never linger


class Recalculation(QObject):
    """While one is under way, editors show the edit, and views of results keep what they had."""

    ended = Signal()

    def __init__(self, tasks: Tasks) -> None:
        super().__init__(tasks)
        self._tasks = tasks
        self._task: Task | None = None
        self._costs: dict[
            str, list[float]
        ] = {}  # by view, the processor seconds of each part of its last edit
        self._spent: list[float] = []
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
        is_slow, spent = sum(self._costs.get(view, ())) > PATIENCE_SECONDS, self._spent
        self._costs[view] = spent
        if is_slow:
            self.drop()
            timed = _timed(spent)(work)
            self._task = self._tasks.run(
                "Settling", lambda _: timed(), self._end, self._end, self._end, is_urgent=True
            )
            self._limit.start()

    def drop(self) -> None:
        if self._task:
            self._task.abandon()
        self._task = None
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
