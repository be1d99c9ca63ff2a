"""The claims that were read and that no period uses, each with its reason."""

from collections.abc import Mapping, Sequence

import polars as pl

from mssp.readers.identifiers import is_quotable
from mssp.schemas.claim_store import NATIONAL, schema_of
from mssp.warehouse.claims.catalog import Catalog, Part
from mssp.warehouse.claims.units import PAID_KINDS, Unit
from mssp.warehouse.unknown_acos import known_acos, shown_aco

c = pl.col
_UNKNOWN = "unknown_aco"
_SHOWN = 10
_SCHEMA = schema_of(
    aco_id=pl.String,
    calendar_year=pl.Int64,
    disposition=pl.String,
    source=pl.String,
    records=pl.Int64,
    cents=pl.Int64,
)


def unused_claims(
    catalog: Catalog, units: Sequence[Unit], periods: pl.DataFrame, tables: Mapping[str, pl.DataFrame]
) -> pl.DataFrame:
    """One row per stored file. An aco_id that could be a beneficiary's identifier is withheld."""
    used = {(unit.aco_id, unit.calendar_year) for unit in units}
    needed = set(periods.select("aco_id", "calendar_year").unique().rows())
    known, planned = known_acos(tables), {*tables["performance_years"]["aco_id"], *periods["aco_id"]}

    def reason(part: Part) -> str:
        if part.aco_id not in planned:
            return _UNKNOWN
        if part.year is None:
            return "no_through_date"
        return "no_assignment_list" if (part.aco_id, part.year) in needed else "year_not_needed"

    def shown(part: Part) -> str:
        return part.aco_id if is_quotable(part.aco_id) else shown_aco(part.aco_id, part.source, known)

    rows = [
        (shown(part), part.year, reason(part), part.source, part.records, part.cents)
        for part in catalog.parts
        if part.kind in PAID_KINDS and part.aco_id != NATIONAL and (part.aco_id, part.year) not in used
    ]
    return pl.DataFrame(rows, _SCHEMA, orient="row")


def unused_warnings(unused: pl.DataFrame) -> list[str]:
    """A mistyped identifier would otherwise take its dollars away without a word."""
    totals = (
        unused.filter(disposition=_UNKNOWN)
        .group_by("aco_id")
        .agg(c("source").min(), c("source").n_unique().alias("files"), c("records", "cents").sum())
        .sort(c("cents").abs(), "aco_id", descending=[True, False])
    )
    warnings = [
        f"{source}{f' and {files - 1:,} more' if files > 1 else ''}: performance_years has no row for {aco_id}, "
        f"so its claim records ({records:,}, for ${cents / 100:,.2f}) are left out."
        for aco_id, source, files, records, cents in totals.head(_SHOWN).rows()
    ]
    if totals.height > _SHOWN:
        warnings.append(f"The claims of {totals.height - _SHOWN:,} more such ACOs are in claim_dispositions.")
    return warnings
