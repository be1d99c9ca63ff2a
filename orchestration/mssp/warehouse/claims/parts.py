"""Batches of records written as the store's parts: Parquet files of one kind, ACO and year."""

import errno
import os
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from mssp.errors import InputError
from mssp.readers.cms.names import Details
from mssp.readers.identifiers import keys
from mssp.schemas.claim_store import MONEY, PERSON_COLUMNS, RAW_TABLES, Batch, StandIn
from mssp.warehouse.claims.catalog import Catalog, Part

_BUFFERED_ROWS = 500_000
_ROW_GROUP = 125_000
_IDENTIFIERS = "ids.parquet"


def write_parquet(frame: pl.DataFrame, path: Path) -> None:
    """A full disk is an OSError, as it is everywhere else."""
    try:
        with path.open("wb") as stream:
            frame.write_parquet(stream, compression="lz4", statistics=False, row_group_size=_ROW_GROUP)
    except (pl.exceptions.PolarsError, OSError) as error:
        for code in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
            if os.strerror(code) in str(error):
                raise OSError(code, os.strerror(code), str(path)) from None
        raise


class _Owner(NamedTuple):
    """What all the records of a part share."""

    kind: str
    origin: str | None
    is_derived: bool
    aco_id: str
    year: int | None = None
    # The period that a list serves.
    performance_year: int | None = None
    period_start: date | None = None


@dataclass
class PartWriter:
    folder: Path
    source: str
    details_of: Callable[[str | None], Details]
    is_plain: bool
    is_cclf: bool
    records: int = 0
    origins: set[str] = field(default_factory=set)
    _parts: list[tuple[_Owner, Part]] = field(default_factory=list)
    _waiting: dict[_Owner, list[pl.DataFrame]] = field(default_factory=lambda: defaultdict(list))
    _rows_waiting: int = 0
    _assumed: dict[_Owner, set[StandIn]] = field(default_factory=lambda: defaultdict(set))
    _long_identifiers: list[pl.DataFrame] = field(default_factory=list)

    def add(self, batch: Batch) -> None:
        frame, table = batch.frame, RAW_TABLES[batch.kind]
        self.records += 0 if batch.is_derived else frame.height
        self.origins |= {batch.origin} if batch.origin else set()
        if batch.kind == "reductions":
            frame = frame.filter(pl.col("reduction_amount") != 0)
        if frame.is_empty():
            return
        named = {} if self.is_plain else self._named(batch)
        if named is None:
            return
        for values, rows in _partitions(self._keyed(frame), table.dated_by, table.schema):
            owner = _Owner(batch.kind, batch.origin, batch.is_derived, **named | values)
            self._waiting[owner].append(rows)
            self._assumed[owner].update(batch.assumptions)
        self._rows_waiting += frame.height
        if self._rows_waiting >= _BUFFERED_ROWS:
            self._flush()

    def finish(self) -> Catalog:
        """Paths are within the folder, and digests are left to the caller."""
        self._flush()
        parts = [
            replace(part, assumptions=tuple(sorted(self._assumed[owner]))) for owner, part in self._parts
        ]
        if not self._long_identifiers:
            return Catalog(parts)
        write_parquet(pl.concat(self._long_identifiers).unique(), self.folder / _IDENTIFIERS)
        return Catalog(parts, long_identifiers=[_IDENTIFIERS])

    def _flush(self) -> None:
        for owner, frames in self._waiting.items():
            frame, name, details = (
                pl.concat(frames),
                f"{len(self._parts)}.parquet",
                self.details_of(owner.origin),
            )
            write_parquet(frame, self.folder / name)
            start = owner.period_start
            part = Part(
                path=name,
                digest="",
                source=self._source(owner.origin),
                kind=owner.kind,
                aco_id=owner.aco_id,
                year=owner.year,
                records=frame.height,
                delivered=f"{details.delivered or ''} {details.stamp}".rstrip() or None,
                is_plain=self.is_plain,
                is_cclf=self.is_cclf,
                is_derived=owner.is_derived,
                performance_year=start.year if start else owner.performance_year,
                period_start=str(start) if start else None,
                quarter=None if self.is_plain else details.quarter or None,
                **_totals(frame),
            )
            self._parts.append((owner, part))
        self._waiting.clear()
        self._rows_waiting = 0

    def _source(self, origin: str | None) -> str:
        return f"{self.source}/{origin}" if origin else self.source

    def _keyed(self, frame: pl.DataFrame) -> pl.DataFrame:
        schema, columns = frame.schema, []
        for name in PERSON_COLUMNS:
            if schema.get(name) == pl.String:
                columns.append(key := keys(frame[name]))
                if (is_long := key < 0).any():
                    both = pl.DataFrame({"key": key, "text": frame[name]})
                    self._long_identifiers.append(both.filter(is_long).unique())
        if "claim_id" not in schema:
            return frame.with_columns(columns)
        text = pl.lit("")
        if schema["claim_id"] == pl.String:
            columns.append(key := keys(frame["claim_id"]))
            text = pl.when(key < 0).then("claim_id").otherwise(text) if (key < 0).any() else text
        return frame.with_columns(*columns, claim_text=text)

    def _named(self, batch: Batch) -> dict[str, Any] | None:
        """What the rows of CMS's files leave to the file's name. None for mere links that are of no known ACO."""
        details = self.details_of(batch.origin)
        named: dict[str, Any] = {"aco_id": batch.aco_id or details.aco_id}
        if batch.kind == "assignments":
            named["year"] = details.year
        if unknown := [name for name, value in named.items() if value is None]:
            if batch.is_derived:
                return None
            raise InputError(
                f"{self._source(batch.origin)}: its name does not give its {' or '.join(unknown)}. "
                "Restore CMS's name, or add a row for it to the table file_details."
            )
        if batch.kind == "assignments":
            return named | {
                "performance_year": details.performance_year,
                "period_start": details.period_start,
            }
        return named | {"year": details.year} if batch.kind == "exclusions" else named


