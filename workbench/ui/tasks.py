"""Long work, off the interface thread, with progress and Cancel."""

import gc
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from workbench.core.priority import give_way, going_first
from workbench.core.problems import InputError
from workbench.core.progress import Cancelled, Progress

_SECONDS_BETWEEN_REPORTS = 0.05
_DRAWING_SECONDS = 0.15
_THREADS = 4


@dataclass(eq=False)
class Task:
    label: str
    done: Callable[[Any], object]
    refused: Callable[[InputError], object] | None
    stopped: Callable[[], object] | None
    writes: bool
    cancelled: bool = False
    abandoned: bool = False

    def cancel(self) -> None:
        """Stop at the next progress report. Work that has already finished still delivers its result."""
        self.cancelled = True

    def abandon(self) -> None:
        """Cancel, and hear nothing more of it: for work whose answer is no longer wanted."""
        self.cancelled = self.abandoned = True


class Tasks(QObject):
    progressed = Signal(float, str)
    busy_changed = Signal(bool)
    refused = Signal(object)  # an InputError that the task's owner does not handle
    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.running: list[Task] = []
        self._after_writing: Callable[[], object] | None = None
        self._pool = ThreadPoolExecutor(_THREADS, "workbench")
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_writing(self) -> bool:
        return any(task.writes for task in self.running)

    def after_writing(self, act: Callable[[], object]) -> None:
        """Once the work that is writing has ended. Only the latest that was asked for is done."""
        self._after_writing = act

    def run(
        self,
        label: str,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        refused: Callable[[InputError], object] | None = None,
        stopped: Callable[[], object] | None = None,
        writes: bool = False,
        is_urgent: bool = False,
    ) -> Task:
        """`work` runs on another thread and must touch no widget. One of the other three then runs on this one.

        Work that `is_urgent` goes before all other work, and does not wait for an edit to be shown.
        """
        task = Task(label, done, refused, stopped, writes)
        self.running.append(task)
        # A collection on the worker could destroy a dead widget there, which crashes Qt.
        gc.disable()
        self.busy_changed.emit(True)
        self.progressed.emit(0.0, label)
        self._pool.submit(self._work, task, work, is_urgent)
        return task

    def _work(self, task: Task, work: Callable[[Progress], Any], is_urgent: bool) -> None:
        last = 0.0

        def progress(share: float, doing: str) -> None:
            nonlocal last
            give_way()
            if task.cancelled:
                raise Cancelled
            if time.monotonic() - last >= _SECONDS_BETWEEN_REPORTS:
                last = time.monotonic()
                self.progressed.emit(float(share), doing or task.label)

        try:
            with going_first(_DRAWING_SECONDS) if is_urgent else nullcontext():
                progress(0.0, "")
                self._ended.emit(task, [work(progress)], None)
        except Exception as error:
            self._ended.emit(task, None, error)

    def _deliver(self, task: Task, result: list[Any], error: Exception | None) -> None:
        if task not in self.running:
            return
        self.running.remove(task)
        if not self.running:
            gc.enable()
            self.busy_changed.emit(False)
        if not task.abandoned:
            self._tell(task, result, error)
        if self._after_writing and not self.is_writing:
            act, self._after_writing = self._after_writing, None
            act()

    def _tell(self, task: Task, result: list[Any], error: Exception | None) -> None:
        if error is None:
            task.done(result[0])
            return
        if isinstance(error, OSError):
            error = InputError(f"{f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
        if isinstance(error, InputError) and task.refused:
            task.refused(error)
            return
        if task.stopped:
            task.stopped()
        if isinstance(error, InputError):
            self.refused.emit(error)
        elif not isinstance(error, Cancelled):
            raise error

    def cancel_all(self) -> None:
        for task in self.running:
            task.cancel()

    def drain(self) -> None:
        """Stop everything and wait for it, as before closing the workspace that it reads."""
        for task in self.running:
            task.abandon()
        self._pool.shutdown()
        self._pool = ThreadPoolExecutor(_THREADS, "workbench")
        self.running.clear()
        self._after_writing = None
        gc.enable()
        self.busy_changed.emit(False)


class Latest:
    """One question at a time: asking again abandons the earlier work, so that a stale answer is never shown."""

    def __init__(self, tasks: Tasks) -> None:
        self._tasks = tasks
        self._task: Task | None = None

    @property
    def is_running(self) -> bool:
        return self._task in self._tasks.running

    def run(
        self,
        label: str,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        refused: Callable[[InputError], object] | None = None,
        stopped: Callable[[], object] | None = None,
    ) -> None:
        self.abandon()
        self._task = self._tasks.run(label, work, done, refused, stopped)

    def abandon(self) -> None:
        if self._task:
            self._task.abandon()
        self._task = None
