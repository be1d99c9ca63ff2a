"""Each expected value is what a person would read in the cell, written by hand."""

import io
from datetime import date, datetime

import openpyxl
import pytest

from mssp.readers.tables.values import parse_column
from mssp.schemas.benchmarks import POPULATIONS
from mssp.schemas.common import ENROLLMENT_TYPE
from mssp.schemas.financial import AGREEMENTS, PERFORMANCE_YEARS
from mssp.schemas.table import Column
from support.saved import grid

DECLARED = {c.name: c for table in (AGREEMENTS, PERFORMANCE_YEARS, POPULATIONS) for c in table.columns}
JULY_FIRST = (
    "2019-07-01|2019/7/1|7/1/2019|07-01-19|20190701|43647|43647.5|2019-07-01T23:00:00.000-05:00|1-Jul-19|"
    "7/1/2019 12:00:00 AM|July 1, 2019|Mon, Jul 1st 2019|01JUL2019:00:00:00"
)


def read(kind, cell, delimiter=",", beside="", **options):
    """The value and the problems of one cell, in a file that has `beside` in another column."""
    column = DECLARED.get(kind) or Column("x", kind, "")
    found = grid(f'id{delimiter}x{delimiter}y\nA{delimiter}"{cell}"{delimiter}"{beside}"\n', ("id", "x", "y"))
    values, problems = parse_column(found, "x", column, **options)
    return values.item(), "".join(problems)


@pytest.mark.parametrize(
    ("kind", "cell", "value"),
    [
        *(
            ("dollars", cell, 1234.5)
            for cell in ("1234.5", "$1,234.50", "$\xa01 234.5", "+1.2345E3", "1.234,50")
        ),
        *(
            ("dollars", cell, -1234.0)
            for cell in ("($1,234)", "$(1,234.00)", "$-1234", "\u22121234", "1234-")
        ),
        ("dollars", "$ -  ", 0.0),
        ("share", "92.5%", 0.925),
        ("share", "2.9 %", 0.029),
        ("share", ".5", 0.5),
        ("number", "(2.4%)", -0.024),
        ("rate", "70%", 70.0),
        ("integer", "13.0", 13),
        ("integer", "12,000", 12000),
        ("integer", "NULL", None),
        *(("date", cell, date(2019, 7, 1)) for cell in JULY_FIRST.split("|")),
        *(("boolean", cell, True) for cell in ("Yes", "y", "1", "1.0", "TRUE")),
        *(("boolean", cell, False) for cell in ("No", "N", "0", "False")),
        ("code", "a1234", "A1234"),
        ("code", "010001", "010001"),
        ("code", '=""0450""', "0450"),
        ("code", "13.0", "13"),
        ("text", "=1+1", "=1+1"),
        ("text", "NA", "NA"),
        ("enrollment_type", "Aged/Non-Dual", "aged_non_dual"),
        ("track", "Track 2", "2"),
        ("track", "1.0", "1"),
        ("track", "Track 1+", "1+"),
        ("track", "BASIC Level E", "E"),
        ("period", "by 1", "BY1"),
        ("entry", "Reentering", "re-entering"),
        ("election", "Variable", "variable"),
        ("election", "0.0%", "0"),
        ("election", "1.50%", "0.015"),
        ("election", "0.0050", "0.005"),
    ],
)
def test_a_cell_is_read_as_a_person_would(kind, cell, value):
    assert read(kind, cell) == (value, "")


