"""The quality performance standard from 2021: 425.512(a).

A fact that is not given is unknown, not false. It is asked for only where the result turns on it.
"""

import polars as pl

from mssp.formulas.quality.common import by_year, sheet, with_quality_parameters
from mssp.formulas.quality.mips_score import (
    ENOUGH_CASES,
    FIRST_YEAR,
    FLOOR_APPLIES,
    FROM_2024,
    HAS_FACTS,
    ONLY_WEB_INTERFACE,
    PERCENTILE_ROUTE,
    REPORTING,
    SCORE,
)
from mssp.formulas.quality.rates.facts import FACTS, FROM_RATES, INCENTIVE
from mssp.formulas.quality.reporting import with_reporting
from mssp.formulas.sheets.arithmetic import choose, reaches
from mssp.formulas.sheets.notes import KEY_SCHEMA, Assumption, Problem
from mssp.formulas.sheets.rules import Tables, with_rule
from mssp.formulas.sheets.steps import Result, Step, combine, run_sheets
from mssp.schemas.common import KEY

_FIRST_YEAR_ROUTE_FROM = 2022
_REPORTING_FACTS = ("collection_type", "data_complete", "case_minimum_met", "cahps_survey")


def _lacks(result: str, *facts: str) -> pl.Expr:
    """A message that names the facts, of those that the result may turn on, which are blank."""
    blank = [pl.when(pl.col(fact).is_null()).then(pl.lit(fact)) for fact in facts]
    place = pl.coalesce("place", pl.lit("quality_reporting"))
    names = pl.concat_str(blank, separator=", ", ignore_nulls=True)
    return pl.format(f"{{}}: the {result} turns on one or more of these blank cells: {{}}", place, names)


_score, _floor = pl.col("quality_score"), pl.col("floor_score")
_reported, _complete = pl.col("reported_via_app"), pl.col("reported_completely")
_cases_met = FROM_2024 | pl.col("case_minimum_met")
_best_outcome = pl.col("best_outcome_percentile")
_outcome_bar, _other_bar = pl.col("incentive_outcome_percentile"), pl.col("incentive_other_percentile")
# The second measure is any but the one that passed as an outcome measure, so it may be an outcome one too.
_two_measures_pass = ((_best_outcome >= _outcome_bar) & (pl.col("best_other_percentile") >= _other_bar)) | (
    (pl.col("second_outcome_percentile") >= _outcome_bar) & (_best_outcome >= _other_bar)
)
# Web Interface rates say nothing of how the same measures did as eCQMs.
_judgeable = ~ONLY_WEB_INTERFACE | pl.col("supplied_best_outcome_percentile").is_not_null()
_has_incentive = _outcome_bar.is_not_null()
_has_alternative = pl.col("alternative_percentile").is_not_null()
_is_first_year = (pl.col("aco_year") == 1) & (pl.col("performance_year") >= _FIRST_YEAR_ROUTE_FROM)
_standard = pl.col("quality_standard")
_fell_short = ~pl.col("standard_met")
_any_outcome = pl.coalesce("supplied_best_outcome_percentile", "any_outcome_percentile")
# Rates that leave no score have said why.
_rates_fell_short = pl.col("rates_collection_type").is_not_null() & pl.col("counted_set").is_null()

SCORE_COUNTS = _reported | pl.col("collection_type").is_null()
ALTERNATIVE_MET = _has_alternative & _reported & (_any_outcome >= pl.col("alternative_percentile"))
MET_AT_ANY_SCORE = FLOOR_APPLIES | pl.col("first_year_met") | (_has_incentive & pl.col("incentive_met"))

_STANDARD = by_year({2021: "425.512(a)(3)", 2022: "425.512(a)(4)", 2024: "425.512(a)(5)"})
_ALTERNATIVE = by_year(
    {2023: "425.512(a)(4)(ii)", 2024: "425.512(a)(5)(ii)(A)", 2025: "425.512(a)(5)(ii)(B)"}
)

