"""A fresh database for some units: dbt's sources as views over the store, and the rules in force."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

import polars as pl

from mssp.schemas.claim_store import MONEY, RAW_TABLES, schema_of
from mssp.schemas.table import PROVENANCE
from mssp.warehouse.claims.catalog import Part
from mssp.warehouse.claims.outputs import earlier_national
from mssp.warehouse.claims.parts import write_parquet
from mssp.warehouse.claims.units import RULES, Unit, delivered_on
from mssp.warehouse.database import connect, read_parquet
from mssp.warehouse.project import DATABASE

# By ACO and calendar year.
_UnitIds = Mapping[tuple[str, int | None], int]

_FILES = schema_of(
    file_id=pl.Int32,
    unit_id=pl.Int32,
    kind=pl.String,
    aco_id=pl.String,
    calendar_year=pl.Int32,
    delivered=pl.String,
    delivered_on=pl.Date,
    is_cclf=pl.Boolean,
    records=pl.Int64,
    dollars=MONEY,
)
_LISTS = {"list_id": pl.Int32, "file_id": pl.Int32}
_PERIODS = schema_of(
    period_id=pl.Int32,
    unit_id=pl.Int32,
    aco_id=pl.String,
    performance_year=pl.Int32,
    period_start=pl.Date,
    period=pl.String,
    calendar_year=pl.Int32,
    list_id=pl.Int32,
    list_standing=pl.String,
    list_serves=pl.Int32,
    data_through=pl.Date,
    delivered_through=pl.Date,
    undated_records=pl.Int64,
    undated_dollars=MONEY,
    stray_records=pl.Int64,
    stray_dollars=MONEY,
)
_THRESHOLDS = {
    "period_id": pl.Int32,
    "enrollment_type": pl.String,
    "truncation_threshold": pl.Float64,
    "completion_factor": pl.Float64,
}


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
    years = dict.fromkeys((part.aco_id, part.year) for part in in_order)
    unit_ids = {year: number for number, year in enumerate(years)}
    members = [(list_id, file_ids[part]) for parts, list_id in list_ids.items() for part in parts]
    small = {
        "raw.files": _files(file_ids, unit_ids),
        "raw.lists": pl.DataFrame(members, _LISTS, orient="row"),
        **_periods(units, unit_ids, list_ids),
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


def _files(file_ids: Mapping[Part, int], unit_ids: _UnitIds) -> pl.DataFrame:
    rows = [
        {
            "file_id": file_id,
            "unit_id": unit_ids[part.aco_id, part.year],
            "kind": part.kind,
            "aco_id": part.aco_id,
            "calendar_year": part.year,
            "delivered": part.delivered,
            "delivered_on": date.fromisoformat(day) if (day := delivered_on(part)) else None,
            "is_cclf": part.is_cclf,
            "records": part.records,
            "dollars": _dollars(part.cents),
        }
        for part, file_id in file_ids.items()
    ]
    return pl.DataFrame(rows, _FILES)


def _periods(
    units: Sequence[Unit], unit_ids: _UnitIds, list_ids: Mapping[tuple[Part, ...], int]
) -> dict[str, pl.DataFrame]:
    uses = list(enumerate((unit, use) for unit in units for use in unit.periods))
    periods = [
        {
            "period_id": period_id,
            "unit_id": unit_ids[unit.aco_id, unit.calendar_year],
            "aco_id": unit.aco_id,
            "performance_year": use.performance_year,
            "period_start": use.period_start,
            "period": use.period,
            "calendar_year": unit.calendar_year,
            "list_id": list_ids[use.assignment_list.parts],
            "list_standing": use.assignment_list.standing,
            "list_serves": use.assignment_list.parts[0].performance_year,
            "data_through": unit.data_through,
            "delivered_through": unit.delivered_through,
            "undated_records": unit.undated[0],
            "undated_dollars": _dollars(unit.undated[1]),
            "stray_records": unit.strays[0],
            "stray_dollars": _dollars(unit.strays[1]),
        }
        for period_id, (unit, use) in uses
    ]
    thresholds = [(period_id, *row) for period_id, (_, use) in uses for row in use.thresholds]
    return {
        "raw.periods": pl.DataFrame(periods, _PERIODS),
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
