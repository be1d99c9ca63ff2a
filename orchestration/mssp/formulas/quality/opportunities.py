"""What a better rate on each measure would be worth, by the determination's own sheets."""

import polars as pl

from mssp.formulas.determination.redetermine import redetermine
from mssp.formulas.quality.gains import measured_gains
from mssp.formulas.quality.published import stacked
from mssp.formulas.quality.rates.gains import rated_gains
from mssp.formulas.quality.rates.rules import SIGN
from mssp.formulas.quality.score import Quality
from mssp.formulas.sheets.notes import KEY_SCHEMA
from mssp.schemas.common import KEY

c = pl.col
_MEASURE = [*KEY, "measure"]
_OUTCOME = [*KEY, "quality_score", "quality_standard"]
_TRIED = KEY_SCHEMA | {
    "measure": pl.String(),
    "target": pl.String(),
    "rate": pl.Float64(),
    "quality_score": pl.Float64(),
    "quality_standard": pl.String(),
    "reaches_standard": pl.Boolean(),
}


def _with_worth(tried: pl.DataFrame, settled: pl.DataFrame) -> pl.DataFrame:
    settled = settled.drop_nulls("amount")
    outcomes = tried.select(_OUTCOME).unique().join(settled, on=KEY, how="semi")
    worth = redetermine(settled, outcomes).join(settled.select(*KEY, amount_was="amount"), on=KEY)
    # Adding zero turns -0.0 into 0.0.
    worth = worth.select(*_OUTCOME, worth=(c("amount") - c("amount_was")).round(4) + 0.0)
    return tried.join(worth, on=_OUTCOME, how="left", nulls_equal=True)


def opportunities(quality: Quality, settled: pl.DataFrame) -> pl.DataFrame:
    """One row per ACO-year and measure that lost points. Each figure is for that measure alone."""
    gains = [measured_gains(quality.measured)] if quality.measured else []
    if quality.rated and quality.reported:
        gains.append(rated_gains(quality.rated, quality.reported.table))
    rows = quality.measures.filter(c("points_lost") > 1e-9)
    # Of the rates that reach the standard, the easiest.
    tried = (
        stacked(_TRIED, gains)
        .filter((c("target") != "standard") | c("reaches_standard"))
        .join(rows.select(*_MEASURE, "lower_is_better"), on=_MEASURE)
        .sort(SIGN * c("rate"))
        .unique([*_MEASURE, "target"], keep="first")
    )
    tried = _with_worth(tried, settled)
    for target, columns in {
        "points_lost": {"points_lost_worth": "worth"},
        "next_step": {"score_at_next_step": "quality_score", "next_step_worth": "worth"},
        "standard": {"rate_for_standard": "rate", "standard_worth": "worth"},
    }.items():
        found = tried.filter(target=target).select(*_MEASURE, **columns)
        rows = rows.join(found, on=_MEASURE, how="left", maintain_order="left")
    return rows
