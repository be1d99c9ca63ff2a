"""The score of a set of measures: achievement, 2021's bonuses and improvement. 414.1380(b)(1)(v) to (vii)."""

import polars as pl

from mssp.formulas.quality.common import sheet, sum_of
from mssp.formulas.quality.rates.points import (
    ADJUSTMENT,
    NO_BENCHMARK,
    NO_RATE,
    SCORED,
    STATED_COMPLETE,
    SUPPRESSED,
    TOO_FEW_CASES,
    ZEROED,
    decile_points,
)
from mssp.formulas.quality.rates.rules import (
    IS_REPORTED,
    IS_SURVEY,
    MEASURE_POINTS,
    MEASURE_SETS,
    READMISSION,
)
from mssp.formulas.sheets.arithmetic import bounded, choose, greater, holds, lesser, ordinarily, ratio
from mssp.formulas.sheets.steps import Step, rule
from mssp.schemas.common import KEY

c = pl.col
PARAMETERS = (
    "max_adjustment_share",
    "survey_bonus",
    "outcome_bonus",
    "max_end_to_end_bonus",
    "max_improvement_points",
    "improvement_factor",
    "least_prior_achievement",
)
SET = [*KEY, "measure_set"]
_assessed_on = c("assessed_on")
COUNTED = SCORED | ZEROED


def counted_measures(submissions: pl.DataFrame) -> pl.DataFrame:
    """One row per set and measure, under its best collection type. The survey's parts share one measure's weight."""
    sets = submissions.filter(IS_REPORTED).select(*KEY, measure_set="measure_group").unique()
    earned = c("measure_points") + ADJUSTMENT
    # One that cannot be scored ranks first, so that no lesser one passes for the best.
    rank = pl.when(SCORED).then(pl.coalesce(earned, float("inf"))).when(ZEROED).then(-2).otherwise(-1)
    parts = (IS_SURVEY & COUNTED).sum().over(SET)
    return (
        submissions.join(sets.sort(SET), on=KEY, maintain_order="left_right")
        .filter(~IS_REPORTED | (c("measure_group") == c("measure_set")))
        .with_columns(_rank=rank)
        .filter(c("_rank") == c("_rank").max().over(*SET, "measure"))
        .unique([*SET, "measure"], keep="first", maintain_order=True)
        .with_columns(weight=pl.when(COUNTED).then(choose(IS_SURVEY, 1 / parts, 1.0)))
        .with_columns(points=earned * c("weight"), max_points=MEASURE_POINTS * c("weight"))
    )


def set_totals(measures: pl.DataFrame) -> pl.DataFrame:
    """One row per ACO-year and set, with what the sheets need of its measures."""
    sent = IS_REPORTED & c("measure_complete")
    required = IS_REPORTED | (c("measure_group") == "claims")
    # 425.512(a)(7)(i)(B) looks at eCQMs and CQMs alone, and (ii)(B) at every required measure.
    brings_floor = choose(c("performance_year") < 2025, c("measure_group") == "cqm", required)
    shifted = (c("measure") == READMISSION) & SCORED & c("readmission_prior_deciles").is_not_null()
    extra = pl.when(shifted).then(decile_points(c("readmission_prior_deciles")) - c("measure_points"))
    survey_left_out = (IS_SURVEY & (_assessed_on == NO_RATE)).any() & ~(IS_SURVEY & COUNTED).any()
    totals = measures.group_by(SET, maintain_order=True).agg(
        each_measure=c("measure_points").filter(COUNTED & ~IS_SURVEY),
        each_survey_part=c("measure_points").filter(COUNTED & IS_SURVEY),
        each_adjustment=ADJUSTMENT,
        measures_with_points=((SCORED & ~IS_SURVEY).sum() + (SCORED & IS_SURVEY).any()).cast(pl.Int64),
        added_as_prior=extra.sum(),
        measures_complete=c("measure_complete").filter(IS_REPORTED).all(),
        completeness_stated=STATED_COMPLETE.filter(sent).is_not_null().all(),
        cases_met=~(IS_REPORTED & (_assessed_on == TOO_FEW_CASES)).any(),
        has_suppressed=(required & (_assessed_on == SUPPRESSED)).any(),
        has_unbenchmarked=(brings_floor & (_assessed_on == NO_BENCHMARK)).any(),
        survey_scored=(IS_SURVEY & SCORED).any(),
        survey_omitted=(IS_SURVEY & ZEROED).any(),
        outcomes_reported=(IS_REPORTED & SCORED & c("outcome")).sum(),
        sent_end_to_end=(sent & c("end_to_end")).sum(),
        end_to_end_unknown=(sent & c("end_to_end").is_null()).sum(),
        left_out=c("measure").filter(_assessed_on == NO_RATE),
        measures_left_out=((_assessed_on == NO_RATE) & ~IS_SURVEY).sum() + survey_left_out,
        claims_excluded=((c("measure_group") == "claims") & ~COUNTED).any(),
        cut_points_borrowed=(SCORED & (c("benchmark_year") < c("performance_year"))).any(),
    )
    return totals.sort(*KEY, c("measure_set").cast(pl.Enum(MEASURE_SETS)))


_parts, _available = c("each_survey_part").list.len(), c("available_points")
_has_bonuses = c("survey_bonus").is_not_null()
_BONUS = "414.1380(b)(1)(v)"

