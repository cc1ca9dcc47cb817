"""Light and dark themes."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from workbench.reports.palette import DARK, LIGHT, Theme

_Role = QPalette.ColorRole


def current() -> Theme:
    return DARK if QApplication.palette().color(_Role.Base).lightness() < 128 else LIGHT


def apply(theme: Theme) -> None:
    if QApplication.style().name() != "fusion":
        QApplication.setStyle("Fusion")
    palette = QPalette(QColor(theme.window).lighter(125 if theme.is_dark else 102), QColor(theme.window))
    colours = {
        theme.text: (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText),
        theme.base: (_Role.Base, _Role.ToolTipBase, _Role.HighlightedText),
        theme.stripe: (_Role.AlternateBase,),
        theme.muted: (_Role.PlaceholderText,),
        theme.accent: (_Role.Highlight, _Role.Link, _Role.Accent),
        theme.line: (_Role.Mid,),
    }
    for colour, roles in colours.items():
        for role in roles:
            palette.setColor(role, QColor(colour))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, theme.tint(theme.text, 0.42))
    QApplication.setPalette(palette)
    # Fusion outlines these in a darker shade of the window colour, which on a dark window cannot be seen.
    palette.setColor(_Role.Window, QColor(theme.muted if theme.is_dark else theme.window))
    QApplication.setPalette(palette, "QCheckBox")  # type: ignore[arg-type]
    palette.setColor(_Role.Window, theme.tint(theme.muted, 0.65) if theme.is_dark else QColor(theme.window))
    QApplication.setPalette(palette, "QLineEdit")  # type: ignore[arg-type]


def tone(name: str) -> QColor:
    """The background of a row or a line that is marked: error, warning, good, accent or muted."""
    colours = current()
    return colours.tint(getattr(colours, name), 0.17)
