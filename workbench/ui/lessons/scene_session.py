"""A session on a lesson's scene, so that the pages' own views can show it. It has no workspace."""

from typing import Any

from PySide6.QtCore import QObject

from workbench.core.cases.market import Outcome
from workbench.core.problems import InputError
from workbench.lessons.scene import Scene
from workbench.ui.recalculation import Recalculation
from workbench.ui.session import Selection, Session
from workbench.ui.tasks import Tasks


class SceneSession(Session):
    case: Any  # in memory, with all that the views read of a stored one

    def __init__(self, scene: Scene, parent: QObject) -> None:
        QObject.__init__(self, parent)
        self.tasks, self.warnings = Tasks(self), []
        self.recalculation = Recalculation(self.tasks)
        self.selection = Selection(scene.step.resource, scene.opening_hour)
        self.is_hour_chosen = False
        self.selected.connect(self._note_choice)
        self.show_scene(scene)

    def _note_choice(self) -> None:
        self.is_hour_chosen = True

    def show_scene(self, scene: Scene) -> None:
        self.scene, self.case, self.settings = scene, scene.case, scene.settings
        self.resources, self.days = [scene.step.resource], (scene.scope.first_day, scene.scope.last_day)
        self.changed.emit(None)

    def outcome(self) -> Outcome:
        return self.scene.outcome

    def check_writable(self) -> None:
        raise InputError("a lesson changes only through its controls")
