"""Every charge of a batch of plants, in the order in which they depend on one another."""

from dataclasses import dataclass, field

from workbench.core.formulas.frames import Named
from workbench.markets.ercot.charges import black_start, rmr, starts, voltage
from workbench.markets.ercot.charges.charge import Charge
from workbench.markets.ercot.charges.dam import dam_make_whole
from workbench.markets.ercot.charges.decommitment import decommitment_payment
from workbench.markets.ercot.charges.dispatch import BasePoints
from workbench.markets.ercot.charges.ruc import RucDays
from workbench.markets.ercot.charges.starts import Priced
from workbench.markets.ercot.commitments.schedule import DAM, RMR, RUC
from workbench.markets.ercot.context import Context
from workbench.markets.ercot.estimates.dam import Disclosed
from workbench.markets.ercot.estimates.ruc import RucEstimate

_BEYOND_THE_DAM = (
    "instructions",
    "voltage_support",
    "base_points",
    "black_start",
    "rmr_contracts",
    "rmr_misconduct",
)


@dataclass(frozen=True)
class Settlement:
    context: Context
    disclosed: Disclosed
    ruc_estimate: RucEstimate
    charges: list[Charge] = field(default_factory=list)
    moves: list[tuple[str, Priced]] = field(default_factory=list)  # starts and transitions, by charge type
    decommitment_start_types: Named | None = None

    @property
    def has_plants(self) -> bool:
        """Whether the batch has registered plants, and not only names from public files."""
        return len(self.context.facts.rows("resources")) > 0

    @property
    def applies_rules(self) -> bool:
        """The DAM estimate alone is the same under every rule set and most readings."""
        return self.has_plants or self.ruc_estimate.context is not None


def settle(context: Context) -> Settlement:
    facts, disclosed = context.facts, Disclosed(context)
    estimates = [disclosed.make_whole()] if len(disclosed.rows) else []
    ruc_estimate = RucEstimate(context)
    estimates += ruc_estimate.charges()
    if not len(facts.rows("resources")):
        return Settlement(context, disclosed, ruc_estimate, estimates)

    dam = context.for_dam()
    dam_moves = [starts.starts(dam, DAM), starts.transitions(dam, DAM)]
    charges, moves = [*estimates, dam_make_whole(dam, *dam_moves)], [("DAMWAMT", move) for move in dam_moves]
    # A charge is left out where it could have no line, since its formulas take time to make.
    if not any(len(facts.rows(table)) for table in _BEYOND_THE_DAM):
        return Settlement(context, disclosed, ruc_estimate, charges, moves)

    ruc_moves = [
        starts.starts(context, RUC),
        starts.transitions(context, RUC),
        starts.steps_down(context, RUC),
    ]
    base_points = BasePoints(context)
    services = [
        voltage.reactive_energy(context),
        voltage.lost_opportunity(context),
        base_points.emergency_energy(),
    ]
    ruc_days, start_types = RucDays(context, ruc_moves, services), None
    ruc = [ruc_days.make_whole(), ruc_days.clawback()]
    if context.schedule.decommitted.any():
        decommitment, start_types = decommitment_payment(context)
        ruc.append(decommitment)
    charges += ruc
    charges += [base_points.deviation(), *services] if len(facts.rows("base_points")) else services
    if len(facts.rows("black_start")):
        charges.append(black_start.standby(facts))
    if len(facts.rows("rmr_contracts")) or len(starts.hours_held(context, RMR)):
        rmr_hours = rmr.RmrHours(context)
        charges += [rmr_hours.standby(), rmr_hours.energy(), rmr_hours.adjustment([*services, *ruc])]
    if len(facts.rows("rmr_misconduct")):
        charges.append(rmr.misconduct(facts))
    moves += [("RUCMWAMT", move) for move in ruc_moves[:2]]
    return Settlement(context, disclosed, ruc_estimate, charges, moves, start_types)
