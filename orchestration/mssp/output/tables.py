"""Reading an output folder back. The CSV files are read, so an open warehouse is never in the way."""

from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path
from typing import Any

import polars as pl

from mssp.errors import MsspError
from mssp.output.workspace import SNAPSHOT, Workspace
from mssp.schemas.outputs import PLACES, output_names, output_table
from mssp.schemas.table import DTYPES

# A spreadsheet runs a cell that begins with one of these marks, unless an apostrophe comes first.
_FORMULA = r"'*[=+\-@\t\r]"
_NUMBER = r"^-\d+(\.\d+)?$"


def as_text(column: pl.Expr) -> pl.Expr:
    risky = column.str.contains(f"^{_FORMULA}") & ~column.str.contains(_NUMBER)
    return pl.when(~risky).then(column).otherwise("'" + column)


def has_table(name: str, out: Path) -> bool:
    """False for a table that the release which wrote this folder did not have."""
    Workspace(out).record()
    return name.isidentifier() and (out / f"{name}.csv").exists()


def read_table(name: str, out: Path, *, missing_ok: bool = False) -> pl.DataFrame:
    """A column that an earlier release lacked is null. With `missing_ok`, a table that it lacked is empty."""
    if name not in output_names():
        raise MsspError(f"{out}: no table {name}. There are {', '.join(output_names())}.")
    if has_table(name, out):
        return read_csv(name, out)
    if missing_ok:
        return pl.DataFrame(schema=_types(name))
    if f"{name}.csv" in Workspace(out).published_names():
        raise MsspError(f"{out / name}.csv: missing. Run `mssp run` again.")
    raise MsspError(f"{out}: written by an earlier release, with no table {name}. Run `mssp run` again.")


def read_csv(name: str, folder: Path) -> pl.DataFrame:
    path = folder / f"{name}.csv"
    try:
        return typed(name, pl.read_csv(path.read_bytes(), infer_schema=False))
    except pl.exceptions.PolarsError:
        raise MsspError(f"{path}: damaged, or saved over by another program. Run `mssp run` again.") from None


def typed(name: str, cells: pl.DataFrame) -> pl.DataFrame:
    """A published table, from the text of its CSV file."""
    columns = (
        pl.lit(None, dtype).alias(column)
        if column not in cells.columns
        else pl.col(column).str.to_lowercase() == "true"
        if dtype == pl.Boolean
        else pl.col(column).str.to_date("%Y-%m-%d")
        if dtype == pl.Date
        else pl.col(column).str.replace(f"^'({_FORMULA})", "${1}")
        if dtype == pl.String
        else pl.col(column).cast(dtype)
        for column, dtype in _types(name).items()
    )
    return cells.with_columns(columns).select(list(_types(name)))


def _types(name: str) -> dict[str, pl.DataType]:
    return {column.name: DTYPES[column.kind] for column in output_table(name).columns}


def read_snapshot(out: Path, part: str) -> dict[str, pl.DataFrame]:
    """The run's `tables` or `claims` totals, from which a what-if starts. An earlier release wrote fewer."""
    Workspace(out).record()
    folder = out / SNAPSHOT / part
    if not folder.is_dir():
        raise MsspError(f"{folder}: missing. Run `mssp run` again.")
    try:
        return {path.stem: pl.read_parquet(path.read_bytes()) for path in folder.glob("*.parquet")}
    except pl.exceptions.PolarsError:
        raise MsspError(f"{folder}: a file there is damaged. Run `mssp run` again.") from None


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
