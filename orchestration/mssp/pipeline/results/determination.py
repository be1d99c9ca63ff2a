"""The determinations."""

import polars as pl

from mssp.formulas import outputs
from mssp.pipeline.results.declaration import ResultAsset

c = pl.col

ASSETS = (
    ResultAsset(
        "determinations",
        "settlement",
        ("updated_benchmarks", "quality_scores"),
        {
            "determinations": lambda engine: outputs.determinations(engine.settlement.table),
            "undetermined": lambda engine: outputs.undetermined(engine.settlement.table),
            "worksheet": lambda engine: engine.worksheet,
        },
        {
            "shared_savings": c("amount").filter(c("amount") > 0).sum(),
            "shared_losses": c("amount").filter(c("amount") < 0).sum(),
            "not_final": (c("status") != "final").sum(),
        },
    ),
)
