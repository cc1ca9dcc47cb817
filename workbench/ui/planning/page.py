"""The Test plans page: from one scenario to a signed-off campaign."""

from workbench.ui.page import Page, View
from workbench.ui.planning.campaign_tab import CampaignTab
from workbench.ui.planning.choices import Choices
from workbench.ui.planning.results_tab import ResultsTab
from workbench.ui.planning.scenario_tab import ScenarioTab
from workbench.ui.planning.study_tab import StudyTab
from workbench.ui.session import Session
from workbench.ui.widgets.focus import set_main
from workbench.ui.widgets.layout import Tabs, column


class PlansPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.choices = choices = Choices(session, self)
        self.scenario, self.study = ScenarioTab(session, choices), StudyTab(session, choices)
        self.campaign, self.results = CampaignTab(session, choices), ResultsTab(session, choices)
        tabs: dict[str, View] = {
            "Scenario": self.scenario,
            "Would it be committed?": self.study,
            "Campaign": self.campaign,
            "Results": self.results,
        }
        self.tabs = Tabs("Test plans", tabs)
        for tab in tabs.values():
            choices.changed.connect(tab.invalidate)
        choices.campaign_wanted.connect(self._show_campaign)
        self.setLayout(column(self.tabs, margin=4))
        set_main(self, self.tabs)

    def _show_campaign(self) -> None:
        self.tabs.setCurrentWidget(self.campaign)

    def refresh(self) -> None:
        """Each tab keeps itself up to date."""
