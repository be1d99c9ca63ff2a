"""Years as they stood at some month, by their load and delivery dates. No earlier run plays a part."""

import polars as pl

from mssp.formulas.forecast import blend
from mssp.formulas.forecast.evidence import Evidence
from mssp.formulas.forecast.history import from_history, known_rates
from mssp.formulas.forecast.odds import BENCHMARK
from mssp.formulas.forecast.projection import blend_inputs
from mssp.formulas.forecast.terms import LAST_MONTH, month_end, month_of, with_range
from mssp.formulas.sheets.arithmetic import greater, holds, ordinarily
from mssp.schemas.common import KEY

c = pl.col
_YEAR = c("performance_year")
_STOOD = ("month", "months_loaded", "months_served")


def open_months(current: pl.DataFrame, evidence: Evidence) -> pl.DataFrame:
    """Each open year with the month that its input reaches."""
    reported = evidence.reports.group_by(KEY).agg(reported=month_of(c("report_date"), _YEAR).max())
    return current.join(reported, on=KEY, how="left", maintain_order="left").with_columns(
        month=pl.max_horizontal("months_loaded", "reported").clip(0, LAST_MONTH).cast(pl.Int64)
    )


def path(current: pl.DataFrame, settled: pl.DataFrame, evidence: Evidence) -> pl.DataFrame:
    """Each open year at the end of each month before the latest. `current` is from `open_months`."""
    month = c("month")
    snapshots = (
        current.select(*KEY, "months_loaded", "months_served", month=pl.int_ranges(0, month))
        .explode("month")
        .drop_nulls("month")
        .with_columns(c("months_loaded", "months_served").clip(upper_bound=month), is_open=True)
    )
    errors = current.select(*KEY, "benchmark_sd", "growth_error")
    return with_range(_replayed(snapshots.join(errors, on=KEY, maintain_order="left"), settled, evidence))


def closed_years(months: pl.DataFrame, settled: pl.DataFrame, evidence: Evidence) -> pl.DataFrame:
    """Each closed year as it stood at its ACO's row of `months`, or else before the year, with its error.

    The benchmark is taken as it closed, so the error is that of spending, or of history.
    """
    known = known_rates(settled)
    closed = known.filter(~c("is_open")).select(*KEY, "is_open", "agreement_start", "beneficiaries")
    snapshots = closed.join(months.filter(c("month") > 0).select("aco_id", *_STOOD), on="aco_id")
    before = from_history(
        closed.join(snapshots, on=KEY, how="anti").with_columns(fit_year=_YEAR), known, evidence.tables
    )
    replays = before.drop_nulls("last_savings_rate").select(
        *KEY,
        month=pl.lit(0, pl.Int64),
        spending_so_far=pl.lit(None, pl.Float64),
        as_of=pl.date(_YEAR - 1, 12, 31),
        basis=pl.lit("history"),
        savings_rate="history_rate",
        savings_rate_sd="history_sd",
    )
    if snapshots.height:
        replays = pl.concat(
            [
                replays,
                _replayed(
                    snapshots.with_columns(benchmark_sd=0.0, growth_error=pl.lit(None, pl.Float64)),
                    settled,
                    evidence,
                ),
            ]
        )
    actual = settled.select(*KEY, actual_savings_rate=1 - c("total_expenditure") / BENCHMARK)
    return (
        with_range(replays)
        .sort(KEY)
        .join(actual, on=KEY, maintain_order="left")
        .with_columns(
            error=c("savings_rate") - c("actual_savings_rate"),
            in_range=c("actual_savings_rate").is_between("savings_rate_low", "savings_rate_high"),
        )
    )


def _replayed(snapshots: pl.DataFrame, settled: pl.DataFrame, evidence: Evidence) -> pl.DataFrame:
    """Only a snapshot that has something to go on is kept: claims, a report, or an earlier year."""
    monthly = evidence.reach.select(
        "aco_id", "is_monthly", performance_year="calendar_year", served="months_served"
    )
    # Claims with no rhythm of loads cannot be wound back.
    usable = holds(c("is_monthly"))
    snapshots = snapshots.join(monthly, on=KEY[:2], how="left", maintain_order="left").select(
        *KEY,
        "month",
        "is_open",
        "benchmark_sd",
        "growth_error",
        months_loaded=c("months_loaded") * usable,
        months_served=pl.min_horizontal("months_served", "served") * usable,
        reports_by=month_end(_YEAR, c("month")),
        is_current=False,
    )
    seen = evidence.at(snapshots).result.table
    rows = blend_inputs(seen, settled, evidence.tables).with_columns(
        benchmark_is_assumed=False, benchmark_is_built=False, stated_per_capita=pl.lit(None, pl.Float64)
    )
    # The benchmark would have grown as that report foretold. Moving the report's spending instead is the same.
    used = pl.coalesce("two_way_benchmark", "benchmark_before_guardrail")
    exposed = 1 - ordinarily(c("acpt_weight"), 0.0, "there was no ACPT before 2024")
    moved = exposed * (c("outside_growth") * c("case_mix_benchmark") - used) / c("benchmark_per_capita")
    moved = pl.when(c("benchmark_per_capita") == c("benchmark_before_guardrail")).then(moved)
    # Less of the year's growth had been reported then.
    then = c("default_growth_sd") * ordinarily(
        c("years_to_carry"), 1.0, "with no report a whole year is unseen"
    )
    wider = c("benchmark_sd") ** 2 + greater(then**2 - c("growth_error") ** 2, 0.0)
    rows = rows.with_columns(
        pl.coalesce(c("report_forecast") / (1 + moved), "report_forecast"),
        benchmark_sd=pl.coalesce(wider.sqrt(), "benchmark_sd"),
    )
    return (
        blend.SHEET.run(rows)
        .table.filter(c("year_rate").is_not_null() | c("last_savings_rate").is_not_null())
        .select(
            *KEY,
            "month",
            "spending_so_far",
            as_of="reports_by",
            basis=blend.BASIS,
            savings_rate="forecast_rate",
            savings_rate_sd="forecast_sd",
        )
        .drop_nulls("savings_rate")
    )
