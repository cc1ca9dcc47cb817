"""Icons, by their names in Material Design Icons, in the theme's colors."""

from functools import cache
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QSize
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from workbench.ui import theme

_FONT, _PROPERTY = "materialdesignicons6-", "icon name"
_SIZES = (16, 18, 24, 36, 96)

Holder = TypeVar("Holder", bound=QObject)


@cache
def _font() -> Any:
    """One font, from QtAwesome's own folder. Left to itself it loads twelve, and on Windows installs them."""
    import qtawesome

    folder, files = qtawesome.get_fonts_info()
    file = next(name for name in files if name.startswith(_FONT))
    charmap = file.replace("webfont-", "webfont-charmap-").replace(".ttf", ".json")
    font = qtawesome.IconicFont()
    font.load_font("mdi6", file, charmap, folder)
    return font


@cache
def _drawn(name: str, color: str) -> QIcon:
    """As pictures, since QtAwesome's own icons run Python at every repaint."""
    live, drawn = _font().icon(f"mdi6.{name}", color=color), QIcon()
    for size in _SIZES:
        drawn.addPixmap(live.pixmap(QSize(size, size), 1.0))
    if (colors := theme.current()).is_dark:  # Qt's own graying makes a light icon no fainter
        faint = _font().icon(f"mdi6.{name}", color=colors.tint(color, 0.3))
        drawn.addPixmap(faint.pixmap(QSize(36, 36), 1.0), QIcon.Mode.Disabled)
    return drawn


def icon(name: str, tone: str = "muted") -> QIcon:
    """`tone` is a color of the theme: muted, text, accent, good, warning, error, or base on a filled button."""
    return _drawn(name, getattr(theme.current(), tone))


def with_icon(holder: Holder, name: str, tone: str = "muted") -> Holder:
    """Give a button or an action an icon that follows the theme."""
    if name:
        holder.setProperty(_PROPERTY, f"{name} {tone}")
        holder.setProperty("icon", icon(name, tone))
    return holder


def recolor() -> None:
    """After the theme has changed."""
    for widget in QApplication.allWidgets():
        for holder in (widget, *widget.actions()):
            if named := holder.property(_PROPERTY):
                with_icon(holder, *named.split())
