"""Points for each measure: 425.502(a) to (c)."""

import polars as pl

from mssp.formulas.quality.common import CUT_POINTS, PERCENTILES, sheet
from mssp.formulas.sheets.arithmetic import choose, ordinarily
from mssp.formulas.sheets.notes import Assumption, Problem
from mssp.formulas.sheets.steps import Cite, Step

_rate, _percentile, _max_points = pl.col("rate"), pl.col("percentile"), pl.col("max_points")
_reported, _assessed_on = pl.col("reported"), pl.col("assessed_on")
_scored = _assessed_on == "performance"
_all_or_nothing = _scored & _reported & pl.col("criteria").is_not_null()
_sliding = _scored & _reported & pl.col("criteria").is_null()
_is_new = pl.col("performance_year") < pl.col("introduced") + pl.col("new_measure_years")
_below_top = _sliding & (_percentile < max(PERCENTILES))

_ASSESSMENTS = {
    "reporting: first year": "425.502(a)(1)",
    "reporting: not yet phased in": "425.502(a)(2)",
    "performance": "425.502(a)(2)-(3)",
    "reporting: new measure": "425.502(a)(4)",
    "reporting: so designated": "425.502(a)(5)",
}


def _reaches(cut_point: str) -> pl.Expr:
    return choose(pl.col("lower_is_better"), _rate <= pl.col(cut_point), _rate >= pl.col(cut_point))


def _at(percentile: pl.Expr, prefix: str) -> pl.Expr:
    """The column of that percentile, out of one for each."""
    return pl.coalesce(pl.when(percentile == p).then(f"{prefix}{p}") for p in PERCENTILES)


def _about(message: str, *values: str | pl.Expr) -> pl.Expr:
    return pl.format(message, "measure", *values)


_next_percentile = choose(_percentile == 0, min(PERCENTILES), _percentile + PERCENTILES.step)

MEASURES = sheet(
    48,
    [
        Step(
            "measure_set",
            "text",
            "425.502(d)(1)",
            "a quality measure and its domain, in the year's set",
            pl.concat_str("name", "domain", separator="; ", ignore_nulls=True),
            origin=pl.col("measure_set_origin"),
            seed="measure_set",
        ),
        Step(
            "reported",
            "flag",
            "425.502(d)(2)(i)",
            "completely and accurately reported",
            ordinarily(
                _reported, True, "a rate shows that it was; a row with none is listed as an assumption"
            ),
            when=pl.col("listed"),
            origin="supplied",
        ),
        Step("rate", "points", "425.502(e)(1)", "the ACO's rate", _rate, origin="supplied"),
        Step(
            "assessed_on",
            "text",
            Cite("assessed_on", _ASSESSMENTS),
            "performance once aco_year reaches its phase-in year, unless it is new or reporting only",
            pl.when(pl.col("aco_year") == 1)
            .then(pl.lit("reporting: first year"))
            .when(_is_new)
            .then(pl.lit("reporting: new measure"))
            .when(pl.col("scored_from_aco_year").is_null())
            .then(pl.lit("reporting: so designated"))
            .otherwise(
                choose(
                    pl.col("aco_year") < pl.col("scored_from_aco_year"),
                    "reporting: not yet phased in",
                    "performance",
                )
            ),
        ),
        Step(
            "cut_points",
            "text",
            "425.502(b)",
            "a quality measure's rates at the 30th to the 90th percentile",
            pl.concat_str(
                (pl.coalesce(pl.col(cut).cast(pl.String), pl.lit("unknown")) for cut in CUT_POINTS),
                separator=", ",
            ),
            when=_sliding & pl.col("p30").is_not_null(),
            origin=pl.col("cut_points_origin"),
            seed="cut_points",
        ),
        Step(
            "percentile",
            "count",
            "425.502(c)(2)",
            "the percentile of the best of cut_points that the rate reaches, or 0",
            pl.coalesce(
                *(pl.when(_reaches(f"p{p}")).then(p) for p in reversed(PERCENTILES)),
                pl.when(~_reaches("p30")).then(0),
            ).cast(pl.Int64),
            when=_sliding & pl.col("p30").is_not_null(),
        ),
        Step(
            "share_of_points",
            "rate",
            "425.502(c)(1), (2) and (4)",
            "the sliding scale at that percentile: nothing below the 30th, and everything at the 90th",
            choose(_percentile == 0, 0.0, _at(_percentile, "share_p")),
            when=_sliding,
            origin=pl.col("point_scale_origin"),
            seed="point_scale",
        ),
        Step(
            "all_criteria_met",
            "flag",
            "425.502(c)(3)",
            "every criterion of an all-or-nothing measure is met",
            pl.col("parts_met") == pl.col("criteria"),
            when=_all_or_nothing & (pl.col("parts") == pl.col("criteria")),
        ),
        Step(
            "attained",
            "flag",
            "425.502(b)(3)",
            "minimum attainment: reported and, if scored, at the 30th percentile or with all criteria met",
            _reported & (~_scored | pl.coalesce("all_criteria_met", _percentile > 0)),
        ),
        Step(
            "points",
            "points",
            "425.502(c) and (e)(1)",
            "the measure's maximum x share_of_points; all or none of it where there is no sliding scale",
            _max_points * choose(_sliding, pl.col("share_of_points"), pl.col("attained").cast(pl.Float64)),
        ),
    ],
    [
        Problem(~pl.col("listed"), _about("quality_measures has no row for measure {}")),
        Problem(
            _sliding & _rate.is_null(),
            pl.format("{}: measure {} is scored on performance, and has no rate", "place", "measure"),
        ),
        Problem(
            _sliding & pl.col("p30").is_null(),
            _about(
                "measure {} has no cut points for {}: give them, from p30 on, in quality_cut_points, "
                "or earlier years' rates in quality_observed_rates",
                "performance_year",
            ),
        ),
        Problem(
            _all_or_nothing & pl.col("all_criteria_met").is_null(),
            _about(
                "measure {} has {} criteria, and quality_composite_parts gives {}",
                "criteria",
                ordinarily(pl.col("parts"), 0, "it only words the problem"),
            ),
        ),
        Assumption(
            "quality_measures_reported",
            pl.col("nothing_given") & ~_sliding,
            "Some measures have neither a rate nor `reported`, and are taken as reported. "
            "If one was not, the standard is failed.",
            value="reported",
            supply="quality_measures.reported",
        ),
        Assumption(
            "quality_cut_points",
            _below_top & _at(_next_percentile, "p").is_null(),
            _about("Quality measure {} may earn more: its cut point p{} is unknown.", _next_percentile),
            value="the last step that is known",
            supply="quality_cut_points",
        ),
    ],
    item="measure",
    takes={
        "quality_cut_points": "p30 p40 p50 p60 p70 p80 p90",
        "quality_measure_set": "criteria domain introduced lower_is_better max_points measure name "
        "scored_from_aco_year",
        "quality_measures": "rate reported",
        "quality_parameters": "new_measure_years",
        "quality_point_scale": "share_p30 share_p40 share_p50 share_p60 share_p70 share_p80 share_p90",
        "quality.measured": "listed nothing_given parts parts_met place",
        "quality.status": "aco_year",
    },
)

# What a quality lead acts on. These are published with the points, and bear on no result.
NEXT_STEP = {
    "points_lost": _max_points - pl.col("points"),
    "next_percentile": pl.when(_below_top).then(_next_percentile),
    "rate_needed": pl.when(_below_top).then(_at(_next_percentile, "p")),
    "points_at_next_step": pl.when(_below_top).then(_max_points * _at(_next_percentile, "share_p")),
}
