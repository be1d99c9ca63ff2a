"""Expenditures and benchmarks."""

import polars as pl

from mssp.formulas import outputs
from mssp.formulas.engine import Engine
from mssp.formulas.prior_savings.renewals import renewals
from mssp.pipeline.results.declaration import Check, ResultAsset

c = pl.col

_UNDER_CAP = c("adjustment").is_between(0, c("cap") + 1)


def _renewals(engine: Engine) -> pl.DataFrame:
    plan, settlement = engine.plan, engine.settlement
    return renewals(
        settlement.table,
        settlement.notes,
        engine.historical.table,
        engine.projections,
        plan.years.table,
        plan.agreements,
        plan.tables,
    )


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
        checks=(Check("prior_savings_are_within_the_cap", "No adjustment is above its cap.", _UNDER_CAP),),
    ),
    ResultAsset(
        "updated_benchmarks",
        "benchmarks",
        ("historical_benchmarks", "prior_savings_adjustments"),
        {"benchmarks": lambda engine: outputs.benchmarks(engine.settlement.table)},
        {"mean_per_capita": c("updated_benchmark").mean()},
    ),
    ResultAsset(
        "renewal_outlook",
        "forecast",
        ("prior_savings_adjustments", "forecasts"),
        {"renewals": _renewals},
        {"acos": c("aco_id").n_unique(), "largest_per_capita": c("adjustment").max()},
        checks=(Check("renewals_are_within_the_cap", "No adjustment is above its cap.", _UNDER_CAP),),
    ),
)
