"""The dbt project: compiled once for each version of it, and copied to a private folder for dbt to run in."""

import errno
import hashlib
import json
import os
import re
import shutil
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock
from platformdirs import user_cache_path

from mssp.errors import MsspError
from mssp.schemas.shipped import DBT_PROJECT, MODELS, SEEDS, digest_of, files_of, relative
from mssp.warehouse.memory import DEFAULT_LIMIT, duckdb_environment
from mssp.warehouse.processes import run_python

# Relative to the project folder.
DATABASE = "mssp.duckdb"
RUN_RESULTS = "target/run_results.json"
LOG = "logs/dbt.log"
_MANIFEST, _PARSED, _SEAL = "manifest.json", "partial_parse.msgpack", "seal"
# Loading dbt makes millions of objects and little garbage.
_DBT = "import gc; gc.set_threshold(200_000); from dbt.cli.main import cli; cli()"
_CAUSES = {
    os.strerror(errno.ENOSPC): "The disk is full. Free some space and run again.",
    "not enough space on the disk": "The disk is full. Free some space and run again.",
    os.strerror(errno.EFBIG): "The disk takes no larger file. Free some space and run again.",
    "max_temp_directory_size": "The disk is too full to spill to. Free some space and run again.",
    "Out of Memory": "DuckDB ran out of memory. Raise --memory-limit, for example to 8GB.",
}
_RULE_GAP = re.compile(r"claim_parameters leaves a gap in the dates of \w+\.")


def user_cache() -> Path:
    """It holds no data of any ACO."""
    return Path(os.environ.get("MSSP_CACHE_DIR") or user_cache_path("mssp-ledger")).absolute()


@cache
def manifest() -> dict[str, Any]:
    """dbt's manifest, with the compiled SQL of each model and test."""
    return dict(json.loads(manifest_path().read_bytes()))


def manifest_path() -> Path:
    return _compiled(duckdb_environment(DEFAULT_LIMIT)) / _MANIFEST


def compile_meanwhile() -> threading.Thread:
    """The first run of a version has dbt compile the project, which takes one core for some seconds."""

    def compile_quietly() -> None:
        # The step that needs the project meets the same problem, and tells it.
        with suppress(MsspError):
            manifest_path()

    thread = threading.Thread(target=compile_quietly, daemon=True)
    thread.start()
    return thread


def empty_project(folder: Path) -> Path:
    """Where a build in `folder` keeps its database, cleared of any earlier one."""
    project_dir = folder.absolute() / DBT_PROJECT.name
    shutil.rmtree(project_dir, ignore_errors=True)
    project_dir.mkdir(parents=True, exist_ok=True)
    return project_dir


def prepare(folder: Path) -> Path:
    """A fresh copy of the project in `folder`, parsed and with no database. Returns where dbt runs."""
    project_dir = empty_project(folder)
    furnish(project_dir)
    return project_dir


def furnish(project_dir: Path) -> None:
    """Put the project's files and its parse round a database."""
    # dbt parses again whenever a connection setting changes, as the memory limit is.
    compiled = _compiled(duckdb_environment())
    _copy_project(project_dir)
    shutil.copytree(compiled, project_dir / "target", dirs_exist_ok=True)


def run_dbt(project_dir: Path, *args: str, settings: Mapping[str, str] | None = None) -> None:
    """Run dbt quietly, deaf to any settings that the user keeps for their own dbt projects."""
    (project_dir / RUN_RESULTS).unlink(missing_ok=True)
    ours = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
    environment = {**ours, **(settings or duckdb_environment()), "DO_NOT_TRACK": "1", "PYTHONUTF8": "1"}
    status, output = run_python(_DBT, [*args, "--quiet"], project_dir, environment)
    if status < 0:
        raise MsspError(f"dbt was stopped by signal {-status}. If memory ran out, lower --memory-limit.")
    if status:
        failed = [row for row in run_results(project_dir) if row["status"] in ("error", "fail")]
        raise failure(project_dir, output, [row["unique_id"].split(".")[2] for row in failed])


def run_results(project_dir: Path) -> list[dict[str, Any]]:
    try:
        return list(json.loads((project_dir / RUN_RESULTS).read_bytes())["results"])
    except (OSError, ValueError):
        return []


def failure(project_dir: Path, output: str, failed: Sequence[str] = ()) -> MsspError:
    """Why a build failed. Its own words are never passed on, since a database error can quote a claim."""
    if gap := _RULE_GAP.search(output):
        return MsspError(gap[0])
    if cause := next((plain for sign, plain in _CAUSES.items() if sign in output), None):
        return MsspError(cause)
    where = f" at {', '.join(failed)}" if failed else ""
    return MsspError(f"dbt failed{where}. Its log is {project_dir / LOG}.")


def _compiled(settings: Mapping[str, str]) -> Path:
    """A folder in the user's cache. The first caller compiles the project, and any others wait."""
    made_by = (digest_of(DBT_PROJECT, MODELS, SEEDS), version("dbt-core"), version("dbt-duckdb"), settings)
    root = user_cache() / "dbt"
    folder = root / hashlib.sha256(repr(made_by).encode()).hexdigest()[:20]
    if not _is_whole(folder):
        try:
            root.mkdir(parents=True, exist_ok=True)
            with FileLock(root / "lock"):
                if not _is_whole(folder):
                    _compile(root, folder, settings)
        except OSError as error:
            raise MsspError(
                f"{root}: cannot be written ({error.strerror}). Set MSSP_CACHE_DIR to a folder that can."
            ) from None
    return folder


def _seal(folder: Path) -> bytes:
    return hashlib.sha256(b"".join((folder / name).read_bytes() for name in (_MANIFEST, _PARSED))).digest()


def _is_whole(folder: Path) -> bool:
    try:
        return (folder / _SEAL).read_bytes() == _seal(folder)
    except OSError:
        return False


def _compile(root: Path, folder: Path, settings: Mapping[str, str]) -> None:
    # The dbt of a run that was killed may still be at work in its own draft.
    for stale in root.glob("draft*"):
        shutil.rmtree(stale, ignore_errors=True)
    project_dir = empty_project(root / f"draft{os.getpid()}")
    _copy_project(project_dir)
    offline = ("--no-introspect", "--no-populate-cache", "--log-level-file", "info")
    run_dbt(project_dir, "compile", *offline, settings=settings)
    folder.mkdir(exist_ok=True)
    for name in (_MANIFEST, _PARSED):
        (project_dir / "target" / name).replace(folder / name)
    (folder / _SEAL).write_bytes(_seal(folder))
    shutil.rmtree(project_dir.parent, ignore_errors=True)


def _copy_project(project_dir: Path) -> None:
    for part in (MODELS, SEEDS):
        shutil.rmtree(project_dir.parent / part.name, ignore_errors=True)
    for path in files_of(DBT_PROJECT, MODELS, SEEDS):
        copy = project_dir.parent / relative(path)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
