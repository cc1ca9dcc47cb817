"""The base of every page and panel that shows the session."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from workbench.core.formulas.explanation import InputRow
from workbench.ui.session import Session
from workbench.ui.tasks import Latest

if TYPE_CHECKING:
    from workbench.reports.pdf import Pdf


class View(QWidget):
    """Keeps itself up to date, but only while it can be seen, so that hidden pages and tabs cost an edit nothing."""

    markets: tuple[str, ...] = ()  # it is left alone while the case is of any other; none means any
    shows_results = False  # it waits for a `Recalculation`, which an editor must not

    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.session, self.background = session, Latest(session.tasks)
        self._stale, self._moved, self._resource = True, False, ""
        session.opened.connect(self.invalidate)
        session.changed.connect(self._on_change)
        session.view_changed.connect(self.invalidate)
        session.selected.connect(self._on_selection)
        if self.shows_results:
            session.recalculation.ended.connect(self._catch_up)

    def refresh(self) -> None:
        """Show the session afresh: the case, the selected resource, the days in view or the theme changed."""
        raise NotImplementedError

    def follow_hour(self) -> None:
        """Only the selected hour changed."""

    def follow_resource(self) -> None:
        """The selected resource changed. A view of the whole fleet overrides this."""
        self.refresh()

    def is_affected(self, resources: set[str] | None) -> bool:
        """Whether a change to these resources (None: to any) calls for a refresh."""
        return True

    def groundwork(self) -> Callable[[], object] | None:
        """The slow part of showing an edit, which touches no widget. For a view that is made before its parts."""
        return None

    def on_paper(self) -> "Pdf | None":
        """Its own document, which Print gives in place of a picture of the page."""
        return None

    def invalidate(self) -> None:
        self._stale = True
        self._catch_up()

    def _on_change(self, resources: set[str] | None) -> None:
        if self.is_affected(resources):
            self._stale = True
            if self.is_live and (work := self.groundwork()):
                self.session.recalculation.begin(f"{type(self).__name__} {self.session.market.name}", work)
        self._catch_up()

    def _on_selection(self) -> None:
        self._moved = True
        self._catch_up()

    @property
    def is_live(self) -> bool:
        """Whether it can be seen, on a case of a market that it and the views around it serve, and need not wait."""
        if not self.isVisible() or (self.shows_results and self.session.recalculation.is_under_way):
            return False
        widget: QWidget | None = self
        while widget is not None:
            if isinstance(widget, View) and widget.markets and self.session.market.name not in widget.markets:
                return False
            widget = widget.parentWidget()
        return True

    def _catch_up(self) -> None:
        if not self.is_live:
            return
        stale, moved, resource = self._stale, self._moved, self._resource
        self._stale, self._moved, self._resource = False, False, self.session.selection.resource
        if stale:
            self.refresh()
        elif resource != self._resource:
            self.follow_resource()
        elif moved:
            self.follow_hour()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        try:
            self._catch_up()
        except Exception:
            sys.excepthook(*sys.exc_info())  # PySide crashes on an exception that leaves a nested show event


class Page(View):
    def prepare(self) -> None:
        """It is about to come to the front. Qt tells its parts of that before it tells the page."""

    def show_input(self, row: InputRow) -> bool:
        """Bring an input into view. False leaves it to the Tables page."""
        return False
