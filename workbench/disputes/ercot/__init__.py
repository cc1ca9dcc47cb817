"""ERCOT's statements and dispute notices (Protocols 9.2, 9.5 and 9.14)."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from operator import xor

import pandas as pd

from workbench.core.cases.case import Case
from workbench.core.cases.market import Outcome, Scope, Settings
from workbench.core.clock import NO_TIME, QUARTER_HOUR
from workbench.core.settling.hypotheses import CauseKind, Hypothesis, other_values
from workbench.core.settling.statements import DisputeWindow, Holidays
from workbench.disputes.ercot.shares import shares_of
from workbench.disputes.operator import FormField, Operator
from workbench.markets.ercot import rules, statements
from workbench.markets.ercot.context import Context
from workbench.markets.ercot.outcome import ErcotOutcome
from workbench.markets.ercot.settings import DIFFERENCES, SETTINGS, paper_topics
from workbench.markets.ercot.settlement import settle
from workbench.markets.ercot.tables.charge_types import TITLES, charge_named

_RULE_SET = (
    "ERCOT settles under its Protocols. Check that the setting rules names the set that applied on this day."
)
_FULL_CLAWBACK = {"clawback_factors": "full"}
_FILLED = {
    "entity": "{participant}",
    "contact": "{contact}",
    "operating_day": "{day}",
    "charge_type": "{charge_type}",
    "period": "{start} to {end}",
    "amount": "{amount}",
    "dispute_type": "Settlement statement ({statement})",
    "reasons": "{description}\n\n{resolution}",
}


class Ercot(Operator):
    form = tuple(
        FormField(name, title, _FILLED[name], name == "reasons")
        for name, title in statements.NOTICE_FIELDS.items()
    )
    titles, interval, hourly, sums_participants = TITLES, QUARTER_HOUR, ("DAMWAMT",), True
    participant_title, participant_column = "QSE", "qse"
    lead_parts = ("SUPR", "DASUO", "DAMGCOST", "RUCG", "RUCMEREV", "RUCEXRR", "RUCEXRQC", "RUCACREV")
    lead_inputs = ("DASPP", "RTSPP", "DAESR", "RTMG", "SUO", "MEO", "DAMEO", "offer curve")
    window_rule, output_limits = rules.STATEMENTS, ("configurations", "lsl", "hsl")

    @property
    def holidays(self) -> frozenset[int]:
        return statements.observed_holidays()[0]

    def charge_named(self, text: str) -> str:
        return charge_named(text)

    def statement_named(self, text: str) -> str:
        return statements.statement_named(text)

    def charge_types(self, settings: Settings) -> tuple[str, ...]:
        return statements.CHARGE_TYPES

    def rank(self, statement: str) -> float:
        return statements.STATEMENTS.index(statement)

    def regular_statements(self, charge_type: str) -> tuple[str, ...]:
        return statements.statements_of(charge_type)

    def carries(self, statement: str, charge_type: str) -> bool:
        return statement in statements.statements_of(charge_type)

    def window(self, statement: str, day: int, holidays: Holidays, posted: int) -> DisputeWindow:
        return statements.dispute_window(statement, day, holidays, None if posted == NO_TIME else posted)

    def posts(self, statement: str, day: int, holidays: Holidays) -> int:
        return statements.issue_day(statement, day, holidays)

    def hypotheses(
        self, settled: Outcome, settings: Settings, charge_types: Collection[str]
    ) -> Iterator[Hypothesis]:
        # The date from which all is clawed back is unverified. After it, the other choice is the paper's clawback.
        doubts_date = settings["rules"] == "protocols"
        for setting in SETTINGS:
            for hypothesis in other_values(setting, settings):
                if setting.name == "rules":
                    meaning = f"the rules are those of {hypothesis.meaning}"
                    yield replace(hypothesis, kind=CauseKind.OUR_DATA, meaning=meaning, advice=_RULE_SET)
                elif setting.open_reading or (doubts_date and hypothesis.settings == _FULL_CLAWBACK):
                    yield replace(
                        hypothesis,
                        meaning=f"for {setting.title[0].lower()}{setting.title[1:]}, {hypothesis.meaning}",
                    )
        other = "protocols" if settings["rules"] == "paper" else "paper"
        for topic, difference in DIFFERENCES.items():
            if difference.moves_money:
                meaning = f"the other rule set is followed on “{difference.title}” alone ({getattr(difference, other)})"
                yield Hypothesis(
                    f"{topic}={other}",
                    CauseKind.OPEN_READING,
                    meaning,
                    _RULE_SET,
                    label=f"{difference.title}, by the other rule set",
                    rereads=(partial(xor, {topic}),),
                )

    def supposing(
        self, case: Case, settings: Settings, scope: Scope, settled: Outcome, hypothesis: Hypothesis
    ) -> Outcome:
        assert isinstance(settled, ErcotOutcome)
        other = ErcotOutcome(case, {**settings, **hypothesis.settings}, scope)
        paper = paper_topics(other.settings)
        for switched in hypothesis.rereads:
            paper = frozenset(switched(paper))
        other.facts = settled.facts  # no setting changes them, so nothing is read again
        other.settlement = settle(Context(settled.facts, other.settings, paper))
        return other

    def intervals(self, outcome: Outcome, charge_type: str, hypothesis: Hypothesis) -> pd.DataFrame | None:
        return shares_of(outcome, charge_type)


OPERATOR = Ercot()
