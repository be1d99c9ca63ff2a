"""Building units a few at a time, each batch in a fresh database."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue

import duckdb
import polars as pl

from mssp import progress
from mssp.warehouse import memory
from mssp.warehouse.builds import Build, empty_project, with_compiled_sql
from mssp.warehouse.claims.outputs import harvest
from mssp.warehouse.claims.staging import stage
from mssp.warehouse.claims.units import Unit

# About one usual ACO's year. Sorts and joins of this size stay within a few hundred megabytes.
_BATCH_RECORDS = 3_000_000
# Planning and the small models use one core, so a second batch fills the other, where memory allows.
_LANES = 2
_BYTES_PER_RECORD = 250


def build(
    units: Sequence[Unit],
    tables: Mapping[str, pl.DataFrame],
    cache_dir: Path,
    folder: Path,
    dbt: Build = with_compiled_sql,
) -> None:
    """Compute these units in `folder`, which nothing else may be using, and cache their results."""
    progress.expect(files=len(_files(units)), size=_size(units))
    free: SimpleQueue[Path] = SimpleQueue()

    def build_batch(batch: list[Unit]) -> None:
        lane = free.get()
        try:
            project_dir = empty_project(lane)
            stage(batch, tables, cache_dir, project_dir)
            dbt(project_dir, "claims")
            harvest(batch, project_dir, cache_dir)
        finally:
            free.put(lane)
        progress.advance(files=len(_files(batch)), size=_size(batch))

    batches = list(_batches(units))
    largest = max((sum(map(_records, batch)) for batch in batches), default=0)
    lanes = _LANES if len(batches) > 1 and _LANES * largest * _BYTES_PER_RECORD <= _limit() else 1
    for lane in range(lanes):
        free.put(folder / str(lane) if lane else folder)
    # The nation comes first in `units`, and an ACO may need its thresholds.
    national = [batch for batch in batches if batch[0].is_national]
    with ThreadPoolExecutor(lanes) as pool:
        for wave in (national[:-1], national[-1:], batches[len(national) :]):
            list(pool.map(build_batch, wave))


def _limit() -> float:
    """DuckDB's memory limit in bytes, as DuckDB itself reads it."""
    with duckdb.connect() as database:
        limit = memory.duckdb_environment()[memory.LIMIT]
        ((size,),) = database.execute("select parse_formatted_bytes(?)", [limit]).fetchall()
    return float(size)


def _batches(units: Iterable[Unit]) -> Iterator[list[Unit]]:
    batch: list[Unit] = []
    records = 0
    for unit in units:
        if batch and records + _records(unit) > _BATCH_RECORDS:
            yield batch
            batch, records = [], 0
        batch.append(unit)
        records += _records(unit)
    if batch:
        yield batch


def _records(unit: Unit) -> int:
    lists = {part for period in unit.periods for part in period.assignment_list.parts}
    return sum(part.records for part in (*unit.own_parts, *lists))


def _files(units: Iterable[Unit]) -> list[Path]:
    return [Path(part.path) for unit in units for part in unit.own_parts]


def _size(units: Iterable[Unit]) -> int:
    return sum(path.stat().st_size for path in _files(units))
