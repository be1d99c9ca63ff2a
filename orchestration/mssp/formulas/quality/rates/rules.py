"""Each year's measures and their benchmarks."""

import polars as pl

from mssp.formulas.sheets.arithmetic import choose, holds
from mssp.formulas.sheets.rules import Tables, with_rule

c = pl.col
DECILES = range(1, 11)
CUTS = [f"cut_{decile}" for decile in DECILES]
MEASURE_POINTS = 10
BENCHMARK = ["performance_year", "measure", "collection_type"]
# An ACO reports one of these sets or both. Each is scored with the survey and the claims measures.
MEASURE_SETS = ("cqm", "web_interface")
READMISSION = "479"

# `1`, `Q001` and `QualityID_001` are one measure, and so are `CAHPS-1` and `cahps_1`.
_CODE = c("measure").str.to_uppercase()
_NUMBER = _CODE.str.extract(r"^(?:QUALITY[\s_]*ID|MEASURE|QID|Q)?[\s_#\p{Pd}]*0*(\d+)(?:\.0)?$")
_PART = _CODE.str.extract(r"^CAHPS[\s_\p{Pd}]*0*(\d+)$")
MIPS_MEASURE = pl.coalesce(_NUMBER.str.zfill(3), "CAHPS_" + _PART, _CODE).alias("measure")

GROUP = choose(c("collection_type").str.ends_with("cqm"), "cqm", c("collection_type"))
IS_REPORTED = c("measure_group").is_in(MEASURE_SETS)
IS_SURVEY = c("measure_group") == "cahps"
# Times this, a higher rate is always the better one.
SIGN = choose(c("lower_is_better"), -1, 1)
# The last digit that CMS prints.
LAST_DIGIT = choose(c("unit") == "fraction", 0.0001, 0.01)
HIGHEST_RATE = c("unit").replace_strict({"percent": 100, "fraction": 1}, default=None, return_dtype=pl.Int64)


def measures_in_force(periods: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """One row per period_start, group and required measure."""
    seed = tables["mips_measures"].with_columns(MIPS_MEASURE)
    by = ["measure", "measure_group"]
    every = periods.select("period_start").unique().join(seed.select(by).unique(), how="cross")
    return with_rule(every, seed, "mips_measure", "period_start", by).filter("required")


def listed_benchmarks(tables: Tables) -> pl.DataFrame:
    """One row per year, measure and collection type. The user's `1` displaces the shipped `001`."""
    return (
        tables["mips_cut_points"]
        .with_columns(MIPS_MEASURE)
        .rename({"year": "performance_year"})
        .sort(c("origin") == "supplied", maintain_order=True)
        .unique(BENCHMARK, keep="last", maintain_order=True)
    )


def with_benchmarks(rows: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Join the year's cut points or, while they are pending, the latest earlier ones."""
    listed = listed_benchmarks(tables).select(
        *BENCHMARK[1:],
        *CUTS,
        benchmark_year="performance_year",
        excluded_by_rule="excluded",
        decile_cuts_origin="origin",
        decile_cuts_basis="basis",
    )
    year, earlier = c("benchmark_year"), c("benchmark_year") < c("performance_year")
    chosen = (
        rows.select(BENCHMARK)
        .unique()
        .join(listed, on=BENCHMARK[1:])
        .filter((year == c("performance_year")) | (earlier & c("excluded_by_rule").is_null()))
        .sort(year)
        .unique(BENCHMARK, keep="last")
    )
    return _flattened(rows.join(chosen, on=BENCHMARK, how="left", maintain_order="left"))


def _flattened(rows: pl.DataFrame) -> pl.DataFrame:
    """A flat benchmark has a decile for each ten percent. The user's own cut points for the year still win."""
    own = (c("decile_cuts_origin") == "supplied") & (c("benchmark_year") == c("performance_year"))
    flat = (c("flat_medicare_cqms") == 1) & (c("collection_type") == "medicare_cqm") & ~holds(own)
    successes = (1, *range(10, 100, 10))
    cells = {cut: choose(SIGN < 0, 100 - rate, rate) for cut, rate in zip(CUTS, successes, strict=True)} | {
        "benchmark_year": c("performance_year"),
        "decile_cuts_origin": c("flat_medicare_cqms_origin"),
        "decile_cuts_basis": c("flat_medicare_cqms_basis"),
    }
    return rows.with_columns(
        pl.when(flat).then(cell).otherwise(name).alias(name) for name, cell in cells.items()
    )