@pytest.mark.parametrize(
    ("kind", "cell", "cause"),
    [
        *(
            ("dollars", cell, "is not a number")
            for cell in ("NaN", "inf", "1e999", "1,23,4", "12 34", "(5", "(-5)", "--5", "5%", "-", "1O0")
        ),
        ("share", "92.5", "Write a percentage with its % sign"),
        ("share", "150%", "above the maximum of 1"),
        ("share", "-0.1", "below the minimum of 0"),
        ("minimum_savings_rate", "0.5", "Write a percentage with its % sign"),
        ("integer", "1.5", "not a whole number"),
        ("integer", "1e30", "not a whole number"),
        ("performance_year", "16", "below the minimum of 2012"),
        ("performance_year", "", "x is empty, but is required"),
        *(
            ("date", cell, "is not a date")
            for cell in ("2019", "2019-02-30", "Jul-19", "July 2019", "0019-01-01")
        ),
        ("date", "31/12/2019", "has the day first"),
        ("date", "01.07.2019", "is ambiguous"),
        *(("boolean", cell, "is not true or false") for cell in ("maybe", "-1", "0.1", "yes?")),
        *(("track", cell, "is not one of 1, 1+, 2") for cell in ("BASIC", "Track 4", ".2", "-2")),
        *(("election", cell, "is not variable, 0, 0.5%") for cell in ("1", "0.5", "2.5%", "fixed")),
        ("code", "1.23457E+11", "lost digits"),
        *((kind, "#REF!", "spreadsheet's error") for kind in ("text", "code", "dollars", "date")),
        ("dollars", "=B2*2", "formula with no saved value"),
    ],
)
def test_a_cell_that_will_not_do_is_null_and_named(kind, cell, cause):
    value, problem = read(kind, cell)
    assert value is None and problem.startswith("t.csv, row 2: x ") and cause in problem


@pytest.mark.parametrize(
    ("delimiter", "kind", "cell", "beside", "value"),
    [
        (",", "number", "1,234", "", 1234),
        (",", "number", "1.234", "", 1.234),
        (";", "number", "1,234", "0,5", 1.234),
        (";", "number", "1.234", "0,5", 1234),
        (";", "number", "1,234", "0.5", 1234),
        (";", "number", "1.234", "1,234,567", 1.234),
        (";", "number", "1,234", "", None),
        (";", "number", "1.234", "", None),
        (";", "dollars", "416.405", "", None),
        (";", "integer", "12.000", "", 12000),
        (";", "share", "1,000", "", 1),
        ("\t", "number", "1.013", "", 1.013),
        ("\t", "number", "1,013", "", None),
        ("\t", "number", "1,013", "92,5%", 1.013),
        ("\t", "dollars", "$12,345", "", 12345),
    ],
)
def test_the_rest_of_the_file_settles_the_decimal_mark(delimiter, kind, cell, beside, value):
    got, problem = read(kind, cell, delimiter, beside)
    assert got == value and ("is ambiguous" in problem) == (value is None)


def test_in_a_file_with_both_marks_each_column_speaks_for_itself():
    found = grid("score;total;other\n1,035;9,039;1,500\n0,95;1,234,567;\n")
    score, total, other = (parse_column(found, name, Column(name, "number", "")) for name in found.names)
    assert (score[0][0], total[0][0]) == (1.035, 9039) and "is ambiguous" in other[1][0]


def test_a_decimal_comma_among_points_is_taken_for_a_slip():
    assert "the rest of the file has decimal points" in read("dollars", "12,34", beside="0.5")[1]


def test_one_day_first_date_puts_the_others_in_doubt():
    assert "is ambiguous" in read("date", "01/07/2019", beside="31/12/2019")[1]


def test_missing_marks_are_null():
    assert read("dollars", "*", missing_marks=("*",)) == (None, "")


def test_a_protected_cell_is_never_quoted():
    assert read("dollars", "1EG4TE5MK73", protected=True)[1] == "t.csv, row 2: x is not a number."


def test_problems_past_the_first_five_are_counted():
    _, problems = parse_column(grid("a,b\n" + "1,?\n" * 12), "b", ENROLLMENT_TYPE)
    assert len(problems) == 5 and problems[-1].endswith("Likewise 7 more rows.")


def test_a_serial_date_counts_from_its_workbooks_own_epoch():
    """Day 40,908 is 1 January 2016 counted from 1904: 112 years, of which 28 are leap years."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.epoch = datetime(1904, 1, 1)
    book.active.append(["day", "other"])
    book.active.append([112 * 365 + 28, 1])
    book.save(content)
    values, problems = parse_column(grid(content.getvalue()), "day", Column("day", "date", ""))
    assert (values.to_list(), problems) == ([date(2016, 1, 1)], [])
