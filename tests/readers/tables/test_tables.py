"""Expected rows are written by hand, or drawn first and then saved in a random form."""

import csv
import io
from dataclasses import replace
from datetime import date
from decimal import Decimal

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mssp.readers.tables.parsing import merge, misnamed, parse, table_for
from mssp.schemas.benchmarks import NATIONAL
from mssp.schemas.common import ACO_ID, ENROLLMENT_TYPE, ENROLLMENT_TYPES
from mssp.schemas.financial import AGREEMENTS, TABLES
from mssp.schemas.table import PROVENANCE, Column, Table
from support.saved import grid, parquet, workbook

HEADER = "aco_id,start_date,entry"


def parsed(content, table=AGREEMENTS, name="t.csv"):
    return parse(grid(content, table.schema, name), table)


def test_a_table_has_exactly_its_schema_and_knows_its_rows():
    result = parsed("Entry,ACOID,Start Date\n\nInitial,a1,1/1/2016\n")
    row = {"aco_id": "A1", "start_date": date(2016, 1, 1), "entry": "initial"}
    assert result.frame.equals(AGREEMENTS.frame([row | {"source_file": "t.csv", "source_row": 3}]))
    assert result.frame.schema == AGREEMENTS.schema and not result.problems and not result.warnings


def test_every_problem_is_reported_at_once():
    assert parsed("aco_id,strt_date,entry\n,x,initial\nA1,x,first\n").problems == [
        "t.csv, row 2: aco_id is empty, but is required.",
        "t.csv: the required column start_date is missing. Is 'strt_date' meant to be it?",
        "t.csv, row 3: entry 'first' is not one of initial, renewal, re-entering.",
    ]


def test_a_misspelt_optional_column_is_a_warning_with_the_likely_name():
    result = parsed(f"{HEADER},msr_electon,comment\nA1,2016-01-01,initial,0,x\n")
    assert not result.problems and result.warnings == [
        "t.csv: the column 'msr_electon' is not read. Did you mean msr_election?",
        "t.csv: columns that agreements does not have are not read: 'comment'.",
    ]


def test_a_repeated_column_must_agree():
    assert not parsed(f"{HEADER},Entry\nA1,2016-01-01,initial,initial\n").problems
    assert (
        "2 columns are named entry" in parsed(f"{HEADER},Entry\nA1,2016-01-01,initial,renewal\n").problems[0]
    )


def test_semicolons_bring_a_warning_about_the_order_of_a_date():
    assert "read month first" in parsed("aco_id;start_date;entry\nA1;7/1/2019;initial\n").warnings[0]
    assert not parsed("aco_id;start_date;entry\nA1;1/1/2019;initial\n").warnings


def test_a_repeated_row_is_harmless():
    result = parsed(f"{HEADER}\nA1,2016-01-01,initial\na1,1/1/16,Initial\n")
    assert result.frame.height == 1 and not result.problems


def test_rows_that_conflict_across_files_name_both_places_in_either_order():
    header = "year,enrollment_type,truncation_threshold\n"
    parts = [parsed(f"{header}2016,esrd,{n}\n", NATIONAL, f"{n}.csv") for n in (1, 2)]
    expected = [
        "2.csv, row 2: the same year 2016, enrollment_type esrd as 1.csv, row 2, "
        "but another truncation_threshold. Keep one of the rows."
    ]
    assert merge(NATIONAL, *parts).problems == merge(NATIONAL, *reversed(parts)).problems == expected


def test_a_protected_table_quotes_no_key_and_no_cell_taken_for_a_header():
    protected = replace(AGREEMENTS, protected=True)
    for content in (f"{HEADER}\nSECRET,1/1/16,initial\nSECRET,1/1/16,renewal\n", "SECRET,Secret,initial\n"):
        result = parsed(content, protected)
        assert result.problems and "SECRET" not in str(result.problems + result.warnings).upper()


