"""Assumptions about an ACO-year as a whole, and which of any kind a supplied figure makes idle."""

import polars as pl

from mssp.formulas.quality.mips_score import HAS_RATES, moves_score
from mssp.formulas.quality.status import AGREEMENT_YEAR, FIRST_MIPS_YEAR, PERIOD_ASSUMED, SHARE_STANDS_IN
from mssp.formulas.sheets.arithmetic import choose, holds, reaches
from mssp.formulas.sheets.notes import IS_ASSUMPTION, AnyNote, Assumption, Caveat
from mssp.schemas.common import KEY

c = pl.col
_year, _own, _floor = c("performance_year"), c("own_score"), c("floor_score")
_is_scored = HAS_RATES & c("counted_set").is_not_null()
_PRIOR = "quality_reporting.prior_achievement_score, or improvement_points"
_score_supplied = c("supplied_quality_score").is_not_null()
_rise, _fall = moves_score(c("improvement_room")), moves_score(-c("improvement_points") / 100)
SURELY_AFFECTED = c("disaster_affected") & ~SHARE_STANDS_IN

OF_RATES: list[AnyNote] = [
    Assumption(
        "quality_data_complete",
        _is_scored & c("supplied_data_complete").is_null() & ~c("completeness_stated"),
        "Every measure is taken as reported, with complete data. An incomplete one earns no points.",
        value="true",
        supply="quality_reporting.data_complete",
    ),
    Assumption(
        "quality_data_complete",
        _is_scored & ~c("supplied_data_complete") & c("rates_data_complete"),
        "Reporting was incomplete, but no row of quality_rates says for which measure. Each keeps its points.",
        value="true",
        supply="quality_rates.data_complete",
    ),
    Assumption(
        "quality_measures_left_out",
        c("measures_left_out").is_not_null(),
        pl.format("The quality score leaves out what has no rate: {}.", "measures_left_out"),
        value="excluded",
        supply="quality_rates.rate, or excluded",
        # At the worst they earn a point each. Short of the standard they could help in several ways.
        quality_score_change=pl.when(reaches(_own, _floor)).then(moves_score(c("left_out_risk"))),
    ),
    Assumption(
        "prior_achievement_score",
        c("prior_is_unknown") & (c("improvement_room") > 0),
        "Last year's achievement is not given, so the quality score has no improvement points. It could be higher.",
        value="no improvement",
        supply=_PRIOR,
        quality_score_change=_rise,
    ),
    Assumption(
        "prior_achievement_score",
        c("prior_is_unsure") & ~c("prior_is_unknown"),
        "Improvement is measured from last year's rates, which lack a measure or its benchmark. "
        "CMS may use another prior score.",
        value="from last year's rates",
        supply=_PRIOR,
        quality_score_change=choose(_rise > 0, _rise, _fall),
    ),
    Assumption(
        "rule_readmission_prior_deciles",
        c("prior_is_fitted"),
        "A rule value is fitted, not published by CMS: last year's measure 479 counts a decile higher "
        "in the prior score (readmission_prior_deciles).",
        value="a decile higher",
        supply=_PRIOR,
        quality_score_change=_fall,
    ),
    Assumption(
        "end_to_end_bonus",
        c("end_to_end_room") > 0,
        "A measure with `end_to_end` blank earns none of 2021's electronic bonus. The score could be higher.",
        value="false",
        supply="quality_rates.end_to_end",
        quality_score_change=moves_score(c("end_to_end_room")),
    ),
    Assumption(
        "quality_scoring_rules",
        _is_scored & (_year > c("last_year_scores_checked")),
        pl.format(
            "Scoring from rates has been compared with CMS's scores only to {}, and later rules are second hand.",
            c("last_year_scores_checked").cast(pl.Int64),
        ),
        value="the rules on file",
        supply="quality_reporting.mips_quality_score",
    ),
]

_phased_in_late = (_year < FIRST_MIPS_YEAR) & (AGREEMENT_YEAR < c("aco_year")) & (_own < 1)
_first_year_route = (
    (_year > FIRST_MIPS_YEAR) & (AGREEMENT_YEAR == 1) & (c("computed_quality_standard") != "met")
)
_floor_is_idle = holds((c("score_source") == "own") & reaches(_own, _floor) & ~c("fails_unless_affected"))

OF_ANY_YEAR: list[AnyNote] = [
    Assumption(
        "quality_disaster_share",
        SHARE_STANDS_IN & ~_floor_is_idle & c("quality_score").is_not_null(),
        "The share of beneficiaries in a disaster area is taken from another list than the one that decides "
        "the quality floor.",
        value=c("disaster_share"),
        supply=pl.when(c("quality_disaster_share").is_null())
        .then(pl.lit("performance_years.quality_disaster_share"))
        .otherwise(pl.lit("performance_years.disaster_beneficiary_share")),
    ),
    Assumption(
        "reentry_agreement_period",
        PERIOD_ASSUMED & (_phased_in_late | _first_year_route),
        "This re-entering ACO's quality is judged as in a later agreement. In a first one it would be phased in.",
        value="a later period",
        supply="quality_reentries.agreement_period",
    ),
    Caveat(
        c("disaster_affected") & ~c("from_results") & ~reaches(c("supplied_quality_score") + 0.00005, _floor),
        pl.format(
            "The quality score is used as supplied, though the floor after a disaster is {}%.",
            (100 * _floor).round(2),
        ),
    ),
]

# These can move the standard though the score is supplied.
_BEAR_ON_THE_STANDARD = [
    "quality_measures_reported",
    "quality_data_complete",
    "quality_measures_left_out",
    "mips_cut_points",
    "mips_percentile_score",
    "quality_disaster",
    "quality_disaster_share",
    "reentry_agreement_period",
    "rule_decile_cuts",
    "rule_floor_below_measures",
    "rule_floor_score",
    "rule_reported_via_app",
]
_ABOUT_THE_FLOOR = ["mips_percentile_score", "rule_floor_score"]


def without_idle(notes: pl.DataFrame, years: pl.DataFrame, *, of_rates: bool = False) -> pl.DataFrame:
    """Drop each assumption that bears only on figures that are supplied, or on a standard that is sure."""
    supplied = _score_supplied | (c("supplied_mips_quality_score").is_not_null() & of_rates)
    state = years.select(
        *KEY,
        _supplied=supplied,
        _settled=c("supplied_quality_standard").is_not_null() | SURELY_AFFECTED,
        _by_score=holds(c("percentile_met")),
    )
    name = c("assumption")
    is_open = ~c("_settled") & (~c("_by_score") | name.is_in(_ABOUT_THE_FLOOR))
    idle = IS_ASSUMPTION & c("_supplied") & ~(name.is_in(_BEAR_ON_THE_STANDARD) & is_open)
    return notes.join(state, on=KEY, maintain_order="left").filter(~idle).select(notes.columns)
