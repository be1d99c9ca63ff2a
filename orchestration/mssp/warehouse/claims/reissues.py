"""Which of an ACO's payment files count, where CMS has sent one year's more than once."""

from collections import defaultdict
from collections.abc import Mapping

import polars as pl

from mssp.readers.cms.names import Details
from mssp.schemas.claim_store import StandIn
from mssp.warehouse.claims.catalog import Catalog, Part

_DIFFERING = StandIn(
    "payment_files_differ",
    "two payment files give different amounts for one person, program and day, and both are counted.",
    "only the later payment file",
)


def settle_reissues(catalog: Catalog, files: Mapping[str, Details]) -> None:
    """`files` has what is known of each payment file, by name. One with no rows still replaces an earlier one."""
    successors = {
        name: max(later, key=lambda other: (_order(files[other]), other))
        for name, details in files.items()
        if (later := [other for other in files if _replaces(files[other], details)])
    }
    catalog.warnings += [
        f"{name}: not used, since {later} replaces it." for name, later in successors.items()
    ]
    catalog.parts = [
        part for part in catalog.parts if not (part.kind == "other_payments" and part.source in successors)
    ]
    by_year = defaultdict(list)
    for part in catalog.parts:
        if part.kind == "other_payments" and not part.is_plain:
            by_year[part.aco_id, part.year].append(part)
    differing = {part for parts in by_year.values() if _differ(parts) for part in parts}
    catalog.parts = [part.assuming(_DIFFERING) if part in differing else part for part in catalog.parts]


def _order(details: Details) -> tuple[bool, str, str]:
    return not details.quarter, str(details.delivered or ""), details.stamp


def _replaces(later: Details, earlier: Details) -> bool:
    """A year's file replaces its quarters'. One made for another performance year is about other people."""

    def subject(details: Details) -> tuple[object, ...]:
        return details.aco_id, details.year, details.performance_year or details.year

    is_same_period = not later.quarter or later.quarter == earlier.quarter
    return (
        bool(later.year)
        and subject(later) == subject(earlier)
        and is_same_period
        and _order(later) > _order(earlier)
    )


def _differ(parts: list[Part]) -> bool:
    if len({part.source for part in parts}) < 2:
        return False
    payment = ("beneficiary_id", "payment_date", "program", "is_final")
    rows = pl.concat(
        pl.scan_parquet(part.path, glob=False).with_columns(source=pl.lit(part.source)) for part in parts
    )
    totals = rows.group_by("source", *payment).agg(pl.col("amount").sum())
    return bool(
        totals.group_by(payment)
        .agg(pl.col("amount").n_unique())
        .select(pl.max("amount") > 1)
        .collect()
        .item()
    )
