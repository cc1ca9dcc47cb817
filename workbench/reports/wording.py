"""Words that several reports share."""

import re

from workbench.core.cases.market import Market, Settings
from workbench.core.clock import day_label
from workbench.core.money import usd

BASIS_MEANINGS = {
    "published": "Published: read in the operator's document named.",
    "unverified": "Unverified: the usual form of the rule, since the operator's formula was not available to check.",
    "reading": "Our interpretation: the documents are silent or unclear, and this is how we read them.",
}
BASES = " ".join(BASIS_MEANINGS.values())


def to_the_cent(text: str) -> str:
    """A formula's dollars, rounded and marked so. A price keeps its digits, since it is multiplied."""
    return re.sub(
        r"(−?)\$([\d,]+\.\d{3,})(?![\d/])",
        lambda found: f"≈{found[1]}{usd(float(found[2].replace(',', '')))}",
        text,
    )


def days_in_words(first: int, last: int) -> str:
    return " to ".join(day_label(day, year=True) for day in dict.fromkeys((first, last)))


def changed_settings(market: Market, settings: Settings) -> list[str]:
    return [market.setting(name).in_words(value) for name, value in market.changed(settings).items()]


def settings_in_words(market: Market, settings: Settings) -> str:
    changed = changed_settings(market, settings)
    return f"{'; '.join(changed)}. The rest are defaults" if changed else "the defaults"
