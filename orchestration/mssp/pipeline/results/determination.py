"""The determinations."""

import polars as pl

from mssp.formulas import outputs
from mssp.formulas.assumptions.proposals import with_proposals
from mssp.formulas.lineage.sources import with_sources
from mssp.pipeline.results.declaration import Check, ResultAsset

c = pl.col

ASSETS = (
    ResultAsset(
        "determinations",
        "settlement",
        ("updated_benchmarks", "quality_scores"),
        {
            "determinations": lambda engine: outputs.determinations(with_proposals(engine)),
            "undetermined": lambda engine: outputs.undetermined(engine.settlement.table),
            "worksheet": lambda engine: with_sources(
                engine.worksheet, engine.plan.years.table, engine.plan.tables
            ),
        },
        {
            "shared_savings": c("amount").filter(c("amount") > 0).sum(),
            "shared_losses": c("amount").filter(c("amount") < 0).sum(),
            "not_final": (c("status") != "final").sum(),
        },
    ),
    ResultAsset(
        "assumptions",
        "settlement",
        ("determinations",),
        {"assumptions": lambda engine: engine.settlement.assumptions},
        {"largest_effect": c("effect").max()},
        (
            Check(
                "every_assumption_can_be_replaced",
                "Each says what stood in, and what would replace it.",
                c("value").is_not_null() & c("supply").is_not_null(),
            ),
        ),
    ),
)
