"""What reaches into a calendar year from outside it: COVID-19 stays, and changes of identifier."""

from collections.abc import Collection, Sequence

import polars as pl

from mssp.warehouse.claims.catalog import Part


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
        return pl.DataFrame(schema={"previous_id": pl.String, "current_id": pl.String})
    return (
        pl.concat(crosswalks)
        .filter(pl.col("previous_id") != pl.col("current_id"))
        .sort("previous_id", "delivered", "obsolete_date", "effective_date", "current_id")
        .select("previous_id", "current_id")
        .unique(keep="last", maintain_order=True)
        .collect()
    )


def changes_touching(changes: pl.DataFrame, lists: Collection[Part]) -> list[tuple[str, str]]:
    """The changes that any chain connects to a person on these lists. No other can alter a result."""
    touching = changes.clear()
    if changes.is_empty():
        return []
    listed = pl.scan_parquet([part.path for part in lists], glob=False).select(
        pl.col("beneficiary_id").unique()
    )
    reached = listed.collect().to_series()
    while True:
        wider = changes.filter(pl.any_horizontal(pl.all().is_in(reached.implode())))
        if wider.height == touching.height:
            return touching.rows()
        touching, reached = wider, pl.concat([reached, wider["previous_id"], wider["current_id"]])
