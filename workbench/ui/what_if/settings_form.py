"""Changing the open case's settings without leaving the page."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QFormLayout, QScrollArea

from workbench.ui.session import Session
from workbench.ui.widgets.layout import holding
from workbench.ui.widgets.setting_box import SettingBox
from workbench.ui.widgets.text import label


class SettingsForm(QScrollArea):
    """The settings that have a list of values. The Settle menu has the others too."""

    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.choices: dict[str, SettingBox] = {}
        form = QFormLayout()
        for setting in (setting for setting in session.market.settings if not setting.pattern):
            self.choices[setting.name] = box = SettingBox(session, setting.name, spelt_out=True)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            form.addRow(label(setting.title), box)
        self.setWidget(holding(form))
