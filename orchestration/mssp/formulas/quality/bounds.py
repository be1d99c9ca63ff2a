"""What another score would mean, and how far the assumptions leave the score in doubt."""

import polars as pl

from mssp.formulas.quality.assumptions import SURELY_AFFECTED
from mssp.formulas.sheets.arithmetic import choose, holds, ordinarily, reaches
from mssp.formulas.sheets.notes import IS_ASSUMPTION
from mssp.schemas.common import KEY

c = pl.col
_score, _standard = c("supplied_quality_score"), c("supplied_quality_standard")

# The worst and the best that the input leaves possible, whatever was assumed.
EXTREMES = {
    "worst_score": ordinarily(
        pl.coalesce(_score, pl.when(SURELY_AFFECTED).then("floor_score")), 0.0, "a bound"
    ),
    "worst_standard": pl.coalesce(_standard, choose(SURELY_AFFECTED, "met", "failed")),
    "best_score": ordinarily(_score, 1.0, "a bound"),
    "best_standard": pl.coalesce(_standard, pl.lit("met")),
}


def held(score: pl.Expr) -> pl.Expr:
    return score.clip(ordinarily(c("least_score"), 0.0, "most ACOs have no floor"), 1.0)


def standard_at(score: pl.Expr) -> pl.Expr:
    return choose(
        holds(reaches(score, c("score_for_standard"))), c("standard_if_reached"), c("standard_if_short")
    )


def with_worst_sized(scores: pl.DataFrame, notes: pl.DataFrame) -> pl.DataFrame:
    """Where every assumption is sized, the worst is the score less all that they could take away.

    So a bonus that is left out raises no doubt about a standard that is met without it.
    """
    change = c("quality_score_change")
    doubts = (
        notes.filter(IS_ASSUMPTION)
        .group_by(KEY)
        .agg(
            # To 2020 an unknown change may be a decline as well.
            all_sized=(change.is_not_null() & (c("assumption") != "quality_improvement")).all(),
            fall=change.clip(upper_bound=0).sort().sum(),
            prior_in_doubt=(c("assumption") == "prior_achievement_score").any(),
        )
    )
    worst = held(
        c("quality_score") + c("fall") - choose(c("prior_in_doubt"), c("improvement_points") / 100, 0.0)
    )
    sized = c("all_sized") & worst.is_not_null()
    return (
        scores.join(doubts, on=KEY, how="left", maintain_order="left")
        .with_columns(
            worst_score=pl.coalesce(pl.when(sized).then(worst), "worst_score"),
            worst_standard=pl.coalesce(pl.when(sized).then(standard_at(worst)), "worst_standard"),
        )
        .select(scores.columns)
    )
