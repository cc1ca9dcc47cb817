"""Plays a lesson: on the page, in the editor's preview and in presenter mode alike."""

from dataclasses import dataclass, field
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QFont, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QLayout, QPushButton, QSizePolicy, QWidget

from workbench.core.problems import InputError
from workbench.lessons.lesson import Lesson, Value
from workbench.lessons.scene import Scene
from workbench.lessons.views import SUM
from workbench.reports.grid_painter import scaled
from workbench.ui.lessons.controls import ControlRow
from workbench.ui.lessons.stage import Stage
from workbench.ui.lessons.tile import Tile
from workbench.ui.widgets.controls import button
from workbench.ui.widgets.layout import column, holding, row
from workbench.ui.widgets.text import Banner, label, menu_text

_CONTROLS_ACROSS, _ANSWERS_ACROSS = 2, 3
_LINES, _CHARACTERS, _SMALLEST_TYPE = 35, 64, 11  # the type grows with the player, so a step keeps its shape
_VIEW_TYPE, _STATEMENT_TYPE = 0.78, 1.5


def _empty(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


@dataclass
class Sitting:
    """What has been done in a lesson so far. The page and presenter mode share it."""

    carried: dict[str, Value] = field(default_factory=dict)  # where controls that carry were left
    moved: dict[int, dict[str, Value]] = field(default_factory=dict)  # and each step's own
    revealed: set[int] = field(default_factory=set)  # steps whose question has been answered


class Player(QWidget):
    turned = Signal()  # to another step, or past a question

    def __init__(self, turns: bool = True) -> None:
        """A preview of one step has no `turns`."""
        super().__init__()
        self.lesson: Lesson | None = None
        self.scene: Scene | None = None
        self.stage: Stage | None = None
        self.place = 0
        self.values: dict[str, Value] = {}
        self.sitting = Sitting()
        self.covered = False  # a question is open, so what would give the answer away is hidden
        self.title, self.text, self.prompt = label(wrap=True), label(wrap=True), label(wrap=True)
        self.counter, self.task = label(muted=True), label(muted=True, wrap=True)
        self.verdict, self.notes = Banner(), Banner()
        self.controls: dict[str, ControlRow] = {}
        self.answers: list[QPushButton] = []
        self.tiles: dict[str, Tile] = {}
        self._answers, self._controls, self._tiles, self._stage = (
            QGridLayout(),
            QGridLayout(),
            column(),
            column(),
        )
        self._controls.setHorizontalSpacing(28)
        self.back = button("Back", partial(self.turn, -1))
        self.forward = button("Next", partial(self.turn, 1), primary=turns)
        self.reset = button("Reset", self.reset_step, "Put this step back as it began")
        self._turns, self._figures = turns, holding(self._tiles)
        self._middle = row(self._stage, self._figures)
        self._middle.setStretch(0, 1)
        head = row(self.title, self.counter, self.reset, self.back, self.forward, grow=self.title)
        # What comes and goes lies between the grid and the controls, so that neither moves under the hand.
        parts = (
            head,
            self.text,
            self.prompt,
            self._answers,
            self._middle,
            self.verdict,
            self.notes,
            self.task,
        )
        self._body = holding(layout := column(*parts, self._controls))
        layout.setStretchFactor(self._middle, 1)
        self._body.setParent(self)  # in no layout, or its type and its least size would drive each other
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(480, 320)
        for widget in (self.counter, self.back):
            widget.setVisible(turns)

    def resizeEvent(self, event: QResizeEvent) -> None:
        font = QFont(self.font())
        font.setPixelSize(max(_SMALLEST_TYPE, min(self.height() // _LINES, self.width() // _CHARACTERS)))
        if font != self._body.font():
            self._body.setFont(font)
            self._size_type()
        self._body.setGeometry(self.rect())

    @property
    def _is_statement(self) -> bool:
        """The step has nothing to move or to study, so its words are the point."""
        step = self.scene.step if self.scene else None
        return bool(step and not (step.controls or step.question) and set(step.views) <= {SUM})

    def _size_type(self) -> None:
        font, line = self._body.font(), self._body.fontMetrics().height()
        self.title.setFont(scaled(font, 1.75 if self._is_statement else 1.35, bold=True))
        self.text.setFont(scaled(font, _STATEMENT_TYPE if self._is_statement else 1.0))
        self.prompt.setFont(scaled(font, 1.0, bold=True))
        self.task.setFont(scaled(font, 0.9))
        for answer in self.answers:
            answer.setFont(font)
            answer.setMinimumHeight(round(line * 1.6))
        for control in self.controls.values():
            for part in control.findChildren(QWidget):
                part.setFont(scaled(font, 0.9))
        for tile in self.tiles.values():
            tile.setFont(scaled(font, 0.85))
            tile.setMaximumHeight(line * 7)
        layout = self._body.layout()
        assert layout is not None
        layout.setSpacing(round(line * 0.35))
        has_views = bool(self.stage and self.stage.views)
        self._middle.setStretch(0, int(has_views))
        self._figures.setMinimumWidth(line * 9)
        self._figures.setMaximumWidth(line * 9 if has_views else self.maximumWidth())
        if self.stage:
            small = scaled(font, _VIEW_TYPE)
            small.setPixelSize(max(_SMALLEST_TYPE - 1, small.pixelSize()))
            self.stage.set_type(small)

    def play(self, lesson: Lesson, place: int = 0, sitting: Sitting | None = None) -> None:
        self.lesson, self.sitting = lesson, sitting or Sitting()
        self.show_step(place)

    def reset_step(self) -> None:
        self.sitting.carried.clear()
        self.sitting.moved.pop(self.place, None)
        self.sitting.revealed.discard(self.place)
        self.show_step(self.place)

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
        self.covered &= place not in self.sitting.revealed
        self.values |= self.sitting.moved.get(place, {})
        self.values |= {
            name: value for name, value in self.sitting.carried.items() if name not in step.pinned
        }
        self.counter.setText(f"{place + 1} of {len(lesson.steps)}")
        self.verdict.say("")
        for layout in (self._answers, self._tiles, self._controls):
            _empty(layout)
        self._strike_stage()
        self.controls = {name: ControlRow(lesson.controls[name], self.values[name]) for name in step.controls}
        for at, (name, control) in enumerate(self.controls.items()):
            control.moved.connect(partial(self._move, name))
            self._controls.addWidget(control, *divmod(at, _CONTROLS_ACROSS))
        for across in range(_CONTROLS_ACROSS):
            self._controls.setColumnStretch(across, int(across < len(self.controls)))
        count = len(step.question.answers) if step.question else 0
        self.answers = [button("", partial(self.reveal, at)) for at in range(count)]
        for at, answer in enumerate(self.answers):
            self._answers.addWidget(answer, *divmod(at, _ANSWERS_ACROSS if count != 4 else 2))
        self.tiles = {name: Tile(lesson.figures[name].label) for name in step.tiles}
        for tile in self.tiles.values():
            self._tiles.addWidget(tile, 1)
        self._tiles.addStretch()
        self._figures.setVisible(bool(self.tiles))
        self._settle()
        if step.question and not self.covered and not self.sitting.moved.get(place):
            self._give_answer(None)
        self.turned.emit()

    def _strike_stage(self) -> None:
        _empty(self._stage)
        self.stage = None

    def _move(self, name: str, value: Value) -> None:
        self.values[name] = value
        self.sitting.moved.setdefault(self.place, {})[name] = value
        if self.controls[name].control.carries:
            self.sitting.carried[name] = value
        self.verdict.say("")
        self._settle()

    def reveal(self, chosen: int | None) -> None:
        if self.scene is None or not self.covered:
            return
        self.covered = False
        self.sitting.revealed.add(self.place)
        self._give_answer(chosen)
        self._strike_stage()
        self._show(self.scene)
        self.turned.emit()

    def _give_answer(self, chosen: int | None) -> None:
        if self.scene is None:
            return
        right = self.scene.right_answer
        opening = "The answer" if chosen is None else "Right" if chosen == right else "Not so. The answer"
        self.verdict.say(
            f"{opening}: {self.answers[right].accessibleName()}",
            "good" if chosen in (None, right) else "warning",
        )

    def _settle(self) -> None:
        assert self.lesson is not None
        try:
            self.scene = Scene(self.lesson, self.place, self.values)
            self._show(self.scene)
        except InputError as refusal:
            self.scene = None
            self.notes.say(f"The rules refuse these inputs: {refusal}", "error")
            self._strike_stage()  # figures from before the move would no longer be true
            for tile in self.tiles.values():
                tile.set_figure("–")

    def _show(self, scene: Scene) -> None:
        step, question = scene.step, scene.step.question if self.covered else None
        for widget, text in (
            (self.title, step.title),
            (self.text, step.text),
            (self.prompt, question.prompt if question else ""),
            (self.task, "" if question else step.task),
        ):
            widget.setText(scene.fill(text).replace("/MWh", "/\u2060MWh"))  # no line break within a price
            widget.setVisible(bool(text) or widget is self.title)
        for at, (choice, answer) in enumerate(
            zip(self.answers, step.question.answers if step.question else (), strict=True)
        ):
            choice.setAccessibleName(scene.fill(answer.text))
            choice.setText(f"{at + 1}  {menu_text(choice.accessibleName())}")
            choice.setVisible(self.covered)
        for name, tile in self.tiles.items():
            tile.set_figure("?" if question else scene.in_words(name))
        for control in self.controls.values():
            control.setVisible(not question)
        self.notes.say("" if question else "\n".join(scene.notes), "accent")
        if self.stage:
            self.stage.session.show_scene(scene)
        else:
            self.stage = Stage(scene, question.views if question else step.views, self.covered)
            self._size_type()
            self._stage.addWidget(self.stage)
        self.back.setEnabled(self.place > 0)
        self.forward.setText("Reveal" if question else "Next")
        self.forward.setEnabled(self.covered or self.place + 1 < len(scene.lesson.steps))
        self.forward.setVisible(self._turns or self.covered)
