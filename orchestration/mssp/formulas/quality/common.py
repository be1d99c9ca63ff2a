"""What the quality sheets share."""

import polars as pl

from mssp.formulas.sheets.rules import Tables, with_parameters
from mssp.formulas.sheets.steps import Note, Sheet, Step
from mssp.schemas.common import KEY

TOPIC = "quality"
FLOOR_ALONE = "No quality data is given, so the disaster's floor is the score. The ACO's own could be higher."
PERCENTILES = range(30, 100, 10)
CUT_POINTS = [f"p{percentile}" for percentile in PERCENTILES]

# `13`, `ACO-13` and `ACO13` are one measure, and so are `DM` and `DM_Comp`.
MEASURE = (
    pl.col("measure")
    .str.to_uppercase()
    .str.replace(r"^(?:ACO)?[\s_#\p{Pd}]*0*(\d+)(?:\.0)?$", "${1}")
    .str.replace(r"^(?:ACO[\s_-]*)?DM(?:[\s_-]*COMP(?:OSITE)?)?$", "DM")
)


def sheet(order: int, steps: list[Step], notes: list[Note], item: str | None = None) -> Sheet:
    return Sheet("Quality", order, TOPIC, steps, notes, item)


def place(table: str) -> pl.Expr:
    """Where a row was read, to begin a message with."""
    where = pl.format(" ({}, row {})", "source_file", "source_row")
    return pl.lit(table) + where.fill_null("")


def with_quality_parameters(frame: pl.DataFrame, tables: Tables, *names: str) -> pl.DataFrame:
    return with_parameters(frame, tables["quality_parameters"], "period_start", *names)


def rows_of(years: pl.DataFrame, table: pl.DataFrame) -> pl.DataFrame:
    """Each ACO-year's rows. Those with no period_start serve every period that has none of its own."""
    periods = years.select(KEY)
    own = table.join(periods, on=KEY, how="semi")
    shared = (
        table.filter(pl.col("period_start").is_null())
        .drop("period_start")
        .join(periods.join(own, on=KEY, how="anti"), on=["aco_id", "performance_year"])
    )
    return pl.concat([own, shared], how="diagonal")


def _whole(name: str) -> pl.Expr:
    return pl.col(name).list.drop_nulls().list.len() == pl.col(name).list.len()


def sum_of(name: str) -> pl.Expr:
    """The sum of a list column, or null if an item is missing."""
    return pl.when(_whole(name)).then(pl.col(name).list.sum())


def any_of(name: str) -> pl.Expr:
    """Whether any item holds, or null if that turns on a missing one."""
    return pl.when(pl.col(name).list.contains(True)).then(True).when(_whole(name)).then(False)


def all_of(name: str) -> pl.Expr:
    """Whether every item holds, or null if that turns on a missing one."""
    return pl.when(pl.col(name).list.contains(False)).then(False).when(_whole(name)).then(True)
