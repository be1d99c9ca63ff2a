"""The marts' private database: staging it for dbt, and exporting it as CSV files and the warehouse."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from mssp.output.tables import as_text
from mssp.output.workspace import WAREHOUSE
from mssp.schemas.outputs import output_tables
from mssp.warehouse.claims.store import write_parquet
from mssp.warehouse.database import connect, literal, read_parquet

# DuckDB 1.x clients cannot open a file in the default format of 2.x.
_STORAGE_VERSION = "v1.0.0"


def stage(project_dir: Path, results: Mapping[str, Path], models: Mapping[str, pl.DataFrame]) -> None:
    """`results` are dbt's sources. `models` are the claims models, gathered from every shard."""
    with connect(project_dir) as database:
        database.begin()
        database.execute("create schema results")
        for name, path in results.items():
            database.execute(f"create view results.{name} as select * from {read_parquet(path)}")
        for name, frame in models.items():
            database.execute(f"create table {name} as select * from {_parked(frame, project_dir)}")
        database.commit()


def export(project_dir: Path, folder: Path, extras: Mapping[str, pl.DataFrame]) -> None:
    """Write each mart as CSV, and the marts and `extras` as the warehouse."""
    scratch = project_dir / "exported.parquet"
    with connect(project_dir) as database:
        target = literal((folder / WAREHOUSE).absolute())
        database.execute(f"attach {target} as published (storage_version '{_STORAGE_VERSION}')")
        database.begin()
        for table in output_tables():
            database.execute(f"create table published.{table.name} as select * from {table.name}")
            database.execute(f"comment on table published.{table.name} is {literal(table.description)}")
            database.execute(f"copy (select columns(*)::varchar from {table.name}) to {literal(scratch)}")
            cells = pl.read_parquet(scratch.read_bytes())
            with (folder / f"{table.name}.csv").open("wb") as file:
                cells.select(as_text(pl.col(name)) for name in cells.columns).write_csv(file)
        for name, frame in extras.items():
            database.execute(f"create table published.{name} as select * from {_parked(frame, project_dir)}")
        database.commit()
        database.execute("detach published")


def _parked(frame: pl.DataFrame, project_dir: Path) -> str:
    """A frame as something that SQL can read. Parquet spares a dependency on pyarrow."""
    path = project_dir / "parked.parquet"
    write_parquet(frame, path)
    return read_parquet(path)