def _partitions(
    frame: pl.DataFrame, dated_by: str | None, schema: pl.Schema
) -> Iterator[tuple[dict[str, Any], pl.DataFrame]]:
    """By whichever of an owner's fields the rows give, each with exactly the schema's columns."""
    by = {name: frame[name] for name in _Owner._fields[3:] if name in frame}
    if dated_by:
        days = frame[dated_by]
        ends = pl.Series([days.min(), days.max()], dtype=pl.Date).dt.year()
        is_one_year = not days.has_nulls() and ends[0] == ends[1]
        by["year"] = ends if is_one_year else days.dt.year()
    shared = {name: values[0] for name, values in by.items() if values.eq_missing(values[0]).all()}
    varying = {name: values for name, values in by.items() if name not in shared}
    rows = _conform(frame, schema)
    if not varying:
        yield shared, rows
        return
    for values, part in (
        rows.with_columns(**varying).partition_by(*varying, as_dict=True, include_key=False).items()
    ):
        yield shared | dict(zip(varying, values, strict=True)), part


def _conform(frame: pl.DataFrame, schema: pl.Schema) -> pl.DataFrame:
    present = frame.schema

    def column(name: str) -> pl.Expr:
        if name not in present:
            return pl.lit(None, schema[name]).alias(name)
        if schema[name] == MONEY and present[name] == pl.Float64:
            return pl.col(name).round(2, "half_away_from_zero").cast(MONEY)
        return pl.col(name).cast(schema[name])

    return frame.select(map(column, schema))


def _totals(frame: pl.DataFrame) -> dict[str, Any]:
    """Taken here, apart from dbt, so that its ledger has something independent to agree with."""
    for name in ("amount", "reduction_amount"):
        if name in frame:
            return {"cents": int(frame[name].sum() * 100)}
    if "paid_amount" not in frame:
        return {}
    paid, through = frame["paid_amount"], frame["through_date"]
    starts = [through.min(), frame["from_date"].min() if "from_date" in frame else None]
    days = {
        "first_service": min(map(str, filter(None, starts)), default=None),
        "last_service": through.max(),
        "last_load": frame["load_date"].max(),
        "last_effective": frame["effective_date"].max(),
    }
    cents = int(paid.sum() * 100) - 2 * int(paid.filter(frame["adjustment_type"] == 1).sum() * 100)
    return {"cents": cents} | {name: day and str(day) for name, day in days.items()}
