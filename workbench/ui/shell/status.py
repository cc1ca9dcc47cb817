"""The status bar: what just happened, what it did to the money, and the progress of long work."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QStatusBar

from workbench.ui.session import Session
from workbench.ui.widgets.controls import button, progress_bar
from workbench.ui.widgets.layout import holding, row
from workbench.ui.widgets.selection_sum import SelectionSum
from workbench.ui.widgets.text import OneLine, label

_MESSAGE_MS = 8000
_BRIEF_WORK_MS = 250  # work shorter than this shows no bar, which would only flicker


class Status(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.doing, self.bar = label(), progress_bar()
        self.cancel = button("Cancel", session.tasks.cancel_all, "Stop the work in progress (Ctrl+.)")
        self.cancel.setShortcut("Ctrl+.")
        self.doing.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.work = holding(row(self.doing, self.bar, self.cancel, grow=self.doing))
        self.sums, self.effect = SelectionSum(), OneLine(bold=True)
        self.effect.tone = "accent"
        self.addPermanentWidget(self.work)
        self.addPermanentWidget(self.sums)
        self.addPermanentWidget(self.effect)
        self.setMinimumHeight(self.cancel.sizeHint().height() + 6)
        self.work.hide()
        self._delay = QTimer(self, singleShot=True, interval=_BRIEF_WORK_MS)
        self._delay.timeout.connect(self.work.show)
        session.said.connect(self._say)
        session.effect_told.connect(self.effect.setText)
        session.tasks.busy_changed.connect(self._busy)
        session.tasks.progressed.connect(self._progress)

    def _say(self, text: str) -> None:
        self.showMessage(text, _MESSAGE_MS)

    def _busy(self, busy: bool) -> None:
        if not busy:
            self._delay.stop()
            self.work.hide()
        elif not self._delay.isActive():
            self._delay.start()

    def _progress(self, share: float, doing: str) -> None:
        self.doing.setText(doing[:80])
        self.bar.setValue(round(share * 1000))
