"""What each step was computed from. The expected links are those of the formulas' paragraphs."""

from types import SimpleNamespace

import polars as pl
import pytest

from mssp.formulas.lineage.catalogue import sheets
from mssp.formulas.lineage.reads import Ref
from mssp.formulas.lineage.sources import with_sources
from mssp.questions.explain import trace
from mssp.reports.published import Published
from mssp.reports.worksheet import sources
from mssp.schemas.reports import FIGURE_SOURCES
from support.books import MILLION, acpt, agreement, engine, national, populations, totals, year
from support.reports import published


@pytest.fixture(scope="module")
def book():
    """A row's number is its place in its list, from 1."""
    return engine(
        agreements=[
            agreement("2021-01-01"),
            agreement("2024-01-01", "renewal", msr_election="1%"),
            agreement("2016-01-01", aco_id="HALVES"),
            agreement("2019-07-01", "renewal", aco_id="HALVES"),
        ],
        performance_years=[
            totals(2021, "ENHANCED", 95 * MILLION),
            totals(2022, "ENHANCED", 91 * MILLION),
            totals(2023, "ENHANCED", 97 * MILLION),
            year(2024, "ENHANCED", by3_dual_share=0, total_expenditure=93 * MILLION),
            year(2025, "ENHANCED", lis_dual_share=0.1),
            totals(2019, "2", 104 * MILLION, aco_id="HALVES", months=6),
            totals(2019, "ENHANCED", 104 * MILLION, aco_id="HALVES", period_start="2019-07-01"),
        ],
        populations=[
            *populations(2024, BY1={"per_capita_expenditure": 9_800}, PY={"per_capita_expenditure": 9_400}),
            *populations(2025, periods=["PY"], PY={"per_capita_expenditure": 9_600}),
        ],
        national=national(),
        acpt=[row | {"esrd_growth": 0.02} for row in acpt(0.03)],
        parameters=[{"name": "payment_sequestration", "value": 0.04, "effective_from": "2025-01-01"}],
    )


def sheet_of(book, aco_id, performance_year, half=0):
    tables = Published(published(book))
    rows = [
        row for row in tables.of_aco("determinations", aco_id) if row["performance_year"] == performance_year
    ]
    return tables.worksheet(rows[half])


def source(sheet, step, kind=None):
    (line,) = (line for line in sheet.lines if (line.step, line.enrollment_type) == (step, kind))
    return line.source


def test_the_catalogue_holds_each_sheet_once_in_the_order_of_the_worksheet():
    steps = [step.name for sheet in sheets() for step in sheet.steps]
    assert steps.count("amount") == 1
    assert steps.index("type_benchmark") < steps.index("domain_score") < steps.index("amount")


@pytest.mark.parametrize(
    ("step", "reads"),
    [
        (Ref("savings"), {"total_benchmark", "total_expenditure"}),
        (Ref("after_sequestration"), {"shared_savings", "payment_sequestration"}),
        (
            Ref("by1_restated"),
            {"per_capita_expenditure[BY1]", "hcc_score[BY1]", "hcc_score[BY3]", "by1_trend"},
        ),
        (Ref("counted_per_capita", "2022"), {"was_reconciled[2022]", "generated_per_capita[2022]"}),
        # The mean is taken between two sheets.
        (Ref("average_per_capita_savings"), {f"counted_per_capita[{when}]" for when in (2021, 2022, 2023)}),
        (Ref("total_expenditure"), set()),
        (Ref("total_expenditure_gap"), {"total_expenditure", "total_expenditure_as_computed"}),
    ],
)
def test_a_step_reads_the_steps_of_its_formula_and_a_supplied_one_reads_none(book, step, reads):
    assert set(map(str, sheet_of(book, "A1", 2024).computed_from[step])) == reads


def test_our_own_figure_beside_a_supplied_one_keeps_its_links(book):
    reads = sheet_of(book, "A1", 2024).computed_from[Ref("total_expenditure_as_computed")]
    assert Ref("per_capita_expenditure", "PY") in reads


