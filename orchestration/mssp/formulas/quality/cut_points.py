"""Each year's measure set, and its cut points: on file, or derived from observed rates under 425.502(b)."""

import polars as pl

from mssp.formulas.quality.common import CUT_POINTS, MEASURE, PERCENTILES, with_quality_parameters
from mssp.formulas.sheets.arithmetic import choose, holds, ordinarily, reaches
from mssp.formulas.sheets.rules import Tables
from mssp.schemas.quality import DOMAINS

YEAR_MEASURE = ["performance_year", "measure"]
DERIVED_SCHEMA: dict[str, pl.DataType] = {
    "performance_year": pl.Int64(),
    "measure": pl.String(),
    "benchmark_year": pl.Int64(),
    "first_data_year": pl.Int64(),
    "last_data_year": pl.Int64(),
    "observations": pl.Int64(),
    "flat_percentages": pl.Boolean(),
    **dict.fromkeys(CUT_POINTS, pl.Float64()),
}
_FIRST_CYCLE = 2012

_year = pl.col("performance_year")
_lower_is_better = pl.col("lower_is_better")


def _named(seed: pl.DataFrame) -> pl.DataFrame:
    return seed.rename({"year": "performance_year"}).with_columns(MEASURE)


def measure_set(tables: Tables) -> pl.DataFrame:
    """Every year's measures, by domain and number."""
    return (
        _named(tables["quality_measure_set"])
        .with_columns(ordinarily(pl.col("unit"), "percent", "a blank unit is how a set says percent"))
        .sort(
            _year,
            pl.col("domain").cast(pl.Enum(DOMAINS)),
            pl.col("measure").cast(pl.Int64, strict=False),
            "measure",
            nulls_last=True,
        )
    )


def listed_cut_points(tables: Tables) -> pl.DataFrame:
    """The cut points on file. The user's `ACO-13` displaces the shipped `13`."""
    supplied = pl.col("origin") == "supplied"
    return _named(tables["quality_cut_points"]).filter(supplied | ~supplied.any().over(YEAR_MEASURE))


def observed_rates(tables: Tables) -> pl.DataFrame:
    return tables["quality_observed_rates"].with_columns(MEASURE)


def _benchmark_years(measures: pl.DataFrame, rates: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """425.502(b)(4)(i)-(ii): the year in which each scored measure's benchmark was set."""
    scored = measures.filter(pl.col("scored_from_aco_year").is_not_null(), pl.col("criteria").is_null())
    frame = with_quality_parameters(
        scored.with_columns(period_start=pl.date(_year, 1, 1)),
        tables,
        "new_measure_years",
        "benchmark_cycle_years",
        "benchmark_data_years",
        "flat_from_p60",
        "flat_from_p90",
    ).with_columns(
        cycle_start=_year - (_year - _FIRST_CYCLE) % pl.col("benchmark_cycle_years").cast(pl.Int64)
    )
    start = pl.col("cycle_start")
    scored_then = scored.select("measure", cycle_start=_year, scored_then=True).unique()
    first_rates = rates.group_by("measure").agg(first_rate_year=pl.col("year").min())
    newly_scored = (
        (start.is_in(measures["performance_year"].implode()) & pl.col("scored_then").is_null())
        | holds(pl.col("introduced") + pl.col("new_measure_years") > start)
        | (pl.col("first_rate_year") >= start)
    )
    return (
        frame.join(first_rates, on="measure")
        .join(scored_then, on=["measure", "cycle_start"], how="left")
        .with_columns(benchmark_year=choose(newly_scored, _year, start))
    )


def _observed(percentile: int) -> pl.Expr:
    """The empirical percentile of rates sorted from worst to best, averaged where it falls between two."""
    rates = pl.col("rate").list
    rank = rates.len() * percentile
    return (rates.get((rank + 99) // 100 - 1) + rates.get(rank // 100)) / 2


def _as_success(rate: pl.Expr | float) -> pl.Expr:
    """A percentage turned so that higher is better. Turning it again gives it back."""
    return choose(_lower_is_better, 100 - rate, rate)


def derive_cut_points(measures: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    rates = observed_rates(tables).select("year", "measure", "rate")
    if rates.is_empty():
        return pl.DataFrame(schema=DERIVED_SCHEMA)
    benchmarks = _benchmark_years(measures.unique(YEAR_MEASURE), rates, tables)
    recency = pl.col("year").rank("dense", descending=True).over(YEAR_MEASURE)
    samples = (
        benchmarks.select(*YEAR_MEASURE, "benchmark_year", "benchmark_data_years", "lower_is_better")
        .join(rates, on="measure")
        .filter(pl.col("year") < pl.col("benchmark_year"))
        .filter(recency <= pl.col("benchmark_data_years"))  # (b)(4)(iii)
        .sort(choose(_lower_is_better, -pl.col("rate"), pl.col("rate")))
        .group_by(YEAR_MEASURE)
        .agg(
            "rate",
            first_data_year=pl.col("year").min(),
            last_data_year=pl.col("year").max(),
            observations=pl.len(),
        )
    )
    flat = (pl.col("unit") == "percent") & (  # (b)(2)(ii)
        reaches(_as_success(_observed(60)), pl.col("flat_from_p60"))
        | reaches(_as_success(_observed(90)), pl.col("flat_from_p90"))
    )
    # Rounding takes off the noise of averaging, so that a rate equal to a cut point reaches it.
    cut_points = {f"p{p}": choose(flat, _as_success(p), _observed(p).round(10)) for p in PERCENTILES}
    return (
        benchmarks.join(samples, on=YEAR_MEASURE)
        .with_columns(flat_percentages=flat, **cut_points)
        .select(pl.col(name).cast(dtype) for name, dtype in DERIVED_SCHEMA.items())
        .sort(YEAR_MEASURE)
    )


def cut_points_in_force(derived: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """One row per year and measure. Cut points on file win over derived ones."""
    listed = listed_cut_points(tables).filter(pl.any_horizontal(pl.col(CUT_POINTS).is_not_null()))
    return (
        pl.concat([listed, derived.with_columns(origin=pl.lit("computed"))], how="diagonal")
        .unique(YEAR_MEASURE, keep="first", maintain_order=True)
        .select(*YEAR_MEASURE, *CUT_POINTS, cut_points_origin="origin", cut_points_basis="basis")
    )
