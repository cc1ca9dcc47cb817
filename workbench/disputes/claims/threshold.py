"""How much of a late statement can be disputed, and whether that is enough (SPP's Protocols 4.5.13)."""

import math

from workbench.core.cases.market import Scope
from workbench.core.money import usd
from workbench.core.settling.statements import DisputeWindow
from workbench.disputes.comparing.tables import Variance
from workbench.disputes.comparing.variances import Comparison
from workbench.disputes.diagnosis.wording import a_few

AT_STAKE = "is at stake for this participant and day"


def disputable(variance: Variance, window: DisputeWindow) -> float:
    """The part of a variance that the statement's window covers, with its sign."""
    if not window.change_only or math.isnan(variance.change):
        return variance.variance
    same_way = variance.change * variance.variance > 0
    return min(variance.variance, variance.change, key=abs) if same_way else 0.0


def at_stake(
    comparison: Comparison, resource: str, day: int, statement: str, window: DisputeWindow
) -> tuple[float, list[str]]:
    """The day's disputable dollars for whoever is paid for the resource, and the amounts that may add to them."""
    case, owners = comparison.case, comparison.ledger.owners
    own = [name for name in case.market.resources(case) if owners.get(name, "") == owners.get(resource, "")]
    rows = comparison.rows(Scope(tuple(own), day, day), seek=False)
    dollars, left_out = 0.0, []
    for variance in map(Variance.of, rows[rows["statement"] == statement].itertuples()):
        if not math.isnan(variance.variance):
            dollars += abs(disputable(variance, window))
        elif not (window.change_only and variance.change == 0):
            left_out.append(f"{variance.resource} {variance.charge_type}")
    return round(dollars, 2), left_out


def threshold_cautions(
    comparison: Comparison, resource: str, day: int, statement: str, window: DisputeWindow
) -> list[str]:
    """A partial sum can show that the threshold is passed, but never that it is not."""
    if not window.threshold:
        return []
    dollars, left_out = at_stake(comparison, resource, day, statement, window)
    if dollars > window.threshold:
        return []
    least = usd(window.threshold, 0)
    if not left_out:
        return [f"{usd(dollars)} {AT_STAKE}. A dispute of {statement} needs more than {least}."]
    named = a_few(left_out, ", ", " and {} more")
    return [
        f"At least {usd(dollars)} {AT_STAKE}. The sum is partial: it leaves out what is incomplete or not "
        f"calculated ({named}), so it cannot be told whether it passes {statement}'s threshold of {least}."
    ]
