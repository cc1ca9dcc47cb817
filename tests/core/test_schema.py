import numpy as np
import pandas as pd
import pytest

from workbench.core.tables.schema import columns_of


@pytest.mark.parametrize("has_shortcut", [True, False])
def test_columns_are_plain_arrays_that_cannot_change_the_frame(monkeypatch, has_shortcut):
    rows = pd.DataFrame({"mw": [1.5, 2.5], "resource": ["A", "B"], "market": pd.Categorical(["RT", "DA"])})
    if not has_shortcut:  # as in a pandas that has dropped it
        monkeypatch.setattr(pd.DataFrame, "_iter_column_arrays", None, raising=False)
    columns = columns_of(rows)
    assert {name: values.tolist() for name, values in columns.items()} == {
        "mw": [1.5, 2.5],
        "resource": ["A", "B"],
        "market": ["RT", "DA"],
    }
    assert all(type(values) is np.ndarray and not values.flags.writeable for values in columns.values())
    rows.loc[0, "mw"] = 9  # the frame itself can still be changed
    assert rows["mw"].tolist() == [9, 2.5]
