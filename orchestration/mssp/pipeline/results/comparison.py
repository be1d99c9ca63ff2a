"""Our figures beside CMS's."""

import polars as pl

from mssp.pipeline.results.declaration import ResultAsset
from mssp.schemas.outputs import output_table

c = pl.col

ASSETS = (
    ResultAsset(
        "comparisons",
        "settlement",
        ("determinations", "quality_scores"),
        {"cms_comparison": lambda engine: output_table("cms_comparison").conform(engine.comparison)},
        {"matches": c("matches").sum()},
    ),
)
