"""The files on disk under an input, and their hashes.

Only the standard library is imported, so that a run can learn quickly that nothing has changed.
"""

import hashlib
import json
import os
import time
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from stat import S_ISDIR, S_ISREG

from mssp.errors import InputError

OUTPUT_MARKER = "mssp-format.json"
# FAT keeps times to two seconds. A file written again within one tick keeps its timestamps.
_TIMESTAMP_TICK_NS = 2_000_000_000


def is_clutter(name: str) -> bool:
    """Whether a file or folder is one that an operating system or Office leaves behind."""
    return name.startswith((".", "~$")) or name.lower() in ("__macosx", "thumbs.db", "desktop.ini")


def printable(name: object) -> str:
    """A file's name with its undecodable bytes escaped, so that it can be printed and stored."""
    return str(name).encode(errors="backslashreplace").decode()


def unreadable(name: object, error: OSError) -> InputError:
    return InputError(f"{printable(name)}: cannot be read ({error.strerror or error}).")


def walk(input: Path, skip: Sequence[Path] = ()) -> list[Path]:
    """Every file under `input`, sorted. A folder that several links reach is listed once."""
    try:
        return [input] if input.is_file() else sorted(_files(input, skip))
    except OSError as error:
        raise unreadable(error.filename or input, error) from None


def _files(root: Path, skip: Sequence[Path]) -> Iterator[Path]:
    # A link to a folder above the input would pull in its neighbours.
    seen = {folder.resolve() for folder in skip} | set(root.resolve().parents)
    seen.discard(root.resolve())
    folders, links = [root], deque[Path]()
    # Links wait for the real folders, so that a file keeps its own name.
    while folders or links:
        folder = folders.pop() if folders else links.popleft()
        if folder.resolve() in seen or (folder != root and (folder / OUTPUT_MARKER).exists()):
            continue
        seen.add(folder.resolve())
        for path in sorted(path for path in folder.iterdir() if not is_clutter(path.name)):
            mode = path.stat().st_mode  # A broken link is an error.
            if S_ISREG(mode):
                yield path
            elif S_ISDIR(mode):
                (links if path.is_symlink() else folders).append(path)


def digest_files(paths: Iterable[Path], cache: Path | None = None) -> dict[Path, str]:
    """The SHA-256 of each file. `cache` is a JSON file that spares reading the unchanged ones."""
    known = _load(cache)
    settled: dict[str, str] = {}

    def digest(path: Path) -> tuple[Path, str]:
        try:
            started, status = time.time_ns(), path.stat()
            stamp = (status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)
            key = json.dumps([str(path.absolute()), *stamp])
            value = known.get(key) or _sha256(path)
        except OSError as error:
            raise unreadable(path, error) from None
        if max(status.st_mtime_ns, status.st_ctime_ns) < started - _TIMESTAMP_TICK_NS:
            settled[key] = value
        return path, value

    with ThreadPoolExecutor(2) as pool:
        digests = dict(pool.map(digest, paths))
    if cache and settled != known:
        _store(cache, settled)
    return digests


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _load(cache: Path | None) -> dict[str, str]:
    with suppress(OSError, ValueError, AttributeError):
        if cache:
            return {key: value for key, value in json.loads(cache.read_bytes()).items() if type(value) is str}
    return {}


def _store(cache: Path, digests: dict[str, str]) -> None:
    # The cache only saves time, so failing to write it is no fault.
    with suppress(OSError):
        draft = cache.with_name(f"{cache.name}.{os.getpid()}")
        draft.write_text(json.dumps(digests, sort_keys=True))
        draft.replace(cache)
