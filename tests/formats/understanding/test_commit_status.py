"""A self-commitment is not made whole, whichever column of a list marks it. The lists are model-written."""

from datetime import datetime

import pytest

import workbench
from tests.formats.understanding.analyst_fleet import DAYS, PRAIRIE, write_workbook
from tests.formats.understanding.analyst_layouts import sheets_with
from workbench.core.clock import CENTRAL, day_date
from workbench.core.problems import Severity


def loaded(tmp_path, headers, cells, **options):
    """One commitment for each row of `cells`, four hours apart on one day."""
    hour = lambda place: datetime.combine(DAYS[0], datetime.min.time()).replace(hour=place)  # noqa: E731
    rows = [[PRAIRIE.name, *row, hour(4 * n + 1), hour(4 * n + 3)] for n, row in enumerate(cells)]
    listed = {"Commitments": [["Unit", *headers, "Commit time", "De-commit time"], *rows]}
    path = write_workbook(tmp_path / "Book1.xlsx", sheets_with(commitments=lambda: listed))
    return workbench.load(path, accept_guesses=True, **options)


def markets(case):
    """Of the listed ones, and not of any that the awards propose."""
    rows = case.rows("commitments", [PRAIRIE.name]).sort_values("start")
    is_listed = [
        day_date(CENTRAL.day_of(start)) == DAYS[0] and end - start == 2 * 3600
        for start, end in zip(rows["start"].tolist(), rows["end"].tolist(), strict=True)
    ]
    return rows["market"][is_listed].tolist()


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        (["Market", "Status"], [("DA", "Market"), ("DA", "Self"), ("RUC", "Market")]),
        (["Status", "Market"], [("Market", "DA"), ("Self", "DA"), ("Market", "RUC")]),
        (["Market", "Commit Status"], [("DA", "Economic"), ("DA", "Self-Commit"), ("RT", "Economic")]),
        (["Type", "Reason"], [("DA", "Economic"), ("DA", "Self"), ("RUC", "Voltage support")]),
        (["Market", "Self Commit?"], [("DA", "N"), ("DA", "Y"), ("RUC", "N")]),
        (["Type", "Self"], [("DA", None), ("DA", "X"), ("RUC", None)]),
        (["Type", "Self-Scheduled"], [("DA", 0), ("DA", 1), ("RUC", 0)]),
        (["Type", "Is Self"], [("DA", False), ("DA", True), ("RUC", False)]),
        (["Type", "Status"], [("DA", "Market"), ("DA", "Self"), ("DA", "Cancelled"), ("RUC", "Market")]),
    ],
)
def test_a_second_column_marks_the_self_commitment(tmp_path, headers, cells):
    assert markets(loaded(tmp_path, headers, cells)) == ["DA", "SELF", "RUC"]


def test_the_status_market_does_not_make_a_ruc_commitment_day_ahead(tmp_path):
    assert markets(loaded(tmp_path, ["Status", "Market"], [("Market", "RUC")] * 2)) == ["RUC", "RUC"]


def test_a_row_that_is_not_self_committed_is_still_a_commitment(tmp_path):
    first, second = markets(loaded(tmp_path, ["Self Commit"], [("N",), ("Y",)]))
    assert (first in ("DA", "RUC"), second) == (True, "SELF")


def test_the_guess_can_be_declined(tmp_path):
    cells = [("DA", "Market"), ("DA", "Self"), ("RUC", "Market")]
    case = loaded(tmp_path, ["Market", "Status"], cells, answers={"self rows": "no"})
    assert markets(case) == ["DA", "DA", "RUC"]


def test_a_remark_is_pointed_out_and_not_acted_on(tmp_path):
    case = loaded(tmp_path, ["Type", "Notes"], [("DA", "not self-committed"), ("RUC", "voltage")])
    assert markets(case) == ["DA", "RUC"]
    assert any(
        "“Notes” mentions self-commitment" in p.message and "move money" in p.message for p in case.warnings
    )


def test_a_table_in_our_own_format_warns_of_a_status_that_it_ignores(tmp_path):
    (tmp_path / "resources.csv").write_text(
        "resource,location,hot_to_intermediate_h,hot_to_cold_h\nA,NODE,8,48\n"
    )
    (tmp_path / "commitments.csv").write_text(
        "resource,market,start,end,self_commit\nA,DA,2023-10-02T08:00-05:00,2023-10-02T12:00-05:00,Y\n"
    )
    [warning] = [p for p in workbench.load(tmp_path).warnings if p.severity is Severity.WARNING]
    assert (warning.file, warning.column) == ("commitments.csv", "self_commit")
    assert "put SELF in the market column" in warning.message