STANDARD = sheet(
    59,
    [
        Step(
            "first_year_met",
            "flag",
            FIRST_YEAR,
            "in a first agreement's first year, reported_completely with the survey, "
            "and with the case minimum (to 2023) or a MIPS score (from 2024)",
            _is_first_year & _complete & pl.col("survey_requirement_met") & ENOUGH_CASES,
        ),
        Step(
            "percentile_met",
            "flag",
            PERCENTILE_ROUTE,
            "quality_score reaches floor_score, and reported_via_app where a collection type is given",
            reaches(_score, _floor) & SCORE_COUNTS,
        ),
        Step(
            "incentive_met",
            "flag",
            INCENTIVE,
            "reported_completely as eCQMs or MIPS CQMs (with the case minimum to 2023), one outcome measure "
            "at the 10th percentile, and another measure at the 30th (from 2024, the 40th)",
            pl.col("type_earns_incentive")
            & _complete
            & _cases_met
            & pl.when(_judgeable).then(_two_measures_pass),
            when=_has_incentive,
            suppliable=True,
        ),
        Step(
            "standard_met",
            "flag",
            _STANDARD.unless(pl.col("disaster_affected"), "425.512(c)(2)"),
            "disaster_affected, unscored_measure_floor, first_year_met, percentile_met or incentive_met",
            MET_AT_ANY_SCORE | pl.col("percentile_met"),
        ),
        Step(
            "alternative_met",
            "flag",
            _ALTERNATIVE,
            "from 2023, reported_via_app with one outcome measure at the 10th percentile",
            ALTERNATIVE_MET,
            when=_fell_short & _has_alternative,
        ),
        Step(
            "quality_standard",
            "text",
            _STANDARD,
            "met if standard_met, else alternative if alternative_met, else failed",
            choose(_fell_short, choose(ALTERNATIVE_MET, "alternative", "failed"), "met"),
            suppliable=True,
        ),
    ],
    [
        Problem(
            HAS_FACTS & _score.is_null() & _standard.ne_missing("failed") & ~_rates_fell_short,
            _lacks("quality score", "mips_quality_score", *_REPORTING_FACTS)
            + ". quality_rates can give them",
        ),
        Problem(
            HAS_FACTS & _score.is_not_null() & _standard.is_null() & ~_rates_fell_short,
            _lacks(
                "quality standard",
                *_REPORTING_FACTS,
                "best_outcome_percentile",
                "second_outcome_percentile",
                "best_other_percentile",
            ),
        ),
        Assumption(
            "mips_percentile_score",
            (pl.col("floor_year") < pl.col("performance_year"))
            & _score.is_not_null()
            & (FLOOR_APPLIES | MET_AT_ANY_SCORE.ne_missing(True)),
            pl.format(
                "The score that meets the standard in {} is not on file, so that of {} stands in.",
                "performance_year",
                "floor_year",
            ),
            value=_floor,
            supply="quality_floors",
        ),
    ],
    takes={
        "performance_years": "supplied_quality_score",
        "quality_collection_types": "type_earns_incentive",
        "quality_parameters": "alternative_percentile incentive_other_percentile "
        "incentive_outcome_percentile",
        "quality_reporting": "supplied_best_outcome_percentile supplied_mips_quality_score",
        "quality.mips_score": "floor_score quality_score reported_completely reported_via_app "
        "survey_requirement_met unscored_measure_floor",
        "quality.rates.facts": "any_outcome_percentile best_other_percentile best_outcome_percentile "
        "cahps_survey case_minimum_met collection_type counted_set cqm_score data_complete has_rates "
        "mips_quality_score rates_collection_type second_outcome_percentile",
        "quality.reporting": "place",
        "quality.status": "aco_year disaster_affected floor_year",
    },
)


def assess_reporting(years: pl.DataFrame, from_rates: pl.DataFrame | None, tables: Tables) -> Result:
    if from_rates is None:
        from_rates = pl.DataFrame(schema=KEY_SCHEMA | FROM_RATES)
    frame = with_quality_parameters(
        with_reporting(years, tables).join(from_rates, on=KEY, how="left", maintain_order="left"),
        tables,
        "max_equity_points",
        "top_third_value",
        "middle_third_value",
        "least_underserved_share",
        "incentive_outcome_percentile",
        "incentive_other_percentile",
        "alternative_percentile",
        "floor_below_measures",
        "last_year_scores_checked",
    )
    facts = FACTS.run(frame)
    frame = with_rule(
        facts.table, tables["quality_collection_types"], "type", "period_start", ["collection_type"]
    )
    result = run_sheets(
        frame.with_columns(score_before_bonus="mips_quality_score"), REPORTING, SCORE, STANDARD
    )
    return combine(result.table, facts, result)
