"""The log of a case's changes, with what each one did."""

import pandas as pd

from workbench.core.problems import InputError
from workbench.store import audit
from workbench.store.comparison import compare
from workbench.store.history import days_to_compare, spans_written
from workbench.store.stored_case import RECORDS, StoredCase
from workbench.ui.cases import case_label, free_name
from workbench.ui.history.sides import AmountsView, ChangesView
from workbench.ui.page import View
from workbench.ui.session import Session
from workbench.ui.widgets.controls import button, choice
from workbench.ui.widgets.dialogs import ask_text, confirm
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import Tabs, column, holding, row, split_down
from workbench.ui.widgets.result_view import ResultView
from workbench.ui.widgets.sheet import Record
from workbench.ui.widgets.text import label

_JUST_BEFORE = "the version just before it"
_MOST_PASSED_OVER = 12


def _opening_version(case: StoredCase, log: pd.DataFrame) -> int:
    """The latest that changed an input. Work on a dispute or a campaign would open on an empty comparison."""
    versions = [int(version) for version in log["version"]]
    for version, earlier, kind in zip(versions[:_MOST_PASSED_OVER], versions[1:], log["kind"], strict=False):
        if kind != "edit" or not spans_written(case, RECORDS, [version]):
            return version
        sides = case.as_of(earlier), case.as_of(version)
        if days_to_compare(*sides) or compare(*sides, 0, listed=()).counts:
            return version
    return case.version


class VersionsView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.chosen: Record = {}
        self._listed: tuple[object, int, int] | None = None  # the file, the case and its version
        self._versions: list[int] = []
        self.log = ResultView(
            audit.LOG,
            session.market.clock,
            tone=lambda record: "muted" if record["in_force"] == "no" else "",
            whole_rows=True,
        )
        self.filter = self.log.filter_field("Filter the log")
        self.log.setSelectionMode(ResultView.SelectionMode.SingleSelection)

        self.log.row_chosen.connect(self._choose)

        self.force = button("Undo this…", self._toggle, "Later changes stay, and nothing is deleted")
        self.branch = button(
            "Open as a case…", self._branch, "To see it settled as it stood then, on every page"
        )
        self.about, self.title = label(muted=True), label(bold=True)
        self.other = choice("Compared with", characters=36)
        self.other.activated.connect(self._compare)
        self.changes, self.amounts = ChangesView(session), AmountsView(session)
        self.files = ResultView(audit.SOURCES, session.market.clock, ("file", "checksum"))
        self.tabs = Tabs(
            "The version", {"Changed inputs": self.changes, "Amounts": self.amounts, "Files": self.files}
        )
        above = holding(column(row(self.filter, self.about, None, self.force, self.branch), self.log))
        below = holding(column(row(self.title, "compared with", self.other, None), self.tabs))
        self.setLayout(column(split_down("history", {above: 230, below: 420}), margin=4))
        set_main(self, self.log)

    def follow_resource(self) -> None:
        """The log is the whole case's."""

    def refresh(self) -> None:
        workspace, case = self.session.workspace, self.session.case
        rows = audit.log_rows(workspace, case.name).iloc[::-1]
        listed, self._listed = self._listed, (workspace.file, case.id, case.version)
        self._versions = [int(version) for version in rows["version"]]
        wanted = self.chosen["version"] if listed == self._listed else _opening_version(case, rows)
        self.log.rows.clock = case.market.clock
        self.log.show_rows(rows)
        self.log.go_to(lambda record: record["version"] == wanted)
        self.about.setText(f"Times are {case.market.title}'s prevailing time.")
        compared = self.other.currentText() if listed and listed[:2] == self._listed[:2] else ""
        self.other.clear()
        self.other.addItem(_JUST_BEFORE, None)
        for entry in workspace.cases():
            if entry.market == case.market.name and entry.name != case.name:
                self.other.addItem(f"the case {case_label(entry.name)}", entry.name)
        for version, change in zip(self._versions, rows["change"], strict=True):
            self.other.addItem(f"version {version}: {change}", version)
        self.other.setCurrentIndex(max(0, self.other.findText(compared)))
        self._choose(rows[rows["version"] == wanted].iloc[0].to_dict())

    def _choose(self, record: Record) -> None:
        self.chosen, version = record, int(record["version"])
        self.title.setText(f"Version {version}")
        self.force.setText(
            "Restore…"
            if record["in_force"] == "no"
            else f"Undo {record['kind'] if record['in_force'] else 'this'}…"
        )
        self.force.setEnabled(bool(record["in_force"]))
        self.files.show_rows(sources := audit.source_rows(self.session.case, version))
        self.tabs.annotate(self.files, len(sources))
        self._compare()

    def _compare(self) -> None:
        case, version, other = self.session.case, int(self.chosen["version"]), self.other.currentData()
        if isinstance(other, str):
            before = self.session.workspace.case(other)
        else:
            before = case.as_of(other or next((v for v in self._versions if v < version), version))
        for view in (self.changes, self.amounts):
            view.set_sides((before, case.as_of(version)))

    def _toggle(self) -> None:
        version, change, restoring = (
            int(self.chosen["version"]),
            self.chosen["change"],
            self.chosen["in_force"] == "no",
        )
        verb = "Restore" if restoring else "Undo"
        effect = (
            "Its values count again, except where a later change replaced them."
            if restoring
            else "The values that it replaced count again. Later changes stay, and it can be restored."
        )
        confirm(
            self,
            f"{verb} version {version}",
            f"{verb} '{change}'? {effect}",
            verb,
            lambda: self.session.set_in_force(version, f"{verb}: {change}", restoring),
        )

    def _branch(self) -> None:
        session, version = self.session, int(self.chosen["version"])

        def branch(name: str) -> None:
            if session.tasks.is_writing:
                raise InputError("an import is running. Wait for it, or cancel it")
            audit.branch_as_of(session.workspace, session.case.name, version, name)
            session.show_case(name)

        about = f"The new case begins as this one stood at version {version}, and leaves it as it is."
        name = free_name(session, f"{case_label(session.case.name)} at {version}")
        ask_text(self, f"Open version {version} as a case", "Name", name, branch, "Open", about)
