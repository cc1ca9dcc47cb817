"""How a market words what it has to say about one resource's day."""

from functools import lru_cache

from workbench.core.clock import NO_TIME, Clock, day_date
from workbench.core.problems import Problem, Severity


@lru_cache(maxsize=4096)  # a fleet's messages name the same few hours over and over
def _operating_day(clock: Clock, instant: int) -> str:
    return day_date(clock.day_of(instant)).isoformat()


def notice(
    clock: Clock, resource: str, start: int, severity: Severity, text: str, table: str = "", at: int = NO_TIME
) -> Problem:
    """'UNIT 2023-10-02 …', on the day of `start`. It leads the window to `at`, or else to `start`."""
    message = f"{resource} {_operating_day(clock, int(start))} {text}"
    return Problem(
        severity, message, table=table, resource=resource, start=int(start if at == NO_TIME else at)
    )


def incomplete_amount(
    clock: Clock, resource: str, charge_type: str, span: tuple[int, int], lacking: str, table: str, at: int
) -> Problem:
    """`lacking` names the missing inputs; `table` and `at` say where the first belongs."""
    text = f"{charge_type} {clock.span_label(*span)} is incomplete: {lacking}"
    return notice(clock, resource, span[0], Severity.INCOMPLETE, text, table, at)
