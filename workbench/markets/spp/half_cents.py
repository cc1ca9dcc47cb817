"""A few intervals' terms again, in decimals, for an amount that floats cannot tell from a half cent.

No formula is here: each term comes from its own rule's function (see `core.precise`).
"""

from dataclasses import replace

import numpy as np

from workbench.core.arrays import Bools, Ints
from workbench.core.money import is_round
from workbench.core.precise import Decimals, written, written_rows
from workbench.markets.spp.costs import energy_revenue
from workbench.markets.spp.facts import Costed, Facts
from workbench.markets.spp.oome.payment import OomePayment, rework_revenue
from workbench.markets.spp.payment import Further
from workbench.markets.spp.startup import start_shares
from workbench.markets.spp.terms.disallowance import rework_disallowed
from workbench.markets.spp.terms.reserves import Reserves


def are_round(facts: Facts, offers: tuple[Costed, Costed], further: Further | None, rows: Ints) -> Bools:
    """Whether some intervals are made of round figures, and so need no rework. None with a further term is."""
    found = is_round(facts.prices.lmp[rows], 2)
    for costed in offers:
        found &= is_round(costed.start.price[facts.intervals.run[rows]], 2)
        found &= facts.running_is_round(costed.offer, rows)
    for term in (
        *(costed.running.disallowed for costed in offers),
        *(vars(further).values() if further else ()),
    ):
        if term is not None:
            found &= term[rows] == 0
    return found


class Reworked:
    def __init__(self, facts: Facts, rows: Ints) -> None:
        self._facts, self._rows, self._intervals = facts, rows, written_rows(facts.intervals, rows)

    def costs(self, costed: Costed) -> Costed:
        facts, rows, intervals = self._facts, self._rows, self._intervals
        running = facts.rework_running(costed.offer, rows)
        if costed.running.disallowed is not None:
            removed, some = np.zeros(len(rows), dtype=object), costed.running.disallowed[rows] > 0
            removed[some] = rework_disallowed(facts, costed.offer, rows[some])
            running = replace(running, disallowed=removed)
        share = start_shares(written(costed.start.price[intervals.run]), facts.starts, intervals)
        return replace(costed, running=running, start=replace(costed.start, share=share))

    def revenue(self) -> Decimals:
        price, mw = self._facts.prices.lmp[self._rows], self._facts.output.mw[self._rows]
        return energy_revenue(written(price), written(mw), self._intervals)

    def further(self, reserves: Reserves | None, oome: OomePayment | None) -> Further:
        none = np.zeros(len(self._rows), dtype=object)
        cost, revenue = written_rows(reserves, self._rows).totals if reserves else (none, none)
        return Further(cost, revenue, rework_revenue(oome, self._intervals) if oome else none)
