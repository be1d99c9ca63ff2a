"""Laying the user's tables over CMS's reports and results files, and seeds' overrides over the seeds."""

from collections.abc import Mapping
from functools import cache

import polars as pl

from mssp.readers.seeds import read_rules, seed_tables
from mssp.schemas.assumptions import INPUT_ASSUMPTIONS
from mssp.schemas.counties import ACO_COUNTIES, COUNTY_EXPENDITURES
from mssp.schemas.inputs import INPUT_TABLES
from mssp.schemas.reports import READ_ONLY_TABLES
from mssp.schemas.results import RESULTS_ANSWERS, RESULTS_FACTS
from mssp.schemas.table import Table


@cache
def named_tables() -> dict[str, Table]:
    """The tables that the formulas read and that a user supplies by name: input tables and seeds."""
    return {name: table for name, table in INPUT_TABLES.items() if not table.protected} | seed_tables()


@cache
def formula_tables() -> dict[str, Table]:
    """Those, and the ones that come from CMS's own files. None describes a beneficiary."""
    public = (
        ACO_COUNTIES,
        COUNTY_EXPENDITURES,
        RESULTS_FACTS,
        RESULTS_ANSWERS,
        *READ_ONLY_TABLES,
        INPUT_ASSUMPTIONS,
    )
    return named_tables() | {table.name: table for table in public}


def with_rules(supplied: Mapping[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    """Every table that the formulas read: empty where not supplied, and each seed with its overrides."""
    tables = {
        name: table.conform(supplied[name]) if name in supplied else table.frame()
        for name, table in formula_tables().items()
        if name not in seed_tables()
    }
    return tables | read_rules(supplied)


def aligned(table: Table, lower: pl.DataFrame, upper: pl.DataFrame) -> pl.DataFrame:
    """`upper` with the keys that `lower` gives to the same rows."""
    if "period_start" not in table.key or table.key[0] != "aco_id" or lower.is_empty() or upper.is_empty():
        return upper
    # A blank one means the ACO's first period of the year, which CMS's rows leave blank if it is January.
    start, year = pl.col("period_start"), ["aco_id", "performance_year"]
    first = lower.group_by(year).agg(first=pl.when(start.null_count() == 0).then(start.min()))
    upper = upper.join(first, on=year, how="left", maintain_order="left")
    return upper.with_columns(pl.coalesce(pl.when(start.dt.ordinal_day() != 1).then(start), "first")).drop(
        "first"
    )


def overlay(table: Table, lower: pl.DataFrame, upper: pl.DataFrame) -> pl.DataFrame:
    """The upper rows over the lower ones, cell by cell."""
    rows = pl.concat([lower, aligned(table, lower, upper)])
    if lower.is_empty() or upper.is_empty() or not table.key:
        return rows
    return table.conform(rows.group_by(table.key, maintain_order=True).agg(pl.all().drop_nulls().last()))
