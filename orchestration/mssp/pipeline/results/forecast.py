"""The forecasts, and the replays that show how far to believe them."""

import polars as pl

from mssp.pipeline.results.declaration import Check, ResultAsset

c = pl.col
_CENT, _NOISE = 0.01, 1e-9

ASSETS = (
    ResultAsset(
        "forecasts",
        "forecast",
        ("determinations", "claim_lags", "monthly_person_years", "truncation_by_load"),
        {
            "forecasts": lambda engine: engine.outlook.forecasts,
            "forecast_totals": lambda engine: engine.outlook.totals,
        },
        {"expected_amount": c("expected_amount").sum(), "mean_savings_rate": c("savings_rate").mean()},
        (
            Check(
                "every_forecast_has_odds",
                "Each range of savings rates went through the determination, and its chances sum to at most 1.",
                c("expected_amount").is_not_null()
                & (c("amount_low") <= c("amount_high") + _CENT)
                & (c("chance_of_savings") + c("chance_of_losses") <= 1 + _NOISE),
            ),
        ),
        looks_ahead=True,
    ),
    ResultAsset(
        "forecast_replays",
        "forecast",
        ("forecasts",),
        {
            "forecast_replays": lambda engine: engine.outlook.replays,
            "forecast_path": lambda engine: engine.outlook.path,
        },
        {"mean_error": c("error").mean(), "share_in_range": c("in_range").mean()},
        (
            Check(
                "replays_close_near_their_range",
                "No year replayed from claims or reports missed by more than twice its range's width.",
                pl.when(c("basis") != "history").then(
                    c("error").abs() <= 2 * (c("savings_rate_high") - c("savings_rate_low"))
                ),
            ),
        ),
    ),
)
