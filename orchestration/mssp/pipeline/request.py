"""What a run depends on: its input files, the product and the rules. The same three give the same output."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path

from mssp.errors import InputError
from mssp.output.workspace import RUN_RECORD, Workspace, write_atomically
from mssp.readers.files.walk import digest_files, printable, walk
from mssp.schemas.shipped import MODELS, PACKAGE, SEEDS

DISTRIBUTION = "mssp-ledger"


def _digest(root: Path, *patterns: str) -> str:
    digest = hashlib.sha256()
    for path in sorted(path for pattern in patterns for path in root.rglob(pattern)):
        digest.update(path.relative_to(root).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()


@cache
def versions() -> dict[str, str]:
    return {"product_version": version(DISTRIBUTION), "rules_version": _digest(SEEDS, "*.csv")[:12]}


@dataclass(frozen=True)
class Request:
    """What a user asks of a run."""

    input: Path
    workspace: Workspace
    # The years to publish. None for all.
    years: tuple[int, ...] | None = None
    keep_going: bool = False

    def check_paths(self) -> None:
        if not self.input.exists():
            raise InputError(f"{printable(self.input)}: no such file or folder.")
        if self.input.resolve() == self.workspace.out.resolve():
            raise InputError(f"{printable(self.input)}: the input and the output must be different folders.")

    @cached_property
    def digests(self) -> Mapping[Path, str]:
        self.check_paths()
        return digest_files(walk(self.input, [self.workspace.out]), self.workspace.work / "digests.json")

    @cached_property
    def fingerprint(self) -> str:
        files = [
            (printable(path.relative_to(self.input)), path.name, digest)
            for path, digest in self.digests.items()
        ]
        # A checkout changes between releases, so the code itself counts, not only its version.
        code = _digest(PACKAGE, "*.py", "*.html", "*.css", "*.js"), _digest(MODELS, "*.sql", "*.yml")
        parts = [files, code, versions(), self.years, self.keep_going]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()

    def mark_published(self, names: Iterable[str]) -> None:
        write_atomically(self._receipt, self._state(names))

    def is_published(self) -> bool:
        """Whether the output is already this request's, and nobody has touched it since."""
        if not all(path.exists() for path in (self._receipt, self.input, self.workspace.out / RUN_RECORD)):
            return False
        return self._receipt.read_text("utf-8") == self._state(self.workspace.published_names())

    @property
    def _receipt(self) -> Path:
        return self.workspace.work / "receipt"

    def _state(self, names: Iterable[str]) -> str:
        entries = (self.workspace.out / name for name in sorted(names))
        paths = sorted(path for entry in entries for path in (entry, *entry.rglob("*")) if path.is_file())
        stamps = [(path.name, (status := path.stat()).st_size, status.st_mtime_ns) for path in paths]
        return hashlib.sha256(json.dumps([self.fingerprint, stamps]).encode()).hexdigest()
