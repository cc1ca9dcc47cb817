"""Keeping the fleet's settlement in step with the case, in the background, redoing only what an edit touches."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from workbench.core.progress import Progress
from workbench.markets.spp.fleet.summary import Fleet, resettle_fleet, settle_fleet
from workbench.store.comparison import compare
from workbench.store.history import layers_of
from workbench.store.stored_case import StoredCase
from workbench.store.workspace import Workspace
from workbench.ui.session import Session
from workbench.ui.tasks import Latest


@dataclass(frozen=True)
class Held:
    case: StoredCase  # the version that was settled
    fleet: Fleet


def _touched(workspace: Workspace, before: StoredCase, after: StoredCase) -> set[str] | None:
    """None for all of them. Comparing an import would take longer than settling afresh."""
    edits = {change.id for change in workspace.history(after.name) if change.kind == "edit"}
    return (
        compare(before, after, listed=()).resources if layers_of(before) ^ layers_of(after) <= edits else None
    )


class Upkeep(QObject):
    """It settles only when asked, so that a hidden page costs an edit nothing."""

    ended = Signal()  # the work finished or was stopped

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._days = session, session.days
        self._background = Latest(session.tasks)
        self._stopped_at: int | None = None  # the version whose settling was cancelled, or failed
        self.held: Held | None = None
        session.opened.connect(self._forget)

    def _forget(self) -> None:
        self._background.abandon()
        self.held = self._stopped_at = None

    @property
    def is_stopped(self) -> bool:
        return self._stopped_at == self._session.case.version

    def resume(self) -> None:
        self._stopped_at = None

    def current(self) -> Fleet | None:
        """The fleet as the case now stands. While there is none, work on it is started."""
        session = self._session
        if session.days != self._days:
            self._days = session.days
            self._forget()
        if self.held and self.held.case.version == session.case.version:
            return self.held.fleet
        # Work that an edit overtakes runs on, and is then the basis for resettling only what that edit touched.
        if not self.is_stopped and not self._background.is_running:
            self._start()
        return None

    def _start(self) -> None:
        session, earlier = self._session, self.held
        workspace, case, settings = session.workspace, session.case, session.settings
        scope = session.scope(everyone=True)

        def work(progress: Progress) -> Fleet:
            if earlier and (touched := _touched(workspace, earlier.case, case)) is not None:
                return resettle_fleet(earlier.fleet, touched, case, settings, scope, progress)
            return settle_fleet(case, settings, scope, progress)

        def done(fleet: Fleet) -> None:
            self.held = Held(case, fleet)
            self.ended.emit()

        def stopped() -> None:
            self._stopped_at = session.case.version
            self.ended.emit()

        self._background.run("Settling the fleet", work, done, stopped=stopped)
