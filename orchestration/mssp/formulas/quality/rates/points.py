"""Points for each measure, as it was collected: 414.1367(c)(1) and 414.1380(b)(1)."""

import polars as pl

from mssp.formulas.quality.common import sheet
from mssp.formulas.quality.rates.rules import CUTS, DECILES, IS_REPORTED, IS_SURVEY, MEASURE_POINTS, SIGN
from mssp.formulas.sheets.arithmetic import bounded, choose, holds, lesser, ordinarily, reaches
from mssp.formulas.sheets.notes import Assumption, Problem
from mssp.formulas.sheets.steps import Cite, Step, rule

c = pl.col
PARAMETERS = (
    "required_completeness",
    "case_minimum",
    "least_measure_points",
    "survey_top_decile",
    "ecqm_adjustment",
    "flat_medicare_cqms",
    "readmission_prior_deciles",
)
TOO_FEW_CASES, SUPPRESSED, NO_BENCHMARK, NO_RATE = (
    f"excluded: {why}" for why in ("case minimum", "suppressed", "no benchmark", "no rate")
)
_ASSESSMENTS = {
    "performance": "414.1380(b)(1)(i)",
    "zero: not reported": "414.1380(b)(1)(i)",
    "zero: incomplete": "414.1340",
    SUPPRESSED: "414.1380(b)(1)(vii)",
    **dict.fromkeys((NO_BENCHMARK, TOO_FEW_CASES, NO_RATE), "414.1367(c)(1)(i)"),
}

_rate, _decile, _survey = c("rate"), c("decile"), c("supplied_cahps_survey")
SCORED = c("assessed_on") == "performance"
ZEROED = c("assessed_on").str.starts_with("zero")
_tests_completeness = (c("measure_group") == "cqm") & c("completeness").is_not_null()
_tests_cases = IS_REPORTED & c("denominator").is_not_null()
# What the row itself says. Null where it is silent.
STATED_COMPLETE = pl.coalesce(
    "data_complete", pl.when(_tests_completeness).then(reaches(c("completeness"), c("required_completeness")))
)
_excluded = pl.coalesce("excluded", "excluded_by_rule")
TOP_DECILE = choose(IS_SURVEY, c("survey_top_decile"), max(DECILES))


def cut_at(decile: pl.Expr) -> pl.Expr:
    return pl.coalesce(pl.when(decile == k).then(cut) for k, cut in zip(DECILES, CUTS, strict=True))


def decile_points(deciles_added: pl.Expr | int = 0) -> pl.Expr:
    """The decile, and the part of the way to the next that the rate has gone."""
    cut = cut_at(_decile)
    earned = _decile + deciles_added + (_rate - cut) / (cut_at(_decile + 1) - cut)
    least = c("least_measure_points")
    return choose(
        _decile >= TOP_DECILE,
        MEASURE_POINTS,
        choose(_decile == 0, least, bounded(earned, least, MEASURE_POINTS)),
    )


