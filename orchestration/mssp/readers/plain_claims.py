"""Claims, assignments and payments as plain tables, in the same form as CMS's files give them."""

from collections.abc import Callable, Iterator

import polars as pl

from mssp.errors import InputError
from mssp.readers.cms.lists import county_code
from mssp.readers.files.source import Source
from mssp.readers.tables.grids import Grid, read_batches
from mssp.readers.tables.headers import place, squash
from mssp.readers.tables.parsing import parse
from mssp.schemas import claims
from mssp.schemas.claim_store import NATIONAL, Batch
from mssp.schemas.table import Table

# Warehouses that were loaded from CCLF keep its marks for a missing value.
_MISSING = ("~", "1000-01-01", "9999-12-31")


def read_plain(source: Source, sheet: str | None, table: Table, warnings: list[str]) -> Iterator[Batch]:
    grid = None
    for grid in read_batches(source, table.schema, sheet=sheet):
        parsed = parse(grid, table, missing_marks=_MISSING)
        warnings += parsed.warnings
        if parsed.problems:
            raise InputError(parsed.problems)
        rows = parsed.frame
        yield from _BATCHES[table.name](
            rows if "aco_id" in rows else rows.with_columns(aco_id=pl.lit(NATIONAL)), grid
        )
    if grid is None:
        raise InputError(f"{place(source.name, sheet)}: no header row with the columns of {table.name}.")


def _claims(rows: pl.DataFrame, grid: Grid) -> Iterator[Batch]:
    rows = rows.with_columns(
        pl.col("adjustment_type").fill_null("0"),
        # Without its leading zero, an Alaskan CCN would pass for one in Maryland.
        pl.col("provider_ccn").str.zfill(6),
    )
    is_physician = pl.col("claim_type").is_in(claims.PHYSICIAN_TYPES)
    is_dme = pl.col("claim_type").is_in(claims.DME_TYPES)
    part_a = rows.filter(~is_physician & ~is_dme)
    yield Batch("part_a", part_a)
    yield Batch("physician", rows.filter(is_physician))
    yield Batch("dme", rows.filter(is_dme))
    reductions = rows.filter(pl.col("payment_reduction") != 0).with_columns(
        line_number=pl.when(is_physician | is_dme).then("line_number"), reduction_amount="payment_reduction"
    )
    yield Batch("reductions", reductions)
    codes = pl.col("diagnosis_codes").str.to_uppercase().str.extract_all(r"[A-Z0-9.]+")
    diagnoses = part_a.select("aco_id", "claim_id", "through_date", diagnosis_code=codes)
    yield Batch("diagnoses", diagnoses.explode("diagnosis_code").drop_nulls())


def _months(rows: pl.DataFrame, grid: Grid) -> Iterator[Batch]:
    if "newly_assigned" in rows and "newlyassigned" in map(squash, grid.names):
        rows = rows.with_columns(pl.col("newly_assigned").fill_null(False))
    if "county" in rows:
        rows = rows.with_columns(county_code())
    yield Batch("assignments", rows.with_columns(pl.col("enrollment_type").replace("ineligible", None)))


def _payments(rows: pl.DataFrame, grid: Grid) -> Iterator[Batch]:
    yield Batch("other_payments", rows.rename({"date": "payment_date", "final": "is_final"}))


def _changes(rows: pl.DataFrame, grid: Grid) -> Iterator[Batch]:
    yield Batch("crosswalk", rows)


def _exclusions(rows: pl.DataFrame, grid: Grid) -> Iterator[Batch]:
    yield Batch("exclusions", rows)


_BATCHES: dict[str, Callable[[pl.DataFrame, Grid], Iterator[Batch]]] = {
    claims.CLAIMS.name: _claims,
    claims.NATIONAL_CLAIMS.name: _claims,
    claims.ASSIGNMENTS.name: _months,
    claims.NATIONAL_POPULATION.name: _months,
    claims.OTHER_PAYMENTS.name: _payments,
    claims.IDENTIFIER_CHANGES.name: _changes,
    claims.EXCLUDED_BENEFICIARIES.name: _exclusions,
}
