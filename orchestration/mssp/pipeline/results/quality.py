"""Quality scores, and what better ones would be worth."""

import polars as pl

from mssp.formulas.quality.opportunities import opportunities
from mssp.pipeline.results.declaration import Check, ResultAsset

c = pl.col

ASSETS = (
    ResultAsset(
        "quality_scores",
        "quality",
        ("input_tables", "rules"),
        {
            "quality_scores": lambda engine: engine.plan.quality.scores.table,
            "quality_points": lambda engine: engine.plan.quality.measures,
            "quality_domains": lambda engine: engine.plan.quality.domains,
        },
        {"mean_score": c("quality_score").mean(), "failed": (c("quality_standard") == "failed").sum()},
        (
            Check(
                "points_are_within_those_available",
                "No measure earns less than nothing, or more than its maximum.",
                c("points").is_between(0, c("max_points") + 1e-9),
                table="quality_points",
            ),
        ),
    ),
    ResultAsset(
        "quality_worth",
        "settlement",
        ("determinations", "quality_scores"),
        {"quality_opportunities": lambda engine: opportunities(engine.plan.quality, engine.settlement.table)},
        {"most_for_one_step": c("next_step_worth").max()},
        (
            Check(
                "a_better_rate_never_costs",
                "The next step is worth nothing or more, and no more than all of the points lost.",
                c("next_step_worth").is_between(0, c("points_lost_worth") + 0.01),
            ),
        ),
    ),
)
