"""What the parts of a PJM page share: one resource's results, and a place within them."""

from collections.abc import Sequence
from typing import Generic, TypeVar

import pandas as pd
from PySide6.QtCore import Signal

from workbench.core.tables.schema import Table
from workbench.markets.pjm.outcome import PjmOutcome
from workbench.ui.outcome_cache import OutcomeCache
from workbench.ui.page import View
from workbench.ui.widgets.layout import column
from workbench.ui.widgets.result_view import ResultView, Tone
from workbench.ui.widgets.text import label


class PjmFocus(OutcomeCache[PjmOutcome]):
    moved = Signal()  # a choice finer than the session's hour

    def table(self, table: Table) -> pd.DataFrame:
        return self.kept(table.name, lambda: self.outcome.table(table.name))

    def in_focus(self, table: Table) -> pd.DataFrame:
        """The rows of a result that belong to the place chosen."""
        raise NotImplementedError


AnyFocus = TypeVar("AnyFocus", bound=PjmFocus)


class Part(View, Generic[AnyFocus]):
    shows_results = True

    def __init__(self, focus: AnyFocus) -> None:
        super().__init__(focus.session)
        self.focus = focus
        focus.moved.connect(self.invalidate)

    def follow_hour(self) -> None:
        self.refresh()


class ResultTab(Part[PjmFocus]):
    """A result table under a line that says what it holds, or why it is empty."""

    def __init__(
        self,
        focus: PjmFocus,
        table: Table,
        when_empty: str,
        tone: Tone | None = None,
        hidden: Sequence[str] = (),
    ) -> None:

        super().__init__(focus)
        self.table, self._when_empty, self.about = table, when_empty, label(muted=True, wrap=True)
        self._names = [name for name in table.names[1:] if name not in hidden]
        self._time = "hour" if "hour" in table else "start"
        self.view = ResultView(table, focus.session.market.clock, self._names, tone)
        if self._time in self._names:
            self.view.row_chosen.connect(lambda record: self.session.select(instant=record[self._time]))
        self.tools = column(self.about)
        self.setLayout(column(self.tools, self.view, margin=4, grow=self.view))

    def refresh(self) -> None:
        rows = self.focus.in_focus(self.table)
        self.view.show_rows(rows)
        self.about.setText(self.table.help if len(rows) else self._when_empty)
        if "configuration" in self._names:
            self.view.hide_column("configuration", not rows["configuration"].any())

    def follow_hour(self) -> None:
        if not self.view.hasFocus():  # otherwise the hour came from here, and the cursor must stay
            self.refresh()
