"""The rate that would earn a measure more points."""

import polars as pl

from mssp.formulas.quality.rates.points import ADJUSTMENT, PERCENTILE, POINTS, SCORED, TOP_DECILE, cut_at
from mssp.formulas.quality.rates.rules import LAST_DIGIT, SIGN
from mssp.formulas.sheets.arithmetic import lesser

c = pl.col
POINTS_LOST = c("max_points") - c("points")
CAN_GAIN = SCORED & (POINTS_LOST > 1e-9)
NEXT_DECILE = c("measure_points").round(9).floor().cast(pl.Int64) + 1


def rate_for(points: pl.Expr) -> pl.Expr:
    """The easiest rate, in the digits that CMS prints, that earns a measure this many of its 10 points."""
    decile = lesser(points.round(9).floor(), TOP_DECILE)
    cut = cut_at(decile)
    exact = (
        pl.when(decile == TOP_DECILE)
        .then(cut)
        .otherwise(cut + (points - decile) * (cut_at(decile + 1) - cut))
    )
    return (SIGN * (SIGN * exact / LAST_DIGIT).round(6).ceil() * LAST_DIGIT).round(6)


def at_rate(measures: pl.DataFrame, rate: pl.Expr) -> pl.DataFrame:
    """Each measure scored again at another rate."""
    scored = POINTS.run(measures.with_columns(rate=rate)).table
    return scored.with_columns(points=(c("measure_points") + ADJUSTMENT) * c("weight"))


def with_next_decile(measures: pl.DataFrame) -> pl.DataFrame:
    """The measures as they are published."""
    measures = measures.with_columns(rate_needed=pl.when(CAN_GAIN).then(rate_for(NEXT_DECILE)))
    raised = at_rate(measures, c("rate_needed"))
    return measures.with_columns(
        reported="measure_complete",
        percentile=PERCENTILE,
        points_lost=POINTS_LOST,
        points_at_next_step=pl.when(CAN_GAIN).then(raised["points"]),
    )
