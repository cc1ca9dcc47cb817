"""The quick path for a column takes only what it reads rightly."""

import numpy as np
import pyarrow as pa
import pytest

from workbench.formats.values.whole_columns import usual_numbers


@pytest.mark.parametrize(("decimal", "marks"), [("point", ".,"), ("comma", ",.")])
def test_usual_numbers(decimal, marks):
    taken = {"12": 12, "-0.5": -0.5, " $1,234.50 ": 1234.5, "-$1,234,567": -1234567}
    left = ["", "1,23", "0,125", "1234,567", "1.234,5", "(5)", "1 2", "$"]
    texts = [text.translate(str.maketrans(".,", marks)) for text in (*taken, *left)]
    expected = [*taken.values(), *[np.nan] * len(left)]
    np.testing.assert_array_equal(usual_numbers(pa.array(texts), decimal), expected)
