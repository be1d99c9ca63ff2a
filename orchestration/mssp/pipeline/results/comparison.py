"""Our figures beside CMS's."""

import polars as pl

from mssp.pipeline.results.declaration import ResultAsset

c = pl.col

ASSETS = (
    ResultAsset(
        "comparisons",
        "settlement",
        ("determinations", "quality_scores"),
        {"cms_comparison": lambda engine: engine.comparison},
        {"matches": c("matches").sum()},
    ),
)
