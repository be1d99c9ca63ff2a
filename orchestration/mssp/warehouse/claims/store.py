"""Each source parsed once, to a folder of Parquet files split by kind, ACO and year."""

import errno
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import polars as pl

from mssp.errors import InputError
from mssp.readers.cms.names import Details
from mssp.readers.identifiers import keys
from mssp.schemas.claim_store import MONEY, PERSON_COLUMNS, RAW_TABLES, Batch, StandIn
from mssp.warehouse.claims.catalog import Catalog, Part
from mssp.warehouse.claims.folders import drafted

# Given a list to add warnings to.
Reader = Callable[[list[str]], Iterator[Batch]]

_INDEX = "catalog.json"
_BUFFERED_ROWS = 500_000
_ROW_GROUP = 125_000
_SERVES = ("performance_year", "period_start")


def stored(folder: Path, name: str, details: Details, read: Reader, is_cclf: bool) -> Catalog:
    """What `folder` holds of the source called `name`, which is read only if the folder is not yet whole."""
    with suppress(OSError, ValueError):
        entry = _entry(folder)
        if all(Path(part.path).is_file() for part in entry.parts):
            return replace(entry, files_reused=1)
    with drafted(folder) as draft:
        warnings: list[str] = []
        writer = _Writer(draft, folder.name, name, details, is_cclf)
        for batch in read(warnings):
            writer.add(batch)
        writer.flush()
        Catalog(
            writer.parts, long_identifiers=writer.long_identifiers(), warnings=list(dict.fromkeys(warnings))
        ).save(draft / _INDEX)
    return replace(_entry(folder), files_parsed=1)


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


def _entry(folder: Path) -> Catalog:
    entry = Catalog.load(folder / _INDEX)
    return replace(
        entry,
        parts=[replace(part, path=str(folder.absolute() / part.path)) for part in entry.parts],
        long_identifiers=[str(folder.absolute() / name) for name in entry.long_identifiers],
    )


def clashing_identifiers(catalogs: Iterable[Catalog]) -> list[str]:
    """A problem if two people's long identifiers share a hash, so that no hash ever decides who is who."""
    paths = [path for catalog in catalogs for path in catalog.long_identifiers]
    if paths and pl.read_parquet(paths, glob=False).unique()["key"].is_duplicated().any():
        return ["Two long beneficiary identifiers cannot be told apart. Use at most 12 letters and digits."]
    return []


