"""Expenditures and benchmarks."""

import polars as pl

from mssp.formulas import outputs
from mssp.pipeline.results.declaration import ResultAsset

c = pl.col

ASSETS = (
    ResultAsset(
        "populations",
        "expenditures",
        ("truncated_expenditures", "county_person_years", "national_expenditures", "data_quality"),
        {"expenditures": lambda engine: outputs.expenditures(engine.populations.table)},
        {
            "person_years": c("person_years").filter(period="PY").sum(),
            "dollars_truncated": c("truncated_amount").filter(period="PY").sum(),
        },
    ),
    ResultAsset(
        "historical_benchmarks",
        "benchmarks",
        ("populations",),
        {"historical_benchmarks": lambda engine: outputs.historical_benchmarks(engine.historical.table)},
        {"acos": c("aco_id").n_unique()},
    ),
    ResultAsset(
        "prior_savings_adjustments",
        "benchmarks",
        ("historical_benchmarks", "quality_scores"),
        {"prior_savings": lambda engine: outputs.prior_savings(engine.settlement.table)},
        {"eligible": (c("adjustment") > 0).sum(), "largest_per_capita": c("adjustment").max()},
    ),
    ResultAsset(
        "updated_benchmarks",
        "benchmarks",
        ("historical_benchmarks", "prior_savings_adjustments"),
        {"benchmarks": lambda engine: outputs.benchmarks(engine.settlement.table)},
        {"mean_per_capita": c("updated_benchmark").mean()},
    ),
)
