"""What the forecast's modules share."""

from collections.abc import Sequence
from statistics import NormalDist

import polars as pl

from mssp.formulas.sheets.rules import Tables
from mssp.schemas.common import KEY

c = pl.col
TYPED = [*KEY, "enrollment_type"]
# The regulation has no forecast, so its steps cite the manual.
METHOD = "docs/forecast.md"
# The 10th and 90th percentiles lie this many standard deviations from the middle.
DECILE = NormalDist().inv_cdf(0.9)
# Errors that fall with size are stated for an ACO of this many people.
USUAL_SIZE = 10_000
# Months count from January of the year, so its run-out ends with this one.
LAST_MONTH = 15
# What a what-if keeps of the published forecast, since the other ACOs that shaped it are not at hand.
HELD = "forecast_held"
HELD_COLUMNS = ("history_per_capita", "history_weight", "gap_to_cms", "savings_rate_sd")


def defaults(tables: Tables) -> dict[str, float]:
    return dict(tables["forecast_defaults"].select("name", "value").rows())


def with_defaults(frame: pl.DataFrame, tables: Tables) -> pl.DataFrame:
    """Each value of the seed, as the column `default_<name>`."""
    return frame.with_columns(
        pl.lit(value).alias(f"default_{name}") for name, value in defaults(tables).items()
    )


def smallness(people: pl.Expr) -> pl.Expr:
    """What a variance that falls with size is multiplied by."""
    return USUAL_SIZE / people.clip(c("default_least_beneficiaries"))


def summed(value: pl.Expr) -> pl.Expr:
    """A running sum fixes the order of addition, so the last digit is the same on every run."""
    return value.drop_nulls().cum_sum().last()


def month_end(year: pl.Expr, month: pl.Expr) -> pl.Expr:
    """Month 0 is the December before, and 13 the January after."""
    return pl.date(year + month // 12, month % 12 + 1, 1) - pl.duration(days=1)


def month_of(day: pl.Expr, year: pl.Expr) -> pl.Expr:
    return (day.dt.year() - year) * 12 + day.dt.month()


def percent(rate: pl.Expr) -> pl.Expr:
    return pl.format("{}%", (rate * 100).round(1))


def with_range(frame: pl.DataFrame) -> pl.DataFrame:
    reach = DECILE * c("savings_rate_sd")
    return frame.with_columns(
        savings_rate_low=c("savings_rate") - reach, savings_rate_high=c("savings_rate") + reach
    )


def latest_before(rows: pl.DataFrame, known: pl.DataFrame, by: list[str]) -> pl.DataFrame:
    """Join the row of `known` whose calendar_year is the latest before the performance year."""
    return (
        rows.with_row_index("_order")
        .sort("performance_year")
        .join_asof(
            known.cast({"calendar_year": pl.Int64}).sort("calendar_year", maintain_order=True),
            left_on="performance_year",
            right_on="calendar_year",
            by=by,
            allow_exact_matches=False,
            check_sortedness=False,
        )
        .sort("_order")
        .drop("_order")
    )


def left_join(frame: pl.DataFrame, other: pl.DataFrame, on: Sequence[str] = KEY) -> pl.DataFrame:
    return frame.join(other, on=on, how="left", maintain_order="left")
