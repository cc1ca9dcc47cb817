"""One of the case's settings as a choice."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox

from workbench.ui.session import Session
from workbench.ui.widgets.controls import fill_choice
from workbench.ui.widgets.text import tip


class SettingBox(QComboBox):
    """Choosing is an edit. It follows the case by itself, through an undo or a refusal alike."""

    def __init__(
        self, session: Session, name: str, texts: Mapping[str, str] | None = None, spelt_out: bool = False
    ) -> None:
        """Each value is shown bare, or `spelt_out` with its meaning, or by its entry in `texts`."""
        super().__init__()
        setting = next(setting for setting in session.market.settings if setting.name == name)
        self._session, self._name = session, name
        meanings = {value: f"{value}: {meaning}" for value, meaning in setting.values.items()}
        fill_choice(self, texts or (meanings if spelt_out else list(meanings)))
        self.setAccessibleName(setting.title)
        self.setToolTip(tip("\n".join(meanings.values())))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.activated.connect(self._chosen)
        session.opened.connect(self._follow)
        session.changed.connect(self._follow)
        self._follow()

    def _chosen(self) -> None:
        self._session.set_setting(self._name, self.currentData())
        self._follow()

    def _follow(self) -> None:
        self.setCurrentIndex(self.findData(self._session.settings.get(self._name)))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling must not change each setting that passes under the pointer."""
        event.ignore()
