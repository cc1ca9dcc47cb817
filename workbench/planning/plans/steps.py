"""What to do and what to expect, and when, over the life of a plan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workbench.core.clock import CENTRAL, day_label
from workbench.core.money import number, usd, usd_short
from workbench.core.tables.display import words_for
from workbench.markets.spp.tables import WARMTHS
from workbench.planning.plans.commitment import hour_list, hours_left_off, left_off_words
from workbench.planning.plans.outlook import Shape
from workbench.planning.plans.plan import Plan
from workbench.planning.scenarios import offer_parts
from workbench.planning.scenarios.deadlines import day_off, offer_deadline
from workbench.planning.scenarios.parameters import LIMITS, duration_words
from workbench.planning.scenarios.timeline import SUBMISSION_HOUR
from workbench.planning.scenarios.unit import Row

_LITTLE_HEADROOM = 1.0  # $/MWh

Parameters = tuple[tuple[str, str], ...]  # each by its name, with its value in words


@dataclass(frozen=True)
class PlanStep:
    at: int
    action: str
    about: str
    parameters: Parameters = ()
    offer: str = ""  # the one that the parameters are of, in words
    is_task: bool = True  # the participant does it; otherwise the market does
    caveat: str = ""  # the end of the action that hangs on the prices

    @property
    def detail(self) -> str:
        """With its parameters in a sentence, for where there is no room for a table."""
        listed = "; ".join(f"{name} {value}" for name, value in self.parameters)
        return f"{self.about} {listed}." if listed else self.about


def _prices(offer: Row) -> Parameters:
    curve = [
        (f"Energy, point {n}", f"{number(mw)} MW at {usd_short(price)}/MWh")
        for n, (mw, price) in enumerate(offer_parts.points(offer), start=1)
    ]
    return (
        *((f"Start-up, {warmth}", usd_short(offer[f"startup_{warmth}"])) for warmth in WARMTHS),
        ("No-load", f"{usd_short(offer['no_load'])}/h"),
        ("Curve type", words_for(offer["curve"])),
        *curve,
    )


def _limits(offer: Row) -> Parameters:
    return (
        ("Commit status", "Market"),
        ("Economic minimum", f"{number(offer['eco_min'])} MW"),
        ("Economic maximum", f"{number(offer['eco_max'])} MW"),
        *((limit.title, limit.words(offer[limit.column])) for limit in LIMITS),
    )


def _timing(market: str, start: int) -> str:
    return f"From {CENTRAL.label(start)}. Due by {CENTRAL.label(int(offer_deadline(market, np.array([start]))[0]))}."


def hour_span(start: int, end: int) -> str:
    """'Wed Jan 13 HE 1–6', or 'Wed Jan 13 HE 7 to Thu Jan 14 HE 24'."""
    (first, since), (last, until) = (
        (day_label(CENTRAL.day_of(at)), CENTRAL.hour_ending(at)) for at in (start, end - 1)
    )
    if first != last:
        return f"{first} HE {since} to {last} HE {until}"
    return f"{first} HE {since}" + f"–{until}" * (until != since)


def _submissions(plan: Plan) -> Iterator[PlanStep]:
    timeline = plan.timeline
    for offer in plan.offers:
        later = (row["start"] for row in plan.offers if row["start"] > offer["start"])
        hours = hour_span(offer["start"], min(later, default=timeline.end))
        at, timing = offer["submitted_at"], _timing(offer["market"], offer["start"])
        name = f"{offer['market']} {offer['kind']} offer"
        which = f"{name} from {CENTRAL.label(offer['start'])}"
        submit = f"Submit the {name}, from {day_label(CENTRAL.day_of(offer['start']))} HE 1"
        if offer["kind"] == "mitigated":
            if at != timeline.first_submission:
                verb = "Raise" if offer["start"] == timeline.evaluated_until else "Restore"
                submit, timing = (
                    f"{verb} the {name} for {hours}",
                    f"{timing} The market offer must stay below it.",
                )
            yield PlanStep(at, submit, timing, _prices(offer), which)
            continue
        min_run = ("Minimum run time", duration_words(offer["min_run_h"]))
        if offer["commit_status"] == "not-participating":
            yield PlanStep(
                at, "Set the day-ahead status", timing, (("Commit status", "Not Participating"),), which
            )
        elif at == timeline.first_submission:
            yield PlanStep(at, submit, timing, (min_run, *_prices(offer)), which)
            yield PlanStep(at, "Set its status, limits and times", timing, _limits(offer), which)
        elif offer["start"] == timeline.evaluated_until:
            verb = "is raised to" if plan.scenario.raises_min_run else "is still"
            about = f"{timing} The minimum run time {verb} {min_run[1]}."
            change = "Update" if _prices(offer) == _prices(plan.first_offer) else "Raise"
            yield PlanStep(at, f"{change} the {name} for {hours}", about, (min_run, *_prices(offer)), which)
        else:
            about = (
                f"{timing} Submit it together with the raised offer. Left at the raised prices, the unit would "
                "be shut down once its minimum run time is met."
            )
            action = f"Offer the first prices again for {hours}"
            yield PlanStep(at, action, about, (min_run, *_prices(offer)), which)


def _headroom(plan: Plan) -> tuple[str, str]:
    """In brief and in full. Blank where the commitment would outlast a small fall in prices."""
    if not plan.is_committed:
        return (
            "unlikely at these prices",
            "At these prices the evaluated hours do not earn their offered cost.",
        )
    if (room := round(-plan.shortfall, 2)) >= _LITTLE_HEADROOM:
        return "", ""
    return (
        f"{'little' if room else 'no'} headroom",
        f"If prices are {f'more than {usd(room)}/MWh' if room else 'any'} lower, the unit may not be committed. "
        "For more room, plan its offers to be committed at a lower price.",
    )


def _commitments(plan: Plan) -> Iterator[PlanStep]:
    left_off = hours_left_off(plan)
    for commitment in plan.timeline.commitments:
        held = [span for span in plan.spans if span.start < commitment.end and commitment.start < span.end]
        output = ", then ".join(f"{number(span.mw, 3)} MW at {usd_short(span.price)}/MWh" for span in held)
        if plan.outlook.shape is Shape.HOURLY:
            output = f"prices of {plan.price_range(commitment.end, commitment.start)}"
        off = [hour for hour in left_off if commitment.start <= hour < commitment.end]
        hours = hour_span(commitment.start, commitment.end)
        brief, risk = _headroom(plan) if commitment.start == plan.timeline.start else ("", "")
        doubts = "; ".join(
            filter(None, (brief, f"{hour_list(off, dated=False)} may be left off" if off else ""))
        )
        caveat = f" ({doubts})" if doubts else ""
        assumed = f"{_span(commitment.start, commitment.end)}, assuming {output}."
        yield PlanStep(
            commitment.issued_at,
            f"Expect a {plan.scenario.commitment_market} commitment for {hours}{caveat}",
            " ".join(filter(None, (assumed, risk, left_off_words(off)))),
            is_task=False,
            caveat=caveat,
        )


def steps_of(plan: Plan) -> list[PlanStep]:
    timeline, steps = plan.timeline, [*_submissions(plan), *_commitments(plan)]
    if plan.scenario.is_ruc:
        about = f"{_span(timeline.start, timeline.end)}. With none, the state estimator's MW are used."
        steps.append(PlanStep(timeline.end, "Submit meter data", about))
    # Restoring an offer that the next scenario has just submitted would undo that scenario.
    taken_over = plan.followed_by.markets_offered if plan.followed_by else ()
    if left := [market for market in plan.scenario.markets_offered if market not in taken_over]:
        about = (
            f"{_timing(left[0], CENTRAL.day_end(timeline.last_day))} Otherwise the test offers roll forward."
        )
        at = CENTRAL.at_hour(timeline.last_day, SUBMISSION_HOUR)
        steps.append(PlanStep(at, f"Restore the usual {' and '.join(left)} offers", about))
    return list(_noting_days_off(sorted(steps, key=lambda step: step.at)))


def _noting_days_off(steps: list[PlanStep]) -> Iterator[PlanStep]:
    """On the first task of each such day."""
    noted = None
    for step in steps:
        day = CENTRAL.day_of(step.at)
        if step.is_task and day != noted and (name := day_off(day)):
            noted, step = day, replace(step, about=f"{step.about} This step falls on {name}.")
        yield step


def _span(start: int, end: int) -> str:
    return f"{CENTRAL.label(start)}–{CENTRAL.span_label(start, end).partition('–')[2]}"
