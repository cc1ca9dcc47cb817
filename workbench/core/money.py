"""Rounding to the cent, and numbers as people read them."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from workbench.core.arrays import Bools, Floats

# Float sums of a day's terms are off by a few units in the last place of their gross size (docs/accuracy.md).
_RELATIVE_NOISE = 4e-15
_LEAST_NOISE = 5e-10


def noise(gross: ArrayLike) -> Any:
    """How far arithmetic may have moved a sum whose terms, unsigned, add up to `gross` dollars."""
    return np.maximum(np.abs(gross) * _RELATIVE_NOISE, _LEAST_NOISE)


def cents(dollars: ArrayLike, gross: ArrayLike | None = None) -> Floats:
    """Whole cents, half away from zero. They stay floats so that a missing value stays missing.

    Whatever lies within float noise of a half cent is taken for one; `formulas.rounding` makes sure.
    Give `gross` when `dollars` is a difference of larger sums, since their noise is the larger.
    """
    size = np.abs(dollars) + noise(dollars if gross is None else gross)
    return np.copysign(np.floor(size * 100 + 0.5), dollars) + 0.0  # adding zero clears a negative zero


def to_cent(dollars: ArrayLike, gross: ArrayLike | None = None) -> Floats:
    """Dollars rounded to the cent, half away from zero."""
    return cents(dollars, gross) / 100


def is_round(inputs: Floats, places: int) -> Bools:
    """Written with no more than so many decimals. A blank passes, since no complete amount rests on it."""
    return np.asarray(~(np.abs(np.round(inputs, places) - inputs) > 0))


def is_missing(value: float | None) -> bool:
    return value is None or math.isnan(value)


def number(value: float | None, places: int = 6) -> str:
    """'1,234.5': separators and no trailing zeros."""
    if value is None or math.isnan(value):
        return "missing"
    text = f"{abs(value):,.{places}f}"
    text = text.rstrip("0").rstrip(".") if places else text
    return f"−{text}" if value < 0 and text != "0" else text


def usd(value: float | None, places: int = 2) -> str:
    """'$1,234.50'. With more than two `places`, the digits past the cents appear only where not zero."""
    if value is None or math.isnan(value):
        return "missing"
    return _usd(float(value), places)


@lru_cache(maxsize=4096)
def _usd(value: float, places: int) -> str:
    whole, _, fraction = number(abs(float(to_cent(value)) if places == 2 else value), places).partition(".")
    text = f"${whole}.{fraction:0<2}" if places else f"${whole}"
    return f"−{text}" if value < 0 and text.strip("$0.") else text


def usd_unrounded(value: float | None) -> str:
    """'$41.666667'. For the figures of a formula."""
    return usd(value, 6)


def usd_short(value: float | None) -> str:
    """'$24,000', with cents only where there are some. For sentences."""
    return usd(value).removesuffix(".00")


def paid_or_charged(amount: float | None) -> str:
    """A statement amount in words, since its sign (negative is paid) misleads."""
    if amount is None or math.isnan(amount):
        return "incomplete"
    if amount == 0:
        return "nothing paid"
    return f"{'paid' if amount < 0 else 'charged'} {usd(abs(amount))}"
