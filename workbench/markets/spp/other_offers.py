"""That a statement rests on another offer than the one that `offers` finds."""

from collections.abc import Iterator

import numpy as np

from workbench.core.clock import DAY, NO_TIME
from workbench.core.settling.hypotheses import OUR_DATA, THEIR_ERROR, Hypothesis
from workbench.markets.spp import rules
from workbench.markets.spp.facts import Facts
from workbench.markets.spp.offers import Applied
from workbench.markets.spp.tables import OFFER_CAP


def _found_instead(facts: Facts, real_time: bool | None, earlier: int = 0) -> Facts:
    """In one market, or each interval's own. Where there is no such offer, the usual one stands."""
    intervals, book = facts.intervals, facts.book
    market, time = intervals.is_ruc if real_time is None else real_time, intervals.start - earlier
    offers = []
    for mitigated, usual in ((False, facts.market_offer), (True, facts.mitigated_offer)):
        found = book.find(intervals.resource, market, mitigated, time, book.deadlines.at(market, time))
        offers.append(
            Applied(*(np.where((found >= 0) & (rows >= 0), found, rows) for rows in vars(usual).values()))
        )
    return facts.with_offers(book, *offers)


def _all_unverified(facts: Facts) -> Facts:
    return facts.with_offers(facts.book.unverified(), facts.market_offer, facts.mitigated_offer)


_DISPUTE = "Check which offer SPP holds for these hours, then dispute it."
PREVIOUS = Hypothesis(
    "previous-offer",
    THEIR_ERROR,
    "the offer of the day before is used",
    _DISPUTE,
    rules.AS_COMMITTED,
    label="Settled on the previous day's offer",
    rereads=(lambda facts: _found_instead(facts, None, DAY),),
)
OTHER_MARKET = Hypothesis(
    "other-market-offer",
    THEIR_ERROR,
    "the day-ahead offer is used in RUC",
    _DISPUTE,
    rules.AS_COMMITTED,
    label="Settled on the day-ahead offer",
    rereads=(lambda facts: _found_instead(facts, False),),
)
CAPPED = Hypothesis(
    "offer-cap",
    OUR_DATA,
    "every offer price above $1,000 counts as $1,000",
    "Check whether SPP verified the cost. If it did, dispute it; if not, mark the offer as not verified.",
    rules.ABOVE_THE_CAP,
    label="The offer was held to $1,000",
    rereads=(_all_unverified,),
)


def hypotheses(facts: Facts) -> Iterator[Hypothesis]:
    """Those that could change anything."""
    keys, published = facts.book.keys, facts.book.deadlines.published
    if len(keys) > len(np.unique(facts.book.series)):
        yield PREVIOUS
    if facts.intervals.is_ruc.any():
        yield OTHER_MARKET
    if (facts.book.curves.price > OFFER_CAP).any():
        yield CAPPED
    if (keys["submitted_at"] != NO_TIME).any():
        value = "none" if published else "published"
        yield Hypothesis(
            f"offer_deadlines={value}",
            OUR_DATA,
            "an offer submitted after its deadline is taken" if published else "a late offer is not taken",
            "Check when SPP received the offer.",
            rules.DEADLINES,
            label="A late offer was taken" if published else "A late offer was not taken",
            settings={"offer_deadlines": value},
        )
