"""A file of the input, which may lie inside one or more zips."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO


@dataclass(frozen=True)
class Source:
    # The path within the input folder, with zip members after their zip. Messages use it.
    name: str
    # The file on disk: the source itself, or the outermost zip.
    path: Path
    # Names of the members that lead to it from `path`. Empty for a loose file.
    members: tuple[str, ...]
    size: int
    # Changes whenever the content does: the SHA-256 of `path`, mixed with `members`.
    digest: str
    # Zips are streamed, never extracted, so that names and birth dates never reach our disk.
    open: Callable[[], AbstractContextManager[IO[bytes]]]

    @property
    def file_name(self) -> str:
        return PurePosixPath(self.name).name
