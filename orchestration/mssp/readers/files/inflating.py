"""The content of a zip's member or of a gzip file, as a stream, in bounded memory."""

import copy
import io
import os
import struct
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from gzip import BadGzipFile
from typing import IO, Any, cast

from isal import igzip, igzip_lib, isal_zlib

from mssp.errors import InputError
from mssp.readers.files import limits
from mssp.readers.files.messages import unreadable

Blocks = Generator[bytes, None, None]

# Windows writes this for large files.
DEFLATE64 = 9
# Small enough to stay in the processor's cache. The first is smaller, since most members are only peeked at.
_BLOCK, _FIRST_BLOCK = 256 << 10, 8 << 10
# Its decoder has no limit on output, and each byte can give about 30,000.
_DEFLATE64_INPUT = 2 << 10
_DAMAGE: tuple[type[Exception], ...] = (
    zipfile.BadZipFile,
    BadGzipFile,
    zlib.error,
    # Its stub declares an instance, where there is a class.
    cast(type[Exception], igzip_lib.IsalError),
    struct.error,
    EOFError,
    ValueError,
    OverflowError,
    RuntimeError,
)


@contextmanager
def refusing_damage(name: str, form: str = "zip") -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        raise InputError(f"{name}: the {form} is damaged or cut short. Download it again.") from None
    except OSError as error:
        raise unreadable(name, error) from None


def member_stream(archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str) -> IO[bytes]:
    return io.BufferedReader(_Inflated(lambda: _member_blocks(archive, info, name), info.file_size))


def gzip_stream(open_packed: Callable[[], IO[bytes]], name: str) -> IO[bytes]:
    return io.BufferedReader(_Inflated(lambda: _gzip_blocks(open_packed, name), None))


def _member_blocks(archive: zipfile.ZipFile, info: zipfile.ZipInfo, name: str) -> Blocks:
    # Told that a member is stored and has no CRC, zipfile checks its header and gives its packed bytes.
    packed = copy.copy(info)
    packed.compress_type, packed.file_size = zipfile.ZIP_STORED, info.compress_size
    del packed.CRC
    unpack = {zipfile.ZIP_STORED: _read, zipfile.ZIP_DEFLATED: _deflate, DEFLATE64: _deflate64}
    size = crc = 0
    with refusing_damage(name), archive.open(packed) as stream:
        for block in unpack[info.compress_type](stream):
            size, crc = size + len(block), isal_zlib.crc32(block, crc)
            # Checked before the last block is given, since a reader may never ask for more.
            if size > info.file_size or (size == info.file_size and crc != info.CRC):
                raise zipfile.BadZipFile
            yield block
        if (size, crc) != (info.file_size, info.CRC):
            raise zipfile.BadZipFile


def _gzip_blocks(open_packed: Callable[[], IO[bytes]], name: str) -> Blocks:
    size = 0
    with refusing_damage(name, "gzip file"), open_packed() as packed, igzip.open(packed) as stream:
        for block in _read(stream):
            size += len(block)
            if size > max(limits.ZIP_RATIO_FROM_BYTES, packed.tell() * limits.ZIP_RATIO):
                raise InputError(
                    f"{name}: it expands to more than the limit of {limits.ZIP_RATIO} times its size. "
                    "If it is genuine, unpack it yourself."
                )
            yield block


def _read(stream: IO[bytes]) -> Iterator[bytes]:
    size = _FIRST_BLOCK
    while block := stream.read(size):
        yield block
        size = _BLOCK


def _deflate(stream: IO[bytes]) -> Iterator[bytes]:
    inflater, size = igzip_lib.IgzipDecompressor(), _FIRST_BLOCK
    while not inflater.eof:
        packed = stream.read(size // 2) if inflater.needs_input else b""
        block = inflater.decompress(packed, size)
        if not (packed or block) and inflater.needs_input:
            return
        yield block
        size = _BLOCK


def _deflate64(stream: IO[bytes]) -> Iterator[bytes]:
    import inflate64

    inflater = inflate64.Inflater()
    while not inflater.eof and (packed := stream.read(_DEFLATE64_INPUT)):
        yield inflater.inflate(packed)


class _Inflated(io.RawIOBase):
    """Seeking backwards starts the blocks again."""

    def __init__(self, start: Callable[[], Blocks], size: int | None) -> None:
        self._start, self._size = start, size
        self._blocks, self._block, self._position = start(), memoryview(b""), 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._next(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence == os.SEEK_END and self._size is None:
            while self._next(_BLOCK):
                pass
            self._size = self._position
        target = max(0, offset + (0, self._position, self._size or 0)[whence])
        if target < self._position:
            self._blocks.close()
            self._blocks, self._block, self._position = self._start(), memoryview(b""), 0
        while self._position < target and self._next(target - self._position):
            pass
        return self._position

    def close(self) -> None:
        self._blocks.close()
        super().close()

    def _next(self, most: int) -> memoryview:
        while not self._block and (block := next(self._blocks, None)) is not None:
            self._block = memoryview(block)
        data, self._block = self._block[:most], self._block[most:]
        self._position += len(data)
        return data
