"""Untyped access to a table in any saved form: its header, and its cells as trimmed text."""

from collections.abc import Collection, Generator, Iterator
from contextlib import closing
from dataclasses import replace

import polars as pl

from mssp.errors import InputError
from mssp.readers.files import limits
from mssp.readers.files.ahead import ahead
from mssp.readers.files.archives import ZIP_MAGIC
from mssp.readers.files.source import Source
from mssp.readers.tables.batches import (
    Grid,
    Wanted,
    clean_batches,
    keeper,
    parquet_batches,
    text_batches,
    tidy,
)
from mssp.readers.tables.delimited import read_text
from mssp.readers.tables.headers import (
    Body,
    Expected,
    Header,
    NotATable,
    normalize,
    place,
)
from mssp.readers.tables.parquet import PARQUET_MAGIC, ParquetFile
from mssp.readers.tables.workbooks import XLS_MAGIC, read_workbook

__all__ = ["Grid", "Header", "is_text", "normalize", "peek_headers", "read_batches", "read_grids"]

BATCH_ROWS = 250_000
# Below this, a short cut saves nothing.
_LARGE_BYTES = 64 << 10


def peek_headers(source: Source, is_header: Expected = None) -> list[Header]:
    """The header of each sheet, without reading the rows. Nothing for a file that is not a table."""
    try:
        return [header for header, _ in _tables(source, is_header)]
    except NotATable:
        return []


def read_grids(
    source: Source,
    is_header: Expected = None,
    *,
    columns: Wanted = None,
    sheet: str | None = None,
    ragged: bool = False,
) -> list[Grid]:
    """A grid for each sheet that has a header. With `ragged`, cells past the header's end are kept too."""
    grids = []
    with closing(_tables(source, is_header, sheet)) as tables:
        for header, content in tables:
            where = place(source.name, header.sheet)
            _check_size(
                where, size=source.size, rows=content.height if isinstance(content, ParquetFile) else 0
            )
            batches, rows, size = [], 0, 0
            for batch in text_batches(source.name, header, content, columns, ragged, BATCH_ROWS):
                batches.append(batch)
                rows, size = rows + batch.frame.height, size + int(batch.frame.estimated_size())
                _check_size(where, size, rows, rows * len(batch.names))
            frame = pl.concat([batch.frame for batch in batches], how="diagonal")
            widest = max(batches, key=lambda batch: len(batch.names))
            warnings = tuple(warning for batch in batches for warning in batch.warnings)
            grids.append(tidy(replace(widest, frame=frame.select(widest.frame.columns), warnings=warnings)))
    return grids if is_header is None or callable(is_header) else _without_notes(grids, is_header)


def _without_notes(grids: list[Grid], expected: Collection[str]) -> list[Grid]:
    """A sheet with none of the expected columns is left out, if another has some."""
    is_expected = keeper(expected)
    tables = [grid for grid in grids if any(map(is_expected, grid.names))]
    if not tables:
        return grids
    others = (
        f"{grid.place}: none of the table's columns, so not read." for grid in grids if grid not in tables
    )
    return [replace(tables[0], warnings=(*tables[0].warnings, *others)), *tables[1:]]


def read_batches(
    source: Source,
    is_header: Expected | Header = None,
    *,
    columns: Wanted = None,
    sheet: str | None = None,
    rows: int = BATCH_ROWS,
    as_stored: bool = False,
) -> Iterator[Grid]:
    """A table of any size, as grids of at most `rows` rows. A table with a header gives at least one.

    With `as_stored`, a large table may come in larger grids whose cells are as stored, which is much quicker.
    """
    with closing(_tables(source, is_header, sheet)) as tables:
        for header, content in tables:
            if as_stored and isinstance(content, ParquetFile):
                grids = ahead(parquet_batches(source.name, header, content, columns, rows), source.size)
            elif as_stored and isinstance(content, Body) and source.size >= _LARGE_BYTES:
                grids = ahead(map(tidy, clean_batches(source, content, columns, rows)), source.size)
            else:
                grids = map(tidy, text_batches(source.name, header, content, columns, False, rows))
            known: dict[str, dict[object, object]] = {}
            yield from (replace(grid, known_values=known) for grid in grids)


def is_text(start: bytes) -> bool:
    """Whether a file that starts so is neither Parquet nor a workbook."""
    return start[:4] not in (PARQUET_MAGIC, *ZIP_MAGIC, XLS_MAGIC)


def _check_size(where: str, size: int, rows: int = 0, cells: int = 0) -> None:
    for amount, limit, unit in (
        (size / limits.MIB, limits.TABLE_BYTES // limits.MIB, "MiB"),
        (rows, limits.TABLE_ROWS, "rows"),
        (cells, limits.TABLE_CELLS, "cells"),
    ):
        if amount > limit:
            raise InputError(f"{where}: the table is over the limit of {limit:,} {unit}.")


def _tables(
    source: Source, expected: Expected | Header, sheet: str | None = None
) -> Generator[tuple[Header, Body | ParquetFile], None, None]:
    """The form is told by the content, since a file's extension is often wrong."""
    with source.open() as stream:
        magic = stream.read(4)
        stream.seek(0)

        def content() -> bytes:
            _check_size(source.name, source.size)
            # A gzip file's size is known only once it is read.
            whole = bytearray()
            while block := stream.read(limits.MIB):
                whole += block
                _check_size(source.name, len(whole))
            return bytes(whole)

        if isinstance(expected, Header) or is_text(magic):
            if text := read_text(stream, source.name, expected):
                yield text.header, text
        elif magic == PARQUET_MAGIC:
            file = ParquetFile(content() if source.members else source.path, source.name)
            header = Header(None, 0, tuple(file.schema))
            if not callable(expected) or expected(list(map(normalize, header.headers))):
                yield header, file
        else:
            for body in read_workbook(content(), source.name, expected):
                if sheet in (None, body.header.sheet):
                    yield body.header, body
