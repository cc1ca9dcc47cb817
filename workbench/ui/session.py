"""What every page shares: the open case, the one selection, the days in view, and undo."""

import re
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from functools import wraps
from typing import Any, Concatenate, ParamSpec

from PySide6.QtCore import QObject, Signal

from workbench.core.cases.market import Market, Outcome, Scope
from workbench.core.clock import HOUR, NO_TIME, day_number, month_of
from workbench.core.priority import going_first
from workbench.core.problems import InputError, Problem
from workbench.store.editing import Edit, resources_in
from workbench.store.stored_case import StoredCase
from workbench.store.workspace import MAIN, Workspace
from workbench.ui.recalculation import Recalculation
from workbench.ui.tasks import Tasks
from workbench.ui.workspaces import demo_today

MOST_DAYS_IN_VIEW = 92
_DAYS_SHOWN_WHOLE = 35
_OUTCOMES_KEPT = 24
_REPAINT_SECONDS = 0.06

Arguments = ParamSpec("Arguments")


@dataclass(frozen=True)
class Selection:
    resource: str = ""
    hour: int = NO_TIME  # the instant at which it starts


@dataclass(frozen=True)
class UndoStep:
    change: int
    label: str
    in_force: bool  # what doing the step makes of the change
    resources: set[str] | None
    case: int | None = None  # its id, if the change was to another case than the open one


@dataclass
class UndoStack:
    done: list[UndoStep] = field(default_factory=list)
    undone: list[UndoStep] = field(default_factory=list)


def _an_edit(
    method: Callable[Concatenate["Session", Arguments], None],
) -> Callable[Concatenate["Session", Arguments], None]:
    @wraps(method)
    def first(session: "Session", /, *arguments: Arguments.args, **named: Arguments.kwargs) -> None:
        with going_first(_REPAINT_SECONDS), session.recalculation.editing():
            method(session, *arguments, **named)

    return first


