import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.reading_kit import instant
from workbench.core.clock import CENTRAL, NO_TIME
from workbench.core.tables.schema import Column, Kind
from workbench.formats.clipboard import block_text, open_pasted, parse_block
from workbench.formats.options import ReadOptions
from workbench.formats.values.cells import cell_text, parse_cell, time_text

TIME, NUMBER, HOURS = (Column("x", kind) for kind in (Kind.TIME, Kind.NUMBER, Kind.DURATION))


@pytest.mark.parametrize(
    ("moment", "text"),
    [
        ("2023-10-02T07:00-05:00", "2023-10-02 07:00"),
        ("2023-10-02T07:00:30-05:00", "2023-10-02 07:00:30"),
        ("2023-11-05T01:30-05:00", "2023-11-05 01:30-05:00"),
        ("2023-11-05T01:30-06:00", "2023-11-05 01:30-06:00"),
        ("2023-11-05T02:00-06:00", "2023-11-05 02:00"),
    ],
)
def test_a_time_shows_its_offset_only_in_the_repeated_hour(moment, text):
    assert cell_text(TIME, instant(moment), CENTRAL) == text
    assert parse_cell(TIME, text, CENTRAL) == instant(moment)
    assert parse_cell(TIME, time_text(instant(moment), CENTRAL), CENTRAL) == instant(moment)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_numbers_read_back_exactly(value):
    for column in (NUMBER, HOURS):
        assert parse_cell(column, cell_text(column, value, CENTRAL), CENTRAL) == value


def test_a_blank_is_never_zero():
    assert math.isnan(parse_cell(NUMBER, " ", CENTRAL))
    assert parse_cell(TIME, "", CENTRAL) == NO_TIME
    assert cell_text(NUMBER, math.nan, CENTRAL) == cell_text(TIME, NO_TIME, CENTRAL) == ""


def test_a_block_as_excel_copies_it():
    assert parse_block('a\t"two\nlines"\t5" pipe\r\n"b\t\t\r\n') == [
        ["a", "two\nlines", '5" pipe'],
        ['"b', "", ""],
    ]
    assert parse_block("1\r\n\r\n3\r\n") == [["1"], [""], ["3"]]
    assert parse_block("") == []


def test_formulas_are_guarded_and_negative_numbers_are_not():
    assert block_text([["=1+1", "-5.5", "-A1", "@x"]]) == "'=1+1\t-5.5\t'-A1\t'@x\n"


@given(st.lists(st.lists(st.text("a1=-'\"\t\n ", max_size=4), min_size=2, max_size=2), max_size=3))
def test_a_block_reads_back(rows):
    assert parse_block(block_text(rows)) == rows


def test_a_pasted_table_is_read_like_a_file():
    text = "Unit\tOperating Day\tHE\tMW\r\n'=A\t10/2/2023\t7\t1,234.5\r\n"
    reading = open_pasted(text, ReadOptions(table="awards"))
    [row] = next(reading.pieces()).rows.itertuples()
    assert (row.resource, row.start, row.mw) == ("=A", instant("2023-10-02T06:00-05:00"), 1234.5)
