"""A range of savings rates, put through the real determination.

The minimum savings rate is a cliff, so the amount at the mean rate is not the mean amount. Between the points
of a payoff curve the amount is a straight line, so each piece is integrated exactly and nothing is drawn.
"""

from statistics import NormalDist

import polars as pl

from mssp.formulas.determination.payoff import payoff_curves
from mssp.formulas.forecast.terms import DECILE, summed
from mssp.schemas.common import KEY

c = pl.col
_NORMAL = NormalDist()
# Past this many standard deviations nothing is left of the normal curve.
_FAR = 40.0
ODDS = ("expected_amount", "amount_low", "amount_high", "chance_of_savings", "chance_of_losses")
# Savings are measured against this, unless the guardrail steps in.
BENCHMARK = pl.coalesce("supplied_total_benchmark", c("benchmark_before_guardrail") * c("person_years"))


def rate_curves(settled: pl.DataFrame) -> pl.DataFrame:
    """Each ACO-year's amount at the savings rates where it bends or jumps, in order of rate."""
    determined = settled.drop_nulls("amount")
    return (
        payoff_curves(determined)
        .join(determined.select(*KEY, benchmark=BENCHMARK), on=KEY)
        .filter(c("amount").is_not_null().all().over(KEY))
        .select(*KEY, "amount", rate=1 - c("total_expenditure") / c("benchmark"))
        .sort(*KEY, "rate", "amount")
    )


def with_odds(forecasts: pl.DataFrame, curves: pl.DataFrame) -> pl.DataFrame:
    """Add ODDS to rows that have the key, savings_rate and savings_rate_sd. A key may have many."""
    rows = forecasts.with_row_index("_row")
    score = ((c("rate") - c("savings_rate")) / c("savings_rate_sd")).clip(-_FAR, _FAR)
    points = (
        rows.select("_row", *KEY, "savings_rate", "savings_rate_sd")
        .drop_nulls()
        .join(curves, on=KEY, maintain_order="left_right")
        .with_columns(score=score)
    )
    scores = points["score"].to_list()
    points = points.with_columns(
        below=pl.Series([_NORMAL.cdf(score) for score in scores], dtype=pl.Float64),
        density=pl.Series([_NORMAL.pdf(score) for score in scores], dtype=pl.Float64),
    )
    pieces = points.with_columns(
        c("rate", "amount", "score", "below", "density").shift(-1).over("_row").name.prefix("next_")
    ).filter(c("next_rate") > c("rate"))
    slope = (c("next_amount") - c("amount")) / (c("next_rate") - c("rate"))
    chance = c("next_below") - c("below")

    def amount_at(score: float) -> pl.Expr:
        return c("amount") + slope * (c("savings_rate") + score * c("savings_rate_sd") - c("rate"))

    def percentile(score: float) -> pl.Expr:
        return amount_at(score).filter(c("score") <= score, score < c("next_score")).first()

    middle = c("amount") + c("next_amount")
    odds = pieces.group_by("_row").agg(
        expected_amount=summed(
            amount_at(0) * chance + slope * c("savings_rate_sd") * (c("density") - c("next_density"))
        ),
        amount_low=percentile(-DECILE),
        amount_high=percentile(DECILE),
        chance_of_savings=summed(chance * (middle > 0)),
        chance_of_losses=summed(chance * (middle < 0)),
    )
    return rows.join(odds, on="_row", how="left", maintain_order="left").drop("_row")


def odds_of(settled: pl.DataFrame, savings_rate_sd: float) -> pl.DataFrame:
    """Rows of a settlement, such as one year under each track, with ODDS about their own savings rates."""
    apart = settled.with_columns(aco_id=pl.int_range(pl.len()).cast(pl.String))
    rates = apart.select(
        *KEY, savings_rate=1 - c("total_expenditure") / BENCHMARK, savings_rate_sd=pl.lit(savings_rate_sd)
    )
    return settled.hstack(with_odds(rates, rate_curves(apart)).select(ODDS))
