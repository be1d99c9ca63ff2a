"""Quality scores."""

import polars as pl

from mssp.pipeline.results.declaration import ResultAsset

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
    ),
)
