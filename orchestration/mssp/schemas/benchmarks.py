"""The input tables behind benchmarks."""

from mssp.schemas.common import (
    ACO_ID,
    BENCHMARK_YEARS,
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
            "For the ACPT. Without it, per_capita_expenditure stands in, as an assumption.",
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
        Column(
            "weight",
            "share",
            "The ACPT's weight in the three-way blend. Default: a sixth in 2024, and a third after.",
        ),
    ),
    key=("agreement_year", "performance_year"),
)


def _factor(name: str, description: str) -> Column:
    # The range turns away a growth rate, or a percentage, that is typed where a factor belongs.
    return Column(name, "number", description, minimum=0.2, maximum=5)


# The steps up to the historical benchmark, which holds for a whole agreement until CMS restates it.
HISTORICAL_STEPS = (
    _factor("by1_trend", "The trend factor from BY1 to BY3, such as 1.08."),
    _factor("by2_trend", "The trend factor from BY2 to BY3."),
    Column("type_benchmark", "dollars", "The historical benchmark before any adjustment.", minimum=1),
    Column("type_regional_adjustment", "dollars", "The regional adjustment after its cap and offset."),
    Column("adjusted_type_benchmark", "dollars", "The historical benchmark after its adjustment.", minimum=1),
)
UPDATE_STEPS = (
    _factor("risk_ratio", "The final risk ratio, after its cap."),
    Column("national_increase", "dollars", "The flat dollar update, for agreements that have one."),
    _factor("regional_risk_factor", "The correction for capped regional risk growth; 1 where there is none."),
    _factor("regional_growth", "The regional update factor."),
    _factor("two_way_growth", "The national-regional blended update factor."),
    _factor("acpt_factor", "The ACO's own ACPT update factor."),
    _factor("three_way_growth", "The three-way blended update factor."),
)

BENCHMARK_STEPS = Table(
    "benchmark_steps",
    "CMS's intermediate results, per capita and by enrollment type. Each replaces the worksheet's step of the "
    "same name, and the figures behind it are then not needed. The columns up to adjusted_type_benchmark "
    "carry forward within an agreement, until this table or populations restates the benchmark years.",
    (ACO_ID, PERFORMANCE_YEAR, PERIOD_START, ENROLLMENT_TYPE, *HISTORICAL_STEPS, *UPDATE_STEPS),
    key=(*KEY, "enrollment_type"),
)

BENCHMARK_YEAR_TOTALS = (
    Column("person_years", "number", "As a benchmark year, over all four types.", minimum=0),
    Column("reconciled_savings", "dollars", "Total savings of that year as reconciled. Losses are negative."),
    Column("reconciled_person_years", "number", "As reconciled; 0 if the year was not.", minimum=0),
)

BENCHMARK_YEARS_TABLE = Table(
    "benchmark_years",
    "The totals behind prior savings, as CMS's benchmark report gives them. With these, the earlier years need "
    "no rows of their own. They carry forward within an agreement until restated.",
    (
        ACO_ID,
        PERFORMANCE_YEAR,
        PERIOD_START,
        Column("period", "choice", "The benchmark year.", True, BENCHMARK_YEARS),
        *BENCHMARK_YEAR_TOTALS,
    ),
    key=(*KEY, "period"),
)

TABLES = (POPULATIONS, NATIONAL, ACPT, BENCHMARK_STEPS, BENCHMARK_YEARS_TABLE)
