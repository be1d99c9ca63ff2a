"""The output folder: what is published in it, and the private work folder behind that.

Only the standard library and filelock are imported, so that a run with nothing to do ends quickly.
"""

import json
import os
import shutil
import uuid
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from mssp.errors import MsspError
from mssp.output import swap
from mssp.readers.files.walk import OUTPUT_MARKER

# It rises only if an earlier folder would be misread. New tables and columns leave it alone.
FORMAT_VERSION = 1
DEFAULT_OUT = Path("mssp-output")
DEMO_INPUT = "demo-input"
RUN_RECORD = "run.json"
WAREHOUSE = "warehouse.duckdb"
SNAPSHOT = "snapshot"
REPORT = "report"
WORKBOOK = "ledger.xlsx"
CHECK_PREFIX = "check-"
_PRIVATE = 0o700
# Windows takes paths of 259 characters, unless it is set to take more. Ours add at most this many to the folder's.
LONGEST_INNER_PATH = 110
_LONGEST_PATH = 259
# Below those that systems hand out by themselves.
_REPORT_PORTS = range(20_000, 30_000)


@dataclass(frozen=True)
class Workspace:
    out: Path

    @property
    def work(self) -> Path:
        """Caches and drafts. Deleting it costs only time."""
        return self.out / ".work"

    @property
    def report_port(self) -> int:
        """Where `mssp ui` serves the report. It never changes, so that the links in Dagster's history last."""
        return _REPORT_PORTS[zlib.crc32(bytes(self.out.resolve())) % len(_REPORT_PORTS)]

    def folder(self, *names: str) -> Path:
        path = self.work.joinpath(*names)
        path.mkdir(parents=True, exist_ok=True)
        return path

    def fresh_folder(self, *names: str) -> Path:
        shutil.rmtree(self.work.joinpath(*names), ignore_errors=True)
        return self.folder(*names)

    def create(self) -> None:
        """Make the folder private and stamp it. A folder that holds someone else's files is refused."""
        os.umask(0o777 ^ _PRIVATE)
        marker = self.out / OUTPUT_MARKER
        if marker.exists():
            self._check_format()
        elif self.out.exists() and not self.out.is_dir():
            raise MsspError(f"{self.out}: the output must be a folder.")
        elif self.out.exists() and any(not path.name.startswith(".") for path in self.out.iterdir()):
            raise MsspError(
                f"{self.out}: not empty, and not an output folder of mssp. Choose another with --out."
            )
        self.work.mkdir(parents=True, exist_ok=True)
        self._check_length()
        self.out.chmod(_PRIVATE)
        if not marker.exists():
            write_atomically(marker, json.dumps({"format_version": FORMAT_VERSION}) + "\n")

    @contextmanager
    def locked(self, on_wait: Callable[[], None]) -> Iterator[None]:
        """One run at a time. The system frees the lock of a run that was killed."""
        self.create()
        lock = self._lock()
        try:
            lock.acquire(blocking=False)
        except Timeout:
            on_wait()
            lock.acquire()
        try:
            swap.recover(self.out, self._swap)
            self.forget_checks()
            (self.work / "holder").write_text(uuid.uuid4().hex, "utf-8")
            yield
        finally:
            lock.release()

    def holder(self) -> str | None:
        """What tells the run that has the lock from any other. None if no run has it."""
        try:
            with self._lock().acquire(blocking=False):
                return None
        except Timeout:
            return (self.work / "holder").read_text("utf-8") if (self.work / "holder").exists() else ""

    def forget_checks(self) -> None:
        """Remove the claims that a killed `mssp check` had parsed."""
        for folder in self.work.glob(f"{CHECK_PREFIX}*"):
            if (folder / ".work" / "holder").exists() and Workspace(folder).holder() is None:
                shutil.rmtree(folder, ignore_errors=True)

    def publish(self, draft: Path) -> None:
        """Put the entries of `draft` in the place of the last run's, as one act."""
        swap.swap_in(draft, self.out, self.published_names(), self._swap)

    def record(self) -> dict[str, Any]:
        """What the last good run read and published. Every reader of the folder asks for this first."""
        swap.recover(self.out, self._swap)
        if not (self.out / RUN_RECORD).exists():
            raise MsspError(f"{self.out}: no results here yet. Run `mssp run INPUT --out {self.out}` first.")
        self._check_format()
        try:
            return dict(json.loads((self.out / RUN_RECORD).read_bytes()))
        except (ValueError, TypeError):
            raise MsspError(f"{self.out / RUN_RECORD}: damaged. Run `mssp run` again.") from None

    def published_names(self) -> list[str]:
        """The entries that the last good run put here. Anything else in the folder is the user's."""
        try:
            names = json.loads((self.out / RUN_RECORD).read_bytes())["published"]
        except (OSError, ValueError, KeyError, TypeError):
            return []
        return [name for name in names if name == Path(name).name and not name.startswith(".")]

    @property
    def _swap(self) -> Path:
        return self.work / "swap"

    def _lock(self) -> FileLock:
        return FileLock(self.work / "lock", mode=0o600, thread_local=False)

    def _check_length(self) -> None:
        if len(str(self.out.absolute())) + LONGEST_INNER_PATH > _LONGEST_PATH:
            probe = self.out.absolute() / ".".ljust(LONGEST_INNER_PATH - 1, "x")
            try:
                probe.touch()
                probe.unlink()
            except OSError:
                raise MsspError(
                    f"{self.out}: this system takes no paths as long as the output needs. Choose a folder "
                    f"with --out whose full path has at most {_LONGEST_PATH - LONGEST_INNER_PATH} characters."
                ) from None

    def _check_format(self) -> None:
        try:
            version = int(json.loads((self.out / OUTPUT_MARKER).read_bytes())["format_version"])
        except (OSError, ValueError, KeyError, TypeError):
            raise MsspError(f"{self.out / OUTPUT_MARKER}: the format stamp is missing or damaged.") from None
        if version > FORMAT_VERSION:
            raise MsspError(
                f"{self.out}: written in format {version} by a newer mssp-ledger. Upgrade to open it."
            )


def write_atomically(path: Path, text: str) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    with draft.open("wb") as file:
        file.write(text.encode())
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
