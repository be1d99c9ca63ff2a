"""A file of the input, which may lie inside one or more zips, or be gzipped."""

import hashlib
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from mssp.readers.files.digests import Digest


@dataclass(frozen=True)
class Source:
    # The path within the input folder, with zip members after their zip. Messages use it.
    name: str
    # The file on disk: the source itself, or the outermost zip.
    path: Path
    # Names of the members that lead to it from `path`. Empty for a loose file that is not gzipped.
    members: tuple[str, ...]
    # Of a gzip file, its packed size.
    size: int
    # The hash of `path`.
    on_disk: Digest
    # Zips are streamed, never extracted, so that names and birth dates never reach our disk.
    open: Callable[[], AbstractContextManager[IO[bytes]]]

    @property
    def file_name(self) -> str:
        """Without the ending of a gzip file."""
        name = PurePosixPath(self.name).name
        return name.rpartition(".")[0] if name.lower().endswith((".gz", ".gzip")) else name

    @property
    def digest(self) -> str:
        """Changes whenever the content does. It costs least once the source has been read."""
        return hashlib.sha256("\0".join((self.on_disk.value, *self.members)).encode()).hexdigest()
