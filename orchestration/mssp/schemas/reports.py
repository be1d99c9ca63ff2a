"""What CMS's report workbooks hold beyond the other input tables."""

from mssp.schemas.common import (
    ACO_ID,
    ENROLLMENT_TYPE,
    KEY,
    PERFORMANCE_YEAR,
    PERIOD_START,
    PERIODS,
    YEAR,
    optional,
)
from mssp.schemas.table import Column, Table

_PERIOD = Column("period", "choice", "A benchmark year, or the performance year.", choices=PERIODS)
_ANY_TYPE = optional(ENROLLMENT_TYPE, "Blank for a figure of all enrollment types.")
_PLACE = (
    Column("sheet", "text", "The workbook's sheet."),
    Column("cell", "text", "The cell, such as B10."),
    Column("line", "text", "CMS's label of the line."),
)

EXPENDITURE_REPORTS = Table(
    "expenditure_reports",
    "The figures of CMS's quarterly and annual expenditure reports, which a forecast uses. "
    "They are read from the QEXPU and AEXPU workbooks, and can be typed instead.",
    (
        ACO_ID,
        PERFORMANCE_YEAR,
        YEAR,
        Column("quarter", "integer", "Blank for an annual report.", minimum=1, maximum=4),
        ENROLLMENT_TYPE,
        Column("window_start", "date", "The first day of the ACO's report period."),
        Column("window_end", "date", "Its last day."),
        Column("national_window_start", "date", "The first day of the national report period."),
        Column("national_window_end", "date", "Its last day."),
        Column("claims_through", "date", "The day up to which claims were processed."),
        Column("delivered", "date", "The day that CMS produced the report."),
        Column("completion_factor", "number", "The factor that CMS has applied.", minimum=1, maximum=2),
        Column("assigned_beneficiaries", "integer", "Of all enrollment types together.", minimum=0),
        Column("person_years", "number", "Within the ACO's report period.", minimum=0),
        Column("per_capita_expenditure", "dollars", "The ACO's: annualized, truncated and completed."),
        Column("national_per_capita", "dollars", "Of the national assignable population.", minimum=0),
        Column("regional_per_capita", "dollars", "The region's, in a quarterly report.", minimum=0),
        Column("by3_regional_per_capita", "dollars", "The same report's figure for BY3.", minimum=0),
        Column("market_share", "share", "The national weight, in a quarterly report."),
    ),
    key=("aco_id", "performance_year", "year", "quarter", "enrollment_type"),
)

REPORT_FACTS = Table(
    "report_facts",
    "One row per ACO-year that one of CMS's workbooks is about.",
    (
        ACO_ID,
        PERFORMANCE_YEAR,
        PERIOD_START,
        Column("settled", "boolean", "Whether the input holds the year's settlement report."),
        Column("assignment_method", "choice", "", choices=("prospective", "retrospective")),
        Column("not_understood", "text", "The lines of the audited report that were passed over."),
    ),
    key=KEY,
)

REPORT_FIGURES = Table(
    "report_figures",
    "Each figure of an ACO-year's settlement, or else of its latest benchmark report. Only the audit reads it.",
    (
        ACO_ID,
        PERFORMANCE_YEAR,
        PERIOD_START,
        Column("figure", "text", "Our name for the line."),
        _PERIOD,
        _ANY_TYPE,
        Column("number", "number", "CMS's figure."),
        Column("text", "text", "The same, where it is a word."),
        Column("rounding", "number", "Half of the last digit that the workbook holds."),
        Column("input_rounding", "number", "How far the inputs' rounding could move it, as a fraction."),
        Column("taken", "boolean", "Whether our result takes it as an input."),
        Column("replaced_by", "text", "The file whose figure our result takes in its place."),
        *_PLACE,
    ),
)

FIGURE_SOURCES = Table(
    "figure_sources",
    "Where each cell of an input table was read, for the rows that come from a workbook of CMS's or from "
    "several files. The cells of any other row were read at its own source_file and source_row.",
    (
        Column("table", "text", "The input table."),
        optional(ACO_ID, "This and the next six columns hold the row's key, and are otherwise blank."),
        optional(PERFORMANCE_YEAR, ""),
        PERIOD_START,
        _PERIOD,
        optional(YEAR, "national.year, or acpt.agreement_year."),
        Column("start_date", "date", "agreements.start_date."),
        _ANY_TYPE,
        Column("column", "text", "The input table's column."),
        *_PLACE,
    ),
)

TABLES = (EXPENDITURE_REPORTS,)
READ_ONLY_TABLES = (REPORT_FACTS, REPORT_FIGURES, FIGURE_SOURCES)
