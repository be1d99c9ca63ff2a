"""Settled ACO-years again at other spending, benchmarks or quality, by the determination's own sheets."""

import polars as pl

from mssp.formulas.determination.determination import REASON, SHEETS, restored, run_determination
from mssp.formulas.determination.relief import RELIEF_SHARE
from mssp.formulas.determination.savings import SAVINGS
from mssp.formulas.sheets.notes import IS_PROBLEM
from mssp.schemas.common import KEY

c = pl.col
_BENCHMARKS = ("supplied_total_benchmark", "benchmark_before_guardrail", "two_way_benchmark")


def redetermine(settled: pl.DataFrame, changes: pl.DataFrame) -> pl.DataFrame:
    """One row for each row of `changes`, in order, with every step of the determination.

    `changes` has the key, and columns to replace, such as total_expenditure, quality_score and quality_standard.
    Its `benchmark_factor` scales the benchmark. Any other column passes through. `amount` is null where an input
    is lacking at that point, and `notes` then says which.
    """
    years = restored(settled).with_columns(
        supplied_disaster_relief_share=RELIEF_SHARE, supplied_disaster_relief=pl.lit(None, pl.Float64)
    )
    wanted = set(REASON.meta.root_names()).union(*(sheet.reads for sheet in (SAVINGS, *SHEETS)))
    kept = (name for name in years.columns if name in wanted and name not in changes.columns)
    frame = changes.join(years.select(*KEY, *kept), on=KEY, how="left", maintain_order="left")
    if "benchmark_factor" in frame:
        frame = frame.with_columns(c(name) * c("benchmark_factor") for name in _BENCHMARKS)
    # Notes come back by key, so for the moment each point is an ACO of its own.
    frame = frame.with_columns(_owner="aco_id", aco_id=pl.int_range(pl.len()).cast(pl.String))
    result = run_determination(SAVINGS.run(frame).table)
    notes = result.notes.group_by("aco_id").agg(_stopped=IS_PROBLEM.any(), notes=c("message").sort())
    return (
        result.table.join(notes, on="aco_id", how="left", maintain_order="left")
        .with_columns(aco_id="_owner", amount=pl.when(c("_stopped").ne_missing(True)).then("amount"))
        .drop("_owner", "_stopped")
    )
