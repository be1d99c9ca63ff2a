"""How well the forecast would have done in a published output's closed years."""

from collections.abc import Collection
from pathlib import Path

import polars as pl

from mssp.formulas.engine import Engine, Plan
from mssp.output.tables import read_snapshot
from mssp.readers.layers import with_rules
from mssp.schemas.claim_totals import with_claim_totals
from mssp.schemas.common import KEY

c = pl.col
_YEAR = c("performance_year")


def published_engine(out: Path) -> Engine:
    tables, claims = (read_snapshot(out, part) for part in ("tables", "claims"))
    return Engine(Plan(with_rules(tables)), with_claim_totals(claims))


def backtest(engine: Engine, months: Collection[int], since: int | None = None) -> pl.DataFrame:
    """One row per month and year, and one with no year for all of them. Month 0 is history alone.

    `ratio_error` is that of the plain alternative: the claims so far, times the ratio of the whole year's spending
    to the same months' in the ACO's earlier years. Only years that have an earlier one are scored.
    """
    acos = engine.settlement.table.select(c("aco_id").unique())
    replays = pl.concat(
        engine.outlook.replays_at(
            acos.with_columns(month=month, months_loaded=month, months_served=min(month, 12)).cast(
                dict.fromkeys(("month", "months_loaded", "months_served"), pl.Int64)
            )
        )
        for month in sorted(set(months))
    )
    totals = engine.settlement.table.select(*KEY, "total_expenditure", last_year=_YEAR.shift().over("aco_id"))
    so_far, spent = c("spending_so_far"), c("total_expenditure")

    def earlier(value: pl.Expr) -> pl.Expr:
        return (
            pl.when(so_far.is_not_null())
            .then(value)
            .cum_sum()
            .shift()
            .over("aco_id", "month", order_by=_YEAR)
        )

    by_ratio = 1 - so_far * earlier(spent) / earlier(so_far) / spent * (1 - c("actual_savings_rate"))
    scored = (
        replays.join(totals, on=KEY)
        .with_columns(ratio_error=by_ratio - c("actual_savings_rate"))
        .filter(c("last_year") == _YEAR - 1, (c("month") == 0) | (c("basis") != "history"))
        .filter(_YEAR >= (since or 0))
        .sort("month", *KEY)
    )
    scores = {
        "forecasts": pl.len(),
        "bias": c("error").mean(),
        "error": (c("error") ** 2).mean().sqrt(),
        "in_range": c("in_range").mean(),
        "half_width": (c("savings_rate_high") - c("savings_rate")).mean(),
        "ratio_error": (c("ratio_error") ** 2).mean().sqrt(),
    }
    parts = [scored.group_by(*by).agg(**scores) for by in (("month", "performance_year"), ("month",))]
    return pl.concat(parts, how="diagonal").sort("month", "performance_year", nulls_last=True)
