"""The dbt project as a run uses it: parsed once, then copied to a private folder and run there."""

import errno
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from mssp.errors import MsspError
from mssp.schemas.shipped import DBT_PROJECT, MODELS, ROOT, SEEDS
from mssp.warehouse.memory import duckdb_environment

# The profile's database, relative to the project folder.
DATABASE = "mssp.duckdb"
RUN_RESULTS = "target/run_results.json"
OUTPUT_FILE = "output.log"
_PARSED = ("manifest.json", "partial_parse.msgpack")
_SUFFIXES = (".sql", ".yml", ".md", ".csv")
_CAUSES = {
    os.strerror(errno.ENOSPC): "The disk is full. Free some space and run again.",
    os.strerror(errno.EFBIG): "The disk takes no larger file. Free some space and run again.",
    "max_temp_directory_size": "The disk is too full to spill to. Free some space and run again.",
    "Out of Memory": "DuckDB ran out of memory. Raise --memory-limit, for example to 8GB.",
}
_RULE_GAP = re.compile(r"claim_parameters leaves a gap in the dates of \w+\.")


def digest_of(*folders: Path) -> str:
    """Changes with any project file under these folders."""
    digest = hashlib.sha256()
    for path in _files(*folders):
        digest.update(f"{path.relative_to(ROOT).as_posix()}\0".encode() + path.read_bytes() + b"\0")
    return digest.hexdigest()


def manifest_path() -> Path:
    """The parsed project, from the user's cache. The first caller parses it, and any others wait."""
    # dbt parses again whenever a connection setting changes, as the memory limit is.
    setting = (version("dbt-core"), version("dbt-duckdb"), duckdb_environment())
    key = hashlib.sha256(f"{digest_of(DBT_PROJECT, MODELS, SEEDS)}{setting}".encode()).hexdigest()[:24]
    cache = Path(os.environ.get("MSSP_CACHE_DIR") or user_cache_path("mssp-ledger")).absolute() / "dbt"
    parsed = cache / key
    if not _is_whole(parsed):
        try:
            cache.mkdir(parents=True, exist_ok=True)
            with FileLock(cache / "lock"):
                if not _is_whole(parsed):
                    _parse(cache / "draft", parsed)
        except OSError as error:
            raise MsspError(
                f"{cache}: cannot be written ({error.strerror}). Set MSSP_CACHE_DIR to a folder that can."
            ) from None
    return parsed / _PARSED[0]


def prepare(folder: Path) -> Path:
    """A fresh copy of the project in `folder`, parsed and with no database. Returns where dbt runs."""
    parsed = manifest_path().parent
    project_dir = _copy_project(folder.absolute())
    shutil.copytree(parsed, project_dir / "target")
    return project_dir


def run_dbt(project_dir: Path, *args: str) -> None:
    """Run dbt quietly, in a process of its own."""
    (project_dir / RUN_RESULTS).unlink(missing_ok=True)
    done = subprocess.run(
        [sys.executable, "-c", "from dbt.cli.main import cli; cli()", *args, "--quiet"],
        cwd=project_dir,
        env=_environment(),
        capture_output=True,
        text=True,
        errors="replace",
    )
    _check(done.returncode, project_dir, done.stdout + done.stderr)


class WarmDbt:
    """Runs dbt as `run_dbt` does, through a server that is started ahead of need and ends with its owner."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._server: subprocess.Popen[str] | None = None

    def start(self) -> None:
        if self._server is None and hasattr(os, "fork"):
            self._server = subprocess.Popen(
                [sys.executable, "-m", "mssp.warehouse.server"],
                cwd=prepare(self.folder),
                env=_environment(),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                text=True,
            )

    def __call__(self, project_dir: Path, *args: str) -> None:
        self.start()
        status = ""
        if self._server and self._server.stdin and self._server.stdout:
            with suppress(BrokenPipeError):
                print(json.dumps([str(project_dir.absolute()), args]), file=self._server.stdin, flush=True)
                status = self._server.stdout.readline()
        if not status:
            # There is no server here, or it could not start. A plain run does the work or shows the cause.
            run_dbt(project_dir, *args)
        elif int(status):
            _check(int(status), project_dir, (project_dir / OUTPUT_FILE).read_text(errors="replace"))

    def close(self) -> None:
        if self._server:
            # With its input closed, it stops any command and ends.
            with suppress(subprocess.TimeoutExpired):
                self._server.communicate(timeout=0.2)
            self._server.kill()
            self._server.wait()
            self._server = None


def _environment() -> dict[str, str]:
    """Deaf to any settings that the user keeps for their own dbt projects."""
    ours = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
    return ours | duckdb_environment() | {"DO_NOT_TRACK": "1"}


def _check(status: int, project_dir: Path, output: str) -> None:
    if status < 0:
        raise MsspError(f"dbt was stopped by signal {-status}. If memory ran out, lower --memory-limit.")
    if status:
        raise failure(project_dir, output)


def failure(project_dir: Path, output: str) -> MsspError:
    """Why dbt failed. Its own words are never passed on, since a database error can quote a claim."""
    if gap := _RULE_GAP.search(output):
        return MsspError(gap[0])
    if cause := next((plain for sign, plain in _CAUSES.items() if sign in output), None):
        return MsspError(cause)
    try:
        results = json.loads((project_dir / RUN_RESULTS).read_bytes())["results"]
    except (OSError, ValueError):
        results = []
    failed = [row["unique_id"].split(".")[2] for row in results if row["status"] in ("error", "fail")]
    where = f" at {', '.join(failed)}" if failed else ""
    return MsspError(f"dbt failed{where}. Its log is {project_dir / 'logs' / 'dbt.log'}.")


def _files(*folders: Path) -> list[Path]:
    """Without what running dbt in a checkout leaves behind."""
    return sorted(
        path
        for folder in folders
        for path in folder.rglob("[!.]*")
        if path.suffix in _SUFFIXES and not path.is_relative_to(DBT_PROJECT / "target")
    )


def _copy_project(folder: Path) -> Path:
    for part in (DBT_PROJECT, MODELS, SEEDS):
        shutil.rmtree(folder / part.name, ignore_errors=True)
    for path in _files(DBT_PROJECT, MODELS, SEEDS):
        copy = folder / path.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
    return folder / DBT_PROJECT.name


def _is_whole(parsed: Path) -> bool:
    return all((parsed / name).is_file() for name in _PARSED)


def _parse(draft: Path, parsed: Path) -> None:
    project_dir = _copy_project(draft)
    run_dbt(project_dir, "parse")
    parsed.mkdir(exist_ok=True)
    for name in _PARSED:
        (project_dir / "target" / name).replace(parsed / name)
    shutil.rmtree(draft)
