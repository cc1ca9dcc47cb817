"""What the views of one page share: the selected resource's outcome, and what is worked out from it."""

import time
from collections.abc import Callable
from typing import Any, Generic, TypeVar, cast

from PySide6.QtCore import QObject, Signal

from workbench.core.cases.market import Outcome
from workbench.core.progress import Progress
from workbench.ui.page import View
from workbench.ui.session import Session
from workbench.ui.tasks import Latest

Kind = TypeVar("Kind")
Value = TypeVar("Value")
REPAINT_SECONDS = 0.12  # slow work waits this long, or it would compete with a repaint for the interpreter


class OutcomeCache(QObject, Generic[Kind]):
    """`Kind` is the market's own outcome, which it is whenever the page is live."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._outcome: object = None
        self._kept: dict[str, Any] = {}

    @property
    def outcome(self) -> Kind:
        return cast(Kind, self.session.outcome())

    def kept(self, name: str, make: Callable[[], Value]) -> Value:
        """Made once for as long as the outcome stands."""
        if (outcome := self.outcome) is not self._outcome:
            self._outcome, self._kept = outcome, {}
        if name not in self._kept:
            self._kept[name] = make()
        return self._kept[name]


class Alternatives(QObject):
    """The resource settled again under other readings and rules. That is slow, so it follows in the background."""

    ended = Signal()

    def __init__(self, session: Session, price: Callable[[Any, Progress], object]) -> None:
        """`price` makes an outcome work them out, and keep them."""
        super().__init__()
        self._session, self._price, self._background = session, price, Latest(session.tasks)
        self._asked: Outcome | None = None
        self._priced: Outcome | None = None

    @property
    def are_ready(self) -> bool:
        return self._priced is self._session.outcome()

    @property
    def are_coming(self) -> bool:
        """False once the work was cancelled."""
        return self._background.is_running

    def request(self) -> None:
        outcome = self._session.outcome()
        if outcome is self._priced:
            self._background.abandon()
        if outcome is self._priced or (outcome is self._asked and self.are_coming):
            return

        def work(progress: Progress) -> None:
            time.sleep(REPAINT_SECONDS)
            progress(0.0, "")
            self._price(outcome, progress)

        def done(_: object) -> None:
            self._priced = outcome
            self.ended.emit()

        self._asked = outcome
        self._background.run("Pricing the other readings", work, done, stopped=self.ended.emit)


class Repricing(View):
    """A view that shows the alternatives when they come."""

    shows_results = True

    def __init__(self, session: Session, alternatives: Alternatives) -> None:
        super().__init__(session)
        self.alternatives = alternatives
        alternatives.ended.connect(self._on_priced)

    def refresh(self) -> None:
        self.alternatives.request()
        self.follow_hour()

    def _on_priced(self) -> None:
        if self.is_live:
            self.show_alternatives()
        else:
            self.invalidate()

    def show_alternatives(self) -> None:
        raise NotImplementedError