ACHIEVEMENT = sheet(
    54,
    [
        Step(
            "survey_points",
            "points",
            "414.1380(b)(1)(i)",
            "the mean measure_points of the survey's parts",
            sum_of("each_survey_part") / _parts,
            when=_parts > 0,
        ),
        Step(
            "available_points",
            "points",
            "414.1367(c)(1)(i)",
            "10 for each measure that assessed_on does not exclude, the survey counting as one",
            MEASURE_POINTS * (c("each_measure").list.len() + (_parts > 0)).cast(pl.Float64),
        ),
        Step(
            "organization_points",
            "points",
            "414.1380(b)(1)(vii)(C)",
            "the sum of adjustment_points, to a tenth of available_points",
            lesser(sum_of("each_adjustment"), c("max_adjustment_share") * _available),
            origin=c("max_adjustment_share_origin"),
            seed="max_adjustment_share",
        ),
        Step(
            "achievement_points",
            "points",
            "414.1380(b)(1)(i)",
            "the measure_points of each measure's best collection type + survey_points + organization_points",
            sum_of("each_measure")
            + choose(_parts > 0, c("survey_points"), 0.0)
            + ordinarily(c("organization_points"), 0.0, "the adjustment began in 2025"),
        ),
        Step(
            "achievement_score",
            "rate",
            "414.1380(b)(1)(vi)(D)",
            "achievement_points / available_points",
            ratio(c("achievement_points"), _available),
        ),
        rule("survey_bonus", "points", _BONUS, "2021's bonus for the survey", when=_has_bonuses),
        rule(
            "outcome_bonus", "points", _BONUS, "2021's bonus for a second outcome measure", when=_has_bonuses
        ),
        rule("max_end_to_end_bonus", "points", _BONUS, "2021's most electronic points", when=_has_bonuses),
        Step(
            "measure_bonus_points",
            "points",
            _BONUS,
            "survey_bonus if it was scored + outcome_bonus outside the Web Interface + 1 for each measure "
            "sent end to end, to max_end_to_end_bonus",
            c("survey_bonus") * c("survey_scored")
            + c("outcome_bonus") * ((c("measure_set") == "cqm") & (c("outcomes_reported") > 1))
            + lesser(c("sent_end_to_end"), c("max_end_to_end_bonus")),
        ),
        Step(
            "score_with_bonuses",
            "rate",
            "414.1380(b)(1)(vii)",
            "(achievement_points + measure_bonus_points) / available_points",
            ratio(c("achievement_points") + choose(_has_bonuses, c("measure_bonus_points"), 0.0), _available),
        ),
    ],
    [],
    item="measure_set",
    shown=~c("from_results"),
    takes={
        "quality_parameters": "max_adjustment_share max_end_to_end_bonus outcome_bonus survey_bonus",
        "quality.rates.achievement": "each_adjustment each_measure each_survey_part measure_set "
        "outcomes_reported sent_end_to_end survey_scored",
        "years.years": "from_results",
    },
)


def as_prior_years(sets: pl.DataFrame) -> pl.DataFrame:
    """The achievement of each year's better set, under the year after it."""
    best = sets.sort("score_with_bonuses", nulls_last=True, maintain_order=True).unique(KEY, keep="last")
    return best.select(
        "aco_id",
        performance_year=c("performance_year") + 1,
        last_years_achievement=ratio(c("achievement_points") + c("added_as_prior"), _available),
        prior_is_fitted=c("added_as_prior") != 0,
        # CMS's scores show that it used some other prior for most ACOs that lacked a measure.
        prior_is_unsure=pl.any_horizontal(
            "claims_excluded", "cut_points_borrowed", ~c("measures_complete"), c("left_out").list.len() > 0
        ),
    )


def improvement_over(prior: pl.Expr) -> pl.Expr:
    base = greater(prior, c("least_prior_achievement"))
    gain = c("improvement_factor") * (c("achievement_score") - base) / base
    return bounded(gain, 0.0, c("max_improvement_points"))


_prior = c("prior_achievement_score")
CAN_IMPROVE = c("measures_complete") & ~c("survey_omitted") & ~holds(~c("supplied_data_complete"))
_IMPROVEMENT = "414.1380(b)(1)(vi)"

MIPS_SCORE = sheet(
    55,
    [
        Step(
            "prior_achievement_score",
            "rate",
            _IMPROVEMENT,
            "last year's achievement_score",
            c("last_years_achievement"),
            suppliable=True,
        ),
        rule("least_prior_achievement", "rate", _IMPROVEMENT, "the least that the prior score counts as"),
        rule("improvement_factor", "points", _IMPROVEMENT, "the points for doubling the achievement score"),
        rule("max_improvement_points", "points", _IMPROVEMENT, "the most improvement points"),
        Step(
            "improvement_points",
            "points",
            _IMPROVEMENT,
            "improvement_factor x the gain on prior_achievement_score / that score, from 0 to "
            "max_improvement_points; 0 with incomplete reporting or no prior score",
            choose(CAN_IMPROVE & _prior.is_not_null(), improvement_over(_prior), 0.0),
            suppliable=True,
        ),
        Step(
            "set_score",
            "rate",
            "414.1380(b)(1)(vii)",
            "score_with_bonuses + improvement_points / 100, to 100%",
            lesser(c("score_with_bonuses") + c("improvement_points") / 100, 1.0),
        ),
    ],
    [],
    item="measure_set",
    shown=~c("from_results"),
    takes={
        "quality_parameters": "improvement_factor least_prior_achievement max_improvement_points",
        "quality_reporting": "supplied_data_complete",
        "quality.rates.achievement": "achievement_score last_years_achievement measures_complete "
        "score_with_bonuses survey_omitted",
        "years.years": "from_results",
    },
)
