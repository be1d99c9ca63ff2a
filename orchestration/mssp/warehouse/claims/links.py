"""The links that follow from others: two MBIs that CMS's files each set beside one HICN are one person's."""

import os
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from mssp.schemas.claim_store import RAW_TABLES
from mssp.warehouse.claims.catalog import Part
from mssp.warehouse.claims.folders import fingerprint
from mssp.warehouse.claims.parts import write_parquet

_PREVIOUS, _CURRENT = pl.col("previous_id"), pl.col("current_id")


def joining_links(parts: Sequence[Part]) -> list[Part]:
    """From one ACO's parts, a crosswalk for the links that "the latest row wins" would lose. Usually there is none."""
    crosswalks = [part for part in parts if part.kind == "crosswalk"]
    if not any(part.is_derived for part in crosswalks) or not (joins := _joins(_rows(crosswalks))):
        return []
    digest, first = fingerprint(joins), crosswalks[0]
    # Beside the store's shelves. One for each ACO, so that none is ever left over.
    path = Path(first.path).parents[2] / f"links-{fingerprint(first.aco_id)}.parquet"
    rows = [{"previous_id": previous, "current_id": current} for previous, current in joins]
    draft = path.with_suffix(f".{os.getpid()}")
    write_parquet(pl.DataFrame(rows, RAW_TABLES["crosswalk"].schema), draft)
    draft.replace(path)
    return [
        Part(str(path), digest, first.source, "crosswalk", first.aco_id, None, len(joins), is_derived=True)
    ]


def _rows(crosswalks: Sequence[Part]) -> pl.DataFrame:
    """The row that wins comes last."""
    rows = pl.concat(
        pl.scan_parquet(part.path, glob=False).with_columns(
            delivered=pl.lit(part.delivered or "~"), is_derived=part.is_derived, file=place
        )
        for place, part in enumerate(crosswalks)
    )
    order = ("delivered", "obsolete_date", "effective_date", "current_id")
    return rows.filter(_PREVIOUS != _CURRENT).sort(order).collect()


def _joins(rows: pl.DataFrame) -> list[tuple[int, int]]:
    is_derived = pl.col("is_derived")
    forks = rows.filter(
        (_CURRENT.n_unique() > 1).over(_PREVIOUS),
        # What stands beside several people in one file is a placeholder.
        ~(is_derived & (_CURRENT.n_unique().over(_PREVIOUS, "file") > 1)).any().over(_PREVIOUS),
    )
    # A later change of an identifier corrects an earlier one.
    forks = forks.filter(is_derived | pl.struct(_PREVIOUS, is_derived).is_last_distinct())
    if forks.is_empty():
        return []
    next_of: dict[int, int] = dict(rows.select(_PREVIOUS, _CURRENT).iter_rows())

    def newest(identifier: int) -> int:
        passed = []
        while identifier in next_of and identifier not in passed:
            passed.append(identifier)
            identifier = next_of[identifier]
        return min(passed[passed.index(identifier) :]) if identifier in passed else identifier

    joins = []
    for previous, current in sorted(set(forks.select(_PREVIOUS, _CURRENT).iter_rows())):
        if (lost := newest(current)) != (kept := newest(previous)):
            next_of[lost] = kept
            joins.append((lost, kept))
    return joins
