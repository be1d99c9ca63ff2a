"""Savings or losses against the benchmark, and the minimum rate that they must reach."""

import polars as pl

from mssp.formulas.benchmark.terms import ERA_2024, PRESENT, py_mean
from mssp.formulas.expenditures.populations import needs
from mssp.formulas.sheets.arithmetic import choose, greater, ratio, reaches, total
from mssp.formulas.sheets.citations import BASIC, by_track
from mssp.formulas.sheets.notes import Assumption, Problem
from mssp.formulas.sheets.rules import Tables, with_band, with_parameters
from mssp.formulas.sheets.steps import Result, Sheet, Step, combine, run_sheets
from mssp.formulas.years.years import LONG_FIRST_YEAR
from mssp.schemas.common import KEY

c = pl.col
TWO_SIDED = c("max_loss_rate").is_not_null()
GENERAL_RULE = by_track("(a)", track1="(a)", basic="(a)")
MINIMUM = by_track("(b)(1)", track1="(b)", basic="(b)")

SPENDING = Sheet(
    "Savings and losses",
    60,
    "expenditure",
    (
        Step(
            "assigned_beneficiaries",
            "count",
            MINIMUM,
            "beneficiaries on the assignment list",
            c("py_listed_beneficiaries").cast(pl.Int64),
            suppliable=True,
        ),
        Step(
            "person_years",
            "person_years",
            GENERAL_RULE,
            "sum over enrollment types (in an open year, of forecast_person_years)",
            total(c("py_person_years")),
            suppliable=True,
        ),
        Step(
            "total_expenditure",
            "dollars",
            GENERAL_RULE,
            "per capita spending (in an open year, forecast_per_capita), weighted by person-years, x person_years",
            py_mean(c("py_per_capita_expenditure")) * c("person_years"),
            suppliable=True,
        ),
    ),
    (
        needs("PY", "person_years", pl.lit(True)),
        needs("PY", "per_capita_expenditure", PRESENT),
        Problem(
            c("person_years") == 0,
            pl.format("{}: the performance year has no person-years", "year_place"),
        ),
    ),
    takes={
        "performance_years": "track",
        "expenditures.populations": "py_has_claims py_listed py_listed_beneficiaries py_threshold",
        "expenditures.sheet": "py_per_capita_expenditure py_person_years",
        "years.periods": "py_calendar_year",
        "years.years": "year_place",
    },
)

_BENEFICIARIES = c("assigned_beneficiaries")
_SMALL = c("small_aco_beneficiaries").is_not_null() & ~pl.coalesce(
    _BENEFICIARIES >= c("small_aco_beneficiaries"),
    # Nobody counts for more than one person-year.
    pl.when(c("person_years") >= c("small_aco_beneficiaries")).then(True),
)
_FIXED = c("fixed_msr").is_not_null()
_ELECTS = TWO_SIDED & ~_FIXED
_ITS_MINIMUM = (
    by_track("(b)(1)", track1="(b)", basic="(b)(2)")
    .unless(c("track").is_in(BASIC) & ~TWO_SIDED, "425.605(b)(1)")
    .unless(TWO_SIDED & _SMALL & c("msr_election").ne_missing("variable"), "425.110(b)(3)(iii)")
)
_VARIES = c("msr_basis") == "variable"
_INTO_BAND = greater(_BENEFICIARIES - c("band_from"), 0.0) / (c("band_to") - c("band_from"))
# No savings rate in CMS's results of 2013 to 2024 comes this far from zero.
_WIDEST_GAP = 0.5
_THREE_WAY = c("benchmark_before_guardrail") * c("person_years")