def test_the_amount_leads_back_through_the_benchmark_to_national_spending_and_earlier_years(book):
    steps = list(map(str, trace(sheet_of(book, "A1", 2025), "amount")))
    assert steps[0] == "amount" and len(steps) == len(set(steps))
    assert {
        "per_capita_expenditure[BY2]",
        "national_per_capita_used[BY1]",
        "generated_per_capita[2021]",
    } < set(steps)


@pytest.mark.parametrize(
    ("when", "step", "kind", "place"),
    [
        (2022, "total_expenditure", None, "performance_years, row 2, total_expenditure"),
        # Every year has the same benchmark, and each names its own cell.
        (2023, "total_benchmark", None, "performance_years, row 3, total_benchmark"),
        (2024, "per_capita_expenditure[PY]", "aged_non_dual", "populations, row 16, per_capita_expenditure"),
        (2025, "per_capita_expenditure[PY]", "aged_non_dual", "populations, row 20, per_capita_expenditure"),
        # A benchmark year is carried forward from the year that stated it.
        (2025, "per_capita_expenditure[BY1]", "aged_non_dual", "populations, row 4, per_capita_expenditure"),
        # BY1 is 2021, the tenth year of the table, and disabled is its second type.
        (2024, "national_per_capita_used[BY1]", "disabled", "national, row 38, per_capita_expenditure"),
        (2025, "acpt_growth", "esrd", "acpt, row 2, esrd_growth"),
        (2025, "acpt_growth", "disabled", "acpt, row 2, aged_disabled_growth"),
        (2023, "minimum_savings_rate", None, "agreements, row 1, msr_election"),
        (2024, "minimum_savings_rate", None, "agreements, row 2, msr_election"),
        (2025, "payment_sequestration", None, "parameters, row 1, payment_sequestration"),
        (2024, "payment_sequestration", None, None),
        (2024, "savings", None, None),
    ],
)
def test_a_figure_names_the_cell_that_it_was_read_from(book, when, step, kind, place):
    assert source(sheet_of(book, "A1", when), step, kind) == place


def test_a_weight_of_the_benchmark_years_is_not_the_weight_of_the_acpt(book):
    tables = {**book.plan.tables, "acpt": book.plan.tables["acpt"].with_columns(weight=0.2)}
    lines = with_sources(book.worksheet, book.plan.years.table, tables)
    assert set(lines.filter(step="type_benchmark")["source"]) == {None}


@pytest.mark.parametrize(
    ("places", "told"),
    [
        ([f"a.csv, row {row}, x" for row in (9, 2, 4, 3)], "a.csv, rows 2-4, 9, x"),
        (
            [f"in/P.1.zip/P.1/P.Y1.xlsx, sheet T, cell B{row}" for row in (1, 2)],
            "P.Y1.xlsx, sheet T, cells B1, B2",
        ),
        (["data.zip/a.xlsx, row 2, x; the claim files"], "data.zip/a.xlsx, row 2, x; the claim files"),
    ],
)
def test_the_sources_of_a_step_name_each_file_once(places, told):
    assert sources(SimpleNamespace(source=place) for place in places) == told


def test_each_half_of_2019_names_its_own_row(book):
    places = [source(sheet_of(book, "HALVES", 2019, half), "total_expenditure") for half in (0, 1)]
    assert places == [f"performance_years, row {row}, total_expenditure" for row in (6, 7)]
    shares = [source(sheet_of(book, "HALVES", 2019, half), "year_share") for half in (0, 1)]
    assert shares == ["performance_years, row 6, months", None]


def test_a_cell_of_a_workbook_is_named_by_its_sheet_and_not_by_the_row_that_it_was_merged_into(book):
    cell = {
        "table": "performance_years",
        "aco_id": "A1",
        "performance_year": 2022,
        "column": "total_benchmark",
    }
    located = FIGURE_SOURCES.frame([cell | {"source_file": "STLMT.xlsx", "sheet": "Table 3", "cell": "B12"}])
    lines = with_sources(
        book.worksheet, book.plan.years.table, {**book.plan.tables, "figure_sources": located}
    )
    totals_of_2022 = lines.filter(
        pl.col("step").is_in(["total_expenditure", "total_benchmark"]), performance_year=2022
    )
    assert totals_of_2022["source"].to_list() == [
        "performance_years, row 2, total_expenditure",
        "STLMT.xlsx, sheet Table 3, cell B12",
    ]
