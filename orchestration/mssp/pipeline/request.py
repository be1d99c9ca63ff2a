"""What a run depends on: its input files, the product and the rules. The same three give the same output."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path

from mssp.errors import InputError
from mssp.output.workspace import RUN_RECORD, Workspace, write_atomically
from mssp.readers.files.messages import printable
from mssp.readers.files.walk import digest_files, walk
from mssp.schemas.shipped import DBT_PROJECT, MODELS, PACKAGE, SEEDS, digest_of, files_of, text_of

DISTRIBUTION = "mssp-ledger"
# Those that compute, or write what is published.
_LIBRARIES = ("polars", "duckdb", "numpy", "dbt-core", "dbt-duckdb", "jinja2", "xlsxwriter")


@cache
def versions() -> dict[str, str]:
    rules = hashlib.sha256()
    for path in files_of(SEEDS):
        if path.suffix == ".csv":
            rules.update(path.relative_to(SEEDS).as_posix().encode() + b"\0" + text_of(path))
    return {"product_version": version(DISTRIBUTION), "rules_version": rules.hexdigest()[:12]}


@cache
def product_digest() -> str:
    """A checkout changes between releases, so every file of the product counts, not only its version."""
    files = digest_of(PACKAGE, DBT_PROJECT, MODELS, SEEDS)
    return _hash(files, versions(), [version(name) for name in _LIBRARIES])


def _hash(*things: object) -> str:
    return hashlib.sha256(json.dumps(things).encode()).hexdigest()


@dataclass(frozen=True)
class Request:
    """What a user asks of a run."""

    input: Path
    workspace: Workspace
    # The years to publish. None for all.
    years: tuple[int, ...] | None = None
    keep_going: bool = False
    # The named sets of rules to turn on.
    rules: tuple[str, ...] = ()

    def check_paths(self) -> None:
        if not self.input.exists():
            raise InputError(f"{printable(self.input)}: no such file or folder.")
        if self.input.resolve() == self.workspace.out.resolve():
            raise InputError(f"{printable(self.input)}: the input and the output must be different folders.")

    @cached_property
    def digests(self) -> Mapping[Path, str]:
        return digest_files(self._paths, self.workspace.work / "digests.json")

    def mark_published(self, names: Iterable[str]) -> None:
        write_atomically(self._receipt, f"{self._outline(names)} {self._contents()}")

    def is_published(self) -> bool:
        """Whether the output is already this request's, and nobody has touched it since."""
        with suppress(OSError, ValueError):
            if self.input.exists() and (self.workspace.out / RUN_RECORD).exists():
                outline, contents = self._receipt.read_text("utf-8").split()
                # The outline goes first, so that a new delivery is not read here only to be hashed.
                return (
                    outline == self._outline(self.workspace.published_names())
                    and contents == self._contents()
                )
        return False

    @cached_property
    def _paths(self) -> list[Path]:
        self.check_paths()
        return walk(self.input, [self.workspace.out])

    @property
    def _receipt(self) -> Path:
        return self.workspace.work / "receipt"

    def _outline(self, names: Iterable[str]) -> str:
        """All that can be known without reading the input."""
        inputs = [(printable(path.relative_to(self.input)), printable(path.name)) for path in self._paths]
        entries = (self.workspace.out / name for name in sorted(names))
        paths = sorted(path for entry in entries for path in (entry, *entry.rglob("*")) if path.is_file())
        stamps = [(path.name, (status := path.stat()).st_size, status.st_mtime_ns) for path in paths]
        return _hash(inputs, product_digest(), self.years, self.keep_going, self.rules, stamps)

    def _contents(self) -> str:
        return _hash([digest for _, digest in self.digests.items()])
