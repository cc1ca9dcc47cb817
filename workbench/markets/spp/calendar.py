"""When SPP's statements post and can be disputed (Protocols 4.5.11 and 4.5.13), and the member test's calendar.

Days are day numbers (see `core.clock`). Statement names are in capitals.
"""

from dataclasses import dataclass
from datetime import date

from workbench.core.clock import NO_TIME, day_number
from workbench.core.formulas.explanation import Basis, Rule
from workbench.core.settling.statements import DisputeWindow, Holidays, add_business_days, next_business_day
from workbench.markets.spp.rules import PROTOCOLS

MEMBER_TEST_LAGS = {"S7": 7, "S53": 35}
DAYS_TO_DISPUTE = 90
DAYS_TO_DISPUTE_A_CHANGE = 30
LEAST_CHANGE_AT_STAKE = 2000.0
BUSINESS_DAYS_TO_RESUBMIT = 20

DISPUTE_WINDOW = Rule(
    "Dispute window",
    Basis.PUBLISHED,
    f"{PROTOCOLS} 4.5.11 and 4.5.13",
    "A day can be disputed from the posting of its S7 until 90 calendar days after the Operating Day. An S120 or a "
    "resettlement can be disputed for 30 calendar days after it posts, only for its change, and only if more than "
    "$2,000 is at stake for the participant and day.",
)


def lag(statement: str) -> int:
    """Days from the Operating Day to the statement in production. A resettlement is named after its own."""
    return int(statement[1:])


def posting_day(statement: str, operating_day: int, holidays: Holidays = ()) -> int:
    """In production, where a posting that is not on a business day moves to the next one."""
    return next_business_day(operating_day + lag(statement), holidays)


def dispute_window(
    statement: str, operating_day: int, holidays: Holidays = (), posted: int = NO_TIME
) -> DisputeWindow:
    """`posted` is the day on which the statement did post, where that is known."""
    posts = posting_day(statement, operating_day, holidays) if posted == NO_TIME else posted
    if statement == "S7":
        return DisputeWindow(posts, operating_day + DAYS_TO_DISPUTE)
    if statement == "S53":
        return DisputeWindow(posting_day("S7", operating_day, holidays), operating_day + DAYS_TO_DISPUTE)
    return DisputeWindow(posts, posts + DAYS_TO_DISPUTE_A_CHANGE, True, LEAST_CHANGE_AT_STAKE)


def resubmit_by(returned: int, holidays: Holidays = ()) -> int:
    """The last day to resubmit a dispute that SPP returned."""
    return add_business_days(returned, BUSINESS_DAYS_TO_RESUBMIT, holidays)


def member_test_posting_day(statement: str, operating_day: int) -> int | None:
    """None for a statement that the member test environment never issues. Its dates do not move for weekends."""
    return operating_day + MEMBER_TEST_LAGS[statement] if statement in MEMBER_TEST_LAGS else None


@dataclass(frozen=True)
class MemberTestWindow:
    """A member test's Operating Days, both included."""

    name: str
    first_day: int
    last_day: int

    @property
    def last_posting(self) -> int:
        """The test ends with its last day's S7."""
        return self.last_day + MEMBER_TEST_LAGS["S7"]

    def holds(self, operating_day: int) -> bool:
        return self.first_day <= operating_day <= self.last_day

    def posts(self, statement: str, operating_day: int) -> bool:
        """Whether that statement appears before the test ends."""
        posting = member_test_posting_day(statement, operating_day)
        return self.holds(operating_day) and posting is not None and posting <= self.last_posting


MEMBER_TEST_2023 = MemberTestWindow(
    "Multi-Day Minimum Run Time, 2023", day_number(date(2023, 7, 12)), day_number(date(2023, 9, 5))
)