@pytest.mark.parametrize(
    "name", ["Performance Years", "a/PERFORMANCE-YEARS.XLSX", "PerformanceYears.csv.txt"]
)
def test_a_table_is_known_by_its_name_in_any_case_and_spacing(name):
    assert table_for(name, TABLES).name == "performance_years" and misnamed(name, TABLES) is None


@pytest.mark.parametrize(
    "name", ["agreements (1).csv", "Copy of agreements.csv", "agreements_v2", "agreement.csv"]
)
def test_a_copy_is_not_read_but_gets_advice(name):
    assert table_for(name, TABLES) is None and "the table agreements" in misnamed(name, TABLES)


MIXED = Table(
    "mixed",
    "",
    (
        ACO_ID,
        ENROLLMENT_TYPE,
        Column("aco_name", "text", ""),
        Column("paid_amount", "dollars", ""),
        Column("market_share", "share", ""),
        Column("paid_on", "date", ""),
        Column("is_final", "boolean", ""),
    ),
)
NAMES = [column.name for column in MIXED.columns]
ROWS = st.lists(
    st.tuples(
        st.sampled_from(["A1234", "007"]),
        st.sampled_from(ENROLLMENT_TYPES),
        st.none() | st.text('añ,;|"\n \t€', max_size=8).map(lambda text: f"N{text}."),
        st.none() | st.integers(-(10**11), 10**11).map(lambda cents: Decimal(cents).scaleb(-2)),
        st.none() | st.integers(0, 10**4).map(lambda points: Decimal(points).scaleb(-4)),
        st.none() | st.dates(date(2000, 1, 1), date(2060, 1, 1)),
        st.none() | st.booleans(),
    ),
    max_size=6,
)


def with_floats(rows):
    return [tuple(float(cell) if isinstance(cell, Decimal) else cell for cell in row) for row in rows]


@st.composite
def dialects(draw):
    """A function that saves rows as text, the way that some person or program does."""

    def pick(*options):
        return draw(st.sampled_from(options))

    delimiter, marks = pick((",", ",."), ("\t", ",."), ("|", ",."), (";", ",."), (";", ".,"), ("\t", ".,"))
    case, gap = pick(str, str.upper, str.title), pick("_", " ", "-")
    money, negative = pick("{:.2f}", "${:,.2f}"), pick("-{}", "({})")
    share, day = pick("{:.4f}", "{:.2%}"), pick("%Y-%m-%d", "%m/%d/%Y", "%m/%d/%y 0:00", "%d-%b-%Y")
    flags, local = pick(("false", "true"), ("No", "Yes"), "01"), str.maketrans(",.", marks)
    title, blank = pick([], [["Report, 2024"], []]), pick([], [[]], [[""] * 7])
    quoting, end = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL), pick("\n", "\r\n")
    encoding = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    writers = (
        str.lower,
        lambda kind: case(kind.replace("_", gap)),
        str,
        lambda amount: (negative if amount < 0 else "{}").format(money.format(abs(amount))).translate(local),
        lambda value: share.format(value).translate(local),
        lambda value: value.strftime(day),
        lambda flag: flags[flag],
    )

    def save(rows):
        text = io.StringIO()
        out = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=end)
        out.writerows([*title, map(writers[1], NAMES)])
        for row in rows:
            cells = ["" if cell is None else write(cell) for write, cell in zip(writers, row, strict=True)]
            out.writerows([cells, *blank])
        return text.getvalue().encode(encoding)

    return save


def assert_reads_back(content, rows):
    result = parsed(content, MIXED)
    assert (result.problems, result.frame.drop(*PROVENANCE).rows()) == ([], with_floats(rows))


@settings(max_examples=80)
@given(ROWS, dialects())
def test_text_in_any_dialect_reads_back_exactly(rows, save):
    assert_reads_back(save(rows), rows)


@given(ROWS)
def test_a_workbook_and_parquet_read_back_exactly(rows):
    typed = with_floats(rows)
    assert_reads_back(workbook({"E2": "0.0%"}, sheet=[NAMES, *typed]), rows)
    assert_reads_back(
        parquet(pl.DataFrame(typed, {name: MIXED.schema[name] for name in NAMES}, orient="row")), rows
    )
