"""Reading an output folder back. The CSV files are read, so an open warehouse is never in the way."""

from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path
from typing import Any

import polars as pl

from mssp.errors import MsspError
from mssp.output.workspace import SNAPSHOT, Workspace
from mssp.schemas.outputs import PLACES, output_table, output_tables
from mssp.schemas.table import DTYPES

# A spreadsheet runs a cell that begins with one of these marks, unless an apostrophe comes first.
_FORMULA = r"'*[=+\-@\t\r]"
_NUMBER = r"^-\d+(\.\d+)?$"


def as_text(column: pl.Expr) -> pl.Expr:
    risky = column.str.contains(f"^{_FORMULA}") & ~column.str.contains(_NUMBER)
    return pl.when(~risky).then(column).otherwise("'" + column)


def read_table(name: str, out: Path) -> pl.DataFrame:
    Workspace(out).record()
    if not name.isidentifier() or not (out / f"{name}.csv").exists():
        raise MsspError(
            f"{out}: no table {name}. There are {', '.join(table.name for table in output_tables())}."
        )
    return read_csv(name, out)


def read_csv(name: str, folder: Path) -> pl.DataFrame:
    types = {column.name: DTYPES[column.kind] for column in output_table(name).columns}
    table = pl.read_csv((folder / f"{name}.csv").read_bytes(), infer_schema=False)
    typed = (
        pl.col(column) == "true"
        if dtype == pl.Boolean
        else pl.col(column).str.to_date()
        if dtype == pl.Date
        else pl.col(column).cast(dtype)
        for column, dtype in types.items()
        if column in table.columns
    )
    return table.with_columns(typed).with_columns(pl.col(pl.String).str.replace(f"^'({_FORMULA})", "${1}"))


def read_snapshot(out: Path, part: str) -> dict[str, pl.DataFrame]:
    """The run's `tables` or `claims` totals, from which a what-if starts."""
    Workspace(out).record()
    return {
        path.stem: pl.read_parquet(path.read_bytes()) for path in (out / SNAPSHOT / part).glob("*.parquet")
    }


def shaped(name: str, frame: pl.DataFrame) -> pl.DataFrame:
    """A working frame with the published table's columns and types, unrounded."""
    return frame.select(
        pl.col(column.name).cast(DTYPES[column.kind]) for column in output_table(name).columns
    )


def as_record(name: str, row: dict[str, Any]) -> dict[str, Any]:
    """One row for JSON, rounded as the marts round: past float noise first, then half away from zero."""
    record = {}
    for column in output_table(name).columns:
        value = row[column.name]
        if value is not None and column.kind in PLACES:
            places = PLACES[column.kind]
            value = (
                float(Decimal(f"{value:.{places + 4}f}").quantize(Decimal(10) ** -places, ROUND_HALF_UP))
                + 0.0
            )
        elif value is not None and column.kind == "date":
            value = value.isoformat()
        record[column.name] = value
    return record


def one_year(frame: pl.DataFrame, aco_id: str, year: int, half: int | None) -> pl.DataFrame:
    """The rows of one ACO-year. `half` is 1 or 2 where 2019 has both."""
    of_aco = frame.filter(pl.col("aco_id") == aco_id.strip().upper())
    rows = of_aco.filter(pl.col("performance_year") == year)
    if half:
        rows = rows.filter(pl.col("period_start").dt.month() == (7 if half == 2 else 1))
    if rows.is_empty():
        years = ", ".join(map(str, sorted(set(of_aco["performance_year"]))))
        raise MsspError(
            f"No determination for {aco_id} in {year}. "
            + (f"It has {years}." if years else "That ACO has none.")
        )
    return rows
