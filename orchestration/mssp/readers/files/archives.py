"""Zips, read as streams and within the limits. Nothing is extracted."""

import io
import os
import struct
import threading
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import IO, Any, cast

from mssp.errors import InputError
from mssp.readers.files import limits
from mssp.readers.files.walk import unreadable

ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")
_FAULTS = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, ValueError, OverflowError, RuntimeError)
# Seeking backwards in a compressed member starts it again, so a small inner zip is held in memory.
_IN_MEMORY_BYTES = 32 * limits.MIB


@contextmanager
def _faults(name: str) -> Iterator[None]:
    try:
        yield
    except _FAULTS:
        raise InputError(f"{name}: the zip is damaged or cut short. Download it again.") from None
    except OSError as error:
        raise unreadable(name, error) from None


class _Window(io.RawIOBase):
    """A seekable view of a stream, whose faults become InputError whenever they show."""

    def __init__(self, stream: IO[bytes], name: str) -> None:
        self._stream, self._name = stream, name

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        with _faults(self._name):
            return self._stream.seek(offset, whence)

    def close(self) -> None:
        self._stream.close()
        super().close()


class _Member(_Window):
    def __init__(self, archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str) -> None:
        super().__init__(archive.open(info), name)
        self._size = info.file_size

    def readinto(self, buffer: Any) -> int:
        # zipfile stops at the stated size and checks the CRC there, so a header cannot hide a larger member.
        with _faults(self._name):
            data = self._stream.read(min(len(buffer), limits.MIB))
            if len(buffer) and not data and self._stream.tell() != self._size:
                raise EOFError
        buffer[: len(data)] = data
        return len(data)


class _Container(_Window):
    def read(self, size: int = -1) -> bytes:
        # zipfile reads its whole directory at once, before the members can be counted.
        if size > limits.ZIP_DIRECTORY_BYTES:
            raise _too_many_members(self._name)
        return self._stream.read(size)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        # zipfile probes before the start of a short file, and expects the OSError.
        return self._stream.seek(offset, whence)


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
    with _faults(name):
        return zipfile.ZipFile(cast("IO[bytes]", _Container(stream, name)))


def _check_member(info: zipfile.ZipInfo, name: str) -> None:
    if info.flag_bits & 1:
        raise InputError(f"{name}: the zip is encrypted. Unzip it yourself with its password.")
    # zipfile cannot bound the memory that bzip2 and LZMA take, and lacks the other methods.
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{name}: the zip's compression method is not supported. Unzip it yourself.")


def open_member(archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str) -> IO[bytes]:
    _check_member(info, name)
    with _faults(name):
        return io.BufferedReader(_Member(archive, info, name), 1 << 16)


def open_inner_zip(archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str) -> zipfile.ZipFile:
    stream = open_member(archive, info, name)
    return open_zip(io.BytesIO(stream.read()) if info.file_size <= _IN_MEMORY_BYTES else stream, name)


def open_file(path: Path, name: str) -> IO[bytes]:
    with _faults(name):
        return path.open("rb")


@dataclass(frozen=True)
class Route:
    """The way to a member: its position in each zip in turn, since names in a zip can repeat."""

    path: Path
    digest: str
    names: tuple[str, ...]
    positions: tuple[int, ...] = ()

    @property
    def name(self) -> str:
        return "/".join(self.names)

    def into(self, name: str, position: int) -> "Route":
        return Route(self.path, self.digest, (*self.names, name), (*self.positions, position))

    def open(self) -> IO[bytes]:
        if not self.positions:
            return open_file(self.path, self.name)
        return open_member(*self._entry(), self.name)

    def archive(self) -> zipfile.ZipFile:
        """The zip that this route leads to."""
        return _archive(self, os.getpid(), threading.get_ident())

    def _entry(self) -> tuple[zipfile.ZipFile, zipfile.ZipInfo]:
        archive = Route(self.path, self.digest, self.names[:-1], self.positions[:-1]).archive()
        if self.positions[-1] >= len(archive.infolist()):
            raise InputError(f"{self.name}: the zip changed while it was being read.")
        return archive, archive.infolist()[self.positions[-1]]


@lru_cache(maxsize=limits.ZIP_DEPTH + 1)
def _archive(route: Route, process: int, thread: int) -> zipfile.ZipFile:
    """Kept open, or each member would read the directory again. No process or thread shares a position."""
    if route.positions:
        return open_inner_zip(*route._entry(), route.name)
    return open_zip(route.open(), route.name)
