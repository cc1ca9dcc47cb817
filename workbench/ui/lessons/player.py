"""Plays a lesson, on the page and in presenter mode alike."""

from functools import partial

from PySide6.QtGui import QFont
from PySide6.QtWidgets import QGridLayout, QLayout, QPushButton, QWidget

from workbench.core.problems import InputError
from workbench.lessons.lesson import Lesson, Value
from workbench.lessons.scene import Scene
from workbench.reports.grid_painter import scaled
from workbench.reports.handout import scene_grid
from workbench.ui.lessons.controls import ControlRow
from workbench.ui.lessons.tile import Tile
from workbench.ui.widgets.controls import button
from workbench.ui.widgets.grid_view import GridView
from workbench.ui.widgets.layout import column, row
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import Banner, label, menu_text

_CONTROLS_ACROSS = 2


def _empty(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


class Player(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.lesson: Lesson | None = None
        self.scene: Scene | None = None
        self.place = 0
        self.values: dict[str, Value] = {}
        self.covered = False  # a question is open, so what would give the answer away is hidden
        self.title, self.counter, self.text, self.prompt = (
            label(wrap=True),
            label(muted=True),
            label(wrap=True),
            label(wrap=True),
        )
        self.verdict, self.notes, self.grid = Banner(), Banner(), GridView()
        self.table: ResultView | None = None
        self.controls: dict[str, ControlRow] = {}
        self.answers: list[QPushButton] = []
        self.tiles: dict[str, Tile] = {}
        self._answers, self._tiles, self._tables, self._controls = row(), row(), column(), QGridLayout()
        self._controls.setHorizontalSpacing(28)
        self.back, self.forward = (
            button("Back", partial(self.turn, -1)),
            button("Next", partial(self.turn, 1)),
        )
        self.reset = button("Reset", lambda: self.show_step(self.place), "Put this step back as it began")
        self.grid.hour_chosen.connect(self._explain_hour)
        head = row(self.title, self.counter, self.reset, self.back, self.forward, grow=self.title)
        parts = (
            head,
            self.text,
            self.prompt,
            self._answers,
            self.verdict,
            self.grid,
            self._tables,
            self._tiles,
            self.notes,
            None,
            self._controls,
        )
        # The controls keep to the foot, so that a note that comes or goes never moves a slider under the hand.
        self._column = column(*parts)
        self.setLayout(self._column)
        for growing, share in ((self.grid, 300), (self._tables, 300), (self._tiles, 100)):
            self._column.setStretchFactor(growing, share)
        self._size_type()

    def _size_type(self) -> None:
        self.title.setFont(scaled(self.font(), 1.4, bold=True))
        self.prompt.setFont(scaled(self.font(), 1.0, bold=True))
        self._column.setSpacing(round(self.fontMetrics().height() * 0.55))

    def set_type(self, font: QFont) -> None:
        """The step stays as it stands, with its controls where they are."""
        if font != self.font():
            self.setFont(font)
            self._size_type()
            if self.scene:
                self._show(self.scene)

    def play(self, lesson: Lesson, place: int = 0) -> None:
        self.lesson = lesson
        self.show_step(place)

    def turn(self, direction: int) -> None:
        """Forward first reveals an open question, as a presenter's clicker should."""
        if direction > 0 and self.covered:
            self.reveal(None)
        elif self.lesson and 0 <= self.place + direction < len(self.lesson.steps):
            self.show_step(self.place + direction)

    def show_step(self, place: int) -> None:
        assert self.lesson is not None
        lesson, step = self.lesson, self.lesson.steps[place]
        self.place, self.values, self.covered = place, dict(step.values), step.question is not None
        self.counter.setText(f"{place + 1} of {len(lesson.steps)}")
        self.verdict.say("")
        for layout in (self._answers, self._tiles, self._tables, self._controls):
            _empty(layout)
        self.controls = {name: ControlRow(lesson.controls[name], self.values[name]) for name in step.controls}
        for at, (name, control) in enumerate(self.controls.items()):
            control.moved.connect(partial(self._move, name))
            self._controls.addWidget(control, *divmod(at, _CONTROLS_ACROSS))

        for across in range(_CONTROLS_ACROSS):
            self._controls.setColumnStretch(across, int(across < len(self.controls)))
        self.answers = [
            button("", partial(self.reveal, at))
            for at in range(len(step.question.answers) if step.question else 0)
        ]
        for answer in self.answers:
            self._answers.addWidget(answer)
        self.tiles = {name: Tile(lesson.figures[name].label) for name in step.tiles}
        for tile in self.tiles.values():
            self._tiles.addWidget(tile, 1)
        self.table = (
            ResultView(step.table.table, lesson.market.clock, step.columns, self._tone)
            if step.table
            else None
        )
        if self.table:
            self._tables.addWidget(self.table)

        self._settle()

    def _tone(self, record: Record) -> str:
        wanted, shown = (self.scene.step.highlight, self.scene.step.table) if self.scene else (None, None)
        if (
            wanted
            and shown
            and wanted.table is shown.table
            and all(record[name] in values for name, values in wanted.where.items())
        ):
            return "accent"
        return ""

    def _move(self, name: str, value: Value) -> None:
        self.values[name] = value
        self.verdict.say("")
        self._settle()

    def reveal(self, chosen: int | None) -> None:
        if self.scene is None or not self.covered:
            return
        self.covered, right = False, self.scene.right_answer
        opening = "The answer" if chosen is None else "Right" if chosen == right else "Not so. The answer"
        self.verdict.say(
            f"{opening}: {self.answers[right].accessibleName()}",
            "good" if chosen in (None, right) else "warning",
        )
        self._show(self.scene)

    def _settle(self) -> None:
        assert self.lesson is not None
        try:
            self.scene = Scene(self.lesson, self.place, self.values)
            self._show(self.scene)
        except InputError as refusal:
            self.scene = None
            self.notes.say(f"The rules refuse these inputs: {refusal}", "error")
            for tile in self.tiles.values():
                tile.set_figure("–")  # figures from before the move would no longer be true

    def _show(self, scene: Scene) -> None:
        step, covered = scene.step, self.covered
        self.title.setText(scene.fill(step.title))
        self.text.setText(scene.fill(step.text))
        self.prompt.setText(scene.fill(step.question.prompt) if step.question and covered else "")
        self.prompt.setVisible(covered)
        for at, (widget, answer) in enumerate(
            zip(self.answers, step.question.answers if step.question else (), strict=True)
        ):
            widget.setAccessibleName(scene.fill(answer.text))
            widget.setText(f"{at + 1}  {menu_text(widget.accessibleName())}")
            widget.setVisible(covered)
        if grid := scene_grid(scene, covered):
            self.grid.set_grid(grid)
            self.grid.setMaximumHeight(round(self.grid.sizeHint().height() * 1.45))
        self.grid.setVisible(grid is not None)
        if self.table and step.table:
            self.table.verticalHeader().setDefaultSectionSize(round(self.fontMetrics().height() * 1.4))
            self.table.show_rows(
                step.table.table.frame()
                if covered and step.table.table in scene.market.results
                else scene.rows(step.table)
            )
            self.table.setMaximumHeight(
                self.table.verticalHeader().defaultSectionSize() * (self.table.rows.rowCount() + 2)
            )
        for name, tile in self.tiles.items():
            tile.set_figure("?" if covered else scene.in_words(name))
        for control in self.controls.values():
            control.setEnabled(not covered)
        self.notes.say("" if covered else "\n".join(scene.notes), "accent")
        self.back.setEnabled(self.place > 0)
        self.forward.setText("Reveal" if covered else "Next")
        self.forward.setEnabled(covered or self.place + 1 < len(scene.lesson.steps))

    def _explain_hour(self, hour: int) -> None:
        if self.grid.grid is not None and not self.covered:
            self.verdict.say(self.grid.grid.describe(hour).replace("\n", " · "), "accent")
