"""The score and the standard if one measure had a better rate, from 2021."""

import polars as pl

from mssp.formulas.quality.common import carried, rerun
from mssp.formulas.quality.mips_score import SCORE
from mssp.formulas.quality.mips_standard import STANDARD
from mssp.formulas.quality.rates.achievement import ACHIEVEMENT, CAN_IMPROVE, MIPS_SCORE
from mssp.formulas.quality.rates.advice import CAN_GAIN, NEXT_DECILE, at_rate, rate_for
from mssp.formulas.quality.rates.facts import survey_percentile
from mssp.formulas.quality.rates.points import PERCENTILE
from mssp.formulas.quality.rates.rules import IS_SURVEY, MEASURE_POINTS, MEASURE_SETS
from mssp.formulas.quality.rates.scoring import Rated
from mssp.formulas.sheets.arithmetic import choose, greater, holds, reaches
from mssp.schemas.common import KEY

c = pl.col
_PERCENTILES = ("best_outcome_percentile", "second_outcome_percentile", "best_other_percentile")
# The ACO's own score, with whatever a supplied one has that ours lacks.
_OWN = c("own_score") + c("quality_score") - c("computed_quality_score")


def _achievement_needed() -> pl.Expr:
    """The gain in achievement that makes up the shortfall, along with the improvement points that it brings."""
    prior = greater(c("prior_achievement_score"), c("least_prior_achievement"))
    factor, most = c("improvement_factor") / 100, c("max_improvement_points") / 100
    target = c("achievement_score") + c("improvement_points") / 100 + c("shortfall")
    needed = choose(target <= prior, target, greater((target + factor) / (1 + factor / prior), target - most))
    improves = CAN_IMPROVE & prior.is_not_null() & c("supplied_improvement_points").is_null()
    return choose(improves, needed - c("achievement_score"), c("shortfall"))


def _targets(rated: Rated, years: pl.DataFrame) -> pl.DataFrame:
    """Each measure with the points to try: its next decile, all of them, and any that might reach the standard."""
    short = years.select(*KEY, shortfall=c("floor_score") - _OWN, unmet=c("quality_standard") != "met")
    needs = rated.sets.join(short, on=KEY).select(
        *KEY, "unmet", points_short=_achievement_needed() * c("available_points")
    )
    measures = rated.measures.filter(CAN_GAIN).join(needs, on=KEY, maintain_order="left")
    reaching = c("measure_points") + c("points_short") / c("weight")
    tries = [
        measures.with_columns(target=pl.lit("next_step"), aim=NEXT_DECILE),
        measures.with_columns(target=pl.lit("points_lost"), aim=MEASURE_POINTS),
        measures.filter(c("points_short") > 0, reaches(pl.lit(MEASURE_POINTS), reaching)).with_columns(
            target=pl.lit("standard"), aim=reaching
        ),
        # A higher decile can meet the standard sooner, through the eCQM incentive.
        measures.filter("unmet")
        .with_columns(target=pl.lit("standard"), aim=pl.int_ranges(NEXT_DECILE, MEASURE_POINTS + 1))
        .explode("aim"),
    ]
    return pl.concat(tries, how="vertical_relaxed")


def _raised_percentiles() -> dict[str, pl.Expr]:
    best, second, other = map(c, _PERCENTILES)
    was, now = c("percentile_was"), c("percentile_now")
    outcome, counts = c("outcome"), c("in_percentiles")
    raised = (
        pl.when(outcome & counts).then(greater(best, now)),
        pl.when(outcome & counts & (was < best)).then(greater(second, pl.min_horizontal(best, now))),
        pl.when(~outcome & counts).then(greater(other, now)),
    )
    any_outcome = c("any_outcome_percentile")
    return {
        name: pl.coalesce(f"supplied_{name}", value, name)
        for name, value in zip(_PERCENTILES, raised, strict=True)
    } | {"any_outcome_percentile": choose(outcome, greater(any_outcome, now), any_outcome)}


def rated_gains(rated: Rated, years: pl.DataFrame) -> pl.DataFrame:
    """One row for each rate tried, with the quality_score and quality_standard that it would give."""
    targets = _targets(rated, years).with_columns(points_was="points", percentile_was=PERCENTILE)
    tried = at_rate(targets, rate_for(c("aim"))).select(
        *KEY,
        "measure",
        "target",
        "rate",
        "outcome",
        "in_percentiles",
        "measure_set",
        "percentile_was",
        gain=c("points") - c("points_was"),
        percentile_now=PERCENTILE,
        is_survey=IS_SURVEY,
    )
    tried = tried.join(
        rated.sets.select(*KEY, "achievement_points", "survey_points"), on=KEY, maintain_order="left"
    ).with_columns(
        achievement_points=c("achievement_points") + c("gain"),
        percentile_now=choose(
            c("is_survey"), survey_percentile(c("survey_points") + c("gain")), c("percentile_now")
        ),
    )
    scored = rerun(tried, rated.sets, ACHIEVEMENT, "achievement_score")
    scored = rerun(scored, rated.sets, MIPS_SCORE, "improvement_points").select(*tried.columns, "set_score")

    set_scores = [f"{name}_score" for name in MEASURE_SETS]
    baseline = years.select(
        *KEY,
        *set_scores,
        *_PERCENTILES,
        *(f"supplied_{name}" for name in _PERCENTILES),
        "any_outcome_percentile",
        "mips_quality_score",
        "computed_mips_quality_score",
        score_was="quality_score",
        ours_was="computed_quality_score",
        standard_was="quality_standard",
        our_standard_was="computed_quality_standard",
        short_was=~reaches(_OWN, c("floor_score")),
    )
    frame = (
        scored.join(baseline, on=KEY, maintain_order="left")
        .with_columns(
            **{
                score: choose(c("measure_set") == name, c("set_score"), c(score))
                for name, score in zip(MEASURE_SETS, set_scores, strict=True)
            },
            **_raised_percentiles(),
        )
        .with_columns(
            mips_quality_score=carried(
                c("mips_quality_score"), c("computed_mips_quality_score"), pl.max_horizontal(set_scores)
            )
        )
    )
    frame = rerun(frame, years, SCORE, "own_score").with_columns(
        quality_score=carried(c("score_was"), c("ours_was"), c("computed_quality_score"))
    )
    frame = rerun(frame, years, STANDARD, "percentile_met")
    ours = c("computed_quality_standard")
    standard = choose(holds(ours != c("our_standard_was")), ours, c("standard_was"))
    now_met = (standard == "met") & (c("standard_was") != "met")
    return frame.with_columns(
        quality_standard=standard,
        reaches_standard=now_met | (c("short_was") & reaches(_OWN, c("floor_score"))),
    )
