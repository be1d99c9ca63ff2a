"""The private DuckDB file that dbt builds in."""

import glob
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from mssp.errors import MsspError
from mssp.warehouse.project import DATABASE, failure


@contextmanager
def connect(project_dir: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    if "?" in str(project_dir):
        raise MsspError(
            f"{project_dir}: DuckDB cannot write under a path with a ? in it. Choose another folder."
        )
    try:
        with duckdb.connect(
            project_dir / DATABASE, config={"autoinstall_known_extensions": False}
        ) as database:
            yield database
    except (duckdb.IOException, duckdb.TransactionException) as error:
        raise failure(project_dir, str(error)) from None


def literal(text: object) -> str:
    """A view cannot take parameters."""
    return "'{}'".format(str(text).replace("'", "''"))


def read_parquet(*paths: Path | str) -> str:
    """SQL that reads exactly these files, whatever characters their paths have."""
    files = ", ".join(literal(glob.escape(str(Path(path).absolute()))) for path in paths)
    return f"read_parquet([{files}], hive_partitioning = false)"