MINIMUM_RATE = Sheet(
    "Savings and losses",
    61,
    "msr",
    (
        Step(
            "msr_basis",
            "text",
            _ITS_MINIMUM,
            "variable if one-sided, elected, or small (425.110(b)(3)); fixed for Track 2 agreements to 2015",
            choose(
                ~TWO_SIDED | _SMALL | (_ELECTS & (c("msr_election") == "variable")),
                "variable",
                choose(_FIXED, "fixed", "elected"),
            ),
        ),
        Step(
            "minimum_savings_rate",
            "rate",
            _ITS_MINIMUM,
            "the fixed or elected rate, or the sliding scale at assigned_beneficiaries. The MLR is its negative",
            choose(
                _VARIES,
                c("msr_at_from")
                + choose(c("band_to").is_null(), 0.0, (c("msr_at_to") - c("msr_at_from")) * _INTO_BAND),
                choose(_FIXED, c("fixed_msr"), c("msr_election").cast(pl.Float64, strict=False)),
            ),
            suppliable=True,
            origin=pl.when(_VARIES & (c("msr_bands_origin") == "supplied"))
            .then(pl.lit("supplied"))
            .otherwise(pl.lit("computed")),
        ),
    ),
    (
        Problem(
            _ELECTS & c("msr_election").is_null() & c("minimum_savings_rate").is_null(),
            pl.format("{}: a two-sided track needs msr_election", "agreement_place"),
        ),
        Problem(
            _BENEFICIARIES.is_null() & (_VARIES | _SMALL.is_null()),
            pl.format("{}: assigned_beneficiaries is needed for the minimum savings rate", "year_place"),
        ),
        Assumption(
            "minimum_savings_rate",
            _VARIES & (_BENEFICIARIES < c("band_from")),
            pl.format(
                "The sliding scale starts at {} beneficiaries, so its first MSR stands in.", "band_from"
            ),
            value=c("minimum_savings_rate"),
            supply="performance_years.minimum_savings_rate",
        ),
    ),
    takes={
        "msr_bands": "band_from band_to msr_at_from msr_at_to",
        "parameters": "fixed_msr small_aco_beneficiaries",
        "performance_years": "track",
        "tracks": "max_loss_rate",
        "determination.savings": "assigned_beneficiaries msr_bands_origin person_years",
        "years.agreements": "agreement_place",
        "years.years": "msr_election year_place",
    },
)

SAVINGS = Sheet(
    "Savings and losses",
    62,
    "savings",
    (
        Step(
            "guardrail",
            "flag",
            "425.652(b)(5)",
            "losses reach the MLR, and two_way_benchmark is the higher",
            reaches(ratio(c("total_expenditure") - _THREE_WAY, _THREE_WAY), c("minimum_savings_rate"))
            & (c("two_way_benchmark") > c("benchmark_before_guardrail")),
            when=ERA_2024,
        ),
        Step(
            "total_benchmark",
            "dollars",
            GENERAL_RULE,
            "benchmark_before_guardrail, or two_way_benchmark under the guardrail, x person_years",
            choose(ERA_2024 & c("guardrail"), c("two_way_benchmark") * c("person_years"), _THREE_WAY),
            suppliable=True,
        ),
        Step(
            "updated_benchmark",
            "per_capita",
            GENERAL_RULE,
            "total_benchmark / person_years",
            ratio(c("total_benchmark"), c("person_years")),
            when=~LONG_FIRST_YEAR,
        ),
        Step(
            "savings",
            "dollars",
            GENERAL_RULE,
            "total_benchmark - total_expenditure",
            c("total_benchmark") - c("total_expenditure"),
        ),
        Step(
            "savings_rate",
            "rate",
            GENERAL_RULE,
            "savings / total_benchmark",
            ratio(c("savings"), c("total_benchmark")),
        ),
    ),
    (
        Problem(
            c("total_benchmark") <= 0,
            pl.format("{}: total_benchmark is not above zero", "year_place"),
        ),
        Assumption(
            "comparable_totals",
            c("savings_rate").abs() > _WIDEST_GAP,
            "Spending and the benchmark are too far apart to be likely. "
            "Check that both are whole-year totals for the same people.",
            value="both cover the same people and months",
            supply="performance_years.total_benchmark and total_expenditure",
        ),
    ),
    takes={
        "benchmark_methods": "method",
        "performance_years": "track",
        "benchmark.updated_benchmark": "benchmark_before_guardrail two_way_benchmark",
        "determination.savings": "minimum_savings_rate person_years total_expenditure",
        "years.agreements": "agreement_start",
        "years.years": "year_place",
    },
)


def measure_savings(frame: pl.DataFrame, tables: Tables) -> Result:
    """From ACO-years by enrollment type to one row per ACO-year, with its totals and its MSR."""
    spending = SPENDING.run(frame)
    years = spending.table.unique(KEY, keep="first", maintain_order=True)
    years = with_parameters(years, tables["parameters"], "agreement_start", "fixed_msr")
    years = with_parameters(years, tables["parameters"], "period_start", "small_aco_beneficiaries")
    years = with_band(
        years, tables["msr_bands"], "msr_bands", "period_start", "assigned_beneficiaries", "band_from"
    )
    measured = run_sheets(years, MINIMUM_RATE, SAVINGS)
    return combine(measured.table, spending, measured)