POINTS = sheet(
    53,
    [
        Step(
            "mips_measure",
            "text",
            "414.1367(c)(1)",
            "a quality measure in the year's set",
            pl.coalesce("name", "measure"),
            origin=c("mips_measure_origin"),
            seed="mips_measure",
        ),
        Step("rate", "points", "414.1380(b)(1)(i)", "the ACO's rate", _rate, origin="supplied"),
        rule("required_completeness", "rate", "414.1340", "of eligible patients", when=_tests_completeness),
        Step(
            "measure_complete",
            "flag",
            "414.1340",
            "data_complete, or completeness reaches required_completeness; for the survey, it was not omitted",
            ordinarily(STATED_COMPLETE, True, "where no table says so, the score lists it as an assumption")
            & ~(IS_SURVEY & holds(_survey == "none")),
        ),
        rule("case_minimum", "count", "414.1380(b)(1)(iii)", "cases needed to be scored", when=_tests_cases),
        Step(
            "assessed_on",
            "text",
            Cite("assessed_on", _ASSESSMENTS),
            "performance, unless it is incomplete, suppressed, without a benchmark or short of cases",
            pl.when(~c("measure_complete"))
            .then(choose(_rate.is_null(), "zero: not reported", "zero: incomplete"))
            .when(_excluded == "suppressed")
            .then(pl.lit(SUPPRESSED))
            .when(holds(_excluded == "no_benchmark") | ~c("benchmarked"))
            .then(pl.lit(NO_BENCHMARK))
            .when(
                (_excluded == "case_minimum")
                | (c("denominator") < c("case_minimum"))
                | (IS_SURVEY & (_survey == "exempt"))
            )
            .then(pl.lit(TOO_FEW_CASES))
            .otherwise(choose(_rate.is_null() & ~IS_REPORTED, NO_RATE, "performance")),
        ),
        Step(
            "decile_cuts",
            "text",
            "414.1380(b)(1)(ii)",
            "the rates at which a measure's ten deciles begin",
            pl.concat_str((c(cut).cast(pl.String) for cut in CUTS), separator=", ", ignore_nulls=True),
            when=SCORED & c("benchmark_year").is_not_null(),
            origin=c("decile_cuts_origin"),
            seed="decile_cuts",
        ),
        Step(
            "decile",
            "count",
            "414.1380(b)(1)(i)",
            "the highest of decile_cuts that the rate equals or beats, or 0",
            pl.max_horizontal(0, *(k * (SIGN * _rate >= SIGN * c(f"cut_{k}")) for k in DECILES)).cast(
                pl.Int64
            ),
            when=SCORED & _rate.is_not_null() & c("benchmark_year").is_not_null(),
        ),
        rule("least_measure_points", "points", "414.1380(b)(1)(i)", "for a scored measure", when=SCORED),
        rule(
            "survey_top_decile",
            "count",
            "414.1380(b)(1)(i)",
            "the decile from which a part of the survey earns 10 points",
            when=SCORED & IS_SURVEY,
        ),
        Step(
            "measure_points",
            "points",
            "414.1380(b)(1)(i)",
            "decile + the part of the way to the next cut point, from least_measure_points to 10; 0 if incomplete",
            choose(ZEROED, 0.0, decile_points()),
            when=SCORED | ZEROED,
        ),
        Step(
            "adjustment_points",
            "points",
            "414.1380(b)(1)(vii)(C)",
            "from 2025, the Complex Organization Adjustment for an eCQM, within the measure's 10 points",
            lesser(c("ecqm_adjustment"), MEASURE_POINTS - c("measure_points")),
            when=SCORED & (c("collection_type") == "ecqm"),
            origin=c("ecqm_adjustment_origin"),
            seed="ecqm_adjustment",
        ),
    ],
    [
        Problem(
            SCORED & c("rate_place").is_null(),
            pl.format(
                "quality_rates has no row for measure {}: give its rate, or data_complete false if it was not reported",
                "measure",
            ),
        ),
        Problem(
            SCORED & _rate.is_null(),
            pl.format(
                "{}: measure {} has no rate. Set data_complete to false if it was not reported",
                "rate_place",
                "measure",
            ),
        ),
        Problem(
            SCORED & _rate.is_not_null() & c("benchmark_year").is_null(),
            pl.format(
                "measure {} has no {} benchmark for {} yet: give cut points in mips_cut_points",
                "measure",
                "collection_type",
                "performance_year",
            ),
        ),
        Assumption(
            "mips_cut_points",
            SCORED & (c("benchmark_year") < c("performance_year")),
            pl.format(
                "Measure {} has no {} benchmark for {} on file, so that of {} stands in.",
                "measure",
                "collection_type",
                "performance_year",
                "benchmark_year",
            ),
            value="the latest earlier benchmark",
            supply="mips_cut_points",
        ),
    ],
    item="submission",
    shown=~c("from_results"),
    takes={
        "mips_cut_points": "cut_1 cut_10 cut_2 cut_3 cut_4 cut_5 cut_6 cut_7 cut_8 cut_9",
        "mips_measures": "benchmarked lower_is_better name",
        "quality_parameters": "case_minimum ecqm_adjustment least_measure_points required_completeness "
        "survey_top_decile",
        "quality_rates": "completeness data_complete denominator excluded rate",
        "quality_reporting": "supplied_cahps_survey",
        "quality.rates.rules": "benchmark_year excluded_by_rule measure",
        "quality.rates.submissions": "collection_type measure_group rate_place",
        "years.years": "from_results",
    },
)

ADJUSTMENT = ordinarily(c("adjustment_points"), 0.0, "only a scored eCQM earns it, and only from 2025")
# The 10th percentile is where decile 2 begins.
PERCENTILE = (_decile.clip(1) - 1) * 10
