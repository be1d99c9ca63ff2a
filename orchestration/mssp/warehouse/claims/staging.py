"""A fresh database for some units: dbt's sources as views over the store, and the rules in force."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path

import polars as pl

from mssp.schemas.claim_store import MONEY, RAW_TABLES, schema_of
from mssp.schemas.table import PROVENANCE
from mssp.warehouse.claims.catalog import Part
from mssp.warehouse.claims.outputs import earlier_national, harvest
from mssp.warehouse.claims.store import write_parquet
from mssp.warehouse.claims.units import RULES, Unit
from mssp.warehouse.database import connect, read_parquet
from mssp.warehouse.project import DATABASE, prepare, run_dbt

# What dbt is asked to do for this stage. Seeds are never loaded by dbt, since users can override them.
DBT_BUILD = (
    "build",
    "--select=tag:claims",
    "--indirect-selection=cautious",
    "--exclude-resource-type=unit_test",
)

_FILES = schema_of(
    file_id=pl.Int32,
    kind=pl.String,
    aco_id=pl.String,
    calendar_year=pl.Int32,
    delivered=pl.String,
    records=pl.Int64,
    dollars=MONEY,
)
_LISTS = {"list_id": pl.Int32, "file_id": pl.Int32}
_PERIODS = schema_of(
    period_id=pl.Int32,
    aco_id=pl.String,
    performance_year=pl.Int32,
    period_start=pl.Date,
    period=pl.String,
    calendar_year=pl.Int32,
    list_id=pl.Int32,
    list_standing=pl.String,
    data_through=pl.Date,
    undated_records=pl.Int64,
    undated_dollars=MONEY,
)
_THRESHOLDS = {
    "period_id": pl.Int32,
    "enrollment_type": pl.String,
    "truncation_threshold": pl.Float64,
    "completion_factor": pl.Float64,
}


def build(
    units: Sequence[Unit],
    tables: Mapping[str, pl.DataFrame],
    cache_dir: Path,
    folder: Path,
    dbt: Callable[..., None] = run_dbt,
) -> None:
    """Compute these units in `folder`, which nothing else may be using, and cache their results."""
    if units:
        project_dir = prepare(folder)
        stage(units, tables, cache_dir, project_dir)
        dbt(project_dir, *DBT_BUILD)
        harvest(units, project_dir, cache_dir)


def stage(
    units: Sequence[Unit], tables: Mapping[str, pl.DataFrame], cache_dir: Path, project_dir: Path
) -> None:
    """With no units, every source is there and empty."""
    lists = dict.fromkeys(period.assignment_list.parts for unit in units for period in unit.periods)
    list_ids = {parts: number for number, parts in enumerate(lists)}
    parts = {part for group in (*lists, *(unit.parts for unit in units)) for part in group}
    # Each raw table's files are numbered in one run, so that a file's place in its view gives its id.
    in_order = sorted(parts, key=lambda part: (RAW_TABLES[part.kind].name, part.aco_id, part.digest))
    file_ids = {part: number for number, part in enumerate(in_order)}
    members = [(list_id, file_ids[part]) for parts, list_id in list_ids.items() for part in parts]
    small = {
        "raw.files": _files(file_ids),
        "raw.lists": pl.DataFrame(members, _LISTS, orient="row"),
        **_periods(units, list_ids),
        "raw.earlier_national_expenditures": earlier_national(units, cache_dir),
        **{name: tables[name].drop(PROVENANCE) for name in RULES},
    }
    for name in (DATABASE, f"{DATABASE}.wal"):
        (project_dir / name).unlink(missing_ok=True)
    scratch = project_dir / "staged.parquet"
    with connect(project_dir) as database:
        database.begin()
        database.execute("create schema raw")
        for name, frame in small.items():
            write_parquet(frame, scratch)
            database.execute(f"create table {name} as select * from {read_parquet(scratch)}")
        for statement in _views(file_ids, project_dir):
            database.execute(statement)
        database.commit()
    scratch.unlink()


def _dollars(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def _files(file_ids: Mapping[Part, int]) -> pl.DataFrame:
    rows = [
        (file_id, part.kind, part.aco_id, part.year, part.delivered, part.records, _dollars(part.cents))
        for part, file_id in file_ids.items()
    ]
    return pl.DataFrame(rows, _FILES, orient="row")


def _periods(units: Sequence[Unit], list_ids: Mapping[tuple[Part, ...], int]) -> dict[str, pl.DataFrame]:
    periods, thresholds = [], []
    uses = [(unit, use) for unit in units for use in unit.periods]
    for period_id, (unit, use) in enumerate(uses):
        key = (unit.aco_id, use.performance_year, use.period_start, use.period, unit.calendar_year)
        listed = (list_ids[use.assignment_list.parts], use.assignment_list.standing)
        periods.append(
            (period_id, *key, *listed, unit.data_through, unit.undated[0], _dollars(unit.undated[1]))
        )
        thresholds += [(period_id, *row) for row in use.thresholds]
    return {
        "raw.periods": pl.DataFrame(periods, _PERIODS, orient="row"),
        "raw.thresholds": pl.DataFrame(thresholds, _THRESHOLDS, orient="row"),
    }


def _views(file_ids: Mapping[Part, int], project_dir: Path) -> Iterator[str]:
    for table in dict.fromkeys(RAW_TABLES.values()):
        parts = [part for part in file_ids if RAW_TABLES[part.kind] is table]
        paths: list[Path | str] = [part.path for part in parts]
        if not parts:
            paths = [project_dir / f"no_{table.name}.parquet"]
            write_parquet(table.schema.to_frame(), Path(paths[0]))
        yield (
            f"create view raw.{table.name} as select "
            f"file_index::integer + {file_ids[parts[0]] if parts else 0} as file_id, "
            f"file_row_number as row_in_file, * from {read_parquet(*paths)}"
        )
