"""Telling a cached folder of small files from one that a power cut or a careless hand has damaged."""

import hashlib
from pathlib import Path

_SEAL = "sha256"


def seal(folder: Path) -> None:
    (folder / _SEAL).write_bytes(_digest(folder))


def is_intact(folder: Path) -> bool:
    try:
        return (folder / _SEAL).read_bytes() == _digest(folder)
    except OSError:
        return False


def _digest(folder: Path) -> bytes:
    digest = hashlib.sha256()
    for path in sorted(folder.glob("*.parquet")):
        digest.update(path.name.encode() + b"\0" + path.read_bytes())
    return digest.hexdigest().encode()
