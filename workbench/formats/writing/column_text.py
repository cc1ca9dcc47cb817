"""Whole columns of a declared table as text, for the writers."""

import json
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from workbench.core.arrays import Floats, Ints
from workbench.core.clock import HOUR, NO_TIME, Clock
from workbench.core.money import cents
from workbench.core.tables.schema import Column, Kind
from workbench.formats.values.text import guarded

_ROWS_AT_ONCE = 100_000


def in_lots(rows: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        yield rows.iloc[first : first + _ROWS_AT_ONCE]


def time_texts(column: Column, values: Ints, clock: Clock) -> pa.Array:
    """ISO 8601, times with their offset. A blank is null."""
    code, distinct = pd.factorize(values)
    blank = distinct == NO_TIME
    distinct = np.where(blank, 0, distinct)
    if column.kind is Kind.DAY:
        texts = distinct.astype("datetime64[D]").astype(str)
    else:
        offset = clock.offset(distinct)
        hours, place = np.unique(offset // HOUR, return_inverse=True)
        suffix = np.array([f"{hour:+03}:00" for hour in hours], dtype=str)[place]
        texts = np.strings.add((distinct + offset).astype("datetime64[s]").astype(str), suffix)
    return pa.array(texts, pa.string(), mask=blank).take(code)


def exact_texts(values: Floats) -> pa.Array:
    """The shortest plain decimals that read back the same. A blank is null."""
    texts = pa.array(values + 0.0, mask=~np.isfinite(values)).cast(pa.string())
    exponent = pc.match_substring(texts, "e").fill_null(False)
    if not exponent.true_count:
        return texts
    odd = values[exponent.to_numpy(zero_copy_only=False)]
    plain = [np.format_float_positional(value, trim="-") for value in odd]
    return pc.replace_with_mask(texts, exponent, pa.array(plain, pa.string()))


def fixed_texts(values: Floats, places: int) -> pa.Array:
    """With exactly `places` decimals, rounded half away from zero. A blank is null."""
    blank = ~np.isfinite(values)
    size = np.abs(np.where(blank, 0, values))
    whole = np.floor(size)
    scaled = cents(size) - whole * 100 if places == 2 else np.floor((size - whole) * 10**places + 0.5)
    carry, fraction = np.divmod(scaled.astype(np.int64), 10**places)
    whole = whole + carry
    sign = pc.if_else((values < 0) & ((whole > 0) | (fraction > 0)), "-", "")
    digits = pc.utf8_lpad(pa.array(fraction).cast(pa.string()), places, "0")
    decimals = (".", digits) if places else ()
    return pc.binary_join_element_wise(sign, exact_texts(np.where(blank, np.nan, whole)), *decimals, "")


def result_texts(column: Column, values: Floats) -> pa.Array:
    """Money with its declared decimals, and other numbers without the noise of float arithmetic."""
    if column.kind is Kind.MONEY:
        return fixed_texts(values, column.places)
    return exact_texts(np.round(values, 9))


def label_texts(cells: pd.Series, spell: Callable[[str], str]) -> pa.Array:
    code, distinct = pd.factorize(cells.array, use_na_sentinel=False)
    texts = [spell(label if isinstance(label, str) else "") for label in np.asarray(distinct, dtype=object)]
    return pa.array(texts, pa.string()).take(code)


def csv_label(text: str) -> str:
    needs_quotes = '"' in text or "," in text or "\n" in text or "\r" in text or ";" in text or "\t" in text
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def guarded_csv_label(text: str) -> str:
    return csv_label(guarded(text))


def json_label(text: str) -> str:
    return json.dumps(text) if text else "null"


def joined(parts: Sequence[pa.Array | str], within: str, between: str) -> str:
    """Each row's parts joined by `within`, and the rows by `between`. Nulls are empty."""
    lines = pc.binary_join_element_wise(*parts, within, null_handling="replace")
    return str(pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), between)[0].as_py())
