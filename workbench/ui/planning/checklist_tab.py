"""The desk's checklist: a campaign day by day, with check boxes that are saved."""

from itertools import groupby

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from workbench.core.clock import day_label
from workbench.core.problems import InputError
from workbench.planning.campaigns import storage
from workbench.planning.campaigns.campaign import Campaign
from workbench.planning.campaigns.checklist import Item, checklist_of
from workbench.reports.desk_checklist import checklist_pdf
from workbench.reports.grid_painter import scaled
from workbench.reports.pdf import Pdf
from workbench.ui import theme
from workbench.ui.planning.campaign_tab import CampaignView
from workbench.ui.planning.choices import Choices
from workbench.ui.planning.fields import CampaignBox, TextTable
from workbench.ui.session import Session
from workbench.ui.widgets.controls import button, named
from workbench.ui.widgets.handing_over import file_stem, save_file
from workbench.ui.widgets.layout import column, holding, row, split_across
from workbench.ui.widgets.text import label, title_line

_PLACE = Qt.ItemDataRole.UserRole
_STATES = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked}
_ABOUT = (
    "Lay scenarios on a campaign first. Everything to submit and to check is then listed here, day by day."
)


class ChecklistTab(CampaignView):
    def __init__(self, session: Session, choices: Choices) -> None:
        super().__init__(session, choices)
        self.items: list[Item] = []
        self.lines: list[QTreeWidgetItem] = []  # one for each item
        self._listed: Campaign | None = None
        self.arrange(self._checklist_view(), self.tree, self.without_scenarios("Nothing to do yet", _ABOUT))

    def _checklist_view(self) -> QWidget:
        self.names, self.progress = CampaignBox(self.choices), title_line()
        self.save = button("Save to print…", self._ask_where, "The checklist as a PDF", "printer-outline")
        self.tree = named(QTreeWidget(), "Desk checklist")
        self.tree.setRootIsDecorated(False)
        self.tree.setHeaderLabels(["Time (Central)", "To do", "Resource", "Scenario"])
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.tree.currentItemChanged.connect(self._show_detail)
        self.tree.itemChanged.connect(self._checked)
        self.action, self.about = label(size=theme.HEADING, bold=True, wrap=True), label(wrap=True)
        self.parameters = TextTable("Parameters")
        self.open = button("Open its plan", self._open_plan)
        detail = column(self.action, self.about, self.parameters, None, row(self.open, None))
        detail.setStretchFactor(self.parameters, 100)
        splitter = split_across("desk-checklist", {self.tree: 700, holding(detail): 400})
        bar = row(self.progress, "Campaign", self.names, self.save, grow=self.progress)
        return holding(column(bar, splitter, grow=splitter))

    def refresh(self) -> None:
        if (campaign := self.take_campaign()) is None:
            return
        self.names.show_name(campaign.name)
        if campaign == self._listed:
            self._show_marks()
            return
        self._list(None, [])
        self.progress.setText("Making the checklist…")

        def refuse(refusal: InputError) -> None:
            self.progress.setText(str(refusal))

        self.background.run(
            "Making the checklist",
            lambda progress: checklist_of(campaign, progress),
            lambda items: self._list(campaign, items),
            refuse,
            lambda: self.progress.setText("The checklist was stopped."),
        )

    def _list(self, campaign: Campaign | None, items: list[Item]) -> None:
        self.tree.clear()
        self._listed, self.items, self.lines = campaign, items, []
        for day, due in groupby(items, key=lambda item: item.day):
            heading = QTreeWidgetItem([day_label(day, year=True)])
            heading.setFont(0, scaled(self.font(), 1, bold=True))
            heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
            for item in due:
                line = QTreeWidgetItem(heading, [item.time or "Any time", item.step.action, item.resource])
                line.setText(3, item.scenario)
                line.setSizeHint(3, QSize(0, self.fontMetrics().height() + 7))
                line.setData(0, _PLACE, len(self.lines))
                self.lines.append(line)
            self.tree.addTopLevelItem(heading)
            heading.setFirstColumnSpanned(True)
        self.tree.expandAll()
        self.save.setEnabled(bool(items))
        self._show_marks()
        if waiting := [line for line in self.lines if line.checkState(0) != _STATES[True]] or self.lines:
            self.tree.setCurrentItem(waiting[0])
        self._show_detail()

    def _show_marks(self) -> None:
        done = storage.log_of(self.choices.source, self.campaign).done
        self.tree.blockSignals(True)
        for item, line in zip(self.items, self.lines, strict=True):
            line.setCheckState(0, _STATES[item.key in done])
        self.tree.blockSignals(False)
        left = [item for item in self.items if item.key not in done]
        following = f" Next: {day_label(left[0].day)} {left[0].time}".rstrip() if left else ""
        self.progress.setText(f"{len(self.items) - len(left):,} of {len(self.items):,} done.{following}")

    def _item_at(self, line: QTreeWidgetItem | None) -> Item | None:
        place = line.data(0, _PLACE) if line else None
        return None if place is None else self.items[place]

    def _checked(self, line: QTreeWidgetItem) -> None:
        if item := self._item_at(line):
            is_done, log = (
                line.checkState(0) == _STATES[True],
                storage.log_of(self.choices.source, self.campaign),
            )
            what = f"{'Check' if is_done else 'Uncheck'} “{item.step.action}”"
            with self.session.showing_refusal():
                self.choices.save_log(self.campaign, log.checking(item.key, is_done), what)
                return
            QTimer.singleShot(0, self, self._show_marks)  # a mark that was not saved must not stand

    def _show_detail(self) -> None:
        item = self._item_at(self.tree.currentItem())
        self.action.setText(item.step.action if item else "")
        tested = f"\n{item.entry.scenario.label}" if item and item.entry else ""
        self.about.setText(item.step.about + tested if item else "")
        self.parameters.show_text(["Parameter", "Value"], item.step.parameters if item else ())
        self.parameters.setVisible(bool(item and item.step.parameters))
        self.open.setVisible(bool(item and item.entry))

    def _open_plan(self) -> None:
        if (item := self._item_at(self.tree.currentItem())) and item.entry:
            self.choices.open_plan(item.entry)

    def document(self) -> Pdf:
        return checklist_pdf(self.campaign, self.items, storage.log_of(self.choices.source, self.campaign))

    def on_paper(self) -> Pdf | None:
        return self.document() if self.tree.isVisible() and self.items else None

    def _ask_where(self) -> None:
        pdf, name = self.document(), f"{file_stem(self.campaign.name)}-checklist.pdf"
        save_file(self.session, self, "the checklist", "PDF (*.pdf)", name, lambda path, _: pdf.save(path))
