"""The private DuckDB file that dbt builds in."""

import glob
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb

from mssp.errors import MsspError
from mssp.warehouse import memory
from mssp.warehouse.project import DATABASE, LOG, failure


@contextmanager
def connect(project_dir: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    if "?" in str(project_dir):
        raise MsspError(
            f"{project_dir}: DuckDB cannot write under a path with a ? in it. Choose another folder."
        )
    settings = memory.duckdb_environment()
    # As dbt's profile has them.
    config: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "memory_limit": settings[memory.LIMIT],
        "threads": settings[memory.THREADS],
        "temp_directory": str(project_dir.absolute() / "spill"),
    }
    try:
        with duckdb.connect(project_dir / DATABASE, config=config) as database:
            database.execute("set enable_progress_bar = false")
            yield database
    except duckdb.Error as error:
        raise logged_failure(project_dir, str(error)) from None


def logged_failure(project_dir: Path, output: str, *failed: str) -> MsspError:
    """The database's own words can quote a claim, so they go only to a log in the work folder."""
    with suppress(OSError):
        (project_dir / LOG).parent.mkdir(exist_ok=True)
        (project_dir / LOG).write_text(f"{' '.join(failed)}\n{output}\n", "utf-8")
    return failure(project_dir, output, failed)


def literal(text: object) -> str:
    """A view cannot take parameters."""
    return "'{}'".format(str(text).replace("'", "''"))


def read_parquet(*paths: Path | str) -> str:
    """SQL that reads exactly these files, whatever characters their paths have."""
    files = ", ".join(literal(glob.escape(str(Path(path).absolute()))) for path in paths)
    return f"read_parquet([{files}], hive_partitioning = false)"
