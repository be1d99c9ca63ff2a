"""Our quality figures beside those in CMS's results files."""

import polars as pl

from mssp.formulas.quality.domains import BONUS_POINTS, domain_score, with_bonus_scale
from mssp.formulas.quality.published import stacked
from mssp.formulas.quality.rates.comparison import HALF_DIGIT, compare_rated_scores
from mssp.formulas.quality.score import Quality
from mssp.formulas.quality.status import FIRST_MIPS_YEAR, floors
from mssp.formulas.sheets.arithmetic import choose, holds
from mssp.formulas.sheets.notes import KEY_SCHEMA
from mssp.formulas.sheets.rules import Tables
from mssp.schemas.common import KEY
from mssp.schemas.quality import DOMAINS

COMPARISON_SCHEMA = KEY_SCHEMA | {
    "figure": pl.String(),
    "ours": pl.String(),
    "published": pl.String(),
    "tolerance": pl.Float64(),
    "matches": pl.Boolean(),
    "cause": pl.String(),
}

_published = pl.col("supplied_quality_score")
_ours = pl.col("score_before_bonus")


def _within_rounding(score: pl.Expr) -> pl.Expr:
    return (score - _published).abs() <= HALF_DIGIT + 1e-9


def _possible_scores(domains: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Every overall score that some step of the bonus scale in each domain would give."""
    steps = tables["quality_bonus_scale"].select(net_improvement_share="net_improvement_from")
    outcomes = domains.drop("bonus_points").join(steps, how="cross")
    shares = (
        with_bonus_scale(outcomes, tables)
        .select(*KEY, "domain", share=domain_score(BONUS_POINTS) / len(DOMAINS))
        .unique()
    )
    scores = domains.select(*KEY, possible=0.0).unique()
    for domain in DOMAINS:
        scores = scores.join(shares.filter(pl.col("domain") == domain), on=KEY).select(
            *KEY, possible=pl.col("possible") + pl.col("share")
        )
    return scores


def _scores(rows: pl.DataFrame, domains: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    # 2017's file does not flag a mean score, so it is known by its value.
    given_the_mean = _within_rounding(pl.col("floor_score")) & pl.col("entity_in_disaster_area").ne_missing(
        False
    )
    own = rows.drop("floor_score").join(floors(tables), on="performance_year", how="left")
    own = own.filter(
        pl.col("performance_year") < FIRST_MIPS_YEAR,
        pl.col("aco_year") > 1,
        pl.col("supplied_quality_standard").ne_missing("failed"),
        ~holds(given_the_mean),
        _published.is_not_null(),
        pl.col("all_reported").is_not_null(),
    )
    # A year in which none of these can be scored lacks a cut point, so there is nothing to compare.
    own = own.filter(_ours.is_not_null().any().over("performance_year"))
    brackets = (
        _possible_scores(domains.join(own, on=KEY, how="semi"), tables)
        .join(own.select(*KEY, _published), on=KEY)
        .group_by(KEY)
        .agg(matches=_within_rounding(pl.col("possible")).any(), highest=pl.col("possible").max())
    )
    cause = (
        pl.when(_ours.is_null())
        .then(pl.lit("The file has no rate for a measure that is scored on performance."))
        .when(_within_rounding(_ours))
        .then(None)
        .when("matches")
        .then(pl.lit("An allowed improvement bonus makes up the difference."))
        .when(_published < _ours)
        .then(pl.lit("CMS's score is below ours before any bonus. An audit under 425.500(e) can do that."))
        .when(_published > pl.col("highest"))
        .then(pl.lit("CMS's score is above ours with the largest bonus. The phase-in may differ."))
        .otherwise(pl.lit("CMS's score lies between two allowed bonuses. A cut point may differ."))
    )
    return own.join(brackets, on=KEY, how="left").with_columns(
        figure=pl.lit("quality_score"),
        ours=_ours.round(8),
        published=_published.round(8),
        tolerance=HALF_DIGIT,
        cause=cause,
    )


def _standards(rows: pl.DataFrame) -> pl.DataFrame:
    met, published = pl.col("standard_met"), pl.col("supplied_quality_standard")
    ours = pl.col("computed_quality_standard")
    matches = holds(choose(ours.is_null(), met == (published == "met"), ours == published))
    cause = (
        pl.when(met.is_null())
        .then(pl.lit("The file lacks a reporting fact that the standard turns on."))
        .when(matches & ours.is_null())
        .then(pl.lit("Compared with Met_QPS alone: the file has no rates to test the alternative by."))
        .when(matches)
        .then(None)
        .when(~met & (published != "met"))
        .then(
            pl.lit("The rates of the outcome measures do not give CMS's finding on the alternative standard.")
        )
        .when(~met)
        .then(pl.lit("The score is below the percentile, and the file shows no other route that CMS took."))
        .when("disaster_affected")
        .then(pl.lit("The file flags a disaster, which meets the standard, yet CMS found it not met."))
        .otherwise(pl.lit("The score or the reporting flags meet the standard, yet CMS found it not met."))
    )
    return rows.filter(pl.col("performance_year") >= FIRST_MIPS_YEAR, published.is_not_null()).with_columns(
        figure=pl.lit("quality_standard"),
        ours=pl.coalesce(ours, choose(met, "met", "not met")),
        published=published,
        matches=matches,
        cause=cause,
    )


def compare_quality(years: pl.DataFrame, quality: Quality, tables: Tables) -> pl.DataFrame:
    """To 2020, whether an allowed bonus joins our score to CMS's. From 2021, the score and the standard."""
    rows = years.filter("from_results").join(quality.scores.table, on=KEY)
    compared = [_scores(rows, quality.domains, tables), _standards(rows)]
    if (from_rates := compare_rated_scores(years, quality, tables)) is not None:
        compared.append(from_rates)
    return stacked(COMPARISON_SCHEMA, compared).sort(*KEY, "figure")
