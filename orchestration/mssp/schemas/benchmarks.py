"""The input tables behind benchmarks."""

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

POPULATIONS = Table(
    "populations",
    "Per capita figures, as CMS's benchmark and settlement reports give them. "
    "Benchmark-year figures carry forward within an agreement until restated.",
    (
        ACO_ID,
        PERFORMANCE_YEAR,
        PERIOD_START,
        Column("period", "choice", "A benchmark year, or the performance year.", True, PERIODS),
        ENROLLMENT_TYPE,
        Column("person_years", "number", "Write 0 for a type with no beneficiaries.", minimum=0),
        Column("per_capita_expenditure", "dollars", "Truncated and completed."),
        Column("hcc_score", "number", "Mean CMS-HCC score, renormalized.", minimum=0),
        Column("demographic_score", "number", "Mean demographic score, renormalized.", minimum=0),
        Column(
            "new_person_years", "number", "Of the newly assigned; agreements before July 2019.", minimum=0
        ),
        Column("new_hcc_score", "number", "Mean HCC score of the newly assigned.", minimum=0),
        Column("continuing_hcc_score", "number", "Mean HCC score of the continuously assigned.", minimum=0),
        Column("continuing_demographic_score", "number", "Their mean demographic score.", minimum=0),
        Column("regional_per_capita", "dollars", "Regional spending at a risk score of 1.", minimum=0),
        Column("market_share", "share", "The ACO's share of the region's assignable beneficiaries."),
        Column("regional_hcc_score", "number", "The region's mean HCC score.", minimum=0),
        Column("regional_demographic_score", "number", "The region's mean demographic score.", minimum=0),
    ),
    key=(*KEY, "period", "enrollment_type"),
)

NATIONAL = Table(
    "national",
    "National figures by calendar year. The narrowest row wins, cell by cell.",
    (
        YEAR,
        ENROLLMENT_TYPE,
        Column("truncation_threshold", "dollars", "The 99th percentile of annualized spending.", minimum=1),
        Column("per_capita_expenditure", "dollars", "National per capita spending.", minimum=1),
        Column(
            "truncated_per_capita_expenditure",
            "dollars",
            "For the ACPT. Default: per_capita_expenditure.",
            minimum=1,
        ),
        Column("completion_factor", "number", "Default: the seed's 1.013.", minimum=1, maximum=2),
        optional(ACO_ID, "Narrows the row to one ACO."),
        optional(PERFORMANCE_YEAR, "Narrows the row to one performance year's reconciliation."),
        optional(PERIOD_START, "Narrows the row to one half of 2019."),
    ),
    key=("year", "enrollment_type", *KEY),
)

ACPT = Table(
    "acpt",
    "The Accountable Care Prospective Trend, for agreements from 2024.",
    (
        Column("agreement_year", "integer", "The year that the agreement began.", True, minimum=2024),
        PERFORMANCE_YEAR,
        Column("esrd_growth", "number", "Cumulative from BY3.", True, minimum=-0.5, maximum=1),
        Column("aged_disabled_growth", "number", "Cumulative from BY3.", True, minimum=-0.5, maximum=1),
        Column("weight", "share", "The ACPT's weight in the three-way blend. Default: one third."),
    ),
    key=("agreement_year", "performance_year"),
)

TABLES = (POPULATIONS, NATIONAL, ACPT)
