"""Where the keyboard goes when a page is shown.

Qt's focus proxy will not do: Tab stops at a widget that has one, and so jumps over all that lies before the proxy.
"""

from PySide6.QtWidgets import QStackedWidget, QTabWidget, QWidget

_MAIN = "main part"


def set_main(widget: QWidget, main: QWidget) -> None:
    widget.setProperty(_MAIN, main)


def focus_main(widget: QWidget) -> None:
    """Of tabs or a stack, the main part is the one in front."""
    main = (
        widget.currentWidget() if isinstance(widget, QTabWidget | QStackedWidget) else widget.property(_MAIN)
    )
    if main is None:
        widget.setFocus()
    else:
        focus_main(main)
