"""The commitment grid with its tools."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCheckBox

from workbench.core.clock import CENTRAL, FIVE_MINUTES, HOUR
from workbench.reports.spp_grid import MEASURES, day_cents, spp_grid
from workbench.ui.settle import commitment_edits
from workbench.ui.settle.selected_resource import SelectedResource
from workbench.ui.widgets.drawing_pane import DrawingPane, Tool
from workbench.ui.widgets.layout import row
from workbench.ui.widgets.setting_box import SettingBox
from workbench.ui.widgets.text import tip

_COMMIT = "Drag to add a {} commitment, or from inside one to extend it"
_TOOLS = {
    "DA": Tool("D", "Commit DA", _COMMIT.format("day-ahead")),
    "RUC": Tool("R", "Commit RUC", _COMMIT.format("RUC") + "; hold Ctrl for five-minute steps"),
    "SELF": Tool("S", "Commit SELF", _COMMIT.format("self")),
    "Split": Tool("X", "Split", "Click to cut a commitment in two at the start of that hour", "content-cut"),
    "Remove": Tool("Del", "Remove", "Drag to take hours out of their commitments", "eraser"),
}


class GridPane(DrawingPane):
    def __init__(self, unit: SelectedResource) -> None:
        super().__init__(unit.session, _TOOLS, MEASURES)
        self.unit, self.rule = unit, SettingBox(self.session, "multi_day_rule")
        self.without_rule = QCheckBox("Show &without it")
        self.without_rule.setToolTip(tip("Only a look: the case and its exports keep the rule."))
        self.without_rule.toggled.connect(self._switch_rule)
        tools = row(*self.tools.values())
        tools.setSpacing(1)
        self.arrange(("Multi-day rule", self.rule), tools, None)
        self.top.addWidget(self.without_rule)

    def _switch_rule(self, without: bool) -> None:
        self.unit.without_rule = without
        self.session.view_changed.emit()

    def refresh(self) -> None:
        session, settlement = self.session, self.unit.settlement
        early = settlement.must_run.holds & ~settlement.rule_applies & settlement.facts.in_scope
        if self.unit.without_rule:
            self.notice.say("Shown without the multi-day rule, as SPP settled before Oct 1, 2023.", "accent")
        elif session.settings["multi_day_rule"] == "dated" and np.any(early):
            self.notice.say(
                "The multi-day rule took effect on Oct 1, 2023, so must-run hours before then are paid as "
                "normal. To apply it anyway, change Multi-day rule above."
            )
        else:
            self.notice.say("")
        grid = spp_grid(settlement, session.selection.resource, *session.days, self.measure.currentData())
        grid.trim_legend()
        amount = "payment without the rule" if self.unit.without_rule else "expected payment"
        self.show_grid(grid, day_cents(settlement, 0), amount)

    def drag_step(self) -> int:
        return (
            FIVE_MINUTES if QApplication.keyboardModifiers() & Qt.KeyboardModifier.ControlModifier else HOUR
        )

    def apply(self, tool: str, start: int, end: int, anchor: int) -> None:
        resource = self.session.selection.resource
        held, span = self.session.case.rows("commitments", [resource]), CENTRAL.span_label(start, end)
        if tool == "Remove":
            edit, name = commitment_edits.remove(held, start, end), f"Remove commitment {span}"
        elif tool == "Split":
            edit, name = commitment_edits.split(held, start), f"Split commitment at {CENTRAL.label(start)}"
        else:
            edit = commitment_edits.commit(held, resource, tool, start, end, anchor)
            name = f"{'Extend' if edit and edit.remove is not None else 'Add'} {tool} commitment {span}"
        if edit is None:
            self.session.said.emit("There was nothing to change in those hours")
        else:
            self.session.try_edit(name, edit)
