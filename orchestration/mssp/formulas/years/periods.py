"""The three benchmark years and the performance year behind each ACO-year, with national figures."""

import polars as pl

from mssp.formulas.sheets.rules import Tables, with_parameters
from mssp.schemas.common import ENROLLMENT_TYPES, KEY, PERIODS

GRAIN = (*KEY, "period", "enrollment_type")
_NATIONAL = {
    "truncation_threshold": "truncation_threshold",
    "per_capita_expenditure": "national_per_capita",
    "truncated_per_capita_expenditure": "national_truncated_per_capita",
    "completion_factor": "supplied_completion_factor",
}

c = pl.col


def list_periods(years: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """One row per reconciled ACO-year, period and enrollment type."""
    periods = pl.DataFrame({"period": PERIODS, "years_before_start": [3, 2, 1, None]})
    grid = (
        years.filter("reconciled", c("agreement_start").is_not_null())
        .select(*KEY, "agreement_start")
        .join(periods, how="cross", maintain_order="left_right")
        .join(pl.DataFrame({"enrollment_type": ENROLLMENT_TYPES}), how="cross", maintain_order="left_right")
        .with_columns(
            calendar_year=pl.coalesce(
                c("agreement_start").dt.year() - c("years_before_start"), "performance_year"
            )
        )
    )
    grid = grid.join(_national(grid, tables["national"]), on=GRAIN, how="left", maintain_order="left")
    grid = with_parameters(grid, tables["parameters"], "period_start", "completion_factor")
    return grid.select(
        *GRAIN,
        "agreement_start",
        "calendar_year",
        "truncation_threshold",
        "national_per_capita",
        "national_truncated_per_capita",
        completion_factor=pl.coalesce("supplied_completion_factor", "completion_factor"),
    )


def _national(grid: pl.DataFrame, national: pl.DataFrame) -> pl.DataFrame:
    """Each cell from the narrowest row that has it. An ACO narrows more than a performance year does."""
    rows = national.rename({"year": "calendar_year"} | {name: f"only_{name}" for name in KEY})
    narrowing = [c(f"only_{name}") for name in KEY]
    return (
        grid.join(rows, on=["calendar_year", "enrollment_type"])
        .filter(only.is_null() | (only == c(name)) for only, name in zip(narrowing, KEY, strict=True))
        .sort([only.is_not_null() for only in narrowing])
        .group_by(GRAIN)
        .agg(c(column).drop_nulls().last().alias(name) for column, name in _NATIONAL.items())
    )
