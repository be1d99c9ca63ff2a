"""Zips and gzip files, read as streams and within the limits. Nothing is extracted."""

import io
import os
import threading
import zipfile
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import IO, cast

from mssp.errors import InputError
from mssp.readers.files import limits
from mssp.readers.files.digests import Digest
from mssp.readers.files.inflating import DEFLATE64, gzip_stream, member_stream, refusing_damage

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
GZIP_MAGIC = b"\x1f\x8b\x08"
# Seeking backwards in a compressed member starts it again, so a small inner zip is held in memory.
_IN_MEMORY_BYTES = 32 * limits.MIB
# Among a route's positions: the content of a gzip file.
_GUNZIPPED = -1


class _Container(io.RawIOBase):
    def __init__(self, stream: IO[bytes], name: str) -> None:
        self._stream, self._name = stream, name

    def seekable(self) -> bool:
        return True

    def read(self, size: int = -1) -> bytes:
        # zipfile reads its whole directory at once, before the members can be counted.
        if size > limits.ZIP_DIRECTORY_BYTES:
            raise _too_many_members(self._name)
        return self._stream.read(size)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._stream.seek(offset, whence)

    def close(self) -> None:
        self._stream.close()
        super().close()


def _too_many_members(name: str) -> InputError:
    return InputError(f"{name}: the zip holds more than the limit of {limits.ZIP_MEMBERS:,} files.")


@dataclass
class Budget:
    """What one file on disk has expanded to so far, with everything nested in it."""

    name: str
    size: int
    members: int = 0
    expanded: int = 0

    def spend(self, archive: zipfile.ZipFile) -> None:
        entries = archive.infolist()
        self.members += len(entries)
        self.expanded += sum(info.file_size for info in entries)
        if self.members > limits.ZIP_MEMBERS:
            raise _too_many_members(self.name)
        sizes = [(self.expanded, self.size), *((info.file_size, info.compress_size) for info in entries)]
        if any(full > max(limits.ZIP_RATIO_FROM_BYTES, packed * limits.ZIP_RATIO) for full, packed in sizes):
            raise InputError(
                f"{self.name}: the zip expands to more than the limit of {limits.ZIP_RATIO} times its size. "
                "If it is genuine, unzip it yourself."
            )


def open_zip(stream: IO[bytes], name: str) -> zipfile.ZipFile:
    with refusing_damage(name):
        return zipfile.ZipFile(cast("IO[bytes]", _Container(stream, name)))


def _check_member(info: zipfile.ZipInfo, name: str) -> None:
    if info.flag_bits & 1:
        raise InputError(f"{name}: the zip is encrypted. Unzip it yourself with its password.")
    # The memory that bzip2 and LZMA take cannot be bounded, and other methods are rare.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, DEFLATE64):
        raise InputError(f"{name}: the zip's compression method is not supported. Unzip it yourself.")


def open_member(archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str) -> IO[bytes]:
    _check_member(info, name)
    return member_stream(archive, info, name)


@dataclass(frozen=True)
class Route:
    """The way to a member: its position in each zip in turn, since names in a zip can repeat."""

    file: Digest
    names: tuple[str, ...]
    positions: tuple[int, ...] = ()

    @property
    def name(self) -> str:
        return "/".join(self.names)

    def into(self, name: str, position: int) -> "Route":
        return Route(self.file, (*self.names, name), (*self.positions, position))

    def gunzipped(self) -> "Route":
        return replace(self, positions=(*self.positions, _GUNZIPPED))

    def open(self) -> IO[bytes]:
        if not self.positions:
            with refusing_damage(self.name):
                return self.file.open()
        if self.positions[-1] == _GUNZIPPED:
            return gzip_stream(replace(self, positions=self.positions[:-1]).open, self.name)
        archive = Route(self.file, self.names[:-1], self.positions[:-1]).archive()
        if self.positions[-1] >= len(archive.infolist()):
            raise InputError(f"{self.name}: the zip changed while it was being read.")
        return open_member(archive, archive.infolist()[self.positions[-1]], self.name)

    def archive(self) -> zipfile.ZipFile:
        """The zip that this route leads to."""
        return _archive(self, os.getpid(), threading.get_ident())


@lru_cache(maxsize=limits.ZIP_DEPTH + 1)
def _archive(route: Route, process: int, thread: int) -> zipfile.ZipFile:
    """Kept open, or each member would read the directory again. No process or thread shares a position."""
    stream = route.open()
    if route.positions and len(start := stream.read(_IN_MEMORY_BYTES + 1)) <= _IN_MEMORY_BYTES:
        stream = io.BytesIO(start)
    return open_zip(stream, route.name)
