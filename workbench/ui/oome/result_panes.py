"""The limits and the payment of the request shown."""

import math

from PySide6.QtWidgets import QWidget

from workbench.core.clock import CENTRAL, HOUR, NO_TIME
from workbench.core.formulas.explanation import InputRow
from workbench.markets.spp.oome import rules
from workbench.markets.spp.oome.limits import limits_of
from workbench.markets.spp.oome.results import stretches_in_scope
from workbench.markets.spp.oome.tables import CHARGE_TYPE, INTERVALS, LIMITS
from workbench.markets.spp.oome.wording import LimitWords
from workbench.ui.oome.focus import Focus
from workbench.ui.session import Session
from workbench.ui.widgets.day_panel import expected_words
from workbench.ui.widgets.explanation_tree import ExplanationTree
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import Banner, OneLine, label, title_line


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}." if text else ""


class LimitsPane(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        names = ["start", "end", "instruction", "effective_min", "effective_max", "conflict", "reason"]
        self.table = ResultView(
            LIMITS, CENTRAL, names, lambda record: "error" if record["conflict"] == "yes" else ""
        )
        self.reason, self.remedy, self.basis = label(wrap=True), Banner(), label(wrap=True, muted=True)
        self._session, self._words = session, dict[int, LimitWords]()
        self.table.row_chosen.connect(self._explain)
        self.setLayout(column(self.table, self.reason, self.remedy, self.basis, margin=4, grow=self.table))

    def show_focus(self, focus: Focus) -> None:
        facts, rows = focus.outcome.facts, focus.outcome.table(LIMITS.name)
        stretches = facts.stretches
        assert stretches is not None
        limits = limits_of(stretches, facts.book, facts.is_weis)
        self._words = {
            stretches.start[place]: LimitWords(limits, place, int(stretches.active[place]))
            for place in stretches_in_scope(facts, stretches).tolist()
        }
        self.table.show_rows(rows)
        self.table.setColumnWidth(self.table.rows.columnCount() - 1, 0)  # it stretches over what is left
        hour = self._session.selection.hour
        own = rows[(rows["end"] > focus.key.start) & (rows["start"] < focus.end)]
        now = own[(own["end"] > hour) & (own["start"] < hour + HOUR)]
        record = (now if len(now) else own).iloc[0].to_dict()
        self.table.go_to(lambda other: other["start"] == record["start"])
        self._explain(record)

    def _explain(self, record: Record) -> None:
        words, span = self._words[record["start"]], CENTRAL.span_label(record["start"], record["end"])
        self.reason.setText(f"{span}: {words.range}. {_sentence(words.reason)}")
        self.remedy.say(_sentence(words.remedy), "error")
        self.basis.setText(
            "Rules: " + "; ".join(f"{rule.title} ({rule.basis.words})" for rule in words.rules)
        )


class PaymentPane(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.headline, self.about = title_line(), OneLine(muted=True)
        self.tree = ExplanationTree()
        self.table = ResultView(
            INTERVALS, CENTRAL, ["start", "up", "down", "reserves", "metered_mw", "economic_mw", "rt_price"]
        )
        self._session, self._resource = session, ""
        self.tree.input_chosen.connect(self._show_input)
        sides = row(self.tree, self.table)
        sides.setStretch(0, 1)
        sides.setStretch(1, 2)
        self.setLayout(column(row(self.headline, self.about, grow=self.about), sides, margin=4))

    def _show_input(self, wanted: InputRow) -> None:
        self._session.select(self._resource, None if wanted.start == NO_TIME else wanted.start)
        self._session.input_wanted.emit(wanted)

    def show_focus(self, focus: Focus) -> None:
        """A period is an unbroken instructed stretch, so it may reach beyond the request."""
        settlement, self._resource = focus.outcome.settlement, focus.key.resource
        trees = [
            tree
            for day in range(focus.days[0], focus.days[1] + 1)
            for tree in focus.outcome.explainer.day(
                0, day, [settlement.oome.charge] if settlement.oome else []
            )
            if tree.end > focus.key.start and tree.start < focus.end
        ]
        self.tree.show_steps(trees, focus.case.sources)
        rows = focus.outcome.table(INTERVALS.name)
        first, last = (trees[0].start, trees[-1].end) if trees else (0, 0)
        self.table.show_rows(rows[(rows["start"] >= first) & (rows["start"] < last)])
        if not trees:
            self.headline.setText("No payment")
            why = "WEIS instructions set limits but are not paid here" if settlement.oome is None else ""
            self.about.setText(why or "No five minutes begin under this request")
            return
        amount = round(math.fsum(tree.value or 0.0 for tree in trees), 2)
        self.headline.setText(expected_words(-amount))
        self.about.setText(
            f"Out-of-merit energy ({CHARGE_TYPE}) for {CENTRAL.span_label(first, last)}. "
            f"The formula is {rules.PAYMENT.basis}."
        )
