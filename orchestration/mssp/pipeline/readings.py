"""What was read from each small file, kept so that editing one table does not parse every workbook again."""

import hmac
import pickle
import secrets
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from mssp.output.workspace import write_atomically
from mssp.pipeline.request import product_digest
from mssp.readers.files.source import Source
from mssp.warehouse.claims.folders import fingerprint
from mssp.warehouse.project import user_cache

T = TypeVar("T")
# A larger file is hashed only as its claims are parsed.
_MOST_BYTES = 4 * 2**20
_SEAL_BYTES = 32


class Readings:
    """Each is sealed with a key of this user's, so one that is damaged, or from elsewhere, is never unpickled."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._used: set[str] = set()

    def __call__(self, source: Source, read: Callable[[], T]) -> T:
        if source.path.stat().st_size >= _MOST_BYTES:
            return read()
        path = self.folder / fingerprint(source.digest, source.name, product_digest())
        self._used.add(path.name)
        with suppress(OSError):
            saved = path.read_bytes()
            if hmac.compare_digest(saved[:_SEAL_BYTES], self._seal(path, saved[_SEAL_BYTES:])):
                return pickle.loads(saved[_SEAL_BYTES:])
        reading = read()
        with suppress(OSError):
            pickled = pickle.dumps(reading)
            path.write_bytes(self._seal(path, pickled) + pickled)
        return reading

    def forget_others(self) -> None:
        for path in self.folder.iterdir():
            if path.name not in self._used:
                path.unlink(missing_ok=True)

    def _seal(self, path: Path, pickled: bytes) -> bytes:
        return hmac.digest(self._key, path.name.encode() + pickled, "sha256")

    @cached_property
    def _key(self) -> bytes:
        path = user_cache() / "key"
        if not path.exists() or path.stat().st_size < _SEAL_BYTES:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, secrets.token_hex(_SEAL_BYTES))
        return path.read_bytes()
