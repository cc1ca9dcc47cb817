"""Help, offline: a page for each page of the window, the glossary, and every rule with its basis."""

from html import escape

from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from workbench.core.bundled import bundled
from workbench.markets import MARKET_NAMES, market_named
from workbench.ui import registry
from workbench.ui.widgets.controls import named
from workbench.ui.widgets.layout import row

RULES = "rules"
_BASES = (
    "<p><b>Published</b> rules were read in the operator's named document. <b>Unverified</b> rules have their usual "
    "form, but the operator's own formula text was not available. <b>Our interpretation</b>, or reading, is our choice "
    "where the documents are silent or unclear. No amount has been checked against an operator's statement.</p>"
)


def _rules_html() -> str:
    parts = ["<h1>Rules and their basis</h1>", _BASES]
    for market in map(market_named, MARKET_NAMES):
        parts.append(f"<h2>{market.title}</h2>")
        for rule in market.rules:
            source = f": {escape(rule.source)}" if rule.source else ""
            parts.append(
                f"<p><b>{escape(rule.title)}</b> <i>({rule.basis.words}{source})</i><br>{escape(rule.text)}</p>"
            )
    return "".join(parts)


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Help")
        self.resize(920, 620)
        self._texts = {
            path.stem: path.read_text(encoding="utf-8") for path in sorted(bundled("help").glob("*.md"))
        }
        by_page = [page.name for page in registry.pages() if page.name in self._texts]
        self._topics = [*dict.fromkeys([*by_page, *self._texts]), RULES]
        self.list, self.text = (
            named(QListWidget(), "Topics"),
            named(QTextBrowser(openLinks=False), "Help text"),
        )
        self.list.addItems(
            [
                self._texts.get(name, "Rules and their basis").partition("\n")[0].lstrip("# ")
                for name in self._topics
            ]
        )
        self.list.setFixedWidth(self.list.sizeHintForColumn(0) + 24)
        self.list.currentRowChanged.connect(self._show)
        self.text.document().setDocumentMargin(14)
        self.setLayout(row(self.list, self.text, margin=8))

    def show_topic(self, name: str) -> None:
        self.list.setCurrentRow(self._topics.index(name) if name in self._topics else 0)
        self.show()
        self.raise_()

    def _show(self, place: int) -> None:
        if (name := self._topics[place]) == RULES:
            self.text.setHtml(_rules_html())
        else:
            self.text.setMarkdown(self._texts[name])
