"""What a statement would say under each cause, from the exact reference and not from the engine. Model-written."""

from collections import defaultdict
from fractions import Fraction
from functools import partial
from itertools import groupby
from unittest import mock

from tests.markets.spp import reference
from tests.markets.spp.reference import Reference, Run, deadline, in_cents

CHARGES = {"DA": "DaMwpCpAmt", "RUC": "RtMwpCpAmt"}
SETTINGS = {
    "multi_day_rule": ["on", "off"],
    "evaluated_hours": ["run-crosses", "first-commitment"],
    "offer_test": ["any-part", "every-part", "any-interval"],
    "lesser_of": ["interval"],
    "ineligible_revenue": ["counted"],
    "carried_startup": ["whole"],
}


class Reversed(Run):
    def passes(self):
        return not super().passes()


class NotExtended(Run):
    def class_of(self, interval):
        found = super().class_of(interval)
        return "normal" if found != "scuc" and interval.start - self.start >= self.min_run() else found


class NoStart(Run):
    def share(self, interval, kind):
        return self.zero


class StartOnDay1(Run):
    def share(self, interval, kind):
        """What Day 1's intervals have of the spread, scaled up to the whole."""
        step = 300 if self.first.ruc else 3600
        spread = max(1, min(self.min_run(), 86400) // step) * step
        left = min(self.end, self.day_1_end) - self.start
        share = super().share(interval, kind)
        return share * spread / min(spread, left) * (interval.start < self.day_1_end)


def started(warmth):
    class Started(Run):
        def share(self, interval, kind):
            true, self.warmth = self.warmth, warmth
            try:
                return super().share(interval, kind)
            finally:
                self.warmth = true

    return Started


def _net(intervals):
    return sum(sum(i.money[:3]) - i.money[3] for i in intervals)


def rounding_each_part(intervals):
    return sum(Fraction(sum(map(in_cents, i.money[:3])) - in_cents(i.money[3]), 100) for i in intervals)


def _floored_hourly(net, period):
    return sum(max(0, net(hour)) for _, hour in groupby(period, lambda i: i.start // 3600))


def _day_cents(book, run=Run, shortfall=_net, **settings):
    """By resource, day and charge type; None where incomplete."""
    with mock.patch.object(reference, "Run", run):
        intervals, periods = book.settle(**settings)
    own, days = defaultdict(list), defaultdict(int)
    for interval in intervals:
        own[interval.resource, interval.day].append(interval)
    for period in periods:
        key = period.resource, period.day.isoformat(), CHARGES[period.market]
        held = [i for i in own[period.resource, period.day] if period.start <= i.start < period.end]
        whole = period.cents is not None and days[key] is not None
        days[key] = days[key] - in_cents(max(0, shortfall(held))) if whole else None
    return dict(days)


def _shifted(tables, seconds):
    def moved(row):
        return row | {name: row[name] - seconds for name in ("start", "end") if name in row}

    return Reference(tables | {"prices": [moved(row) for row in tables["prices"]]})


class NoNoLoad(Run):
    def money(self, interval):
        startup, _, energy, revenue = super().money(interval)
        return [startup, self.zero, energy, revenue]


def _mitigated(tables, part, measure="replaced"):
    notice = {"start": 0, "end": 2**33, "part": part, "measure": measure}
    notices = [
        notice | {"resource": row["resource"], "market": market}
        for row in tables["resources"]
        for market in ("DA", "RT")
    ]
    return Reference(tables | {"mitigations": notices})


class DayBefore(Reference):
    def offer(self, resource, market, kind, start, moment):
        earlier = super().offer(resource, market, kind, start - 86_400, deadline(market, start - 86_400))
        return earlier or super().offer(resource, market, kind, start, moment)


class DayAheadOffer(Reference):
    def offer(self, resource, market, kind, start, moment):
        return super().offer(resource, "DA", kind, start, deadline("DA", start))


def _at_day_ahead_prices(tables):
    hours = [row for row in tables["prices"] if row["market"] == "DA"]
    real_time = [row | {"market": "RT", "end": row["start"] + 3600} for row in hours]
    return Reference(tables | {"prices": [*hours, *real_time]})


def with_a_dear_unit(tables):
    """One more resource, like the first, whose last block is offered above $1,000."""
    copies = {
        name: [row | {"resource": "DEAR"} for row in rows if row.get("resource") == "UNIT_0"]
        for name, rows in tables.items()
    }
    for row in copies["offers"]:
        last = f"price{sum(name.startswith('price') for name in row)}"
        row[last] = round(row[last] + 1000, 2)
    return {name: [*rows, *copies[name]] for name, rows in tables.items()}


def planted(tables, net=_net):
    """Our own cents, and for each cause the cents of every day under it."""
    book, day_cents = Reference(tables), partial(_day_cents, shortfall=net)
    ours = day_cents(book)
    estimated = [{name: value for name, value in row.items() if name != "mw"} for row in tables["meter"]]
    causes = {
        f"{name}={value}": day_cents(book, **{name: value})
        for name, values in SETTINGS.items()
        for value in values
    }
    causes |= {
        f"warmth={warmth}": day_cents(book, started(warmth)) for warmth in ("hot", "intermediate", "cold")
    }
    return ours, causes | {
        "offer-test-reversed": day_cents(book, Reversed),
        "min-run-not-extended": day_cents(book, NotExtended),
        "startup-omitted": day_cents(book, NoStart),
        "startup-on-day-1": day_cents(book, StartOnDay1),
        "settled-day-by-day": day_cents(book, StartOnDay1, multi_day_rule="off"),
        "state-estimator": day_cents(Reference(tables | {"meter": estimated})),
        "hourly-floor": day_cents(book, shortfall=partial(_floored_hourly, net)),
        "no-load-omitted": day_cents(book, NoNoLoad),
        "mitigated-offer": day_cents(_mitigated(tables, "all")),
        **{
            f"mitigated-{part.replace('_', '-')}": day_cents(_mitigated(tables, part))
            for part in ("startup", "no_load", "energy")
        },
        "local-reliability-cap": day_cents(_mitigated(tables, "all", "capped")),
        "offer-cap": day_cents(
            Reference(tables | {"offers": [row | {"verified": "no"} for row in tables["offers"]]})
        ),
        "offer_deadlines=none": day_cents(Reference(tables, deadlines=False)),
        "previous-offer": day_cents(DayBefore(tables)),
        "other-market-offer": day_cents(DayAheadOffer(tables)),
        "day-ahead-price": day_cents(_at_day_ahead_prices(tables)),
        "prices-shifted=+1": day_cents(_shifted(tables, 3600)),
        "prices-shifted=-1": day_cents(_shifted(tables, -3600)),
        "sign-reversed": {key: -cents for key, cents in ours.items()},
    }


def with_intervals_dropped(tables, net_of=_net):
    """For each day, its cents with each one interval left out, and with a period's first or last hours left out."""
    book, found = (
        Reference(tables),
        {"interval-dropped": defaultdict(list), "hours-dropped": defaultdict(list)},
    )
    ours, (intervals, periods) = _day_cents(book, shortfall=net_of), book.settle()
    for period in periods:
        key = period.resource, period.day.isoformat(), CHARGES[period.market]
        held = [
            i for i in intervals if i.resource == period.resource and period.start <= i.start < period.end
        ]
        cuts = [
            at for at, i in enumerate(held) if at and not (i.start % 3600 and (i.start - period.start) % 3600)
        ]
        ends = [part for at in cuts for part in (held[:at], held[at:])]
        net = net_of(held)
        for name, parts in zip(found, ([[i] for i in held], ends), strict=True):
            found[name][key] += [
                ours[key] + in_cents(max(0, net)) - in_cents(max(0, net - net_of(part))) for part in parts
            ]
    return found
