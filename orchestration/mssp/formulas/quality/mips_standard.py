"""The quality performance standard from 2021: 425.512(a).

A fact that is not given is unknown, not false. It is asked for only where the result turns on it.
"""

import polars as pl

from mssp.formulas.quality.common import place, rows_of, sheet, with_quality_parameters
from mssp.formulas.quality.mips_score import (
    ENOUGH_CASES,
    FLOOR_APPLIES,
    FROM_2024,
    HAS_FACTS,
    REPORTING,
    SCORE,
)
from mssp.formulas.sheets.arithmetic import choose, reaches
from mssp.formulas.sheets.rules import Tables, with_rule
from mssp.formulas.sheets.steps import Note, Result, Step, run_sheets
from mssp.schemas.common import KEY

_FIRST_YEAR_ROUTE_FROM = 2022
_REPORTING_FACTS = ("collection_type", "data_complete", "case_minimum_met", "cahps_survey")


def _lacks(result: str, *facts: str) -> pl.Expr:
    """A message that names the facts, of those that the result may turn on, which are blank."""
    blank = [pl.when(pl.col(fact).is_null()).then(pl.lit(fact)) for fact in facts]
    names = pl.concat_str(blank, separator=", ", ignore_nulls=True)
    return pl.format(f"{{}}: the {result} turns on one or more of these blank cells: {{}}", "place", names)


_score, _floor = pl.col("quality_score"), pl.col("floor_score")
_reported, _complete = pl.col("reported_via_app"), pl.col("reported_completely")
_cases_met = FROM_2024 | pl.col("case_minimum_met")
_best_outcome = pl.col("best_outcome_percentile")
_outcome_bar, _other_bar = pl.col("incentive_outcome_percentile"), pl.col("incentive_other_percentile")
# The second measure is any but the one that passed as an outcome measure, so it may be an outcome one too.
_two_measures_pass = ((_best_outcome >= _outcome_bar) & (pl.col("best_other_percentile") >= _other_bar)) | (
    (pl.col("second_outcome_percentile") >= _outcome_bar) & (_best_outcome >= _other_bar)
)
_has_incentive = _outcome_bar.is_not_null()
_has_alternative = pl.col("alternative_percentile").is_not_null()
_is_first_year = (pl.col("aco_year") == 1) & (pl.col("performance_year") >= _FIRST_YEAR_ROUTE_FROM)
_standard = pl.col("quality_standard")
_fell_short = ~pl.col("standard_met")
_undecided = HAS_FACTS & (_score.is_null() | _standard.is_null())
_needs_floor = _floor.is_null() & (_undecided | (_score.is_not_null() & _standard.is_null()))

STANDARD = sheet(
    58,
    [
        Step(
            "first_year_met",
            "flag",
            "425.512(a)(2)",
            "in a first agreement's first year, reported_completely with the survey, "
            "and with the case minimum (to 2023) or a MIPS score (from 2024)",
            _is_first_year & _complete & pl.col("survey_requirement_met") & ENOUGH_CASES,
        ),
        Step(
            "percentile_met",
            "flag",
            "425.512(a)(3)(i), (4)(i)(A) and (5)(i)",
            "quality_score reaches floor_score, and reported_via_app where a collection type is given",
            reaches(_score, _floor) & (_reported | pl.col("collection_type").is_null()),
        ),
        Step(
            "incentive_met",
            "flag",
            "425.512(a)(4)(i)(B) and (5)(i)",
            "reported_completely as eCQMs or MIPS CQMs (with the case minimum to 2023), one outcome measure "
            "at the 10th percentile, and another measure at the 30th (from 2024, the 40th)",
            pl.col("type_earns_incentive") & _complete & _cases_met & _two_measures_pass,
            when=_has_incentive,
            suppliable=True,
        ),
        Step(
            "standard_met",
            "flag",
            "425.512(a) and (c)",
            "disaster_affected, unscored_measure_floor, first_year_met, percentile_met or incentive_met",
            FLOOR_APPLIES
            | pl.col("first_year_met")
            | pl.col("percentile_met")
            | (_has_incentive & pl.col("incentive_met")),
        ),
        Step(
            "alternative_met",
            "flag",
            "425.512(a)(4)(ii) and (5)(ii)",
            "from 2023, reported_via_app with one outcome measure at the 10th percentile",
            _has_alternative & _reported & (_best_outcome >= pl.col("alternative_percentile")),
            when=_fell_short,
        ),
        Step(
            "quality_standard",
            "text",
            "425.512(a)",
            "met if standard_met, else alternative if alternative_met, else failed",
            choose(_fell_short, choose(pl.col("alternative_met"), "alternative", "failed"), "met"),
            suppliable=True,
        ),
    ],
    [
        Note(
            "problem",
            _needs_floor,
            pl.format("quality_floors has no MIPS percentile score for {}", "performance_year"),
        ),
        Note(
            "problem",
            HAS_FACTS & _score.is_null() & _standard.ne_missing("failed") & ~_needs_floor,
            _lacks(
                "quality score",
                "mips_quality_score",
                *_REPORTING_FACTS,
                "top_third_measures",
                "middle_third_measures",
                "underserved_adi_share",
                "underserved_lis_dual_share",
            ),
        ),
        Note(
            "problem",
            HAS_FACTS & _score.is_not_null() & _standard.is_null() & ~_needs_floor,
            _lacks(
                "quality standard",
                *_REPORTING_FACTS,
                "best_outcome_percentile",
                "second_outcome_percentile",
                "best_other_percentile",
            ),
        ),
    ],
)


def assess_reporting(years: pl.DataFrame, tables: Tables) -> Result:
    facts = (
        rows_of(years, tables["quality_reporting"])
        .unique(KEY, keep="none")
        .with_columns(place=place("quality_reporting"))
        .rename({name: f"supplied_{name}" for name in ("incentive_met", "health_equity_points")})
    )
    frame = with_quality_parameters(
        years.join(facts, on=KEY, how="left"),
        tables,
        "max_equity_points",
        "top_third_value",
        "middle_third_value",
        "least_underserved_share",
        "incentive_outcome_percentile",
        "incentive_other_percentile",
        "alternative_percentile",
    )
    frame = with_rule(frame, tables["quality_collection_types"], "type", "period_start", ["collection_type"])
    return run_sheets(frame.with_columns(score_before_bonus="mips_quality_score"), REPORTING, SCORE, STANDARD)
