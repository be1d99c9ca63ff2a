"""Claims, assignments and payments as plain tables, in the same form as CMS's files give them."""

from collections.abc import Callable, Iterator

import polars as pl

from mssp.errors import InputError
from mssp.readers import stand_ins
from mssp.readers.cms.lists import county_code
from mssp.readers.files.source import Source
from mssp.readers.tables.grids import Grid, read_batches
from mssp.readers.tables.headers import place, squash
from mssp.readers.tables.parsing import parse
from mssp.schemas import claims
from mssp.schemas.claim_store import NATIONAL, RAW_TABLES, Batch
from mssp.schemas.table import Table


def read_plain(source: Source, sheet: str | None, table: Table, warnings: list[str]) -> Iterator[Batch]:
    grid = None
    for grid in read_batches(source, table.schema, sheet=sheet, as_stored=True):
        parsed = parse(grid, table, missing_marks=claims.MISSING_MARKS)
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
    present = {name for name in claims.CLAIMS.schema if squash(name) in map(squash, grid.names)}
    is_physician = rows["claim_type"].is_in(claims.PHYSICIAN_TYPES)
    is_dme = rows["claim_type"].is_in(claims.DME_TYPES)
    part_a = rows.filter(~is_physician & ~is_dme)
    # Without its leading zero, an Alaskan CCN would pass for one in Maryland.
    by_kind = {"part_a": part_a.with_columns(pl.col("provider_ccn").str.zfill(6))}
    lines = rows.select("aco_id", *(name for name in RAW_TABLES["dme"].schema if name in rows))
    by_kind |= {"physician": lines.filter(is_physician), "dme": lines.filter(is_dme)}
    for kind, records in by_kind.items():
        assumed = stand_ins.of_claims(kind, records, present, is_cclf=False)
        yield Batch(kind, records.with_columns(pl.col("adjustment_type").fill_null("0")), assumed)
    if "payment_reduction" in present:
        line_number = pl.when(is_physician | is_dme).then("line_number")
        yield Batch(
            "reductions", rows.with_columns(line_number=line_number, reduction_amount="payment_reduction")
        )
    codes = pl.col("diagnosis_codes").str.to_uppercase().str.extract_all(r"[A-Z0-9.]+")
    diagnoses = part_a.select("aco_id", "claim_id", "through_date", diagnosis_code=codes)
    yield Batch("diagnoses", diagnoses.explode("diagnosis_code").drop_nulls())


def _months(rows: pl.DataFrame, grid: Grid) -> Iterator[Batch]:
    if "county" in rows:
        rows = rows.with_columns(county_code())
    rows = rows.with_columns(pl.col("enrollment_type").replace("ineligible", None))
    if "newly_assigned" not in rows or "newlyassigned" not in map(squash, grid.names):
        yield Batch("assignments", rows)
        return
    for (year,), months in rows.partition_by("year", as_dict=True).items():
        assumed = stand_ins.of_newly_assigned(months["newly_assigned"], year, "assignments.newly_assigned")
        yield Batch("assignments", months.with_columns(pl.col("newly_assigned").fill_null(False)), assumed)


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
