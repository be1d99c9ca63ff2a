"""Whatever is in a table, the short cuts must give what the general reader gives, which is tested by hand."""

from datetime import date, datetime
from decimal import Decimal

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mssp.errors import InputError
from mssp.readers.tables import clean_text, clean_values, grids
from mssp.readers.tables.parsing import parse_columns
from mssp.schemas.claims import CLAIMS, MISSING_MARKS
from support.saved import parquet, source

NAMES = ("claim_id", "claim_type", "through_date", "paid_amount", "line_number")
COLUMNS = {column.name: column for column in CLAIMS.columns if column.name in NAMES}
ROWS = [[f"C{row}", "71", f"2021-06-{10 + row}", f"{row}.25", str(row), "note"] for row in range(12)]
ODD_CELLS = [
    "",
    " ",
    " 71 ",
    "dme",
    "NULL",
    "~",
    "c-1",
    "1.234",
    "-0",
    "1e12",
    "nan",
    "inf",
    "1.0",
    "+3",
    "6/7/21",
]
ODD_CELLS += [
    "31/12/2021",
    "9999-12-31",
    "1.2E+11",
    "#REF!",
    "é",
    '"x"',
    '"1,5"',
    '"a""b"',
    'a"b',
    '""',
    "$5",
]
ODD_LINES = [
    "",
    ",,,,,",
    " , ,,,,",
    ",".join((*NAMES, "other")),
    "C1,71",
    "1,2,3,4,5,6,7",
    '"open,71',
    "a\rb",
    "\0",
]


@pytest.fixture(autouse=True)
def any_size(monkeypatch):
    monkeypatch.setattr(grids, "_LARGE_BYTES", 0)
    monkeypatch.setattr(clean_text, "CHUNK_BYTES", 130)
    monkeypatch.setattr(clean_values, "_SAMPLE", 10)


def read(content, as_stored):
    """The typed rows, or the first problem without its count of like rows."""
    frames = []
    try:
        for grid in grids.read_batches(source(content), COLUMNS, as_stored=as_stored):
            parsed = parse_columns(grid, COLUMNS, missing_marks=MISSING_MARKS, protected=True)
            if parsed.problems:
                raise InputError(parsed.problems)
            frames.append(parsed.frame)
    except InputError as error:
        return error.problems[0].partition(" Likewise")[0]
    return repr(pl.concat(frames).rows())


def text(rows, ending="\n", last="\n", quote=""):
    lines = [row if isinstance(row, str) else ",".join(quote + cell + quote for cell in row) for row in rows]
    return ending.join(["A title", ",".join((*NAMES, "other")), *lines]) + last.replace("\n", ending)


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_clean_table_takes_the_short_cuts_to_its_end(quote, monkeypatch):
    monkeypatch.setattr("mssp.readers.tables.batches.text_batches", None)
    monkeypatch.setattr("mssp.readers.tables.parsing.parse_column", None)
    assert "('C11', '71', datetime.date(2021, 6, 21), 11.25, 11, 't.csv', 14)" in read(
        text(ROWS, quote=quote), True
    )


@given(
    st.data(),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(["", "\n", "\n\n"]),
    st.sampled_from(["", '"']),
)
def test_text_with_one_oddity_reads_the_same(data, ending, last, quote):
    rows, place = [list(row) for row in ROWS], data.draw(st.integers(0, 11))
    if data.draw(st.booleans()):
        rows[place][data.draw(st.integers(0, 5))] = data.draw(st.sampled_from(ODD_CELLS))
    else:
        rows[place] = data.draw(st.sampled_from(ODD_LINES))
    content = text(rows, ending, last, quote)
    assert read(content, True) == read(content, False)


@pytest.mark.parametrize(
    "values",
    [
        pl.Series("claim_id", [7, 8]),
        pl.Series("claim_id", [7.0, 8.0]),
        pl.Series("claim_type", [71, 82]),
        pl.Series("claim_type", ["71", "DME"], pl.Categorical),
        pl.Series("through_date", [date(2021, 6, 1), date(2021, 6, 2)]),
        pl.Series("through_date", [date(2021, 6, 1), date(9999, 12, 31)]),
        pl.Series("through_date", [datetime(2021, 6, 1, 23), datetime(2021, 6, 2)]),
        pl.Series("paid_amount", [Decimal("1.10"), Decimal("-2.35")]),
        pl.Series("paid_amount", [0.1, 1234.56], pl.Float32),
        pl.Series("paid_amount", [-0.0, 3]),
        pl.Series("paid_amount", [1.0, float("nan")]),
        pl.Series("paid_amount", [1, 10**10]),
        pl.Series("line_number", [1.5, None]),
        pl.Series("line_number", [-1, None]),
    ],
    ids=lambda values: f"{values.name} {values.to_list()}",
)
def test_typed_parquet_reads_the_same(values):
    content = parquet(pl.DataFrame([row[:5] for row in ROWS[:2]], NAMES, orient="row").with_columns(values))
    assert read(content, True) == read(content, False)
