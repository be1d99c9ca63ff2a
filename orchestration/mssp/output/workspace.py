"""The output folder: what is published in it, and the private work folder behind that.

Only the standard library and filelock are imported, so that a run with nothing to do ends quickly.
"""

import json
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from mssp.errors import MsspError
from mssp.readers.files.walk import OUTPUT_MARKER

FORMAT_VERSION = 1
DEFAULT_OUT = Path("mssp-output")
DEMO_INPUT = "demo-input"
RUN_RECORD = "run.json"
WAREHOUSE = "warehouse.duckdb"
SNAPSHOT = "snapshot"
REPORT = "report"
WORKBOOK = "ledger.xlsx"
_PRIVATE = 0o700


@dataclass(frozen=True)
class Workspace:
    out: Path

    @property
    def work(self) -> Path:
        """Caches and drafts. Deleting it costs only time."""
        return self.out / ".work"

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
        self.out.chmod(_PRIVATE)
        if not marker.exists():
            write_atomically(marker, json.dumps({"format_version": FORMAT_VERSION}) + "\n")

    @contextmanager
    def locked(self, on_wait: Callable[[], None]) -> Iterator[None]:
        """One run at a time. The system frees the lock of a run that was killed."""
        self.create()
        lock = FileLock(self.work / "lock", mode=0o600, thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            on_wait()
            lock.acquire()
        try:
            yield
        finally:
            lock.release()

    def record(self) -> dict[str, Any]:
        """What the last good run read and published."""
        if not (self.out / RUN_RECORD).exists():
            raise MsspError(f"{self.out}: no results here yet. Run `mssp run INPUT --out {self.out}` first.")
        self._check_format()
        return dict(json.loads((self.out / RUN_RECORD).read_text("utf-8")))

    def published_names(self) -> list[str]:
        """The entries that the last good run put here. Anything else in the folder is the user's."""
        try:
            names = json.loads((self.out / RUN_RECORD).read_bytes())["published"]
        except (OSError, ValueError, KeyError, TypeError):
            return []
        return [name for name in names if name == Path(name).name and not name.startswith(".")]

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
    draft.write_text(text, "utf-8")
    draft.replace(path)
