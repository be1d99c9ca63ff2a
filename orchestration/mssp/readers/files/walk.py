"""The files on disk under an input, and their hashes.

Only the standard library is imported, so that a run can learn quickly that nothing has changed.
"""

import hashlib
import json
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from stat import S_ISDIR, S_ISREG

from mssp.readers.files.digests import Digests, file_stamp
from mssp.readers.files.messages import unreadable

OUTPUT_MARKER = "mssp-format.json"


def is_clutter(name: str) -> bool:
    """Whether a file or folder is one that an operating system or Office leaves behind."""
    return name.startswith((".", "~$")) or name.lower() in ("__macosx", "thumbs.db", "desktop.ini")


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


def stamp_of(input: Path, skip: Sequence[Path] = ()) -> str:
    """Changes when any file of the input comes, goes or is written. It reads no file's content."""
    stamps = [(str(path), file_stamp(path)) for path in walk(input, skip)]
    return hashlib.sha256(json.dumps(stamps).encode()).hexdigest()


def digest_files(paths: Iterable[Path], cache: Path | None = None) -> Digests:
    """Ask for no value before the claims are read, and a large file is hashed as it is parsed."""
    return Digests(paths, cache)
