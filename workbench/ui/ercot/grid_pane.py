"""The plant's grid, with the tools that draw RUC instructions on it."""

from functools import partial

from workbench.core.clock import CENTRAL, day_label
from workbench.markets.ercot.tables.columns import OFF_NAME
from workbench.reports.ercot_grid import MEASURES, plant_grid
from workbench.ui.ercot import instruction_edits
from workbench.ui.ercot.assume_dialog import ask_assumption
from workbench.ui.ercot.new_plant import new_plant
from workbench.ui.ercot.selected_plant import SelectedPlant
from workbench.ui.widgets.controls import button, choice, fill_choice
from workbench.ui.widgets.drawing_pane import SELECT, DrawingPane, Tool
from workbench.ui.widgets.layout import holding, row
from workbench.ui.widgets.setting_box import SettingBox
from workbench.ui.widgets.text import counted

COMMIT, DECOMMIT, REMOVE = "RUC into", "Decommit to", "Remove"
_TOOLS = {
    COMMIT: Tool("R", "Commit RUC", "Drag to add a RUC commitment into the configuration beside this"),
    DECOMMIT: Tool("D", "Decommit", "Drag over on-line hours to add a decommitment"),
    REMOVE: Tool("Del", "Remove", "Drag to take hours out of their instructions", "eraser"),
}


class GridPane(DrawingPane):
    def __init__(self, selected: SelectedPlant) -> None:
        super().__init__(session := selected.session, _TOOLS, MEASURES)
        self.selected, tools = selected, self.tools
        self.rules, self.warmth = SettingBox(session, "rules"), SettingBox(session, "assumed_warmth")
        self.into, self.down_to = choice("RUC configuration"), choice("Decommitment target")
        self._drawing = holding(
            row(tools[SELECT], tools[COMMIT], self.into, tools[DECOMMIT], self.down_to, tools[REMOVE])
        )
        self._assuming = holding(row("Assumed start type", self.warmth))
        self.assume = button(
            "Assume it followed…",
            lambda: ask_assumption(selected, self),
            "Assume that it followed the instruction, at a price that you give. This fills in what a what-if lacks.",
            "auto-fix",
        )
        self.new_plant = button("New plant…", lambda: new_plant(session, self), icon="plus")
        self.arrange(("Rules", self.rules), self._drawing, self._assuming, None)
        self._assuming.hide()
        self.top.insertWidget(1, self.new_plant)
        self.top.insertWidget(2, self.assume)

    def refresh(self) -> None:
        session, outcome, labels = self.session, self.selected.outcome, self.selected.plant.labels
        fill_choice(self.into, labels)
        fill_choice(self.down_to, {OFF_NAME: OFF_NAME} | labels)
        is_estimate = bool(
            outcome.settlement.disclosed.shown.any() or outcome.settlement.ruc_estimate.context
        )
        self._drawing.setVisible(self.selected.is_registered)
        self.assume.setVisible(self.selected.is_registered)
        self._assuming.setVisible(is_estimate)
        self.notice.say(self._notice(is_estimate), "accent")
        plant = self.selected.plant
        grid = plant_grid(plant, *session.days, self.measure.currentData())
        self.show_grid(grid, plant.day_cents, "estimated net payment" if plant.is_estimate else "net payment")

    def _notice(self, is_estimate: bool) -> str:
        if assumed := self.selected.assumed:
            (_, day), words = next(iter(assumed.items()))
            more = f" So do the amounts of {counted(len(assumed) - 1, 'more day')}." * (len(assumed) > 1)
            return f"A what-if: {day_label(day)} rests on assumed {words}.{more}"
        if is_estimate:
            return (
                "An estimate from ERCOT's public 60-day files, which give no verifiable costs or start types."
            )
        if self.selected.is_registered and not self.selected.plant.hours:
            return f"Nothing is committed yet. Choose “{COMMIT}” and a configuration, then drag across some hours."
        return ""

    def apply(self, tool: str, start: int, end: int, anchor: int) -> None:
        if not self.selected.is_registered:
            self.session.said.emit("Instructions need a plant with registered configurations")
            return
        session, span = self.session, CENTRAL.span_label(start, end)
        resource = session.selection.resource
        held = session.case.rows("instructions", [resource])
        add = partial(instruction_edits.instruct, held, start, end, resource=resource)
        planned = getattr(self.selected.plant.hours.get(start), "committed", OFF_NAME)
        if tool == COMMIT:
            session.try_edit(
                f"Add RUC commitment {span}", add(type="RUC", configuration=self.into.currentData())
            )
        elif tool == DECOMMIT and planned != OFF_NAME:
            edit = add(type="DECOMMIT", configuration=planned, to_configuration=self.down_to.currentData())
            session.try_edit(f"Add decommitment {span}", edit)
        elif tool == REMOVE and (withdrawal := instruction_edits.withdraw(held, start, end)):
            session.try_edit(f"Remove instructions {span}", withdrawal)
        elif tool == REMOVE:
            session.said.emit("There is no instruction in those hours")
        else:
            session.said.emit("A decommitment must begin in an hour that is committed")
