"""From rates to each set's score, for the years asked for and the year before each."""

from dataclasses import dataclass

import polars as pl

from mssp.formulas.quality.common import rows_of, with_quality_parameters
from mssp.formulas.quality.rates import achievement, points
from mssp.formulas.quality.rates.achievement import ACHIEVEMENT, MIPS_SCORE, SET
from mssp.formulas.quality.rates.facts import facts_from_rates, with_incentive_flags
from mssp.formulas.quality.rates.points import POINTS
from mssp.formulas.quality.rates.rules import measures_in_force, with_benchmarks
from mssp.formulas.quality.rates.submissions import given_rates, malformed_rates, with_missing_measures
from mssp.formulas.quality.reporting import with_reporting
from mssp.formulas.quality.status import FIRST_MIPS_YEAR
from mssp.formulas.sheets.notes import as_notes
from mssp.formulas.sheets.rules import Tables
from mssp.formulas.sheets.steps import Result, combine
from mssp.schemas.common import KEY

c = pl.col
_ACO_YEAR = ["aco_id", "performance_year"]
_PRIOR_SUPPLIED = (
    c("supplied_prior_achievement_score").is_not_null() | c("supplied_improvement_points").is_not_null()
)


@dataclass(frozen=True)
class Rated:
    # One row per ACO-year that has rates, with the columns of FROM_RATES.
    facts: Result
    # The measures of the set that counts, and that set.
    measures: pl.DataFrame
    sets: pl.DataFrame
    malformed: pl.DataFrame


def _years_before(years: pl.DataFrame) -> pl.DataFrame:
    before = years.select("aco_id", performance_year=c("performance_year") - 1)
    return before.filter(c("performance_year") >= FIRST_MIPS_YEAR).select(
        *_ACO_YEAR, period_start=pl.date("performance_year", 1, 1)
    )


def score_rates(years: pl.DataFrame, tables: Tables) -> Rated | None:
    """None where no ACO-year has a rate."""
    years = years.join(rows_of(years, tables["quality_rates"]), on=KEY, how="semi").select(
        *KEY, "from_results"
    )
    if years.is_empty():
        return None
    earlier = _years_before(years).join(years, on=_ACO_YEAR, how="anti").unique()
    periods = with_reporting(pl.concat([years, earlier.with_columns(from_results=False)]), tables)
    measures = measures_in_force(periods, tables)
    given = given_rates(periods, measures, tables)
    malformed = malformed_rates(given, tables)

    rows = with_missing_measures(given.join(malformed, on=KEY, how="anti"), measures)
    about_year = periods.select(*KEY, "from_results", "supplied_cahps_survey")
    about_year = with_quality_parameters(about_year, tables, *points.PARAMETERS)
    rows = with_benchmarks(rows.join(about_year, on=KEY, maintain_order="left"), tables)
    scored = POINTS.run(
        rows.with_columns(
            submission=pl.concat_str("measure", "collection_type", separator=" ", ignore_nulls=True)
        )
    )
    submissions = with_incentive_flags(scored.table)
    counted = achievement.counted_measures(submissions)

    about_set = with_quality_parameters(periods, tables, *achievement.PARAMETERS)
    achieved = ACHIEVEMENT.run(achievement.set_totals(counted).join(about_set, on=KEY, maintain_order="left"))
    priors = achievement.as_prior_years(achieved.table)
    sets = MIPS_SCORE.run(achieved.table.join(priors, on=_ACO_YEAR, how="left", maintain_order="left"))

    facts = facts_from_rates(submissions, sets.table).join(years, on=KEY, how="semi")
    better = facts.select(*KEY, measure_set="counted_set")
    whole = combine(facts, scored, achieved, sets)
    # A year that is not asked for is heard of only through the one whose improvement it would set.
    passed_on = (
        malformed.join(earlier, on=KEY, how="semi")
        .with_columns(c("performance_year") + 1, c("period_start").dt.offset_by("1y"))
        .join(periods.filter(~_PRIOR_SUPPLIED), on=KEY, how="semi")
    )
    return Rated(
        Result(facts, whole.worksheet.join(years.lazy(), on=KEY, how="semi"), whole.notes),
        counted.join(better, on=SET, how="semi", maintain_order="left"),
        sets.table.join(better, on=SET, how="semi", maintain_order="left"),
        as_notes(malformed, passed_on),
    )
