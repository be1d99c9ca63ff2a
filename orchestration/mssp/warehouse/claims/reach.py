"""What reaches into an ACO's year from outside it: COVID-19 stays, changes of identifier and stray claims."""

from collections.abc import Collection, Sequence

import polars as pl

from mssp.schemas.claim_store import CLAIM_KINDS, ID_KEY
from mssp.warehouse.claims.catalog import Part

_MOST_STRAY_PARTS = 500


def covid_parts(parts: Sequence[Part], year: int, diagnoses: pl.DataFrame, months_after: int) -> list[Part]:
    """Other years' Part A claims whose episodes could cover a month of `year`, and the diagnoses needed."""
    covid_years = range(min(diagnoses["effective_from"]).year, max(diagnoses["effective_to"]).year + 1)

    def could_reach(part: Part) -> bool:
        if not (
            part.kind == "part_a" and part.year in covid_years and part.first_service and part.last_service
        ):
            return False
        last_year = int(part.last_service[:4]) + (int(part.last_service[5:7]) - 1 + months_after) // 12
        return int(part.first_service[:4]) <= year <= last_year

    stays = [part for part in parts if could_reach(part)]
    # A diagnosis with no date of its own may belong to any of them.
    years = {None, *(part.year for part in stays)} if stays else set()
    return [
        *(part for part in stays if part.year != year),
        *(part for part in parts if part.kind == "diagnoses" and part.year in years),
    ]


def identifier_changes(parts: Sequence[Part]) -> pl.DataFrame:
    """An ACO's distinct changes, in the order that decides between two changes of one identifier."""
    crosswalks = [
        pl.scan_parquet(part.path, glob=False).with_columns(delivered=pl.lit(part.delivered or "~"))
        for part in parts
        if part.kind == "crosswalk"
    ]
    if not crosswalks:
        return pl.DataFrame(schema={"previous_id": ID_KEY, "current_id": ID_KEY})
    return (
        pl.concat(crosswalks)
        .filter(pl.col("previous_id") != pl.col("current_id"))
        .sort("previous_id", "delivered", "obsolete_date", "effective_date", "current_id")
        .select("previous_id", "current_id")
        .unique(keep="last", maintain_order=True)
        .collect()
    )


def changes_touching(changes: pl.DataFrame, lists: Collection[Part]) -> list[tuple[int, int]]:
    """The changes that any chain connects to a person on these lists. No other can alter a result."""
    touching = changes.clear()
    if changes.is_empty():
        return []
    reached = _people(lists)
    while True:
        wider = changes.filter(pl.any_horizontal(pl.all().is_in(reached.implode())))
        if wider.height == touching.height:
            return touching.rows()
        touching, reached = wider, pl.concat([reached, wider["previous_id"], wider["current_id"]])


def stray_claims(parts: Sequence[Part]) -> pl.DataFrame:
    """The records and cents, by year and person, of ACOs that nothing else in the input knows."""
    paid = pl.col("paid_amount")
    signed = pl.when(pl.col("adjustment_type") == 1).then(-paid).otherwise(paid)
    totals = [
        pl.scan_parquet(part.path, glob=False)
        .group_by("beneficiary_id")
        .agg(year=part.year, records=pl.len(), cents=(signed.sum() * 100).cast(pl.Int64))
        # Two columns that have changed places give every person an ACO of their own.
        for part in sorted(parts, key=lambda part: -part.records)[:_MOST_STRAY_PARTS]
        if part.kind in CLAIM_KINDS and part.year
    ]
    return pl.concat(totals).collect() if totals else pl.DataFrame()


def strays_touching(strays: pl.DataFrame, year: int, lists: Collection[Part]) -> tuple[int, int]:
    """The records and cents of those that belong to people on these lists."""
    if strays.is_empty():
        return 0, 0
    ours = strays.filter(pl.col("year") == year, pl.col("beneficiary_id").is_in(_people(lists).implode()))
    return int(ours["records"].sum()), int(ours["cents"].sum())


def _people(lists: Collection[Part]) -> pl.Series:
    listed = pl.scan_parquet([part.path for part in lists], glob=False)
    return listed.select(pl.col("beneficiary_id").unique()).collect().to_series()
