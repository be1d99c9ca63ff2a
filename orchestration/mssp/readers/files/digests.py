"""The SHA-256 of files on disk, taken from the bytes that readers ask for anyway, and kept between runs.

Only the standard library is imported, so that a run can learn quickly that nothing has changed.
"""

import hashlib
import io
import json
import os
import sys
import threading
import time
from collections.abc import Callable, ItemsView, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from mssp.errors import InputError
from mssp.readers.files.limits import MIB
from mssp.readers.files.messages import printable, unreadable

# FAT keeps times to two seconds. A file written again within one tick keeps its timestamps.
_TIMESTAMP_TICK_NS = 2_000_000_000
# A smaller file is hashed at once, before anything reads it.
_SMALL_BYTES = 4 * MIB


def file_stamp(path: Path) -> tuple[int, int, int, int]:
    """Size, modification time, change time and inode: what shows, without reading a file, that it changed."""
    try:
        status = path.stat()
    except OSError as error:
        raise unreadable(path, error) from None
    # On Windows, st_ctime is when the file was created.
    changed = 0 if sys.platform == "win32" else status.st_ctime_ns
    return status.st_size, status.st_mtime_ns, changed, status.st_ino


class Digest:
    """One file's hash. Whatever has not been read through `open` by the time that it is wanted is read then."""

    def __init__(self, path: Path, known: Mapping[str, str], on_hashed: Callable[[], None]) -> None:
        started = time.time_ns()
        self.path, self._stamp, self._on_hashed = path.absolute(), file_stamp(path), on_hashed
        self.size, modified, changed, _ = self._stamp
        self.key = json.dumps([str(self.path), *self._stamp])
        # With no change time an edit can keep the whole stamp, so a small file is not taken on trust.
        is_trusted = bool(changed) or self.size >= _SMALL_BYTES
        self.may_be_kept = is_trusted and max(modified, changed) < started - _TIMESTAMP_TICK_NS
        self.known = known.get(self.key)
        self._hash, self._hashed, self._lock = hashlib.sha256(), 0, threading.RLock()

    def open(self) -> IO[bytes]:
        return self.path.open("rb") if self.known else io.BufferedReader(_Hashing(self.path, self._take))

    @property
    def value(self) -> str:
        with self._lock:
            if self.known is None:
                self._read_the_rest()
                if file_stamp(self.path) != self._stamp:
                    raise InputError(
                        f"{printable(self.path)}: it changed while it was being read. Run again."
                    )
                self.known = self._hash.hexdigest()
                self._on_hashed()
            return self.known

    def _read_the_rest(self) -> None:
        block = bytearray(min(MIB, self.size + 1))
        try:
            with _Hashing(self.path, self._take) as stream:
                stream.seek(self._hashed)
                while stream.readinto(block):
                    pass
        except OSError as error:
            raise unreadable(self.path, error) from None

    def _take(self, position: int, data: memoryview) -> None:
        with self._lock:
            if position <= self._hashed < position + len(data):
                self._hash.update(data[self._hashed - position :])
                self._hashed = position + len(data)


class _Hashing(io.RawIOBase):
    def __init__(self, path: Path, take: Callable[[int, memoryview], None]) -> None:
        self._file, self._take = path.open("rb", buffering=0), take

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        position = self._file.tell()
        count = self._file.readinto(buffer) or 0
        self._take(position, memoryview(buffer)[:count])
        return count

    def close(self) -> None:
        # There is no file if opening it failed.
        with suppress(AttributeError):
            self._file.close()
        super().close()


class Digests(Mapping[Path, str]):
    """Each file's SHA-256, worked out when first wanted. `cache` is a JSON file that spares the unchanged ones."""

    def __init__(self, paths: Iterable[Path], cache: Path | None = None) -> None:
        self._cache, self._kept, self._lock = cache, _load(cache), threading.Lock()
        self.files = {path: Digest(path, self._kept, self._count_one) for path in paths}
        self._waiting = sum(file.known is None for file in self.files.values())
        for file in self.files.values():
            if file.size < _SMALL_BYTES:
                _ = file.value

    def __getitem__(self, path: Path) -> str:
        return self.files[path].value

    def __iter__(self) -> Iterator[Path]:
        return iter(self.files)

    def __len__(self) -> int:
        return len(self.files)

    def items(self) -> ItemsView[Path, str]:
        """Hashes two files at once, where any are left."""
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda file: file.value, [file for file in self.files.values() if not file.known]))
        return super().items()

    def _count_one(self) -> None:
        with self._lock:
            self._waiting -= 1
            if self._cache and not self._waiting:
                kept = {file.key: file.known for file in self.files.values() if file.may_be_kept}
                if kept != self._kept:
                    _store(self._cache, kept)


def _load(cache: Path | None) -> dict[str, str]:
    with suppress(OSError, ValueError, AttributeError):
        if cache:
            return {key: value for key, value in json.loads(cache.read_bytes()).items() if type(value) is str}
    return {}


def _store(cache: Path, digests: Mapping[str, str | None]) -> None:
    # The cache only saves time, so failing to write it is no problem.
    with suppress(OSError):
        draft = cache.with_name(f"{cache.name}.{os.getpid()}")
        draft.write_text(json.dumps(digests, sort_keys=True))
        draft.replace(cache)