class Session(QObject):
    opened = Signal()  # another workspace or case, or the list of cases changed
    cases_changed = Signal()  # a case other than the open one was edited, and may be new
    changed = Signal(object)  # the case has a new version: the resources affected, or None for any
    sources_changed = Signal()  # the linked folders, or the remembered readings
    selected = Signal()
    view_changed = Signal()  # the days in view, or the theme
    said = Signal(str)  # for the status bar
    effect_told = Signal(str)  # what the latest edit did to the money; blank once that is outdated
    refused = Signal(object)  # an InputError to show
    workspace_wanted = Signal(object, object)  # its path, and the warnings found in reading its files
    page_wanted = Signal(str)
    input_wanted = Signal(object)  # an InputRow to show in its editor

    case: StoredCase
    settings: dict[str, str]
    resources: list[str]

    def __init__(self, workspace: Workspace, case: str | None = None) -> None:
        super().__init__()
        self.tasks = Tasks(self)
        self.tasks.refused.connect(self.refused)
        self.recalculation = Recalculation(self.tasks)
        self.selection, self.days = Selection(), (0, 0)
        self.warnings: list[Problem] = []  # of the latest import or edit
        self.input_edits = 0  # how many changes so far could have moved an amount
        self._outcomes: dict[Scope, Outcome] = {}
        self._stacks: dict[int, UndoStack] = {}
        self.workspace = workspace
        self.show_case(case)

    @property
    def market(self) -> Market:
        return self.case.market

    @property
    def today(self) -> int:
        """From which deadlines count: the operator's day, or a demo's own."""
        return demo_today(self.workspace.path, self.case) or self.market.clock.day_of(int(time.time()))

    @property
    def stack(self) -> UndoStack:
        return self._stacks.setdefault(self.case.id, UndoStack())

    def open(self, workspace: Workspace, case: str | None = None, warnings: Sequence[Problem] = ()) -> None:
        workspace.case(_case_name(workspace, case))  # refuses while the present workspace is still open
        self.tasks.drain()
        previous, self.workspace = self.workspace, workspace
        self._stacks.clear()
        self.selection = Selection()
        self.show_case(case, warnings)
        previous.close()

    def close(self) -> None:
        self.recalculation.drop()
        self.tasks.drain()
        self.workspace.close()

    def show_case(self, name: str | None, warnings: Sequence[Problem] = ()) -> None:
        """Keeps the selection where the other case has that resource, as a what-if does."""
        self._read(self.workspace.case(_case_name(self.workspace, name)), None)
        self.warnings = list(warnings)
        if self.selection.resource not in self.resources:
            self._look_at_start()
        self.opened.emit()

    def _read(self, case: StoredCase, resources: set[str] | None) -> None:
        self.recalculation.drop()
        self.settings, self.resources = case.market.resolve(case.settings), case.market.resources(case)
        self.case = case
        self._outcomes = {
            scope: outcome
            for scope, outcome in self._outcomes.items()
            if resources is not None and resources.isdisjoint(scope.resources)
        }

    def _look_at_start(self) -> None:
        today = day_number(date.today())
        first, last = self.market.days(self.case) or (today, today + 6)
        self.days = (first, last) if last - first < _DAYS_SHOWN_WHOLE else month_of(first)
        self.selection = Selection(next(iter(self.resources), ""), self.market.clock.day_start(first))

    def select(self, resource: str | None = None, instant: int | None = None) -> None:
        """Choose a resource, an hour, or both. The days in view follow."""
        hour = self.selection.hour if instant is None else int(instant) // HOUR * HOUR
        chosen = Selection(self.selection.resource if resource is None else resource, hour)
        if chosen == self.selection:
            return
        self.selection, day = chosen, self.market.clock.day_of(hour)
        if not self.days[0] <= day <= self.days[1]:
            first, last = min(day, self.days[0]), max(day, self.days[1])
            self.show_days(*((first, last) if last - first < _DAYS_SHOWN_WHOLE else month_of(day)))
        self.selected.emit()

    @property
    def day(self) -> int:
        """The Operating Day of the selected hour."""
        return self.market.clock.day_of(self.selection.hour)

    def show_days(self, first: int, last: int) -> None:
        self.days = (first, min(max(first, last), first + MOST_DAYS_IN_VIEW - 1))
        if not self.days[0] <= self.day <= self.days[1]:
            self.selection = replace(self.selection, hour=self.market.clock.day_start(first))
        self.view_changed.emit()

    def is_in_view(self, instant: int) -> bool:
        return instant != NO_TIME and self.days[0] <= self.market.clock.day_of(int(instant)) <= self.days[1]

    def point_at(self, instant: int, resource: str = "") -> None:
        """Select as much of a row or a click as is at hand, without moving the days in view."""
        self.select(
            resource if resource in self.resources else None, instant if self.is_in_view(instant) else None
        )

    def point_at_row(self, row: Mapping[str, Any]) -> None:
        """A row of any table. One that names only a day leaves an hour of that day selected."""
        instant, day = row.get("start", NO_TIME), row.get("operating_day", self.day)
        if instant == NO_TIME and day not in (self.day, NO_TIME):
            instant = self.market.clock.day_start(int(day))
        self.point_at(instant, row.get("resource", ""))

    def scope(self, everyone: bool = False) -> Scope:
        """The selected resource, or all of them, over the days in view."""
        resource = self.selection.resource
        return Scope(tuple(self.resources) if everyone else (resource,) * bool(resource), *self.days)

    def outcome(self) -> Outcome:
        """The selected resource's settlement over the days in view."""
        scope = self.scope()
        if scope not in self._outcomes:
            if len(self._outcomes) >= _OUTCOMES_KEPT:
                del self._outcomes[next(iter(self._outcomes))]
            self._outcomes[scope] = self.market.settle(self.case, self.settings, scope)
        return self._outcomes[scope]

    @_an_edit
    def edit(self, label: str, *edits: Edit, case: str = "") -> None:
        """One transaction and one undo step, here or in another `case`. A refusal changes nothing."""
        self.check_writable()
        change, warnings = self.workspace.edit(case or self.case.name, label, edits, self.case)
        if case not in ("", self.case.name):
            self._stacks.pop(
                other := self.workspace.case(case).id, None
            )  # its steps are no longer the latest
            self.adopt(change, label, set(), case=other)
            self.cases_changed.emit()
            return
        resources = resources_in(edits)
        if resources != set():  # a dispute or a campaign changes no input, so the inputs' warnings stand
            self.warnings = warnings
        self.adopt(change, label, resources)

    @contextmanager
    def showing_refusal(self) -> Iterator[None]:
        """An `InputError` ends the block, and is shown to the user."""
        try:
            yield
        except InputError as refusal:
            self.refused.emit(refusal)

    def try_edit(self, label: str, *edits: Edit) -> bool:
        """As `edit`, but a refusal is shown to the user."""
        with self.showing_refusal():
            self.edit(label, *edits)
            return True
        return False

    def set_settings(self, label: str, values: Mapping[str, str]) -> None:
        """One undo step, or none if they already stand so. Raises `InputError`."""
        resolved = self.market.resolve(self.settings, values)
        if not (
            changed := {name: resolved[name] for name in values if resolved[name] != self.settings[name]}
        ):
            return
        # A file may spell a setting "Multi-day rule", and that row has to go too.
        held = self.case.rows("settings")
        names = held["setting"].map(lambda name: re.sub("[- ]", "_", name.strip().lower()))
        rows = self.market.table("settings").frame({"setting": [*changed], "value": [*changed.values()]})
        self.edit(label, Edit("settings", rows, held[names.isin(changed)]))

    def set_setting(self, name: str, value: str) -> None:
        """A refusal is shown to the user."""
        with self.showing_refusal():
            self.set_settings(f"Set {self.market.setting(name).in_words(value)}", {name: value})

    def adopt(
        self,
        change: int,
        label: str,
        resources: set[str] | None = None,
        in_force: bool = True,
        case: int | None = None,
    ) -> None:
        """Show a change just made to this case (by an import, say), and make it an undo step."""
        self.stack.done.append(UndoStep(change, label, in_force, resources, case))
        self.stack.undone.clear()
        self._reload(resources)
        self.said.emit(f"Done: {label}")

    def set_in_force(self, change: int, label: str, in_force: bool) -> None:
        """Take back, or restore, any import or edit. Raises `InputError`."""
        self.check_writable()
        (self.workspace.restore if in_force else self.workspace.take_back)(self.case.name, change)
        self.adopt(change, label, None, in_force)

    def undo(self) -> None:
        self._step(undoing=True)

    def redo(self) -> None:
        self._step(undoing=False)

    @_an_edit
    def _step(self, undoing: bool) -> None:
        with self.showing_refusal():
            self.check_writable()
            source, target = (
                (self.stack.done, self.stack.undone) if undoing else (self.stack.undone, self.stack.done)
            )
            if not source:
                return
            step = source[-1]
            move = self.workspace.restore if step.in_force != undoing else self.workspace.take_back
            if step.case is None:
                move(self.case.name, step.change, checked=False)
            elif name := next(
                (c.name for c in self.workspace.cases() if self.workspace.case(c.name).id == step.case), ""
            ):
                move(name, step.change)  # checked, since that case may have been edited meanwhile
            target.append(source.pop())
            if step.resources != set():
                self.warnings = []
            self._reload(step.resources)
            self.said.emit(f"{'Undid' if undoing else 'Redid'}: {step.label}")

    def check_writable(self) -> None:
        if self.tasks.is_writing:
            raise InputError("an import is running; nothing was changed. Wait for it, or cancel it")
        if self.catch_up():
            raise InputError(
                "another program has just changed this case. It is now shown as it stands; try again"
            )

    def catch_up(self) -> bool:
        """Show what another program wrote to the case meanwhile. True if there was anything."""
        if self.tasks.is_writing:
            return False
        if not self.workspace.has_case(self.case.name):
            self.show_case(None)
            return True
        if self.workspace.case(self.case.name).version == self.case.version:
            return False
        self._stacks.pop(self.case.id, None)  # its steps may no longer be the latest
        self._reload(None)
        return True

    def _reload(self, resources: set[str] | None) -> None:
        had_none, before = not self.resources, self.selection
        self._read(self.workspace.case(self.case.name), resources)
        self.input_edits += resources != set()
        self.effect_told.emit("")
        if had_none and resources is None and self.market.days(self.case):
            self._look_at_start()
        elif self.selection.resource not in self.resources:
            touched: Sequence[str] = [name for name in self.resources if name in (resources or ())]
            self.selection = replace(self.selection, resource=next(iter(touched or self.resources), ""))
        self.changed.emit(resources if self.selection == before else None)


def _case_name(workspace: Workspace, name: str | None) -> str:
    names = [entry.name for entry in workspace.cases()]
    return name or (MAIN if MAIN in names or not names else names[0])
