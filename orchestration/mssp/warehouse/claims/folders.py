"""Cache folders that are whole or absent, whenever a run is killed."""

import hashlib
import shutil
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from mssp.schemas.shipped import PACKAGE, digest_of


def fingerprint(*things: object) -> str:
    """Short, since it names a folder and Windows limits a path's length."""
    return hashlib.sha256(repr(things).encode()).hexdigest()[:20]


@cache
def code_version() -> str:
    """Changes with the code that fills the caches, so that an upgrade never reuses older work."""
    return fingerprint(digest_of(*(PACKAGE / name for name in ("warehouse", "readers", "schemas"))))


@contextmanager
def drafted(folder: Path) -> Iterator[Path]:
    """A folder to fill, which then takes the place of `folder`."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    draft = Path(tempfile.mkdtemp(prefix="draft-", dir=folder.parent))
    try:
        yield draft
        _remove(folder)
        draft.rename(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def keep_only(parent: Path, names: Collection[str]) -> None:
    for folder in list(parent.glob("*")):
        if folder.name not in names:
            _remove(folder)


def _remove(folder: Path) -> None:
    """By way of another name, so that a half-removed folder never passes for a whole one."""
    if folder.is_file():
        folder.unlink()
    elif folder.is_dir():
        removed = folder.with_name(f"removed-{folder.name}")
        shutil.rmtree(removed, ignore_errors=True)
        shutil.rmtree(folder.rename(removed))