@dataclass
class _Writer:
    folder: Path
    key: str
    source: str
    details: Details
    is_cclf: bool
    parts: list[Part] = field(default_factory=list)
    # By kind, ACO, year, the period that a list serves, and whether the rows came from a plain table.
    waiting: dict[tuple[Any, ...], list[pl.DataFrame]] = field(default_factory=lambda: defaultdict(list))
    rows: int = 0
    long: list[pl.DataFrame] = field(default_factory=list)
    assumed: dict[tuple[Any, ...], set[StandIn]] = field(default_factory=lambda: defaultdict(set))

    def add(self, batch: Batch) -> None:
        frame, table = batch.frame, RAW_TABLES[batch.kind]
        if frame.is_empty():
            return
        frame = self._keyed(frame)
        if table.dated_by:
            frame = frame.with_columns(year=pl.col(table.dated_by).dt.year())
        by = [name for name in ("aco_id", "year", *_SERVES) if name in frame]
        is_plain = "aco_id" in frame
        named = {} if is_plain else self._named(batch.kind)
        for values, rows in _partitions(frame, by).items():
            owner = named | dict(zip(by, values, strict=True))
            key = (batch.kind, owner["aco_id"], *map(owner.get, ("year", *_SERVES)), is_plain)
            self.waiting[key].append(_conform(rows, table.schema))
            self.assumed[key].update(batch.assumptions)
        self.rows += frame.height
        if self.rows >= _BUFFERED_ROWS:
            self.flush()

    def flush(self) -> None:
        delivered = f"{self.details.delivered or ''} {self.details.stamp}".rstrip() or None
        for key, frames in self.waiting.items():
            kind, aco_id, year, performance_year, start, is_plain = key
            frame, name = pl.concat(frames), f"{len(self.parts)}.parquet"
            write_parquet(frame, self.folder / name)
            part = Part(name, f"{self.key}/{name}", self.source, kind, aco_id, year, frame.height)
            self.parts.append(
                replace(
                    part,
                    delivered=delivered,
                    is_plain=is_plain,
                    is_cclf=self.is_cclf,
                    assumptions=tuple(sorted(self.assumed[key])),
                    performance_year=start.year if start else performance_year,
                    period_start=start and str(start),
                    quarter=None if is_plain else self.details.quarter or None,
                    **_totals(frame),
                )
            )
        self.waiting.clear()
        self.rows = 0

    def long_identifiers(self) -> list[str]:
        if not self.long:
            return []
        write_parquet(pl.concat(self.long).unique(), self.folder / "identifiers.parquet")
        return ["identifiers.parquet"]

    def _keyed(self, frame: pl.DataFrame) -> pl.DataFrame:
        for name in PERSON_COLUMNS:
            if frame.schema.get(name) == pl.String:
                both = pl.DataFrame({"key": keys(frame[name]), "text": frame[name]})
                if (long := both.filter(pl.col("key") < 0).unique()).height:
                    self.long.append(long)
                frame = frame.with_columns(both["key"].alias(name))
        if frame.schema.get("claim_id") == pl.String:
            key = keys(frame["claim_id"])
            return frame.with_columns(
                claim_id=key, claim_text=pl.when(key < 0).then("claim_id").otherwise(pl.lit(""))
            )
        return frame

    def _named(self, kind: str) -> dict[str, Any]:
        """What the rows of CMS's files leave to the file's name."""
        needed = ("aco_id", "year") if kind == "assignments" else ("aco_id",)
        named = {name: getattr(self.details, name) for name in needed}
        if unknown := [name for name in needed if named[name] is None]:
            raise InputError(
                f"{self.source}: its name does not give its {' or '.join(unknown)}. "
                "Restore CMS's name, or add a row for it to the table file_details."
            )
        return named | {name: getattr(self.details, name) for name in _SERVES if kind == "assignments"}


def _partitions(frame: pl.DataFrame, by: list[str]) -> dict[tuple[Any, ...], pl.DataFrame]:
    if all(frame[name].eq_missing(frame[name][0]).all() for name in by):
        return {tuple(frame[name][0] for name in by): frame}
    return frame.partition_by(by, as_dict=True)


def _conform(frame: pl.DataFrame, schema: pl.Schema) -> pl.DataFrame:
    def column(name: str) -> pl.Expr:
        if name not in frame:
            return pl.lit(None, schema[name]).alias(name)
        if schema[name] == MONEY and frame.schema[name] == pl.Float64:
            return pl.col(name).round(2, "half_away_from_zero").cast(MONEY)
        return pl.col(name).cast(schema[name])

    return frame.select(map(column, schema))


def _totals(frame: pl.DataFrame) -> dict[str, Any]:
    """Taken here, apart from dbt, so that its ledger has something independent to agree with."""
    if "amount" in frame:
        return {"cents": int(frame["amount"].sum() * 100)}
    if "reduction_amount" in frame:
        return {"cents": int(frame["reduction_amount"].sum() * 100)}
    if "paid_amount" not in frame:
        return {}
    paid, through = pl.col("paid_amount"), pl.col("through_date")
    start = pl.min_horizontal("from_date", through) if "from_date" in frame else through
    return frame.select(
        cents=((paid.sum() - 2 * paid.filter(pl.col("adjustment_type") == 1).sum()) * 100).cast(pl.Int64),
        first_service=start.min().cast(pl.String),
        last_service=through.max().cast(pl.String),
        last_load=pl.col("load_date").max().cast(pl.String),
        last_effective=pl.col("effective_date").max().cast(pl.String),
    ).row(0, named=True)
