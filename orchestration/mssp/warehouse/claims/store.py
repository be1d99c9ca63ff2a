"""Each source parsed once, to a folder of Parquet files that is read again only while it is whole."""

import json
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import polars as pl
from isal.isal_zlib import crc32

from mssp.readers.cms.names import Details
from mssp.readers.files.source import Source
from mssp.readers.tables.parquet import PARQUET_MAGIC
from mssp.schemas.claim_store import Batch
from mssp.warehouse.claims.catalog import Catalog
from mssp.warehouse.claims.folders import drafted, fingerprint
from mssp.warehouse.claims.parts import PartWriter, write_parquet

__all__ = ["Shelf", "Stored", "clashing_identifiers", "write_parquet"]

_INDEX = "catalog.json"


@dataclass(frozen=True)
class Stored:
    """What the store holds of one source."""

    catalog: Catalog
    # The source's own count of records. None for a table that stacks several of CMS's files.
    records: int | None
    # The names of those files.
    origins: list[str]


@dataclass(frozen=True)
class Shelf:
    """The place of one source. It is found by the source's name, so that the source can be hashed as it is read."""

    folder: Path
    source: Source
    # What is known of the source, or of one of the files stacked in it.
    details_of: Callable[[str | None], Details]

    def kept(self) -> Stored | None:
        """None if the folder is absent, damaged, or of other content."""
        with suppress(OSError, ValueError, LookupError, TypeError):
            saved = json.loads((self.folder / _INDEX).read_bytes())
            index = saved["index"]
            if (
                saved["crc"] == crc32(json.dumps(index).encode())
                and index["content"] == self._content(index["origins"])
                and all(_is_whole(self.folder / name, *marks) for name, marks in index["files"].items())
            ):
                catalog = Catalog.of(index["catalog"])
                return Stored(
                    self._located(replace(catalog, files_reused=1)), index["records"], index["origins"]
                )
        return None

    def fill(self, read: Callable[[list[str]], Iterator[Batch]], *, is_plain: bool, is_cclf: bool) -> Stored:
        """`read` is given a list to add warnings to."""
        with drafted(self.folder) as draft:
            warnings: list[str] = []
            writer = PartWriter(draft, self.source.name, self.details_of, is_plain, is_cclf)
            for batch in read(warnings):
                writer.add(batch)
            catalog = writer.finish()
            content = self._content(origins := sorted(writer.origins))
            catalog.parts = [replace(part, digest=f"{content}/{part.path}") for part in catalog.parts]
            catalog.warnings = list(dict.fromkeys(warnings))
            records = None if origins else writer.records
            files = {path.name: _marks(path) for path in draft.iterdir()}
            index = {
                "content": content,
                "origins": origins,
                "records": records,
                "files": files,
                "catalog": asdict(catalog),
            }
            saved = {"index": index, "crc": crc32(json.dumps(index).encode())}
            (draft / _INDEX).write_text(json.dumps(saved), "utf-8")
        return Stored(self._located(replace(catalog, files_parsed=1)), records, origins)

    def _content(self, origins: list[str]) -> str:
        return fingerprint(
            self.folder.name, self.source.digest, [self.details_of(name) for name in (None, *origins)]
        )

    def _located(self, catalog: Catalog) -> Catalog:
        folder = self.folder.absolute()
        parts = [replace(part, path=str(folder / part.path)) for part in catalog.parts]
        return replace(
            catalog, parts=parts, long_identifiers=[str(folder / name) for name in catalog.long_identifiers]
        )


def clashing_identifiers(catalogs: Iterable[Catalog]) -> list[str]:
    """A problem if two people's long identifiers share a hash, so that no hash ever decides who is who."""
    paths = [path for catalog in catalogs for path in catalog.long_identifiers]
    if paths and pl.read_parquet(paths, glob=False).unique()["key"].is_duplicated().any():
        return ["Two long beneficiary identifiers cannot be told apart. Use at most 12 letters and digits."]
    return []


def _marks(path: Path) -> tuple[int, int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns, crc32(path.read_bytes())


def _is_whole(path: Path, size: int, modified: int, crc: int) -> bool:
    """A file that nothing has written to is read only at its ends, where a power cut shows."""
    status = path.stat()
    if (status.st_size, status.st_mtime_ns) != (size, modified):
        return status.st_size == size and crc32(path.read_bytes()) == crc
    with path.open("rb", buffering=0) as stream:
        start = stream.read(len(PARQUET_MAGIC))
        stream.seek(-len(PARQUET_MAGIC), os.SEEK_END)
        return start == stream.read() == PARQUET_MAGIC
